//! The subprocesses that a run has met.

use rustc_hash::FxHashMap;

use super::amplitudes::AmplitudeSet;
use super::flavours::Subprocess;
use super::legs::{is_lighter_than_modelled, is_resonant};
use crate::error::Result;
use crate::event::HardProcess;
use crate::setup::Setup;

/// Beyond either limit the cache starts afresh, which costs time and changes no result.
const MAX_SUBPROCESSES: usize = 2048;
const MAX_BYTES: usize = 8 << 20;

#[derive(Default)]
pub(crate) struct Cache {
    pub subprocesses: Vec<Subprocess>,
    /// The memory of their diagrams.
    bytes: usize,
    /// The shared plans' generation when the cache was last emptied.
    generation: usize,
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
        self.subprocesses[index].amplitudes(hard, setup, &mut self.bytes)
    }

    /// Lets go of all subprocesses and their plans.
    #[cold]
    pub fn clear(&mut self, setup: &Setup) {
        *self = Self { generation: setup.plans.generation(), ..Self::default() };
    }

    pub fn is_full(&self, setup: &Setup) -> bool {
        self.generation != setup.plans.generation()
            || self.subprocesses.len() >= MAX_SUBPROCESSES
            || self.bytes > MAX_BYTES
    }
}
