//! A decayed event as text: the input's, with the changed numbers replaced and the products' rows added.

use std::hint::select_unpredictable;

use super::extras::{self, EventContext};
use super::parse::LhefParsed;
use super::row::{COLUMNS, INTEGERS, Row};
use crate::event::{Event, Particle};
use crate::formats::Fault;
use crate::formats::numbers::fields::{Field, REALS, newline_of, reals};
use crate::formats::numbers::number::{self, FEWEST_DIGITS, MOST_DIGITS};
use crate::formats::numbers::patch::Patch;
use crate::formats::numbers::short_real;
use crate::kinematics::Momentum;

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
    for row in parsed.rows.iter().filter(|row| row.digits.is_none()) {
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

/// The particle as it is printed, if that differs. Rounding the momentum of a fast one would change its invariant mass
/// by more than the 1e-6 that MadGraph's check lets it fall short. Half a unit of the last digit more in its energy,
/// and as much less in its three-momentum, prevents that and keeps each number within a unit.
#[inline(always)]
fn safe_to_round(particle: &Particle, digits: usize) -> Option<Particle> {
    /// The relative size of a unit in the last digit, at most, from [`FEWEST_DIGITS`] on. The last ones allow for the
    /// rounding of the calculation itself.
    const UNITS: [f64; MOST_DIGITS - FEWEST_DIGITS + 1] = [1e-10, 1e-11, 1e-12, 1e-13, 2e-14, 1e-14, 1e-14];
    let (unit, energy, mass) = (UNITS[digits - FEWEST_DIGITS], particle.momentum.e, particle.mass);
    let is_fast = (mass != 0.0) & (energy * energy * unit > 5e-7 * mass * mass);
    is_fast.then(|| {
        let shift = 0.4999 * unit;
        let momentum = Momentum { e: energy * (1.0 + shift), ..particle.momentum * (1.0 - shift) };
        Particle { momentum, ..*particle }
    })
}

fn update_row(row: &Row, particle: &Particle, digits: usize, patch: &mut Patch) {
    if *particle == row.particle {
        return;
    }
    let has_moved = particle.momentum != row.particle.momentum;
    match safe_to_round(particle, digits).filter(|_| has_moved) {
        Some(shifted) => update_columns(row, &shifted, digits, patch),
        None => update_columns(row, particle, digits, patch),
    }
}

#[inline(never)]
fn update_columns(row: &Row, particle: &Particle, digits: usize, patch: &mut Patch) {
    let (old, new) = (integers(&row.particle), integers(particle));
    for column in 0..old.len() {
        patch.update_integer(&Field { value: old[column], span: row.span(column) }, new[column]);
    }
    if digits != FEWEST_DIGITS || overwrite_reals(row, particle, patch).is_none() {
        let (old, new) = (reals(&row.particle), reals(particle));
        for column in (0..old.len()).filter(|&column| old[column] != new[column]) {
            patch.set_real(row.span(INTEGERS.len() + column), new[column], digits);
        }
    }
    if particle.lifetime > 0.0 && particle.lifetime != row.particle.lifetime {
        patch.set_real(row.span(COLUMNS - 2), particle.lifetime, FEWEST_DIGITS);
    }
    if particle.spin != row.particle.spin {
        write_spin(particle.spin, patch.replace(row.span(COLUMNS - 1)));
    }
}

/// Does what [`Patch::set_real`] would for each changed real, if each fits the place of the old one.
fn overwrite_reals(row: &Row, particle: &Particle, patch: &mut Patch) -> Option<()> {
    let (old, new) = (reals(&row.particle), reals(particle));
    let ends: [usize; REALS.len()] = std::array::from_fn(|column| row.span(INTEGERS.len() + column).end);
    (row.digits == Some(FEWEST_DIGITS)).then_some(())?;
    // Signs are random, so a branch on one would be mispredicted.
    let has_room = |column: usize| {
        new[column].is_sign_positive() | (patch.text()[ends[column] - short_real::LENGTH - 2] == b' ')
    };
    (0..new.len()).fold(true, |all, column| all & has_room(column)).then_some(())?;
    let mut texts = Default::default();
    short_real::write_five(&particle.momentum, particle.mass, &mut texts)?;
    let last = ends[new.len() - 1];
    let out = patch.insert(last);
    for column in 0..new.len() {
        if old[column] != new[column] {
            let start = out.len() - (last - ends[column]) - short_real::LENGTH - 1;
            let (sign, text) = out[start..][..=short_real::LENGTH].split_at_mut(1);
            let positive = select_unpredictable(sign[0] == b'+', b'+', b' ');
            sign[0] = select_unpredictable(new[column].is_sign_negative(), b'-', positive);
            text.copy_from_slice(&texts[column]);
        }
    }
    Some(())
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
    /// If rows can be made by filling in a blank one.
    places: Option<IntegerPlaces>,
}

/// Where the integers stand in a row, each at the end of a word.
struct IntegerPlaces {
    starts: [usize; INTEGERS.len()],
    /// The bits of a word that are set only if its integer leaves no space before it in its column.
    overflows: [u64; INTEGERS.len()],
}

const WORD: usize = size_of::<u64>();
/// With the line end before them.
const LONGEST_INTEGERS: usize = 64;

impl IntegerPlaces {
    fn new(newline: &str, widths: [usize; INTEGERS.len()]) -> Option<Self> {
        let (mut places, mut end) = (Self { starts: [0; 6], overflows: [0; 6] }, newline.len());
        for (column, width) in widths.into_iter().enumerate() {
            (1..=16).contains(&width).then_some(())?;
            end += width;
            places.starts[column] = end.checked_sub(WORD)?;
            places.overflows[column] = u64::from(!b' ') << (8 * WORD.saturating_sub(width));
        }
        (end <= LONGEST_INTEGERS).then_some(places)
    }
}

impl Layout {
    /// For an event that has no rows to go by.
    pub const PLAIN: Self =
        Self { newline: "\n", widths: [8, 3, 5, 5, 5, 5], digits: MOST_DIGITS, places: None };

    fn like(model: &Row, text: &[u8], digits: usize) -> Self {
        let first = model.span(0).start;
        let indent = text[..first].iter().rev().take_while(|&&byte| byte == b' ').count();
        let start = |column: usize| if column == 0 { first - indent } else { model.span(column - 1).end };
        let widths = std::array::from_fn(|column| model.span(column).end - start(column));
        let newline = newline_of(text);
        let places = IntegerPlaces::new(newline, widths).filter(|_| digits == FEWEST_DIGITS);
        Self { newline, widths, digits, places }
    }

    /// Starts with a line end, and has none after it.
    #[inline]
    pub fn write_row(&self, particle: &Particle, out: &mut Vec<u8>) {
        match safe_to_round(particle, self.digits) {
            Some(shifted) => self.write_columns(&shifted, out),
            None => self.write_columns(particle, out),
        }
    }

    #[inline(never)]
    fn write_columns(&self, particle: &Particle, out: &mut Vec<u8>) {
        let start = out.len();
        if self.write_usual_row(particle, out).is_none() {
            out.truncate(start);
            self.write_any_row(particle, out);
        }
    }

    /// Fills in a blank row, if every number fits its place there.
    #[inline(always)]
    fn write_usual_row(&self, particle: &Particle, out: &mut Vec<u8>) -> Option<()> {
        const REAL_STARTS: [usize; REALS.len()] = [2, 20, 38, 55, 72];
        const ENDING: &[u8] = b" 0. 9.";
        const REST: usize = REAL_STARTS[4] + short_real::LENGTH + ENDING.len();
        let (places, values) = (self.places.as_ref()?, reals(particle));
        if values[3].is_sign_negative() | values[4].is_sign_negative() | (particle.lifetime > 0.0) {
            return None;
        }
        let (start, mut texts) = (out.len(), Default::default());
        short_real::write_five(&particle.momentum, particle.mass, &mut texts)?;
        out.extend_from_slice(&[b' '; LONGEST_INTEGERS + WORD + REST]);
        let row: &mut [u8; LONGEST_INTEGERS + WORD + REST] = out.last_chunk_mut()?;
        // The remainder changes nothing, but saves a check of the index.
        let start_of = |column: usize| places.starts[column] % LONGEST_INTEGERS;
        // From the right, since each word's spaces reach into the column before.
        for (column, value) in integers(particle).into_iter().enumerate().rev() {
            let word = number::padded_integer(value).filter(|word| word & places.overflows[column] == 0)?;
            row[start_of(column)..][..WORD].copy_from_slice(&word.to_le_bytes());
        }
        (row[0], row[usize::from(self.newline.len() > 1)]) =
            (self.newline.bytes().next()?, self.newline.bytes().last()?);
        let integers_end = start_of(INTEGERS.len() - 1) + WORD;
        let rest = &mut row[integers_end..][..REST];
        for (column, at) in REAL_STARTS.into_iter().enumerate() {
            rest[at - 1] = if values[column].is_sign_negative() { b'-' } else { b' ' };
            rest[at..][..short_real::LENGTH].copy_from_slice(&texts[column]);
        }
        rest[REST - ENDING.len()..].copy_from_slice(ENDING);
        out.truncate(start + integers_end + REST);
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const ROWS: [&str; 3] = [
        "\n       21 -1    0    0  501  502 +1.2102603558e+02 -7.9272975428e-01 -0.0000000000e+00 3.0991765047e+02 1.7500000000e+02 0. 9.",
        "\r\n      -6 1   1   2   0 503  1.2102603550E+02 -7.9272975420E-01  0.0000000000E+00  3.0991765040E+02  1.7500000000E+02 0. 9.",
        "\n       6 1 1 2 501 0 1.2102603550e+02 7.9272975420e-01 0.0000000000e+00 3.0991765040e+02 1.7500000000e+02 0. 9.",
    ];

    /// A text of two equal rows, and the second as it is read by the first one's columns.
    fn parsed(row: &str) -> (Vec<u8>, Row) {
        let text = format!("<event>\n2 1 1 1 1 1{row}{row}\n{:50}</event>", "").into_bytes();
        let mut parsed = LhefParsed::default();
        parsed.parse(&text, &mut Event::default()).unwrap();
        (text, parsed.rows.pop().unwrap())
    }

    proptest! {
        #![proptest_config(crate::formats::tests::seeded(3_000))]

        #[test]
        fn the_short_ways_give_the_text_of_the_general_ones(
            row in prop::sample::select(&ROWS[..]),
            [px, py, pz, e, mass] in prop::array::uniform5(prop_oneof![-1e3..1e3, 0.0..1e3, Just(0.0), Just(175.0)]),
            [pdg, status, mother, colour] in prop::array::uniform4(prop_oneof![4 => 0..10, 1 => -120..1100]),
        ) {
            let (text, row) = parsed(row);
            prop_assert_eq!(row.digits, Some(FEWEST_DIGITS));
            let momentum = Momentum::new(px, py, pz, e);
            let particle = Particle { pdg, status, mothers: [mother, 1], colours: [colour, 0], momentum, mass, ..row.particle };
            let written = |row: &Row, layout: Layout| {
                let mut out = Vec::new();
                let mut patch = Patch::new(&text, &mut out);
                update_row(row, &particle, FEWEST_DIGITS, &mut patch);
                patch.finish();
                layout.write_row(&particle, &mut out);
                String::from_utf8(out).unwrap()
            };
            let layout = || Layout::like(&row, &text, FEWEST_DIGITS);
            prop_assert!(layout().places.is_some());
            prop_assert_eq!(written(&row, layout()), written(&Row { digits: None, ..row.clone() }, Layout { places: None, ..layout() }));
        }
    }
}
