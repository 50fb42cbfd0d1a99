//! What is worked out once for each assignment of flavours.

use super::amplitudes::{AmplitudeSet, find_amplitudes};
use super::legs::process_of;
use crate::amplitude::Process;
use crate::decay::Selection;
use crate::error::Result;
use crate::event::HardProcess;
use crate::model::Spin;
use crate::setup::Setup;

pub(crate) struct Subprocess {
    /// Its parents have no spin, so it needs no amplitude.
    pub is_scalar: bool,
    /// Undecayed particles whose antiparticles have a `decay` line.
    pub forgotten: Vec<i32>,
    pub name: String,
    pub parents: Vec<i32>,
    pub selection: Selection,
    /// Without rules for its diagrams.
    pub process: Process,
    process_id: i32,
    /// When the cache last looked it up, by that cache's clock.
    pub(super) last_use: u64,
    /// Found when they are first needed.
    amplitudes: Option<Result<AmplitudeSet>>,
}

impl Subprocess {
    #[cold]
    #[inline(never)]
    pub fn new(hard: &HardProcess, process_id: i32, setup: &Setup) -> Self {
        let parents: Vec<i32> = hard.parents().map(|(_, body)| body.pdg).collect();
        Self {
            name: hard.name(&setup.model),
            is_scalar: !parents.is_empty()
                && parents.iter().all(|&code| setup.model.spin(code) == Spin::Scalar),
            forgotten: hard
                .outgoing()
                .iter()
                .filter(|body| !body.open && setup.channels.decays(body.pdg.wrapping_neg()))
                .map(|body| body.pdg)
                .collect(),
            selection: Selection::new(
                &setup.channels,
                if setup.channels.all.is_empty() { &[] } else { &parents },
            ),
            process: process_of(hard, setup),
            amplitudes: None,
            last_use: 0,
            parents,
            process_id,
        }
    }

    /// `hard` is any event of this subprocess.
    #[inline]
    pub(super) fn amplitudes(&mut self, hard: &HardProcess, setup: &Setup) -> Result<&mut AmplitudeSet> {
        let find = || find_amplitudes(hard, &self.process, self.process_id, setup);
        self.amplitudes.get_or_insert_with(find).as_mut().map_err(|error| error.clone())
    }

    pub(super) fn release_plans(&mut self) {
        self.amplitudes.iter_mut().flatten().for_each(AmplitudeSet::release_plans);
    }

    pub fn known_amplitudes(&self) -> Option<&AmplitudeSet> {
        self.amplitudes.as_ref()?.as_ref().ok()
    }
}
