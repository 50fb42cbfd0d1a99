//! A decayed event as text: the input's, with the changed numbers replaced and the products' rows added.

use std::ops::Range;

use super::extras::{self, EventContext};
use super::parse::{COLUMNS, INTEGERS, Parsed, Row};
use crate::event::{Event, Particle};
use crate::formats::Fault;
use crate::formats::fields::{newline_of, reals};
use crate::formats::number::{self, FEWEST_DIGITS, MOST_DIGITS};
use crate::formats::patch::Patch;

pub(super) fn event(
    parsed: &Parsed,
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
        let previous_end = std::mem::replace(&mut end, line_end(text, row.spans[COLUMNS - 1].end));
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
fn digits_of(parsed: &Parsed, text: &[u8]) -> usize {
    let (mut digits, mut longest) = (FEWEST_DIGITS, 0);
    for row in &parsed.rows {
        for (value, span) in reals(&row.particle).into_iter().zip(&row.spans[INTEGERS.len()..]) {
            let number = &text[span.clone()];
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
    fn changes<T: PartialEq, const N: usize>(
        old: [T; N],
        new: [T; N],
        spans: &[Range<usize>],
    ) -> impl Iterator<Item = (Range<usize>, T)> {
        old.into_iter()
            .zip(new)
            .zip(spans)
            .filter(|((old, new), _)| old != new)
            .map(|((_, new), span)| (span.clone(), new))
    }
    for (span, value) in changes(integers(&row.particle), integers(particle), &row.spans) {
        patch.set_integer(span, value);
    }
    for (span, value) in changes(reals(&row.particle), reals(particle), &row.spans[INTEGERS.len()..]) {
        patch.set_real(span, value, digits);
    }
    if particle.lifetime > 0.0 {
        patch.set_real(row.spans[COLUMNS - 2].clone(), particle.lifetime, FEWEST_DIGITS);
    }
    if particle.spin != row.particle.spin {
        let span = row.spans[COLUMNS - 1].clone();
        write_spin(particle.spin, patch.replace(span));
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
}

impl Layout {
    /// For an event that has no rows to go by.
    pub const PLAIN: Self = Self { newline: "\n", widths: [8, 3, 5, 5, 5, 5], digits: MOST_DIGITS };

    fn like(model: &Row, text: &[u8], digits: usize) -> Self {
        let spans = &model.spans;
        let indent = text[..spans[0].start].iter().rev().take_while(|&&byte| byte == b' ').count();
        let start = |column: usize| if column == 0 { spans[0].start - indent } else { spans[column - 1].end };
        let widths = std::array::from_fn(|column| spans[column].end - start(column));
        Self { newline: newline_of(text), widths, digits }
    }

    /// Starts with a line end, and has none after it.
    pub fn write_row(&self, particle: &Particle, out: &mut Vec<u8>) {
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
