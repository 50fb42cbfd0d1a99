//! A decay's report in about ten lines of plain words.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use super::report::DecayReport;
use super::workers::Task;
use crate::summary::{Summary, Treatment, rounded};

const MOST_WARNINGS: usize = 8;
const MOST_CHANNELS: usize = 3;

pub(crate) fn warning_lines(summary: &Summary) -> impl Iterator<Item = String> {
    summary.all_warnings().map(|(warning, count)| match count {
        1 => format!("warning: {warning}"),
        _ => format!("warning ({count} times): {warning}"),
    })
}

pub(crate) struct Brief<'a>(pub &'a DecayReport);

impl Display for Brief<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(report) = self;
        let DecayReport { input, output, seed, events_read, summary, .. } = report;
        writeln!(out, "spindecay {}: {input} -> {output}, seed {seed}", env!("CARGO_PKG_VERSION"))?;
        let mut warnings = warning_lines(summary);
        warnings.by_ref().take(MOST_WARNINGS).try_for_each(|line| writeln!(out, "{line}"))?;
        if let more @ 1.. = warnings.count() {
            writeln!(out, "warning: there are {more} more warnings")?;
        }
        // Set in, so that the warnings stand out.
        writeln!(
            out,
            "  events: {events_read} read, {} written{}",
            summary.events(),
            fates(report.task, summary)
        )?;
        write_channels(summary, out)?;
        report.normalisation().iter().try_for_each(|line| writeln!(out, "  {line}"))?;
        write_masses(summary, out)?;
        summary.notes.iter().try_for_each(|note| writeln!(out, "  note: {note}"))
    }
}

fn fates(task: Task, summary: &Summary) -> String {
    let [with_amplitudes, without, passed, unchanged] = match task {
        Task::Decay => [
            "decayed with spin correlations",
            "decayed without spin correlations",
            "left undecayed",
            "with nothing to decay",
        ],
        Task::Reweight => {
            ["weighed", "weighed without spin correlations", "not weighed", "with no decays to weigh"]
        }
    };
    let others =
        [(Treatment::Uncorrelated, without), (Treatment::Passed, passed), (Treatment::Unchanged, unchanged)]
            .map(|(treatment, words)| (summary.counts[treatment as usize], words));
    let correlated = summary.events() - others.iter().map(|(count, _)| count).sum::<u64>();
    let fates = [(correlated, with_amplitudes)].into_iter().chain(others);
    fates.filter(|&(count, _)| count > 0).map(|(count, words)| format!("; {count} {words}")).collect()
}

fn write_channels(summary: &Summary, out: &mut Formatter<'_>) -> fmt::Result {
    let mut channels: Vec<_> = summary.channels.iter().collect();
    channels.sort_by_key(|&(_, count)| Reverse(count));
    let more = channels.split_off(channels.len().min(MOST_CHANNELS)).len();
    let mut list: Vec<_> = channels.iter().map(|(name, count)| format!("{name} ({count})")).collect();
    list.extend((more > 0).then(|| format!("and {more} more")));
    if list.is_empty() { Ok(()) } else { writeln!(out, "  decays: {}", list.join(", ")) }
}

/// The pole masses of the particles that were decayed, since a wrong pole is the commonest mistake.
fn write_masses(summary: &Summary, out: &mut Formatter<'_>) -> fmt::Result {
    let is_decayed = |species: &str| {
        let mut parents = summary.channels.keys().filter_map(|channel| channel.split(' ').next());
        parents.any(|parent| parent.trim_end_matches(['+', '-', '~']) == species.trim_end_matches(['+', '-']))
    };
    let masses = summary.parameters.iter().filter_map(|parameter| {
        let species = parameter.name.strip_prefix("mass_").filter(|species| is_decayed(species))?;
        Some(format!("{species} {} GeV ({})", rounded(parameter.value), parameter.source))
    });
    let list = masses.collect::<Vec<_>>().join(", ");
    if list.is_empty() { Ok(()) } else { writeln!(out, "  pole masses: {list}") }
}
