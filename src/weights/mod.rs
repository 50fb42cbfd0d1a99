//! A decayed event's probability, and the weights that are ratios of it.
//!
//! `probability` multiplies the `factors` of a `decayed_event` at a parameter point. A weight for other parameters
//! compares two `points`, and `polynomials` in the parameters serve long scans and `expand_in`. A weight for another spin state changes only the
//! `spin_trace`, so that the other factors cancel.

mod chain_amplitudes;
mod decayed_event;
mod expansion;
mod factors;
mod names;
mod points;
mod polarisations;
mod polynomials;
mod probability;
mod rate;
mod restriction;
mod spin_trace;
mod spread;
mod weighing;

pub(crate) use chain_amplitudes::ChainAmplitudes;
pub(crate) use decayed_event::{DecayTree, DecayedEvent, Decays};
pub(crate) use points::corrected_points;
pub(crate) use spin_trace::{DecayMatrix, SpinTrace};
pub(crate) use spread::Spread;
pub(crate) use weighing::Weighing;
