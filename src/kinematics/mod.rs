//! Vectors and boosts.

mod momentum;
mod vector;

pub use momentum::Momentum;
pub(crate) use momentum::{RestFrame, two_body_energy, two_body_momentum};
pub(crate) use vector::{Vector, inverse_root};
