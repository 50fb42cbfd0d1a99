//! Numbers of 106 bits, as unevaluated sums of two doubles (Dekker, 1971).
//!
//! Products split their factors and use no fused multiply-add, which a baseline x86-64 build lacks.

use std::f64::consts;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DoubleDouble {
    high: f64,
    low: f64,
}

/// The points per unit at which the logarithm and the arc tangent are tabulated.
const GRID: usize = 64;
/// A series in the square of an argument below 1 / [`GRID`] reaches 106 bits with this many terms.
const SERIES_TERMS: usize = 9;

struct Tables {
    /// 1, 1/3, 1/5, ...
    odd_inverses: [DoubleDouble; SERIES_TERMS],
    /// ln(1 + k / GRID)
    logarithms: [DoubleDouble; GRID + 1],
    /// atan(k / GRID)
    arc_tangents: [DoubleDouble; GRID + 1],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let ratio = |above: usize, below: usize| DoubleDouble::from(above as f64) / (below as f64).into();
    let mut tables = Tables {
        odd_inverses: std::array::from_fn(|k| ratio(1, 2 * k + 1)),
        logarithms: [0.0.into(); GRID + 1],
        arc_tangents: [0.0.into(); GRID + 1],
    };
    for k in 1..=GRID {
        tables.logarithms[k] = tables.logarithms[k - 1] + tables.log_of_ratio(ratio(1, 2 * (GRID + k) - 1));
        tables.arc_tangents[k] =
            tables.arc_tangents[k - 1] + tables.small_arc_tangent(ratio(GRID, GRID * GRID + k * (k - 1)));
    }
    tables
});

impl Tables {
    /// ln((1 + x) / (1 − x)) for a small x.
    fn log_of_ratio(&self, x: DoubleDouble) -> DoubleDouble {
        (x + x) * self.odd_series(x * x)
    }

    fn small_arc_tangent(&self, x: DoubleDouble) -> DoubleDouble {
        x * self.odd_series(-(x * x))
    }

    fn odd_series(&self, square: DoubleDouble) -> DoubleDouble {
        self.odd_inverses.iter().rfold(0.0.into(), |sum, &inverse| sum * square + inverse)
    }
}

impl DoubleDouble {
    pub const PI: Self = Self { high: consts::PI, low: 1.224_646_799_147_353_2e-16 };

    #[inline]
    pub fn to_f64(self) -> f64 {
        self.high
    }

    #[inline]
    pub fn doubled(self) -> Self {
        Self { high: 2.0 * self.high, low: 2.0 * self.low }
    }

    #[inline]
    pub fn halved(self) -> Self {
        Self { high: 0.5 * self.high, low: 0.5 * self.low }
    }

    /// `low` must not be much larger than `high`.
    #[inline]
    fn normalised(high: f64, low: f64) -> Self {
        let sum = high + low;
        Self { high: sum, low: low - (sum - high) }
    }

    /// The exact square.
    #[inline]
    pub fn square_of(value: f64) -> Self {
        Self::product(value, value)
    }

    /// The exact product.
    #[inline]
    fn product(a: f64, b: f64) -> Self {
        let halves = |value: f64| {
            let shifted = value * f64::from((1 << 27) + 1);
            let upper = shifted - (shifted - value);
            [upper, value - upper]
        };
        let [[a_upper, a_lower], [b_upper, b_lower]] = [halves(a), halves(b)];
        let high = a * b;
        let low = (a_upper * b_upper - high) + a_upper * b_lower + a_lower * b_upper + a_lower * b_lower;
        Self { high, low }
    }

    fn abs(self) -> Self {
        if self.high < 0.0 { -self } else { self }
    }

    pub fn sqrt(self) -> Self {
        let root = self.high.sqrt();
        if root == 0.0 {
            return self;
        }
        Self::normalised(root, (self - Self::product(root, root)).high / (2.0 * root))
    }

    pub fn ln(self) -> Self {
        if !(self.high.is_normal() && self.high > 0.0) {
            return self.high.ln().into();
        }
        let exponent = (self.high.to_bits() >> 52) as i32 - 1023;
        let mantissa = self * 2f64.powi(-exponent).into();
        let nearest = ((mantissa.high - 1.0) * GRID as f64 + 0.5) as usize;
        let point = Self::from(1.0 + nearest as f64 / GRID as f64);
        let tables = &*TABLES;
        tables.logarithms[GRID] * f64::from(exponent).into()
            + tables.logarithms[nearest]
            + tables.log_of_ratio((mantissa - point) / (mantissa + point))
    }

    /// The angle of the point (x, y), from −π to π.
    pub fn angle(x: Self, y: Self) -> Self {
        let is_steep = y.high.abs() > x.high.abs();
        let [long, short] = if is_steep { [y.abs(), x.abs()] } else { [x.abs(), y.abs()] };
        let nearest = (short.high / long.high * GRID as f64 + 0.5) as usize;
        let slope = Self::from(nearest as f64 / GRID as f64);
        let tables = &*TABLES;
        let mut angle = tables.arc_tangents[nearest]
            + tables.small_arc_tangent((short - long * slope) / (long + short * slope));
        if is_steep {
            angle = Self::PI * 0.5.into() - angle;
        }
        if x.high < 0.0 {
            angle = Self::PI - angle;
        }
        if y.high < 0.0 { -angle } else { angle }
    }
}

impl From<f64> for DoubleDouble {
    #[inline]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = self.high + other.high;
        let part_of_other = sum - self.high;
        let error = (self.high - (sum - part_of_other)) + (other.high - part_of_other);
        Self::normalised(sum, error + (self.low + other.low))
    }
}

impl Neg for DoubleDouble {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Sub for DoubleDouble {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let Self { high, low } = Self::product(self.high, other.high);
        Self::normalised(high, low + (self.high * other.low + self.low * other.high))
    }
}

impl Div for DoubleDouble {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let quotient = self.high / other.high;
        Self::normalised(quotient, (self - other * quotient.into()).high / other.high)
    }
}

impl Sum for DoubleDouble {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
