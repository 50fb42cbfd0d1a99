//! Reals of eleven digits, which most files have and nearly all new numbers get.

use crate::kinematics::Momentum;

/// The length of `1.2345678901e+02`.
pub const LENGTH: usize = 16;

const LEAST_EXPONENT: i32 = -12;

/// The numbers with one exponent.
#[derive(Clone, Copy)]
struct Decade {
    /// Where the next decade starts.
    end: f64,
    /// The power of ten, exact in a double, that puts eleven digits before the point.
    scale: f64,
    exponent: [u8; 4],
}

static DECADES: [Decade; 22] = {
    let mut decades = [Decade { end: 0.0, scale: 0.0, exponent: [0; 4] }; 22];
    let (mut index, mut scale) = (decades.len(), 1.0);
    while index > 0 {
        (index, scale) = (index - 1, 10.0 * scale);
        let exponent = index as i32 + LEAST_EXPONENT;
        let (sign, size) = (if exponent < 0 { b'-' } else { b'+' }, exponent.unsigned_abs() as u8);
        let exponent = [b'e', sign, b'0' + size / 10, b'0' + size % 10];
        decades[index] = Decade { end: 1e11 / scale, scale, exponent };
    }
    decades
};

/// The text of each number below 1000. The further entries save a check of the index.
static TRIPLES: [[u8; 4]; 1024] = {
    let mut triples = [[0; 4]; 1024];
    let mut index = 0;
    while index < 1000 {
        let digits = [(index / 100) as u8, (index / 10 % 10) as u8, (index % 10) as u8];
        triples[index] = [b'0' + digits[0], b'0' + digits[1], b'0' + digits[2], 0];
        index += 1;
    }
    triples
};

/// Does what [`write`] does for a momentum and a mass.
#[inline(always)]
pub fn write_five(momentum: &Momentum, mass: f64, texts: &mut [[u8; LENGTH]; 5]) -> Option<()> {
    let [components @ .., last] = texts;
    write(mass, last)?;
    #[cfg(target_arch = "x86_64")]
    if super::four_reals::write(momentum, components).is_some() {
        return Some(());
    }
    let values = [momentum.px, momentum.py, momentum.pz, momentum.e];
    values.into_iter().zip(components).try_for_each(|(value, text)| write(value, text))
}

/// Writes what C's `%.10e` gives for a value's size. Returns `None` for the few that need exact arithmetic.
#[inline(always)]
pub fn write(value: f64, text: &mut [u8; LENGTH]) -> Option<()> {
    if value == 0.0 {
        *text = *b"0.0000000000e+00";
        return Some(());
    }
    let (digits, exponent) = rounded(value.abs())?;
    let (high, low) = ((digits / 1_000_000) as u32, (digits % 1_000_000) as u32);
    let triple = |number: u32| &TRIPLES[number as usize % TRIPLES.len()];
    // Each piece's spare byte is overwritten by the next.
    text[..4].copy_from_slice(triple(high / 1000));
    (text[0], text[1]) = (triple(high / 1000)[1], b'.');
    text[3..7].copy_from_slice(triple(high % 1000));
    text[6..10].copy_from_slice(triple(low / 1000));
    text[9..13].copy_from_slice(triple(low % 1000));
    text[12..].copy_from_slice(&exponent);
    Some(())
}

#[inline(always)]
fn rounded(size: f64) -> Option<(u64, [u8; 4])> {
    /// Adding this leaves a double no bits for a fraction.
    const ROUNDER: f64 = (1_u64 << 52) as f64;
    // The floor of log10(2) times the binary exponent is the decimal exponent, or one less.
    let index = (((((size.to_bits() >> 52) as i32 - 1023) * 78_913) >> 18) - LEAST_EXPONENT) as usize;
    let decade = DECADES.get(index + usize::from(size >= DECADES.get(index)?.end))?;
    let scaled = size * decade.scale;
    let digits = (scaled + ROUNDER).to_bits() - ROUNDER.to_bits();
    // The product is off by less than 1e-5, which matters only beside a tie.
    let is_certain = (scaled + ROUNDER - ROUNDER - scaled).abs() < 0.4999;
    (is_certain && digits < 100_000_000_000).then_some((digits, decade.exponent))
}
