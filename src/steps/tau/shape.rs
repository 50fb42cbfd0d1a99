//! A τ's decay before it is oriented.

use crate::kinematics::{Momentum, Vector};
use crate::model::tau::MAX_PRODUCTS;

pub(super) type Momenta = [Momentum; MAX_PRODUCTS];

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// In the τ's rest frame and in the channel's order, with the τ's neutrino after the others.
    pub momenta: Momenta,
    /// The direction of the spin that feeds this decay.
    pub analyser: Vector,
}
