//! Tree-level production amplitudes for any Standard Model process, with the parents' spins left open.
//!
//! A process is planned once: `diagrams` finds its off-shell currents (Berends and Giele), `colour` gives
//! each a basis, and `expansion` spells them out by helicity as an `expression`, which becomes a flat
//! `program`. An event then only fills in the `wavefunctions` and runs that program.

mod colour;
mod diagrams;
mod equations;
mod expansion;
mod expression;
mod inputs;
mod lanes;
mod layout;
mod plan;
mod process;
mod program;
mod wavefunctions;

#[cfg(test)]
mod tests;

pub(crate) use diagrams::Diagrams;
pub(crate) use inputs::{External, Point, Polarisation};
pub(crate) use plan::{Amplitudes, Evaluator, Plan};
pub(crate) use process::{Flavours, Leg, MAX_LEGS, Process, Resonance, Rules};
