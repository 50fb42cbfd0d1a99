//! The decay of a file, from its options to its report.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use super::first_events::weight_growth;
use super::job::Job;
use super::report::DecayReport;
use super::workers::Task;
use crate::decayer::Decayer;
use crate::decayer::earlier::{CHANGED_PARAMETERS, LEFT_ALONE};
use crate::error::Result;
use crate::files::input::{Cards, complete_settings, files_read};
use crate::files::output::{self, Closed, Output};
use crate::files::pipeline::{Watcher, thread_count};
use crate::formats::{NewWeight, Reader, Stamp, Truncation};
use crate::settings::SeenMasses;
use crate::summary::{Summary, Treatment, rounded};
use crate::text::statements::{Statement, statements};

/// Starts each line, in a header, of the card of a run that only added weights.
pub(in crate::files) const REWEIGHT_COMMENT: &str = "# reweight: ";

pub(crate) struct DecayOptions {
    pub task: Task,
    pub input: PathBuf,
    pub output: PathBuf,
    pub cards: Cards,
    /// Where the report goes as JSON.
    pub json: Option<PathBuf>,
    /// All cores if not given.
    pub threads: Option<NonZero<u16>>,
    /// Only this many events are decayed and written.
    pub events: Option<NonZero<u64>>,
    /// Keeps the whole events of a truncated input.
    pub salvage: bool,
}

/// No file is written or changed unless all goes well.
pub(crate) fn decay(options: &DecayOptions, watcher: Watcher) -> Result<DecayReport> {
    let inputs: Vec<&Path> = [&*options.input].into_iter().chain(options.cards.path()).collect();
    let outputs: Vec<&Path> = [&*options.output].into_iter().chain(options.json.as_deref()).collect();
    output::check_distinct(&inputs, &outputs)?;
    let named_kind = output::kind_of(&options.output)?;
    let truncation = if options.salvage { Truncation::Salvage } else { Truncation::Advise };
    let mut reader = Reader::open(&options.input)?.on_truncation(truncation);
    let output_kind = named_kind.unwrap_or(reader.kind());
    let translation = reader.translation(output_kind)?;
    let mut settings = options.cards.settings(&reader)?;
    output::check_distinct(&files_read(&settings), &outputs)?;
    if options.task == Task::Reweight {
        settings.keep_the_decays()?;
    }
    let masses = complete_settings(&mut settings, &mut reader, &*translation)?;

    let prototype = &match options.task {
        Task::Decay => Decayer::new(&settings)?,
        Task::Reweight => Decayer::for_decayed(&settings)?,
    };
    let mut warnings = Vec::new();
    let kept = options.events.map(NonZero::get);
    let weight_growth =
        kept.map_or(Ok(1.0), |kept| weight_growth(&mut reader, &*translation, kept, &mut warnings))?;
    reader.end_after(kept);
    let stamp = match options.task {
        Task::Decay => stamp_of(prototype, &masses),
        Task::Reweight => stamp_of_weights(prototype),
    };
    let job = Job {
        task: options.task,
        stamp: &Stamp { events: kept, ..stamp },
        prototype,
        settings: &settings,
        translation: &*translation,
        output: &options.output,
        output_kind,
        threads: thread_count(options.threads),
        weight_growth,
    };
    let json = options.json.as_deref().map(Output::create).transpose()?;
    let (events, mut report) = job.decay(&mut reader, watcher, &mut warnings)?;
    warnings.extend(masses.contradictions(&report.summary.parameters));
    if options.task == Task::Decay {
        remark_on_card(options, prototype, &mut report.summary, &mut warnings);
    }
    if weight_growth != 1.0 {
        let note = format!(
            "the weights add up to the cross section, so those of the first events were multiplied by {}",
            rounded(weight_growth)
        );
        report.summary.notes.push(note);
    }
    report.add_remarks(reader.kind(), output_kind, warnings);
    let json = json
        .map(|mut json| json.write_text(report.json().into_bytes()).and_then(|()| json.close()))
        .transpose()?;
    events.publish()?;
    json.map_or(Ok(()), Closed::publish)?;
    Ok(report)
}

/// Says what a card that decays nothing, or names no decay, has led to.
fn remark_on_card(
    options: &DecayOptions,
    decayer: &Decayer,
    summary: &mut Summary,
    warnings: &mut Vec<String>,
) {
    let settings = decayer.settings();
    if options.cards.file.is_some() && settings.options.decays.is_empty() && !settings.options.only_helicity {
        summary.notes.push("the card has no `decay` line, so all channels are taken".into());
        let names_folder = |statement: &Statement| statement.text.to_lowercase().starts_with("set ms_dir");
        if statements(&settings.options.card_text).iter().any(names_folder) {
            warnings.push("MadSpin would take the decays that `ms_dir` keeps, which are not read; give the `decay` lines".into());
        }
    }
    let has_taus =
        settings.sample.kinds.iter().flatten().any(|row| decayer.model().has_written_helicity(row.pdg));
    if has_taus && summary.channels.is_empty() && !settings.options.only_helicity {
        warnings.extend(options.cards.file.iter().map(|_| {
            "the card decays nothing; if it is only meant to give the taus their helicities, `set onlyhelicity true` does that".into()
        }));
    }
    if summary.events() > 0 && summary.counts[Treatment::Unchanged as usize] == summary.events() {
        let note =
            "nothing was left to decay, so the events are unchanged; `redecay` draws existing decays anew";
        summary.notes.push(note.into());
        if settings.asks_for_weights() {
            warnings.push("the events are decayed already, so they did not get the card's weights; `spindecay reweight` gives them".into());
        }
    }
}

/// The card of a run that only adds weights is written as comments, so that no later run takes it for a decay.
fn stamp_of_weights(decayer: &Decayer) -> Stamp {
    let options = &decayer.settings().options;
    let new_weight = |(index, id): (usize, String)| {
        let description = options.reweights.get(index).and_then(|point| point.description.clone());
        NewWeight { description: description.unwrap_or_else(|| id.clone()), id }
    };
    Stamp {
        seed: options.seed,
        card: options.card_text.lines().map(|line| format!("{REWEIGHT_COMMENT}{line}\n")).collect(),
        new_weights: decayer.weight_names().into_iter().enumerate().map(new_weight).collect(),
        weight_group: options.weight_group.clone(),
        density_form: options.density_form,
        ..Stamp::default()
    }
}

fn stamp_of(decayer: &Decayer, masses: &SeenMasses) -> Stamp {
    let (settings, corrected_ids) = (decayer.settings(), decayer.corrected_ids());
    let left_alone =
        masses.already_decayed().filter(|&code| decayer.decays(code) && !settings.options.redecay);
    let left_alone: String = left_alone.map(|code| format!(" {code}")).collect();
    let mut card = settings.options.card_text.clone();
    if !left_alone.is_empty() {
        card += &format!("{LEFT_ALONE}{left_alone}\n");
    }
    let parameters = decayer.used_parameters();
    if parameters.are_set_by_card {
        card += &format!("{CHANGED_PARAMETERS}\n");
    }
    let decays = !settings.options.decays.is_empty() || masses.seen_codes().any(|code| decayer.decays(code));
    // Without lines the decays are inclusive, which needs no record.
    if !settings.options.decays.is_empty() {
        card += &decayer.record_of_ratios();
    }
    Stamp {
        card,
        corrected_ids,
        decays,
        parameters: Some(parameters).filter(|used| decays || used.are_set_by_card),
        ..stamp_of_weights(decayer)
    }
}
