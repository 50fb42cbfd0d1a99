//! A parameter card in the SUSY Les Houches Accord's format, as data.

use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DecayTable {
    /// `None` for MadGraph's `auto`.
    pub width: Option<f64>,
    /// Each branching ratio with its products' codes, sorted.
    pub channels: Vec<(f64, Vec<i32>)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Slha {
    /// By the block's name, in lower case, and the entry's indices.
    pub entries: BTreeMap<(String, Vec<i32>), f64>,
    /// By the code on the `DECAY` line.
    pub decays: BTreeMap<i32, DecayTable>,
}
