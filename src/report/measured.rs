//! One pass over a file.

use super::observables::Observables;
use super::resonance::{Decayed, DecayedParent};
use super::results::Section;
use super::statistics::Mean;
use crate::event;
use crate::formats::Reader;

/// A file's counts and filled observables.
pub(crate) struct Measured {
    pub name: String,
    /// Events that no observable includes.
    pub undecayed_events: u64,
    pub(super) label: String,
    /// The header's lines that say what was generated and how it was decayed.
    pub(super) recipe: Vec<String>,
    pub(super) negative_events: u64,
    /// The weights of the events with a decay.
    pub(super) weights: Mean,
    observables: Observables,
}

impl Measured {
    pub fn read(reader: &mut Reader, label: Option<&str>) -> Result<Self, String> {
        let name = reader.name().to_owned();
        let mut file = Self {
            label: label.unwrap_or(&name).to_owned(),
            name,
            undecayed_events: 0,
            recipe: recipe(reader.head()),
            negative_events: 0,
            weights: Mean::default(),
            observables: Observables::new(reader.translation(reader.kind())?.sample().beams),
        };
        reader.for_each_event(|event, weight| file.add(event, weight))?;
        file.check().map(|()| file)
    }

    fn add(&mut self, event: &event::Event, weight: f64) -> Result<(), String> {
        event::check(event).map_err(|error| error.to_string())?;
        let resonances = DecayedParent::all_in(&event.particles)?;
        if resonances.is_empty() {
            self.undecayed_events += 1;
            return Ok(());
        }
        self.weights.add(1.0, weight);
        self.negative_events += u64::from(weight < 0.0);
        self.observables.fill(&Decayed { rows: &event.particles, resonances: &resonances, weight });
        Ok(())
    }

    fn check(&self) -> Result<(), String> {
        let (name, support) = (&self.name, self.weights.support());
        match (support.entries, self.undecayed_events) {
            (0, 0) => Err(format!("{name} has no events to plot")),
            (0, events) => Err(format!(
                "none of the {events} events of {name} has a decayed top, W or Z to plot; run `spindecay decay` on it first"
            )),
            _ if support.weight == 0.0 => {
                Err(format!("the weights of {name} add up to zero, so nothing can be normalised"))
            }
            _ if !self.weights.effective_entries().is_normal() => {
                Err(format!("the weights of {name} are too large or too small to be squared"))
            }
            _ => Ok(()),
        }
    }
}

/// The sections of each file. Files are taken together, since their line shapes share an axis.
pub(super) fn sections(files: &[Measured]) -> Vec<Vec<Section>> {
    let all: Vec<&Observables> = files.iter().map(|file| &file.observables).collect();
    all.iter().map(|observables| observables.sections(&all)).collect()
}

fn recipe(head: &[u8]) -> Vec<String> {
    const MOST_LINES: usize = 12;
    const LONGEST_LINE: usize = 200;
    const OPENINGS: [&str; 4] = ["generate ", "add process ", "decay ", "set spinmode"];
    let lines = head.split(|&byte| byte == b'\n' || byte == b'\r').map(<[u8]>::trim_ascii);
    lines
        .filter(|line| OPENINGS.iter().any(|opening| line.starts_with(opening.as_bytes())))
        .take(MOST_LINES)
        .map(|line| String::from_utf8_lossy(&line[..line.len().min(LONGEST_LINE)]).into_owned())
        .map(|line| line.replace("&gt;", ">").replace("&lt;", "<").replace("&amp;", "&"))
        .collect()
}
