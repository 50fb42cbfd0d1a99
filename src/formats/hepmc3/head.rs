//! The lines about the run, which precede the events.

use super::lines::lines;
use super::{BEAM, Parsed};
use crate::event::Event;
use crate::formats::fields::newline_of;
use crate::formats::{Sample, Stamp, lhef};

/// Escaped, this still fits the 256 KiB that HepMC3's own reader has for a line.
const LONGEST_VALUE: usize = 100_000;
/// Run attributes that hold a Les Houches head: ours, in numbered pieces, and HepMC3's own.
const CARRIERS: [&str; 2] = ["input_lhef_head_", "HEPRUP"];

pub(in crate::formats) struct Head {
    pub sample: Sample,
    pub weight_names: Vec<String>,
    /// Empty if that event has a fault, which the run will report.
    pub first_weights: Vec<f64>,
    pub first_process: i32,
    pub(super) newline: &'static str,
}

impl Head {
    pub fn read(text: &[u8], first_event: &[u8]) -> Self {
        let (mut first, mut event) = (Parsed::default(), Event::default());
        if first.parse(first_event, &mut event).is_err() {
            first = Parsed::default();
        }
        let beams: Vec<_> = first.record.iter().filter(|row| row.status == BEAM).collect();
        let sample = match (lhef::Head::read(&carried_header(text)), &beams[..]) {
            (Ok(head), _) => Sample { processes: Vec::new(), unweighted: false, ..head.sample },
            (_, &[a, b]) => Sample {
                beams: [a.pdg, b.pdg],
                beam_energies: [a.momentum.e, b.momentum.e],
                ..Sample::default()
            },
            _ => Sample::default(),
        };
        let names = lines(text).filter_map(|line| text[line].strip_prefix(b"W ")).last().unwrap_or_default();
        Self {
            sample: sample.updated(first.estimate()),
            weight_names: String::from_utf8_lossy(&unescaped(names))
                .split_whitespace()
                .map(Into::into)
                .collect(),
            first_weights: first.weights().collect(),
            first_process: event.process_id,
            newline: if newline_of(text) == "\r\n" { "\r\n" } else { "\n" },
        }
    }
}

pub(super) fn carried_header(head: &[u8]) -> Vec<u8> {
    let pieces = lines(head).filter_map(|line| {
        let attribute = head[line].strip_prefix(b"A ")?;
        let value = &attribute[memchr::memchr(b' ', attribute)? + 1..];
        let length = value.iter().take_while(|byte| !matches!(byte, b'\r' | b'\n')).count();
        CARRIERS
            .iter()
            .any(|name| attribute.starts_with(name.as_bytes()))
            .then(|| unescaped(&value[..length]))
    });
    pieces.flatten().collect()
}

/// Keeps the head of a Les Houches input, whose masses and cards HepMC3 has no other place for.
pub(in crate::formats) fn write_carried_header(head: &[u8], out: &mut Vec<u8>) {
    for (index, piece) in head.chunks(LONGEST_VALUE).enumerate() {
        // HepMC3 sorts attributes by name.
        write_escaped(&format!("A {}{index:04} ", CARRIERS[0]), piece, "\n", out);
    }
}

pub(in crate::formats) fn write_weight_names(names: &[String], out: &mut Vec<u8>) {
    write_escaped("W ", names.join("\n").as_bytes(), "\n", out);
}

/// A tool's entry, whose description is the seed and the card.
pub(in crate::formats) fn write_stamp(stamp: &Stamp, newline: &str, out: &mut Vec<u8>) {
    let description = format!("seed {}\n{}", stamp.seed, stamp.card);
    let start = format!("T spindecay\\|{}\\|", env!("CARGO_PKG_VERSION"));
    for piece in description.trim_end().as_bytes().chunks(LONGEST_VALUE) {
        write_escaped(&start, piece, newline, out);
    }
}

fn write_escaped(start: &str, value: &[u8], newline: &str, out: &mut Vec<u8>) {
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

fn unescaped(value: &[u8]) -> Vec<u8> {
    let mut bytes = value.iter().copied();
    let next = || match bytes.next()? {
        b'\\' => bytes.next().map(|byte| if byte == b'|' { b'\n' } else { byte }),
        byte => Some(byte),
    };
    std::iter::from_fn(next).collect()
}
