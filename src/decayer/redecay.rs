//! Strips the decays that an event has, and finds the branching ratio that its weight holds for them.

use super::Decayer;
use super::tally::Warning;
use crate::card::{DecayLine, Settings};
use crate::decay::{Channels, Selection};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event};
use crate::setup::Setup;

/// The sample's own channels, with whether they scaled its weights, once they are needed.
#[derive(Default)]
pub(super) struct EarlierDecays(Option<Option<(Channels, bool)>>);

impl Decayer {
    /// The event without the decays that are to be drawn anew, and their branching factor.
    pub(super) fn stripped(&mut self, event: &Event) -> Result<Option<(Event, f64)>> {
        let (setup, settings) = (&*self.setup, &self.setup.settings);
        if !settings.redecay {
            return Ok(None);
        }
        let mut stripped = event.clone();
        let places = event::strip_decays(&mut stripped.particles, |_, row| setup.channels.decays(row.pdg));
        let kept = event
            .particles
            .iter()
            .zip(places)
            .filter_map(|(old, new)| Some((old, &stripped.particles[new?])));
        let parents: Vec<i32> =
            kept.filter(|(old, new)| old.status != new.status).map(|(old, _)| old.pdg).collect();
        let covers = |own: &&(Channels, bool)| {
            parents.iter().all(|&code| own.0.decays(code))
                && (!own.0.has_groups() || own.0.species.iter().all(|code| parents.contains(code)))
        };
        let factor = if parents.is_empty() || !settings.scale_weights {
            1.0
        } else if let Some(ratio) = settings.earlier_ratio {
            ratio
        } else if let Some((channels, is_scaled)) =
            self.run.earlier.0.get_or_insert_with(|| earlier_channels(setup)).as_ref().filter(covers)
        {
            if *is_scaled { Selection::new(channels, &parents).factor } else { 1.0 }
        } else if settings.is_for_file {
            let message = "`redecay` must divide out the branching ratio that the sample has, and its header does not tell it; \
                           `set earlier_branching_ratio X` gives it, with 1 for inclusive decays";
            return Err(Error::new(ErrorKind::Card, message));
        } else {
            self.run.tally.warn(Warning::EarlierRatioUnknown);
            1.0
        };
        Ok(Some((stripped, factor)))
    }
}

/// Those of the last card that decayed the sample, or else of the chains in its `generate` lines.
fn earlier_channels(setup: &Setup) -> Option<(Channels, bool)> {
    let own = &setup.settings;
    if let Some(card) = own.earlier_cards.last() {
        let mut earlier = Settings::default();
        earlier.model_choice.clone_from(&own.model_choice);
        earlier.read_for_earlier_card(own, card).ok()?;
        return Some((Setup::new(&earlier).ok()?.channels, earlier.scale_weights));
    }
    let chains = own.processes.iter().enumerate().flat_map(|(group, line)| {
        line.decays.iter().map(move |decay| DecayLine {
            decay: decay.clone(),
            group: Some(group as u32),
            origin: String::new(),
        })
    });
    let mut lines: Vec<DecayLine> = chains.collect();
    let all_alike = own.processes.iter().all(|line| line.decays == own.processes[0].decays);
    lines.retain(|line| !all_alike || line.group == Some(0));
    (!lines.is_empty() && !own.sample_cut_decays)
        .then(|| Some((Channels::new(&setup.decay_model, own, &lines).ok()?, true)))?
}
