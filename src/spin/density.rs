//! The production density matrix of all parents together.

use num_complex::Complex64;

use super::projection::apply;
use super::states::Matrix;
use crate::amplitude::{Amplitudes, squared_norm};
use crate::error::{Error, ErrorKind, Result};

/// The joint spin states of six bosons.
const MAX_DIMENSION: usize = 729;

/// The trace of a square matrix that is given row by row.
pub(crate) fn trace_of(entries: &[Complex64]) -> f64 {
    entries.iter().step_by(entries.len().isqrt() + 1).map(|entry| entry.re).sum()
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Density {
    /// The matrix, row by row.
    pub entries: Vec<Complex64>,
    dimension: usize,
    /// Memory for the entries of a product of matrices, each with its place in ρ, and for the terms of a trace.
    products: [Vec<(usize, Complex64)>; 2],
    terms: Vec<f64>,
}

impl Density {
    #[cfg(feature = "cli")]
    pub fn of(entries: Vec<Complex64>) -> Self {
        Self { dimension: entries.len().isqrt(), entries, ..Self::default() }
    }

    /// With a trace of 1.
    pub fn set(&mut self, amplitudes: &Amplitudes) -> Result<()> {
        self.entries.clear();
        self.add(amplitudes, 1.0 / squared_norm(&amplitudes.values))
    }

    /// Adds the projector on each row, times a factor.
    pub fn add(&mut self, amplitudes: &Amplitudes, factor: f64) -> Result<()> {
        if self.entries.is_empty() {
            self.clear(amplitudes.dimension)?;
        }
        for state in amplitudes.rows().filter(|row| row.iter().any(|value| *value != Complex64::ZERO)) {
            for (row, left) in self.entries.chunks_exact_mut(self.dimension).zip(state) {
                let left = left * factor;
                row.iter_mut().zip(state).for_each(|(entry, right)| *entry += left * right.conj());
            }
        }
        Ok(())
    }

    pub fn set_entries(&mut self, entries: &[Complex64], factor: f64) {
        self.dimension = entries.len().isqrt();
        self.entries.clear();
        self.entries.extend(entries.iter().map(|entry| entry * factor));
    }

    pub fn trace(&self) -> f64 {
        trace_of(&self.entries)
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
                let steps = (0..states[parent]).map(|state| state * stride(parent));
                offsets.iter().flat_map(|offset| steps.clone().map(move |step| offset + step)).collect()
            })
        };
        let summed = offsets(&mut (0..states.len()).filter(|parent| !kept.contains(parent)));
        let kept = offsets(&mut kept.iter().copied());
        let whole: usize = states.iter().product();
        let entry = |row: usize, column: usize| {
            let terms = summed.iter().map(|offset| entries[(row + offset) * whole + column + offset]);
            terms.map(|[re, im]| Complex64::new(re, im)).sum()
        };
        let entries = kept.iter().flat_map(|&row| kept.iter().map(move |&column| (row, column)));
        Self::of(entries.map(|(row, column)| entry(row, column)).collect())
    }

    /// Tr(ρ · ⊗ matrices), with each parent's number of states and its matrix in the order of the legs.
    pub fn trace_with<'a>(&mut self, matrices: impl Iterator<Item = (usize, &'a Matrix)>) -> f64 {
        self.terms_with(matrices).iter().sum()
    }

    /// The terms of [`Self::trace_with`]. Each parent has an index, which is its row of ρ times its states plus its column, and
    /// the last parent's varies fastest.
    pub fn terms_with<'a>(&mut self, matrices: impl Iterator<Item = (usize, &'a Matrix)>) -> &[f64] {
        let [products, longer] = &mut self.products;
        let mut stride = self.dimension;
        products.clear();
        products.push((0, Complex64::ONE));
        for (states, matrix) in matrices {
            stride /= states;
            let mut factors = [(0, Complex64::ZERO); 25];
            for (a, row) in factors.chunks_exact_mut(states).take(states).enumerate() {
                for (b, entry) in row.iter_mut().enumerate() {
                    *entry = ((a * self.dimension + b) * stride, matrix[b][a]);
                }
            }
            longer.clear();
            for &(place, product) in &*products {
                longer.extend(
                    factors[..states * states].iter().map(|(step, entry)| (place + step, product * entry)),
                );
            }
            std::mem::swap(products, longer);
        }
        self.terms.clear();
        self.terms.extend(products.iter().map(|&(place, product)| (self.entries[place] * product).re));
        &self.terms
    }
}
