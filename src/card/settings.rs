//! What a card and a file's header say, as plain data.

use super::names::Labels;
use crate::model::{FinalState, Inputs, ProductMasses};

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
    pub(crate) product_masses: ProductMasses,
    pub(crate) inputs: Inputs,
    /// With none, every top, W and Z decays to all open channels.
    pub(crate) decays: Vec<DecayLine>,
    pub(crate) branching_ratios: Vec<MeasuredRatio>,
    /// The card's `generate` lines or, if it has none, the header's.
    pub(crate) processes: Vec<ProcessLine>,
    /// The card's own choice of diagrams. Each part that is set replaces that of `processes`.
    pub(crate) diagrams: DiagramChoice,
    /// The header declares polarised beams.
    pub(crate) polarised_beams: bool,
    /// Multi-particle labels.
    pub(crate) labels: Labels,
    /// Remarks on the card, for the summary.
    pub(crate) notes: Vec<String>,
    /// The event file of `import FILE`, for a card that runs on its own.
    pub(crate) import: Option<String>,
    /// The card has a `launch`.
    pub(crate) launch: bool,
    /// All the card text read so far, for the output's header. It is not escaped.
    pub(crate) card_text: String,
    /// `processes` are the card's own.
    pub(super) card_has_processes: bool,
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
            product_masses: ProductMasses::Auto,
            inputs: Inputs::default(),
            decays: Vec::new(),
            branching_ratios: Vec::new(),
            processes: Vec::new(),
            diagrams: DiagramChoice::default(),
            polarised_beams: false,
            labels: Labels::default(),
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
}

/// Whose SPINUP counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Helicities {
    Ignore,
    Beams,
    /// The beams' and the parents'.
    All,
}

/// A `decay` line with its labels expanded.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DecayLine {
    /// ±6, ±24 or 23.
    pub parent: i32,
    /// Sorted and distinct. Some may be closed, which depends on the model.
    pub final_states: Vec<FinalState>,
    /// `t > w+ b` with no decay of the W: `final_states` lists them all, and the W's products are not written.
    pub stable_w: bool,
    /// The `@N` group; a line without one belongs to every group.
    pub group: Option<u32>,
    /// Where and how the user wrote it, for messages: "line 3 (`decay z > e+ e-`)".
    pub origin: String,
}

/// A measured branching ratio of the W⁺ (it holds for the W⁻ too) or the Z, summed over `final_states`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MeasuredRatio {
    pub parent: i32,
    pub final_states: Vec<FinalState>,
    pub ratio: f64,
    pub origin: String,
}

/// A `generate` or `add process` line. Of a decay chain it holds the production only.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ProcessLine {
    /// The `@N` label.
    pub id: Option<i32>,
    /// The PDG codes that each outgoing leg may have.
    pub outgoing: Vec<Vec<i32>>,
    /// It has `[QCD]` or the like, so events may have one more parton.
    pub nlo: bool,
    pub diagrams: DiagramChoice,
    /// Outgoing particles with a polarisation, as in `w+{0}`.
    pub polarised: Vec<i32>,
}

/// Which diagrams count, in MadGraph's terms. The default keeps those with the most QCD vertices.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DiagramChoice {
    /// The least and most powers of the strong coupling in the Born amplitude.
    pub qcd_order: Option<(u32, u32)>,
    /// The least and most powers of the electroweak couplings.
    pub qed_order: Option<(u32, u32)>,
    /// `> a b >`: for each entry, one of its particles must be an s-channel propagator.
    pub required_s_channels: Vec<Vec<i32>>,
    /// `$$ a b`
    pub forbidden_s_channels: Vec<i32>,
    /// `/ a b`, for particle and antiparticle alike.
    pub forbidden_propagators: Vec<i32>,
}
