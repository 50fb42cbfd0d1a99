//! The standard states |s, m⟩ along any three axes, with Condon and Shortley's phases.

use num_complex::Complex64;

use super::rotation::Rotation;
use super::states::{Matrix, helicities, helicity_state};
use crate::kinematics::{Momentum, Vector};

/// Right-handed unit vectors x, y and z.
pub(crate) type Triad = [Vector; 3];

/// z is the direction of flight and y is along the beam × z, which the rotation R(φ, θ, 0) gives. A particle at rest
/// has θ = 0, and one along the beam φ = 0.
pub(crate) fn helicity_triad(momentum: Momentum) -> Triad {
    let is_at_rest = momentum.vector().norm() < 1e-9 * momentum.e;
    let z = if is_at_rest { Vector::Z } else { momentum.vector().direction() };
    let normal = Vector::Z.cross(z);
    let y = if normal.norm() < 1e-9 { Vector::Y } else { normal.direction() };
    [y.cross(z), y, z]
}

/// Takes components in the basis of the amplitudes to those along `triad`, with m falling from s to −s.
pub(crate) fn to_standard_states(states: usize, triad: Triad) -> Matrix {
    let (rotation, mut operator) = (Rotation::onto(triad).operator(states), Matrix::default());
    for (row, projection) in operator.iter_mut().zip(helicities(states).map(|lowest_first| -lowest_first)) {
        let sign = if states > 2 && projection == 1 { -1.0 } else { 1.0 };
        let along_z = helicity_state(states, Some(Vector::Z), projection);
        for (entry, turn) in row.iter_mut().zip(&rotation) {
            *entry = turn.iter().zip(&along_z).map(|(a, b)| a * b).sum::<Complex64>().conj() * sign;
        }
    }
    operator
}

/// Takes components among the standard states of x, y and z to those along `triad`.
#[cfg(feature = "cli")]
pub(crate) fn between_standard_states(states: usize, triad: Triad) -> Matrix {
    let [old, new] = [[Vector::X, Vector::Y, Vector::Z], triad].map(|axes| to_standard_states(states, axes));
    new.map(|new| old.map(|old| new.iter().zip(old).map(|(new, old)| new * old.conj()).sum()))
}
