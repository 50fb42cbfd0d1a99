//! The validation report. Events flow through `resonance` and `observables` into `statistics`, whose `results`
//! are written as a page or as JSON.

mod chart;
mod json;
mod measured;
mod observables;
mod page;
mod resonance;
mod results;
mod spin;
mod statistics;
#[cfg(test)]
mod tests;

pub(crate) use json::json;
pub(crate) use measured::Measured;
pub(crate) use page::page;
pub(crate) use spin::StateChange;
pub(crate) use spin::{SpinEntries, SpinFindings, SpinSample, spin_json, spin_page, spin_text};
