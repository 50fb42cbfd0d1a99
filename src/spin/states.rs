//! Spin states in a particle's rest frame, in the basis of the amplitudes: up and down along z for a fermion,
//! polarised along x, y and z for a vector, and `TENSOR_STATES` for spin 2. Further components are zero.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use crate::amplitude::TENSOR_STATES;
use crate::kinematics::{Vector, inverse_root};

pub(crate) type State = [Complex64; 5];
/// An operator, by row and column.
pub(crate) type Matrix = [State; 5];

/// Spin ½ along a unit vector.
#[inline(always)]
pub(crate) fn fermion_state(along: Vector) -> State {
    let squared = 0.5 * (1.0 + along.z.abs());
    let (larger, smaller) = (squared.sqrt(), Complex64::new(along.x, along.y) * 0.5 * inverse_root(squared));
    let [up, down] = [[larger.into(), smaller], [smaller.conj(), larger.into()]][usize::from(along.z < 0.0)];
    [up, down, Complex64::ZERO, Complex64::ZERO, Complex64::ZERO]
}

/// 1 + vector·σ
pub(crate) fn fermion_matrix(vector: Vector) -> Matrix {
    let mut matrix = Matrix::default();
    matrix[0][0] = (1.0 + vector.z).into();
    matrix[1][1] = (1.0 - vector.z).into();
    matrix[1][0] = Complex64::new(vector.x, vector.y);
    matrix[0][1] = matrix[1][0].conj();
    matrix
}

/// The density matrix of spin ½, which is (trace + vector·σ) / 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polarisation {
    vector: Vector,
    trace: f64,
}

impl Polarisation {
    #[inline(always)]
    pub fn of([[up, _], [across, down]]: [[Complex64; 2]; 2]) -> Self {
        Self {
            vector: Vector::new(2.0 * across.re, 2.0 * across.im, up.re - down.re),
            trace: up.re + down.re,
        }
    }

    /// The sign of the spin along a unit vector, as a uniform number from −1 to 1 draws it.
    #[inline(always)]
    pub fn measure(&self, axis: Vector, symmetric: f64) -> f64 {
        1f64.copysign(self.vector.dot(axis) - symmetric * self.trace)
    }
}

/// Spin 1, with the projection −1, 0 or 1 on a unit vector.
pub(crate) fn boson_state(along: Vector, projection: f64) -> State {
    if projection == 0.0 {
        return [along.x, along.y, along.z, 0.0, 0.0].map(Complex64::from);
    }
    let (first, second) = along.transverse_axes();
    let (first, second) =
        ((first * FRAC_1_SQRT_2).to_array(), (second * (FRAC_1_SQRT_2 * projection)).to_array());
    std::array::from_fn(
        |axis| if axis < 3 { Complex64::new(first[axis], second[axis]) } else { Complex64::ZERO },
    )
}

/// The helicities of a particle with this many states. A fermion's and a massless particle's are ±1.
pub(crate) fn helicities(states: usize) -> impl Iterator<Item = i32> + Clone {
    let largest = states as i32 / 2;
    (-largest..=largest).filter(move |&helicity| states != 2 || helicity != 0)
}

/// The state of an outgoing particle with this spin along `axis`. A massless one has none: its two states are those
/// of positive and negative helicity.
pub(crate) fn helicity_state(states: usize, axis: Option<Vector>, helicity: i32) -> State {
    let along = axis.unwrap_or(Vector::Z);
    match states {
        1 => fermion_state(Vector::Z),
        2 => fermion_state(along * f64::from(helicity.signum())),
        3 => boson_state(along, helicity.into()),
        _ => {
            // Of two vectors in these states, only the symmetric and traceless part overlaps the basis.
            let [a, b] = [helicity / 2, helicity - helicity / 2]
                .map(|projection| boson_state(along, projection.into()));
            let norm = [1.5, 2.0, 1.0_f64][helicity.unsigned_abs().min(2) as usize].sqrt();
            TENSOR_STATES.map(|state| (0..9).map(|n| norm * state[n / 3][n % 3] * a[n / 3] * b[n % 3]).sum())
        }
    }
}

/// The state on which a leg's amplitudes are projected for this helicity. An incoming leg's are conjugate to an
/// outgoing one's, and a massless one's come in the other order.
pub(crate) fn leg_state(states: usize, axis: Option<Vector>, is_incoming: bool, helicity: i32) -> State {
    match (is_incoming, axis) {
        (true, None) => helicity_state(states, None, -helicity),
        (true, _) => helicity_state(states, axis, helicity).map(|component| component.conj()),
        _ => helicity_state(states, axis, helicity),
    }
}

/// Takes a leg's amplitudes to those of its `helicities`.
pub(crate) fn to_helicities(states: usize, axis: Option<Vector>, is_incoming: bool) -> Matrix {
    let mut operator = Matrix::default();
    for (row, helicity) in operator.iter_mut().zip(helicities(states)) {
        *row = leg_state(states, axis, is_incoming, helicity).map(|component| component.conj());
    }
    operator
}

/// U · matrix · U†
pub(crate) fn transformed(states: usize, operator: &Matrix, matrix: &Matrix) -> Matrix {
    let mut result = Matrix::default();
    for (row, left) in result.iter_mut().zip(operator).take(states) {
        let mut product = State::default();
        for (factor, inner_row) in left.iter().zip(matrix).take(states) {
            product.iter_mut().zip(inner_row).take(states).for_each(|(sum, entry)| *sum += factor * entry);
        }
        for (entry, right) in row.iter_mut().zip(operator).take(states) {
            *entry = product.iter().zip(right).take(states).map(|(entry, right)| entry * right.conj()).sum();
        }
    }
    result
}

pub(crate) fn adjoint(matrix: &Matrix) -> Matrix {
    std::array::from_fn(|row| std::array::from_fn(|column| matrix[column][row].conj()))
}

/// Adds weight × |state⟩⟨state|.
pub(crate) fn add_projector(matrix: &mut Matrix, weight: f64, state: &State) {
    for (row, left) in matrix.iter_mut().zip(state).filter(|(_, left)| **left != Complex64::ZERO) {
        for (entry, right) in row.iter_mut().zip(state) {
            *entry += left * right.conj() * weight;
        }
    }
}

pub(crate) fn trace(matrix: &Matrix) -> f64 {
    (0..5).map(|index| matrix[index][index].re).sum()
}
