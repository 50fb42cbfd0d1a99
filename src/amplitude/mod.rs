//! Tree-level amplitudes in any model, with some legs' spins left open. It knows spins and colours, and no species.
//!
//! A process is planned once: `diagrams` finds its off-shell currents (Berends and Giele), `colour` gives each a
//! basis, `recipe` turns each Lorentz structure into products of Weyl spinors and vectors, and `expansion` spells
//! the currents out by helicity as an `expression`, which becomes a flat `program`. For an event, the `evaluator` only
//! fills in the `wavefunctions`, runs that program, and turns flows into `colour_states`.

mod colour;
mod colour_basis;
mod colour_factors;
mod colour_states;
mod diagrams;
mod equations;
mod evaluator;
mod expansion;
mod expression;
mod grades;
mod inputs;
mod lanes;
mod layout;
mod plan;
mod process;
mod program;
mod recipe;
mod schedule;
mod search;
mod shortcuts;
mod wavefunctions;

#[cfg(test)]
mod tests;

pub(crate) use diagrams::Diagrams;
pub(crate) use evaluator::{Amplitudes, Evaluator, index_at, squared_norm};
pub(crate) use grades::WEIGHTED;
pub(crate) use inputs::{External, Point};
pub(crate) use plan::Plan;
pub(crate) use process::{Leg, LegSet, MAX_LEGS, OrderLimit, Process, Resonance, Rules, members};
pub(crate) use wavefunctions::TENSOR_STATES;
