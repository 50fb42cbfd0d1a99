//! The counts of a run.

use std::collections::BTreeMap;

use super::spread::Spread;
use crate::model::Parameter;

/// What became of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Treatment {
    /// It had nothing to decay.
    Unchanged,
    /// Decayed with its own amplitude, and it has no parton that could be an emission.
    Born,
    /// Decayed with its own amplitude, which has a real emission.
    Real,
    /// Decayed with the amplitude of its projection on to a Born point.
    Projected,
    /// Decayed without production correlations, as a setting asked.
    Uncorrelated,
    /// It could not be correlated and was left undecayed, as a setting asked.
    Passed,
}

impl Treatment {
    pub(crate) const ALL: [Self; 6] =
        [Self::Unchanged, Self::Born, Self::Real, Self::Projected, Self::Uncorrelated, Self::Passed];

    pub(crate) fn name(self) -> &'static str {
        ["unchanged", "born", "real", "projected", "uncorrelated", "passed"][self as usize]
    }
}

/// Numbers of events, indexed by [`Treatment`].
pub(crate) type Counts = [u64; Treatment::ALL.len()];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SubprocessCounts {
    pub counts: Counts,
    /// Which diagrams were used, and why.
    pub diagrams: String,
}

/// What one or several decayers have done. Events that failed are not in it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Summary {
    pub counts: Counts,
    /// Sets of decay angles tried.
    pub trials: u64,
    /// Weights that exceeded their bound.
    pub overweights: u64,
    /// By name, such as `g g > t t~`.
    pub subprocesses: BTreeMap<String, SubprocessCounts>,
    /// Decays by channel, such as `t > b e+ ve`.
    pub channels: BTreeMap<String, u64>,
    /// Each with the number of events that it concerns.
    pub warnings: BTreeMap<String, u64>,
    /// The `decay` lines, by origin, with the number of events that each matched.
    pub decay_lines: BTreeMap<String, u64>,
    /// Of each weight for other couplings.
    pub spreads: Vec<Spread>,
    pub parameters: Vec<Parameter>,
    /// Remarks on the settings.
    pub notes: Vec<String>,
}

impl Summary {
    pub fn events(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Adds the counts of another decayer with the same settings.
    #[cfg(feature = "cli")]
    pub fn merge(&mut self, other: Self) {
        add_counts(&mut self.counts, &other.counts);
        self.trials += other.trials;
        self.overweights += other.overweights;
        for (name, subprocess) in other.subprocesses {
            self.add_subprocess(name, subprocess);
        }
        for (ours, theirs) in [
            (&mut self.channels, other.channels),
            (&mut self.warnings, other.warnings),
            (&mut self.decay_lines, other.decay_lines),
        ] {
            for (name, count) in theirs {
                *ours.entry(name).or_default() += count;
            }
        }
        Spread::merge(&mut self.spreads, other.spreads);
        self.parameters = other.parameters;
        for note in other.notes {
            self.notes.extend((!self.notes.contains(&note)).then_some(note));
        }
        self.notes.sort_unstable();
    }

    pub fn add_subprocess(&mut self, name: String, subprocess: SubprocessCounts) {
        let entry = self.subprocesses.entry(name).or_default();
        add_counts(&mut entry.counts, &subprocess.counts);
        // The choice must not depend on which thread met the subprocess first.
        if subprocess.diagrams > entry.diagrams {
            entry.diagrams = subprocess.diagrams;
        }
    }

    /// Every warning with its count, and at the end those that only a whole run can give.
    pub fn all_warnings(&self) -> impl Iterator<Item = (String, u64)> + '_ {
        let unmatched = self.decay_lines.iter().filter(|&(_, &count)| count == 0 && self.events() > 0);
        let counted = self.warnings.iter().map(|(text, &count)| (text.clone(), count.max(1)));
        let counted = counted.chain(Spread::warning(&self.spreads));
        counted.chain(unmatched.map(|(origin, _)| (format!("{origin} matched no particle"), 1)))
    }
}

fn add_counts(ours: &mut Counts, theirs: &Counts) {
    for (ours, theirs) in ours.iter_mut().zip(theirs) {
        *ours += theirs;
    }
}
