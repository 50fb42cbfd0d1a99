//! The subprocesses that a run has met.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::amplitudes::AmplitudeSet;
use super::flavours::Subprocess;
use super::legs::{is_lighter_than_modelled, is_resonant};
use crate::error::Result;
use crate::event::HardProcess;
use crate::setup::Setup;

/// At this number the half that was used longest ago is dropped, which costs time and changes no result.
const MAX_SUBPROCESSES: usize = 12_000;

#[derive(Default)]
pub(crate) struct Cache {
    pub subprocesses: Vec<Subprocess>,
    /// The number of look-ups.
    clock: u64,
    /// The shared plans' evictions when the cache last made room.
    evictions: usize,
    indices: FxHashMap<Box<[u64]>, usize>,
    key: Vec<u64>,
    /// Events often come in runs of one subprocess, which then need no look-up.
    last_key: Vec<u64>,
    last_index: usize,
}

impl Cache {
    /// The index of an event's subprocess.
    #[inline]
    pub fn find(&mut self, hard: &HardProcess, process_id: i32, setup: &Setup) -> usize {
        // Only a labelled `generate` line looks at the process label, which some generators use as a counter.
        let is_labelled = setup.settings.sample.processes.iter().any(|line| line.id == Some(process_id));
        let process_id = if is_labelled { process_id } else { i32::MIN };
        let word = |code: i32, rest: usize| u64::from(code as u32) | (rest as u64) << 32;
        self.key.clear();
        self.key.extend([word(process_id, hard.incoming.len()), hard.legs as u64]);
        for body in &hard.incoming {
            let is_lighter =
                !setup.model.conventions.has_massless_beams && is_lighter_than_modelled(body, &setup.model);
            self.key.push(word(body.pdg, usize::from(is_lighter)));
        }
        for (index, body) in hard.bodies.iter().enumerate() {
            let is_special = if index < hard.legs {
                is_lighter_than_modelled(body, &setup.model)
            } else {
                is_resonant(hard, body, setup)
            };
            let rest =
                body.ancestor.unwrap_or(0) << 2 | usize::from(is_special) << 1 | usize::from(body.open);
            self.key.push(word(body.pdg, rest));
        }
        if self.key != self.last_key {
            std::mem::swap(&mut self.key, &mut self.last_key);
            self.last_index = self.indices.get(&self.last_key[..]).copied().unwrap_or_else(|| {
                self.indices.insert(self.last_key[..].into(), self.subprocesses.len());
                self.subprocesses.push(Subprocess::new(hard, process_id, setup));
                self.subprocesses.len() - 1
            });
            self.clock += 1;
            self.subprocesses[self.last_index].last_use = self.clock;
        }
        self.last_index
    }

    /// `hard` is any event of the subprocess with this index.
    #[inline]
    pub fn amplitudes(
        &mut self,
        index: usize,
        hard: &HardProcess,
        setup: &Setup,
    ) -> Result<&mut AmplitudeSet> {
        self.subprocesses[index].amplitudes(hard, setup)
    }

    /// Whether it is time to [make room](Self::make_room).
    #[inline]
    pub fn is_full(&self, setup: &Setup) -> bool {
        self.evictions != setup.plans.evictions() || self.subprocesses.len() >= MAX_SUBPROCESSES
    }

    /// Lets go of evicted plans, and of subprocesses if there are too many. Their indices may change.
    #[cold]
    pub fn make_room(&mut self, setup: &Setup) {
        self.evictions = setup.plans.evictions();
        if self.subprocesses.len() >= MAX_SUBPROCESSES {
            self.keep_latest(MAX_SUBPROCESSES / 2);
        }
        self.subprocesses.iter_mut().for_each(Subprocess::release_plans);
    }

    fn keep_latest(&mut self, count: usize) {
        let mut order = Vec::from_iter(0..self.subprocesses.len());
        order.sort_by_key(|&index| Reverse(self.subprocesses[index].last_use));
        let mut new_indices = vec![0; order.len()];
        order.into_iter().enumerate().for_each(|(new, old)| new_indices[old] = new);
        self.indices.retain(|_, index| {
            *index = new_indices[*index];
            *index < count
        });
        self.subprocesses.sort_by_key(|subprocess| Reverse(subprocess.last_use));
        self.subprocesses.truncate(count);
        self.last_key.clear();
    }
}
