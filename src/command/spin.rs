//! `spindecay spin`: the polarisations and spin correlations of an undecayed sample, with no decay.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::output::{self, Output};
use super::pipeline::{self, Piece, Pipeline, Worker};
use super::settings::{self, Card};
use super::{Done, arguments, place, tell};
use crate::decayer::Decayer;
use crate::event::Event;
use crate::formats::{Batch, Codec, Fault, Purpose, Reader, Scaling, is_standard_stream};
use crate::report::{self, SpinEntries, SpinFindings, SpinSample};
use crate::summary::Summary;

const MOST_MASS_CUTS: usize = 50;

pub(super) fn run(arguments: &arguments::SpinAnalysis) -> Done<()> {
    let outputs: Vec<&Path> = arguments.output.iter().chain(&arguments.json).map(AsRef::as_ref).collect();
    check(arguments, &outputs)?;
    let mut reader = Reader::open(&arguments.input)?;
    let page = arguments.output.as_deref().map(Output::create).transpose()?;
    let json = arguments.json.as_deref().map(Output::create).transpose()?;
    let prints_text = !outputs.iter().any(|path| is_standard_stream(path));
    let text = prints_text.then(|| Output::create(Path::new("-"))).transpose()?;

    let findings = measure(arguments, &mut reader)?;
    findings.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
    let page = page.map(|output| report::spin_page(&findings).map(|text| (output, text))).transpose()?;
    let json = json.map(|output| (output, report::spin_json(&findings)));
    let text = text.map(|output| (output, report::spin_text(&findings)));
    let mut whole = Vec::new();
    for (mut output, text) in [page, json, text].into_iter().flatten() {
        output.write_text(text.into_bytes())?;
        whole.push(output.close()?);
    }
    whole.into_iter().try_for_each(output::Closed::publish)
}

fn check(arguments: &arguments::SpinAnalysis, outputs: &[&Path]) -> Done<()> {
    let cuts = &arguments.mass_cuts;
    let are_masses = cuts.iter().all(|&cut| cut > 0.0 && cut < 1e9);
    if cuts.len() > MOST_MASS_CUTS || !are_masses || !cuts.is_sorted_by(|a, b| a < b) {
        return Err(format!(
            "--mass-cuts takes up to {MOST_MASS_CUTS} rising masses in GeV, such as 380,400,500"
        ));
    }
    if outputs.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err("only one output can be `-`".into());
    }
    if let Some(path) = outputs.iter().find(|path| matches!(output::kind_of(path), Ok(Some(_)))) {
        return Err(format!(
            "{} is named like an event file; a report ends in .html or .json",
            path.display()
        ));
    }
    let inputs: Vec<&Path> = arguments.card.iter().chain([&arguments.input]).map(AsRef::as_ref).collect();
    output::check_distinct(&inputs, outputs)
}

fn measure(arguments: &arguments::SpinAnalysis, reader: &mut Reader) -> Done<SpinFindings> {
    let translation = reader.translation(reader.kind())?;
    let card = arguments.card.as_deref().map(Card::open).transpose()?;
    let flags = arguments
        .decays
        .iter()
        .map(|line| ("--decay", format!("decay {}", line.trim_start_matches("decay "))));
    let mut settings =
        settings::gather(reader, card.as_ref(), flags.chain(settings::set_flags(&arguments.settings)))?;
    let masses = place::complete(&mut settings, reader, &*translation)?;
    settings.keep_only_the_density();
    let first = Decayer::new(&settings).map_err(|error| error.to_string())?;

    let finished = &Finished::default();
    let new_worker = || {
        let decayer = first.fork().map_err(|error| error.to_string())?;
        let codec = translation.codec(&Scaling::uniform(translation.sample(), 1.0));
        Ok(Measuring { decayer, codec, event: Event::default(), entries: Vec::new(), finished })
    };
    let mut sample = SpinSample::new(first.model(), &arguments.mass_cuts);
    let deliver = |_: &Piece| {
        let next = finished.lock().unwrap_or_else(PoisonError::into_inner).pop_first();
        next.iter().flat_map(|(_, entries)| entries).for_each(|entries| sample.add(entries));
        Ok(())
    };
    let threads = arguments.threads.map_or_else(pipeline::all_cores, usize::from);
    let workers =
        Pipeline { threads, gzip: false, activity: Some("measuring") }.run(reader, new_worker, deliver)?;

    let (mut findings, mut summary) = (sample.findings(reader.name(), &settings)?, Summary::default());
    workers.iter().for_each(|worker| summary.merge(worker.decayer.summary()));
    findings.warnings.extend(summary.all_warnings().map(|(warning, _)| warning));
    findings.warnings.extend(masses.contradictions(&summary.parameters));
    findings.warnings.extend(reader.write_tail(&*translation, &mut Vec::new()));
    Ok(findings)
}

/// Each batch's entries, by its place in the file. They are summed in that order, so that threads change no digit.
type Finished = Mutex<BTreeMap<u64, Vec<SpinEntries>>>;

struct Measuring<'a> {
    decayer: Decayer,
    codec: Box<dyn Codec>,
    event: Event,
    entries: Vec<SpinEntries>,
    finished: &'a Finished,
}

impl Worker for Measuring<'_> {
    fn work(&mut self, batch: &Batch, index: usize, _: &mut Piece) -> std::result::Result<(), Fault> {
        self.event.number = self.decayer.settings().first_event.wrapping_add(batch.events_before(index));
        self.event.group = batch.group(index);
        let weight = self.codec.read(batch.event(index), Purpose::Decay(&self.decayer), &mut self.event)?;
        self.entries.push(SpinEntries::new(
            &self.decayer.measure_spin(&self.event)?,
            weight,
            self.event.group,
        ));
        if index + 1 == batch.len() {
            let mut finished = self.finished.lock().unwrap_or_else(PoisonError::into_inner);
            finished.insert(batch.events_before(0), std::mem::take(&mut self.entries));
        }
        Ok(())
    }
}
