//! A particle's row in an event's text, and how it is read in free format.

use std::ops::Range;

use crate::event::Particle;
use crate::formats::Fault;
use crate::formats::numbers::fields::{Fields, REALS};
use crate::kinematics::Momentum;
use crate::text::number::read_real;

pub(super) const INTEGERS: [&str; 6] = ["IDUP", "ISTUP", "MOTHUP(1)", "MOTHUP(2)", "ICOLUP(1)", "ICOLUP(2)"];
/// VTIMUP and SPINUP come last.
pub(super) const COLUMNS: usize = INTEGERS.len() + REALS.len() + 2;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Row {
    pub particle: Particle,
    /// Where the numbers before it end.
    pub start: usize,
    /// Each column's start and end, from there.
    pub bounds: [[u32; 2]; COLUMNS],
    /// The digits of each of its reals, if it was read by columns. They are no more than new ones get anyway.
    pub digits: Option<usize>,
}

impl Row {
    pub fn blank() -> Self {
        let particle = Particle::new(0, 0, Momentum::new(0.0, 0.0, 0.0, 0.0), 0.0);
        Self { particle, start: 0, bounds: [[0; 2]; COLUMNS], digits: None }
    }

    #[inline]
    pub fn span(&self, column: usize) -> Range<usize> {
        let [start, end] = self.bounds[column];
        self.start + start as usize..self.start + end as usize
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.span(COLUMNS - 1).end
    }

    #[inline]
    pub fn set_numbers(&mut self, integers: [i32; INTEGERS.len()], reals: [f64; REALS.len()]) {
        let ([pdg, status, first, last, colour, anticolour], [px, py, pz, e, mass]) = (integers, reals);
        let (mothers, colours, momentum) =
            ([first, last], [colour, anticolour], Momentum::new(px, py, pz, e));
        self.particle = Particle { pdg, status, mothers, colours, momentum, mass, ..self.particle };
    }

    /// Reads the record that `fields` stands at.
    pub fn read(&mut self, fields: &mut Fields) -> Result<(), Fault> {
        let start = fields.span.end;
        let read = self.read_columns(fields);
        if read.is_ok() && fields.at_line_end() {
            return read;
        }
        // A short row takes its last numbers from the next one, where the fault would then seem to be.
        let mut lines = fields.text[start..].split(|byte| matches!(byte, b'\n' | b'\r' | b'#' | b'<'));
        let line = lines.next().unwrap_or_default();
        let columns = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count();
        match read {
            Err(fault) if fault.at < start + line.len() => Err(fault),
            _ => {
                Err(Fault::new(start, format!("a particle's row has {columns} numbers instead of {COLUMNS}")))
            }
        }
    }

    fn read_columns(&mut self, fields: &mut Fields) -> Result<(), Fault> {
        let (mut integers, mut reals) = ([0; INTEGERS.len()], [0.0; REALS.len()]);
        for (column, name) in INTEGERS.into_iter().enumerate() {
            integers[column] = fields.integer(name)?;
            self.place(column, fields);
        }
        for (column, name) in REALS.into_iter().enumerate() {
            reals[column] = fields.finite(name)?;
            self.place(INTEGERS.len() + column, fields);
        }
        self.set_numbers(integers, reals);
        self.read_ending(fields)
    }

    /// Reads the last two columns.
    pub fn read_ending(&mut self, fields: &mut Fields) -> Result<(), Fault> {
        fields.skip("VTIMUP")?;
        // Anything but a lifetime is only copied, such as Fortran's asterisks.
        let stated = read_real(&fields.text[fields.span.clone()]).map(|(lifetime, _)| lifetime);
        self.particle.lifetime =
            stated.filter(|lifetime| lifetime.is_finite() && *lifetime > 0.0).unwrap_or(0.0);
        self.place(COLUMNS - 2, fields);
        self.particle.spin = fields.finite("SPINUP")?;
        self.place(COLUMNS - 1, fields);
        Ok(())
    }

    #[inline]
    fn place(&mut self, column: usize, fields: &Fields) {
        self.bounds[column] = [fields.span.start, fields.span.end].map(|at| (at - self.start) as u32);
    }
}
