//! Spin states, density matrices and projections, in each particle's rest frame.

mod density;
mod projection;
mod rotation;
mod states;

pub(crate) use density::Density;
pub(crate) use projection::{OpenLeg, apply, helicity_axis, select};
pub(crate) use rotation::Rotation;
pub(crate) use states::*;
