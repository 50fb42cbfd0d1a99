//! What the integrals need of a real type.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::double_double::DoubleDouble;

pub(crate) trait Real:
    Copy
    + Default
    + PartialEq
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The bits of its mantissa.
    const BITS: usize;

    fn rounded(value: DoubleDouble) -> Self;
    fn to_f64(self) -> f64;
    fn sqrt(self) -> Self;
    fn ln(self) -> Self;
    /// The angle of the point (x, y), which is π on the whole negative axis, whatever the sign of its zero.
    fn angle(x: Self, y: Self) -> Self;

    fn is_zero(self) -> bool {
        self.to_f64() == 0.0
    }

    fn is_negative(self) -> bool {
        self.to_f64() < 0.0
    }
}

impl Real for f64 {
    const BITS: usize = 53;

    #[inline]
    fn rounded(value: DoubleDouble) -> Self {
        value.to_f64()
    }
    #[inline]
    fn to_f64(self) -> f64 {
        self
    }
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    fn ln(self) -> Self {
        f64::ln(self)
    }
    fn angle(x: Self, y: Self) -> Self {
        // Most imaginary parts are only Feynman's i0, whose arc tangent is itself.
        if y.abs() < 1e-17 * x.abs() {
            return if x > 0.0 { y / x } else { std::f64::consts::PI.copysign(y + 0.0) };
        }
        (y + 0.0).atan2(x)
    }
}

impl Real for DoubleDouble {
    const BITS: usize = 106;

    #[inline]
    fn rounded(value: DoubleDouble) -> Self {
        value
    }
    #[inline]
    fn to_f64(self) -> f64 {
        DoubleDouble::to_f64(self)
    }
    fn sqrt(self) -> Self {
        DoubleDouble::sqrt(self)
    }
    fn ln(self) -> Self {
        DoubleDouble::ln(self)
    }
    fn angle(x: Self, y: Self) -> Self {
        DoubleDouble::angle(x, y)
    }
}
