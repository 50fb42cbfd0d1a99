//! What the weights of a channel's proposals stay below, in bands of the hadrons' mass.

use super::cascade::variables_of;
use crate::model::tau::MAX_PRODUCTS;
use crate::steps::random::Random;

/// The place of the mass within its band, and then the variables of phase space.
type Variables = [f64; 1 + variables_of(MAX_PRODUCTS - 1)];

/// The search climbs from this many points, since the weight may have several peaks.
const CLIMBERS: usize = 3;

/// Where an envelope takes its heights from.
#[derive(Clone, Debug)]
pub(super) enum Bounds {
    /// There is one route, and so many `points` are tried in each band. The envelope is the largest weight that they
    /// find, times the `margin`.
    Searched { bands: usize, points: usize, margin: f64 },
    /// For each route, those of all bands.
    Known(Vec<&'static [f64]>),
}

/// A point that is proposed.
pub(super) struct Proposal<'a> {
    /// Which of the current's ways to fill phase space it takes.
    pub route: usize,
    pub mass: f64,
    pub variables: &'a [f64],
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    route: usize,
    lowest: f64,
    bound: f64,
    /// The sum of the bounds up to this cell's.
    running_sum: f64,
}

#[derive(Debug)]
pub(super) struct Envelope {
    cells: Vec<Cell>,
    band_width: f64,
    variables: usize,
}

#[derive(Clone, Copy)]
struct Climber {
    weight: f64,
    point: Variables,
}

impl Envelope {
    pub fn new(
        [lowest, highest]: [f64; 2],
        hadrons: usize,
        bounds: Bounds,
        weigh: impl Fn(Proposal<'_>) -> f64,
    ) -> Self {
        let routes: Vec<Vec<f64>> = match bounds {
            Bounds::Known(routes) => routes.into_iter().map(Vec::from).collect(),
            Bounds::Searched { bands, points, margin } => {
                let mut random = Random::keyed([15]);
                // The peaks move slowly with the mass, so each band starts from those of the band below.
                let mut climbers = [Climber { weight: 0.0, point: std::array::from_fn(|_| 0.5) }; CLIMBERS];
                let bound_of = |band: usize| {
                    let weight_at = |point: &Variables| {
                        let mass = lowest + (highest - lowest) * (band as f64 + point[0]) / bands as f64;
                        weigh(Proposal { route: 0, mass, variables: &point[1..] })
                    };
                    margin * climb(&mut climbers, points, &mut random, weight_at)
                };
                vec![(0..bands).map(bound_of).collect()]
            }
        };
        let band_width = (highest - lowest) / routes[0].len() as f64;
        let mut cells = Vec::new();
        let mut running_sum = 0.0;
        for (route, bounds) in routes.into_iter().enumerate() {
            for (band, bound) in bounds.into_iter().enumerate() {
                running_sum += bound;
                cells.push(Cell { route, lowest: lowest + band_width * band as f64, bound, running_sum });
            }
        }
        Self { cells, band_width, variables: variables_of(hadrons) }
    }

    /// Proposes a point under the envelope, and returns its weight over the envelope there.
    #[inline(always)]
    pub fn propose(&self, random: &mut Random, weigh: impl FnOnce(Proposal<'_>) -> f64) -> f64 {
        let [choice, place] = random.pair();
        let reached = choice * self.cells[self.cells.len() - 1].running_sum;
        let cell = &self.cells[self.cells.partition_point(|cell| cell.running_sum < reached)];
        let mut variables = Variables::default();
        let variables = &mut variables[..self.variables];
        variables.fill_with(|| random.uniform());
        weigh(Proposal { route: cell.route, mass: cell.lowest + self.band_width * place, variables })
            / cell.bound
    }
}

/// Returns the largest weight found by points anywhere, and then by ever smaller steps from the best of those.
fn climb(
    climbers: &mut [Climber; CLIMBERS],
    points: usize,
    random: &mut Random,
    weight_at: impl Fn(&Variables) -> f64,
) -> f64 {
    for climber in climbers.iter_mut() {
        // A weight that only rises or falls with the mass is largest at one end of the band.
        let ends = [0.0, 1.0].map(|place| {
            let mut point = climber.point;
            point[0] = place;
            Climber { weight: weight_at(&point), point }
        });
        *climber = ends[usize::from(ends[1].weight > ends[0].weight)];
    }
    for trial in 0..points {
        let climber = &mut climbers[trial % CLIMBERS];
        let point: Variables = if 3 * trial < points {
            random.variables()
        } else {
            let reach = 0.5 * random.uniform().powi(2);
            climber.point.map(|old| (old + reach * random.symmetric()).clamp(0.0, 1.0))
        };
        let weight = weight_at(&point);
        if weight > climber.weight {
            *climber = Climber { weight, point };
        }
    }
    climbers.iter().map(|climber| climber.weight).fold(0.0, f64::max)
}
