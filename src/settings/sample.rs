//! How the events were made. The header says it, and a card may say it instead.

use std::sync::Arc;

use super::process::line::ProcessLine;
use crate::amplitude::Rules;
use crate::event::{Event, Particle};
use crate::text::Parsed;
use crate::text::record::EarlierCard;

const MAX_PROCESSES: usize = 10_000;

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    /// The first number of the version of MadGraph that wrote the header.
    pub madgraph_version: Option<u32>,
    /// The card's `generate` lines or, if it has none, the header's.
    pub processes: Vec<ProcessLine>,
    /// Why the header's processes are not known.
    pub unread_process: Option<String>,
    /// The card's own choice of diagrams. Each part that is set replaces that of `processes`.
    pub diagrams: Rules,
    /// Whether the production has quark loops, if the card says so and overrules `processes`.
    pub is_loop_induced: Option<bool>,
    /// The run card's `bwcutoff`, in widths.
    pub window: f64,
    /// Where the helicities of a polarised sample are defined.
    pub frame: Frame,
    /// In per cent.
    pub beam_polarisations: [f64; 2],
    /// The run card cut on decay products.
    pub cut_decays: bool,
    /// The parameters of the weights that the events already have.
    pub input_points: Vec<NamedPoint>,
    /// The names of the events' weights for other couplings whose parameters the header does not give.
    pub unknown_points: Vec<String>,
    /// The highest N of the events' weights `rwgt_N`.
    pub last_numbered_weight: u32,
    /// The events hold what MadGraph's reweighting at NLO needs.
    pub has_reweighting_information: bool,
    /// The cards with which the sample was decayed before, in their order.
    pub earlier_cards: Vec<EarlierCard>,
    /// The branching factor that the weights already hold, if the card states it.
    pub earlier_ratio: Option<f64>,
    /// The rows of one event of each kind that is known to come. They give the polarisation weights their names.
    pub kinds: Vec<Vec<Particle>>,
    /// One event of each subprocess that is known to come. They show which terms `expand_in` has.
    pub trial_events: Vec<Event>,
    /// The species whose masses vary in the first events, by positive code. One of those that lies on its pole in some
    /// event does so by chance.
    pub smeared_species: Vec<i32>,
    /// No event of another kind will come.
    pub has_all_kinds: bool,
    /// The events have weights that belong to their present decays.
    pub has_spin_weights: bool,
}

impl Sample {
    /// Whether some event may have this particle.
    pub fn may_have(&self, code: i32) -> bool {
        !self.has_all_kinds || self.kinds.iter().flatten().any(|row| row.pdg == code)
    }

    pub(super) fn add_process(&mut self, process: ProcessLine) -> Parsed<()> {
        if self.processes.len() >= MAX_PROCESSES {
            return Err(format!("there are more than {MAX_PROCESSES} processes").into());
        }
        self.processes.push(process);
        Ok(())
    }
}

impl Default for Sample {
    fn default() -> Self {
        Self {
            madgraph_version: None,
            processes: Vec::new(),
            unread_process: None,
            diagrams: Rules::default(),
            is_loop_induced: None,
            window: 15.0,
            frame: Frame::Partonic,
            beam_polarisations: [0.0; 2],
            cut_decays: false,
            input_points: Vec::new(),
            unknown_points: Vec::new(),
            last_numbered_weight: 0,
            has_reweighting_information: false,
            earlier_cards: Vec::new(),
            earlier_ratio: None,
            kinds: Vec::new(),
            trial_events: Vec::new(),
            smeared_species: Vec::new(),
            has_all_kinds: false,
            has_spin_weights: false,
        }
    }
}

/// Where helicities are defined.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Frame {
    Partonic,
    Laboratory,
    /// The rest frame of some legs of the `generate` line: bit n stands for leg n, counted from 1.
    Legs(u64),
    /// That of all outgoing particles with these codes.
    Species(Vec<i32>),
}

impl Frame {
    pub(super) fn of_legs(bits: u64) -> Self {
        match bits {
            6 => Self::Partonic,
            0 | 1 => Self::Laboratory,
            _ => Self::Legs(bits),
        }
    }
}

/// The parameters of a weight, where they are not the sample's.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NamedPoint {
    pub id: String,
    pub changes: Vec<(String, f64)>,
    pub variant: Variant,
    /// What the output's header says of it, in place of its name.
    pub description: Option<String>,
}

/// What a weight's direct run has other than the sample's, beside the values of parameters.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Variant {
    pub processes: Option<Arc<[ProcessLine]>>,
    /// The further species whose widths are computed.
    pub automatic_widths: Vec<i32>,
}
