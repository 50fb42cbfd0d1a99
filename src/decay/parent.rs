//! A particle of the hard process on its way through its decay.

use crate::steps::{Product, StepShape};

#[derive(Clone, Debug, Default)]
pub(crate) struct Parent {
    /// Its index in the hard process.
    pub body: usize,
    /// The index of its channel.
    pub channel: usize,
    /// The index of that channel's first step.
    pub step: usize,
    pub mass: f64,
    /// Its mass is to be drawn from its line shape.
    pub is_smeared: bool,
    /// Its shape was drawn together with its mass.
    pub has_shape: bool,
    pub(super) shape: StepShape,
    pub products: Vec<Product>,
    /// Its proper decay length in mm.
    pub lifetime: f64,
}
