//! Finds events that two runs share, as a run and an earlier merge of it do, without keeping a list of all events.

use std::collections::BTreeMap;
use std::hash::Hasher;

use rustc_hash::{FxHashMap, FxHasher};

use crate::event::Event;

/// If two runs share 1% of the smaller one's events, one of this many witnesses is among them but for a chance of 3e-5.
const WITNESSES: usize = 1024;

/// It depends on the momenta alone, since a merge may have scaled the weights.
pub(super) fn fingerprint(event: &Event) -> u64 {
    let mut hasher = FxHasher::default();
    for particle in &event.particles {
        [particle.momentum.px, particle.momentum.pz]
            .into_iter()
            .for_each(|value| hasher.write_u64(value.to_bits()));
    }
    hasher.finish()
}

/// A random choice of a run's events: those with the least fingerprints.
#[derive(Default)]
pub(super) struct Witnesses {
    counts: BTreeMap<u64, u64>,
}

impl Witnesses {
    pub fn add(&mut self, fingerprint: u64) {
        if self.counts.len() < WITNESSES
            || self.counts.last_key_value().is_some_and(|(&last, _)| fingerprint <= last)
        {
            *self.counts.entry(fingerprint).or_default() += 1;
        }
        if self.counts.len() > WITNESSES {
            self.counts.pop_last();
        }
    }
}

/// The run that each witness belongs to. Momenta that recur within a run, as those of e⁺e⁻ → Z do, prove nothing.
pub(super) fn owners<'a>(runs: impl Iterator<Item = &'a Witnesses>) -> FxHashMap<u64, usize> {
    let unique = |(run, witnesses): (usize, &'a Witnesses)| {
        witnesses
            .counts
            .iter()
            .filter(|&(_, &count)| count == 1)
            .map(move |(&fingerprint, _)| (fingerprint, run))
    };
    runs.enumerate().flat_map(unique).collect()
}
