//! A decayed event as text: the input's, with the changed numbers replaced and the products' rows added.

use super::extras::{self, EventContext};
use super::parse::LhefParsed;
use super::row::{COLUMNS, INTEGERS, Row};
use crate::event::{Event, Particle};
use crate::formats::Fault;
use crate::formats::fields::{newline_of, reals};
use crate::formats::number::{self, FEWEST_DIGITS, MOST_DIGITS};
use crate::formats::patch::Patch;
use crate::formats::short_real;

pub(super) fn event(
    parsed: &LhefParsed,
    text: &[u8],
    event: &Event,
    factor: f64,
    context: &EventContext,
    out: &mut Vec<u8>,
) -> Result<(), Fault> {
    let mut patch = Patch::new(text, out);
    if event.particles.len() != parsed.rows.len() {
        patch.set_integer(parsed.count_span.clone(), event.particles.len() as i32);
    }
    patch.scale(parsed.weight.clone(), factor);

    let digits = digits_of(parsed, text);
    let mut particles = event.particles.iter().peekable();
    let mut end = line_end(text, parsed.first_line_end);
    for row in &parsed.rows {
        let previous_end = std::mem::replace(&mut end, line_end(text, row.end()));
        match particles.next_if(|particle| particle.origin == row.particle.origin) {
            Some(particle) => update_row(row, particle, digits, &mut patch),
            None => drop(patch.replace(previous_end..end)),
        }
    }
    if let (Some(model), Some(_)) = (parsed.rows.last(), particles.peek()) {
        let layout = Layout::like(model, text, digits);
        let out = patch.insert(end);
        particles.for_each(|particle| layout.write_row(particle, out));
    }
    extras::update(text, parsed, event, factor, context, &mut patch)?;
    patch.finish();
    Ok(())
}

/// Passes the blanks and any `#` comment after a row's last number, which stay with that row.
fn line_end(text: &[u8], at: usize) -> usize {
    at + text[at..].iter().take_while(|byte| !matches!(byte, b'\n' | b'\r' | b'<')).count()
}

/// The most digits among the input's momenta.
fn digits_of(parsed: &LhefParsed, text: &[u8]) -> usize {
    let (mut digits, mut longest) = (FEWEST_DIGITS, 0);
    for row in parsed.rows.iter().filter(|row| !row.is_short) {
        for (value, column) in reals(&row.particle).into_iter().zip(INTEGERS.len()..) {
            let number = &text[row.span(column)];
            // Of numbers with an exponent, only a longer one can have more digits.
            let length = number.len() - usize::from(matches!(number[0], b'+' | b'-'));
            let scientific = length > 4 && number[number.len() - 4].is_ascii_alphabetic();
            if value != 0.0 && length > digits && (length > longest || !scientific) {
                digits = digits.max(number::digits_to_match(number));
                longest = if scientific { length } else { longest };
            }
        }
    }
    digits
}

fn integers(particle: &Particle) -> [i32; INTEGERS.len()] {
    let Particle { pdg, status, mothers, colours, .. } = *particle;
    [pdg, status, mothers[0], mothers[1], colours[0], colours[1]]
}

fn update_row(row: &Row, particle: &Particle, digits: usize, patch: &mut Patch) {
    if *particle == row.particle {
        return;
    }
    let (old, new) = (integers(&row.particle), integers(particle));
    for column in (0..old.len()).filter(|&column| old[column] != new[column]) {
        patch.set_integer(row.span(column), new[column]);
    }
    let (old, new) = (reals(&row.particle), reals(particle));
    for column in (0..old.len()).filter(|&column| old[column] != new[column]) {
        patch.set_real(row.span(INTEGERS.len() + column), new[column], digits);
    }
    if particle.lifetime > 0.0 {
        patch.set_real(row.span(COLUMNS - 2), particle.lifetime, FEWEST_DIGITS);
    }
    if particle.spin != row.particle.spin {
        write_spin(particle.spin, patch.replace(row.span(COLUMNS - 1)));
    }
}

fn write_spin(spin: f64, out: &mut Vec<u8>) {
    if spin == f64::from(spin as i8) && spin.abs() < 10.0 {
        out.extend_from_slice(&[b'-', b'0' + spin.abs() as u8, b'.'][usize::from(spin >= 0.0)..]);
    } else {
        number::write_real(spin, FEWEST_DIGITS, out);
    }
}

/// How new rows are laid out, so that they line up with the input's.
pub(in crate::formats) struct Layout {
    newline: &'static str,
    widths: [usize; INTEGERS.len()],
    digits: usize,
    /// Where the integers end, if rows can be made by filling in a blank one.
    integer_ends: Option<[u8; INTEGERS.len()]>,
}

/// With the line end before them.
const LONGEST_INTEGERS: usize = 48;

impl Layout {
    /// For an event that has no rows to go by.
    pub const PLAIN: Self =
        Self { newline: "\n", widths: [8, 3, 5, 5, 5, 5], digits: MOST_DIGITS, integer_ends: None };

    fn like(model: &Row, text: &[u8], digits: usize) -> Self {
        let first = model.span(0).start;
        let indent = text[..first].iter().rev().take_while(|&&byte| byte == b' ').count();
        let start = |column: usize| if column == 0 { first - indent } else { model.span(column - 1).end };
        let widths = std::array::from_fn(|column| model.span(column).end - start(column));
        let newline = newline_of(text);
        let mut end = newline.len();
        let ends = widths.map(|width| {
            end += width;
            end as u8
        });
        let is_usual = digits == FEWEST_DIGITS
            && end <= LONGEST_INTEGERS
            && widths.iter().all(|width| (1..=16).contains(width));
        Self { newline, widths, digits, integer_ends: is_usual.then_some(ends) }
    }

    /// Starts with a line end, and has none after it.
    pub fn write_row(&self, particle: &Particle, out: &mut Vec<u8>) {
        let start = out.len();
        if self.write_usual_row(particle, out).is_none() {
            out.truncate(start);
            self.write_any_row(particle, out);
        }
    }

    /// Fills in a blank row, if every number fits its place there.
    #[inline(always)]
    fn write_usual_row(&self, particle: &Particle, out: &mut Vec<u8>) -> Option<()> {
        const WORD: usize = size_of::<u64>();
        const BLANK: &[u8; 94] =
            b"  0.0000000000e+00  0.0000000000e+00  0.0000000000e+00 0.0000000000e+00 0.0000000000e+00 0. 9.";
        const REAL_STARTS: [usize; 5] = [2, 20, 38, 55, 72];
        let (ends, values) = (self.integer_ends?, reals(particle));
        if values[3].is_sign_negative() | values[4].is_sign_negative() | (particle.lifetime > 0.0) {
            return None;
        }
        let start = out.len();
        out.extend_from_slice(&[b' '; LONGEST_INTEGERS]);
        let text: &mut [u8; LONGEST_INTEGERS] = out[start..].first_chunk_mut()?;
        // From the right, since each word's spaces reach into the column before.
        for (column, value) in integers(particle).into_iter().enumerate().rev() {
            let word = number::padded_integer(value)?.to_le_bytes();
            (word[WORD.saturating_sub(self.widths[column]) % WORD] == b' ').then_some(())?;
            *text.get_mut(..usize::from(ends[column]))?.last_chunk_mut()? = word;
        }
        (text[0], text[self.newline.len() - 1]) = (self.newline.as_bytes()[0], self.newline.bytes().last()?);
        out.truncate(start + usize::from(ends[INTEGERS.len() - 1]));
        out.extend_from_slice(BLANK);
        let text: &mut [u8; BLANK.len()] = out.last_chunk_mut()?;
        for (value, at) in values.into_iter().zip(REAL_STARTS) {
            text[at - 1] = if value.is_sign_negative() { b'-' } else { b' ' };
            short_real::write(value, text[at..].first_chunk_mut()?)?;
        }
        if particle.spin != Particle::UNKNOWN_SPIN {
            out.truncate(out.len() - "9.".len());
            write_spin(particle.spin, out);
        }
        Some(())
    }

    #[inline(never)]
    fn write_any_row(&self, particle: &Particle, out: &mut Vec<u8>) {
        self.newline.bytes().for_each(|byte| out.push(byte));
        for (value, width) in integers(particle).into_iter().zip(self.widths) {
            number::write_integer(value, width, out);
        }
        for (column, value) in reals(particle).into_iter().enumerate() {
            // Only the three components have a column for their sign.
            out.extend_from_slice(b"  ");
            out.truncate(out.len() - usize::from((column >= 3) | value.is_sign_negative()));
            number::write_real(value, self.digits, out);
        }
        if particle.lifetime > 0.0 {
            out.push(b' ');
            number::write_real(particle.lifetime, FEWEST_DIGITS, out);
            out.push(b' ');
        } else {
            out.extend_from_slice(b" 0. ");
        }
        write_spin(particle.spin, out);
    }
}
