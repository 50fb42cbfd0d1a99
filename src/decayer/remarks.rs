//! Hands out each note and warning once, for hosts that may never print a summary.

use std::collections::BTreeSet;

use super::way::Decayer;

/// A look copies the summary, so looks thin out as a run goes on: the wait is this fraction of the calls so far.
const WAIT_DIVISOR: u64 = 16;
const LONGEST_WAIT: u64 = 1000;

/// Remembers which of a decayer's notes and warnings the user has seen. Lines start with `note: ` or `warning: `.
#[derive(Debug, Default)]
pub struct Remarks {
    seen: BTreeSet<String>,
    calls: u64,
    next_look: u64,
}

impl Remarks {
    /// Cheap enough to call after every event. A remark comes at once in the first 16 events, and later within
    /// 1/16 of the events so far, or 1,000.
    pub fn after_event(&mut self, decayer: &Decayer) -> Vec<String> {
        self.calls += 1;
        if self.calls < self.next_look {
            return Vec::new();
        }
        self.next_look = self.calls + (self.calls / WAIT_DIVISOR).min(LONGEST_WAIT);
        self.so_far(decayer)
    }

    /// All the new ones, but for those that later events could prove wrong.
    pub fn so_far(&mut self, decayer: &Decayer) -> Vec<String> {
        let summary = decayer.summary();
        self.unseen(&summary.notes, summary.warnings.into_keys())
    }

    /// All the new ones, with those that only a whole run can give, such as a `decay` line that matched nothing.
    pub fn at_end(&mut self, decayer: &Decayer) -> Vec<String> {
        let summary = decayer.summary();
        self.unseen(&summary.notes, summary.all_warnings().map(|(warning, _)| warning))
    }

    fn unseen(&mut self, notes: &[String], warnings: impl Iterator<Item = String>) -> Vec<String> {
        let notes = notes.iter().map(|note| format!("note: {note}"));
        let lines = notes.chain(warnings.map(|warning| format!("warning: {warning}")));
        lines.filter(|line| self.seen.insert(line.clone())).collect()
    }
}
