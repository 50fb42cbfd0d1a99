//! An event's text to a hard event, with a note of where each number stands.

use std::ops::Range;

use super::markup::tag_end;
use crate::event::{Event, Particle};
use crate::formats::Fault;
use crate::formats::fields::{Field, Fields, REALS};
use crate::kinematics::Momentum;

const MOST_PARTICLES: usize = 10_000;

pub(super) const INTEGERS: [&str; 6] = ["IDUP", "ISTUP", "MOTHUP(1)", "MOTHUP(2)", "ICOLUP(1)", "ICOLUP(2)"];
/// VTIMUP and SPINUP come last.
pub(super) const COLUMNS: usize = INTEGERS.len() + REALS.len() + 2;

pub(super) struct Row {
    pub particle: Particle,
    pub spans: [Range<usize>; COLUMNS],
}

/// The event last read.
#[derive(Default)]
pub(in crate::formats) struct Parsed {
    pub(super) count_span: Range<usize>,
    pub(super) weight: Field<f64>,
    /// Where the event's first line of numbers ends.
    pub(super) first_line_end: usize,
    pub(super) rows: Vec<Row>,
}

impl Parsed {
    /// Gives each particle its row, from 1, as its origin, and returns the event's weight.
    pub fn parse(&mut self, text: &[u8], event: &mut Event) -> Result<f64, Fault> {
        let mut fields =
            Fields::new(text, tag_end(text, 0).ok_or_else(|| Fault::new(0, "the <event> tag has no `>`"))?);
        fields.start_record();
        let count = fields.integer("the number of particles (NUP)")?;
        self.count_span = fields.span.clone();
        let count =
            usize::try_from(count).ok().filter(|&count| count <= MOST_PARTICLES).ok_or_else(|| {
                Fault::new(
                    fields.span.start,
                    format!("NUP is {count}, but the limit is 0 to {MOST_PARTICLES} particles"),
                )
            })?;
        event.process_id = fields.integer("IDPRUP")?;
        self.weight = (fields.finite("the weight (XWGTUP)")?, fields.span.clone());
        fields.skip("SCALUP")?;
        fields.skip("AQEDUP")?;
        event.alpha_s = fields.real("AQCDUP")?;
        if !fields.at_line_end() {
            return Err(Fault::new(self.count_span.start, "the event's first line does not have 6 numbers"));
        }
        self.first_line_end = fields.span.end;

        self.rows.clear();
        event.particles.clear();
        let miscount =
            |at, found| Fault::new(at, format!("NUP says {count} particles, but the event has {found}"));
        for origin in 1..=count {
            if !fields.start_record() {
                return Err(miscount(self.count_span.start, origin - 1));
            }
            let row = read_row(text, &mut fields, origin as u32)?;
            event.particles.push(row.particle);
            self.rows.push(row);
        }
        let mut found = count;
        while fields.start_record()
            && starts_like_row(text, fields.span.end)
            && read_row(text, &mut fields, 0).is_ok()
        {
            found += 1;
        }
        if found > count { Err(miscount(self.count_span.start, found)) } else { Ok(self.weight.0) }
    }

    /// SCALUP and AQEDUP, if they are numbers.
    pub fn scale_and_alpha(&self, text: &[u8]) -> Option<[f64; 2]> {
        let mut fields = Fields::new(text, self.weight.1.end);
        Some([fields.finite("").ok()?, fields.finite("").ok()?])
    }

    /// Where the numbers end, and the comments and tags begin.
    pub fn rows_end(&self) -> usize {
        self.rows.last().map_or(self.first_line_end, |row| row.spans[COLUMNS - 1].end)
    }
}

/// Old generators put lines of other numbers after the rows.
fn starts_like_row(text: &[u8], at: usize) -> bool {
    let mut fields = Fields::new(text, at);
    INTEGERS.iter().all(|name| fields.integer(name).is_ok() && !fields.at_line_end())
}

#[inline]
fn read_row(text: &[u8], fields: &mut Fields, origin: u32) -> Result<Row, Fault> {
    let start = fields.span.end;
    let row = read_columns(fields, origin);
    if row.is_ok() && fields.at_line_end() {
        return row;
    }
    // A short row takes its last numbers from the next one, where the fault would then seem to be.
    let line =
        text[start..].split(|byte| matches!(byte, b'\n' | b'\r' | b'#' | b'<')).next().unwrap_or_default();
    let columns = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count();
    match row {
        Err(fault) if fault.at < start + line.len() => Err(fault),
        _ => Err(Fault::new(start, format!("a particle's row has {columns} numbers instead of {COLUMNS}"))),
    }
}

#[inline]
fn read_columns(fields: &mut Fields, origin: u32) -> Result<Row, Fault> {
    let mut spans = [const { 0..0 }; COLUMNS];
    let (mut integers, mut reals) = ([0; INTEGERS.len()], [0.0; REALS.len()]);
    for (column, name) in INTEGERS.into_iter().enumerate() {
        integers[column] = fields.integer(name)?;
        spans[column] = fields.span.clone();
    }
    for (column, name) in REALS.into_iter().enumerate() {
        reals[column] = fields.finite(name)?;
        spans[INTEGERS.len() + column] = fields.span.clone();
    }
    fields.skip("VTIMUP")?;
    spans[COLUMNS - 2] = fields.span.clone();
    let spin = fields.finite("SPINUP")?;
    spans[COLUMNS - 1] = fields.span.clone();

    let ([pdg, status, first, last, colour, anticolour], [px, py, pz, e, mass]) = (integers, reals);
    let bare = Particle::new(pdg, status, Momentum::new(px, py, pz, e), mass);
    Ok(Row {
        particle: Particle { mothers: [first, last], colours: [colour, anticolour], spin, origin, ..bare },
        spans,
    })
}
