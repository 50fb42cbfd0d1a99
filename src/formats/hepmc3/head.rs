//! The lines about the run, which precede the events.

use super::lines::{BEAM, lines, write_escaped};
use super::parse::HepmcParsed;
use crate::event::Event;
use crate::formats::numbers::fields::newline_of;
use crate::formats::{DeclaredSample, Stamp, lhef};
use crate::setup::used::UsedParameters;

/// Escaped, this still fits the 256 KiB that HepMC3's own reader has for a line.
const LONGEST_VALUE: usize = 100_000;
/// Run attributes that hold a Les Houches head: ours, in numbered pieces, and HepMC3's own.
const CARRIERS: [&str; 2] = ["input_lhef_head_", "HEPRUP"];
/// How the entry of one of our runs starts, and its description.
const TOOL: &str = "T spindecay\\|";
const SEED: &str = "seed ";

pub(in crate::formats) struct HepmcHead {
    pub sample: DeclaredSample,
    pub weight_names: Vec<String>,
    /// Empty if that event has a fault, which the run will report.
    pub first_weights: Vec<f64>,
    pub first_process: i32,
    /// It was made from a Les Houches file whose mean weight is the cross section.
    pub has_weights_in_pb: bool,
    pub(super) newline: &'static str,
}

impl HepmcHead {
    pub fn read(text: &[u8], first_event: &[u8]) -> Self {
        let (mut first, mut event) = (HepmcParsed::default(), Event::default());
        if first.parse(first_event, &mut event).is_err() {
            first = HepmcParsed::default();
        }
        let mut beams: Vec<_> = first.record.iter().filter(|row| row.status == BEAM).collect();
        // The first beam of a Les Houches file goes along +z.
        beams.sort_by(|a, b| b.momentum.pz.total_cmp(&a.momentum.pz));
        let carried = lhef::LhefHead::read(&carried_header(text));
        let has_weights_in_pb = carried.as_ref().is_ok_and(lhef::LhefHead::has_weights_in_pb);
        let sample = match (carried, &beams[..]) {
            (Ok(head), _) => DeclaredSample { processes: Vec::new(), unweighted: false, ..head.sample },
            (_, &[a, b]) => DeclaredSample {
                beams: [a.pdg, b.pdg],
                beam_energies: [a.momentum.e, b.momentum.e],
                ..DeclaredSample::default()
            },
            _ => DeclaredSample::default(),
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
            has_weights_in_pb,
            newline: if newline_of(text) == "\r\n" { "\r\n" } else { "\n" },
        }
    }

    /// How many weights each event should have.
    pub(super) fn weight_count(&self) -> usize {
        if self.weight_names.is_empty() { self.first_weights.len() } else { self.weight_names.len() }
    }
}

/// Copies lines about a run, with `new_ids` at the end of each list of weight names. Returns whether there is one.
pub(super) fn extend_weight_names(text: &[u8], new_ids: &[String], out: &mut Vec<u8>) -> bool {
    let mut has_names = false;
    for line in lines(text).map(|line| &text[line]) {
        if line.starts_with(b"W ") && !new_ids.is_empty() {
            let (names, end) = line.split_at(line.trim_ascii_end().len());
            out.extend_from_slice(names);
            new_ids.iter().for_each(|id| write_escaped("\\|", id.as_bytes(), "", out));
            out.extend_from_slice(end);
            has_names = true;
        } else {
            out.extend_from_slice(line);
        }
    }
    has_names
}

/// What a Les Houches header would hold: the carried head, and the card of each of our runs.
pub(in crate::formats) fn as_les_houches(head: &[u8]) -> Vec<u8> {
    let mut cards: Vec<Vec<u8>> = Vec::new();
    for line in lines(head).filter_map(|line| head[line].strip_prefix(TOOL.as_bytes())) {
        let entry = unescaped(line.trim_ascii_end());
        let description = entry.splitn(2, |&byte| byte == b'\n').nth(1).unwrap_or_default();
        match cards.last_mut() {
            Some(card) if card.len() % LONGEST_VALUE == 0 && !description.starts_with(SEED.as_bytes()) => {
                card.extend_from_slice(description);
            }
            _ => cards.push(description.to_vec()),
        }
    }
    let mut text = carried_header(head);
    for description in cards.iter().map(|card| String::from_utf8_lossy(card)) {
        let (seed, card) = description.split_once('\n').unwrap_or((&description, ""));
        let seed = seed.trim_start_matches(SEED).parse().unwrap_or_default();
        lhef::write_card(seed, card, "\n", &mut text);
    }
    text
}

fn carried_header(head: &[u8]) -> Vec<u8> {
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
pub(in crate::formats) fn write_carried_header(head: &[u8], newline: &str, out: &mut Vec<u8>) {
    for (index, piece) in head.chunks(LONGEST_VALUE).enumerate() {
        // HepMC3 sorts attributes by name.
        write_escaped(&format!("A {}{index:04} ", CARRIERS[0]), piece, newline, out);
    }
}

/// The head with these parameters in the Les Houches header that we gave it, or `None` if that changes nothing.
pub(super) fn with_used_parameters(
    head: &[u8],
    parameters: &UsedParameters,
    newline: &str,
) -> Option<Vec<u8>> {
    let start = format!("A {}", CARRIERS[0]);
    let (carriers, others): (Vec<&[u8]>, Vec<&[u8]>) =
        lines(head).map(|line| &head[line]).partition(|line| line.starts_with(start.as_bytes()));
    let carried = carried_header(&carriers.concat());
    let updated = lhef::with_used_parameters(carried.clone(), parameters);
    (!carried.is_empty() && updated != carried).then(|| {
        let mut out = others.concat();
        write_carried_header(&updated, newline, &mut out);
        out
    })
}

pub(in crate::formats) fn write_weight_names(names: &[String], newline: &str, out: &mut Vec<u8>) {
    write_escaped("W ", names.join("\n").as_bytes(), newline, out);
}

/// A tool's entry, whose description is the seed and the card.
pub(in crate::formats) fn write_stamp(stamp: &Stamp, newline: &str, out: &mut Vec<u8>) {
    let description = format!("{SEED}{}\n{}", stamp.seed, stamp.card);
    let start = format!("{TOOL}{}\\|", env!("CARGO_PKG_VERSION"));
    for piece in description.trim_end().as_bytes().chunks(LONGEST_VALUE) {
        write_escaped(&start, piece, newline, out);
    }
}

fn unescaped(value: &[u8]) -> Vec<u8> {
    let mut bytes = value.iter().copied();
    let next = || match bytes.next()? {
        b'\\' => bytes.next().map(|byte| if byte == b'|' { b'\n' } else { byte }),
        byte => Some(byte),
    };
    std::iter::from_fn(next).collect()
}
