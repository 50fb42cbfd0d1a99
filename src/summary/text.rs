//! The summary of a run, for people to read.

use std::fmt::{self, Display, Formatter};

use super::Summary;
use crate::production::Treatment;
use crate::text::quoted;

impl Display for Summary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "events: {}{}", self.events(), treatments(&self.counts))?;
        self.assumptions.iter().try_for_each(|assumptions| writeln!(out, "{assumptions}"))?;
        self.write_details(usize::MAX, out)
    }
}

impl Summary {
    /// All but the numbers of events. The lists of subprocesses and channels are cut to `longest` entries.
    pub fn write_details(&self, longest: usize, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "trials: {}, of which {} above their bound", self.trials, self.overweights)?;
        if self.rescues > 0 {
            writeln!(out, "rescues: {} events whose loops needed twice the precision", self.rescues)?;
        }
        let subprocesses = self.subprocesses.iter().map(|(name, subprocess)| {
            let separator = if subprocess.diagrams.is_empty() { "" } else { "; " };
            let counts = &subprocess.counts;
            (counts.iter().sum(), format!("{name}{}{separator}{}", treatments(counts), subprocess.diagrams))
        });
        write_list("subprocesses", subprocesses.collect(), longest, out)?;
        let channels = self.channels.iter().map(|(name, &count)| (count, name.clone()));
        write_list("channels", channels.collect(), longest, out)?;
        if self.flat_decays > 0 {
            writeln!(out, "decays drawn flat in phase space: {}", self.flat_decays)?;
        }
        if self.approximate_tau_decays > 0 {
            writeln!(out, "approximate tau decays: {}", self.approximate_tau_decays)?;
        }
        for table in &self.decay_tables {
            writeln!(
                out,
                "branching ratios of the {}, as shares of {} GeV:",
                table.name,
                rounded(table.total)
            )?;
            for row in table.rows.iter().take(longest) {
                writeln!(out, "  {:<16} {:<12} {}", row.names, rounded(row.ratio), row.source.name())?;
            }
            if table.rows.len() > longest {
                writeln!(out, "  and {} more", table.rows.len() - longest)?;
            }
        }
        writeln!(out, "parameters:")?;
        for parameter in &self.parameters {
            writeln!(out, "  {:<16} {:<12} {}", parameter.name, rounded(parameter.value), parameter.source)?;
        }
        for (reason, statements) in &self.unused {
            let shown: Vec<String> = statements.iter().map(|statement| quoted(statement)).collect();
            writeln!(out, "not used ({reason}): {}", shown.join(", "))?;
        }
        if self.weights().next().is_some() {
            writeln!(
                out,
                "weights, with their mean ratio to the event's and their effective number of events:"
            )?;
        }
        for spread in self.weights().take(longest) {
            writeln!(
                out,
                "  {:<24} {:<12} {:.0}",
                spread.name,
                rounded(spread.mean()),
                spread.effective_events()
            )?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
        self.all_warnings().try_for_each(|(warning, count)| match count {
            1 => writeln!(out, "warning: {warning}"),
            _ => writeln!(out, "warning ({count} times): {warning}"),
        })
    }
}

/// " (12 born, 3 real)"
pub(crate) fn treatments(counts: &[u64]) -> String {
    let met = Treatment::ALL.iter().zip(counts).filter(|&(_, &count)| count > 0);
    let list: Vec<String> = met.map(|(treatment, count)| format!("{count} {}", treatment.name())).collect();
    if list.is_empty() { String::new() } else { format!(" ({})", list.join(", ")) }
}

fn write_list(
    title: &str,
    mut entries: Vec<(u64, String)>,
    longest: usize,
    out: &mut Formatter<'_>,
) -> fmt::Result {
    if entries.is_empty() {
        return Ok(());
    }
    entries.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    let rest = entries.split_off(entries.len().min(longest));
    if !rest.is_empty() {
        let count = rest.iter().map(|(count, _)| count).sum();
        entries.push((count, format!("in {} more", rest.len())));
    }
    writeln!(out, "{title}:")?;
    entries.iter().try_for_each(|(count, text)| writeln!(out, "  {count:>9}  {text}"))
}

/// To seven significant digits.
pub(crate) fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}
