//! A run of whole events, as text, which knows its place in its file.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Place};
use crate::event::{Event, GroupPlace};
use crate::formats::{Codec, EventText, Fault, Purpose};
use crate::settings::some_of;
use crate::text::quoted;

#[derive(Default)]
pub(crate) struct Batch {
    /// Any bytes after the last event are left over from earlier use.
    pub(super) text: Vec<u8>,
    pub(super) events: Vec<Range<usize>>,
    /// Each event's place in its group, if it is in one. A batch holds whole groups.
    pub(super) groups: Vec<Option<GroupPlace>>,
    pub(super) start: Offset,
    /// The bytes of the input, as it is stored, that had been read when this was cut.
    pub position: u64,
}

/// How much of a file precedes some text.
#[derive(Clone, Default)]
pub(super) struct Offset {
    pub(super) file: Arc<str>,
    pub(super) events: u64,
    pub(super) lines: u64,
}

impl Offset {
    pub(super) fn line(&self, text: &[u8], at: usize) -> u64 {
        self.lines + count_lines(&text[..at.min(text.len())]) + 1
    }

    /// Places a fault in the text that starts here, in its event with this index.
    pub(super) fn locate(&self, index: usize, text: &[u8], fault: Fault) -> Error {
        let event = Place::Event { number: self.events + index as u64 + 1, line: self.line(text, fault.at) };
        fault.error.at(event).at(Place::File(self.file.to_string()))
    }
}

pub(super) fn count_lines(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}

impl Batch {
    pub fn len(&self) -> usize {
        self.events.len()
    }

    /// The number of events in the file before this one of the batch.
    pub fn events_before(&self, index: usize) -> u64 {
        self.start.events + index as u64
    }

    pub fn event(&self, index: usize) -> EventText<'_> {
        let previous_end = index.checked_sub(1).map_or(0, |previous| self.events[previous].end);
        let span = self.events[index].clone();
        EventText { before: &self.text[previous_end..span.start], text: &self.text[span] }
    }

    /// Fills `event` with one of the batch, its number and its place in its group, and returns its weight. The file's
    /// first event has the number `first_number`. Every interface reads a file's events through this.
    #[inline]
    pub fn read(
        &self,
        index: usize,
        first_number: u64,
        codec: &mut dyn Codec,
        purpose: Purpose,
        event: &mut Event,
    ) -> Result<f64, Fault> {
        event.number = first_number.wrapping_add(self.events_before(index));
        event.group = self.groups[index];
        event.weights.clear();
        event.input_weight_factors.clear();
        event.remark.clear();
        codec.read(self.event(index), purpose, event)
    }

    /// The weight of this name that an event has, once the codec has read it.
    pub fn named_weight(&self, index: usize, codec: &dyn Codec, wanted: &str) -> Result<f64, Fault> {
        let mut found = None;
        codec.visit_weights(self.event(index), &mut |name, weight| {
            // Pythia 8 puts this before the names that it takes from a Les Houches file.
            if name == wanted || name.strip_prefix("AUX_") == Some(wanted) {
                found = Some(weight);
            }
        })?;
        if let Some(weight) = found {
            return Ok(weight);
        }
        let mut names = Vec::new();
        codec.visit_weights(self.event(index), &mut |name, _| names.push(name.to_owned()))?;
        let others = if names.is_empty() {
            "`spindecay reweight` adds some".into()
        } else {
            format!("it has {}", some_of(&names))
        };
        Err(Error::new(ErrorKind::Options, format!("it has no weight {}; {others}", quoted(wanted))).into())
    }

    /// The number of lone events and groups.
    pub(super) fn units(&self) -> u64 {
        self.groups.iter().filter(|&&place| place != Some(GroupPlace::Later)).count() as u64
    }

    pub(super) fn text_length(&self) -> usize {
        self.events.last().map_or(0, |last| last.end)
    }

    pub(super) fn ends_in_group(&self) -> bool {
        matches!(self.groups.last(), Some(Some(_)))
    }

    /// Leaves out the last group.
    pub(super) fn drop_group(&mut self) {
        let first = self.groups.iter().rposition(|&place| place == Some(GroupPlace::First)).unwrap_or(0);
        self.events.truncate(first);
        self.groups.truncate(first);
    }

    /// Gives a fault in an event's text its file, event and line.
    pub fn locate(&self, index: usize, fault: Fault) -> Error {
        let text = &self.text[..self.text_length()];
        self.start.locate(index, text, Fault { at: self.events[index].start + fault.at, ..fault })
    }
}
