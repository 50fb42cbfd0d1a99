//! The subprocesses that a run has met.

use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;

use super::subprocess::Subprocess;
use crate::event::HardProcess;
use crate::setup::Setup;

/// Beyond either limit the cache starts afresh, which costs time and changes no result.
const MAX_SUBPROCESSES: usize = 2048;
const MAX_BYTES: usize = 8 << 20;

#[derive(Default)]
pub(crate) struct Cache {
    pub subprocesses: Vec<Subprocess>,
    /// Of their diagrams.
    pub bytes: usize,
    /// That of the shared plans when it was last emptied.
    pub generation: usize,
    indices: FxHashMap<Box<[u64]>, usize>,
    key: Vec<u64>,
    /// The key that was found last, and its index.
    last: (Vec<u64>, usize),
}

impl Cache {
    /// The index of an event's subprocess.
    #[inline]
    pub fn find(&mut self, hard: &HardProcess, process_id: i32, setup: &Setup) -> usize {
        // Only a labelled `generate` line looks at the process label, which some generators use as a counter.
        let is_labelled = setup.settings.processes.iter().any(|line| line.id == Some(process_id));
        let process_id = if is_labelled { process_id } else { i32::MIN };
        let word = |code: i32, rest: usize| u64::from(code as u32) | (rest as u64) << 32;
        self.key.clear();
        self.key.extend([word(process_id, hard.incoming.len()), hard.legs as u64]);
        for body in &hard.incoming {
            let is_lighter = !setup.model.is_built_in && setup.is_lighter_than_modelled(body);
            self.key.push(word(body.pdg, usize::from(is_lighter)));
        }
        for (index, body) in hard.bodies.iter().enumerate() {
            let is_special = if index < hard.legs {
                setup.is_lighter_than_modelled(body)
            } else {
                setup.is_resonant(body)
            };
            let rest =
                body.ancestor.unwrap_or(0) << 2 | usize::from(is_special) << 1 | usize::from(body.open);
            self.key.push(word(body.pdg, rest));
        }
        if self.key != self.last.0 {
            std::mem::swap(&mut self.key, &mut self.last.0);
            self.last.1 = self.indices.get(&self.last.0[..]).copied().unwrap_or_else(|| {
                self.indices.insert(self.last.0[..].into(), self.subprocesses.len());
                self.subprocesses.push(Subprocess::new(hard, process_id, setup));
                self.subprocesses.len() - 1
            });
        }
        self.last.1
    }

    pub fn is_full(&self, setup: &Setup) -> bool {
        self.generation != setup.generation.load(Ordering::Relaxed)
            || self.subprocesses.len() >= MAX_SUBPROCESSES
            || self.bytes > MAX_BYTES
    }
}
