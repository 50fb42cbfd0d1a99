//! The diagrams of one step.

use std::sync::Arc;

use super::phase_space::MAX_PRODUCTS;
use crate::amplitude::{Diagrams, Leg, LegSet, Process, Rules};
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;

/// A propagator inside a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct InnerLine {
    /// The positive code.
    pub species: i32,
    /// One bit for each product behind it.
    pub products: LegSet,
}

/// A line's rules, with every order at zero that the model expands to no power and the line does not name. Such an
/// order marks vertices that serve only to build propagators.
pub(crate) fn with_model_limits(model: &Model, rules: &Rules) -> Rules {
    let mut limited = rules.clone();
    let is_named =
        |name: &str| rules.orders.iter().chain(&rules.squared_orders).any(|limit| limit.name == name);
    for order in model.theory.orders.iter().filter(|order| order.most == Some(0) && !is_named(&order.name)) {
        limited.limit(&order.name, 0, 0);
    }
    limited
}

/// `open` has a bit for each product whose spin is left open.
pub(crate) fn step_diagrams(
    model: &Arc<Model>,
    parent: i32,
    products: &[i32],
    open: LegSet,
    rules: &Rules,
) -> Result<Option<Diagrams>> {
    // A τ's measured channels have hadrons, and up to six products.
    if products.len() > MAX_PRODUCTS || !products.iter().all(|&code| model.has(code)) {
        return Ok(None);
    }
    let legs = products.iter().enumerate().map(|(index, &pdg)| Leg {
        pdg,
        incoming: false,
        open: open >> index & 1 == 1,
    });
    let legs = [Leg { pdg: parent, incoming: true, open: true }].into_iter().chain(legs).collect();
    // With the parent's own mass in its propagators, radiation from it stays gauge invariant.
    let floating =
        Vec::from_iter(products.iter().all(|product| product.abs() != parent.abs()).then_some(parent.abs()));
    let process = Process { legs, floating, rules: with_model_limits(model, rules), ..Process::default() };
    let diagrams = Diagrams::find(process, model)?;
    if diagrams.as_ref().is_some_and(|diagrams| !diagrams.squares.is_empty()) {
        let message = "its squared order keeps only part of a squared amplitude, which no decay can be drawn from; \
                       `set expand_in` gives the parts as weights";
        return Err(Error::new(ErrorKind::NoAmplitude, message));
    }
    Ok(diagrams)
}

/// Each propagator of a step's diagrams, once.
pub(crate) fn inner_lines(diagrams: &Diagrams) -> Vec<InnerLine> {
    let mut lines = Vec::new();
    for (species, legs) in diagrams.propagators() {
        let line = InnerLine { species, products: legs.unwrap_or(0) >> 1 };
        lines.extend((!lines.contains(&line)).then_some(line));
    }
    lines
}
