//! Particles, vertices and parameters, from the built-in Standard Model or from a UFO model.

mod catalogue;
mod conventions;
mod decays;
mod final_state;
mod formula;
pub(crate) mod hadrons;
mod inputs;
mod lookup;
mod measured;
pub(crate) mod partons;
pub(crate) mod pdg;
mod product_masses;
pub(crate) mod record;
mod standard;
pub(crate) mod tau;
mod theory;
pub(crate) mod ufo;

pub(crate) use catalogue::{Catalogue, ModelValues, is_standard_model};
pub(crate) use final_state::FinalState;
pub(crate) use formula::Formula;
pub(crate) use inputs::{Ckm, Input, Inputs, ON_POLE, Parameter, ProductMasses, Source};
pub(crate) use lookup::{Join, Model, fingerprint, tensor_numerator};
pub(crate) use measured::Measurement;
pub(crate) use theory::*;
