//! Spin states and density matrices, in each parent's rest frame.

mod density;
mod states;

pub(crate) use density::{Density, keep_helicity};
pub(crate) use states::*;
