//! Particles, vertices and parameters, from the built-in Standard Model or from a UFO model.

mod catalogue;
mod final_state;
mod formula;
mod inputs;
mod lookup;
pub(crate) mod pdg;
mod product_masses;
mod slha;
mod standard;
mod theory;
pub(crate) mod ufo;

pub(crate) use catalogue::{Catalogue, ModelValues, is_standard_model};
pub(crate) use final_state::FinalState;
pub(crate) use formula::Formula;
pub(crate) use inputs::{Ckm, Input, Inputs, ON_POLE, Parameter, ProductMasses, Source};
pub(crate) use lookup::{Join, Model, fingerprint, tensor_numerator};
pub(crate) use slha::Slha;
pub(crate) use standard::higgs;
pub(crate) use theory::*;
