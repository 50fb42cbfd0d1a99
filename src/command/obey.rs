//! From each command's arguments to a call into `files`, and from its result to a message.

use std::ffi::OsString;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::Path;

use super::arguments::{
    Arguments, Command, Decay, MadGraph, Merge, Plot, Prepare, RunOptions, SpinAnalysis, Split, Verbosity,
    Weigh,
};
use super::progress::with_bar;
use super::terminal::{tell, tell_report, tell_warnings};
use super::{madgraph, setting_list};
use crate::error::Result;
use crate::files::{
    self, Addition, Card, Cards, DecayOptions, Merged, PlotOptions, Prepared, SpinOptions, Task, refusal,
};
use crate::formats::is_standard_stream;
use crate::summary::rounded;

pub(super) fn command(arguments: Arguments, words: &[OsString]) -> Result<()> {
    match (arguments.command, arguments.card) {
        (Some(Command::Decay(arguments)), _) => decay(Task::Decay, arguments),
        (Some(Command::Reweight(arguments)), _) => decay(Task::Reweight, arguments),
        (Some(Command::Weigh(arguments)), _) => weigh(&arguments),
        (Some(Command::Plot(arguments)), _) => plot(arguments),
        (Some(Command::Spin(arguments)), _) => spin(arguments),
        (Some(Command::Split(arguments)), _) => split(&arguments),
        (Some(Command::Merge(arguments)), _) => merge(&arguments),
        (Some(Command::Madgraph(MadGraph::Enable { folder })), _) => madgraph::enable(&folder, words),
        (Some(Command::Madgraph(MadGraph::Disable { folder })), _) => madgraph::disable(&folder),
        (Some(Command::Prepare(arguments)), _) => prepare(&arguments),
        (Some(Command::Settings), _) => files::write_to_standard_output(setting_list::text()),
        (None, Some(card)) => run_card(&card, &arguments.run),
        (None, None) => run_card(Path::new("-"), &arguments.run),
    }
}

fn decay(task: Task, arguments: Decay) -> Result<()> {
    let additions = decay_lines(&arguments.decays)
        .chain(set_lines(&arguments.settings))
        .chain(arguments.run.seed.map(Addition::seed))
        .chain(arguments.first_event.map(Addition::first_event));
    let options = DecayOptions {
        task,
        cards: Cards::open(arguments.card.as_deref(), additions)?,
        input: arguments.input,
        output: arguments.output,
        json: arguments.json,
        events: arguments.run.events,
        threads: arguments.run.threads.and_then(NonZero::new),
        salvage: arguments.salvage,
    };
    decay_and_tell(&options, &arguments.run.verbosity)
}

/// `spindecay CARD`, as MadSpin runs one.
fn run_card(path: &Path, run: &RunOptions) -> Result<()> {
    if !path.exists() && !is_standard_stream(path) {
        return Err(refusal(format!(
            "`{}` is neither a command nor a card; see `spindecay --help`",
            path.display()
        )));
    }
    let card = if is_standard_stream(path) { Card::from_standard_input()? } else { Card::open(path)? };
    let input = card.imported_events()?;
    let options = DecayOptions {
        task: Task::Decay,
        output: files::default_name(&input),
        input,
        cards: Cards { file: Some(card), additions: Vec::from_iter(run.seed.map(Addition::seed)) },
        json: None,
        events: run.events,
        threads: run.threads.and_then(NonZero::new),
        salvage: false,
    };
    decay_and_tell(&options, &run.verbosity)
}

fn decay_and_tell(options: &DecayOptions, verbosity: &Verbosity) -> Result<()> {
    let report = if verbosity.quiet {
        files::decay(options, &mut |_| ControlFlow::Continue(()))?
    } else {
        with_bar(|watcher| files::decay(options, watcher))?
    };
    tell_report(&report, verbosity);
    Ok(())
}

fn weigh(arguments: &Weigh) -> Result<()> {
    let cards = Cards::open(arguments.card.as_deref(), set_lines(&arguments.settings))?;
    files::weigh(&arguments.input, &cards).map(tell_warnings)
}

fn plot(Plot { inputs, output, json, labels, weights }: Plot) -> Result<()> {
    files::plot(&PlotOptions { inputs, labels, weights, page: output, json }).map(tell_warnings)
}

fn spin(arguments: SpinAnalysis) -> Result<()> {
    let additions = decay_lines(&arguments.decays).chain(set_lines(&arguments.settings));
    let options = SpinOptions {
        cards: Cards::open(arguments.card.as_deref(), additions)?,
        input: arguments.input,
        weight: arguments.weight,
        mass_cuts: arguments.mass_cuts,
        page: arguments.output,
        json: arguments.json,
        threads: arguments.threads.and_then(NonZero::new),
    };
    with_bar(|watcher| files::spin(&options, watcher)).map(tell_warnings)
}

fn split(Split { input, pieces, output }: &Split) -> Result<()> {
    let report = files::split(input, u64::from(*pieces), output)?;
    tell_warnings(report.warning);
    tell(format!(
        "spindecay: {}: {} events in {pieces} pieces in {}",
        report.input,
        report.events,
        output.display()
    ));
    Ok(())
}

fn prepare(Prepare { input, output, card, pieces }: &Prepare) -> Result<()> {
    let Prepared { folder, events, warnings } = files::prepare(input, output, card, u64::from(*pieces))?;
    tell_warnings(warnings);
    tell(format!(
        "spindecay: {}: {events} events for {pieces} jobs in {}",
        input.display(),
        folder.display()
    ));
    Ok(())
}

fn merge(Merge { inputs, output }: &Merge) -> Result<()> {
    let Merged { parts, are_pieces, events, cross_section } = files::merge(inputs, output)?;
    let what = if are_pieces { "pieces" } else { "independent runs" };
    let total = cross_section.map(|total| format!(", {} pb", rounded(total))).unwrap_or_default();
    tell(format!("spindecay: {parts} {what} -> {}: {events} events{total}", output.display()));
    Ok(())
}

fn set_lines(assignments: &[String]) -> impl Iterator<Item = Addition> {
    assignments.iter().map(|assignment| Addition { origin: "--set", text: format!("set {assignment}") })
}

fn decay_lines(lines: &[String]) -> impl Iterator<Item = Addition> {
    lines.iter().map(|line| {
        let has_keyword =
            line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("decay"));
        Addition { origin: "--decay", text: if has_keyword { line.clone() } else { format!("decay {line}") } }
    })
}
