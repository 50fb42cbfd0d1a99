//! Evaluates a model's strings: numbers, formulas that depend on the event, and tensors.

pub(super) mod amount;
pub(super) mod calculator;
mod polynomial;
pub(super) mod propagator;
pub(super) mod structure;
mod tensors;
