//! The production density matrix of all parents together.

use num_complex::Complex64;

use super::states::Matrix;
use crate::amplitude::Amplitudes;
use crate::error::{Error, ErrorKind, Result};

/// The joint spin states of six bosons.
const MAX_DIMENSION: usize = 729;

#[derive(Debug, Default)]
pub(crate) struct Density {
    /// By row, with trace 1.
    pub entries: Vec<Complex64>,
    /// What is left after each parent is traced out.
    partial_traces: Vec<Vec<Complex64>>,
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

    /// Tr(ρ · ⊗ matrices), with each parent's number of states and its matrix in the order of the legs.
    pub fn trace_with<'a>(&mut self, matrices: impl Iterator<Item = (usize, &'a Matrix)>) -> f64 {
        let choices: Vec<_> =
            matrices.map(|(states, matrix)| (states, std::slice::from_ref(matrix))).collect();
        let mut trace = 0.0;
        self.traces_with(&choices, &mut |own| trace = own);
        trace
    }

    /// The same for each way to choose one matrix for every parent, with the last parent's varying fastest.
    pub fn traces_with(&mut self, choices: &[(usize, &[Matrix])], take: &mut impl FnMut(f64)) {
        self.partial_traces.resize_with(self.partial_traces.len().max(choices.len()), Vec::new);
        trace_out(&self.entries, choices, &mut self.partial_traces, take);
    }
}

fn trace_out(
    source: &[Complex64],
    choices: &[(usize, &[Matrix])],
    memory: &mut [Vec<Complex64>],
    take: &mut impl FnMut(f64),
) {
    let ([(states, matrices), later @ ..], [next, memory @ ..]) = (choices, memory) else {
        return take(source[0].re);
    };
    let rest: usize = later.iter().map(|choice| choice.0).product();
    let dimension = rest * states;
    for matrix in *matrices {
        next.clear();
        next.resize(rest * rest, Complex64::ZERO);
        for (a, block_row) in source.chunks_exact(rest * dimension).enumerate() {
            for (sums, row) in next.chunks_exact_mut(rest).zip(block_row.chunks_exact(dimension)) {
                for (block, factors) in row.chunks_exact(rest).zip(matrix) {
                    sums.iter_mut().zip(block).for_each(|(sum, entry)| *sum += entry * factors[a]);
                }
            }
        }
        trace_out(next, later, memory, take);
    }
}
