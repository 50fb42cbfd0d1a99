//! The hadrons' phase space in their rest frame, as a cascade in which they join one by one.

use std::f64::consts::TAU;

use crate::kinematics::{Momentum, RestFrame, Vector, two_body_energy, two_body_momentum};
use crate::model::tau::MAX_PRODUCTS;

/// n hadrons have 3 n − 7 variables, once their mass is given and their orientation is left aside.
pub(super) const fn variables_of(hadrons: usize) -> usize {
    (3 * hadrons).saturating_sub(7)
}

/// A density of masses that falls off like a resonance's, and whose integral is quick to invert.
#[derive(Clone, Copy, Debug)]
pub(super) struct Peak {
    /// It lies in the mass of the first so many hadrons.
    pub hadrons: usize,
    pub mass: f64,
    /// The distance in GeV at which the density has fallen to a quarter.
    pub reach: f64,
}

/// A mass, and its derivative by the uniform number that gave it.
struct Drawn {
    mass: f64,
    slope: f64,
}

impl Peak {
    /// It is 1 at the top.
    #[inline]
    pub fn height(&self, mass: f64) -> f64 {
        (self.reach / (self.reach + (mass - self.mass).abs())).powi(2)
    }

    #[inline]
    fn draw(&self, lowest: f64, highest: f64, uniform: f64) -> Drawn {
        let integral = |mass: f64| (mass - self.mass) / (self.reach + (mass - self.mass).abs());
        let (start, span) = (integral(lowest), integral(highest) - integral(lowest));
        let reached = start + span * uniform;
        let stretch = 1.0 / (1.0 - reached.abs());
        Drawn {
            mass: (self.mass + self.reach * reached * stretch).max(lowest).min(highest),
            slope: span * self.reach * stretch * stretch,
        }
    }
}

/// Fills in the momenta of hadrons with these `masses`, of which the last flies along z. Returns the volume of phase
/// space times the `total` mass, up to a constant.
#[inline(always)]
pub(super) fn fill(
    total: f64,
    masses: &[f64],
    peak: Option<Peak>,
    variables: &[f64],
    momenta: &mut [Momentum],
) -> f64 {
    let last = masses.len() - 1;
    let mut variables = variables.iter().copied();
    let mut next = || variables.next().unwrap_or(0.5);
    let mut weight = 1.0;

    // The mass of each hadron together with those before it. That of the peak is drawn first.
    let mut joined = [masses[0]; MAX_PRODUCTS];
    joined[last] = total;
    let sum = |masses: &[f64]| masses.iter().sum::<f64>();
    if let Some(peak) = peak {
        let (inside, outside) = masses.split_at(peak.hadrons);
        let Drawn { mass, slope } = peak.draw(sum(inside), total - sum(outside), next());
        joined[peak.hadrons - 1] = mass;
        weight = slope;
    }
    let peaked = peak.map_or(0, |peak| peak.hadrons - 1);
    for hadron in (1..last).rev().filter(|&hadron| hadron != peaked) {
        let below = if hadron > peaked { peaked } else { 0 };
        let lowest = joined[below] + sum(&masses[below + 1..=hadron]);
        let range = joined[hadron + 1] - masses[hadron + 1] - lowest;
        joined[hadron] = lowest + range * next();
        weight *= range;
    }

    for hadron in 1..=last {
        let direction = match last - hadron {
            0 => Vector::Z,
            1 => direction_at(next(), (0.0, 1.0)),
            _ => direction_at(next(), (TAU * next()).sin_cos()),
        };
        let (mass, earlier) = (joined[hadron], joined[hadron - 1]);
        let size = two_body_momentum(mass, earlier, masses[hadron]);
        let recoil = Momentum::from_parts(direction * -size, two_body_energy(mass, earlier, masses[hadron]));
        if hadron == 1 {
            momenta[0] = recoil;
        } else {
            let frame = RestFrame::with_mass(recoil, earlier);
            momenta[..hadron].iter_mut().for_each(|momentum| *momentum = frame.leave(*momentum));
        }
        momenta[hadron] = Momentum::from_parts(direction * size, mass - recoil.e);
        weight *= size;
    }
    weight
}

#[inline(always)]
fn direction_at(uniform: f64, (y, x): (f64, f64)) -> Vector {
    let sine = 2.0 * (uniform * (1.0 - uniform)).sqrt();
    Vector::new(sine * x, sine * y, 2.0 * uniform - 1.0)
}
