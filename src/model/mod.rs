//! The Standard Model: particles, parameters, couplings and decay channels.

mod final_state;
pub(crate) mod formula;
mod inputs;
mod mixing;
mod parameters;
pub(crate) mod pdg;
pub(crate) mod slha;
pub(crate) mod theory;
pub(crate) mod ufo;
mod vertices;
mod widths;

pub(crate) use final_state::FinalState;
pub(crate) use inputs::{Ckm, Input, Inputs, ProductMasses, Source};
pub(crate) use mixing::Mixing;
pub(crate) use parameters::{Chiral, Model, ON_POLE, Parameter};
pub(crate) use vertices::{ColourRule, Lorentz, Vertex, Vertices};
pub(crate) use widths::pair_rate;
