//! Each event's own stream of random numbers.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::amplitude::index_at;
use crate::kinematics::Vector;
use crate::spin::Rotation;

#[derive(Clone, Debug)]
pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn keyed(key: impl IntoIterator<Item = u64>) -> Self {
        // Each step is invertible, so keys that differ in one word never share a stream.
        let mix = |state: u64, word: u64| {
            let spread = (state ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (spread ^ spread >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29)
        };
        Self(Xoshiro256PlusPlus::seed_from_u64(key.into_iter().fold(0x243f_6a88_85a3_08d3, mix)))
    }

    /// From 0 up to, but without, 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// From −1 to 1.
    #[inline]
    pub fn symmetric(&mut self) -> f64 {
        2.0 * self.uniform() - 1.0
    }

    /// An index in proportion to `weights`, whose sum is `total`. A weight of 0 is never chosen.
    #[inline]
    pub fn index(&mut self, weights: impl IntoIterator<Item = f64>, total: f64) -> usize {
        index_at(weights.into_iter(), self.uniform() * total)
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
        let ((cosine, x, first), (y, z, second)) = (self.in_disc(), self.in_disc());
        let stretch = ((1.0 - first) / second).sqrt();
        Rotation { cosine, axis: Vector::new(x, y * stretch, z * stretch) }
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.0.random_range(0..=last as u32) as usize);
        }
    }

    /// A point in the unit disc, and its squared radius.
    #[inline]
    fn in_disc(&mut self) -> (f64, f64, f64) {
        loop {
            let (x, y) = (self.symmetric(), self.symmetric());
            let squared = x * x + y * y;
            if squared < 1.0 && squared > 0.0 {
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

    /// A unit vector at right angles to the unit vector `axis`, at a uniform azimuth.
    #[inline(always)]
    pub fn across(&mut self, axis: Vector) -> Vector {
        let ((x, y, squared), (first, second)) = (self.in_disc(), axis.transverse_axes());
        (first * (x * x - y * y) + second * (2.0 * x * y)) * (1.0 / squared)
    }
}
