//! The last entry of a decayed piece: its place, its run, and the sums that normalise the whole sample.

use std::hash::Hasher;
use std::ops::Range;

use memchr::memmem;
use rustc_hash::FxHasher;
use serde_json::{Value, json};

use super::normalisation::Tallies;
use super::place::Place;
use crate::card::Settings;
use crate::formats::{DeclaredProcess, Kind, Sample};

/// A comment in Les Houches, and in HepMC3 a line that its readers pass over.
const FRAMES: [[&str; 2]; 2] = [["\n<!-- spindecay_sums ", " -->"], ["HepMC::Asciiv3-spindecay_sums ", "\n"]];

pub(super) struct Seal {
    pub place: Place,
    /// A digest of the version, the seed and the card.
    pub run: u64,
    /// Before the decay.
    pub sample: Sample,
    pub tallies: Tallies,
    /// False if a pipe kept the piece from being normalised to its own tallies.
    pub is_normalised: bool,
}

impl Seal {
    pub fn run_of(settings: &Settings) -> u64 {
        let mut digest = FxHasher::default();
        digest.write(
            format!("{} {} {}", env!("CARGO_PKG_VERSION"), settings.seed, settings.card_text).as_bytes(),
        );
        digest.finish()
    }

    /// Real numbers are kept as their bits, so that they come back exactly.
    pub fn write(&self, kind: Kind, out: &mut Vec<u8>) {
        let processes =
            self.sample.processes.iter().map(|p| (p.id, p.cross_section.to_bits(), p.error.to_bits()));
        let json = json!({
            "place": self.place.to_json(),
            "run": self.run,
            "processes": Vec::from_iter(processes),
            "unweighted": self.sample.unweighted,
            "tallies": self.tallies.to_bits(),
            "normalised": self.is_normalised,
        });
        let [start, end] = FRAMES[usize::from(kind == Kind::Hepmc3)];
        out.extend_from_slice(format!("{start}{json}{end}").as_bytes());
    }

    /// Takes the first seal out of a file's tail.
    pub fn take(tail: &mut Vec<u8>) -> Option<Self> {
        let (whole, content) = FRAMES.iter().find_map(|frame| find(tail, frame))?;
        let mut json: Value = serde_json::from_slice(&tail[content]).ok()?;
        tail.drain(whole);
        let processes: Vec<(Option<i32>, u64, u64)> =
            serde_json::from_value(json["processes"].take()).ok()?;
        let process = |(id, cross_section, error)| DeclaredProcess {
            id,
            cross_section: f64::from_bits(cross_section),
            error: f64::from_bits(error),
        };
        Some(Self {
            place: Place::from_json(&json["place"])?,
            run: json["run"].as_u64()?,
            sample: Sample {
                processes: processes.into_iter().map(process).collect(),
                unweighted: json["unweighted"].as_bool()?,
                ..Sample::default()
            },
            tallies: Tallies::from_bits(serde_json::from_value(json["tallies"].take()).ok()?),
            is_normalised: json["normalised"].as_bool()?,
        })
    }
}

fn find(tail: &[u8], [start, end]: &[&str; 2]) -> Option<(Range<usize>, Range<usize>)> {
    let at = memmem::find(tail, start.as_bytes())?;
    let content = at + start.len();
    let stop = content + memmem::find(&tail[content..], end.as_bytes())?;
    Some((at..stop + end.len(), content..stop))
}
