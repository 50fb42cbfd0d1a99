//! Leading-order widths, from the model's vertices.

use std::sync::Arc;

use super::splitting::Splitting;
use crate::amplitude::{Diagrams, Leg, Process, Rules};
use crate::card::Cuts;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Spin, pdg};

/// The diagrams of one step. `open` says for each product whether its spin is left open.
pub(super) fn step_diagrams(
    model: &Arc<Model>,
    parent: i32,
    products: &[i32],
    open: impl Fn(usize) -> bool,
    rules: &Rules,
) -> Result<Option<Diagrams>> {
    let legs =
        products.iter().enumerate().map(|(index, &pdg)| Leg { pdg, incoming: false, open: open(index) });
    let legs = [Leg { pdg: parent, incoming: true, open: true }].into_iter().chain(legs).collect();
    // With the parent's own mass in its propagators, radiation from it stays gauge invariant.
    let floating =
        Vec::from_iter(products.iter().all(|product| product.abs() != parent.abs()).then_some(parent.abs()));
    Diagrams::find(Process { legs, floating, rules: rules.clone(), ..Process::default() }, model)
}

/// Each open two-body channel, as its sorted products and its partial width.
pub(super) fn two_body_widths(model: &Arc<Model>, parent: i32) -> Result<Vec<(Vec<i32>, f64)>> {
    let mut widths: Vec<(Vec<i32>, f64)> = Vec::new();
    for interaction in model.theory.interactions.iter().filter(|own| own.particles.len() == 3) {
        let mut products = interaction.particles.clone();
        let Some(own) = products.iter().position(|&code| code == model.antiparticle(parent)) else {
            continue;
        };
        products.remove(own);
        products.sort_unstable();
        let is_open = products.iter().map(|&code| model.mass(code)).sum::<f64>() < model.mass(parent);
        let is_supported = products.iter().all(|&code| model.spin(code) != Spin::ThreeHalves);
        if is_open
            && is_supported
            && widths.iter().all(|known| known.0 != products)
            && let Some(diagrams) = step_diagrams(model, parent, &products, |_| false, &Rules::default())?
        {
            widths.push((products, Splitting::new(diagrams, Cuts::default(), 0.0, &[])?.width));
        }
    }
    Ok(widths)
}

pub(crate) fn two_body_width(model: &Arc<Model>, parent: i32) -> Result<f64> {
    Ok(two_body_widths(model, parent)?.iter().map(|channel| channel.1).sum())
}

/// Computes the widths that the top, W and Z lack, as in NLO samples, and those of `automatic` species.
pub(crate) fn with_computed_widths(model: &Arc<Model>, automatic: &[i32]) -> Result<Arc<Model>> {
    let mut completed = model.clone();
    let wanted = [pdg::TOP, pdg::W, pdg::Z].into_iter().chain(automatic.iter().copied());
    for code in wanted.filter(|&code| model.mass(code) > 0.0 && model.width(code) == 0.0) {
        let width = two_body_width(model, code)?;
        if !width.is_normal() && model.is_built_in {
            let message = format!(
                "no two-body decay is open with these masses; set width_{}",
                model.species_name(code)
            );
            return Err(Error::new(ErrorKind::Card, message));
        }
        Arc::make_mut(&mut completed).set_computed_width(code, width);
    }
    Ok(completed)
}
