//! What the command prints after a decay: about ten lines in plain words, unless asked for more or less.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use super::arguments::Verbosity;
use super::summary::Report;
use crate::summary::{Summary, Treatment, rounded};

const MOST_WARNINGS: usize = 8;
const MOST_CHANNELS: usize = 3;
const GLOSSARY: &str = "\
born: decayed with the event's own amplitude; real: the same, for an event with an extra parton;
projected: decayed with the amplitude of a nearby event without that parton; trials: sets of decay angles tried";

pub(super) fn text(report: &Report, verbosity: &Verbosity) -> String {
    if verbosity.quiet {
        warnings(&report.summary).collect::<Vec<_>>().join("\n")
    } else if verbosity.verbose {
        format!("{report}{GLOSSARY}")
    } else {
        format!("{}--verbose lists every subprocess, channel and parameter", Brief(report))
    }
}

fn warnings(summary: &Summary) -> impl Iterator<Item = String> {
    summary.all_warnings().map(|(warning, count)| match count {
        1 => format!("warning: {warning}"),
        _ => format!("warning ({count} times): {warning}"),
    })
}

pub(super) struct Brief<'a>(pub &'a Report);

impl Display for Brief<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Report { input, output, seed, events_read, summary, .. } = self.0;
        writeln!(out, "spindecay {}: {input} -> {output}, seed {seed}", env!("CARGO_PKG_VERSION"))?;
        let mut warnings = warnings(summary);
        warnings.by_ref().take(MOST_WARNINGS).try_for_each(|line| writeln!(out, "{line}"))?;
        if let more @ 1.. = warnings.count() {
            writeln!(out, "warning: there are {more} more warnings")?;
        }
        // Set in, so that the warnings stand out.
        writeln!(out, "  events: {events_read} read, {} written{}", summary.events(), fates(summary))?;
        write_channels(summary, out)?;
        self.0.normalisation().iter().try_for_each(|line| writeln!(out, "  {line}"))?;
        write_masses(summary, out)?;
        summary.notes.iter().try_for_each(|note| writeln!(out, "  note: {note}"))
    }
}

fn fates(summary: &Summary) -> String {
    let others = [
        (Treatment::Uncorrelated, "decayed without spin correlations"),
        (Treatment::Passed, "left undecayed"),
        (Treatment::Unchanged, "with nothing to decay"),
    ]
    .map(|(treatment, words)| (summary.counts[treatment as usize], words));
    let correlated = summary.events() - others.iter().map(|fate| fate.0).sum::<u64>();
    let fates = [(correlated, "decayed with spin correlations")].into_iter().chain(others);
    fates.filter(|fate| fate.0 > 0).map(|(count, words)| format!("; {count} {words}")).collect()
}

fn write_channels(summary: &Summary, out: &mut Formatter<'_>) -> fmt::Result {
    let mut channels: Vec<_> = summary.channels.iter().collect();
    channels.sort_by_key(|&(_, count)| Reverse(count));
    let more = channels.split_off(channels.len().min(MOST_CHANNELS)).len();
    let mut list: Vec<_> = channels.iter().map(|(name, count)| format!("{name} ({count})")).collect();
    list.extend((more > 0).then(|| format!("and {more} more")));
    if list.is_empty() { Ok(()) } else { writeln!(out, "  decays: {}", list.join(", ")) }
}

/// Those of the particles that were decayed, since a wrong pole is the commonest mistake.
fn write_masses(summary: &Summary, out: &mut Formatter<'_>) -> fmt::Result {
    let is_decayed = |species: &str| {
        let mut parents = summary.channels.keys().filter_map(|channel| channel.split(' ').next());
        parents.any(|parent| parent.trim_end_matches(['+', '-', '~']) == species)
    };
    let masses = summary.parameters.iter().filter_map(|parameter| {
        let species = parameter.name.strip_prefix("mass_").filter(|species| is_decayed(species))?;
        Some(format!("{species} {} GeV ({})", rounded(parameter.value), parameter.source))
    });
    let list = masses.collect::<Vec<_>>().join(", ");
    if list.is_empty() { Ok(()) } else { writeln!(out, "  pole masses: {list}") }
}
