//! Recognises the steps that have one of the paper's closed forms.

use std::sync::Arc;

use super::boson::Chiral;
use super::step::{Form, Step, StepProduct};
use super::widths::step_diagrams;
use crate::amplitude::{Diagrams, Rules};
use crate::error::Result;
use crate::model::{Index, Model, Spin, Strength};

/// The paper's form, if the model's vertices are the paper's.
pub(super) fn closed_form(
    model: &Arc<Model>,
    steps: &[Step],
    parent: i32,
    products: &[StepProduct],
    rules: &Rules,
) -> Result<Option<Form>> {
    let [first, second] = products else { return Ok(None) };
    let is_plain = first.decay.is_none() && first.pdg != second.pdg && matches!(first.colour, -3 | 1 | 3);
    if !is_plain || [parent, first.pdg, second.pdg].iter().any(|&code| model.mass_sign(code) < 0.0) {
        return Ok(None);
    }
    let diagrams = step_diagrams(model, parent, &[first.pdg, second.pdg], |_| false, rules)?;
    let Some(couplings) = diagrams.and_then(|diagrams| chiral_couplings(&diagrams, first.pdg)) else {
        return Ok(None);
    };
    Ok(match (model.spin(parent), second.decay.map(|step| &steps[step])) {
        (Spin::Vector, None) if model.colour(parent) == 1 => Some(Form::Boson(couplings)),
        (
            Spin::Fermion,
            Some(boson @ Step { form: Form::Boson(Chiral { right: 0.0, .. }), lifetime: 0.0, .. }),
        ) if couplings.left * couplings.right == 0.0
            && boson.final_masses < 0.3 * boson.line.pole
            && first.pdg.abs() != parent.abs()
            && !first.has_helicity =>
        {
            Some(Form::Top { is_antitop: couplings.left == 0.0, coupling: couplings.left + couplings.right })
        }
        _ => None,
    })
}

/// If the vertex is ψ̄ γ (left P_L + right P_R) χ with a real ratio: those couplings, where ψ is the outgoing `fermion`.
fn chiral_couplings(diagrams: &Diagrams, fermion: i32) -> Option<Chiral> {
    let (theory, mut couplings) = (&diagrams.model.theory, [num_complex::Complex64::ZERO; 2]);
    for (interaction, term) in diagrams.only_vertex() {
        let Strength::Power(strength, 0) = term.strength else { return None };
        for monomial in &theory.structures[term.structure] {
            let ([chain], [], None) = (&monomial.chains[..], &monomial.tensors[..], &monomial.form_factor)
            else {
                return None;
            };
            let [Index::Leg(_)] = chain.gammas[..] else { return None };
            let is_row = interaction.particles[usize::from(chain.row)] == fermion;
            let factor = theory.colours[term.colour].coefficient * if is_row { 1.0 } else { -1.0 };
            couplings[usize::from(chain.is_left != is_row)] += strength * monomial.coefficient * factor;
        }
    }
    let larger = if couplings[0].norm() >= couplings[1].norm() { couplings[0] } else { couplings[1] };
    let [left, right] = couplings.map(|own| own * larger.conj() / larger.norm());
    let real = |own: num_complex::Complex64| if own.re.abs() > 1e-13 * larger.norm() { own.re } else { 0.0 };
    (left.im.abs() + right.im.abs() < 1e-12 * larger.norm())
        .then(|| Chiral { left: real(left), right: real(right) })
}
