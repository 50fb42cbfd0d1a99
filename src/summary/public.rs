//! The public view of a run's counts.

use std::fmt::{self, Display, Formatter};

use super::counts::Summary;
use crate::production::Treatment;

/// What a run has done so far. Events that failed are not in it. It prints as lines for people to read.
#[derive(Clone, Debug)]
pub struct RunSummary {
    summary: Summary,
}

impl RunSummary {
    pub(crate) fn of(summary: Summary) -> Self {
        Self { summary }
    }

    /// The number of events.
    pub fn events(&self) -> u64 {
        self.summary.events()
    }

    /// The number of events that were treated in this way.
    pub fn count(&self, treatment: Treatment) -> u64 {
        self.summary.counts[treatment as usize]
    }

    /// The number of events by the name of their treatment, such as `born`.
    pub fn treatments(&self) -> impl Iterator<Item = (&'static str, u64)> {
        Treatment::ALL.map(Treatment::name).into_iter().zip(self.summary.counts)
    }

    /// The number of loop-induced events whose amplitudes had to be evaluated again with twice the precision.
    pub fn rescues(&self) -> u64 {
        self.summary.rescues
    }

    /// The number of decays by channel, such as `t > b ve e+`.
    pub fn channels(&self) -> impl Iterator<Item = (&str, u64)> {
        self.summary.channels.iter().map(|(name, &count)| (name.as_str(), count))
    }

    /// The parameters in use, by the names of their settings, such as `mass_t`.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        self.summary.parameters.iter().map(|parameter| (parameter.name.as_str(), parameter.value))
    }

    /// What was taken for granted, if the run has no header.
    pub fn assumptions(&self) -> Option<&str> {
        self.summary.assumptions.as_deref()
    }

    /// Remarks on the settings.
    pub fn notes(&self) -> &[String] {
        &self.summary.notes
    }

    /// Each warning, with the number of events that it concerns.
    pub fn warnings(&self) -> impl Iterator<Item = (String, u64)> {
        self.summary.all_warnings()
    }
}

impl Display for RunSummary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.summary.fmt(out)
    }
}
