//! The way an event takes through the library.

mod correlation;
mod density;
pub(crate) mod earlier;
mod helicities;
mod redecay;
mod smearing;
mod stages;
mod state;
mod tally;
mod weigh;
mod weights;

#[cfg(test)]
mod tests;

use std::sync::Arc;

#[cfg(feature = "cli")]
pub(crate) use self::density::MeasuredSpin;
pub use self::state::Decayer;
use self::state::Run;
pub use self::weigh::Weights;
use crate::card::Settings;
use crate::decay::Effort;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event, SpinDensity};
use crate::setup::Setup;
use crate::summary::Treatment;

/// The result of a decay.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The factor by which the chosen channels scale the event's weights.
    pub branching_factor: f64,
    /// Which amplitude was used, if any.
    pub treatment: Treatment,
    /// A further factor for a member of a fixed-order group, and else 1.
    pub(crate) spin_weight: f64,
}

impl Decayer {
    /// Checks the settings against the model and prepares a run.
    pub fn new(settings: &Settings) -> Result<Self> {
        let setup = Arc::new(Setup::new(settings)?);
        Ok(Self { run: Run::new(&setup, weights::variations(&setup)?)?, setup })
    }

    /// Gives every parent status 2 and appends its products. On failure the event is as it was.
    pub fn decay(&mut self, event: &mut Event) -> Result<Outcome> {
        let outcome = self.decay_within(event, usize::MAX)?;
        outcome.ok_or_else(|| Error::new(ErrorKind::Limit, "there is no room for the products"))
    }

    /// Like `decay`, but returns `None`, and changes and counts nothing, if the result would have more than
    /// `capacity` rows.
    pub(crate) fn decay_within(&mut self, event: &mut Event, capacity: usize) -> Result<Option<Outcome>> {
        event::check(event)?;
        let Some((mut stripped, earlier)) = self.stripped(event)? else {
            return self.decay_checked(event, capacity);
        };
        let mut outcome = self.decay_checked(&mut stripped, capacity)?;
        if let Some(outcome) = outcome.as_mut().filter(|outcome| outcome.treatment != Treatment::Passed) {
            (*event, outcome.branching_factor) = (stripped, outcome.branching_factor / earlier);
        }
        Ok(outcome)
    }

    fn decay_checked(&mut self, event: &mut Event, capacity: usize) -> Result<Option<Outcome>> {
        let Some(mut random) = self.begin_decay(event)? else {
            self.run.tally.settled.counts[Treatment::Unchanged as usize] += 1;
            self.add_undecayed_weights(event);
            event.density = self.setup.settings.write_density.then(SpinDensity::without_parents);
            return Ok(Some(Outcome {
                branching_factor: 1.0,
                treatment: Treatment::Unchanged,
                spin_weight: 1.0,
            }));
        };
        let (mut effort, mut spin_weight) = (Effort::default(), 1.0);
        let (treatment, squared_amplitude) = self.correlate(event, &mut random)?;
        let mut density = None;
        if self.setup.settings.write_density {
            density = Some(self.spin_density(treatment, squared_amplitude)?);
        }
        if treatment == Treatment::Passed {
            self.run.parents.clear();
            self.add_undecayed_weights(event);
        } else if self.setup.settings.only_helicity {
            self.draw_helicities(event, squared_amplitude.is_some(), &mut random);
            self.add_undecayed_weights(event);
        } else {
            let rows = self.draw_channels(event, &mut random)?;
            if event.particles.len() + rows > capacity {
                return Ok(None);
            }
            let is_shuffled = self.draw_masses(event, squared_amplitude, &mut random, &mut effort)?;
            self.draw_angles(event, squared_amplitude.is_some(), &mut random, &mut effort)?;
            spin_weight = self.add_weights(event, squared_amplitude, is_shuffled)?;
            self.write(event, is_shuffled);
        }
        event.density = density;
        self.count(treatment, effort);
        Ok(Some(Outcome { branching_factor: self.factor(treatment), treatment, spin_weight }))
    }
}
