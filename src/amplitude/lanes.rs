//! Complex arithmetic on four helicity configurations at once.

use num_complex::Complex64;

pub(super) const LANES: usize = 4;

/// One complex number in each lane, in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(super) struct Pack {
    pub re: [f64; LANES],
    pub im: [f64; LANES],
}

impl Pack {
    #[inline(always)]
    pub fn splat(value: Complex64) -> Self {
        Self { re: [value.re; LANES], im: [value.im; LANES] }
    }
}

/// An instruction set. A value of the type is proof that the processor has it.
pub(super) trait Lanes: Copy {
    type Real: Copy;

    fn load(self, values: [f64; LANES]) -> Self::Real;
    fn store(self, values: Self::Real) -> [f64; LANES];
    fn mul(self, a: Self::Real, b: Self::Real) -> Self::Real;
    /// c + a b
    fn mul_add(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real;
    /// c − a b
    fn mul_sub(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real;
}

/// Plain arrays, for any processor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

impl Lanes for Portable {
    type Real = [f64; LANES];

    #[inline(always)]
    fn load(self, values: [f64; LANES]) -> Self::Real {
        values
    }
    #[inline(always)]
    fn store(self, values: Self::Real) -> [f64; LANES] {
        values
    }
    #[inline(always)]
    fn mul(self, a: Self::Real, b: Self::Real) -> Self::Real {
        std::array::from_fn(|lane| a[lane] * b[lane])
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
impl Lanes for pulp::x86::V3 {
    type Real = pulp::f64x4;

    #[inline(always)]
    fn load(self, values: [f64; LANES]) -> Self::Real {
        pulp::cast(values)
    }
    #[inline(always)]
    fn store(self, values: Self::Real) -> [f64; LANES] {
        pulp::cast(values)
    }
    #[inline(always)]
    fn mul(self, a: Self::Real, b: Self::Real) -> Self::Real {
        self.mul_f64x4(a, b)
    }
    #[inline(always)]
    fn mul_add(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real {
        self.mul_add_f64x4(a, b, c)
    }
    #[inline(always)]
    fn mul_sub(self, a: Self::Real, b: Self::Real, c: Self::Real) -> Self::Real {
        self.negate_mul_add_f64x4(a, b, c)
    }
}

/// A [`Pack`] in registers.
#[derive(Clone, Copy)]
pub(super) struct Wide<L: Lanes> {
    lanes: L,
    re: L::Real,
    im: L::Real,
}

impl<L: Lanes> Wide<L> {
    #[inline(always)]
    pub fn load(lanes: L, pack: &Pack) -> Self {
        Self { lanes, re: lanes.load(pack.re), im: lanes.load(pack.im) }
    }

    #[inline(always)]
    pub fn store(self) -> Pack {
        Pack { re: self.lanes.store(self.re), im: self.lanes.store(self.im) }
    }

    #[inline(always)]
    pub fn times(self, b: Self) -> Self {
        let lanes = self.lanes;
        let re = lanes.mul_sub(self.im, b.im, lanes.mul(self.re, b.re));
        Self { lanes, re, im: lanes.mul_add(self.im, b.re, lanes.mul(self.re, b.im)) }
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

    /// self + factor a
    #[inline(always)]
    pub fn plus_scaled(self, factor: f64, a: Self) -> Self {
        let (lanes, factor) = (self.lanes, self.lanes.load([factor; LANES]));
        Self { lanes, re: lanes.mul_add(factor, a.re, self.re), im: lanes.mul_add(factor, a.im, self.im) }
    }
}
