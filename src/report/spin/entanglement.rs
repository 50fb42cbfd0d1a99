//! How entangled a pair's state is.

use std::array::from_fn;

use num_complex::Complex64;

use crate::spin::{Density, eigenstates};

/// A matrix of two fermions, row by row.
type PairMatrix = [Complex64; 16];

/// Wootters's concurrence, for two fermions. Negative weights can leave negative eigenvalues, which count as zero.
pub(super) fn concurrence(entries: &[Complex64]) -> f64 {
    let sign = |index: usize| if matches!(index, 0 | 3) { -1.0 } else { 1.0 };
    let flipped: PairMatrix = from_fn(|at| entries[15 - at].conj() * sign(at / 4) * sign(at % 4));
    let states = eigenstates(entries);
    let root: PairMatrix = from_fn(|at| {
        states.iter().map(|(value, state)| state[at / 4] * state[at % 4].conj() * value.max(0.0).sqrt()).sum()
    });
    let squares = eigenstates(&product(&product(&root, &flipped), &root));
    let roots = squares.iter().map(|(value, _)| value.max(0.0).sqrt());
    (2.0 * roots.clone().fold(0.0, f64::max) - roots.sum::<f64>()).max(0.0)
}

/// Mintert and Buchleitner's bound, for any spins: the concurrence's square is at least 2 (Tr ρ² − Tr ρ₁²), and so for ρ₂.
pub(super) fn lower_bound(entries: &[Complex64], states: [usize; 2]) -> f64 {
    let purity = |entries: &[Complex64]| entries.iter().map(Complex64::norm_sqr).sum::<f64>();
    let parts: Vec<[f64; 2]> = entries.iter().map(|entry| [entry.re, entry.im]).collect();
    let [first, second] = [0, 1].map(|parent| purity(&Density::reduced(&parts, &states, &[parent]).entries));
    (2.0 * (purity(entries) - first.min(second))).max(0.0).sqrt()
}

fn product(left: &PairMatrix, right: &PairMatrix) -> PairMatrix {
    from_fn(|at| (0..4).map(|n| left[at / 4 * 4 + n] * right[4 * n + at % 4]).sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A share of a pure state, with the rest unpolarised.
    fn mixture(state: &[Complex64], share: f64) -> Vec<Complex64> {
        let size = state.len();
        let norm = state.iter().map(Complex64::norm_sqr).sum::<f64>();
        let entry = |a: usize, b: usize| {
            state[a] * state[b].conj() * (share / norm) + f64::from(a == b) * (1.0 - share) / size as f64
        };
        (0..size * size).map(|index| entry(index / size, index % size)).collect()
    }

    #[test]
    fn known_states_have_their_concurrences() {
        let state = [(0.3, 0.1), (-0.5, 0.2), (0.1, 0.7), (0.4, -0.2)].map(|(re, im)| Complex64::new(re, im));
        let pure = 2.0 * (state[0] * state[3] - state[1] * state[2]).norm() / 1.09;
        assert!((concurrence(&mixture(&state, 1.0)) - pure).abs() < 1e-7);
        assert!((lower_bound(&mixture(&state, 1.0), [2, 2]) - pure).abs() < 1e-12);
        let bell = [Complex64::ZERO, Complex64::ONE, Complex64::I, Complex64::ZERO];
        for (share, werner) in [(0.2, 0.0), (0.5, 0.25), (0.9, 0.85)] {
            assert!((concurrence(&mixture(&bell, share)) - werner).abs() < 1e-12);
        }
        let vectors: [Complex64; 9] = from_fn(|index| f64::from(index % 4 == 0).into());
        assert!((lower_bound(&mixture(&vectors, 1.0), [3, 3]) - (4.0_f64 / 3.0).sqrt()).abs() < 1e-12);
    }
}
