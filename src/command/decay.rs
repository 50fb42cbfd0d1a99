//! `spindecay decay`: a file of events to a file of decayed events.

use std::path::Path;

use super::normalisation::Tallies;
use super::output::{self, Closed, Output};
use super::pipeline::{self, Piece, Pipeline, Worker};
use super::place::Place;
use super::poles::Masses;
use super::seal::Seal;
use super::settings::{self, Card};
use super::summary::Report;
use super::{Done, arguments, correction, place};
use crate::card::Settings;
use crate::decayer::Decayer;
use crate::decayer::earlier::LEFT_ALONE;
use crate::event::Event;
use crate::formats::{Batch, Codec, Fault, Kind, Purpose, Reader, Sample, Scaling, Stamp, Translation};
use crate::summary::{Summary, rounded};

/// The events whose branching factors foretell the sample's, for a file and for a pipe.
const FORETELLING_EVENTS: [usize; 2] = [200, 2000];
/// From a pipe to a pipe, a mixed sample's cross sections are estimated from this much text.
const LONGEST_LOOK_AHEAD: usize = 8 << 20;

pub(super) fn run(arguments: &arguments::DecayArguments) -> Done<Report> {
    let inputs: Vec<&Path> =
        [Some(&*arguments.input), arguments.card.as_deref()].into_iter().flatten().collect();
    let outputs: Vec<&Path> =
        [Some(&*arguments.output), arguments.json.as_deref()].into_iter().flatten().collect();
    output::check_distinct(&inputs, &outputs)?;
    let kind = output::kind_of(&arguments.output)?;
    let card = arguments.card.as_deref().map(Card::open).transpose()?;
    let mut reader = Reader::open(&arguments.input)?.salvaging(arguments.salvage);
    let kind = kind.unwrap_or(reader.kind());
    let translation = reader.translation(kind)?;
    let text = arguments.card_text.iter().map(|text| ("the card", text.clone()));
    let mut settings =
        settings::gather(&reader, card.as_ref(), text.chain(settings::decay_flags(arguments)))?;
    let masses = place::complete(&mut settings, &mut reader, &*translation)?;

    let threads = arguments.threads.map_or_else(pipeline::all_cores, usize::from);
    let prototype = &Decayer::new(&settings).map_err(|error| error.to_string())?;
    let stamp = &stamp_of(prototype, &masses);
    let job =
        Job { arguments, stamp, prototype, settings: &settings, translation: &*translation, kind, threads };
    let json = arguments.json.as_deref().map(Output::create).transpose()?;
    let mut warnings = Vec::new();
    let (events, mut report) = job.decay(&mut reader, &mut warnings)?;
    warnings.extend(masses.contradictions(&report.summary.parameters));
    if card.is_some() && settings.decays.is_empty() {
        report.summary.notes.push("the card has no `decay` line, so all channels are taken".into());
    }
    report.add_remarks([reader.kind(), kind], warnings);
    let json = json
        .map(|mut json| json.write_text(report.json().into_bytes()).and_then(|()| json.close()))
        .transpose()?;
    events.publish()?;
    json.map_or(Ok(()), Closed::publish)?;
    Ok(report)
}

fn stamp_of(decayer: &Decayer, masses: &Masses) -> Stamp {
    let new_weights = decayer.weight_names().into_iter().map(|name| (name.clone(), name)).collect();
    let (settings, corrected_ids) = (decayer.settings(), decayer.corrected_ids());
    let left_alone = masses.already_decayed().filter(|&code| decayer.decays(code) && !settings.redecay);
    let left_alone: String = left_alone.map(|code| format!(" {code}")).collect();
    let mut card = settings.card_text.clone();
    if !left_alone.is_empty() {
        card += &format!("{LEFT_ALONE}{left_alone}\n");
    }
    Stamp { seed: settings.seed, card, new_weights, corrected_ids }
}

struct Job<'a> {
    stamp: &'a Stamp,
    prototype: &'a Decayer,
    arguments: &'a arguments::DecayArguments,
    settings: &'a Settings,
    translation: &'a dyn Translation,
    /// Of the output.
    kind: Kind,
    threads: usize,
}

impl Job<'_> {
    fn decay(&self, reader: &mut Reader, warnings: &mut Vec<String>) -> Done<(Closed, Report)> {
        let sample = self.translation.sample();
        let mut output = Output::create(&self.arguments.output)?;
        let planned = self.plan(reader, output.is_file())?;
        self.write_head(reader, &planned, &mut output)?;

        let mut tallies = Tallies::default();
        let pipeline =
            Pipeline { threads: self.threads, gzip: output.is_gzipped(), activity: Some("decaying") };
        let deliver = |piece: &Piece| {
            tallies.merge(&piece.tallies);
            output.write(&piece.chunk)
        };
        let workers = pipeline.run(reader, || self.worker(&planned), deliver)?;
        let mut tail = Vec::new();
        if let Some(place) = Place::of(reader)? {
            let is_normalised = output.is_file() || tallies.scaling(sample).agrees_with(&planned);
            let (run, sample, tallies) = (Seal::run_of(self.settings), sample.clone(), tallies.clone());
            Seal { place, run, sample, tallies, is_normalised }.write(self.kind, &mut tail);
        }
        warnings.extend(reader.write_tail(self.translation, &mut tail));
        output.write_text(tail)?;
        let mut closed = output.close()?;

        let mut scaling = tallies.scaling(sample);
        // HepMC3 events refine the cross section as they go, and a Les Houches head must have the last.
        let is_outdated = self.kind == Kind::LesHouches && scaling.estimate != planned.estimate;
        let largest = |scaling: &Scaling| scaling.weighted.map(|weighted| weighted.largest_weight);
        let has_new_largest = closed.temporary_path().is_some() && largest(&scaling) > largest(&planned);
        if is_outdated || has_new_largest || !scaling.agrees_with(&planned) {
            match closed.temporary_path() {
                Some(draft) => {
                    let mut output = Output::create(&self.arguments.output)?;
                    self.write_head(reader, &scaling, &mut output)?;
                    correction::copy(draft, &planned, &scaling, self.threads, &mut output)?;
                    closed = output.close()?;
                }
                None => warnings.push(uncorrected(sample, &planned, &scaling)),
            }
        }
        let mut summary = Summary::default();
        workers.iter().for_each(|worker| summary.merge(worker.decayer.summary()));
        if let Some(weighted) =
            scaling.weighted.take_if(|_| tallies.is_uniform()).filter(|weighted| weighted.unit != 1.0)
        {
            let unit = rounded(weighted.unit);
            summary.notes.push(format!(
                "Les Houches weights are in pb, so a weight of 1 became {unit} times the branching factor"
            ));
        }
        let report = Report {
            input: reader.name().into(),
            output: self.arguments.output.display().to_string(),
            seed: self.settings.seed,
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
    fn plan(&self, reader: &mut Reader, correctable: bool) -> Done<Scaling> {
        let sample = self.translation.sample();
        let mut surveyor = Surveyor(self.worker(&Scaling::uniform(sample, 1.0))?);
        let first =
            surveyor.survey(&reader.peek(FORETELLING_EVENTS[usize::from(!correctable)], LONGEST_LOOK_AHEAD));
        let tallies =
            if first.is_uniform() && !sample.needs_mean_weight && (correctable || first.covers(sample)) {
                first
            } else if let Some(mut again) = reader.reopen() {
                let mut tallies = Tallies::default();
                let pipeline = Pipeline { threads: self.threads, gzip: false, activity: Some("surveying") };
                let deliver = |piece: &Piece| {
                    tallies.merge(&piece.tallies);
                    Ok(())
                };
                pipeline.run(
                    &mut again,
                    || self.worker(&Scaling::uniform(sample, 1.0)).map(Surveyor),
                    deliver,
                )?;
                tallies
            } else if correctable {
                return Ok(Scaling::uniform(sample, 1.0));
            } else {
                surveyor.survey(&reader.peek(usize::MAX, LONGEST_LOOK_AHEAD))
            };
        Ok(tallies.scaling(sample))
    }

    fn write_head(&self, reader: &Reader, scaling: &Scaling, output: &mut Output) -> Done<()> {
        let mut head = Vec::new();
        self.translation.write_head(reader.head(), Some(self.stamp), scaling, &mut head);
        output.write_text(head)
    }

    fn worker(&self, scaling: &Scaling) -> Done<Decaying<'_>> {
        let mut codec = self.translation.codec(scaling);
        codec.follow(self.stamp);
        Ok(Decaying {
            decayer: self.prototype.fork().map_err(|error| error.to_string())?,
            codec,
            event: Event::default(),
            sample: self.translation.sample(),
            settings: self.settings,
            weight_unit: scaling.weight_unit(),
        })
    }
}

fn uncorrected(sample: &Sample, planned: &Scaling, actual: &Scaling) -> String {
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

struct Decaying<'a> {
    decayer: Decayer,
    codec: Box<dyn Codec>,
    event: Event,
    sample: &'a Sample,
    settings: &'a Settings,
    weight_unit: f64,
}

impl Decaying<'_> {
    /// Returns the event's weight.
    fn read(&mut self, batch: &Batch, index: usize) -> std::result::Result<f64, Fault> {
        self.event.number = self.settings.first_event.wrapping_add(batch.events_before(index));
        self.event.group = batch.group(index);
        self.event.weights.clear();
        self.event.input_weight_factors.clear();
        self.event.remark.clear();
        self.codec.read(batch.event(index), Purpose::Decay(&self.decayer), &mut self.event)
    }

    /// Tallies the event last read, and returns the factor on its weights.
    fn count(&self, weight: f64, branching_factor: f64, piece: &mut Piece) -> f64 {
        let factor = if self.settings.scale_weights { branching_factor } else { 1.0 };
        piece.tallies.count(self.sample, self.event.process_id, self.event.group, weight, factor);
        piece.tallies.estimate = self.codec.estimate().or(piece.tallies.estimate);
        factor * self.weight_unit
    }
}

impl Worker for Decaying<'_> {
    fn work(&mut self, batch: &Batch, index: usize, piece: &mut Piece) -> std::result::Result<(), Fault> {
        let weight = self.read(batch, index)?;
        let outcome = self.decayer.decay(&mut self.event)?;
        self.event.remark_density();
        let factor = self.count(weight, outcome.branching_factor, piece);
        // A group member's own spin weight is no part of the cross section.
        self.codec.write(batch.event(index), &self.event, factor * outcome.spin_weight, &mut piece.chunk.text)
    }
}

/// Finds the branching factors without decaying.
struct Surveyor<'a>(Decaying<'a>);

impl Surveyor<'_> {
    /// Stops at a fault, which the run itself will report.
    fn survey(&mut self, batch: &Batch) -> Tallies {
        let mut piece = Piece::default();
        let _ = (0..batch.len()).try_for_each(|index| self.work(batch, index, &mut piece));
        piece.tallies.close_group();
        piece.tallies
    }
}

impl Worker for Surveyor<'_> {
    fn work(&mut self, batch: &Batch, index: usize, piece: &mut Piece) -> std::result::Result<(), Fault> {
        let Self(worker) = self;
        let weight = worker.read(batch, index)?;
        let factor = worker.decayer.branching_factor(&worker.event)?;
        worker.count(weight, factor, piece);
        Ok(())
    }
}
