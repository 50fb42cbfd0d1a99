//! What the reduction needs of an integral's value.

use std::ops::{Add, Sub};

use super::complex::Complex;
use super::real::Real;
use super::twin::Twin;

/// A value of which sums with real coefficients can be taken.
pub(crate) trait Linear: Copy + Default + Add<Output = Self> + Sub<Output = Self> {
    type Real: Real;

    fn constant(value: Self::Real) -> Self;
    fn times(self, factor: Self::Real) -> Self;
}

impl Linear for Twin {
    type Real = f64;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        value.into()
    }
    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }
}

impl<R: Real> Linear for Complex<R> {
    type Real = R;

    fn constant(value: R) -> Self {
        Self::real(value)
    }
    fn times(self, factor: R) -> Self {
        Complex::times(self, factor)
    }
}
