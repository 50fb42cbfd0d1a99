//! A sample's overall spin state, for a terminal.

use super::findings::{PairFindings, SpinFindings};
use crate::report::results::Estimate;

pub(crate) fn spin_text(findings: &SpinFindings) -> String {
    let SpinFindings { file, events, frame, .. } = findings;
    let mut text = format!("{file}: {events} events, with helicities in {frame}\n");
    for parent in &findings.parents {
        text += &format!("\n{}\n", parent.name);
        text += &line("polarisation", parent.overall.get("polarisation").map(|value| ("", value)));
        text += &line("fractions", parent.overall.under("helicity_fractions."));
    }
    findings.pairs.iter().for_each(|pair| text += &of_pair(pair));
    text
}

fn of_pair(PairFindings { names: [first, second], overall, .. }: &PairFindings) -> String {
    let mut text = format!("\n{first} {second}\n");
    for (name, title) in
        [("D", "D"), ("concurrence", "concurrence"), ("concurrence_lower_bound", "concurrence ≥")]
    {
        text += &line(title, overall.get(name).map(|value| ("", value)));
    }
    for (basis, axes) in [("helicity", ['k', 'r', 'n']), ("beam", ['x', 'y', 'z'])] {
        for a in axes {
            let entry = |b| Some((format!("{a}{b}"), overall.get(&format!("{basis}.C.{a}{b}"))?));
            text += &line(
                &if a == axes[0] { format!("C, {basis}") } else { String::new() },
                axes.iter().filter_map(entry),
            );
        }
    }
    let fractions: Vec<_> = overall.under("helicity_fractions.").collect();
    for (index, row) in
        fractions.chunk_by(|(a, _), (b, _)| a.split(' ').next() == b.split(' ').next()).enumerate()
    {
        text += &line(if index == 0 { "fractions" } else { "" }, row.iter().copied());
    }
    text
}

/// A line of labelled estimates, or nothing if there are no values.
fn line(title: &str, values: impl IntoIterator<Item = (impl AsRef<str>, Estimate)>) -> String {
    let cell = |(label, Estimate { value, error }): (_, Estimate)| {
        format!("{:>5} {value:7.4} ± {error:.4}", AsRef::<str>::as_ref(&label))
    };
    let cells: String = values.into_iter().map(cell).collect();
    if cells.is_empty() { cells } else { format!("  {title:13}{cells}\n") }
}
