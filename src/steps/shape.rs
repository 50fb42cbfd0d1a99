//! A step's shape: its masses, and its momenta up to a rotation. It does not depend on any spin.

use super::phase_space::MAX_PRODUCTS;
use crate::amplitude::{Amplitudes, Evaluator, Point};
use crate::kinematics::Momentum;

/// Each kind of step fills in what it needs to turn the shape later.
#[derive(Clone, Debug, Default)]
pub(crate) struct StepShape {
    /// The index of its step, if that is a later one.
    pub step: usize,
    /// The products' masses.
    pub masses: [f64; MAX_PRODUCTS],
    pub momenta: [Momentum; MAX_PRODUCTS],
    pub amplitudes: Amplitudes,
    /// The index of the colour flow.
    pub flow: usize,
    /// For each product, the shape of its decay.
    pub later: Vec<StepShape>,
}

/// One thread's scratch memory for the amplitudes of steps.
pub(crate) struct Workspace {
    pub(super) evaluator: Evaluator,
    pub(super) point: Point,
}

impl Workspace {
    pub fn new(simd: bool) -> Self {
        Self { evaluator: Evaluator::new(simd), point: Point::default() }
    }
}
