//! The complex dilogarithm, as a Bernoulli series ('t Hooft and Veltman, 1979).

use std::sync::LazyLock;

use super::complex::Complex;
use super::double_double::DoubleDouble;
use super::real::Real;

/// The series is summed for arguments below π / 3, where each term gains this many bits.
const BITS_PER_TERM: usize = 5;
const MOST_TERMS: usize = DoubleDouble::BITS / BITS_PER_TERM;

/// B₂ₙ / (2n + 1)! from n = 1 on.
static COEFFICIENTS: LazyLock<[DoubleDouble; MOST_TERMS]> = LazyLock::new(|| {
    let odd = |index: usize| DoubleDouble::from(2.0 * index as f64 + 3.0);
    // Euler's recursion for B₂ₙ / (2n)! has terms of one sign.
    let mut bernoulli = [DoubleDouble::from(1.0) / 12.0.into(); MOST_TERMS];
    for n in 1..MOST_TERMS {
        bernoulli[n] = -(0..n).map(|k| bernoulli[k] * bernoulli[n - 1 - k]).sum::<DoubleDouble>() / odd(n);
    }
    std::array::from_fn(|n| bernoulli[n] / odd(n))
});

/// π² / 6
pub(crate) fn zeta_two<R: Real>() -> Complex<R> {
    static VALUE: LazyLock<DoubleDouble> = LazyLock::new(|| DoubleDouble::PI * DoubleDouble::PI / 6.0.into());
    Complex::real(R::rounded(*VALUE))
}

/// ln(x y) − ln x − ln y, which is 0 or ±2πi. The product is given, since its rounding may choose its side of the cut.
pub(crate) fn winding<R: Real>(x: Complex<R>, y: Complex<R>, product: Complex<R>) -> Complex<R> {
    let turns = match [x, y, product].map(|value| value.im.is_negative()) {
        [true, true, false] => 2.0,
        [false, false, true] => -2.0,
        _ => return Complex::default(),
    };
    Complex { re: R::default(), im: R::rounded(DoubleDouble::PI) * turns.into() }
}

/// Li₂(1 − x y), on the sheet where ln(x y) is ln x + ln y.
///
/// Its difference between x = a and x = b is ∫₀^∞ dt ln(1 + y t) [1 / (t + a) − 1 / (t + b)].
pub(crate) fn dilogarithm_of_product<R: Real>(x: Complex<R>, y: Complex<R>) -> Complex<R> {
    let product = x * y;
    if product.is_zero() {
        return zeta_two();
    }
    let logarithm = product.ln();
    let principal = if logarithm.re.is_negative() {
        within_unit_circle(product, logarithm)
    } else {
        -within_unit_circle(product.inverse(), -logarithm) - (logarithm * logarithm).times(0.5.into())
    };
    let winding = winding(x, y, product);
    if winding.is_zero() { principal } else { principal + winding * (Complex::from(1.0) - product).ln() }
}

/// Li₂(1 − w), given ln w.
fn within_unit_circle<R: Real>(w: Complex<R>, logarithm: Complex<R>) -> Complex<R> {
    if w.re.to_f64() > 0.5 {
        return series(-logarithm);
    }
    let complement = (Complex::from(1.0) - w).ln();
    zeta_two() - series(-complement) - logarithm * complement
}

/// Li₂(1 − exp(−u))
fn series<R: Real>(u: Complex<R>) -> Complex<R> {
    let square = u * u;
    // With real coefficients it is enough to know the polynomial modulo (z − u²) (z − ū²), in real arithmetic.
    let [sum, product] = [square.re + square.re, square.norm_squared()];
    let (mut slope, mut constant) = (R::default(), R::default());
    for &coefficient in COEFFICIENTS[..R::BITS / BITS_PER_TERM].iter().rev() {
        (slope, constant) = (constant + sum * slope, R::rounded(coefficient) - product * slope);
    }
    let tail = (square.times(slope) + Complex::real(constant)) * square;
    u + u * tail - square.times(0.25.into())
}
