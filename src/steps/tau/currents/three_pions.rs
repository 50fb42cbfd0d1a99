//! Three pions from the a₁: its propagator times the current of its decay. The two like pions stand first and last.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use super::a1::A1;
use super::current::Current;
use super::resonances::Pole;
use crate::kinematics::Momentum;
use crate::model::hadrons::{PI_MINUS, PI_PLUS, PI_ZERO};
use crate::model::tau::product_mass;
use crate::steps::tau::cascade::{self, Peak};
use crate::steps::tau::complex_vector::ComplexVector;
use crate::steps::tau::envelope::{Bounds, Proposal};

/// The ρ, in the mass of a like pion with the odd one.
const RHO_PEAK: Peak = Peak { hadrons: 2, mass: 0.77, reach: 0.22 };

/// How many of the pions are charged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Charges {
    OneProng,
    ThreeProngs,
}

impl Charges {
    /// Those of a like pion and of the odd one, in the decay of an a₁⁻.
    pub fn masses(self) -> [f64; 2] {
        match self {
            Self::OneProng => [PI_ZERO, PI_MINUS].map(product_mass),
            Self::ThreeProngs => [PI_MINUS, PI_PLUS].map(product_mass),
        }
    }
}

/// A model of a₁⁻ → 3 π.
pub(super) trait A1Decay: Debug + Send + Sync + RefUnwindSafe + Sized {
    const POLE: Pole;

    fn new(charges: Charges) -> Self;

    /// In the a₁'s rest frame.
    fn current(&self, mass: f64, like: [Momentum; 2], odd: Momentum) -> ComplexVector;

    /// The propagator of an a₁ whose width runs as the sum of both such decays.
    fn a1(pole: Pole) -> A1 {
        let decays = [Charges::OneProng, Charges::ThreeProngs].map(|charges| (Self::new(charges), charges));
        A1::new(pole, |mass| decays.iter().map(|(decay, charges)| rate(decay, *charges, mass)).sum())
    }
}

/// The squared current, integrated over the Dalitz plot, up to a constant.
fn rate(decay: &impl A1Decay, charges: Charges, mass: f64) -> f64 {
    const MASSES: usize = 20;
    const ANGLES: usize = 8;
    let [like, odd] = charges.masses();
    if mass <= 2.0 * like + odd {
        return 0.0;
    }
    let middle = |step: usize, steps: usize| (step as f64 + 0.5) / steps as f64;
    let at_point = |point: usize| {
        let variables = [middle(point / ANGLES, MASSES), middle(point % ANGLES, ANGLES)];
        let mut pions = [Momentum::default(); 3];
        let volume = fill(Proposal { route: 0, mass, variables: &variables }, &[like, odd, like], &mut pions);
        volume * decay.current(mass, [pions[0], pions[2]], pions[1]).norm_squared()
    };
    (0..MASSES * ANGLES).map(at_point).sum::<f64>() / mass
}

/// It follows the ρ of the first like pion, and takes that one's share of each point. Shuffling gives the other's.
#[inline(always)]
fn fill(proposal: Proposal<'_>, masses: &[f64], pions: &mut [Momentum]) -> f64 {
    let volume = cascade::fill(proposal.mass, &masses[..3], Some(RHO_PEAK), proposal.variables, pions);
    let [first, last] = [pions[0], pions[2]].map(|like| RHO_PEAK.height((like + pions[1]).mass()));
    volume * first / (first + last)
}

#[derive(Debug)]
pub(super) struct ThreePions<Decay> {
    a1: A1,
    decay: Decay,
}

impl<Decay: A1Decay> ThreePions<Decay> {
    pub fn new(charges: Charges) -> Self {
        Self { a1: Decay::a1(Decay::POLE), decay: Decay::new(charges) }
    }
}

impl<Decay: A1Decay> Current for ThreePions<Decay> {
    fn at(&self, mass: f64, pions: &[Momentum]) -> Option<ComplexVector> {
        Some(self.decay.current(mass, [pions[0], pions[2]], pions[1]) * self.a1.propagator(mass * mass))
    }

    fn bounds(&self) -> Bounds {
        Bounds::Searched { bands: 32, points: 300, margin: 1.08 }
    }

    fn fill(&self, proposal: Proposal<'_>, masses: &[f64], pions: &mut [Momentum]) -> f64 {
        fill(proposal, masses, pions)
    }
}
