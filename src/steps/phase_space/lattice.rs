//! Integrates over phase space with shifted lattices, whose error falls much faster than that of random points.

use super::routes::{AZIMUTHS, PhasePoint, Variables};
use crate::steps::random::Random;

/// Found by a search for even projections at each power of two, with the masses weighted most.
const GENERATOR: [u32; 9] = [730_679, 1, 983_595, 107_825, 204_679, 313_261, 732_393, 533_093, 525_345];
/// The spread among so many lattices is the error. They grow until it is this share of the integral.
const SHIFTS: usize = 8;
const PRECISION: f64 = 1e-3;
/// The points of one lattice of each route, together.
const FEWEST_POINTS: f64 = 256.0;
const MOST_POINTS: u32 = 1 << 18;
/// How often an estimate may double its points.
const ESTIMATE_ROUNDS: usize = 5;

/// Its first 2ⁿ points are a lattice, for every n.
#[derive(Clone, Copy)]
pub(crate) struct Lattice {
    shift: Variables,
}

impl Lattice {
    pub fn new(random: &mut Random) -> Self {
        Self { shift: random.variables() }
    }

    pub fn point(&self, index: u32) -> Variables {
        std::array::from_fn(|variable| {
            let place = f64::from(index.reverse_bits().wrapping_mul(GENERATOR[variable])) / 2f64.powi(32);
            let shifted = (place + self.shift[variable]).fract();
            // A lattice is best for periodic functions, and folding makes any function so.
            if AZIMUTHS.contains(&variable) { shifted } else { 1.0 - (2.0 * shifted - 1.0).abs() }
        })
    }
}

/// One route's part of the integral.
struct Stratum {
    /// The first variable, which chooses the route.
    choice: f64,
    share: f64,
    lattices: [Lattice; SHIFTS],
    /// The sum of each lattice's weights.
    sums: [f64; SHIFTS],
    /// The sum of the weights at which a massless propagator is at its pole.
    singular: f64,
    points: u32,
}

impl Stratum {
    fn grow(&mut self, points: u32, weigh: &mut impl FnMut(Variables) -> (f64, PhasePoint)) {
        for (lattice, sum) in self.lattices.iter().zip(&mut self.sums) {
            for index in self.points..points {
                let mut variables = lattice.point(index);
                variables[0] = self.choice;
                let (weight, point) = weigh(variables);
                *sum += weight;
                self.singular += if point.is_singular { weight } else { 0.0 };
            }
        }
        self.points = points;
    }

    /// What turns a sum over all lattices into a part of the integral.
    fn scale(&self) -> f64 {
        self.share / (f64::from(self.points) * SHIFTS as f64)
    }

    fn sum(&self) -> f64 {
        self.sums.iter().sum()
    }

    fn variance(&self) -> f64 {
        let count = SHIFTS as f64;
        let mean = self.sum() / count;
        let spread: f64 = self.sums.iter().map(|sum| (sum - mean).powi(2)).sum();
        spread * count / (count - 1.0) * self.scale().powi(2)
    }
}

/// What became of an integral.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Integral {
    Converged(f64),
    /// It comes from where a massless propagator is at its pole.
    Divergent,
    Unsettled,
}

/// A stratum for each route. `shares` are the routes', and together they get at least so many points a lattice.
fn strata(
    shares: &[f64],
    points: f64,
    random: &mut Random,
    weigh: &mut impl FnMut(Variables) -> (f64, PhasePoint),
) -> Vec<Stratum> {
    let mut strata = Vec::new();
    let mut start = 0.0;
    for &share in shares {
        let lattices = std::array::from_fn(|_| Lattice::new(random));
        let mut stratum = Stratum {
            choice: start + 0.5 * share,
            share,
            lattices,
            sums: [0.0; SHIFTS],
            singular: 0.0,
            points: 0,
        };
        stratum
            .grow(((points * share).max((points / 32.0).clamp(2.0, 8.0)) as u32).next_power_of_two(), weigh);
        strata.push(stratum);
        start += share;
    }
    strata
}

/// The mean weight from a few points, if its error is surely below `tolerance`.
pub(crate) fn estimate(
    shares: &[f64],
    tolerance: f64,
    mut weigh: impl FnMut(Variables) -> (f64, PhasePoint),
) -> Option<f64> {
    let mut strata = strata(shares, 4.0, &mut Random::keyed([5]), &mut weigh);
    for _ in 0..ESTIMATE_ROUNDS {
        let total: f64 = strata.iter().map(|stratum| stratum.sum() * stratum.scale()).sum();
        let error = strata.iter().map(Stratum::variance).sum::<f64>().sqrt();
        let points: u32 = strata.iter().map(|stratum| stratum.points * SHIFTS as u32).sum();
        // So few points may hide their error, which is then no less than that of a step in the integrand.
        if error.max(total / f64::from(points)) <= tolerance {
            return Some(total);
        } else if error > 20.0 * tolerance {
            break;
        }
        strata.iter_mut().for_each(|stratum| stratum.grow(2 * stratum.points, &mut weigh));
    }
    None
}

/// The mean weight. `shares` are the routes', and `thoroughness` multiplies the fewest points.
pub(crate) fn integrate(
    shares: &[f64],
    thoroughness: usize,
    random: &mut Random,
    mut weigh: impl FnMut(Variables) -> (f64, PhasePoint),
) -> Integral {
    let mut strata = strata(shares, FEWEST_POINTS * thoroughness as f64, random, &mut weigh);
    loop {
        let over_strata = |part: fn(&Stratum) -> f64| strata.iter().map(part).sum::<f64>();
        let total = over_strata(|stratum| stratum.sum() * stratum.scale());
        let error = over_strata(Stratum::variance).sqrt();
        let is_spent = over_strata(|stratum| stratum.points.into()) >= MOST_POINTS.into();
        if over_strata(|stratum| stratum.singular * stratum.scale()) > 2e-3 * total {
            return Integral::Divergent;
        } else if error <= PRECISION * total || (is_spent && error <= 5e-3 * total) {
            return Integral::Converged(total);
        } else if is_spent {
            return Integral::Unsettled;
        }
        let gain = |stratum: &Stratum| stratum.variance() / f64::from(stratum.points);
        if let Some(worst) = strata.iter_mut().max_by(|a, b| gain(a).total_cmp(&gain(b))) {
            worst.grow(2 * worst.points, &mut weigh);
        }
    }
}
