//! The Standard Model: particles, parameters, couplings and decay channels.

mod final_state;
mod inputs;
pub(crate) mod pdg;

pub(crate) use final_state::FinalState;
pub(crate) use inputs::{Ckm, Input, Inputs, ProductMasses, Source};
