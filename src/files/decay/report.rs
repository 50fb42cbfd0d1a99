//! What a run did, for people and as JSON.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use serde_json::{Map, Value, json};

use super::workers::Task;
use crate::formats::{DeclaredSample, Kind, Scaling};
use crate::rates::TableView;
use crate::summary::{Summary, Treatment, rounded, treatments};

/// The most subprocesses or channels that the text lists. The JSON has them all.
const LONGEST_LIST: usize = 24;

pub(crate) struct DecayReport {
    pub task: Task,
    pub input: String,
    pub output: String,
    pub seed: u64,
    pub events_read: u64,
    pub sample: DeclaredSample,
    pub scaling: Scaling,
    /// The least and largest branching factor.
    pub factor_range: RangeInclusive<f64>,
    pub summary: Summary,
}

impl DecayReport {
    /// Adds what only the file as a whole shows.
    pub fn add_remarks(&mut self, input_kind: Kind, output_kind: Kind, warnings: Vec<String>) {
        let Self { summary, .. } = self;
        summary.warnings.extend(warnings.into_iter().map(|warning| (warning, 1)));
        if self.events_read == 0 {
            summary.notes.push("the input has no events".into());
        }
        if input_kind == Kind::Hepmc3 && output_kind == Kind::LesHouches {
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

    /// The cross sections before and after, in pb, if the head declares any.
    fn cross_sections(&self) -> Option<[f64; 2]> {
        (!self.sample.processes.is_empty())
            .then(|| [self.sample.cross_section(), self.scaling.apply(&self.sample).cross_section()])
    }

    /// The lines on the branching factor and the cross section.
    pub fn normalisation(&self) -> Vec<String> {
        let range = match [*self.factor_range.start(), *self.factor_range.end()].map(rounded) {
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
        let weights = summary.weights().map(|spread| {
            // The last digits of a sum depend on the threads.
            let mean = rounded(spread.mean()).parse::<f64>().ok();
            json!({ "name": spread.name, "mean": mean, "effective_events": spread.effective_events().round() })
        });
        let (least, largest) = self.factor_range.clone().into_inner();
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
            "rescues": summary.rescues,
            "subprocesses": Map::from_iter(subprocesses),
            "channels": summary.channels,
            "branching_factor": { "mean": scaling.overall.mean, "least": least, "largest": largest },
            "cross_section": cross_section,
            "flat_decays": summary.flat_decays,
            "approximate_tau_decays": summary.approximate_tau_decays,
            "decay_tables": Map::from_iter(summary.decay_tables.iter().map(table_as_json)),
            "parameters": Map::from_iter(parameters),
        "not_used": summary.unused,
            "weights": Value::from_iter(weights),
            "notes": summary.notes,
            "warnings": Value::from_iter(warnings),
        });
        format!("{report:#}\n")
    }
}

fn table_as_json(table: &TableView) -> (String, Value) {
    let rows = table.rows.iter().map(|row| {
        json!({
            "channel": row.names,
            "products": row.products,
            "ratio": row.ratio,
            "partial_width": row.ratio * table.total,
            "source": row.source.name(),
        })
    });
    let rows = Value::from_iter(rows);
    (
        table.name.clone(),
        json!({ "pdg": table.pdg, "width": table.width, "total": table.total, "rows": rows }),
    )
}

impl Display for DecayReport {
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
