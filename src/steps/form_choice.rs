//! Recognises the steps that have one of the paper's closed forms, or one of the τ's currents.

use std::sync::Arc;

use num_complex::Complex64;

use super::diagrams::step_diagrams;
use super::kinds::{Boson, Chiral, Form, Top};
use super::products::StepProduct;
use super::step::Step;
use super::tau::TauChannel;
use crate::amplitude::{Diagrams, Rules};
use crate::error::Result;
use crate::model::{Index, Model, Spin, Strength, pdg};

/// The paper's form, if the model's vertices are the paper's.
pub(crate) fn closed_form(
    model: &Arc<Model>,
    steps: &[Step],
    parent: i32,
    products: &[StepProduct],
    rules: &Rules,
) -> Result<Option<Form>> {
    let [first, second] = products else { return Ok(None) };
    let is_supported = model.spin(second.pdg) != Spin::ThreeHalves && model.spin(first.pdg) == Spin::Fermion;
    let is_plain = is_supported && first.pdg != second.pdg && matches!(first.colour, -3 | 1 | 3);
    if !is_plain || [parent, first.pdg, second.pdg].iter().any(|&code| model.mass_sign(code) < 0.0) {
        return Ok(None);
    }
    let diagrams = step_diagrams(model, parent, &[first.pdg, second.pdg], 0, rules)?;
    let Some(couplings) = diagrams.and_then(|diagrams| chiral_couplings(&diagrams, first.pdg)) else {
        return Ok(None);
    };
    let pole = model.mass(parent);
    let products = [*first, *second];
    // A τ is so narrow that it decays at its pole, with no shape to draw beforehand.
    let with_fixed_mass = |product: StepProduct| match product.decay.map(|later| &steps[later]) {
        Some(later) => {
            later.has_only_tau_currents(steps).then_some(StepProduct { mass: later.line.pole, ..product })
        }
        None => Some(product),
    };
    Ok(match (model.spin(parent), products.map(with_fixed_mass), second.decay.map(|step| &steps[step])) {
        (Spin::Vector, [Some(first), Some(second)], _) if model.colour(parent) == 1 => {
            Some(Form::Boson(Boson { couplings, pole, pair: [first, second] }))
        }
        (Spin::Fermion, _, Some(later)) if first.decay.is_none() => {
            let is_chiral = couplings.left * couplings.right == 0.0;
            let has_plain_quark = first.pdg.abs() != parent.abs() && !first.has_helicity;
            let is_like_a_w = later.alternatives.is_empty()
                && later.lifetime == 0.0
                && later.final_masses < 0.3 * later.line.pole;
            let has_one_frame = |boson: &&Boson| {
                !boson.has_later_steps()
                    || boson.pair.iter().all(|fermion| fermion.decay.is_some() || fermion.mass == 0.0)
            };
            let left_handed =
                later.form.as_boson().filter(|boson| boson.couplings.right == 0.0).filter(has_one_frame);
            left_handed.filter(|_| is_chiral && has_plain_quark && is_like_a_w).map(|&w_decay| {
                let coupling = couplings.left + couplings.right;
                let is_antitop = couplings.left == 0.0;
                Form::Top(Top { is_antitop, coupling, pole, products, w_line: later.line, w_decay })
            })
        }
        _ => None,
    })
}

/// The τ's measured channel with these products, unless the model has its own diagrams for them. For leptons, those of
/// the Standard Model give the same as the channel, and yield to it if it `is_preferred`.
pub(crate) fn tau_channel(
    model: &Arc<Model>,
    parent: i32,
    products: &[i32],
    rules: &Rules,
    is_preferred: bool,
) -> Result<Option<TauChannel>> {
    let channel = TauChannel::find(parent, products, model.tau_current).filter(|_| model.is_real_tau(parent));
    if channel.is_none() || step_diagrams(model, parent, products, 0, &Rules::default())?.is_none() {
        return Ok(channel);
    }
    let mut without_w = rules.clone();
    without_w.forbidden_propagators.push(pdg::W);
    let mut is_standard = is_preferred
        && step_diagrams(model, parent, products, 0, rules)?.is_some()
        && step_diagrams(model, parent, products, 0, &without_w)?.is_none();
    for lepton in products.iter().chain([&parent]).map(|code| code.abs()).filter(|code| code % 2 == 1) {
        let vertex = step_diagrams(model, -pdg::W, &[lepton, -lepton - 1], 0, rules)?;
        let couplings = vertex.and_then(|vertex| chiral_couplings(&vertex, lepton));
        is_standard &= couplings.is_some_and(|couplings| couplings.right == 0.0);
    }
    Ok(channel.filter(|_| is_standard))
}

/// If the vertex is ψ̄ γ (left P_L + right P_R) χ with a real ratio: those couplings, where ψ is the outgoing `fermion`.
fn chiral_couplings(diagrams: &Diagrams, fermion: i32) -> Option<Chiral> {
    let theory = &diagrams.model.theory;
    let mut couplings = [Complex64::ZERO; 2];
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
    let [left, right] = couplings.map(|coupling| coupling * larger.conj() / larger.norm());
    let real =
        |coupling: Complex64| if coupling.re.abs() > 1e-13 * larger.norm() { coupling.re } else { 0.0 };
    (left.im.abs() + right.im.abs() < 1e-12 * larger.norm())
        .then(|| Chiral { left: real(left), right: real(right) })
}
