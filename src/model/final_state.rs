//! The final states of a top, W or Z.

use super::pdg::{self, TOP, W, Z};

/// The products of one decay chain, by PDG code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FinalState {
    /// The quark beside a top's W; 0 for a boson's decay.
    pub quark: i32,
    /// The boson's fermion (positive code).
    pub fermion: i32,
    /// The boson's antifermion (negative code).
    pub antifermion: i32,
}

impl FinalState {
    /// Every final state that a Standard Model vertex allows `parent`, sorted, with any quark mixing.
    pub fn all(parent: i32) -> Vec<Self> {
        let pair = |fermion: i32, other: i32| Self { quark: 0, fermion, antifermion: -other };
        let mut states: Vec<Self> = match parent {
            Z => pdg::FERMIONS.into_iter().filter(|&f| f != TOP).map(|f| pair(f, f)).collect(),
            W => {
                let quarks = [2, 4].into_iter().flat_map(|up| [1, 3, 5].map(|down| pair(up, down)));
                quarks.chain([12, 14, 16].map(|neutrino| pair(neutrino, neutrino - 1))).collect()
            }
            TOP => {
                Self::all(W).into_iter().flat_map(|w| [1, 3, 5].map(|quark| Self { quark, ..w })).collect()
            }
            -6 | -24 => Self::all(-parent).into_iter().map(Self::conjugate).collect(),
            _ => Vec::new(),
        };
        states.sort_unstable();
        states
    }

    pub fn conjugate(self) -> Self {
        Self { quark: -self.quark, fermion: -self.antifermion, antifermion: -self.fermion }
    }
}
