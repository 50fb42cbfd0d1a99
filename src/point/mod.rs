//! From a host's momenta to a point that is fit for an amplitude.

mod clean;
mod emission;
mod frames;
mod rescale;
mod scalar;

#[cfg(test)]
mod tests;

pub(crate) use clean::{Cleaner, TopMasses};
pub(crate) use emission::{Emission, real_emission_probability};
pub(crate) use frames::{Frames, centre};
pub(crate) use rescale::{Rescaling, Scope, rescale};
pub(crate) use scalar::narrow_to_higgs_decay;
