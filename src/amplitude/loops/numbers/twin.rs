//! Two evaluations of one complex number, side by side in a vector register.

use std::ops::{Add, AddAssign, Mul, Sub};

use num_complex::Complex64;

/// The second number is stored times this, so that even equal numbers are rounded differently in each operation.
const SKEW: f64 = 0.83;

/// Only linear operations keep the two comparable, so it has no others.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(crate) struct Twin([f64; 4]);

impl Twin {
    #[inline(always)]
    pub fn new(first: Complex64, second: Complex64) -> Self {
        Self([first.re, first.im, second.re * SKEW, second.im * SKEW])
    }

    pub fn first(self) -> Complex64 {
        Complex64::new(self.0[0], self.0[1])
    }

    pub fn second(self) -> Complex64 {
        Complex64::new(self.0[2], self.0[3]) / SKEW
    }

    #[inline(always)]
    pub fn times_i(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([b, a, d, c]).by_lanes([-1.0, 1.0, -1.0, 1.0])
    }

    #[inline(always)]
    fn by_lanes(self, factors: [f64; 4]) -> Self {
        let [a, b, c, d] = self.0;
        Self([a * factors[0], b * factors[1], c * factors[2], d * factors[3]])
    }
}

impl From<f64> for Twin {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::new(value.into(), value.into())
    }
}

impl Add for Twin {
    type Output = Self;
    #[inline(always)]
    fn add(self, Self(other): Self) -> Self {
        let [a, b, c, d] = self.0;
        Self([a + other[0], b + other[1], c + other[2], d + other[3]])
    }
}

impl AddAssign for Twin {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Twin {
    type Output = Self;
    #[inline(always)]
    fn sub(self, Self(other): Self) -> Self {
        let [a, b, c, d] = self.0;
        Self([a - other[0], b - other[1], c - other[2], d - other[3]])
    }
}

impl Mul<f64> for Twin {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.by_lanes([factor; 4])
    }
}

impl Mul<Complex64> for Twin {
    type Output = Self;
    #[inline(always)]
    fn mul(self, Complex64 { re, im }: Complex64) -> Self {
        let [a, b, c, d] = self.0;
        self.by_lanes([re; 4]) + Self([b, a, d, c]).by_lanes([-im, im, -im, im])
    }
}
