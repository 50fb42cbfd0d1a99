//! The τ's measured decays: each channel's momenta, and the polarimeter vector that they have.
//!
//! A τ at rest with spin s decays as 1 + h·s, where the polarimeter vector h follows from the products' momenta. All
//! is worked out for the τ⁻. The τ⁺ is its mirror image: the particles are conjugated, the momenta reversed, and h stays.

mod cascade;
mod channel;
mod complex_vector;
mod currents;
mod envelope;
mod hadronic;
mod leptonic;
mod recorded;
mod shape;

#[cfg(test)]
mod tests;

pub(crate) use channel::TauChannel;
pub(crate) use recorded::RecordedTau;
