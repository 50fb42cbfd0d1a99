//! What a sample's spin state gives, ready to be shown.

use crate::report::results::Estimate;

pub(super) const CONVENTIONS: &str = "B1 and B2 are the mean spins over their largest values, and C is the mean of their \
    product, with the first parent's axis first. Both parents have the same axes, and their rest frames are reached from the \
    pair's. There k is the first parent's direction, n is along z × k and r = k × n, with r and n reversed if it goes backwards. \
    For two fermions D = Tr C / 3, which for tops is −3 ⟨cos φ⟩ of the leptons. `spindecay plot` reverses the antitop's axes, \
    so its C in the helicity basis has the other sign.";

/// Estimates that are named by their place in the JSON, such as `helicity.C.kk`. An error is not a number if one event gives no spread.
#[derive(Default)]
pub(super) struct Quantities {
    pub entries: u64,
    pub weight: f64,
    pub values: Vec<(String, Estimate)>,
}

impl Quantities {
    pub fn get(&self, name: &str) -> Option<Estimate> {
        self.values.iter().find(|(known, _)| known == name).map(|&(_, estimate)| estimate)
    }

    /// The estimates whose names start with `prefix`, by the rest of their names.
    pub fn under<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = (&'a str, Estimate)> {
        self.values.iter().filter_map(move |(name, value)| Some((name.strip_prefix(prefix)?, *value)))
    }
}

pub(super) struct ParentFindings {
    pub name: String,
    pub pdg: i32,
    pub overall: Quantities,
}

/// A range of the pair's mass and angle. The outermost edges in mass are 0 and infinity.
pub(super) struct PairBin {
    pub mass: [f64; 2],
    pub cosine: [f64; 2],
    pub quantities: Quantities,
}

pub(super) struct PairFindings {
    pub names: [String; 2],
    pub pdg: [i32; 2],
    pub threshold: f64,
    pub overall: Quantities,
    pub by_mass: Vec<PairBin>,
    pub by_angle: Vec<PairBin>,
    /// Bins in mass and in the cosine's absolute value, which varies fastest.
    pub by_both: Vec<PairBin>,
}

pub(crate) struct SpinFindings {
    pub(super) file: String,
    pub(super) events: u64,
    pub(super) effective_events: f64,
    /// The frame in which helicities are defined.
    pub(super) frame: String,
    pub(super) parents: Vec<ParentFindings>,
    pub(super) pairs: Vec<PairFindings>,
    pub warnings: Vec<String>,
}
