//! What follows from the settings alone.

use crate::card::{Helicities, Settings, SpinMode};
use crate::decay::{Channels, LineShapes};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Body;
use crate::model::{Model, pdg};

pub(crate) struct Setup {
    pub settings: Settings,
    pub model: Model,
    pub shapes: LineShapes,
    pub channels: Channels,
}

impl Setup {
    pub fn new(settings: &Settings) -> Result<Self> {
        settings.check_groups()?;
        let model = Model::new(&settings.inputs, settings.product_masses)?;
        let channels = Channels::new(&model, &settings.decays, &settings.branching_ratios)?;
        check_polarisation(settings, &channels)?;
        Ok(Self {
            settings: settings.clone(),
            shapes: LineShapes::new(&model, settings.bw_cut),
            channels,
            model,
        })
    }

    /// Whether a status-2 row names a propagator that every diagram must have.
    pub fn is_resonant(&self, ancestor: &Body) -> bool {
        let Self { model, settings, .. } = self;
        let code = ancestor.pdg;
        (pdg::is_parent(code) || code == pdg::HIGGS)
            && (!model.knows_pole(code)
                || (ancestor.mass - model.mass(code)).abs() <= settings.bw_cut * model.width(code))
    }

    /// Whether a leg is a fermion that the record has without the model's mass.
    pub fn is_lighter_than_modelled(&self, leg: &Body) -> bool {
        pdg::is_fermion(leg.pdg) && !pdg::is_top(leg.pdg) && leg.mass < 0.5 * self.model.mass(leg.pdg)
    }
}

/// Summing over the helicities of a polarised sample would give wrong angles, silently.
fn check_polarisation(settings: &Settings, channels: &Channels) -> Result<()> {
    let mut polarised = settings.processes.iter().flat_map(|process| &process.polarised);
    let (what, remedy) = if settings.spin_mode == SpinMode::None || settings.helicities == Helicities::All {
        return Ok(());
    } else if polarised.any(|&code| channels.decays(code)) {
        ("tops or bosons", "all")
    } else if settings.polarised_beams && settings.helicities == Helicities::Ignore {
        ("beams", "beams")
    } else {
        return Ok(());
    };
    let message =
        format!("the sample has polarised {what}; `set helicities {remedy}` uses the events' helicities");
    Err(Error::new(ErrorKind::Card, message))
}
