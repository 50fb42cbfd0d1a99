//! How entangled a pair's state is.

use std::array::from_fn;

use num_complex::Complex64;

use crate::spin::Density;

/// The complex matrix A + i B as [[A, −B], [B, A]], which has each of its eigenvalues twice.
type Doubled = [[f64; 8]; 8];

/// Wootters's concurrence, for two fermions. Negative weights can leave negative eigenvalues, which count as zero.
pub(super) fn concurrence(entries: &[Complex64]) -> f64 {
    let sign = |index: usize| if matches!(index, 0 | 3) { -1.0 } else { 1.0 };
    let flipped = doubled(|a, b| entries[15 - 4 * a - b].conj() * sign(a) * sign(b));
    let (values, vectors) = diagonalised(doubled(|a, b| entries[4 * a + b]));
    let root: Doubled = from_fn(|a| {
        from_fn(|b| (0..8).map(|n| vectors[a][n] * values[n].max(0.0).sqrt() * vectors[b][n]).sum())
    });
    let (squares, _) = diagonalised(product(&product(&root, &flipped), &root));
    let roots = squares.map(|value| value.max(0.0).sqrt());
    (2.0 * roots.into_iter().fold(0.0, f64::max) - 0.5 * roots.iter().sum::<f64>()).max(0.0)
}

/// Mintert and Buchleitner's bound, for any spins: the concurrence's square is at least 2 (Tr ρ² − Tr ρ₁²), and so for ρ₂.
pub(super) fn lower_bound(entries: &[Complex64], states: [usize; 2]) -> f64 {
    let purity = |entries: &[Complex64]| entries.iter().map(Complex64::norm_sqr).sum::<f64>();
    let parts: Vec<[f64; 2]> = entries.iter().map(|entry| [entry.re, entry.im]).collect();
    let [first, second] = [0, 1].map(|parent| purity(&Density::reduced(&parts, &states, &[parent]).entries));
    (2.0 * (purity(entries) - first.min(second))).max(0.0).sqrt()
}

fn doubled(entry: impl Fn(usize, usize) -> Complex64) -> Doubled {
    from_fn(|a| {
        from_fn(|b| {
            let Complex64 { re, im } = entry(a % 4, b % 4);
            [[re, -im], [im, re]][a / 4][b / 4]
        })
    })
}

fn product(left: &Doubled, right: &Doubled) -> Doubled {
    from_fn(|a| from_fn(|b| (0..8).map(|n| left[a][n] * right[n][b]).sum()))
}

/// A symmetric matrix's eigenvalues, and its eigenvectors by column, by Jacobi's rotations.
fn diagonalised(mut matrix: Doubled) -> ([f64; 8], Doubled) {
    const SWEEPS: usize = 20;
    let mut vectors: Doubled = from_fn(|a| from_fn(|b| f64::from(a == b)));
    for (p, q) in (0..SWEEPS).flat_map(|_| (0..8).flat_map(|p| (0..p).map(move |q| (p, q)))) {
        if matrix[p][q].abs() < 1e-18 {
            continue;
        }
        let (sine, cosine) = (0.5 * (2.0 * matrix[p][q] / (matrix[q][q] - matrix[p][p])).atan()).sin_cos();
        let turn = |a: f64, b: f64| (cosine * a - sine * b, sine * a + cosine * b);
        matrix.iter_mut().chain(&mut vectors).for_each(|row| (row[p], row[q]) = turn(row[p], row[q]));
        (0..8).for_each(|n| (matrix[p][n], matrix[q][n]) = turn(matrix[p][n], matrix[q][n]));
    }
    (from_fn(|index| matrix[index][index]), vectors)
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
