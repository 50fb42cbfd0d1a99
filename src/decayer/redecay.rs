//! Strips the decays that an event has.

use super::state::Decayer;
use super::tally::Warning;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event, status};

impl Decayer {
    /// The event without the decays that are to be drawn anew, and their branching factor.
    pub(super) fn stripped(&mut self, event: &Event) -> Result<Option<(Event, f64)>> {
        let (setup, settings) = (&*self.setup, &self.setup.settings);
        if !settings.redecay {
            return Ok(None);
        }
        let mut stripped = event.clone();
        let places = event::strip_decays(&mut stripped.particles, |_, row| setup.channels.decays(row.pdg));
        let rows = || event.particles.iter().zip(&places);
        let kept = rows().filter_map(|(old, &new)| Some((old, &stripped.particles[new?])));
        let parents: Vec<i32> =
            kept.filter(|(old, new)| old.status != new.status).map(|(old, _)| old.pdg).collect();
        let inner = rows().filter(|(old, new)| new.is_none() && old.status == status::DECAYED);
        let inner: Vec<i32> = inner.map(|(old, _)| old.pdg).collect();
        let factor = if parents.is_empty() || !settings.scale_weights {
            1.0
        } else if let Some(ratio) = settings.earlier_ratio {
            ratio
        } else if let Some(factor) = self.run.earlier.factor(setup, &parents, &inner) {
            factor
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
