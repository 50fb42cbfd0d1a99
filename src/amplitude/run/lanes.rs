//! Complex arithmetic on several helicity configurations at once.

use std::fmt::Debug;

use num_complex::Complex64;

use crate::amplitude::layout::LANES;

pub(super) type Double = [f64; LANES];
/// Single precision takes two passes at once.
pub(super) type Single = [f32; 2 * LANES];

/// One real number in each lane, in memory.
pub(super) trait Precision: Copy + Debug + Default {
    const PASSES: usize;
    type Number: Copy;

    fn from_fn(value: impl Fn(usize) -> f64) -> Self;
    fn lane(&self, lane: usize) -> f64;
    /// Like `splat`, for a number that is at hand in both precisions.
    fn splat_either(double: f64, single: f32) -> Self;
    /// The table of this precision.
    fn either<'a, const N: usize>(double: &'a [[f64; N]], single: &'a [[f32; N]]) -> &'a [[Self::Number; N]];
    fn repeated(number: Self::Number) -> Self;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::from_fn(|_| value)
    }
}

impl Precision for Double {
    const PASSES: usize = 1;
    type Number = f64;

    #[inline(always)]
    fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        [value(0), value(1), value(2), value(3)]
    }
    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        self[lane]
    }
    #[inline(always)]
    fn splat_either(double: f64, _: f32) -> Self {
        [double; LANES]
    }
    #[inline(always)]
    fn either<'a, const N: usize>(double: &'a [[f64; N]], _: &'a [[f32; N]]) -> &'a [[f64; N]] {
        double
    }
    #[inline(always)]
    fn repeated(number: f64) -> Self {
        [number; LANES]
    }
}

impl Precision for Single {
    const PASSES: usize = 2;
    type Number = f32;

    #[inline(always)]
    fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        let mut lanes = Self::default();
        for (lane, entry) in lanes.iter_mut().enumerate() {
            *entry = value(lane) as f32;
        }
        lanes
    }
    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        self[lane].into()
    }
    #[inline(always)]
    fn splat_either(_: f64, single: f32) -> Self {
        [single; 2 * LANES]
    }
    #[inline(always)]
    fn either<'a, const N: usize>(_: &'a [[f64; N]], single: &'a [[f32; N]]) -> &'a [[f32; N]] {
        single
    }
    #[inline(always)]
    fn repeated(number: f32) -> Self {
        [number; 2 * LANES]
    }
}

/// One complex number in each lane, in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Pack<P> {
    pub re: P,
    pub im: P,
}

impl<P: Precision> Pack<P> {
    #[inline(always)]
    pub fn splat(value: Complex64) -> Self {
        Self { re: P::splat(value.re), im: P::splat(value.im) }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re.lane(lane), self.im.lane(lane))
    }
}

/// An instruction set. A value of the type is proof that the processor has it.
pub(super) trait Lanes<P>: Copy {
    type Real: Copy;

    fn load(self, values: P) -> Self::Real;
    fn store(self, values: Self::Real) -> P;
    fn mul(self, a: Self::Real, b: Self::Real) -> Self::Real;
    fn sub(self, a: Self::Real, b: Self::Real) -> Self::Real;
    /// c + a b
    fn mul_add(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real;
    /// c − a b
    fn mul_sub(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real;
}

/// Plain arrays, which the compiler turns into the target's baseline vectors, such as NEON.
#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

macro_rules! lanes {
    ($precision:ty, $register:ty, $mul:ident, $sub:ident, $mul_add:ident, $mul_sub:ident) => {
        impl Lanes<$precision> for Portable {
            type Real = $precision;

            #[inline(always)]
            fn load(self, values: $precision) -> Self::Real {
                values
            }
            #[inline(always)]
            fn store(self, values: Self::Real) -> $precision {
                values
            }
            #[inline(always)]
            fn mul(self, a: Self::Real, b: Self::Real) -> Self::Real {
                std::array::from_fn(|lane| a[lane] * b[lane])
            }
            #[inline(always)]
            fn sub(self, a: Self::Real, b: Self::Real) -> Self::Real {
                std::array::from_fn(|lane| a[lane] - b[lane])
            }
            #[inline(always)]
            fn mul_add(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real {
                std::array::from_fn(|lane| c[lane] + a[lane] * b[lane])
            }
            #[inline(always)]
            fn mul_sub(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real {
                std::array::from_fn(|lane| c[lane] - a[lane] * b[lane])
            }
        }

        /// AVX2 with fused multiply-add.
        #[cfg(target_arch = "x86_64")]
        impl Lanes<$precision> for pulp::x86::V3 {
            type Real = $register;

            #[inline(always)]
            fn load(self, values: $precision) -> Self::Real {
                pulp::cast(values)
            }
            #[inline(always)]
            fn store(self, values: Self::Real) -> $precision {
                pulp::cast(values)
            }
            #[inline(always)]
            fn mul(self, a: Self::Real, b: Self::Real) -> Self::Real {
                self.$mul(a, b)
            }
            #[inline(always)]
            fn sub(self, a: Self::Real, b: Self::Real) -> Self::Real {
                self.$sub(a, b)
            }
            #[inline(always)]
            fn mul_add(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real {
                self.$mul_add(a, b, c)
            }
            #[inline(always)]
            fn mul_sub(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real {
                self.$mul_sub(a, b, c)
            }
        }
    };
}

lanes!(Double, pulp::f64x4, mul_f64x4, sub_f64x4, mul_add_f64x4, negate_mul_add_f64x4);
lanes!(Single, pulp::f32x8, mul_f32x8, sub_f32x8, mul_add_f32x8, negate_mul_add_f32x8);

/// A [`Pack`] in registers.
#[derive(Clone, Copy)]
pub(super) struct Wide<P: Precision, L: Lanes<P>> {
    lanes: L,
    re: L::Real,
    im: L::Real,
}

impl<P: Precision, L: Lanes<P>> Wide<P, L> {
    #[inline(always)]
    pub fn load(lanes: L, pack: &Pack<P>) -> Self {
        Self { lanes, re: lanes.load(pack.re), im: lanes.load(pack.im) }
    }

    #[inline(always)]
    pub fn store(self) -> Pack<P> {
        Pack { re: self.lanes.store(self.re), im: self.lanes.store(self.im) }
    }

    #[inline(always)]
    pub fn times(self, b: Self) -> Self {
        let lanes = self.lanes;
        let re = lanes.mul_sub(self.im, b.im, lanes.mul(self.re, b.re));
        Self { lanes, re, im: lanes.mul_add(self.im, b.re, lanes.mul(self.re, b.im)) }
    }

    /// With a factor for each lane.
    #[inline(always)]
    pub fn weighted(self, factors: L::Real) -> Self {
        let lanes = self.lanes;
        Self { lanes, re: lanes.mul(factors, self.re), im: lanes.mul(factors, self.im) }
    }

    /// self − a
    #[inline(always)]
    pub fn less(self, a: Self) -> Self {
        let lanes = self.lanes;
        Self { lanes, re: lanes.sub(self.re, a.re), im: lanes.sub(self.im, a.im) }
    }

    /// self + a b
    #[inline(always)]
    pub fn plus(self, a: Self, b: Self) -> Self {
        let lanes = self.lanes;
        let re = lanes.mul_sub(a.im, b.im, lanes.mul_add(a.re, b.re, self.re));
        Self { lanes, re, im: lanes.mul_add(a.im, b.re, lanes.mul_add(a.re, b.im, self.im)) }
    }

    /// self − a b
    #[inline(always)]
    pub fn minus(self, a: Self, b: Self) -> Self {
        let lanes = self.lanes;
        let re = lanes.mul_add(a.im, b.im, lanes.mul_sub(a.re, b.re, self.re));
        Self { lanes, re, im: lanes.mul_sub(a.im, b.re, lanes.mul_sub(a.re, b.im, self.im)) }
    }

    /// self + factor a, with a factor for each lane.
    #[inline(always)]
    pub fn plus_weighted(self, factors: L::Real, a: Self) -> Self {
        let lanes = self.lanes;
        Self { lanes, re: lanes.mul_add(factors, a.re, self.re), im: lanes.mul_add(factors, a.im, self.im) }
    }

    /// sum + |self|²
    #[inline(always)]
    pub fn add_norm_to(self, sum: L::Real) -> L::Real {
        self.lanes.mul_add(self.im, self.im, self.lanes.mul_add(self.re, self.re, sum))
    }
}
