//! An event's text to a hard event, with a note of where each number stands.

use std::ops::Range;

use super::columns::{Columns, Endings};
use super::row::{COLUMNS, INTEGERS, Row};
use crate::event::Event;
use crate::formats::Fault;
use crate::formats::numbers::fields::{Field, Fields};
use crate::text::tags::tag_end;

const MOST_PARTICLES: usize = 10_000;
/// Columns that did not fit are learnt anew after this many rows in free format.
const ROWS_BETWEEN_LESSONS: u32 = 64;

/// The event last read.
#[derive(Default)]
pub(in crate::formats) struct LhefParsed {
    pub(super) count_span: Range<usize>,
    pub(super) weight: Field<f64>,
    /// Where the event's first line of numbers ends.
    pub(super) first_line_end: usize,
    pub(super) rows: Vec<Row>,
    columns: Option<Columns>,
    endings: Endings,
    free_rows: u32,
}

impl LhefParsed {
    /// Gives each particle its row, from 1, as its origin, and returns the event's weight.
    pub fn parse(&mut self, text: &[u8], event: &mut Event) -> Result<f64, Fault> {
        let mut fields =
            Fields::new(text, tag_end(text, 0).ok_or_else(|| Fault::new(0, "the <event> tag has no `>`"))?);
        fields.start_record();
        let count = fields.integer("the number of particles (NUP)")?;
        self.count_span = fields.span.clone();
        let count =
            usize::try_from(count).ok().filter(|&count| count <= MOST_PARTICLES).ok_or_else(|| {
                Fault::limit(
                    fields.span.start,
                    format!("NUP is {count}, but the limit is 0 to {MOST_PARTICLES} particles"),
                )
            })?;
        event.process_id = fields.integer("IDPRUP")?;
        self.weight = fields.finite("the weight (XWGTUP)").map(|weight| fields.placed(weight))?;
        fields.skip("SCALUP")?;
        fields.skip("AQEDUP")?;
        event.alpha_s = fields.real("AQCDUP")?;
        if !fields.at_line_end() {
            return Err(Fault::new(self.count_span.start, "the event's first line does not have 6 numbers"));
        }
        self.first_line_end = fields.span.end;

        self.rows.resize_with(count, Row::blank);
        event.particles.clear();
        let miscount =
            |at, found| Fault::new(at, format!("NUP says {count} particles, but the event has {found}"));
        for index in 0..count {
            if !self.read_row(index, &mut fields)? {
                return Err(miscount(self.count_span.start, index));
            }
        }
        event.particles.extend(self.rows.iter().map(|row| row.particle));
        let mut found = count;
        while fields.start_record()
            && starts_like_row(text, fields.span.end)
            && Row::blank().read(&mut fields).is_ok()
        {
            found += 1;
        }
        if found > count { Err(miscount(self.count_span.start, found)) } else { Ok(self.weight.value) }
    }

    /// Returns false if no row is left.
    #[inline]
    fn read_row(&mut self, index: usize, fields: &mut Fields) -> Result<bool, Fault> {
        let (row, text) = (&mut self.rows[index], fields.text);
        (row.start, row.particle.origin) = (fields.span.end, index as u32 + 1);
        row.digits = self.columns.as_ref().and_then(|columns| columns.read(text, row)).filter(|_| {
            self.endings.read(text, row).is_some() || read_new_ending(row, text, &mut self.endings)
        });
        if row.digits.is_some() {
            debug_assert!(agrees_with_free_format(row, text));
            fields.span = row.span(COLUMNS - 1);
            return Ok(true);
        }
        if !fields.start_record() {
            return Ok(false);
        }
        row.read(fields)?;
        if self.free_rows.is_multiple_of(ROWS_BETWEEN_LESSONS) {
            self.columns = Columns::of(row, text).or(self.columns.take());
        }
        self.free_rows = self.free_rows.wrapping_add(1);
        Ok(true)
    }

    /// SCALUP and AQEDUP, if they are numbers.
    pub fn scale_and_alpha(&self, text: &[u8]) -> Option<[f64; 2]> {
        let mut fields = Fields::new(text, self.weight.span.end);
        Some([fields.finite("").ok()?, fields.finite("").ok()?])
    }

    /// Where the numbers end, and the comments and tags begin.
    pub fn rows_end(&self) -> usize {
        self.rows.last().map_or(self.first_line_end, Row::end)
    }
}

/// Old generators put lines of other numbers after the rows.
fn starts_like_row(text: &[u8], at: usize) -> bool {
    let mut fields = Fields::new(text, at);
    INTEGERS.iter().all(|name| fields.integer(name).is_ok() && !fields.at_line_end())
}

#[inline(never)]
fn read_new_ending(row: &mut Row, text: &[u8], endings: &mut Endings) -> bool {
    let mut fields = Fields::new(text, row.span(COLUMNS - 3).end);
    let is_read = text.get(fields.span.end) == Some(&b' ')
        && row.read_ending(&mut fields).is_ok()
        && fields.at_line_end();
    if is_read {
        endings.learn(row, text);
    }
    is_read
}

fn agrees_with_free_format(row: &Row, text: &[u8]) -> bool {
    let (mut fields, mut free) = (Fields::new(text, row.start), row.clone());
    fields.start_record() && free.read(&mut fields).is_ok() && free == *row
}
