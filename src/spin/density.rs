//! The production density matrix of all parents together.

use num_complex::Complex64;

use super::states::{self as spin, Matrix};
use crate::amplitude::Amplitudes;
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Vector;
use crate::model::pdg;

/// The joint spin states of six bosons.
const MAX_DIMENSION: usize = 729;

#[derive(Debug, Default)]
pub(crate) struct Density {
    /// By row, with trace 1.
    entries: Vec<Complex64>,
    dimension: usize,
    partial_traces: [Vec<Complex64>; 2],
}

impl Density {
    pub fn set(&mut self, amplitudes: &Amplitudes) -> Result<()> {
        let dimension = amplitudes.dimension;
        if dimension > MAX_DIMENSION {
            let message = format!(
                "its parents have {dimension} spin states, and a density matrix may have {MAX_DIMENSION}; \
                 `set method sequential` needs none"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.dimension = dimension;
        self.entries.clear();
        self.entries.resize(dimension * dimension, Complex64::ZERO);
        let inverse_trace = 1.0 / amplitudes.values.iter().map(Complex64::norm_sqr).sum::<f64>();
        for state in amplitudes.rows() {
            for (row, left) in self.entries.chunks_exact_mut(dimension).zip(state) {
                let left = left * inverse_trace;
                row.iter_mut().zip(state).for_each(|(entry, right)| *entry += left * right.conj());
            }
        }
        Ok(())
    }

    /// Tr(ρ · ⊗ matrices), with each parent's code and matrix in the order of the legs.
    pub fn trace_with<'a>(&mut self, matrices: impl Iterator<Item = (i32, &'a Matrix)>) -> f64 {
        let [traced, next] = &mut self.partial_traces;
        let mut dimension = self.dimension;
        for (position, (parent, matrix)) in matrices.enumerate() {
            let source = if position == 0 { &self.entries } else { &*traced };
            let states = pdg::spin_states(parent);
            let rest = dimension / states;
            next.clear();
            next.resize(rest * rest, Complex64::ZERO);
            for (a, block_row) in source.chunks_exact(rest * dimension).enumerate() {
                for (sums, row) in next.chunks_exact_mut(rest).zip(block_row.chunks_exact(dimension)) {
                    for (block, factors) in row.chunks_exact(rest).zip(matrix) {
                        sums.iter_mut().zip(block).for_each(|(sum, entry)| *sum += entry * factors[a]);
                    }
                }
            }
            std::mem::swap(traced, next);
            dimension = rest;
        }
        traced.first().map_or(1.0, |trace| trace.re)
    }
}

/// Keeps only the part of the amplitudes in which a parent has this helicity. `stride` is the number of joint spin
/// states of the parents after it.
pub(crate) fn keep_helicity(
    amplitudes: &mut Amplitudes,
    parent: i32,
    stride: usize,
    flight: Vector,
    helicity: f64,
) {
    let state = if pdg::is_top(parent) {
        spin::fermion_state(flight * helicity)
    } else {
        spin::boson_state(flight, helicity)
    };
    for block in amplitudes.values.chunks_exact_mut(stride * pdg::spin_states(parent)) {
        for offset in 0..stride {
            let components = block[offset..].iter().step_by(stride);
            let overlap: Complex64 = components.zip(&state).map(|(value, own)| value * own.conj()).sum();
            block[offset..]
                .iter_mut()
                .step_by(stride)
                .zip(&state)
                .for_each(|(value, own)| *value = own * overlap);
        }
    }
}
