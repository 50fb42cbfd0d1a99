//! What a decayer keeps between events.

use std::sync::Arc;

use super::earlier::EarlierDecays;
use super::tally::{Tally, Warning};
use super::weights::{Variation, Weighing};
use crate::decay::{self, HitAndMiss, Parent, Sequential, Workspace};
use crate::error::Result;
use crate::event::{HardFinder, HardProcess};
use crate::kinematics::RestFrame;
use crate::production::Production;
use crate::setup::Setup;

/// Decays events one at a time. Decayers on different threads are independent.
pub struct Decayer {
    pub(super) setup: Arc<Setup>,
    pub(super) run: Run,
}

pub(super) struct Run {
    pub production: Production,
    pub finder: HardFinder,
    /// The present event's, in its rest frame.
    pub hard: HardProcess,
    pub rest_frame: RestFrame,
    pub is_balanced: bool,
    /// `hard` with the parents' new masses.
    pub shuffled: HardProcess,
    pub parents: Vec<Parent>,
    /// The decays of a fixed-order group, each in the rest frame that a boost from the host's frame reaches.
    pub shared: Vec<Parent>,
    pub channels: Vec<usize>,
    pub warnings: Vec<Warning>,
    pub sequential: Sequential,
    pub hit_and_miss: HitAndMiss,
    pub workspace: Workspace,
    pub weighing: Weighing,
    pub weighed_chains: decay::ChainAmplitudes,
    pub earlier: EarlierDecays,
    pub tally: Tally,
}

impl Run {
    pub fn new(setup: &Setup, variations: Vec<Variation>) -> Result<Self> {
        let simd = setup.settings.simd;
        Ok(Self {
            production: Production::new(simd),
            finder: HardFinder::default(),
            hard: HardProcess::default(),
            rest_frame: RestFrame::default(),
            is_balanced: true,
            shuffled: HardProcess::default(),
            parents: Vec::new(),
            shared: Vec::new(),
            channels: Vec::new(),
            warnings: Vec::new(),
            sequential: Sequential::default(),
            hit_and_miss: HitAndMiss::default(),
            workspace: Workspace::new(simd),
            weighing: Weighing::new(setup, variations)?,
            weighed_chains: decay::ChainAmplitudes::new(setup.model.clone(), simd, setup.settings.bw_cut),
            earlier: EarlierDecays::default(),
            tally: Tally::new(setup),
        })
    }
}
