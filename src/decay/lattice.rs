//! Integrates over phase space with shifted lattices, whose error falls much faster than that of random points.

use super::phase_space::{AZIMUTHS, PhasePoint, Variables};
use super::random::Random;
use crate::error::{Error, ErrorKind, Result};

/// Found by a search for even projections at each power of two, with the masses weighted most.
const GENERATOR: [u32; 9] = [730_679, 1, 983_595, 107_825, 204_679, 313_261, 732_393, 533_093, 525_345];
/// The spread among so many lattices is the error. They grow until it is this share of the integral.
const SHIFTS: usize = 8;
const PRECISION: f64 = 1e-3;
/// In one lattice of each route together.
const FEWEST_POINTS: f64 = 256.0;
const MOST_POINTS: u32 = 1 << 18;

/// Its first 2ⁿ points are a lattice, for every n.
#[derive(Clone, Copy)]
pub(super) struct Lattice {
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
    /// Each with the sum of its weights.
    lattices: [(Lattice, f64); SHIFTS],
    singular: f64,
    points: u32,
}

impl Stratum {
    fn grow(&mut self, points: u32, weigh: &mut impl FnMut(Variables) -> (f64, PhasePoint)) {
        for (lattice, sum) in &mut self.lattices {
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
        self.lattices.iter().map(|own| own.1).sum()
    }

    fn variance(&self) -> f64 {
        let (mean, count) = (self.sum() / SHIFTS as f64, SHIFTS as f64);
        let spread: f64 = self.lattices.iter().map(|own| (own.1 - mean).powi(2)).sum();
        spread * count / (count - 1.0) * self.scale().powi(2)
    }
}

/// The mean weight. `shares` are the routes', and `thoroughness` multiplies the fewest points.
pub(super) fn integrate(
    shares: &[f64],
    thoroughness: usize,
    random: &mut Random,
    mut weigh: impl FnMut(Variables) -> (f64, PhasePoint),
) -> Result<f64> {
    let (mut strata, mut start) = (Vec::new(), 0.0);
    for &share in shares {
        let lattices = std::array::from_fn(|_| (Lattice::new(random), 0.0));
        let mut own = Stratum { choice: start + 0.5 * share, share, lattices, singular: 0.0, points: 0 };
        own.grow(
            ((FEWEST_POINTS * thoroughness as f64 * share).max(8.0) as u32).next_power_of_two(),
            &mut weigh,
        );
        strata.push(own);
        start += share;
    }
    let refuse = |fault| Err(Error::new(ErrorKind::Card, fault));
    loop {
        let over_strata = |part: fn(&Stratum) -> f64| strata.iter().map(part).sum::<f64>();
        let (total, error) =
            (over_strata(|own| own.sum() * own.scale()), over_strata(Stratum::variance).sqrt());
        let is_spent = over_strata(|own| own.points.into()) >= MOST_POINTS.into();
        if over_strata(|own| own.singular * own.scale()) > 2e-3 * total {
            return refuse(
                "its rate diverges where particles are soft or collinear; cut on them, as in `set run_card mmll 1`",
            );
        } else if error <= PRECISION * total || (is_spent && error <= 5e-3 * total) {
            return Ok(total);
        } else if is_spent {
            return refuse(
                "its partial width does not converge to 0.5%; harder cuts on soft and collinear particles would help",
            );
        }
        let gain = |own: &Stratum| own.variance() / f64::from(own.points);
        if let Some(worst) = strata.iter_mut().max_by(|a, b| gain(a).total_cmp(&gain(b))) {
            worst.grow(2 * worst.points, &mut weigh);
        }
    }
}
