//! Leading-order widths, from the model's vertices.

use std::sync::Arc;

use super::ratios::final_states;
use super::splitting::Splitting;
use crate::amplitude::{Diagrams, Leg, Process, Rules, members};
use crate::card::{Cuts, NamedLeg};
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

/// The label `all` in a decay of this parent.
pub(super) fn lighter_than(model: &Model, parent: i32) -> NamedLeg {
    let species = model.theory.species.iter();
    let lighter = species.filter(|own| own.mass.abs() < model.mass(parent) && own.spin != Spin::ThreeHalves);
    let codes = lighter.flat_map(|own| [own.pdg, model.antiparticle(own.pdg)]).collect();
    NamedLeg { name: "all".into(), codes, helicities: None }
}

/// Without what the two-body channels hold already: propagators that can reach their pole, and radiation.
fn three_body_width(model: &Arc<Model>, parent: i32) -> Result<f64> {
    let (mass, mut found) = (model.mass(parent), Vec::new());
    for products in final_states(model, parent, &vec![lighter_than(model, parent); 3])? {
        let least = |set| members(set).map(|product| model.mass(products[product])).sum::<f64>();
        let diagrams = |rules: &Rules| step_diagrams(model, parent, &products, |_| false, rules);
        let Some(all) = (least(0b111) < mass).then(|| diagrams(&Rules::default())).transpose()?.flatten()
        else {
            continue;
        };
        let reaches_pole = |&(code, legs): &(i32, Option<_>)| {
            let own = legs.unwrap_or(0) >> 1;
            (least(own)..=mass - least(0b111 & !own)).contains(&model.mass(code))
        };
        let forbidden_propagators = Vec::from_iter(all.propagators().filter(reaches_pole).map(|own| own.0));
        let is_radiation = !forbidden_propagators.is_empty()
            && products.iter().any(|&code| model.spin(code) == Spin::Vector && model.mass(code) == 0.0);
        if !is_radiation && let Some(rest) = diagrams(&Rules { forbidden_propagators, ..Rules::default() })? {
            let named = |error: Error| {
                let (name, products) = (model.name(parent), model.names(products.iter().copied()));
                Error::new(
                    error.kind(),
                    format!("the `auto` width of the {name} needs {name} > {products}: {error}"),
                )
            };
            let own = Splitting::new(rest, Cuts::default(), 0.0, &Vec::from_iter(&found)).map_err(named)?;
            found.push(Arc::new(own));
        }
    }
    Ok(found.iter().map(|own| own.width).sum())
}

/// Computes the widths that the top, W and Z lack, as in NLO samples, and those of `automatic` species.
pub(crate) fn with_computed_widths(model: &Arc<Model>, automatic: &[i32]) -> Result<Arc<Model>> {
    let mut completed = model.clone();
    let wanted = [pdg::TOP, pdg::W, pdg::Z].into_iter().chain(automatic.iter().copied());
    for code in wanted.filter(|&code| model.mass(code) > 0.0 && model.width(code) == 0.0) {
        let width = two_body_width(model, code)?
            + if pdg::is_parent(code) { 0.0 } else { three_body_width(model, code)? };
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
