//! The vertices that a quark loop may have: those of a renormalisable theory.

use num_complex::Complex64;

use super::search::Vertex;
use crate::model::{ColourFactor, Index, Model, Spin, Strength};

/// A fermion that is a colour triplet or antitriplet.
pub(super) fn is_quark(model: &Model, code: i32) -> bool {
    model.spin(code) == Spin::Fermion && model.colour(code).abs() == 3
}

/// The left- and right-handed couplings of ψ̄ (γ^μ) P ψ, where ψ̄ is the quark or antiquark that the vertex has as its
/// result. Its colour is a generator or 1. Returns `None` for a vertex of any other form.
pub(super) fn chiral_couplings(vertex: &Vertex, model: &Model) -> Option<[Complex64; 2]> {
    let theory = &model.theory;
    let interaction = &theory.interactions[vertex.join.interaction];
    let particles = &interaction.particles;
    let leg_where = |condition: &dyn Fn(i32) -> bool| {
        particles.iter().position(|&code| condition(code)).map(|leg| leg as u8)
    };
    let [triplet, antitriplet] = [3, -3].map(|colour| {
        leg_where(&|code| is_quark(model, code) && model.colour(code) == colour).map(Index::Leg)
    });
    let boson = leg_where(&|code| matches!(model.spin(code), Spin::Scalar | Spin::Vector))?;
    if particles.len() != 3 || interaction.fault.is_some() {
        return None;
    }
    let is_vector = model.spin(particles[usize::from(boson)]) == Spin::Vector;
    let gammas = Vec::from_iter(is_vector.then_some(Index::Leg(boson)));
    let colours = [
        ColourFactor::Identity([triplet?, antitriplet?]),
        ColourFactor::Identity([antitriplet?, triplet?]),
        ColourFactor::T([Index::Leg(boson), triplet?, antitriplet?]),
    ];

    let mut couplings = [Complex64::ZERO; 2];
    for term in vertex.terms.iter().map(|&term| &interaction.terms[term]) {
        let colour = &theory.colours[term.colour];
        let Strength::Power(strength, _) = term.strength else { return None };
        if !matches!(&colour.factors[..], [factor] if colours.contains(factor)) {
            return None;
        }
        for monomial in &theory.structures[term.structure] {
            let [chain] = &monomial.chains[..] else { return None };
            if chain.gammas != gammas || !monomial.tensors.is_empty() || monomial.form_factor.is_some() {
                return None;
            }
            // Read against its arrow, γ^μ P_L is −γ^μ P_R.
            let is_conjugate = is_vector && usize::from(chain.row) != vertex.join.result;
            let value = strength * colour.coefficient * monomial.coefficient;
            couplings[usize::from(chain.is_left == is_conjugate)] +=
                if is_conjugate { -value } else { value };
        }
    }
    Some(couplings)
}
