//! The summary of a run, for people to read.

use std::fmt::{self, Display, Formatter};

use super::{Summary, Treatment};

impl Display for Summary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "events: {}{}", self.events(), treatments(&self.counts))?;
        self.write_details(usize::MAX, out)
    }
}

impl Summary {
    /// All but the numbers of events. The lists of subprocesses and channels are cut to `longest` entries.
    pub fn write_details(&self, longest: usize, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "trials: {}, of which {} above their bound", self.trials, self.overweights)?;
        let subprocesses = self.subprocesses.iter().map(|(name, subprocess)| {
            let separator = if subprocess.diagrams.is_empty() { "" } else { "; " };
            let counts = &subprocess.counts;
            (counts.iter().sum(), format!("{name}{}{separator}{}", treatments(counts), subprocess.diagrams))
        });
        write_list("subprocesses", subprocesses.collect(), longest, out)?;
        let channels = self.channels.iter().map(|(name, &count)| (count, name.clone()));
        write_list("channels", channels.collect(), longest, out)?;
        writeln!(out, "parameters:")?;
        for parameter in &self.parameters {
            writeln!(out, "  {:<16} {:<12} {}", parameter.name, rounded(parameter.value), parameter.source)?;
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
        let count = rest.iter().map(|entry| entry.0).sum();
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
