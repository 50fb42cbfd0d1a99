//! Counts that are cheap to keep for each event, and the summary that they add up to.

use crate::amplitude::Stability;
use crate::decay::Parent;
use crate::model::{Model, pdg};
use crate::production::{Cache, Correlation, Treatment};
use crate::settings::DecayLine;
use crate::setup::Setup;
use crate::steps::{Effort, Step};
use crate::summary::{Counts, SubprocessCounts, Summary};

/// The names that the summary keeps apart. Real samples have a few hundred.
const MAX_NAMES: usize = 20_000;
/// A branching factor below this is likely a mistake.
const TINY_FACTOR: f64 = 1e-12;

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
    /// The row with this index and code has tags that do not fit its colour.
    WrongColour {
        row: usize,
        pdg: i32,
    },
    /// The charged products of this neutral vector were drawn anew or weighed, and the sample may not have it as such.
    MayBePhoton(i32),
    ProductionNotReweighted,
    NoHelicity,
    NoDecays,
    RestrictedDecays,
    /// A recorded decay of this particle is in none of the card's channels.
    NoChannel(i32),
    StrayTaus,
    AngleOverweight,
    MassOverweight,
    UnstableOffShell,
    /// The text names the process and the cause.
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
            Self::NotReweighted => String::from(
                "an event in which nothing decays keeps its own weight under `reweight` and `expand_in`",
            ),
            Self::WrongColour { row, pdg } => format!(
                "the colour tags of the {} in row {} do not fit its colour, {}, so the record's colour flow is wrong",
                model.name(*pdg),
                row + 1,
                model.colour(*pdg)
            ),
            Self::MayBePhoton(code) => format!(
                "the decayed {0} is taken for a pure {0}; if the sample has a photon in its place too, as Drell-Yan does, their \
                 interference and its forward-backward asymmetry are lost",
                name(code)
            ),
            Self::ProductionNotReweighted => String::from(
                "the production has no amplitude in this model, so the weights of `reweight` cover only the decays",
            ),
            Self::NoChannel(code) => format!(
                "a decay of the {} is in no `decay` line, so its weights take leading-order branching ratios in place of \
                 the measured or given ones",
                name(code)
            ),
            Self::NoDecays => String::from(
                "an event has no decayed parent, so its polarisation weights are 0 and its other new weights are its own; \
                 `decay` lines find the parents that a record has no rows for",
            ),
            Self::RestrictedDecays => String::from(
                "the header's decays leave out some diagrams, and the weights take all; give the `decay` lines that the \
                 sample was made with",
            ),
            Self::NoHelicity => String::from(
                "a tau of the hard process has no SPINUP, and there is no amplitude to draw one from",
            ),
            Self::StrayTaus => String::from(
                "taus outside the hard process, as from B mesons, were decayed unpolarised and to all channels",
            ),
            Self::AngleOverweight => String::from("a weight of decay angles exceeded its bound"),
            Self::MassOverweight => String::from("a weight of masses exceeded its envelope"),
            Self::UnstableOffShell => {
                String::from("some masses were passed over, since the loops were unstable there")
            }
            Self::Uncorrelated(text) => String::from(text),
        }
    }
}

/// What happened in one event. It is counted only if the event succeeds.
#[derive(Default)]
pub(super) struct EventLog {
    pub effort: Effort,
    warnings: Vec<Warning>,
}

impl EventLog {
    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

pub(super) struct Tally {
    /// All that the counts below do not hold.
    settled: Summary,
    /// Indexed like the subprocesses of the cache.
    subprocesses: Vec<Counts>,
    channels: Vec<u64>,
    has_tau_currents: bool,
    warnings: Vec<(Warning, u64)>,
}

impl Tally {
    pub fn new(setup: &Setup, warning: Option<String>) -> Self {
        let settled = Summary {
            decay_lines: setup.settings.options.decays.iter().map(|line| (line.origin.clone(), 0)).collect(),
            inclusive_lines: setup
                .settings
                .options
                .decays
                .iter()
                .filter(|line| line.decay.is_inclusive())
                .map(|line| line.origin.clone())
                .collect(),
            parameters: setup.point.model.parameters.clone(),
            decay_tables: setup.channels.tables.clone(),
            notes: setup.notes.clone(),
            unused: setup.unused.clone(),
            warnings: warning.into_iter().map(|text| (text, 0)).collect(),
            ..Summary::default()
        };
        Self {
            settled,
            subprocesses: Vec::new(),
            channels: vec![0; setup.channels.all.len()],
            has_tau_currents: setup.channels.has_tau_currents(),
            warnings: Vec::new(),
        }
    }

    #[inline]
    pub fn count(&mut self, correlation: &Correlation, log: EventLog) {
        let subprocess = correlation.route.subprocess;
        if self.subprocesses.len() <= subprocess {
            self.subprocesses.resize(subprocess + 1, Counts::default());
        }
        self.subprocesses[subprocess][correlation.treatment as usize] += 1;
        self.settled.counts[correlation.treatment as usize] += 1;
        let overweights = log.effort.overweights + log.effort.mass_overweights;
        self.settled.trials += log.effort.trials;
        self.settled.overweights += overweights;
        if overweights > 0 || !log.warnings.is_empty() {
            self.count_warnings(log);
        }
    }

    /// An event whose own point was unstable has had its warning already.
    #[inline]
    pub fn count_loops(&mut self, worst: Stability, correlation: &Correlation) {
        match worst {
            Stability::Rescued => self.settled.rescues += 1,
            Stability::Unstable if correlation.source.is_amplitudes() => self.warn(Warning::UnstableOffShell),
            Stability::Stable | Stability::Unstable => {}
        }
    }

    #[inline]
    pub fn count_channels(&mut self, parents: &[Parent], steps: &[Step]) {
        parents.iter().for_each(|parent| self.channels[parent.channel] += 1);
        if self.has_tau_currents {
            let drawn = parents.iter().flat_map(|parent| {
                parent.products.iter().filter_map(|product| product.decay).chain([parent.step])
            });
            let channels = drawn.filter_map(|step| steps[step].form.tau_channel());
            self.settled.approximate_tau_decays +=
                channels.filter(|channel| channel.is_approximate()).count() as u64;
        }
    }

    pub fn count_approximate_taus(&mut self, count: usize) {
        self.settled.approximate_tau_decays += count as u64;
    }

    /// A host that takes the branching factor for a constant must hear of the first negative one.
    #[cold]
    pub fn note_signed_weights(&mut self) {
        const NOTE: &str = "the events have the signed spin weights of an interference, which are part of each one's branching factor";
        if self.settled.notes.iter().all(|note| note != NOTE) {
            self.settled.notes.push(NOTE.into());
        }
    }

    pub fn count_unchanged(&mut self, setup: &Setup) {
        self.settled.counts[Treatment::Unchanged as usize] += 1;
        self.count_unweighed(setup);
    }

    /// For an event that was to be reweighted.
    pub fn count_without_decays(&mut self) {
        self.settled.counts[Treatment::Unchanged as usize] += 1;
        self.warn(Warning::NoDecays);
    }

    /// An event in which nothing decays cannot follow other couplings.
    pub fn count_unweighed(&mut self, setup: &Setup) {
        if setup.settings.has_parameter_weights() {
            self.warn(Warning::NotReweighted);
        }
    }

    fn count_warnings(&mut self, EventLog { effort, mut warnings }: EventLog) {
        warnings.extend((effort.overweights > 0).then_some(Warning::AngleOverweight));
        warnings.extend((effort.mass_overweights > 0).then_some(Warning::MassOverweight));
        for warning in warnings {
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

    /// Makes room in a cache that is full, once its subprocesses' counts are settled.
    #[inline]
    pub fn make_room(&mut self, cache: &mut Cache, setup: &Setup) {
        if cache.is_full(setup) {
            add_subprocesses(&mut self.settled, &std::mem::take(&mut self.subprocesses), cache, setup);
            cache.make_room(setup);
        }
    }

    pub fn summary(&self, cache: &Cache, setup: &Setup) -> Summary {
        let mut summary = self.settled.clone();
        add_subprocesses(&mut summary, &self.subprocesses, cache, setup);
        for (channel, &count) in self.channels.iter().enumerate().filter(|(_, count)| **count > 0) {
            let parent = setup.channels.steps[setup.channels.all[channel].step].parent;
            summary.flat_decays += if setup.channels.all[channel].is_flat { count } else { 0 };
            let finals = setup.channels.finals(channel);
            let note = "Pythia 8 ignores a tau's SPINUP unless `TauDecays:externalMode = 0` is set";
            if finals.iter().any(|&code| pdg::is_tau(code) && !setup.settings.has_decayed_taus())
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

fn add_subprocesses(summary: &mut Summary, counts: &[Counts], cache: &Cache, setup: &Setup) {
    for (subprocess, &counts) in cache.subprocesses.iter().zip(counts) {
        let events: u64 = counts.iter().sum();
        if events == 0 {
            continue;
        }
        let amplitudes = subprocess.known_amplitudes();
        let has_room =
            summary.subprocesses.len() < MAX_NAMES || summary.subprocesses.contains_key(&subprocess.name);
        let name = if has_room { subprocess.name.clone() } else { "others".to_owned() };
        let overlap = "the `decay` lines overlap, so the branching factor counts some final states twice";
        let of_diagrams = amplitudes.and_then(|amplitudes| amplitudes.warning);
        for warning in of_diagrams
            .into_iter()
            .chain(subprocess.selection.counts_twice(&setup.channels).then_some(overlap))
        {
            *summary.warnings.entry(format!("{name}: {warning}")).or_default() += events;
        }
        if subprocess.selection.factor < TINY_FACTOR && !setup.settings.options.only_helicity {
            let cause = setup.channels.why_rare(&subprocess.parents);
            let warning =
                format!("{name}: the branching factor is only {:.3e}: {cause}", subprocess.selection.factor);
            *summary.warnings.entry(warning).or_default() += events;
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
        summary.add_subprocess(name, SubprocessCounts { counts, diagrams });
        let is_used = |line: &&DecayLine| {
            line.decay.parent.codes.iter().any(|code| subprocess.parents.contains(code))
                || (line.decay.is_of_tau() && setup.channels.has_taus_in_chains())
        };
        for line in setup.settings.options.decays.iter().filter(is_used) {
            *summary.decay_lines.entry(line.origin.clone()).or_default() += events;
        }
    }
}
