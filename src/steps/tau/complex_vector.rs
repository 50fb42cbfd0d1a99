//! A current of spin 1 in the hadrons' rest frame, where it has no time component.

use std::ops::{Add, Mul, Sub};

use num_complex::Complex64;

use crate::kinematics::Vector;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ComplexVector {
    pub re: Vector,
    pub im: Vector,
}

impl ComplexVector {
    #[inline(always)]
    pub fn along(vector: Vector, factor: Complex64) -> Self {
        Self { re: vector * factor.re, im: vector * factor.im }
    }

    #[inline(always)]
    pub fn norm_squared(self) -> f64 {
        self.re.norm_squared() + self.im.norm_squared()
    }
}

impl Add for ComplexVector {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for ComplexVector {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul<Complex64> for ComplexVector {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: Complex64) -> Self {
        Self::along(self.re, factor) + Self::along(self.im, Complex64::I * factor)
    }
}
