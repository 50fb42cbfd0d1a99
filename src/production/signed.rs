//! The spin state of an interference sample. Its matrix S has eigenvalues of both signs, so no decay can be drawn from
//! it. Decays are drawn from |S|, which has the same eigenvectors and the eigenvalues' sizes. Their weight
//! Tr(S D) / Tr(|S| D) then lies between −1 and 1, and is 1 wherever S is positive.

use num_complex::Complex64;

use crate::amplitude::Amplitudes;
use crate::error::Result;
use crate::spin::{self, Density};

/// The part of the squares' sizes that their rounding can leave of their sum.
const ROUNDING: f64 = 1e-13;

#[derive(Default)]
pub(crate) struct SignedState {
    /// Its trace is the squared amplitude.
    pub matrix: Density,
    /// The trace of |S|.
    pub size: f64,
    sum_of_sizes: f64,
}

impl SignedState {
    pub(super) fn add(&mut self, square: &Amplitudes, factor: f64) -> Result<()> {
        self.sum_of_sizes += factor.abs() * square.squared();
        self.matrix.add(square, factor * square.normalisation)
    }

    /// Gives `amplitudes` the rows of |S|, and returns its trace.
    pub(super) fn make_positive(&mut self, amplitudes: &mut Amplitudes) -> f64 {
        amplitudes.values.clear();
        amplitudes.normalisation = 1.0;
        for (value, state) in spin::eigenstates(&self.matrix.entries) {
            amplitudes
                .values
                .extend(state.iter().map(|component: &Complex64| component * value.abs().sqrt()));
        }
        self.size = amplitudes.squared();
        self.size
    }

    /// The squared amplitude over the trace of |S|.
    pub fn net_share(&self) -> f64 {
        self.matrix.trace() / self.size
    }

    /// The trace of |S| over a sum of some entries of S, unless that is zero but for rounding.
    pub fn size_over(&self, sum: f64) -> Option<f64> {
        (sum.abs() > ROUNDING * self.sum_of_sizes).then(|| self.size / sum)
    }
}
