//! The counts of a run.

use std::collections::BTreeMap;

use crate::model::Parameter;
use crate::production::Treatment;
use crate::rates::TableView;
use crate::settings::Unused;
use crate::weights::Spread;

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
    /// Events whose loops had to be evaluated again with twice the precision.
    pub rescues: u64,
    /// By name, such as `g g > t t~`.
    pub subprocesses: BTreeMap<String, SubprocessCounts>,
    /// Decays by channel, such as `t > b e+ ve`.
    pub channels: BTreeMap<String, u64>,
    /// The decays that were drawn flat in phase space, for want of a vertex.
    pub flat_decays: u64,
    /// The decays of τ's to channels without a current.
    pub approximate_tau_decays: u64,
    /// Each with the number of events that it concerns.
    pub warnings: BTreeMap<String, u64>,
    /// The `decay` lines, by origin, with the number of events that each matched.
    pub decay_lines: BTreeMap<String, u64>,
    /// Those of them that ask for all channels. MadSpin's default card has one for each species, whatever the sample.
    pub inclusive_lines: Vec<String>,
    /// How unevenly each weight falls on the events.
    pub spreads: Vec<Spread>,
    pub parameters: Vec<Parameter>,
    /// What was taken for granted, if the run has no header.
    pub assumptions: Option<String>,
    /// The tables of the species that decay.
    pub decay_tables: Vec<TableView>,
    /// Remarks on the settings.
    pub notes: Vec<String>,
    /// The statements of the header and the cards that had no effect.
    pub unused: Unused,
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
        self.flat_decays += other.flat_decays;
        self.rescues += other.rescues;
        self.approximate_tau_decays += other.approximate_tau_decays;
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
        self.unused = other.unused;
        self.inclusive_lines = other.inclusive_lines;
        self.decay_tables = other.decay_tables;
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

    /// How unevenly each weight has fallen on the events.
    pub fn weights(&self) -> impl Iterator<Item = &Spread> {
        self.spreads.iter().filter(|spread| !spread.is_unused())
    }

    /// Every warning with its count, and at the end those that only a whole run can give.
    pub fn all_warnings(&self) -> impl Iterator<Item = (String, u64)> + '_ {
        let is_any_matched = self.decay_lines.values().any(|&count| count > 0);
        let is_spare = move |origin| is_any_matched && self.inclusive_lines.contains(origin);
        let unmatched = self
            .decay_lines
            .iter()
            .filter(move |&(origin, &count)| count == 0 && self.events() > 0 && !is_spare(origin));
        let counted = self.warnings.iter().map(|(text, &count)| (text.clone(), count.max(1)));
        let counted = counted.chain(Spread::warnings(&self.spreads));
        counted.chain(unmatched.map(|(origin, _)| (format!("{origin} matched no particle"), 1)))
    }
}

fn add_counts(ours: &mut Counts, theirs: &Counts) {
    for (ours, theirs) in ours.iter_mut().zip(theirs) {
        *ours += theirs;
    }
}
