//! Each event's own stream of random numbers.

use std::f64::consts::FRAC_PI_2;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::line_shape::scaled_sine_and_cosine;
use crate::amplitude::index_at;
use crate::kinematics::Vector;
use crate::spin::Rotation;

/// An event takes a few dozen numbers from a cycle of 2⁶⁴, at a place that its key chooses.
#[derive(Clone, Debug)]
pub(crate) struct Random(SplitMix64);

impl Random {
    pub fn keyed(key: impl IntoIterator<Item = u64>) -> Self {
        // Each step is invertible, so keys that differ in one word never share a stream.
        let mix = |state: u64, word: u64| (state ^ word).wrapping_mul(0xf135_7aea_2e62_a9c5).rotate_left(29);
        Self(SplitMix64::seed_from_u64(key.into_iter().fold(0x243f_6a88_85a3_08d3, mix)))
    }

    /// From 0 up to, but without, 1.
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// From −1 to 1.
    #[inline]
    pub fn symmetric(&mut self) -> f64 {
        2.0 * self.uniform() - 1.0
    }

    /// Two numbers between 0 and 1, of 32 bits each, for the price of one.
    #[inline(always)]
    pub fn pair(&mut self) -> [f64; 2] {
        let bits: u64 = self.0.random();
        // In the mantissa of 1 each gives a number from 1 to 2, with no conversion.
        let offset = 1.0 - 0.5 / (1u64 << 32) as f64;
        [bits << 32 >> 12, bits >> 32 << 20].map(|half| f64::from_bits(1f64.to_bits() | half) - offset)
    }

    /// An index in proportion to `weights`, whose sum is `total`. A weight of 0 is never chosen.
    #[inline(always)]
    pub fn index(&mut self, weights: impl Iterator<Item = f64> + Clone, total: f64) -> usize {
        index_at(weights, self.uniform() * total)
    }

    pub fn variables<const N: usize>(&mut self) -> [f64; N] {
        std::array::from_fn(|_| self.uniform())
    }

    /// With this mean. A mean of zero takes no random number.
    #[inline]
    pub fn exponential(&mut self, mean: f64) -> f64 {
        if mean > 0.0 { -mean * (1.0 - self.uniform()).ln() } else { 0.0 }
    }

    /// Uniform over all rotations, by Marsaglia's method.
    pub fn rotation(&mut self) -> Rotation {
        let (cosine, x, first) = self.in_disc();
        let (y, z, second) = self.in_disc();
        let stretch = ((1.0 - first) / second).sqrt();
        Rotation { cosine, axis: Vector::new(x, y * stretch, z * stretch) }
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.0.random_range(0..=last as u32) as usize);
        }
    }

    /// A point in the unit disc, and its squared radius.
    #[inline(always)]
    fn in_disc(&mut self) -> (f64, f64, f64) {
        loop {
            let [x, y] = self.pair().map(|uniform| 2.0 * uniform - 1.0);
            let squared = x * x + y * y;
            if squared < 1.0 {
                return (x, y, squared);
            }
        }
    }

    /// Isotropic, by Marsaglia's method.
    #[inline]
    pub fn direction(&mut self) -> Vector {
        let (x, y, squared) = self.in_disc();
        let stretch = 2.0 * (1.0 - squared).sqrt();
        Vector::new(x * stretch, y * stretch, 1.0 - 2.0 * squared)
    }

    /// Two unit vectors at right angles, uniform over all rotations, and a further number from −1 to 1. No rejection
    /// is needed, whose branches could not be predicted.
    #[inline(always)]
    pub fn axes(&mut self) -> ([Vector; 2], f64) {
        let [(x, y), (u, v)] = self.pair().map(on_circle);
        let [cosine, spare] = self.pair().map(|uniform| 2.0 * uniform - 1.0);
        let sine = (1.0 - cosine * cosine).sqrt();
        let (polar, azimuthal) = (Vector::new(cosine * x, cosine * y, -sine), Vector::new(-y, x, 0.0));
        ([Vector::new(sine * x, sine * y, cosine), polar * u + azimuthal * v], spare)
    }

    /// From −1 to 1, with a density that is the product of two lines, each given by its values at those ends.
    #[inline(always)]
    pub fn under_two_lines(&mut self, [a, b]: [f64; 2], [c, d]: [f64; 2]) -> f64 {
        // Its three terms are the densities of the least, the middle and the largest of three uniform numbers.
        let ([x, y], [z, choice]) = (self.pair(), self.pair());
        let (lower, upper) = (x.min(y), x.max(y));
        let sorted = [lower.min(z), z.max(lower).min(upper), upper.max(z)];
        let (least, middle) = (a * c, 0.5 * (a * d + b * c));
        let threshold = choice * (least + middle + b * d);
        2.0 * sorted[usize::from(threshold > least) + usize::from(threshold > least + middle)] - 1.0
    }
}

/// The point of the unit circle at this part of a turn from the negative x axis.
#[inline(always)]
pub(super) fn on_circle(part: f64) -> (f64, f64) {
    let (sine, cosine) = scaled_sine_and_cosine((part - 0.5) * FRAC_PI_2);
    let (y, x) = (2.0 * sine * cosine, cosine * cosine - sine * sine);
    let inverse = 1.0 / (x * x + y * y);
    ((x * x - y * y) * inverse, 2.0 * x * y * inverse)
}
