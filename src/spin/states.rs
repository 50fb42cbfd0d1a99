//! Spin states in a parent's rest frame, in the basis of the amplitudes: up and down along z for a top, which
//! leaves the third component unused, and polarised along x, y and z for a boson.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use crate::kinematics::Vector;

pub(crate) type State = [Complex64; 3];
/// An operator, by row and column.
pub(crate) type Matrix = [State; 3];

/// Spin ½ along a unit vector.
pub(crate) fn fermion_state(along: Vector) -> State {
    let larger = (0.5 * (1.0 + along.z.abs())).sqrt();
    let smaller = Complex64::new(along.x, along.y) * (0.5 / larger);
    let [up, down] = if along.z >= 0.0 { [larger.into(), smaller] } else { [smaller.conj(), larger.into()] };
    [up, down, Complex64::ZERO]
}

/// Spin 1, with the projection −1, 0 or 1 on a unit vector.
pub(crate) fn boson_state(along: Vector, projection: f64) -> State {
    if projection == 0.0 {
        return along.to_array().map(Complex64::from);
    }
    let (first, second) = along.transverse_axes();
    let (first, second) =
        ((first * FRAC_1_SQRT_2).to_array(), (second * (FRAC_1_SQRT_2 * projection)).to_array());
    std::array::from_fn(|axis| Complex64::new(first[axis], second[axis]))
}

/// Adds weight × |state⟩⟨state|.
pub(crate) fn add_projector(matrix: &mut Matrix, weight: f64, state: &State) {
    for (row, left) in matrix.iter_mut().zip(state) {
        for (entry, right) in row.iter_mut().zip(state) {
            *entry += left * right.conj() * weight;
        }
    }
}

pub(crate) fn trace(matrix: &Matrix) -> f64 {
    (0..3).map(|index| matrix[index][index].re).sum()
}
