//! The particles that a step leads to: as it lists them, and as one decay draws them.

use crate::event::Particle;
use crate::kinematics::Momentum;

#[derive(Clone, Copy, Debug)]
pub(crate) struct StepProduct {
    pub pdg: i32,
    /// The mass with which it is written, unless it decays.
    pub mass: f64,
    pub colour: i32,
    /// Its helicity is written, since a shower decays it by that.
    pub has_helicity: bool,
    /// The index of the step by which it decays.
    pub decay: Option<usize>,
}

/// A particle of a drawn decay. The products of one step stand together, before those of later steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Product {
    pub pdg: i32,
    /// An earlier product, or `None` for the parent.
    pub mother: Option<usize>,
    /// In the parent's rest frame.
    pub momentum: Momentum,
    pub mass: f64,
    /// In its mother's rest frame.
    pub helicity: f64,
    /// For each colour slot: 0 and 1 continue its mother's, and siblings share any other number.
    pub colour_lines: [u8; 2],
    pub colour: i32,
    /// The index of the step by which it decays.
    pub decay: Option<usize>,
    /// Its proper decay length in mm.
    pub lifetime: f64,
}

impl Product {
    #[inline]
    pub fn new(pdg: i32, mother: Option<usize>, momentum: Momentum, mass: f64) -> Self {
        let helicity = Particle::UNKNOWN_SPIN;
        Self {
            pdg,
            mother,
            momentum,
            mass,
            helicity,
            colour_lines: [0, 1],
            colour: 1,
            decay: None,
            lifetime: 0.0,
        }
    }

    #[inline]
    pub(super) fn of(listed: &StepProduct, mother: Option<usize>, momentum: Momentum) -> Self {
        Self {
            colour: listed.colour,
            decay: listed.decay,
            ..Self::new(listed.pdg, mother, momentum, listed.mass)
        }
    }
}
