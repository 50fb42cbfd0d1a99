//! Four pions through a₁ π and ω π, the states of the Novosibirsk current, hep-ph/0201149. This is a simpler model.
//!
//! The a₁ decays to ρ π alone. In place of that paper's tables, the form factors in the total mass are tuned to the
//! mean and the spread of ALEPH's spectra, arXiv:1312.1501, and to the measured share of the ω.

use num_complex::Complex64;

use super::a1::A1;
use super::current::Current;
use super::kuehn_santamaria::KuehnSantamaria;
use super::resonances::{Pole, Resonances, Wave};
use super::three_pions::{A1Decay, Charges};
use crate::kinematics::{Momentum, Vector};
use crate::steps::tau::cascade::{self, Peak};
use crate::steps::tau::complex_vector::ComplexVector;
use crate::steps::tau::envelope::{Bounds, Proposal};

const A1_POLE: Pole = Pole::new(1.23, 0.45);
const RHO: Pole = Pole::new(0.7761, 0.1445);
const OMEGA: Pole = Pole::new(0.782_66, 0.008_68);
/// Each of the a₁'s two vertices falls as 1 / (Λ² + s). This is Λ² in GeV².
const CUT_OFF: f64 = 1.2 * 1.2;

/// The form factor in the total mass is the ρ's. That of a₁ π has an excited ρ too, with this weight.
const EXCITED_RHO: Pole = Pole::new(1.65, 0.45);
const EXCITED_WEIGHT: f64 = -0.13;
/// The ω π part over the a₁ π part. No spectrum fixes its sign, which is that of the Novosibirsk current.
const OMEGA_PI_COUPLING: f64 = -1.25;

const RHO_PEAK: Peak = Peak { hadrons: 2, mass: 0.76, reach: 0.22 };
const OMEGA_PEAK: Peak = Peak { hadrons: 3, mass: OMEGA.mass, reach: 1.3 * OMEGA.width };

/// A way to fill phase space that follows one resonance.
#[derive(Debug)]
struct Route {
    peak: Peak,
    /// About how much that resonance gives on its pole.
    height: f64,
    /// The order in which the pions join. Further orders, which differ by like pions only, are reached by shuffling.
    orders: &'static [[usize; 4]],
    bounds: &'static [f64],
}

/// For π⁰ π⁻ π⁰ π⁰.
const ONE_PRONG_ROUTES: [Route; 1] = [Route {
    peak: RHO_PEAK,
    height: 1.0,
    orders: &[[0, 1, 2, 3], [2, 1, 0, 3], [3, 1, 0, 2]],
    bounds: &ONE_PRONG_BOUNDS,
}];
/// For π⁻ π⁺ π⁰ π⁻.
const THREE_PRONG_ROUTES: [Route; 4] = [
    Route { peak: RHO_PEAK, height: 1.0, orders: &[[0, 1, 3, 2], [3, 1, 0, 2]], bounds: &RHO_BOUNDS },
    Route { peak: RHO_PEAK, height: 1.0, orders: &[[0, 2, 1, 3], [3, 2, 1, 0]], bounds: &RHO_BOUNDS },
    Route { peak: RHO_PEAK, height: 2.0, orders: &[[1, 2, 0, 3]], bounds: &RHO_BOUNDS },
    Route { peak: OMEGA_PEAK, height: 30.0, orders: &[[0, 1, 2, 3], [3, 1, 2, 0]], bounds: &OMEGA_BOUNDS },
];

// The weights have narrow peaks, which a search takes seconds to find. These bounds lie a tenth or more above the
// largest weights among 120,000 points of such a search in each band. They must follow any change to the current.
const ONE_PRONG_BOUNDS: [f64; 12] =
    [6e-7, 2e-4, 0.0023, 0.013, 0.064, 0.163, 0.285, 0.36, 0.38, 0.37, 0.245, 0.061];
const RHO_BOUNDS: [f64; 12] =
    [1e-7, 3e-5, 4e-4, 0.0042, 0.03, 0.068, 0.092, 0.094, 0.094, 0.092, 0.078, 0.026];
const OMEGA_BOUNDS: [f64; 12] = [3e-8, 2e-5, 4e-4, 0.032, 0.125, 0.17, 0.18, 0.215, 0.22, 0.22, 0.145, 0.043];

impl Route {
    #[inline(always)]
    fn height_at(&self, order: &[usize; 4], pions: &[Momentum]) -> f64 {
        let resonance: Momentum = order[..self.peak.hadrons].iter().map(|&place| pions[place]).sum();
        self.height * self.peak.height(resonance.mass())
    }
}

#[derive(Debug)]
pub(super) struct FourPions {
    charges: Charges,
    routes: &'static [Route],
    a1: A1,
    rho: Resonances,
}

/// Two pions from a ρ.
#[derive(Clone, Copy)]
struct Rho {
    pions: [Momentum; 2],
    propagator: Complex64,
}

impl FourPions {
    pub fn new(charges: Charges) -> Self {
        let rho = Resonances::new(charges.masses(), Wave::P).with(RHO, 1.0);
        let routes: &[Route] =
            if charges == Charges::OneProng { &ONE_PRONG_ROUTES } else { &THREE_PRONG_ROUTES };
        Self { charges, routes, a1: KuehnSantamaria::a1(A1_POLE), rho }
    }

    #[inline(always)]
    fn rho(&self, first: Momentum, second: Momentum) -> Rho {
        Rho { pions: [first, second], propagator: self.rho.at((first + second).mass_squared()) }
    }

    /// The a₁ recoils against the `bachelor`, and decays through either of two ρ's.
    #[inline(always)]
    fn through_a1(&self, mass: f64, bachelor: Momentum, rhos: [Rho; 2]) -> ComplexVector {
        let a1 = Momentum::from_parts(-bachelor.vector(), mass - bachelor.e);
        let through = |Rho { pions: [first, second], propagator }| {
            let polarisation: Momentum = first * a1.dot(second) - second * a1.dot(first);
            ComplexVector::along(polarisation.vector() * a1.e - a1.vector() * polarisation.e, propagator)
        };
        let s = a1.mass_squared();
        (through(rhos[0]) + through(rhos[1])) * (self.a1.propagator(s) / (CUT_OFF + s).powi(2))
    }

    /// `pions` are π⁰ π⁻ π⁰ π⁰.
    fn one_prong(&self, mass: f64, pions: &[Momentum]) -> ComplexVector {
        let [a, b, c] = [pions[0], pions[2], pions[3]].map(|neutral| self.rho(neutral, pions[1]));
        let a1_pi = self.through_a1(mass, pions[0], [b, c])
            + self.through_a1(mass, pions[2], [a, c])
            + self.through_a1(mass, pions[3], [a, b]);
        a1_pi * a1_pi_form_factor(mass)
    }

    /// `pions` are π⁻ π⁺ π⁰ π⁻.
    fn three_prongs(&self, mass: f64, pions: &[Momentum]) -> ComplexVector {
        let (minus, plus, zero) = ([pions[0], pions[3]], pions[1], pions[2]);
        let positive = self.rho(plus, zero);
        let neutral = minus.map(|minus| self.rho(plus, minus));
        let negative = minus.map(|minus| self.rho(minus, zero));
        let mut a1_pi = self.through_a1(mass, zero, neutral);
        let mut omega_pi = ComplexVector::default();
        for (inside, bachelor) in [(0, minus[1]), (1, minus[0])] {
            a1_pi = a1_pi - self.through_a1(mass, bachelor, [positive, negative[inside]]);
            let rhos = positive.propagator + neutral[inside].propagator + negative[inside].propagator;
            let omega = OMEGA.propagator((plus + minus[inside] + zero).mass_squared(), 1.0);
            let polarisation = normal_to([plus, minus[inside], zero]);
            omega_pi = omega_pi + ComplexVector::along(bachelor.vector().cross(polarisation), omega * rhos);
        }
        a1_pi * a1_pi_form_factor(mass)
            + omega_pi * (RHO.propagator(mass * mass, 1.0) * (mass * OMEGA_PI_COUPLING))
    }
}

#[inline(always)]
fn a1_pi_form_factor(mass: f64) -> Complex64 {
    (RHO.propagator(mass * mass, 1.0) + EXCITED_RHO.propagator(mass * mass, 1.0) * EXCITED_WEIGHT) * mass
}

/// The space part of ε^μνρσ a_ν b_ρ c_σ.
#[inline(always)]
fn normal_to([a, b, c]: [Momentum; 3]) -> Vector {
    b.vector().cross(c.vector()) * a.e
        + c.vector().cross(a.vector()) * b.e
        + a.vector().cross(b.vector()) * c.e
}

impl Current for FourPions {
    fn at(&self, mass: f64, pions: &[Momentum]) -> Option<ComplexVector> {
        Some(match self.charges {
            Charges::OneProng => self.one_prong(mass, pions),
            Charges::ThreeProngs => self.three_prongs(mass, pions),
        })
    }

    fn bounds(&self) -> Bounds {
        Bounds::Known(self.routes.iter().map(|route| route.bounds).collect())
    }

    /// The routes share each point by the heights of their peaks there.
    fn fill(&self, proposal: Proposal<'_>, masses: &[f64], pions: &mut [Momentum]) -> f64 {
        let route = &self.routes[proposal.route];
        let order = route.orders[0];
        let mut joined = [Momentum::default(); 4];
        let masses = order.map(|place| masses[place]);
        let volume = cascade::fill(proposal.mass, &masses, Some(route.peak), proposal.variables, &mut joined);
        order.into_iter().zip(joined).for_each(|(place, pion)| pions[place] = pion);
        let heights =
            |route: &Route| route.orders.iter().map(|order| route.height_at(order, pions)).sum::<f64>();
        let share = route.height_at(&order, pions) / self.routes.iter().map(heights).sum::<f64>();
        volume * share * route.orders.len() as f64
    }
}
