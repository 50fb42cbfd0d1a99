//! The weights that every event of a file should have, once each.

use std::collections::BTreeMap;

use memchr::memmem::Finder;

use super::weight_tags::list_weights;
use crate::text::tags::{is_tag, tag_end};

#[derive(Clone)]
pub(in crate::formats) struct WeightList {
    /// The ids that the head declares, in its order.
    declared: Vec<Vec<u8>>,
    /// Those and the first event's.
    expected: Vec<Vec<u8>>,
    /// The first event's tags, if it has each weight once. An event with the same tags needs no closer look.
    usual_tags: Option<Vec<UsualTag>>,
    /// Finds `<wgt>`, `<weight>` and `<weights>`.
    tag_finder: Finder<'static>,
}

#[derive(Clone)]
struct UsualTag {
    opening: Vec<u8>,
    /// How many numbers it holds, if it is a `<weights>`.
    listed: Option<usize>,
}

impl UsualTag {
    fn starts(&self, text: &[u8]) -> bool {
        text.strip_prefix(&self.opening[..])
            .is_some_and(|rest| self.listed.is_none_or(|count| count == count_words(rest)))
    }
}

/// The words before the next tag.
fn count_words(text: &[u8]) -> usize {
    let content = &text[..memchr::memchr(b'<', text).unwrap_or(text.len())];
    content.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count()
}

impl WeightList {
    pub fn new(declared: &[Vec<u8>], first_event: &[u8]) -> Self {
        let mut expected = declared.to_vec();
        expected.extend(counted_ids(declared, first_event).into_keys());
        expected.sort_unstable();
        expected.dedup();
        let mut list =
            Self { declared: declared.to_vec(), expected, usual_tags: None, tag_finder: Finder::new("<w") };
        let usual = |at: usize| {
            let (opening, rest) = first_event[at..].split_at(tag_end(first_event, at)? - at);
            Some(UsualTag {
                opening: opening.to_vec(),
                listed: is_tag(first_event, at, "weights").then(|| count_words(rest)),
            })
        };
        if list.oddity(first_event, 0).is_none() {
            list.usual_tags = list.tag_finder.find_iter(first_event).map(usual).collect();
        }
        list
    }

    /// Names a weight that the event repeats, lacks or has too many. Its tags start at `from`.
    pub fn oddity(&self, event: &[u8], from: usize) -> Option<String> {
        if self.has_usual_tags(&event[from..]) {
            return None;
        }
        let counts = counted_ids(&self.declared, &event[from..]);
        if let Some((id, count)) = counts.iter().find(|&(_, &count)| count > 1) {
            return Some(format!("it has the weight `{}` {count} times", id.escape_ascii()));
        }
        if let Some(id) = self.expected.iter().find(|&id| !counts.contains_key(id)) {
            return Some(format!("it lacks the weight `{}`", id.escape_ascii()));
        }
        let extra = counts.keys().find(|id| self.expected.binary_search(id).is_err())?;
        Some(format!(
            "it has the weight `{}`, which the header and the first event lack",
            extra.escape_ascii()
        ))
    }

    fn has_usual_tags(&self, text: &[u8]) -> bool {
        let Some(usual) = &self.usual_tags else { return false };
        if text.trim_ascii() == b"</event>" {
            return usual.is_empty();
        }
        let mut starts = self.tag_finder.find_iter(text);
        usual.iter().all(|tag| starts.next().is_some_and(|at| tag.starts(&text[at..])))
            && starts.next().is_none()
    }
}

/// How often each weight occurs. One without a name is called by its place among those.
fn counted_ids(declared: &[Vec<u8>], event: &[u8]) -> BTreeMap<Vec<u8>, usize> {
    let mut counts = BTreeMap::new();
    let mut listed = Vec::new();
    // A number that cannot be read is a fault, which is reported where the weight is scaled.
    let _ = list_weights(event, 0, declared, |id, name, _| {
        match id {
            Some(id) => *counts.entry(id.to_vec()).or_default() += 1,
            None if name.is_empty() => listed.push(format!("unnamed {}", listed.len() + 1).into_bytes()),
            None => listed.push(name.to_vec()),
        }
        Ok(())
    });
    // The accord lets an event have its weights both in a list and in tags.
    for id in listed {
        counts.entry(id).or_insert(1);
    }
    counts
}
