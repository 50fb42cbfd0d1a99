//! What a weight for another spin state makes of an event's density matrix.

use num_complex::Complex64;

use super::state::to_helicities;
use crate::decayer::MeasuredSpin;
use crate::spin::{self, Density};

#[derive(Clone)]
pub(crate) enum StateChange {
    None,
    Unpolarised,
    /// Each parent keeps the state that it has on its own.
    Uncorrelated,
    /// No helicities interfere.
    Diagonal,
    /// Some parents, by their codes, are in these helicities. Identical ones come in the order of their rows.
    Projected(Vec<(i32, Vec<i32>)>),
}

impl StateChange {
    pub fn apply(&self, spin: &mut MeasuredSpin) {
        let states: Vec<usize> = spin.density.parents.iter().map(|parent| parent.states).collect();
        let dimension: usize = states.iter().product();
        // Each parent's state within a joint one.
        let state_of = |joint: usize, parent: usize| {
            joint / states[parent + 1..].iter().product::<usize>() % states[parent]
        };
        let places = (0..dimension).flat_map(|row| (0..dimension).map(move |column| (row, column)));
        let entries: Vec<Complex64> = match self {
            Self::None => return,
            Self::Unpolarised => places.map(|(row, column)| f64::from(row == column).into()).collect(),
            Self::Uncorrelated => {
                let alone =
                    |parent: usize| Density::reduced(&spin.density.matrix, &states, &[parent]).entries;
                let alone: Vec<_> = (0..states.len()).map(alone).collect();
                let entry = |(row, column)| {
                    let factors = alone.iter().enumerate();
                    factors
                        .map(|(at, matrix)| matrix[state_of(row, at) * states[at] + state_of(column, at)])
                        .product()
                };
                places.map(entry).collect()
            }
            Self::Diagonal => among_helicities(spin, |row, column| row == column),
            Self::Projected(labels) => {
                let mut free: Vec<_> = labels.iter().collect();
                let mut label_of = |code: i32| {
                    free.iter().position(|(named, _)| *named == code).map(|at| &free.remove(at).1)
                };
                let kept: Vec<_> = spin.density.parents.iter().map(|parent| label_of(parent.pdg)).collect();
                let is_kept = |joint: usize| {
                    kept.iter().enumerate().all(|(at, kept)| {
                        // The standard states come from the largest helicity down.
                        let lowest_first = spin::helicities(states[at]).nth(state_of(joint, at)).unwrap_or(0);
                        kept.is_none_or(|kept| kept.contains(&-lowest_first))
                    })
                };
                among_helicities(spin, |row, column| is_kept(row) && is_kept(column))
            }
        };
        // Without a trace, the event's weight is zero.
        let trace = Some(spin::trace_of(&entries)).filter(|trace| trace.is_normal()).unwrap_or(1.0);
        spin.density.matrix = entries.iter().map(|entry| [entry.re / trace, entry.im / trace]).collect();
    }
}

/// The matrix with only those of its entries among helicity states that `keeps` chooses by row and column.
fn among_helicities(spin: &MeasuredSpin, keeps: impl Fn(usize, usize) -> bool) -> Vec<Complex64> {
    let parents = spin.density.parents.iter().enumerate();
    let operators = parents.map(|(index, parent)| (parent.states, to_helicities(spin, index)));
    let mut density =
        Density::of(spin.density.matrix.iter().map(|&[re, im]| Complex64::new(re, im)).collect());
    density.transform(operators.clone());
    let dimension = density.entries.len().isqrt();
    for (_, entry) in
        density.entries.iter_mut().enumerate().filter(|(at, _)| !keeps(at / dimension, at % dimension))
    {
        *entry = Complex64::ZERO;
    }
    density.transform(operators.map(|(states, operator)| (states, spin::adjoint(&operator))));
    density.entries
}
