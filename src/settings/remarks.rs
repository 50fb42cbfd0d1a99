//! What became of the statements that were not simply used.

use std::collections::BTreeMap;

const MAX_MESSAGES: usize = 100;
const MAX_UNUSED: usize = 500;
/// The reason under which the statements stand that also have a warning.
pub(crate) const NOT_UNDERSTOOD: &str = "not understood";

/// Statements, by the reason for which they have no effect.
pub(crate) type Unused = BTreeMap<&'static str, Vec<String>>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub unused: Unused,
}

impl Remarks {
    pub fn note(&mut self, note: impl Into<String>) {
        add(&mut self.notes, note.into(), MAX_MESSAGES);
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        add(&mut self.warnings, warning.into(), MAX_MESSAGES);
    }

    /// For a statement that is known to have no bearing on the result.
    pub fn harmless(&mut self, statement: impl Into<String>, reason: &'static str) {
        add(self.unused.entry(reason).or_default(), statement.into(), MAX_UNUSED);
    }

    pub fn not_understood(&mut self, statement: impl Into<String>, warning: impl Into<String>) {
        self.harmless(statement, NOT_UNDERSTOOD);
        self.warn(warning);
    }
}

/// A full list says so in its last place.
fn add(list: &mut Vec<String>, entry: String, limit: usize) {
    if list.len() <= limit && !list.contains(&entry) {
        list.push(if list.len() < limit { entry } else { "and more, which are not listed".into() });
    }
}

/// The first few of some names, for a message.
pub(crate) fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 8;
    let shown = names[..names.len().min(SHOWN)].join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}
