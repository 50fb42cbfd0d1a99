//! What a step's weight stays below, found by a search.

use std::sync::RwLock;

use rustc_hash::FxHashMap;

use super::lattice::Lattice;
use super::routes::{MAX_PRODUCTS, Variables};
use crate::steps::random::Random;

/// The search climbs from this many points, since a random point seldom lies on the peak.
const PEAKS: usize = 8;

/// How hard to look for the largest weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    /// The points that are spread over phase space.
    pub points: usize,
    /// The steps then tried from the highest of them.
    pub climbs: usize,
    /// The envelope over the largest weight that is found.
    pub margin: f64,
}

#[derive(Clone, Copy)]
struct Peak {
    weight: f64,
    variables: Variables,
    /// Where each mass lies in its range, from 0 to 1.
    places: Variables,
}

/// The envelopes that have been found so far, by their ranges of masses.
#[derive(Debug, Default)]
pub(crate) struct Envelopes(RwLock<FxHashMap<Vec<u64>, f64>>);

impl Envelopes {
    /// `ranges` hold the parent's mass and then the products', and `weigh` gets the masses in that order.
    pub fn within(
        &self,
        ranges: &[[f64; 2]],
        search: Search,
        weigh: impl FnMut(&[f64], Variables) -> f64,
    ) -> f64 {
        let Self(known) = self;
        let key: Vec<u64> = ranges.as_flattened().iter().map(|end| end.to_bits()).collect();
        if let Some(envelope) = known.read().ok().and_then(|known| known.get(&key).copied()) {
            return envelope;
        }
        let envelope = search.margin * largest_weight(ranges, search, weigh);
        if let Ok(mut known) = known.write() {
            known.insert(key, envelope);
        }
        envelope
    }
}

fn largest_weight(
    ranges: &[[f64; 2]],
    search: Search,
    mut weigh: impl FnMut(&[f64], Variables) -> f64,
) -> f64 {
    let mut random = Random::keyed([2]);
    let mut peaks = [Peak { weight: 0.0, variables: [0.5; 9], places: [0.5; 9] }; PEAKS];
    let lattice = Lattice::new(&mut random);
    for trial in 0..search.points + search.climbs {
        let is_climb = trial >= search.points;
        let mut variables = if is_climb { random.variables() } else { lattice.point(trial as u32) };
        let mut places: Variables = random.variables();
        let peak = &mut peaks[trial % PEAKS];
        if is_climb {
            let reach = 0.3 * random.uniform().powi(3);
            for (new, old) in
                variables.iter_mut().zip(peak.variables).chain(places.iter_mut().zip(peak.places))
            {
                *new = (old + reach * (2.0 * *new - 1.0)).clamp(1e-4, 1.0 - 1e-4);
            }
        }
        let masses: [f64; 1 + MAX_PRODUCTS] = std::array::from_fn(|leg| {
            ranges.get(leg).map_or(0.0, |[low, high]| low + (high - low) * places[leg])
        });
        let weight = weigh(&masses, variables);
        if weight > peak.weight {
            *peak = Peak { weight, variables, places };
        }
    }
    peaks.iter().map(|peak| peak.weight).fold(0.0, f64::max)
}
