//! Counts that are cheap to keep for each event, and the summary that they add up to.

use std::sync::atomic::Ordering;

use crate::decay::{Effort, Parent};
use crate::model::{Model, pdg};
use crate::production::Cache;
use crate::setup::Setup;
use crate::summary::{SubprocessCounts, Summary};

/// The names that the summary keeps apart. Real samples have a few hundred.
const MAX_NAMES: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Warning {
    UnknownPole(i32),
    OffPole(i32),
    LoneBoson,
    Showered,
    NoMassesFound,
    ClosedChannel,
    EarlierRatioUnknown,
    NotReweighted,
    AngleOverweight,
    MassOverweight,
    /// With the process and the cause.
    Uncorrelated(String),
}

impl Warning {
    fn text(&self, model: &Model) -> String {
        let name = |code: &i32| model.species_name(*code);
        match self {
            Self::EarlierRatioUnknown => String::from(
                "`redecay` takes the earlier decays for inclusive; `set earlier_branching_ratio` gives their ratio",
            ),
            Self::UnknownPole(code) => {
                format!(
                    "the {0} keeps its mass, since its pole is not known; `set mass_{0}` gives it",
                    name(code)
                )
            }
            Self::OffPole(code) => {
                format!("the {} keeps its mass, since it is off its pole already", name(code))
            }
            Self::LoneBoson => String::from(
                "a lone boson keeps its mass, since reshuffling would harden the partons; `set spinmode PA` smears it",
            ),
            Self::Showered => String::from("the parents keep their masses, since they have been showered"),
            Self::NoMassesFound => {
                String::from("the parents keep their masses, since no others were accepted")
            }
            Self::ClosedChannel => {
                String::from("a parent was too light for its channel, so another was drawn")
            }
            Self::NotReweighted => {
                String::from("an event in which nothing decays keeps its own weight under `reweight`")
            }
            Self::AngleOverweight => String::from("a weight of decay angles exceeded its bound"),
            Self::MassOverweight => String::from("a weight of masses exceeded its envelope"),
            Self::Uncorrelated(text) => String::from(text),
        }
    }
}

pub(super) struct Tally {
    /// All but the counts below and those in the cache.
    pub settled: Summary,
    channels: Vec<u64>,
    warnings: Vec<(Warning, u64)>,
}

impl Tally {
    pub fn new(setup: &Setup) -> Self {
        let settled = Summary {
            decay_lines: setup.settings.decays.iter().map(|line| (line.origin.clone(), 0)).collect(),
            parameters: setup.decay_model.parameters.clone(),
            notes: setup.notes.clone(),
            ..Summary::default()
        };
        Self { settled, channels: vec![0; setup.channels.all.len()], warnings: Vec::new() }
    }

    /// Empties `warnings`.
    #[inline]
    pub fn count(&mut self, parents: &[Parent], effort: Effort, warnings: &mut Vec<Warning>) {
        parents.iter().for_each(|parent| self.channels[parent.channel] += 1);
        self.settled.trials += effort.trials;
        self.settled.overweights += effort.overweights + effort.mass_overweights;
        if effort.overweights + effort.mass_overweights > 0 || !warnings.is_empty() {
            self.count_warnings(effort, warnings);
        }
    }

    fn count_warnings(&mut self, effort: Effort, warnings: &mut Vec<Warning>) {
        warnings.extend((effort.overweights > 0).then_some(Warning::AngleOverweight));
        warnings.extend((effort.mass_overweights > 0).then_some(Warning::MassOverweight));
        while let Some(warning) = warnings.pop() {
            if let Warning::Uncorrelated(text) = warning {
                let counts = &mut self.settled.warnings;
                let has_room = counts.len() < MAX_NAMES || counts.contains_key(&text);
                *counts
                    .entry(if has_room { text } else { "further processes cannot be correlated".into() })
                    .or_default() += 1;
            } else {
                self.warn(warning);
            }
        }
    }

    pub fn warn(&mut self, warning: Warning) {
        match self.warnings.iter_mut().find(|(known, _)| *known == warning) {
            Some((_, count)) => *count += 1,
            None => self.warnings.push((warning, 1)),
        }
    }

    /// Takes over the cache's counts, and empties it.
    #[cold]
    pub fn absorb(&mut self, cache: &mut Cache, setup: &Setup) {
        add_subprocesses(&mut self.settled, &std::mem::take(cache), setup);
        cache.generation = setup.generation.load(Ordering::Relaxed);
    }

    pub fn summary(&self, cache: &Cache, setup: &Setup) -> Summary {
        let mut summary = self.settled.clone();
        add_subprocesses(&mut summary, cache, setup);
        for (channel, &count) in self.channels.iter().enumerate().filter(|(_, count)| **count > 0) {
            let (parent, finals) = (
                setup.channels.steps[setup.channels.all[channel].step].parent,
                setup.channels.finals(channel),
            );
            let note = "Pythia 8 ignores a tau's SPINUP unless `TauDecays:externalMode = 0` is set";
            if finals.iter().any(|code| code.abs() == pdg::TAU)
                && summary.notes.iter().all(|known| known != note)
            {
                summary.notes.push(note.into());
            }
            *summary
                .channels
                .entry(format!("{} > {}", setup.model.name(parent), setup.model.names(finals)))
                .or_default() += count;
        }
        summary.warnings.extend(setup.warnings.iter().map(|warning| (warning.clone(), 0)));
        summary
            .warnings
            .extend(self.warnings.iter().map(|(warning, count)| (warning.text(&setup.model), *count)));
        summary
    }
}

fn add_subprocesses(summary: &mut Summary, cache: &Cache, setup: &Setup) {
    for subprocess in &cache.subprocesses {
        let events: u64 = subprocess.counts.iter().sum();
        if events == 0 {
            continue;
        }
        let amplitudes = subprocess.known_amplitudes();
        let has_room =
            summary.subprocesses.len() < MAX_NAMES || summary.subprocesses.contains_key(&subprocess.name);
        let name = if has_room { subprocess.name.clone() } else { "others".to_owned() };
        let overlap = "the `decay` lines overlap, so the branching factor counts some final states twice";
        let of_diagrams = amplitudes.and_then(|amplitudes| amplitudes.warning);
        for warning in of_diagrams.into_iter().chain(subprocess.selection.counts_twice().then_some(overlap)) {
            *summary.warnings.entry(format!("{name}: {warning}")).or_default() += events;
        }
        for &code in &subprocess.forgotten {
            let note = format!(
                "the card decays the {} but not the {}, which needs a line of its own",
                setup.model.name(-code),
                setup.model.name(code)
            );
            summary.notes.extend((!summary.notes.contains(&note)).then_some(note));
        }
        let diagrams = amplitudes.map(|amplitudes| amplitudes.description.clone()).unwrap_or_default();
        summary.add_subprocess(name, SubprocessCounts { counts: subprocess.counts, diagrams });
        for line in setup
            .settings
            .decays
            .iter()
            .filter(|line| line.decay.parent.codes.iter().any(|code| subprocess.parents.contains(code)))
        {
            *summary.decay_lines.entry(line.origin.clone()).or_default() += events;
        }
    }
}
