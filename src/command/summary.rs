//! What a run did, for people and as JSON.

use std::fmt::{self, Display, Formatter};

use serde_json::{Map, Value, json};

use crate::formats::{Kind, Sample, Scaling};
use crate::summary::{Summary, Treatment, rounded, treatments};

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
}

impl Report {
    /// Adds what only the file as a whole shows. `kinds` are the input's and the output's.
    pub fn add_remarks(&mut self, kinds: [Kind; 2], warnings: Vec<String>) {
        let Self { summary, .. } = self;
        summary.warnings.extend(warnings.into_iter().map(|warning| (warning, 1)));
        if self.events_read == 0 {
            summary.notes.push("the input has no events".into());
        } else if summary.counts[Treatment::Unchanged as usize] == self.events_read {
            let note = "nothing was left to decay, so the events are unchanged; `redecay` draws existing decays anew";
            summary.notes.push(note.into());
        }
        if kinds == [Kind::Hepmc3, Kind::LesHouches] {
            summary
                .notes
                .push("a Les Houches file holds only the hard process and its decays, and no shower".into());
        }
        if let Some(weighted) = self.scaling.weighted {
            summary.notes.push(format!(
                "the events' branching factors differ, so they are now weighted (IDWTUP 4), in pb: a weight of 1 became {} \
                 times the factor",
                rounded(weighted.unit)
            ));
        }
    }

    /// Before and after, in pb, if the head declares any.
    fn cross_sections(&self) -> Option<[f64; 2]> {
        (!self.sample.processes.is_empty())
            .then(|| [self.sample.cross_section(), self.scaling.apply(&self.sample).cross_section()])
    }

    /// The lines on the branching factor and the cross section.
    pub fn normalisation(&self) -> Vec<String> {
        let range = match self.factor_range.map(rounded) {
            [least, largest] if least != largest => format!(" on average, from {least} to {largest}"),
            _ => String::new(),
        };
        let mut lines = vec![format!("branching factor: {}{range}", rounded(self.scaling.overall.mean))];
        if let Some([before, after]) = self.cross_sections() {
            lines.push(format!("cross section: {} pb before, {} pb after", rounded(before), rounded(after)));
        }
        lines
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
            summary.all_warnings().map(|(message, count)| json!({ "message": message, "count": count }));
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
            "notes": summary.notes,
            "warnings": Value::from_iter(warnings),
        });
        format!("{report:#}\n")
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self { input, output, seed, events_read, summary, .. } = self;
        writeln!(out, "spindecay {}: {input} -> {output}, seed {seed}", env!("CARGO_PKG_VERSION"))?;
        writeln!(
            out,
            "events: {events_read} read, {} written{}",
            summary.events(),
            treatments(&summary.counts)
        )?;
        self.normalisation().iter().try_for_each(|line| writeln!(out, "{line}"))?;
        summary.write_details(LONGEST_LIST, out)
    }
}
