//! The public view of a run's counts.

use std::fmt::{self, Display, Formatter};

use crate::decayer::Decayer;
use crate::summary::{Summary, Treatment};

/// What a run has done so far. Events that failed are not in it. It prints as lines for people to read.
#[derive(Clone, Debug)]
pub struct RunSummary(pub(crate) Summary);

impl Decayer {
    /// The counts, notes and warnings so far. It copies them, so it is not meant for every event.
    pub fn run_summary(&self) -> RunSummary {
        RunSummary(self.summary())
    }
}

impl RunSummary {
    /// The number of events.
    pub fn events(&self) -> u64 {
        self.0.events()
    }

    /// The number of events that were treated in this way.
    pub fn count(&self, treatment: Treatment) -> u64 {
        self.0.counts[treatment as usize]
    }

    /// The number of events by the name of their treatment, such as `born`.
    pub fn treatments(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Treatment::ALL.map(Treatment::name).into_iter().zip(self.0.counts)
    }

    /// The number of decays by channel, such as `t > b ve e+`.
    pub fn channels(&self) -> impl Iterator<Item = (&str, u64)> {
        self.0.channels.iter().map(|(name, &count)| (name.as_str(), count))
    }

    /// The parameters in use, by the names of their settings, such as `mass_t`.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.parameters.iter().map(|parameter| (parameter.name.as_str(), parameter.value))
    }

    /// Remarks on the settings.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// Each warning, with the number of events that it concerns.
    pub fn warnings(&self) -> impl Iterator<Item = (String, u64)> {
        self.0.all_warnings()
    }
}

impl Display for RunSummary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
