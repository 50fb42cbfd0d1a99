//! What a run did, for people and as JSON.

use std::fmt::{self, Write};

use serde_json::{Map, Value, json};

use crate::formats::{Kind, Sample, Scaling};
use crate::run::{Summary, Treatment};

/// The most subprocesses or channels that the text lists. The JSON has them all.
const LONGEST_LIST: usize = 24;

pub(super) struct Report {
    pub input: String,
    pub output: String,
    pub seed: u64,
    pub events_read: u64,
    pub sample: Sample,
    pub scaling: Scaling,
    /// The least and largest branching factor.
    pub factor_range: [f64; 2],
    pub summary: Summary,
    /// The input's and the output's.
    pub kinds: [Kind; 2],
    /// About the file as a whole.
    pub warnings: Vec<String>,
}

impl Report {
    fn all_warnings(&self) -> impl Iterator<Item = (String, u64)> {
        self.warnings.iter().map(|warning| (warning.clone(), 1)).chain(self.summary.all_warnings())
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = self.summary.notes.clone();
        if self.events_read == 0 {
            notes.push("the input has no events".into());
        } else if self.summary.counts[Treatment::Unchanged as usize] == self.events_read {
            notes.push("nothing was left to decay, so the events are unchanged; `redecay` draws existing decays anew".into());
        }
        if self.kinds == [Kind::Hepmc3, Kind::LesHouches] {
            notes.push("a Les Houches file holds only the hard process and its decays, and no shower".into());
        }
        if let Some(weighted) = self.scaling.weighted {
            notes.push(format!(
                "the events' branching factors differ, so they are now weighted (IDWTUP 4), in pb: a weight of 1 became {} \
                 times the factor",
                rounded(weighted.unit)
            ));
        }
        notes
    }

    /// Before and after, in pb, if the head declares any.
    fn cross_sections(&self) -> Option<[f64; 2]> {
        (!self.sample.processes.is_empty())
            .then(|| [self.sample.cross_section(), self.scaling.apply(&self.sample).cross_section()])
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        self.write_text(&mut text).expect("a string takes any text");
        text
    }

    fn write_text(&self, out: &mut String) -> fmt::Result {
        let Self { input, output, seed, events_read, summary, .. } = self;
        writeln!(out, "spindecay {}: {input} -> {output}, seed {seed}", env!("CARGO_PKG_VERSION"))?;
        writeln!(
            out,
            "events: {events_read} read, {} written{}",
            summary.events(),
            treatments(&summary.counts)
        )?;
        write!(out, "branching factor: {}", rounded(self.scaling.overall.mean))?;
        match self.factor_range.map(rounded) {
            [least, largest] if least != largest => writeln!(out, " on average, from {least} to {largest}")?,
            _ => writeln!(out)?,
        }
        if let Some([before, after]) = self.cross_sections() {
            writeln!(out, "cross section: {} pb before, {} pb after", rounded(before), rounded(after))?;
        }
        let subprocesses = summary.subprocesses.iter().map(|(name, subprocess)| {
            let separator = if subprocess.diagrams.is_empty() { "" } else { "; " };
            let counts = &subprocess.counts;
            (counts.iter().sum(), format!("{name}{}{separator}{}", treatments(counts), subprocess.diagrams))
        });
        write_list("subprocesses", subprocesses.collect(), out)?;
        write_list(
            "channels",
            summary.channels.iter().map(|(name, &count)| (count, name.clone())).collect(),
            out,
        )?;
        if !summary.parameters.is_empty() {
            writeln!(out, "parameters:")?;
        }
        for parameter in &summary.parameters {
            writeln!(out, "  {:<16} {:<12} {}", parameter.name, rounded(parameter.value), parameter.source)?;
        }
        self.notes().iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
        self.all_warnings().try_for_each(|(warning, count)| match count {
            1 => writeln!(out, "warning: {warning}"),
            _ => writeln!(out, "warning ({count} times): {warning}"),
        })
    }

    pub fn json(&self) -> String {
        let Self { summary, sample, scaling, .. } = self;
        let by_treatment = |counts: &[u64]| -> Map<String, Value> {
            Treatment::ALL
                .iter()
                .zip(counts)
                .map(|(treatment, &count)| (treatment.name().into(), count.into()))
                .collect()
        };
        let subprocesses = summary.subprocesses.iter().map(|(name, subprocess)| {
            (
                name.clone(),
                json!({ "treatments": by_treatment(&subprocess.counts), "diagrams": subprocess.diagrams }),
            )
        });
        let parameters = summary.parameters.iter().map(|parameter| {
            (
                parameter.name.clone(),
                json!({ "value": parameter.value, "source": parameter.source.to_string() }),
            )
        });
        let processes = sample.processes.iter().zip(scaling.apply(sample).processes).map(|(before, after)| {
            json!({ "id": before.id, "before": before.cross_section, "after": after.cross_section })
        });
        let cross_section = self
            .cross_sections()
            .map(|[before, after]| json!({ "before": before, "after": after, "processes": Value::from_iter(processes) }));
        let warnings =
            self.all_warnings().map(|(message, count)| json!({ "message": message, "count": count }));
        let [least, largest] = self.factor_range;
        let report = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "input": self.input,
            "output": self.output,
            "seed": self.seed,
            "events_read": self.events_read,
            "events_written": summary.events(),
            "treatments": by_treatment(&summary.counts),
            "trials": summary.trials,
            "overweights": summary.overweights,
            "subprocesses": Map::from_iter(subprocesses),
            "channels": summary.channels,
            "branching_factor": { "mean": scaling.overall.mean, "least": least, "largest": largest },
            "cross_section": cross_section,
            "parameters": Map::from_iter(parameters),
            "notes": self.notes(),
            "warnings": Value::from_iter(warnings),
        });
        format!("{report:#}\n")
    }
}

/// " (12 born, 3 real)"
fn treatments(counts: &[u64]) -> String {
    let met = Treatment::ALL.iter().zip(counts).filter(|&(_, &count)| count > 0);
    let list: Vec<String> = met.map(|(treatment, count)| format!("{count} {}", treatment.name())).collect();
    if list.is_empty() { String::new() } else { format!(" ({})", list.join(", ")) }
}

fn write_list(title: &str, mut entries: Vec<(u64, String)>, out: &mut String) -> fmt::Result {
    if entries.is_empty() {
        return Ok(());
    }
    entries.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    let rest = entries.split_off(entries.len().min(LONGEST_LIST));
    if !rest.is_empty() {
        let count = rest.iter().map(|entry| entry.0).sum();
        entries.push((count, format!("in {} more, which --json lists", rest.len())));
    }
    writeln!(out, "{title}:")?;
    entries.iter().try_for_each(|(count, text)| writeln!(out, "  {count:>9}  {text}"))
}

/// To seven significant digits.
fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}
