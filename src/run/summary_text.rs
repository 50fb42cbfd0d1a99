//! The summary of a run, for people to read.

use std::fmt::{self, Display, Formatter};

use super::summary::Counts;
use super::{Summary, Treatment};

impl Display for Summary {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "events: {}", total_and_parts(&self.counts))?;
        writeln!(out, "trials: {}, of which {} above their bound", self.trials, self.overweights)?;
        let subprocesses = self.subprocesses.iter().map(|(name, subprocess)| {
            let separator = if subprocess.diagrams.is_empty() { "" } else { "; " };
            format!("{name}: {}{separator}{}", total_and_parts(&subprocess.counts), subprocess.diagrams)
        });
        section(out, "subprocesses", subprocesses)?;
        section(out, "channels", self.channels.iter().map(|(name, count)| format!("{name}: {count}")))?;
        let parameters = self.parameters.iter().map(|p| format!("{} = {} ({})", p.name, p.value, p.source));
        section(out, "parameters", parameters)?;
        section(out, "notes", self.notes.iter())?;
        section(out, "warnings", self.all_warnings().map(|(text, count)| format!("{count} x {text}")))
    }
}

/// Such as "10 (7 born, 3 real)".
fn total_and_parts(counts: &Counts) -> String {
    let total: u64 = counts.iter().sum();
    let occurring = Treatment::ALL.iter().zip(counts).filter(|&(_, &count)| count > 0);
    let parts: Vec<_> = occurring.map(|(treatment, count)| format!("{count} {}", treatment.name())).collect();
    if total == 0 { total.to_string() } else { format!("{total} ({})", parts.join(", ")) }
}

fn section(out: &mut Formatter<'_>, title: &str, lines: impl Iterator<Item = impl Display>) -> fmt::Result {
    let mut lines = lines.peekable();
    if lines.peek().is_some() {
        writeln!(out, "{title}:")?;
    }
    lines.try_for_each(|line| writeln!(out, "  {line}"))
}
