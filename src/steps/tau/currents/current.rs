//! What every current offers.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use crate::kinematics::Momentum;
use crate::steps::tau::cascade;
use crate::steps::tau::complex_vector::ComplexVector;
use crate::steps::tau::envelope::{Bounds, Proposal};

/// The mass in GeV up to which spectra are tabulated. A heavier τ gives its excess to the motion of its products.
pub(in crate::steps::tau) const HEAVIEST_TAU: f64 = 1.785;

pub(in crate::steps::tau) trait Current: Debug + Send + Sync + RefUnwindSafe {
    /// The current, up to a constant, for hadrons with this total mass. `None` if it is not known.
    fn at(&self, mass: f64, momenta: &[Momentum]) -> Option<ComplexVector>;

    fn bounds(&self) -> Bounds;

    /// Fills in the momenta of a proposal, and returns the part of phase space that it stands for.
    fn fill(&self, proposal: Proposal<'_>, masses: &[f64], momenta: &mut [Momentum]) -> f64 {
        cascade::fill(proposal.mass, masses, None, proposal.variables, momenta)
    }
}

/// Stands in for the current of a rare channel, whose hadrons then fill their phase space evenly.
#[derive(Debug)]
pub(super) struct Unknown;

impl Current for Unknown {
    fn at(&self, _mass: f64, _momenta: &[Momentum]) -> Option<ComplexVector> {
        None
    }

    fn bounds(&self) -> Bounds {
        Bounds::Searched { bands: 6, points: 240, margin: 1.2 }
    }
}
