//! Operators on one leg of amplitudes whose spins are open.

use num_complex::Complex64;

use super::states::{Matrix, State};
use crate::amplitude::{Amplitudes, External};
use crate::kinematics::{Momentum, RestFrame, Vector};

/// The direction in a massive particle's rest frame along which its spin is its helicity in the rest frame of
/// `observer`. At rest there, it is the direction of `beam`.
pub(crate) fn helicity_axis(leg: External, observer: Momentum, beam: Momentum) -> Vector {
    let frame = RestFrame::with_mass(leg.momentum, leg.mass);
    let seen = frame.enter(observer);
    if seen.vector().norm() < 1e-6 * seen.e { frame.enter(beam).vector() } else { -seen.vector() }.direction()
}

/// Applies an operator to one leg. `stride` is the number of joint spin states of the legs after this one.
pub(crate) fn apply(values: &mut [Complex64], states: usize, stride: usize, operator: &Matrix) {
    for block in values.chunks_exact_mut(stride * states) {
        for offset in 0..stride {
            let mut old = State::default();
            (0..states).for_each(|b| old[b] = block[offset + b * stride]);
            for (a, row) in operator[..states].iter().enumerate() {
                block[offset + a * stride] =
                    row[..states].iter().zip(&old).map(|(entry, old)| entry * old).sum();
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OpenLeg {
    pub states: usize,
    /// It is no parent, and is summed over once it is projected.
    pub is_summed: bool,
}

/// Replaces the amplitudes by the incoherent sum of the alternatives, each of which has an operator for some legs.
pub(crate) fn select(amplitudes: &mut Amplitudes, legs: &[OpenLeg], alternatives: &[Vec<(usize, Matrix)>]) {
    let whole = std::mem::take(&mut amplitudes.values);
    let kept: usize = legs.iter().filter(|leg| !leg.is_summed).map(|leg| leg.states).product();
    let places = legs.iter().fold(vec![(0, 0)], |places: Vec<(usize, usize)>, leg| {
        let with = |(row, column), state| {
            if leg.is_summed {
                (row * leg.states + state, column)
            } else {
                (row, column * leg.states + state)
            }
        };
        places.iter().flat_map(|&place| (0..leg.states).map(move |state| with(place, state))).collect()
    });
    for operators in alternatives {
        let mut values = whole.clone();
        for (leg, operator) in operators {
            let stride = legs[leg + 1..].iter().map(|later| later.states).product();
            apply(&mut values, legs[*leg].states, stride, operator);
        }
        for old in values.chunks_exact(places.len()) {
            let start = amplitudes.values.len();
            amplitudes.values.extend_from_slice(old);
            places
                .iter()
                .zip(old)
                .for_each(|(&(row, column), &value)| amplitudes.values[start + row * kept + column] = value);
        }
    }
    amplitudes.dimension = kept;
}
