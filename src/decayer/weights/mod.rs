//! Weights that follow from the spin state: for polarisations, for other couplings, and within fixed-order groups.

mod couplings;
mod names;
mod polarisations;
mod writing;

use std::sync::Arc;

pub(super) use self::couplings::Variation;
use self::couplings::corrected;
use self::names::WeightNames;
use self::polarisations::Polarisations;
use crate::decay::ChainAmplitudes;
use crate::error::Result;
use crate::setup::Setup;
use crate::spin::{Density, Matrix};

pub(super) fn variations(setup: &Arc<Setup>) -> Result<Vec<Variation>> {
    let points = setup.settings.reweights.iter().chain(corrected(&setup.settings));
    names::check_count(points.clone().count())?;
    let nominal = points.clone().next().map(|_| Ok(Variation::nominal(setup)));
    nominal.into_iter().chain(points.map(|point| Variation::at(point, setup))).collect()
}

pub(super) struct Weighing {
    names: WeightNames,
    variations: Vec<Variation>,
    polarisations: Polarisations,
    chains: ChainAmplitudes,
    density: Density,
    /// The present event's: each parent's number of states and decay matrix, and the weights.
    decays: Vec<(usize, Matrix)>,
    values: Vec<f64>,
}

impl Weighing {
    pub fn new(setup: &Setup, variations: Vec<Variation>) -> Result<Self> {
        let settings = &setup.settings;
        Ok(Self {
            names: WeightNames::new(setup)?,
            variations,
            polarisations: Polarisations::new(settings),
            chains: ChainAmplitudes::new(setup.decay_model.clone(), settings.simd, settings.bw_cut),
            density: Density::default(),
            decays: Vec::new(),
            values: Vec::new(),
        })
    }

    #[cfg(feature = "cli")]
    pub fn variations_anew(&self) -> Vec<Variation> {
        self.variations.iter().map(Variation::anew).collect()
    }
}
