//! Prints the four components of a momentum at once, with AVX2.

use std::arch::x86_64::{__m256i, _MM_FROUND_TO_NEAREST_INT};

use pulp::x86::V3;
use pulp::{cast, f64x4};

use crate::kinematics::Momentum;

type Texts = [[u8; 16]; 4];

/// The power of ten that ends each of the eight decades that are printed here, which start at 1 MeV.
const ENDS: [f64; 8] = [1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4, 1e5];
const LEAST: f64 = 1e-3;
/// For each decade, the upper half of the last end over that of the decade. The lower half of these doubles is zero.
const SCALES: [u32; 8] = {
    let (mut scales, mut index, mut scale) = ([0; 8], 8, 1.0_f64);
    while index > 0 {
        scales[index - 1] = (scale.to_bits() >> 32) as u32;
        (index, scale) = (index - 1, 10.0 * scale);
    }
    scales
};
/// Four digits that turn `e+00` into each decade's exponent when they are added, as `-` is two after `+`.
const EXPONENTS: [u32; 8] = [203, 202, 201, 0, 1, 2, 3, 4];

/// Writes what C's `%.10e` gives for each component's size, unless the processor lacks AVX2, or one is outside the
/// decades or beside a tie.
#[inline(always)]
pub fn write(momentum: &Momentum, texts: &mut Texts) -> Option<()> {
    let simd = V3::try_new()?;
    simd.vectorize(Printing { simd, momentum, texts })
}

struct Printing<'a> {
    simd: V3,
    momentum: &'a Momentum,
    texts: &'a mut Texts,
}

/// A closure would not be inlined into the function that enables the instructions.
impl pulp::NullaryFnOnce for Printing<'_> {
    type Output = Option<()>;

    #[inline(always)]
    fn call(self) -> Option<()> {
        let Self { simd, momentum: &Momentum { px, py, pz, e }, texts } = self;
        let avx2 = simd.avx2;
        let (digits, decades) = rounded(simd, simd.abs_f64x4(f64x4(px, py, pz, e)))?;
        let exponents =
            avx2._mm256_slli_epi64::<48>(avx2._mm256_permutevar8x32_epi32(cast(EXPONENTS), decades));
        let fours = avx2._mm256_or_si256(groups_of_four(simd, digits), exponents);
        let hundreds = avx2._mm256_srli_epi16::<3>(avx2._mm256_mulhi_epu16(fours, cast([5243_u16; 16])));
        let rest = avx2._mm256_sub_epi16(fours, avx2._mm256_mullo_epi16(hundreds, cast([100_u16; 16])));
        let [first, third] = characters(simd, avx2._mm256_unpacklo_epi16(hundreds, rest));
        let [second, fourth] = characters(simd, avx2._mm256_unpackhi_epi16(hundreds, rest));
        *texts = [first, second, third, fourth];
        Some(())
    }
}

/// The eleven digits as a whole number, and the index of the decade.
#[inline(always)]
fn rounded(simd: V3, sizes: f64x4) -> Option<(f64x4, __m256i)> {
    let avx2 = simd.avx2;
    // Zero has the exponent of one.
    let is_zero = simd.cmp_eq_f64x4(sizes, simd.splat_f64x4(0.0));
    let placed = simd.select_f64x4(is_zero, simd.splat_f64x4(1.0), sizes);
    let mut decades = cast([0_u64; 4]);
    for &end in &ENDS[..ENDS.len() - 1] {
        decades = avx2._mm256_sub_epi64(decades, cast(simd.cmp_ge_f64x4(placed, simd.splat_f64x4(end))));
    }
    let scales = avx2._mm256_slli_epi64::<32>(avx2._mm256_permutevar8x32_epi32(cast(SCALES), decades));
    let scales = simd.mul_f64x4(cast(scales), simd.splat_f64x4(1e11 / ENDS[ENDS.len() - 1]));
    let scaled = simd.mul_f64x4(sizes, scales);
    let digits = cast(simd.avx._mm256_round_pd::<_MM_FROUND_TO_NEAREST_INT>(cast(scaled)));
    // The scale is exact and the product is off by less than 1e-5, which matters only beside a tie.
    let is_certain =
        simd.cmp_lt_f64x4(simd.abs_f64x4(simd.sub_f64x4(digits, scaled)), simd.splat_f64x4(0.4999));
    let is_inside = simd.and_m64x4(
        simd.cmp_ge_f64x4(placed, simd.splat_f64x4(LEAST)),
        simd.cmp_lt_f64x4(digits, simd.splat_f64x4(1e11)),
    );
    (simd.avx._mm256_movemask_pd(cast(simd.and_m64x4(is_certain, is_inside))) == 0b1111)
        .then_some((digits, decades))
}

/// Splits each number into three of four digits, in 16 bits each and with the leading one lowest.
#[inline(always)]
fn groups_of_four(simd: V3, digits: f64x4) -> __m256i {
    let (high, upper) = (quotient(simd, digits, 1e8), quotient(simd, digits, 1e4));
    let middle = simd.negate_mul_add_f64x4(high, simd.splat_f64x4(1e4), upper);
    let low = simd.negate_mul_add_f64x4(upper, simd.splat_f64x4(1e4), digits);
    // Adding this leaves a whole number in the lowest bits.
    let offset = simd.splat_f64x4((1_u64 << 52) as f64);
    let step = simd.splat_f64x4(f64::from(1 << 16));
    let joined =
        simd.mul_add_f64x4(simd.mul_add_f64x4(low, step, middle), step, simd.add_f64x4(high, offset));
    cast(simd.xor_f64x4(joined, offset))
}

/// Divides whole numbers below 1e11, and drops the remainder.
#[inline(always)]
fn quotient(simd: V3, numbers: f64x4, divisor: f64) -> f64x4 {
    // The added half keeps the quotient clear of whole numbers, by far more than it is rounded.
    simd.floor_f64x4(simd.mul_add_f64x4(
        numbers,
        simd.splat_f64x4(1.0 / divisor),
        simd.splat_f64x4(0.5 / divisor),
    ))
}

/// The texts of two numbers, from eight pairs of digits each, of which the first digit is zero.
#[inline(always)]
fn characters(simd: V3, pairs: __m256i) -> [[u8; 16]; 2] {
    const ORDER: [u8; 16] = [1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    let avx2 = simd.avx2;
    let tens = avx2._mm256_mulhi_epu16(pairs, cast([6554_u16; 16]));
    let units = avx2._mm256_sub_epi16(pairs, avx2._mm256_mullo_epi16(tens, cast([10_u16; 16])));
    let digits = avx2._mm256_or_si256(tens, avx2._mm256_slli_epi16::<8>(units));
    cast(
        avx2._mm256_add_epi8(
            avx2._mm256_shuffle_epi8(digits, cast([ORDER; 2])),
            cast([*b"0.0000000000e+00"; 2]),
        ),
    )
}
