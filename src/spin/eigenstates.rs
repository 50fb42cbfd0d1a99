//! Diagonalises a Hermitian matrix by Jacobi's rotations.

use num_complex::Complex64;

/// The rotations converge quadratically, and need fewer than ten sweeps.
const MAX_SWEEPS: usize = 40;

/// Each eigenvalue of a matrix that is given row by row, with its normalised eigenvector.
pub(crate) fn eigenstates(entries: &[Complex64]) -> Vec<(f64, Vec<Complex64>)> {
    let size = entries.len().isqrt();
    let mut matrix = entries.to_vec();
    let mut vectors: Vec<Complex64> =
        (0..size * size).map(|index| f64::from(index % (size + 1) == 0).into()).collect();
    let negligible = 1e-17 * entries.iter().map(|entry| entry.l1_norm()).fold(0.0, f64::max);
    for _ in 0..MAX_SWEEPS {
        let mut is_diagonal = true;
        for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
            let entry = matrix[p * size + q];
            if entry.l1_norm() <= negligible {
                continue;
            }
            is_diagonal = false;
            let gap = matrix[q * size + q].re - matrix[p * size + p].re;
            let (sine, cosine) = (0.5 * (2.0 * entry.norm() / gap).atan()).sin_cos();
            let sine = entry / entry.norm() * sine;
            let turn = |a: Complex64, b: Complex64, sine: Complex64| {
                (a * cosine - b * sine.conj(), a * sine + b * cosine)
            };
            for row in matrix.chunks_exact_mut(size).chain(vectors.chunks_exact_mut(size)) {
                (row[p], row[q]) = turn(row[p], row[q], sine);
            }
            for (in_p, in_q) in (0..size).map(|column| (p * size + column, q * size + column)) {
                (matrix[in_p], matrix[in_q]) = turn(matrix[in_p], matrix[in_q], sine.conj());
            }
            (matrix[p * size + q], matrix[q * size + p]) = Default::default();
        }
        if is_diagonal {
            break;
        }
    }
    let column = |index: usize| vectors[index..].iter().step_by(size).copied().collect();
    (0..size).map(|index| (matrix[index * (size + 1)].re, column(index))).collect()
}

#[cfg(test)]
#[test]
fn eigenstates_add_up_to_their_matrix() {
    let arbitrary =
        |a: usize, b: usize| Complex64::from_polar((a * b % 5) as f64 - 1.5, (3 * a + b * b) as f64);
    let matrix: Vec<Complex64> =
        (0..81).map(|at| arbitrary(at / 9, at % 9) + arbitrary(at % 9, at / 9).conj()).collect();
    let found = eigenstates(&matrix);
    for (at, entry) in matrix.iter().enumerate() {
        let sum: Complex64 =
            found.iter().map(|(value, state)| state[at / 9] * state[at % 9].conj() * value).sum();
        assert!((sum - entry).norm() < 1e-13);
    }
}
