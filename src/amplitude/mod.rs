//! Tree-level amplitudes in any model, with some legs' spins left open. It knows spins and colours, and no species.
//!
//! A process is planned once: `diagrams` finds its off-shell currents (Berends and Giele), `colour` gives each a
//! basis, `recipe` turns each Lorentz structure into products of Weyl spinors and vectors, and `expansion` spells
//! the currents out by helicity as an `expression`, which becomes a flat `program`. An event then only fills in the
//! `wavefunctions` and runs that program.

mod colour;
mod colour_basis;
mod colour_factors;
mod diagrams;
mod equations;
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
mod search;
mod wavefunctions;

#[cfg(test)]
mod tests;

pub(crate) use diagrams::Diagrams;
pub(crate) use grades::WEIGHTED;
pub(crate) use inputs::{External, Point};
pub(crate) use plan::{Amplitudes, Evaluator, Plan};
pub(crate) use process::{Leg, LegSet, MAX_LEGS, OrderLimit, Process, Resonance, Rules, members};
pub(crate) use wavefunctions::TENSOR_STATES;
