//! Spin states, density matrices and projections, in each particle's rest frame.

mod basis;
mod density;
mod eigenstates;
mod projection;
mod rotation;
mod states;

#[cfg(feature = "cli")]
pub(crate) use basis::between_standard_states;
pub(crate) use basis::{Triad, helicity_triad, to_standard_states};
pub(crate) use density::{Density, trace_of};
pub(crate) use eigenstates::eigenstates;
pub(crate) use projection::{OpenLeg, apply, helicity_axis, select};
pub(crate) use rotation::Rotation;
pub(crate) use states::*;
