//! Single lines: finding them, and writing new ones.

use std::ops::Range;

use crate::event::Particle;
use crate::formats::numbers::fields::reals;
use crate::formats::numbers::number::{self, MOST_DIGITS};

/// HepMC3's status for a beam, and for an incoming particle where there are no beams.
pub(in crate::formats) const BEAM: i32 = 4;

/// Attributes that stand for parts of a Les Houches event.
pub(in crate::formats) mod names {
    pub const COLOURS: [&str; 2] = ["flow1", "flow2"];
    /// Both colours, as a conversion from HepMC2 has them.
    pub const BOTH_COLOURS: &str = "flows";
    pub const SPIN: &str = "spin";
    pub const CROSS_SECTION: &str = "GenCrossSection";
    pub const PROCESS: &str = "signal_process_id";
    pub const SCALE: &str = "event_scale";
    pub const ALPHA_QED: &str = "alphaQED";
    pub const ALPHA_QCD: &str = "alphaQCD";
    pub const REMARK: &str = "spindecay_density";
}

/// The span of each line, with its line end if it has one.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text).map(|at| at + 1).chain([text.len()]);
    ends.map(move |end| std::mem::replace(&mut start, end)..end).filter(|line| !line.is_empty())
}

/// A name as the list of weights can hold it.
pub(in crate::formats) fn weight_name(id: &str) -> String {
    id.split_whitespace().collect::<Vec<_>>().join("_")
}

/// Writes a whole line that ends in free text.
pub(super) fn write_escaped(start: &str, value: &[u8], newline: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(start.as_bytes());
    for &byte in value {
        match byte {
            b'\\' => out.extend_from_slice(b"\\\\"),
            b'\n' => out.extend_from_slice(b"\\|"),
            b'\r' | 0 => out.push(b' '),
            _ => out.push(byte),
        }
    }
    out.extend_from_slice(newline.as_bytes());
}

/// How far a row and its ancestors with a lifetime have flown, as x, y, z and ct in mm.
pub(in crate::formats) fn flight(rows: &[Particle], row: usize) -> [f64; 4] {
    let lineage = std::iter::successors(rows.get(row), |row| rows.get(row.mother()?)).take(rows.len());
    lineage.filter(|row| row.lifetime > 0.0 && row.mass > 0.0).fold([0.0; 4], |sum, row| {
        std::array::from_fn(|axis| sum[axis] + reals(row)[axis] / row.mass * row.lifetime)
    })
}

/// How an event's new lines are written.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Style {
    pub newline: &'static str,
    /// The event's momentum units in a GeV.
    pub unit: f64,
}

impl Style {
    pub const PLAIN: Self = Self { newline: "\n", unit: 1.0 };

    /// Writes `start` and then the numbers, and leaves the line open.
    pub fn write_numbers(start: &str, integers: &[i32], reals: &[f64], out: &mut Vec<u8>) {
        out.extend_from_slice(start.as_bytes());
        integers.iter().for_each(|&value| number::write_integer(value, 0, out));
        for &value in reals {
            out.push(b' ');
            number::write_real(value, MOST_DIGITS, out);
        }
    }

    /// Ends a line with these integers.
    pub fn end_line(self, integers: &[i32], out: &mut Vec<u8>) {
        Self::write_numbers("", integers, &[], out);
        out.extend_from_slice(self.newline.as_bytes());
    }

    pub fn write_attribute(self, owner: i32, name: &str, reals: &[f64], integers: &[i32], out: &mut Vec<u8>) {
        Self::write_numbers("A", &[owner], &[], out);
        out.push(b' ');
        Self::write_numbers(name, &[], reals, out);
        self.end_line(integers, out);
    }

    /// A particle's colours and helicity. Readers want them before the event's first particle.
    pub fn write_attributes(self, id: i32, particle: &Particle, out: &mut Vec<u8>) {
        if particle.colours != [0; 2] {
            for (name, tag) in names::COLOURS.into_iter().zip(particle.colours) {
                self.write_attribute(id, name, &[], &[tag], out);
            }
        }
        self.write_spin(id, particle, out);
    }

    pub fn write_spin(self, id: i32, particle: &Particle, out: &mut Vec<u8>) {
        if particle.spin != Particle::UNKNOWN_SPIN {
            self.write_attribute(id, names::SPIN, &[particle.spin], &[], out);
        }
    }

    /// An attribute of the event, unless its text is empty.
    pub fn write_remark(self, name: &str, text: &str, out: &mut Vec<u8>) {
        if !text.is_empty() {
            write_escaped(&format!("A 0 {name} "), text.as_bytes(), self.newline, out);
        }
    }

    /// A decay vertex needs a line only if it has a position of its own.
    pub fn write_displaced_vertex(self, id: i32, mother: i32, position: [f64; 4], out: &mut Vec<u8>) {
        Self::write_numbers(&format!("V {id} 0 [{mother}] @"), &[], &position, out);
        self.end_line(&[], out);
    }

    /// `parent` is the vertex that the particle comes from if negative, and its only mother if positive.
    pub fn write_particle(self, id: i32, parent: i32, particle: &Particle, out: &mut Vec<u8>) {
        Self::write_numbers(
            "P",
            &[id, parent, particle.pdg],
            &reals(particle).map(|value| value * self.unit),
            out,
        );
        self.end_line(&[particle.status], out);
    }
}
