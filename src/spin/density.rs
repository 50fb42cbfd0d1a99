//! The production density matrix of all parents together.

use num_complex::Complex64;

use super::projection::apply;
use super::states::Matrix;
use crate::amplitude::Amplitudes;
use crate::error::{Error, ErrorKind, Result};

/// The joint spin states of six bosons.
const MAX_DIMENSION: usize = 729;

#[derive(Clone, Debug, Default)]
pub(crate) struct Density {
    /// By row, with trace 1.
    pub entries: Vec<Complex64>,
    dimension: usize,
    /// What is left after each parent is traced out.
    partial_traces: Vec<Vec<Complex64>>,
}

/// A choice among the entries of one parent's matrix.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mask(u32);

impl Mask {
    const ALL: Self = Self(u32::MAX);

    pub fn of(states: usize, keeps: impl Fn(usize, usize) -> bool) -> Self {
        let entries = (0..states).flat_map(|row| (0..states).map(move |column| (row, column)));
        Self(entries.map(|(row, column)| u32::from(keeps(row, column)) << (5 * row + column)).sum())
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn has(self, row: usize, column: usize) -> bool {
        self.0 >> (5 * row + column) & 1 == 1
    }
}

/// One parent's matrix, and the parts of it that are to be taken in turn.
#[derive(Clone, Copy)]
pub(crate) struct Masked<'a> {
    pub states: usize,
    pub matrix: &'a Matrix,
    pub masks: &'a [Mask],
}

impl Density {
    #[cfg(feature = "cli")]
    pub fn of(entries: Vec<Complex64>) -> Self {
        Self { dimension: entries.len().isqrt(), entries, partial_traces: Vec::new() }
    }

    pub fn set(&mut self, amplitudes: &Amplitudes) -> Result<()> {
        self.clear(amplitudes.dimension)?;
        let inverse_trace = 1.0 / amplitudes.values.iter().map(Complex64::norm_sqr).sum::<f64>();
        for state in amplitudes.rows() {
            for (row, left) in self.entries.chunks_exact_mut(self.dimension).zip(state) {
                let left = left * inverse_trace;
                row.iter_mut().zip(state).for_each(|(entry, right)| *entry += left * right.conj());
            }
        }
        Ok(())
    }

    pub fn set_unpolarised(&mut self, dimension: usize) -> Result<()> {
        self.clear(dimension)?;
        self.entries.iter_mut().step_by(dimension + 1).for_each(|entry| entry.re = 1.0 / dimension as f64);
        Ok(())
    }

    fn clear(&mut self, dimension: usize) -> Result<()> {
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
        Ok(())
    }

    /// U ρ U†, with each parent's number of states and its U.
    pub fn transform(&mut self, operators: impl Iterator<Item = (usize, Matrix)>) {
        let mut stride = self.dimension;
        for (states, operator) in operators {
            stride /= states;
            apply(&mut self.entries, states, stride * self.dimension, &operator);
            apply(&mut self.entries, states, stride, &operator.map(|row| row.map(|entry| entry.conj())));
        }
    }

    /// The state of some parents, in the order of `kept`. `entries` are those of parents with these numbers of states.
    #[cfg(feature = "cli")]
    pub fn reduced(entries: &[[f64; 2]], states: &[usize], kept: &[usize]) -> Self {
        let stride = |parent: usize| states[parent + 1..].iter().product::<usize>();
        let offsets = |parents: &mut dyn Iterator<Item = usize>| {
            parents.fold(vec![0], |offsets: Vec<usize>, parent| {
                let own = (0..states[parent]).map(|state| state * stride(parent));
                offsets.iter().flat_map(|offset| own.clone().map(move |own| offset + own)).collect()
            })
        };
        let summed = offsets(&mut (0..states.len()).filter(|parent| !kept.contains(parent)));
        let (kept, whole) = (offsets(&mut kept.iter().copied()), states.iter().product::<usize>());
        let entry = |row: usize, column: usize| {
            let terms = summed.iter().map(|offset| entries[(row + offset) * whole + column + offset]);
            terms.map(|[re, im]| Complex64::new(re, im)).sum()
        };
        let entries = kept.iter().flat_map(|&row| kept.iter().map(move |&column| (row, column)));
        Self::of(entries.map(|(row, column)| entry(row, column)).collect())
    }

    /// Tr(ρ · ⊗ matrices), with each parent's number of states and its matrix in the order of the legs.
    pub fn trace_with<'a>(&mut self, matrices: impl Iterator<Item = (usize, &'a Matrix)>) -> f64 {
        let whole: Vec<_> =
            matrices.map(|(states, matrix)| Masked { states, matrix, masks: &[Mask::ALL] }).collect();
        let mut trace = 0.0;
        self.traces_with(whole.iter().copied(), &mut |own| trace = own);
        trace
    }

    /// The same for each way to choose one mask for every parent, with the last parent's varying fastest.
    pub fn traces_with<'a>(
        &mut self,
        parents: impl ExactSizeIterator<Item = Masked<'a>> + Clone,
        take: &mut impl FnMut(f64),
    ) {
        self.partial_traces.resize_with(self.partial_traces.len().max(parents.len()), Vec::new);
        trace_out((&self.entries, self.dimension), parents, &mut self.partial_traces, take);
    }
}

fn trace_out<'a>(
    (source, dimension): (&[Complex64], usize),
    mut parents: impl ExactSizeIterator<Item = Masked<'a>> + Clone,
    memory: &mut [Vec<Complex64>],
    take: &mut impl FnMut(f64),
) {
    let (Some(Masked { states, matrix, masks }), [next, memory @ ..]) = (parents.next(), memory) else {
        return take(source[0].re);
    };
    let rest = dimension / states;
    for mask in masks {
        let chosen =
            (0..states).flat_map(|a| (0..states).map(move |b| (a, b))).filter(|&(a, b)| mask.has(b, a));
        if parents.len() == 0 {
            take(chosen.map(|(a, b)| (source[a * dimension + b] * matrix[b][a]).re).sum());
            continue;
        }
        next.clear();
        next.resize(rest * rest, Complex64::ZERO);
        chosen.for_each(|(a, b)| {
            for row in 0..rest {
                let block = &source[(a * rest + row) * dimension + b * rest..][..rest];
                next[row * rest..][..rest]
                    .iter_mut()
                    .zip(block)
                    .for_each(|(sum, entry)| *sum += entry * matrix[b][a]);
            }
        });
        trace_out((next, rest), parents.clone(), memory, take);
    }
}
