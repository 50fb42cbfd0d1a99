//! What a card and a file's header say, as plain data.

use std::sync::Arc;

use super::cuts::Cuts;
use super::decay::{ProcessLine, WrittenDecay};
use super::model_choice::ModelChoice;
use super::names::Labels;
use crate::amplitude::Rules;
use crate::model::{Catalogue, Inputs, ModelValues, ProductMasses, Slha, WidthScheme};

/// The settings of a run, made from card text.
#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) seed: u64,
    /// The number of the first event, for the hosts that count events.
    pub(crate) first_event: u64,
    pub(crate) method: Method,
    pub(crate) spin_mode: SpinMode,
    /// The half-width of every Breit-Wigner window, in widths.
    pub(crate) bw_cut: f64,
    /// The relative transverse momentum in GeV at which G reaches 1; 0 turns the projection off.
    pub(crate) g_scale: f64,
    pub(crate) uncorrelated: Uncorrelated,
    pub(crate) helicities: Helicities,
    /// Strip existing decays and draw them anew.
    pub(crate) redecay: bool,
    /// Hosts multiply the event's weights by the branching factor.
    pub(crate) scale_weights: bool,
    /// Use the CPU's vector instructions rather than the portable fallback.
    pub(crate) simd: bool,
    /// Use the paper's closed forms where they hold, rather than the general steps.
    pub(crate) closed_forms: bool,
    /// A top's W is written before its quark.
    pub(crate) is_w_first: bool,
    pub(crate) model_choice: ModelChoice,
    pub(crate) catalogue: Catalogue,
    pub(crate) values: ModelValues,
    /// The species whose widths are to be computed.
    pub(crate) automatic_widths: Vec<i32>,
    pub(crate) cuts: Cuts,
    /// The `bwcutoff` with which the sample was made.
    pub(crate) sample_window: f64,
    pub(crate) sample_frame: Frame,
    /// With none, that of the sample.
    pub(crate) weight_frame: Option<Frame>,
    /// In per cent.
    pub(crate) beam_polarisations: [f64; 2],
    /// For fermions and for vectors: each label with its helicities.
    pub(crate) polarisation_weights: [Vec<(String, Vec<i32>)>; 2],
    pub(crate) reweights: Vec<ParameterPoint>,
    /// Of the weights that the input has.
    pub(crate) input_points: Vec<ParameterPoint>,
    pub(crate) correct_weights: bool,
    pub(crate) write_density: bool,
    /// The events come from a file, whose head is written before they are known.
    pub(crate) is_for_file: bool,
    pub(crate) only_helicity: bool,
    pub(crate) fixed_order: bool,
    /// Why the header's processes are not known.
    pub(crate) unread_process: Option<String>,
    /// The cards with which the sample was decayed before, in their order.
    pub(crate) earlier_cards: Vec<String>,
    pub(crate) earlier_ratio: Option<f64>,
    /// The sample's own run card cut on decay products.
    pub(crate) sample_cut_decays: bool,
    /// The codes of the undecayed particles in each kind of event that a file starts with.
    pub(crate) sample_finals: Vec<Vec<i32>>,
    /// With none, every top, W and Z decays to all open channels.
    pub(crate) decays: Vec<DecayLine>,
    pub(crate) branching_ratios: Vec<MeasuredRatio>,
    /// The card's `generate` lines or, if it has none, the header's.
    pub(crate) processes: Vec<ProcessLine>,
    /// The card's own choice of diagrams. Each part that is set replaces that of `processes`.
    pub(crate) diagrams: Rules,
    /// Multi-particle labels.
    pub(crate) labels: Labels,
    /// Remarks on the card, for the summary.
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// The event file of `import FILE`, for a card that runs on its own.
    pub(crate) import: Option<String>,
    /// The card has a `launch`.
    pub(crate) launch: bool,
    /// All the card text read so far, for the output's header. It is not escaped.
    pub(crate) card_text: String,
    /// `processes` are the card's own.
    pub(crate) card_has_processes: bool,
    /// What was read, to be read again if the model changes: the header, and each statement with its origin.
    pub(crate) header: Option<Arc<str>>,
    pub(super) statements: Vec<[String; 2]>,
    /// Of the statement in hand.
    pub(super) origin: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            seed: 1,
            first_event: 1,
            method: Method::Sequential,
            spin_mode: SpinMode::Auto,
            bw_cut: 15.0,
            g_scale: 5.0,
            uncorrelated: Uncorrelated::Error,
            helicities: Helicities::Ignore,
            redecay: false,
            scale_weights: true,
            simd: true,
            closed_forms: true,
            is_w_first: false,
            model_choice: ModelChoice::default(),
            catalogue: Catalogue::Standard,
            values: ModelValues {
                inputs: Inputs::default(),
                slha: Slha::default(),
                overrides: Vec::new(),
                product_masses: ProductMasses::Auto,
                widths: WidthScheme::Timelike,
            },
            automatic_widths: Vec::new(),
            cuts: Cuts::default(),
            sample_window: 15.0,
            sample_frame: Frame::Partonic,
            weight_frame: None,
            beam_polarisations: [0.0; 2],
            polarisation_weights: Default::default(),
            reweights: Vec::new(),
            input_points: Vec::new(),
            correct_weights: true,
            write_density: false,
            is_for_file: false,
            only_helicity: false,
            fixed_order: false,
            unread_process: None,
            earlier_cards: Vec::new(),
            earlier_ratio: None,
            sample_cut_decays: false,
            sample_finals: Vec::new(),
            warnings: Vec::new(),
            header: None,
            statements: Vec::new(),
            origin: String::new(),
            decays: Vec::new(),
            branching_ratios: Vec::new(),
            processes: Vec::new(),
            diagrams: Rules::default(),
            labels: Labels::new(&Catalogue::Standard, false),
            notes: Vec::new(),
            import: None,
            launch: false,
            card_text: String::new(),
            card_has_processes: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Sequential,
    HitAndMiss,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SpinMode {
    Auto,
    OnShell,
    PoleApproximation,
    Full,
    None,
}

/// What to do with an event that cannot be correlated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Uncorrelated {
    Error,
    /// Decay it without production correlations.
    Decay,
    /// Leave it undecayed.
    Pass,
    /// Decay each parent by its SPINUP.
    Helicities,
}

/// Whose SPINUP counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Helicities {
    Ignore,
    Beams,
    /// The beams' and the parents'.
    All,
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DecayLine {
    pub decay: WrittenDecay,
    /// The `@N` group; a line without one belongs to every group.
    pub group: Option<u32>,
    /// Where and how the user wrote it, for messages: "line 3 (`decay z > e+ e-`)".
    pub origin: String,
}

/// A branching ratio, summed over the final states of a step. It holds for the antiparticle too.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MeasuredRatio {
    pub decay: WrittenDecay,
    pub ratio: f64,
    pub origin: String,
}

/// The parameters of a weight, where they are not the sample's.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ParameterPoint {
    pub id: String,
    pub changes: Vec<(String, f64)>,
}
