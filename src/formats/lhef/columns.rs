//! Reads a row by the columns of an earlier one, with hardly a branch. A row that differs in any way is left to the
//! free-format reader, which gives the same for all others.

use super::row::{COLUMNS, INTEGERS, Row};
use crate::formats::numbers::fields::REALS;
use crate::formats::numbers::number;

/// The most text from one row's end to the end of the next one's mass.
const WIDTH: usize = 128;
/// The columns up to the mass.
const FIXED: usize = INTEGERS.len() + REALS.len();
/// The length of `e+02`.
const EXPONENT: usize = 4;
/// Every integer that is read here has at most three digits.
const LONGEST_INTEGER: usize = 4;

/// The length of `-1.2345678901e+02`.
const LONGEST_REAL: usize = 17;

type Window = [u8; WIDTH];

pub(super) struct Columns {
    /// For each byte, the least that it may be, and by how much it may exceed that.
    least: [u8; WIDTH],
    spread: [u8; WIDTH],
    ends: [u8; FIXED],
    /// Of the four bytes before each integer's end, those that belong to its column.
    integer_masks: [u32; INTEGERS.len()],
    /// The digits after the point of each real, from 8 to 10.
    decimals: u8,
}

impl Columns {
    /// The columns of a row, if its reals are like `-1.2345678901e+02`.
    pub fn of(model: &Row, text: &[u8]) -> Option<Self> {
        let line = text.get(model.start..model.span(FIXED - 1).end).filter(|line| line.len() <= WIDTH)?;
        let ends: [u8; FIXED] = std::array::from_fn(|column| (model.span(column).end - model.start) as u8);
        let decimals = text[model.span(FIXED - 1)].iter().skip_while(|&&byte| byte != b'.').count();
        let decimals = decimals.checked_sub(1 + EXPONENT).filter(|decimals| (8..=10).contains(decimals))?;
        let (least, spread) = ([0; WIDTH], [u8::MAX; WIDTH]);
        let mut columns = Self { least, spread, ends, integer_masks: [0; 6], decimals: decimals as u8 };
        let mut start = line.iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        line[..start].iter().enumerate().for_each(|(at, &byte)| columns.allow(at, byte, byte));
        for (column, end) in ends.map(usize::from).into_iter().enumerate() {
            (start..end).for_each(|at| columns.allow(at, b' ', b' '));
            if column < INTEGERS.len() {
                let width = (end - start - 1).min(LONGEST_INTEGER);
                (width > 0 && end >= LONGEST_INTEGER).then_some(())?;
                (end - width..end).for_each(|at| columns.allow(at, b' ', b'9'));
                columns.integer_masks[column] = u32::MAX << (8 * (LONGEST_INTEGER - width));
            } else {
                columns.allow_real(start, end, line[end - EXPONENT])?;
            }
            start = end;
        }
        Some(columns)
    }

    fn allow(&mut self, at: usize, least: u8, most: u8) {
        (self.least[at], self.spread[at]) = (least, most - least);
    }

    fn allow_real(&mut self, start: usize, end: usize, letter: u8) -> Option<()> {
        let first = end.checked_sub(2 + usize::from(self.decimals) + EXPONENT).filter(|&at| at > start)?;
        if first - start > 1 {
            self.allow(first - 1, b' ', b'-');
        }
        (first..end).for_each(|at| self.allow(at, b'0', b'9'));
        self.allow(first + 1, b'.', b'.');
        self.allow(end - EXPONENT, letter, letter);
        self.allow(end - EXPONENT + 1, b'+', b'-');
        letter.eq_ignore_ascii_case(&b'e').then_some(())
    }

    /// Fills all of `row` but its last two columns, from the text at its start, and returns the digits of its reals.
    #[inline(always)]
    pub fn read(&self, text: &[u8], row: &mut Row) -> Option<usize> {
        const SPACES: u32 = u32::from_le_bytes([b' '; LONGEST_INTEGER]);
        let window: &Window = text.get(row.start..)?.first_chunk()?;
        let excess = |at: usize| window[at].wrapping_sub(self.least[at]).saturating_sub(self.spread[at]);
        if (0..WIDTH).fold(0, |all, at| all | excess(at)) != 0 {
            return None;
        }
        let mut integers = [0; INTEGERS.len()];
        for (column, integer) in integers.iter_mut().enumerate() {
            let end = self.ends[column];
            let word = u32::from_le_bytes(*window.get(..end.into())?.last_chunk()?);
            let (value, length) =
                number::read_padded_integer((word ^ SPACES) & self.integer_masks[column] ^ SPACES)?;
            (*integer, row.bounds[column]) = (value, [u32::from(end) - length, end.into()]);
        }
        let reals = match self.decimals {
            8 => self.read_reals::<8>(window, row),
            9 => self.read_reals::<9>(window, row),
            _ => self.read_reals::<10>(window, row),
        };
        row.set_numbers(integers, reals?);
        Some(1 + usize::from(self.decimals))
    }

    #[inline(always)]
    fn read_reals<const DECIMALS: usize>(
        &self,
        window: &Window,
        row: &mut Row,
    ) -> Option<[f64; REALS.len()]> {
        let mut reals = [0.0; REALS.len()];
        for (real, column) in reals.iter_mut().zip(INTEGERS.len()..) {
            let end = self.ends[column];
            let (value, length) = read_real::<DECIMALS>(window.get(..end.into())?.last_chunk()?)?;
            (*real, row.bounds[column]) = (value, [u32::from(end) - length, end.into()]);
        }
        (!reals.iter().sum::<f64>().is_nan()).then_some(reals)
    }
}

/// Reads the real that ends a text whose bytes are in their ranges, and returns it with its length. A wrong sign or an
/// extreme exponent gives NaN.
#[inline(always)]
fn read_real<const DECIMALS: usize>(text: &[u8; LONGEST_REAL]) -> Option<(f64, u32)> {
    let unsigned_length = 2 + DECIMALS + EXPONENT;
    let [sign, first, _, second, third] = *text[LONGEST_REAL - unsigned_length - 1..].first_chunk()?;
    let [_, exponent_sign, tens, units] = *text.last_chunk()?;
    let digit = |byte: u8| u64::from(byte & 0xf);
    let leading = [first, second, third][..DECIMALS - 7].iter().fold(0, |sum, &byte| 10 * sum + digit(byte));
    let digits = leading * 100_000_000 + eight_digits(*text[..LONGEST_REAL - EXPONENT].last_chunk()?);
    // The comma lies between the two signs.
    let direction = Some(b','.wrapping_sub(exponent_sign)).filter(|&direction| direction != 0)?;
    let exponent = direction.wrapping_mul((10 * digit(tens) + digit(units)) as u8);
    // Both numbers are exact, so their quotient is correctly rounded.
    let size = digits as i64 as f64 / POWERS_OF_TEN[usize::from((DECIMALS as u8).wrapping_sub(exponent))];
    Some((size * SIGNS[usize::from(sign & 0xf)], unsigned_length as u32 + u32::from(sign != b' ')))
}

/// The sign that a byte stands for, by the lower half of those from the space to `-`.
static SIGNS: [f64; 16] = {
    let mut signs = [f64::NAN; 16];
    (signs[0], signs[b'+' as usize & 0xf], signs[b'-' as usize & 0xf]) = (1.0, 1.0, -1.0);
    signs
};

/// All that a double holds exactly, and NaN for the others.
static POWERS_OF_TEN: [f64; 256] = {
    let (mut powers, mut index, mut power) = ([f64::NAN; 256], 0, 1.0);
    while index <= 22 {
        powers[index] = power;
        (index, power) = (index + 1, 10.0 * power);
    }
    powers
};

/// Joins digits into pairs, fours and the whole, each step in all lanes of one word at once.
#[inline(always)]
fn eight_digits(text: [u8; 8]) -> u64 {
    let pairs = (u64::from_le_bytes(text) & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (pairs & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    (fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The last two columns, VTIMUP and SPINUP, of recent rows. Most files have only a few such texts.
#[derive(Default)]
pub(super) struct Endings {
    known: [Ending; 4],
    oldest: usize,
}

#[derive(Clone, Copy)]
struct Ending {
    /// The text from the mass's end, with the byte that ends the line.
    text: [u64; 3],
    mask: [u64; 3],
    /// Where the two columns start and end, from the mass's end.
    bounds: [[u32; 2]; COLUMNS - FIXED],
    lifetime: f64,
    spin: f64,
}

impl Default for Ending {
    /// No text matches this.
    fn default() -> Self {
        Self { text: [1; 3], mask: [0; 3], bounds: Default::default(), lifetime: 0.0, spin: 0.0 }
    }
}

impl Endings {
    /// Takes the place of the oldest, unless it is too long.
    pub fn learn(&mut self, row: &Row, text: &[u8]) -> Option<()> {
        let (start, end) = (row.span(FIXED - 1).end, row.span(COLUMNS - 1).end);
        let mut mask = [0; 24];
        mask.get_mut(..=end - start).filter(|_| matches!(text.get(end), Some(b'\n' | b'\r')))?.fill(u8::MAX);
        let (found, mask) = (words(text[start..].first_chunk()?), words(&mask));
        let bounds =
            [FIXED, FIXED + 1].map(|column| row.bounds[column].map(|at| at - row.bounds[FIXED - 1][1]));
        let text = std::array::from_fn(|word| found[word] & mask[word]);
        self.known[self.oldest] =
            Ending { text, mask, bounds, lifetime: row.particle.lifetime, spin: row.particle.spin };
        self.oldest = (self.oldest + 1) % self.known.len();
        Some(())
    }

    /// Fills the last two columns of a row whose others have been read.
    #[inline(always)]
    pub fn read(&self, text: &[u8], row: &mut Row) -> Option<()> {
        let found = words(text[row.span(FIXED - 1).end..].first_chunk()?);
        let matches = |ending: &Ending| {
            (0..3).fold(0, |all, at| all | (found[at] & ending.mask[at] ^ ending.text[at])) == 0
        };
        // Helicities are random, so a search that stops early would be mispredicted.
        let hits = self.known.iter().rev().fold(0_u32, |hits, ending| hits << 1 | u32::from(matches(ending)));
        let (ending, start) = (self.known.get(hits.trailing_zeros() as usize)?, row.bounds[FIXED - 1][1]);
        for (bounds, [from, to]) in row.bounds[FIXED..].iter_mut().zip(&ending.bounds) {
            *bounds = [start + from, start + to];
        }
        row.particle.lifetime = ending.lifetime;
        row.particle.spin = ending.spin;
        Some(())
    }
}

#[inline(always)]
fn words(bytes: &[u8; 24]) -> [u64; 3] {
    std::array::from_fn(|word| u64::from_le_bytes(bytes.as_chunks().0[word]))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::formats::numbers::fields::Fields;

    const ROWS: [&str; 3] = [
        "\n       21 -1    0    0  501  502 +1.2102603558e+02 -7.9272975428e-01 -0.0000000000e+00 3.0991765047e+02 1.7500000000e+02 0.0000e+00 -1.0000e+00\n",
        "\r\n  -6 1   1   2   0 503  1.210260355E+02 -7.927297542E-11  5.971603349E+01  3.099176504E+09  0.000000000E+00 0. 9.\r\n",
        "\n   -24  2  3  3 0 0  0.12102603E+02 -0.79272975E-01  0.00000000E+00 0.30991765E+03 0.80419000E+02 0.0E+00 0.9E+01\n",
    ];

    fn free(text: &[u8]) -> Option<Row> {
        let (mut fields, mut row) = (Fields::new(text, 0), Row::blank());
        (fields.start_record() && row.read(&mut fields).is_ok()).then_some(row)
    }

    fn by_columns_of(model: &[u8], text: &[u8]) -> Option<Row> {
        let (first, mut row, mut endings) = (free(model)?, Row::blank(), Endings::default());
        endings.learn(&first, model)?;
        Columns::of(&first, model)?.read(text, &mut row)?;
        endings.read(text, &mut row).map(|()| row)
    }

    proptest! {
        #![proptest_config(crate::formats::tests::seeded(30_000))]

        #[test]
        fn what_columns_read_is_what_free_format_reads(
            model in prop::sample::select(&ROWS[..]),
            changes in prop::collection::vec((0..150_usize, prop::sample::select(&b"0123456789  --+,.eE#!/\n"[..])), 1..4),
        ) {
            let model = format!("{model:<200}").into_bytes();
            prop_assert!(by_columns_of(&model, &model).is_some());
            let mut text = model.clone();
            changes.into_iter().for_each(|(at, byte)| text[at] = byte);
            if let Some(row) = by_columns_of(&model, &text) {
                // The text tells the two zeros apart.
                prop_assert_eq!(format!("{:?}", Some(row)), format!("{:?}", free(&text)));
            }
        }
    }
}
