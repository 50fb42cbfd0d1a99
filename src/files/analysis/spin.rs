//! The polarisations and spin correlations of a sample, from its production amplitudes.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::plot::OWN_WEIGHT;
use super::weighted_sample::adopt_weight;
use crate::decayer::Decayer;
use crate::error::Result;
use crate::event::Event;
use crate::files::error::refusal;
use crate::files::input::{Cards, complete_settings, files_read};
use crate::files::output::{self, Output, publish_texts};
use crate::files::pipeline::{BatchOutput, Pipeline, Watcher, Worker, thread_count};
use crate::formats::{Batch, Codec, Fault, Purpose, Reader, is_standard_stream};
use crate::report::{self, SpinEntries, SpinFindings, SpinSample, StateChange};
use crate::settings::Settings;
use crate::shower_record::DecayScope;
use crate::summary::Summary;

const MOST_MASS_CUTS: usize = 50;

pub(crate) struct SpinOptions {
    pub input: PathBuf,
    pub cards: Cards,
    /// The events' weight whose sample is measured, in place of their own.
    pub weight: Option<String>,
    /// Where the bins of a pair's mass part, in GeV. If there are none, its threshold decides.
    pub mass_cuts: Vec<f64>,
    pub page: Option<PathBuf>,
    pub json: Option<PathBuf>,
    pub threads: Option<NonZero<u16>>,
}

impl SpinOptions {
    fn outputs(&self) -> Vec<&Path> {
        self.page.iter().chain(&self.json).map(AsRef::as_ref).collect()
    }
}

/// The findings go to standard output as text, unless another output goes there. Returns the warnings.
pub(crate) fn spin(options: &SpinOptions, watcher: Watcher) -> Result<Vec<String>> {
    let outputs = options.outputs();
    check(options, &outputs)?;
    let mut reader = Reader::open(&options.input)?;
    let page = options.page.as_deref().map(Output::create).transpose()?;
    let json = options.json.as_deref().map(Output::create).transpose()?;
    let prints_text = !outputs.iter().any(|path| is_standard_stream(path));
    let text = prints_text.then(|| Output::create(Path::new("-"))).transpose()?;

    let findings = measure(options, &mut reader, watcher)?;

    let page = page.map(|output| report::spin_page(&findings).map(|text| (output, text))).transpose()?;
    let json = json.map(|output| (output, report::spin_json(&findings)));
    let text = text.map(|output| (output, report::spin_text(&findings)));
    publish_texts([page, json, text].into_iter().flatten())?;
    Ok(findings.warnings)
}

fn check(options: &SpinOptions, outputs: &[&Path]) -> Result<()> {
    let cuts = &options.mass_cuts;
    let are_masses = cuts.iter().all(|&cut| cut > 0.0 && cut < 1e9);
    if cuts.len() > MOST_MASS_CUTS || !are_masses || !cuts.is_sorted_by(|a, b| a < b) {
        return Err(refusal(format!(
            "--mass-cuts takes up to {MOST_MASS_CUTS} rising masses in GeV, such as 380,400,500"
        )));
    }
    if outputs.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err(refusal("only one output can be `-`"));
    }
    if let Some(path) = outputs.iter().find(|path| matches!(output::kind_of(path), Ok(Some(_)))) {
        return Err(refusal(format!(
            "{} is named like an event file; a report ends in .html or .json",
            path.display()
        )));
    }
    let inputs: Vec<&Path> = options.cards.path().into_iter().chain([&*options.input]).collect();
    output::check_distinct(&inputs, outputs)
}

fn measure(options: &SpinOptions, reader: &mut Reader, watcher: Watcher) -> Result<SpinFindings> {
    let translation = reader.translation(reader.kind())?;
    let mut settings = options.cards.settings(reader)?;
    output::check_distinct(&files_read(&settings), &options.outputs())?;
    if settings.sample.is_pure_interference() {
        return Err(refusal(
            "a sample of `pure_interference` has no rate, and so no spin state; take the undecayed sample",
        ));
    }
    let weight = options.weight.as_deref().filter(|&name| name != OWN_WEIGHT);
    let change = &weight.map_or(Ok(StateChange::None), |name| adopt_weight(&mut settings, name))?;
    settings.keep_only_the_density();
    let mut prepare = |mut settings: Settings| {
        let masses = complete_settings(&mut settings, reader, &*translation)?;
        Decayer::new(&settings).map(|decayer| (decayer, masses))
    };
    let (mut first, mut masses) = prepare(settings.clone())?;
    if !settings.options.redecay && masses.undecayed().all(|code| !first.decays(code)) {
        settings.options.redecay = true;
        (first, masses) = prepare(settings)?;
    }

    let finished = &Finished::default();
    let new_worker = || {
        let decayer = first.fork();
        let codec = translation.unscaled_codec();
        Ok(Measuring {
            decayer,
            codec,
            event: Event::default(),
            weight,
            change,
            entries: Vec::new(),
            finished,
        })
    };
    let mut sample = SpinSample::new(first.model(), &options.mass_cuts);
    let deliver = |_: &BatchOutput| {
        let next = finished.lock().unwrap_or_else(PoisonError::into_inner).pop_first();
        next.iter().flat_map(|(_, entries)| entries).for_each(|entries| sample.add(entries));
        Ok(())
    };
    let threads = thread_count(options.threads);
    let workers =
        Pipeline { threads, gzip: false, activity: "measuring" }.run(reader, watcher, new_worker, deliver)?;

    let mut findings = sample.findings(reader.name(), first.settings())?;
    let mut summary = Summary::default();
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
    weight: Option<&'a str>,
    change: &'a StateChange,
    entries: Vec<SpinEntries>,
    finished: &'a Finished,
}

impl Worker for Measuring<'_> {
    fn work(&mut self, batch: &Batch, index: usize, _: &mut BatchOutput) -> std::result::Result<(), Fault> {
        let purpose = Purpose::Decay(DecayScope::of(&self.decayer));
        let first_number = self.decayer.settings().options.first_event;
        let weight = batch.read(index, first_number, &mut *self.codec, purpose, &mut self.event)?;
        let weight = self.weight.map_or(Ok(weight), |name| batch.named_weight(index, &*self.codec, name))?;
        let mut spin = self.decayer.measure_spin(&self.event)?;
        self.change.apply(&mut spin);
        self.entries.push(SpinEntries::new(&spin, weight * spin.weight, self.event.group));
        if index + 1 == batch.len() {
            let mut finished = self.finished.lock().unwrap_or_else(PoisonError::into_inner);
            finished.insert(batch.events_before(0), std::mem::take(&mut self.entries));
        }
        Ok(())
    }
}
