//! Numbers as Fortran and C print them. Reading and printing are both correctly rounded.

use std::io::Write;

use super::short_real;

/// New numbers never have fewer significant digits.
pub const FEWEST_DIGITS: usize = 11;
/// These tell any two doubles apart.
pub const MOST_DIGITS: usize = 17;

/// Reads four bytes in which a small integer follows spaces, and returns it with its length.
#[inline(always)]
pub fn read_padded_integer(word: u32) -> Option<(i32, u32)> {
    let (text, value, length) = INTEGERS_BY_TEXT[slot_of(word)];
    (text == word).then_some((value.into(), length.into()))
}

/// Joins the lower halves of the last three bytes, which tell any two small integers apart.
#[inline(always)]
const fn slot_of(word: u32) -> usize {
    ((word >> 8 & 0x000f_0f0f).wrapping_mul(1 << 28 | 1 << 16 | 1 << 4) >> 20) as usize
}

/// Each small integer's text, value and length. An empty slot has the text of another.
static INTEGERS_BY_TEXT: [(u32, i16, u8); 1 << 12] = {
    let mut slots = [(u32::from_le_bytes(*b"   0"), 0, 1); 1 << 12];
    let mut index = 0;
    while index < SMALL_INTEGERS.len() {
        let word = (SMALL_INTEGERS[index] >> 32) as u32;
        let length = 4 - (word ^ u32::from_le_bytes([b' '; 4])).trailing_zeros() / 8;
        slots[slot_of(word)] = (word, index as i16 + LEAST_SMALL_INTEGER as i16, length as u8);
        index += 1;
    }
    slots
};

/// The text of a small integer, after as many spaces as fill a word.
#[inline(always)]
pub fn padded_integer(value: i32) -> Option<u64> {
    SMALL_INTEGERS.get(value.wrapping_sub(LEAST_SMALL_INTEGER) as usize).copied()
}

/// The digits with which to print a number that must lose nothing against this one.
pub fn digits_to_match(number: &[u8]) -> usize {
    let significant = number.iter().skip_while(|byte| matches!(byte, b'+' | b'-' | b'0' | b'.'));
    let mantissa = significant.take_while(|byte| byte.is_ascii_digit() || **byte == b'.');
    mantissa.filter(|byte| byte.is_ascii_digit()).count().clamp(FEWEST_DIGITS, MOST_DIGITS)
}

/// Appends a space and an integer, padded on the left to `width` in all, which counts up to 16.
#[inline(always)]
pub fn write_integer(value: i32, width: usize, out: &mut Vec<u8>) {
    const WORD: usize = size_of::<u64>();
    const SPACES: u64 = u64::from_le_bytes([b' '; WORD]);
    let Some(word) = padded_integer(value) else {
        return write_large_integer(value, width, out);
    };
    // Copying a fixed length and dropping the excess is faster than copying a variable one.
    let mut append = |word: u64, length: usize| {
        let end = out.len() + length;
        out.extend_from_slice(&word.to_le_bytes());
        out.truncate(end);
    };
    if width > WORD {
        append(SPACES, (width - WORD).min(WORD));
    }
    let dropped = WORD.saturating_sub(width).min((word ^ SPACES).trailing_zeros() as usize / 8 - 1);
    append(word >> (8 * dropped), WORD - dropped);
}

#[inline(never)]
fn write_large_integer(value: i32, width: usize, out: &mut Vec<u8>) {
    write!(out, " {value:>0$}", width.clamp(1, 16) - 1).expect("a vector takes any bytes");
}

const LEAST_SMALL_INTEGER: i32 = -99;
/// The text of nearly every code, row and colour tag, with spaces before it.
static SMALL_INTEGERS: [u64; 1099] = {
    let mut words = [0; 1099];
    let mut index = 0;
    while index < words.len() {
        let value = index as i32 + LEAST_SMALL_INTEGER;
        let (mut text, mut rest, mut at) = ([b' '; 8], value.unsigned_abs(), 7);
        while rest > 0 || at == 7 {
            text[at] = b'0' + (rest % 10) as u8;
            (rest, at) = (rest / 10, at - 1);
        }
        text[at] = if value < 0 { b'-' } else { b' ' };
        words[index] = u64::from_le_bytes(text);
        index += 1;
    }
    words
};

/// Appends what C's `%.*e` gives, with `digits` significant digits, from [`FEWEST_DIGITS`] to [`MOST_DIGITS`].
#[inline(always)]
pub fn write_real(value: f64, digits: usize, out: &mut Vec<u8>) {
    if digits == FEWEST_DIGITS {
        let (end, start) = (out.len(), out.len() + usize::from(value.is_sign_negative()));
        out.extend_from_slice(&[b'-'; 1 + short_real::LENGTH]);
        if out[start..].first_chunk_mut().and_then(|text| short_real::write(value, text)).is_some() {
            return out.truncate(start + short_real::LENGTH);
        }
        out.truncate(end);
    }
    write_long_real(value, digits, out);
}

fn write_long_real(value: f64, digits: usize, out: &mut Vec<u8>) {
    let Some((significand, exponent)) = decimal(value.abs(), digits) else {
        return write_extreme_real(value, digits, out);
    };
    let padded = significand * POWERS_OF_TEN[MOST_DIGITS - digits];
    let (leading, last_eight) = (padded / POWERS_OF_TEN[8], padded % POWERS_OF_TEN[8]);
    let (first, next_eight) = (leading as u32 / 100_000_000, leading as u32 % 100_000_000);
    let (sign, size) = (if exponent < 0 { b'-' } else { b'+' }, exponent.unsigned_abs() as u8);
    // The pieces go straight to their places, since reading them back as one would stall the processor.
    let start = out.len() + usize::from(value.is_sign_negative());
    out.extend_from_slice(&[b'-'; 32]);
    let text = &mut out[start..start + 22];
    text[..2].copy_from_slice(&[b'0' + first as u8, b'.']);
    text[2..10].copy_from_slice(&eight_digits(next_eight.into()));
    text[10..18].copy_from_slice(&eight_digits(last_eight));
    text[digits + 1..digits + 5].copy_from_slice(&[b'e', sign, b'0' + size / 10, b'0' + size % 10]);
    out.truncate(start + digits + 5);
}

#[cold]
fn write_extreme_real(value: f64, digits: usize, out: &mut Vec<u8>) {
    let text = format!("{value:.*e}", digits - 1);
    let written = match text.split_once('e') {
        Some((mantissa, exponent)) => write!(out, "{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0)),
        None => write!(out, "{text}"),
    };
    written.expect("a vector takes any bytes");
}

const POWERS_OF_TEN: [u64; MOST_DIGITS + 1] = {
    let mut powers = [1; MOST_DIGITS + 1];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = 10 * powers[index - 1];
        index += 1;
    }
    powers
};

/// 10ⁿ as a mantissa with its top bit set and the power of two of that bit, for each n that this is exact for.
static BINARY_POWERS_OF_TEN: [(u64, i32); 28] = {
    let mut powers = [(0, 0); 28];
    let mut index = 0;
    while index < powers.len() {
        let fives = 5_u64.pow(index as u32);
        powers[index] = (fives << fives.leading_zeros(), (fives.ilog2() + index as u32) as i32);
        index += 1;
    }
    powers
};

/// The leading digits of `size` as an integer, and the power of ten of the first. The arithmetic is exact, which
/// 128 bits allow from about 1e-10 to 1e10.
#[inline(always)]
fn decimal(size: f64, digits: usize) -> Option<(u64, i32)> {
    if size == 0.0 {
        return Some((0, 0));
    }
    let bits = size.to_bits();
    let (mantissa, binary_exponent) = ((bits << 11 | 1 << 63) >> 1, (bits >> 52) as i32 - 1023);
    let rounded = |exponent: i32| {
        let &(power, power_exponent) = BINARY_POWERS_OF_TEN.get((digits as i32 - 1 - exponent) as usize)?;
        let product = u128::from(mantissa) * u128::from(power);
        let (high, shift) = ((product >> 64) as u64, 61 - binary_exponent - power_exponent);
        let breaks_tie = u64::from(product as u64 != 0) | (high >> shift) & 1;
        Some((high + (1 << (shift - 1)) - 1 + breaks_tie) >> shift)
    };
    // The floor of log10(2) times the binary exponent: the decimal exponent, or one less. Which of the two cannot
    // be predicted, so both are tried.
    let exponent = (binary_exponent * 78_913) >> 18;
    let (longer, shorter) = (rounded(exponent)?, rounded(exponent + 1)?);
    let fits = longer < POWERS_OF_TEN[digits];
    Some((std::hint::select_unpredictable(fits, longer, shorter), exponent + i32::from(!fits)))
}

/// Splits a number below 1e8 into halves, quarters and digits, each step in all lanes of one word at once.
#[inline]
fn eight_digits(value: u64) -> [u8; 8] {
    let halves = (value / 10_000) | (value % 10_000) << 32;
    let hundreds = ((halves * 10_486) >> 20) & 0x7f_0000_007f;
    let quarters = hundreds | (halves - 100 * hundreds) << 16;
    let tens = ((quarters * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | (quarters - 10 * tens) << 8 | 0x3030_3030_3030_3030).to_le_bytes()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::kinematics::Momentum;

    fn printed(write: fn(f64, usize, &mut Vec<u8>), value: f64, digits: usize) -> String {
        let mut out = Vec::new();
        write(value, digits, &mut out);
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn reads_every_small_integer_from_its_word() {
        for value in -99..1000 {
            let word = u32::from_le_bytes(format!("{value:>4}").as_bytes().try_into().unwrap());
            assert_eq!(read_padded_integer(word), Some((value, value.to_string().len() as u32)));
        }
        for text in [b"    ", b"1000", b"  05", b" 1 1", b"  +1", b"   -", b"  -0", b"\0\0\0\0"] {
            assert_eq!(read_padded_integer(u32::from_le_bytes(*text)), None);
        }
    }

    #[test]
    fn counts_significant_digits() {
        assert_eq!(digits_to_match(b"-0.70724111710197235E+02"), 17);
        assert_eq!(digits_to_match(b"+1.234567890123-100"), 13);
        assert_eq!(digits_to_match(b"0.00123"), FEWEST_DIGITS);
    }

    #[test]
    fn rounds_ties_and_carries() {
        assert_eq!(printed(write_real, 99.999_999_999_9, 11), "1.0000000000e+02");
        assert_eq!(printed(write_real, 1_000_000_000.25, 11), "1.0000000002e+09");
        assert_eq!(printed(write_real, -1_000_000_000.75, 11), "-1.0000000008e+09");
        assert_eq!(printed(write_real, 0.0, 11), "0.0000000000e+00");
        assert_eq!(printed(write_real, 1e-300, 11), "1.0000000000e-300");
    }

    proptest! {
        #![proptest_config(crate::formats::tests::seeded(50_000))]

        #[test]
        fn prints_like_the_standard_library(
            value in prop_oneof![any::<f64>(), (-1.0..1.0, -20..20).prop_map(|(x, n): (f64, i32)| x * 10_f64.powi(n))],
            digits in FEWEST_DIGITS..=MOST_DIGITS,
        ) {
            prop_assert_eq!(printed(write_real, value, digits), printed(write_extreme_real, value, digits));
        }

        #[test]
        fn rounds_eleven_digits_beside_ties_and_powers_of_ten(
            digits in prop_oneof![10_000_000_000_u64..100_000_000_000, Just(99_999_999_999)],
            fraction in prop_oneof![Just(0.5), Just(1.0), 0.499..0.501],
            (exponent, steps) in (-25..3, -3..=3_i64),
        ) {
            let near: f64 = (digits as f64 + fraction) * 10_f64.powi(exponent);
            let value = f64::from_bits(near.to_bits().wrapping_add_signed(steps));
            prop_assert_eq!(printed(write_real, value, 11), printed(write_extreme_real, value, 11));
        }

        #[test]
        fn pads_integers(value in prop_oneof![any::<i32>(), -110..1010], width in 1_usize..=16) {
            let mut out = Vec::new();
            write_integer(value, width, &mut out);
            prop_assert_eq!(String::from_utf8(out).unwrap(), format!(" {value:>0$}", width - 1));
        }
    }

    proptest! {
        #![proptest_config(crate::formats::tests::seeded(10_000))]

        #[test]
        fn prints_a_momentum_as_it_prints_each_number(
            parts in prop::array::uniform5((
                prop_oneof![8 => 1e10..1e11, 1 => Just(1e10), 1 => Just(0.0), 2 => (1e2..1e3).prop_map(|x: f64| x.floor() * 1e8)],
                prop_oneof![20 => 0.0..1.0, 8 => Just(0.0), 1 => Just(0.5), 1 => 0.499..0.501],
                prop_oneof![20 => -13..-5, 1 => -25..3],
                -2..=2_i64,
            )),
        ) {
            let values = parts.map(|(digits, fraction, exponent, steps): (f64, f64, i32, i64)| {
                let near = (digits.floor() + fraction) * 10_f64.powi(exponent);
                f64::from_bits(near.to_bits().saturating_add_signed(steps * i64::from(near > 0.0)))
            });
            let expected = values.map(|value| printed(write_extreme_real, value, 11));
            let mut texts = [[0; 16]; 5];
            let [px, py, pz, e, mass] = values;
            match short_real::write_five(&Momentum::new(-px, py, -pz, e), mass, &mut texts) {
                Some(()) => prop_assert_eq!(texts.map(|text| text.escape_ascii().to_string()), expected),
                None => prop_assert!(values.iter().any(|&value| short_real::write(value, &mut [0; 16]).is_none())),
            }
        }
    }
}
