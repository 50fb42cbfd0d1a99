//! Rotations, of vectors and of spin states.

use num_complex::Complex64;

use super::states::Matrix;
use crate::amplitude::TENSOR_STATES;
use crate::kinematics::{Momentum, Vector};

/// A unit quaternion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rotation {
    pub cosine: f64,
    pub axis: Vector,
}

impl Rotation {
    pub const NONE: Self = Self { cosine: 1.0, axis: Vector::new(0.0, 0.0, 0.0) };

    /// The rotation that takes x, y and z to these right-handed unit vectors.
    pub fn onto([x, y, z]: [Vector; 3]) -> Self {
        // Each row is a multiple of the quaternion, and the one with the largest diagonal has no cancellation.
        let rows = [
            [1.0 + x.x + y.y + z.z, y.z - z.y, z.x - x.z, x.y - y.x],
            [y.z - z.y, 1.0 + x.x - y.y - z.z, x.y + y.x, z.x + x.z],
            [z.x - x.z, x.y + y.x, 1.0 - x.x + y.y - z.z, y.z + z.y],
            [x.y - y.x, z.x + x.z, y.z + z.y, 1.0 - x.x - y.y + z.z],
        ];
        let best = rows[(0..4).max_by(|&a, &b| rows[a][a].total_cmp(&rows[b][b])).unwrap_or_default()];
        let norm = best.iter().map(|part| part * part).sum::<f64>().sqrt();
        let [cosine, x, y, z] = best.map(|part| part / norm);
        Self { cosine, axis: Vector::new(x, y, z) }
    }

    pub fn turn(&self, vector: Vector) -> Vector {
        let twice = self.axis.cross(vector) * 2.0;
        vector + twice * self.cosine + self.axis.cross(twice)
    }

    pub fn turn_momentum(&self, momentum: Momentum) -> Momentum {
        Momentum::from_parts(self.turn(momentum.vector()), momentum.e)
    }

    /// Wigner's D, for a particle with this many states.
    pub fn operator(&self, states: usize) -> Matrix {
        let mut matrix = Matrix::default();
        let Vector { x, y, z } = self.axis;
        if states <= 2 {
            let diagonal = if states == 1 { Complex64::ONE } else { Complex64::new(self.cosine, -z) };
            (matrix[0][0], matrix[1][1]) = (diagonal, diagonal.conj());
            (matrix[0][1], matrix[1][0]) = (Complex64::new(-y, -x), Complex64::new(y, -x));
            return matrix;
        }
        let columns = [Vector::X, Vector::Y, Vector::Z].map(|axis| self.turn(axis).to_array());
        for (a, b) in (0..states).flat_map(|a| (0..states).map(move |b| (a, b))) {
            let term = |n: usize| {
                let (i, j, k, l) = (n / 27, n / 9 % 3, n / 3 % 3, n % 3);
                TENSOR_STATES[a][i][j] * columns[k][i] * columns[l][j] * TENSOR_STATES[b][k][l]
            };
            matrix[a][b] = if states == 3 { columns[b][a] } else { (0..81).map(term).sum() }.into();
        }
        matrix
    }
}
