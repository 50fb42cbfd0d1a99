//! Complex numbers over any [`Real`].
//!
//! Every operation keeps the relative precision of an imaginary part that is far smaller than the real one. So
//! Feynman's i0 can be a tiny number, which then tells each logarithm its side of the cut.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::Complex64;

use super::real::Real;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Complex<R> {
    pub re: R,
    pub im: R,
}

impl<R: Real> Complex<R> {
    pub fn real(re: R) -> Self {
        Self { re, im: R::default() }
    }

    pub fn to_f64(self) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    pub fn is_zero(self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn times(self, factor: R) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    pub fn norm_squared(self) -> R {
        self.re * self.re + self.im * self.im
    }

    pub fn inverse(self) -> Self {
        Self { re: self.re, im: -self.im }.times(R::from(1.0) / self.norm_squared())
    }

    pub fn sqrt(self) -> Self {
        if self.is_zero() {
            return self;
        }
        let magnitude = if self.re.is_negative() { -self.re } else { self.re };
        let larger = ((self.norm_squared().sqrt() + magnitude) * 0.5.into()).sqrt();
        let smaller = self.im / (larger + larger);
        match (self.re.is_negative(), self.im.is_negative()) {
            (false, _) => Self { re: larger, im: smaller },
            (true, false) => Self { re: smaller, im: larger },
            (true, true) => Self { re: -smaller, im: -larger },
        }
    }

    pub fn ln(self) -> Self {
        Self { re: self.norm_squared().ln() * 0.5.into(), im: R::angle(self.re, self.im) }
    }
}

impl<R: Real> From<f64> for Complex<R> {
    fn from(re: f64) -> Self {
        Self::real(re.into())
    }
}

impl<R: Real> Add for Complex<R> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<R: Real> Sub for Complex<R> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<R: Real> Neg for Complex<R> {
    type Output = Self;
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<R: Real> Mul for Complex<R> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl<R: Real> Div for Complex<R> {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Mul::mul(self, other.inverse())
    }
}

impl<R: Real> Sum for Complex<R> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
