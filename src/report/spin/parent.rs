//! One parent's helicity fractions and polarisation.

use super::state::{self, BEAM_TRIAD, HELICITY_AXES};
use crate::decayer::MeasuredSpin;

/// A parent's helicity fractions, and its spin along n, r, k and the beam, from the partonic frame.
pub(super) fn entry(spin: &MeasuredSpin, parent: usize) -> Vec<f64> {
    let mut values = state::helicity_fractions(spin, &[parent]);
    let states = values.len();
    let frame = &spin.partonic_frame;
    let operators = state::spin_operators(states);
    let helicity_basis = state::helicity_basis(frame.enter(spin.momenta[parent]));
    for (triad, operators) in [(helicity_basis, &operators[..3]), (BEAM_TRIAD, &operators[2..3])] {
        let mut density = state::seen_from(spin, &[parent], frame, triad);
        values.extend(operators.iter().map(|operator| density.trace_with([(states, operator)].into_iter())));
    }
    values
}

pub(super) fn derive(means: &[f64]) -> Vec<(String, f64)> {
    let (fractions, spins) = means.split_at(means.len() - 4);
    let helicity = |index: usize| 1.0 - 2.0 * index as f64 / (fractions.len() - 1) as f64;
    let polarisation = fractions.iter().enumerate().map(|(index, share)| helicity(index) * share).sum();
    let mut all = vec![("polarisation".to_owned(), polarisation)];
    for (label, states) in state::helicity_labels(fractions.len()) {
        all.push((format!("helicity_fractions.{label}"), states.iter().map(|&state| fractions[state]).sum()));
    }
    let axes = HELICITY_AXES.into_iter().chain(['z']);
    all.extend(axes.zip(spins).map(|(axis, &value)| (format!("B.{axis}"), value)));
    all
}
