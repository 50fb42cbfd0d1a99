//! Amplitudes in any model, with some legs' spins left open. It knows spins and colours, and no species.
//!
//! A `process` is planned once: `diagrams` finds its off-shell currents (Berends and Giele), `colour` gives each a
//! basis, and `compile` spells them out by helicity as a flat program. For an event, `run` only fills in the
//! wavefunctions and runs that program. In a loop-induced process, `loops` close the currents that the program gives.

mod colour;
mod compile;
mod diagrams;
mod layout;
mod loops;
mod process;
mod representative;
mod run;

#[cfg(test)]
mod tests;

pub(crate) use diagrams::{Diagrams, WEIGHTED};
pub(crate) use loops::Stability;
pub(crate) use process::{Leg, LegSet, MAX_LEGS, OrderLimit, Process, Resonance, Rules, members};
pub(crate) use representative::{Ingredients, LegMap, Representative};
pub(crate) use run::{Amplitudes, Evaluator, External, Plan, Point, TENSOR_STATES, index_at, squared_norm};
