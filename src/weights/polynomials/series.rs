//! Polynomials in several parameters, whose coefficients are amplitudes, matrices or numbers.

use std::collections::BTreeMap;

use num_complex::Complex64;

/// The power of each parameter in a term.
pub(crate) type Powers = Vec<u8>;

pub(crate) fn degree(powers: &Powers) -> u64 {
    powers.iter().map(|&power| u64::from(power)).sum()
}

pub(crate) fn product(first: &Powers, second: &Powers) -> Powers {
    first.iter().zip(second).map(|(a, b)| a.saturating_add(*b)).collect()
}

/// All coefficients have the same length. A matrix is given row by row.
#[derive(Clone, Debug, Default)]
pub(crate) struct PowerSeries {
    pub terms: BTreeMap<Powers, Vec<Complex64>>,
}

impl PowerSeries {
    pub fn constant(parameters: usize, value: Vec<Complex64>) -> Self {
        Self { terms: BTreeMap::from([(vec![0; parameters], value)]) }
    }

    /// The coefficient of these powers, which starts as zeros.
    pub fn term(&mut self, powers: Powers, length: usize) -> &mut [Complex64] {
        self.terms.entry(powers).or_insert_with(|| vec![Complex64::ZERO; length])
    }

    /// Drops the terms that are at most this part of the largest.
    pub fn without_terms_below(mut self, part: f64) -> Self {
        let size = |values: &[Complex64]| values.iter().map(|value| value.l1_norm()).fold(0.0, f64::max);
        let largest = self.terms.values().map(|values| size(values)).fold(0.0, f64::max);
        self.terms.retain(|_, values| size(values) > part * largest);
        self
    }

    pub fn map(mut self, mut change: impl FnMut(&mut Vec<Complex64>)) -> Self {
        self.terms.values_mut().for_each(&mut change);
        self
    }

    /// From amplitudes in rows of this length, the matrices Σ row row†, up to a degree.
    pub fn squared(&self, dimension: usize, highest: u64) -> Self {
        self.times(self, highest, dimension * dimension, |left, right, matrix| {
            for (left, right) in left.chunks_exact(dimension).zip(right.chunks_exact(dimension)) {
                for (row, left) in matrix.chunks_exact_mut(dimension).zip(left) {
                    row.iter_mut().zip(right).for_each(|(entry, right)| *entry += left * right.conj());
                }
            }
        })
    }

    /// Multiplies by matrices that act on the slowest index, and takes the trace over that index.
    pub fn contracted(&self, matrices: &Self, highest: u64) -> Self {
        let dimension = |series: &Self| series.terms.values().next().map_or(1, |values| values.len().isqrt());
        let (whole, states) = (dimension(self), dimension(matrices));
        let rest = whole / states;
        self.times(matrices, highest, rest * rest, |joint, matrix, sums| {
            for (a, b) in (0..states).flat_map(|a| (0..states).map(move |b| (a, b))) {
                for (row, sums) in sums.chunks_exact_mut(rest).enumerate() {
                    let block = &joint[(a * rest + row) * whole + b * rest..];
                    sums.iter_mut()
                        .zip(block)
                        .for_each(|(sum, entry)| *sum += entry * matrix[b * states + a]);
                }
            }
        })
    }

    /// `add_product` adds the product of two coefficients to one of this length.
    fn times(
        &self,
        other: &Self,
        highest: u64,
        length: usize,
        add_product: impl Fn(&[Complex64], &[Complex64], &mut [Complex64]),
    ) -> Self {
        let mut result = Self::default();
        for (our_powers, ours) in &self.terms {
            for (their_powers, theirs) in &other.terms {
                if degree(our_powers) + degree(their_powers) <= highest {
                    add_product(ours, theirs, result.term(product(our_powers, their_powers), length));
                }
            }
        }
        result
    }
}
