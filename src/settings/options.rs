//! What the user asks of a run.

use super::cuts::Cuts;
use super::process::chain::WrittenDecay;
use super::sample::{Frame, NamedPoint};

/// The names of the weights that a run adds, or how they start.
pub(crate) const SPIN_WEIGHTS: [&str; 3] = ["spin_none", "spin_uncorrelated", "spin_helicity"];
pub(crate) const POLARISATION_PREFIX: &str = "ms_pol_";
pub(crate) const TERM_PREFIX: &str = "eft_";

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub seed: u64,
    /// The number of the first event, for the hosts that count events.
    pub first_event: u64,
    pub method: Method,
    pub spin_mode: SpinMode,
    /// The half-width of every Breit-Wigner window, in widths.
    pub bw_cut: f64,
    /// The relative transverse momentum in GeV at which G reaches 1; 0 turns the projection off.
    pub g_scale: f64,
    pub uncorrelated: Uncorrelated,
    pub helicities: Helicities,
    /// Strip existing decays and draw them anew.
    pub redecay: bool,
    /// The run writes no decays, so `redecay` only makes it look past those that the events have.
    pub keeps_decays: bool,
    /// Hosts multiply the event's weights by the branching factor.
    pub scale_weights: bool,
    /// Use the CPU's vector instructions rather than the portable fallback.
    pub simd: bool,
    /// Use the paper's closed forms where they hold, rather than the general steps.
    pub closed_forms: bool,
    /// A top's W is written before its quark.
    pub is_w_first: bool,
    /// With none, every top, W and Z decays to all open channels.
    pub decays: Vec<DecayLine>,
    pub branching_ratios: Vec<MeasuredRatio>,
    pub cuts: Cuts,
    /// The frame of polarisation weights and density matrices. With none, that of the sample.
    pub weight_frame: Option<Frame>,
    /// For fermions and for vectors: each label with its helicities.
    pub polarisation_weights: [Vec<(String, Vec<i32>)>; 2],
    /// If there are any, the events' weights keep only this part of the spin correlations.
    pub interfering_states: Vec<InterferingStates>,
    pub reweights: Vec<NamedPoint>,
    /// The parameters in which the squared amplitude is written as a polynomial.
    pub expanded: Vec<ExpandedParameter>,
    /// The highest degree of that polynomial that is written.
    pub expansion_order: u64,
    /// The input's weights for other couplings are to follow the decay.
    pub correct_weights: bool,
    pub write_density: bool,
    /// Adds weights for parents without spin, without correlations, and without interference between helicities.
    pub spin_weights: bool,
    pub write_polarimeters: bool,
    /// The names of the weights are declared before the events are known, so no event can add one.
    pub has_fixed_weight_names: bool,
    /// An earlier branching ratio that `redecay` does not know is an error, and not a warning.
    pub requires_earlier_ratio: bool,
    pub density_form: DensityForm,
    /// The name of the header's group for new weights, in place of ours.
    pub weight_group: Option<String>,
    /// The card has `decay_output unweighted`.
    pub wants_equal_weights: bool,
    pub only_helicity: bool,
    pub fixed_order: bool,
    /// The event file of `import FILE`, for a card that runs on its own.
    pub import: Option<String>,
    /// The card has a `launch`.
    pub launch: bool,
    /// All the card text read so far, for the output's header. It is not escaped.
    pub card_text: String,
}

impl Default for Options {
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
            keeps_decays: false,
            scale_weights: true,
            simd: true,
            closed_forms: true,
            is_w_first: false,
            decays: Vec::new(),
            branching_ratios: Vec::new(),
            cuts: Cuts::default(),
            weight_frame: None,
            polarisation_weights: Default::default(),
            interfering_states: Vec::new(),
            reweights: Vec::new(),
            expanded: Vec::new(),
            expansion_order: u64::MAX,
            correct_weights: true,
            write_density: false,
            spin_weights: false,
            write_polarimeters: false,
            has_fixed_weight_names: false,
            requires_earlier_ratio: false,
            density_form: DensityForm::Text,
            weight_group: None,
            wants_equal_weights: false,
            only_helicity: false,
            fixed_order: false,
            import: None,
            launch: false,
            card_text: String::new(),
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

/// Where a Les Houches event's `<spindecay_density>` tag has its numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DensityForm {
    #[default]
    Text,
    /// CMSSW's reader crashes if an event's first tag holds text and weights follow.
    Attribute,
}

/// Whose SPINUP counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Helicities {
    Ignore,
    Beams,
    /// The beams' and the parents'.
    All,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DecayLine {
    pub decay: WrittenDecay,
    /// The `@N` group; a line without one belongs to every group.
    pub group: Option<u32>,
    /// Where and how the user wrote it, for messages: "line 3 (`decay z > e+ e-`)".
    pub origin: String,
}

#[derive(Clone, Debug)]
pub(crate) struct ExpandedParameter {
    pub name: String,
    /// As the card has it, for the weights' names.
    pub spelling: String,
}

/// The entries of a particle's density matrix that lie between two sets of helicities, which are disjoint or the same.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct InterferingStates {
    pub pdg: i32,
    pub sides: [Vec<i32>; 2],
}

impl InterferingStates {
    pub fn is_diagonal(&self) -> bool {
        self.sides[0] == self.sides[1]
    }
}

/// A branching ratio, summed over the final states of a step. It holds for the antiparticle too.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MeasuredRatio {
    pub decay: WrittenDecay,
    pub ratio: f64,
    pub origin: String,
}
