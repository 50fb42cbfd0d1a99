//! A header, divided into the elements that say something.

use std::ops::Range;

use crate::text::tags::{Outline, unescaped};

/// The elements that are read. What stands inside one of them belongs to it alone.
pub(super) const KNOWN: [&str; 10] = [
    "slha",
    "mgparamcard",
    "mg5proccard",
    "mgruncard",
    "mgversion",
    "montecarlomasses",
    "initrwgt",
    "reweight_card",
    "madspin",
    "spindecay",
];

pub(crate) struct Header<'a> {
    pub(super) text: &'a str,
    pub(super) outline: Outline,
}

impl<'a> Header<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, outline: Outline::of(text, &KNOWN) }
    }

    /// The markup inside each element with one of these names that is not empty, in the header's order.
    pub(super) fn contents(&self, names: &'a [&str]) -> impl Iterator<Item = &'a str> {
        let named = self.outline.elements.iter().filter(|element| names.contains(&element.name));
        named.map(|element| &self.text[element.content.clone()]).filter(|content| !content.trim().is_empty())
    }

    /// The text of the first of them.
    pub fn first(&self, names: &'a [&str]) -> Option<String> {
        self.contents(names).next().map(unescaped)
    }

    /// What stands outside the known elements.
    pub(super) fn free_text(&self) -> String {
        let mut text = String::new();
        let mut end = 0;
        for Range { start, end: next } in self.outline.elements.iter().map(|element| element.content.clone())
        {
            text.push_str(self.text.get(end..start).unwrap_or_default());
            end = end.max(next);
        }
        text + &self.text[end..]
    }

    /// The first number of the version of MadGraph that wrote it. At NLO only the process card's banner has it.
    pub(super) fn madgraph_version(&self) -> Option<u32> {
        let in_banner =
            || Some(self.contents(&["mg5proccard"]).next()?.split_once(" VERSION ")?).map(|(_, rest)| rest);
        let version = self.contents(&["mgversion"]).next().or_else(in_banner)?;
        let line = version.lines().map(str::trim).find(|line| !line.is_empty())?;
        // Versions 1 and 2 call themselves 5.1 and 5.2, after a `#`.
        let digits = line.trim_start_matches(['#', ' ', 'v']);
        digits.strip_prefix("5.").unwrap_or(digits).split('.').next()?.parse().ok()
    }
}
