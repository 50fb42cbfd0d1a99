//! Series in ε, up to their finite term.

use std::ops::{Add, Mul, Sub};

use crate::amplitude::loops::numbers::{Complex, Real};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Laurent<R> {
    pub finite: Complex<R>,
    pub single_pole: Complex<R>,
    pub double_pole: Complex<R>,
}

impl<R: Real> Laurent<R> {
    pub fn finite(finite: Complex<R>) -> Self {
        Self { finite, ..Self::default() }
    }

    pub fn simple_pole(residue: Complex<R>, finite: Complex<R>) -> Self {
        Self { finite, single_pole: residue, ..Self::default() }
    }

    /// x^−ε / ε², given ln x.
    pub fn power_over_double_pole(logarithm: Complex<R>) -> Self {
        let finite = (logarithm * logarithm).times(0.5.into());
        Self { finite, single_pole: -logarithm, double_pole: 1.0.into() }
    }

    /// The finite term if μ² is not 1 but has this logarithm.
    pub fn finite_at(self, log_scale: f64) -> Complex<R> {
        self.finite
            + (self.single_pole + self.double_pole.times((0.5 * log_scale).into())).times(log_scale.into())
    }
}

impl<R: Real> Add for Laurent<R> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            finite: self.finite + other.finite,
            single_pole: self.single_pole + other.single_pole,
            double_pole: self.double_pole + other.double_pole,
        }
    }
}

impl<R: Real> Sub for Laurent<R> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            finite: self.finite - other.finite,
            single_pole: self.single_pole - other.single_pole,
            double_pole: self.double_pole - other.double_pole,
        }
    }
}

impl<R: Real> Mul<Complex<R>> for Laurent<R> {
    type Output = Self;
    fn mul(self, factor: Complex<R>) -> Self {
        Self {
            finite: self.finite * factor,
            single_pole: self.single_pole * factor,
            double_pole: self.double_pole * factor,
        }
    }
}
