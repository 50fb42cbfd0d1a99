//! The last entry of a decayed piece: its place, its run, and the sums that normalise the whole sample.

use std::hash::Hasher;
use std::ops::Range;

use memchr::memmem;
use rustc_hash::FxHasher;
use serde_json::{Value, json};

use super::place::PiecePlace;
use crate::files::normalisation::Tallies;
use crate::formats::{DeclaredProcess, DeclaredSample, Kind};
use crate::settings::Settings;

/// A comment in Les Houches, and in HepMC3 a line that its readers pass over.
const FRAMES: [[&str; 2]; 2] = [["\n<!-- spindecay_sums ", " -->"], ["HepMC::Asciiv3-spindecay_sums ", "\n"]];

pub(in crate::files) struct Seal {
    pub place: PiecePlace,
    /// A digest of the version, the seed, the card, and the cuts, which a file of their own may give.
    pub run: u64,
    /// What the head declared before the decay.
    pub sample: DeclaredSample,
    pub tallies: Tallies,
    /// False if a pipe kept the piece from being normalised to its tallies.
    pub is_normalised: bool,
}

impl Seal {
    pub fn run_of(settings: &Settings) -> u64 {
        let mut digest = FxHasher::default();
        digest.write(
            format!("{} {} {}", env!("CARGO_PKG_VERSION"), settings.options.seed, settings.options.card_text)
                .as_bytes(),
        );
        digest.write(format!("{:?}", settings.options.cuts).as_bytes());
        digest.finish()
    }

    /// Real numbers are kept as their bits, so that they come back exactly.
    pub fn write(&self, kind: Kind, out: &mut Vec<u8>) {
        let processes = self
            .sample
            .processes
            .iter()
            .map(|process| (process.id, process.cross_section.to_bits(), process.error.to_bits()));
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
            place: PiecePlace::from_json(&json["place"])?,
            run: json["run"].as_u64()?,
            sample: DeclaredSample {
                processes: processes.into_iter().map(process).collect(),
                unweighted: json["unweighted"].as_bool()?,
                ..DeclaredSample::default()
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
