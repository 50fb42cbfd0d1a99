//! The passes over a file that decay it and get its cross section right.

use std::path::Path;

use super::correction;
use super::report::DecayReport;
use super::workers::{Decaying, Surveyor, Task};
use crate::decayer::Decayer;
use crate::error::Result;
use crate::event::Event;
use crate::files::normalisation::Tallies;
use crate::files::output::{Closed, Output};
use crate::files::pieces::{PiecePlace, Seal};
use crate::files::pipeline::{BatchOutput, Oddities, Pipeline, Watcher};
use crate::formats::{DeclaredSample, Kind, Reader, Scaling, Stamp, Translation};
use crate::settings::Settings;
use crate::summary::{Summary, rounded};

/// The events whose branching factors foretell the sample's, if the output is a file.
const FORETELLING_FOR_FILE: usize = 200;
/// The same for a pipe, whose head cannot be corrected.
const FORETELLING_FOR_PIPE: usize = 2000;
/// From a pipe to a pipe, a mixed sample's cross sections are estimated from this much text.
const LONGEST_LOOK_AHEAD: usize = 8 << 20;

pub(super) struct Job<'a> {
    pub task: Task,
    pub stamp: &'a Stamp,
    /// Each thread's decayer is a fork of this one.
    pub prototype: &'a Decayer,
    pub settings: &'a Settings,
    pub translation: &'a dyn Translation,
    pub output: &'a Path,
    pub output_kind: Kind,
    pub threads: usize,
    /// The factor that makes up for the events after `--events`.
    pub weight_growth: f64,
}

impl Job<'_> {
    /// Returns the whole output, which does not have its name yet.
    pub fn decay(
        &self,
        reader: &mut Reader,
        watcher: Watcher,
        warnings: &mut Vec<String>,
    ) -> Result<(Closed, DecayReport)> {
        let sample = self.translation.sample();
        let mut output = Output::create(self.output)?;
        let planned = self.plan(reader, watcher, &output)?;
        self.write_head(reader, &planned, &mut output)?;

        let mut tallies = Tallies::default();
        let mut oddities = Oddities::default();
        let pipeline = Pipeline { threads: self.threads, gzip: output.is_gzipped(), activity: "decaying" };
        let deliver = |batch: &BatchOutput| {
            tallies.merge(&batch.tallies);
            oddities.merge(&batch.oddities);
            output.write(&batch.chunk)
        };
        let workers = pipeline.run(reader, watcher, || self.worker(&planned), deliver)?;
        let mut tail = Vec::new();
        if let Some(place) = PiecePlace::of(reader)? {
            let is_normalised = output.is_file() || self.scaling(&tallies).agrees_with(&planned);
            let run = Seal::run_of(self.settings);
            Seal { place, run, sample: sample.clone(), tallies: tallies.clone(), is_normalised }
                .write(self.output_kind, &mut tail);
        }
        warnings.extend(reader.write_tail(self.translation, &mut tail));
        output.write_text(tail)?;
        let mut closed = output.close()?;

        if self.stamp.events.is_some() && sample.processes.len() > 1 && !tallies.covers(sample) {
            let warning = "some processes have no event among the first, so their cross sections take the others' branching factor";
            warnings.push(warning.into());
        }
        let mut scaling = self.scaling(&tallies);
        // HepMC3 events refine the cross section as they go, and a Les Houches head must have the last.
        let is_outdated = self.output_kind == Kind::LesHouches && scaling.estimate != planned.estimate;
        let largest = |scaling: &Scaling| scaling.weighted.map(|weighted| weighted.largest_weight);
        let has_new_largest = closed.temporary_path().is_some() && largest(&scaling) > largest(&planned);
        if is_outdated || has_new_largest || !scaling.agrees_with(&planned) {
            match closed.temporary_path() {
                Some(draft) => {
                    let mut output = Output::create(self.output)?;
                    self.write_head(reader, &scaling, &mut output)?;
                    correction::copy(draft, &planned, &scaling, self.threads, watcher, &mut output)?;
                    closed = output.close()?;
                }
                None => warnings.push(uncorrected(sample, &planned, &scaling)),
            }
        }
        let mut summary = Summary::default();
        summary.warnings.extend(oddities.into_warnings());
        workers.iter().for_each(|worker| summary.merge(worker.decayer.summary()));
        if let Some(weighted) =
            scaling.weighted.take_if(|_| tallies.is_uniform()).filter(|weighted| weighted.unit != 1.0)
        {
            let unit = rounded(weighted.unit);
            summary.notes.push(format!(
                "Les Houches weights are in pb, so a weight of 1 became {unit} times the branching factor"
            ));
        }
        let report = DecayReport {
            task: self.task,
            input: reader.name().into(),
            output: self.output.display().to_string(),
            seed: self.settings.options.seed,
            events_read: reader.events(),
            sample: sample.updated(scaling.mean_weight.and(tallies.mean_weight()).or(scaling.estimate)),
            factor_range: tallies.range(),
            scaling,
            summary,
        };
        Ok((closed, report))
    }

    /// The scaling for the head, which is written before the events are known. Where it proves wrong, a file is
    /// corrected afterwards; a pipe cannot be, so more trouble is taken for one.
    fn plan(&self, reader: &mut Reader, watcher: Watcher, output: &Output) -> Result<Scaling> {
        let correctable = output.is_file();
        let foretelling = if correctable { FORETELLING_FOR_FILE } else { FORETELLING_FOR_PIPE };
        let sample = self.translation.sample();
        let mut surveyor = Surveyor(self.worker(&Scaling::uniform(sample, 1.0))?);
        let first = surveyor.survey(&reader.peek(foretelling, LONGEST_LOOK_AHEAD));
        let tallies =
            if first.is_uniform() && !sample.needs_mean_weight && (correctable || first.covers(sample)) {
                first
            } else if let Some(mut again) = reader.reopen() {
                again.end_after(self.stamp.events);
                let mut tallies = Tallies::default();
                let pipeline = Pipeline { threads: self.threads, gzip: false, activity: "surveying" };
                let deliver = |batch: &BatchOutput| {
                    tallies.merge(&batch.tallies);
                    Ok(())
                };
                pipeline.run(
                    &mut again,
                    watcher,
                    || self.worker(&Scaling::uniform(sample, 1.0)).map(Surveyor),
                    deliver,
                )?;
                tallies
            } else if correctable {
                return Ok(Scaling::uniform(sample, 1.0));
            } else {
                surveyor.survey(&reader.peek(usize::MAX, LONGEST_LOOK_AHEAD))
            };
        Ok(self.scaling(&tallies))
    }

    fn scaling(&self, tallies: &Tallies) -> Scaling {
        tallies.scaling(self.translation.sample()).with_larger_weights(self.weight_growth)
    }

    fn write_head(&self, reader: &Reader, scaling: &Scaling, output: &mut Output) -> Result<()> {
        let mut head = Vec::new();
        self.translation.write_head(reader.head(), Some(self.stamp), scaling, &mut head);
        output.write_text(head)
    }

    fn worker(&self, scaling: &Scaling) -> Result<Decaying<'_>> {
        let mut codec = self.translation.codec(scaling);
        codec.follow(self.stamp);
        Ok(Decaying {
            task: self.task,
            decayer: self.prototype.fork(),
            codec,
            event: Event::default(),
            sample: self.translation.sample(),
            settings: self.settings,
            has_signed_weights: self.settings.may_have_signed_weights(),
            weight_unit: scaling.weight_unit(),
            weight_growth: self.weight_growth,
        })
    }
}

fn uncorrected(sample: &DeclaredSample, planned: &Scaling, actual: &Scaling) -> String {
    let (written, right) = (planned.apply(sample).cross_section(), actual.apply(sample).cross_section());
    let strategy = match (planned.weighted, actual.weighted) {
        (None, Some(_)) => ", and IDWTUP still calls the events unweighted, which they no longer are".into(),
        (Some(written), Some(right)) if written.unit != right.unit => {
            format!(", and every weight should be multiplied by {:.6e}", right.unit / written.unit)
        }
        _ => String::new(),
    };
    format!(
        "the cross section is known only after the last event, and a pipe cannot be corrected: it gives \
         {written:.6e} pb instead of {right:.6e} pb{strategy}; each event has its own branching factor; write to a \
         file for an exact cross section"
    )
}
