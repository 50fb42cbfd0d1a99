//! Closed quark loops, with tree currents attached.
//!
//! The `plan` merges a process's loops by momenta and masses, and lists their `integrals`. For an event the
//! `evaluator` sets up the `geometry`, computes the `scalars`, and builds tensors from them by `reduction`, or from boxes
//! for a `pentagon`. The `traces` turn those into one effective vertex for each set of currents, which the `closure`
//! contracts with every helicity. All that is done twice, and with wider `numbers` if the results differ.

mod closure;
mod evaluator;
mod geometry;
mod integrals;
mod monomials;
mod numbers;
mod pentagon;
mod plan;
mod reduction;
mod scalars;
mod traces;

#[cfg(test)]
mod tests;

pub(super) use closure::LoopInputs;
pub(super) use evaluator::LoopEvaluator;
pub(crate) use evaluator::Stability;
pub(super) use plan::{Attachment, Field, Loops};
