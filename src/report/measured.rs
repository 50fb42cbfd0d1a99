//! One pass over a file.

use super::observables::Observables;
use super::resonance::{Decayed, DecayedParent};
use super::results::Section;
use super::statistics::Mean;
use crate::error::{Error, ErrorKind, Result};
use crate::event;
use crate::formats::Reader;
use crate::model::tau::ThreePionCurrent;
use crate::steps::RecordedTau;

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
    /// The one that the header says the τ's were decayed with.
    current: ThreePionCurrent,
    observables: Observables,
}

impl Measured {
    /// With a `weight_name`, that weight stands for the events' own.
    pub fn read(reader: &mut Reader, label: Option<&str>, weight_name: Option<&str>) -> Result<Self> {
        let name = reader.name().to_owned();
        let mut file = Self {
            label: label.map_or_else(
                || weight_name.map_or(name.clone(), |weight| format!("{name}, {weight}")),
                str::to_owned,
            ),
            name,
            undecayed_events: 0,
            recipe: recipe(reader.head()),
            negative_events: 0,
            weights: Mean::default(),
            current: three_pion_current(reader.head()),
            observables: Observables::new(reader.translation(reader.kind())?.sample().beams),
        };
        reader.for_each_event(weight_name, |event, weight| file.add(event, weight))?;
        file.check().map(|()| file)
    }

    fn add(&mut self, event: &event::Event, weight: f64) -> Result<()> {
        event::check(event)?;
        let resonances = DecayedParent::all_in(&event.particles)?;
        let taus = Vec::from_iter(RecordedTau::all_in(&event.particles, self.current));
        if resonances.is_empty() && taus.is_empty() {
            self.undecayed_events += 1;
            return Ok(());
        }
        self.weights.add(1.0, weight);
        self.negative_events += u64::from(weight < 0.0);
        self.observables.fill(&Decayed {
            rows: &event.particles,
            resonances: &resonances,
            taus: &taus,
            weight,
        });
        Ok(())
    }

    fn check(&self) -> Result<()> {
        let name = &self.name;
        let support = self.weights.support();
        let message = match (support.entries, self.undecayed_events) {
            (0, 0) => format!("{name} has no events to plot"),
            (0, events) => format!(
                "none of the {events} events of {name} has a decayed top, W or Z to plot, nor a decayed tau; run `spindecay decay` on it first"
            ),
            _ if support.weight == 0.0 => {
                format!("the weights of {name} add up to zero, so nothing can be normalised")
            }
            _ if !self.weights.effective_entries().is_normal() => {
                format!("the weights of {name} are too large or too small to be squared")
            }
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Options, message))
    }
}

/// The sections of each file. Files are taken together, since their line shapes share an axis.
pub(super) fn sections(files: &[Measured]) -> Vec<Vec<Section>> {
    let all: Vec<&Observables> = files.iter().map(|file| &file.observables).collect();
    all.iter().map(|observables| observables.sections(&all)).collect()
}

fn three_pion_current(head: &[u8]) -> ThreePionCurrent {
    let head = String::from_utf8_lossy(head).to_lowercase();
    let mut values = head.split("set tau_current").skip(1).map(|rest| rest.trim_start_matches([' ', '=']));
    let named = |value: &str| ThreePionCurrent::NAMES.into_iter().find(|(name, _)| value.starts_with(name));
    values.by_ref().filter_map(named).last().map(|(_, current)| current).unwrap_or_default()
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
