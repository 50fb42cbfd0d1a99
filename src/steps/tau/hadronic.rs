//! τ⁻ → ν and several hadrons of total spin 1, for any current J.
//!
//! In the hadrons' rest frame the τ and its neutrino fly along one direction n. The amplitude ū_ν γ·J P_L u_τ is then
//! J_x + i J_y for a τ with its spin along n = z, and −J_z m / Q for one with its spin against it.

use std::sync::OnceLock;

use super::complex_vector::ComplexVector;
use super::currents::{Current, HEAVIEST_TAU};
use super::envelope::{Envelope, Proposal};
use super::shape::{Momenta, Shape};
use crate::error::Result;
use crate::kinematics::{Momentum, RestFrame, Vector};
use crate::model::tau;
use crate::steps::random::Random;
use crate::steps::trials::{Effort, until_hit};

#[derive(Debug)]
pub(super) struct Hadronic {
    masses: Vec<f64>,
    /// The places of the first hadron's species. A current's routes may favour one order of those, so they are shuffled.
    like: Vec<usize>,
    current: Box<dyn Current>,
    envelope: OnceLock<Envelope>,
    integral: OnceLock<f64>,
}

/// The hadrons in their rest frame.
#[derive(Default)]
struct Hadrons {
    mass: f64,
    momenta: Momenta,
    current: Option<ComplexVector>,
}

impl Hadronic {
    pub fn new(codes: &[i32], current: Box<dyn Current>) -> Self {
        let masses = codes.iter().copied().map(tau::product_mass).collect();
        let like = (0..codes.len()).filter(|&place| codes[place] == codes[0]).collect();
        Self { masses, like, current, envelope: OnceLock::new(), integral: OnceLock::new() }
    }

    pub fn draw(&self, tau: f64, random: &mut Random, effort: &mut Effort) -> Result<Shape> {
        let count = self.masses.len();
        let Hadrons { mass, mut momenta, current } =
            self.draw_hadrons(tau.min(HEAVIEST_TAU), random, effort)?;
        let ratio = tau / mass;
        let (direction, analyser) = if let Some(current) = current {
            let bound = current.norm_squared() * (ratio * ratio).max(2.0);
            let amplitudes = until_hit(|| {
                let amplitudes = Amplitudes::new(current, random.direction(), ratio);
                Ok((random.uniform() * bound < amplitudes.rate()).then_some(amplitudes))
            })?;
            (amplitudes.direction, amplitudes.polarimeter())
        } else {
            // Only the helicity of the hadrons as a whole is known.
            let direction = random.direction();
            (direction, direction * 1f64.copysign(random.symmetric() - analysing_power(ratio)))
        };
        for (count, &place) in (1..).zip(&self.like).skip(1) {
            momenta.swap(place, self.like[(random.uniform() * f64::from(count)) as usize]);
        }
        let energy = 0.5 * (tau - mass / ratio);
        let frame = RestFrame::with_mass(Momentum::from_parts(direction * -energy, tau - energy), mass);
        momenta[..count].iter_mut().for_each(|momentum| *momentum = frame.leave(*momentum));
        momenta[count] = Momentum::from_parts(direction * energy, energy);
        Ok(Shape { momenta, analyser })
    }

    /// For momenta in the τ's rest frame. Without a current it is shorter than 1.
    pub fn polarimeter(&self, momenta: &Momenta) -> Vector {
        let (hadrons, neutrino) = self.split(momenta);
        let summed = || summed_polarimeter(hadrons, (hadrons + neutrino).mass());
        self.amplitudes(momenta).map_or_else(summed, |amplitudes| amplitudes.polarimeter())
    }

    /// For momenta in the τ's rest frame, up to a factor that all currents share. Only three hadrons have a choice.
    pub fn density(&self, momenta: &Momenta) -> f64 {
        match self.amplitudes(momenta).filter(|_| self.masses.len() == 3) {
            Some(amplitudes) => {
                amplitudes.rate() / self.integral.get_or_init(|| self.integrate_dalitz_plots())
            }
            None => 1.0,
        }
    }

    /// The sum of the hadrons, and the neutrino.
    fn split(&self, momenta: &Momenta) -> (Momentum, Momentum) {
        (momenta[..self.masses.len()].iter().copied().sum(), momenta[self.masses.len()])
    }

    fn amplitudes(&self, momenta: &Momenta) -> Option<Amplitudes> {
        let (hadrons, neutrino) = self.split(momenta);
        let frame = RestFrame::of(hadrons);
        let at_rest = momenta.map(|momentum| frame.enter(momentum));
        let current = self.current.at(hadrons.mass(), &at_rest[..self.masses.len()])?;
        Some(Amplitudes::new(
            current,
            neutrino.vector().direction(),
            (hadrons + neutrino).mass() / hadrons.mass(),
        ))
    }

    /// The mean weight of three hadrons, by the midpoint rule.
    fn integrate_dalitz_plots(&self) -> f64 {
        const STEPS: usize = 32;
        let lowest: f64 = self.masses.iter().sum();
        let at_point = |point: usize| {
            let [place, variables @ ..] = [STEPS * STEPS, STEPS, 1]
                .map(|stride| ((point / stride % STEPS) as f64 + 0.5) / STEPS as f64);
            let proposal =
                Proposal { route: 0, mass: lowest + (tau::MASS - lowest) * place, variables: &variables };
            self.weigh(tau::MASS, proposal, &mut Hadrons::default())
        };
        (0..STEPS.pow(3)).map(at_point).sum::<f64>() / STEPS.pow(3) as f64
    }

    /// Draws them from the rate summed over all directions of the neutrino.
    #[inline]
    fn draw_hadrons(&self, tau: f64, random: &mut Random, effort: &mut Effort) -> Result<Hadrons> {
        let envelope = self.envelope.get_or_init(|| {
            let range = [self.masses.iter().sum(), HEAVIEST_TAU];
            Envelope::new(range, self.masses.len(), self.current.bounds(), |proposal| {
                self.weigh(HEAVIEST_TAU, proposal, &mut Hadrons::default())
            })
        });
        let mut hadrons = Hadrons::default();
        until_hit(|| {
            let weight = envelope.propose(random, |proposal| self.weigh(tau, proposal, &mut hadrons));
            effort.mass_overweights += u64::from(weight > 1.0);
            Ok((random.uniform() < weight).then_some(()))
        })?;
        Ok(hadrons)
    }

    /// It grows with the τ's mass, so one envelope serves every lighter τ.
    #[inline]
    fn weigh(&self, tau: f64, proposal: Proposal<'_>, hadrons: &mut Hadrons) -> f64 {
        let mass = proposal.mass;
        if mass >= tau {
            return 0.0;
        }
        let momenta = &mut hadrons.momenta[..self.masses.len()];
        let volume = self.current.fill(proposal, &self.masses, momenta);
        hadrons.mass = mass;
        hadrons.current = self.current.at(mass, momenta);
        let leptons = (tau * tau - mass * mass).powi(2) * ((tau / mass).powi(2) + 2.0);
        leptons * volume * hadrons.current.map_or(1.0, ComplexVector::norm_squared)
    }
}

/// The mean polarimeter vector of all decays of a τ⁻ at rest whose hadrons add up to this momentum.
pub(super) fn summed_polarimeter(hadrons: Momentum, tau: f64) -> Vector {
    hadrons.vector().direction() * analysing_power(tau / hadrons.mass().max(1e-3 * tau))
}

/// That of the summed hadrons, for any current of spin 1. `ratio` is the τ's mass over theirs.
fn analysing_power(ratio: f64) -> f64 {
    (ratio * ratio - 2.0) / (ratio * ratio + 2.0)
}

/// The amplitudes for the τ's two spins along the neutrino's direction.
struct Amplitudes {
    direction: Vector,
    /// The one for spin up, a complex number, as a vector in the plane across that direction.
    up: Vector,
    /// The real and the imaginary part.
    down: [f64; 2],
}

impl Amplitudes {
    #[inline(always)]
    fn new(current: ComplexVector, direction: Vector, ratio: f64) -> Self {
        let along = [current.re.dot(direction), current.im.dot(direction)];
        let up = current.re - direction * along[0] + direction.cross(current.im);
        Self { direction, up, down: along.map(|part| -ratio * part) }
    }

    #[inline(always)]
    fn rate(&self) -> f64 {
        self.up.norm_squared() + self.down[0].powi(2) + self.down[1].powi(2)
    }

    #[inline(always)]
    fn polarimeter(&self) -> Vector {
        let Self { direction, up, down: [re, im] } = *self;
        let across = (up * re - direction.cross(up) * im) * 2.0;
        (direction * (up.norm_squared() - re * re - im * im) + across) * (1.0 / self.rate())
    }
}
