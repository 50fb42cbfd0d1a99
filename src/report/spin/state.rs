//! Density matrices among the standard states, along the axes of an analysis.

use num_complex::Complex64;

use crate::decayer::MeasuredSpin;
use crate::kinematics::{Momentum, RestFrame, Vector};
use crate::spin::{self, Density, Matrix, Triad};

pub(super) const HELICITY_AXES: [char; 3] = ['n', 'r', 'k'];
pub(super) const BEAM_AXES: [char; 3] = ['x', 'y', 'z'];
pub(super) const BEAM_TRIAD: Triad = [Vector::X, Vector::Y, Vector::Z];

/// The axes n, r and k. Without the reversal for a backward parent, identical beams would average the mixed terms away.
pub(super) fn helicity_basis(momentum: Momentum) -> Triad {
    let [_, normal, k] = spin::helicity_triad(momentum);
    let n = normal * 1f64.copysign(k.z);
    [n, k.cross(n), k]
}

/// The state of some parents along `triad`, in their rest frames as they are reached from `frame`.
pub(super) fn seen_from(spin: &MeasuredSpin, parents: &[usize], frame: &RestFrame, triad: Triad) -> Density {
    reduced(spin, parents, |parent| {
        let rest_frame = RestFrame::of(frame.enter(spin.momenta[parent]));
        triad.map(|axis| {
            let axis = frame.leave(rest_frame.leave(Momentum::from_parts(axis, 0.0)));
            let [x, y, z] = spin.density.parents[parent].axes.map(|old_axis| -old_axis.dot(axis));
            Vector::new(x, y, z)
        })
    })
}

/// The probability of each combination of these parents' helicities, from the largest down.
pub(super) fn helicity_fractions(spin: &MeasuredSpin, parents: &[usize]) -> Vec<f64> {
    let density = reduced(spin, parents, |parent| helicity_triad(spin, parent));
    density.entries.iter().step_by(density.entries.len().isqrt() + 1).map(|entry| entry.re).collect()
}

fn helicity_triad(spin: &MeasuredSpin, parent: usize) -> Triad {
    let (x, y) = spin.helicity_axes[parent].transverse_axes();
    [x, y, spin.helicity_axes[parent]]
}

/// Takes a parent's states to its helicities, from the largest down.
pub(super) fn to_helicities(spin: &MeasuredSpin, parent: usize) -> Matrix {
    spin::between_standard_states(spin.density.parents[parent].states, helicity_triad(spin, parent))
}

/// `triad` gives each parent's new axes along its old ones.
fn reduced(spin: &MeasuredSpin, parents: &[usize], triad: impl Fn(usize) -> Triad) -> Density {
    let states: Vec<usize> = spin.density.parents.iter().map(|parent| parent.states).collect();
    let mut density = Density::reduced(&spin.density.matrix, &states, parents);
    let operator =
        |&parent: &usize| (states[parent], spin::between_standard_states(states[parent], triad(parent)));
    density.transform(parents.iter().map(operator));
    density
}

/// A Hermitian matrix as real numbers, which can be averaged: its real part is symmetric, and the other antisymmetric.
pub(super) fn packed(density: &Density) -> impl Iterator<Item = f64> {
    density.entries.iter().map(|entry| entry.re + entry.im)
}

pub(super) fn unpacked(values: &[f64]) -> Vec<Complex64> {
    let size = values.len().isqrt();
    let entry = |index: usize| {
        let direct = values[index];
        let mirrored = values[index % size * size + index / size];
        Complex64::new(direct + mirrored, direct - mirrored) * 0.5
    };
    (0..values.len()).map(entry).collect()
}

/// The spin along x, y and z over its largest value, and then the unit matrix.
pub(super) fn spin_operators(states: usize) -> [Matrix; 4] {
    let (mut operators, largest) = ([Matrix::default(); 4], 0.5 * (states - 1) as f64);
    for index in 0..states {
        let projection = largest - index as f64;
        operators[2][index][index] = (projection / largest).into();
        operators[3][index][index] = Complex64::ONE;
        if index > 0 {
            let raising =
                0.5 * (largest * (largest + 1.0) - projection * (projection + 1.0)).sqrt() / largest;
            for (operator, phase) in operators.iter_mut().zip([Complex64::ONE, -Complex64::I]) {
                operator[index - 1][index] = phase * raising;
                operator[index][index - 1] = phase.conj() * raising;
            }
        }
    }
    operators
}

/// Each label, with the states that it sums.
pub(super) fn helicity_labels(states: usize) -> Vec<(&'static str, Vec<usize>)> {
    let names: &[&str] = match states {
        2 => &["+", "-"],
        3 => &["+", "0", "-"],
        _ => &["+2", "+1", "0", "-1", "-2"],
    };
    let pure = names.iter().enumerate().map(|(index, &name)| (name, vec![index]));
    pure.chain((states == 3).then(|| ("T", vec![0, 2]))).collect()
}
