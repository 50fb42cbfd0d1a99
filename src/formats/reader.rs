//! Cuts an input into its head, batches of whole events and its tail. Errors are whole messages that name the
//! file and, where there is one, the event and line.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::format::GroupMark;
use super::stream::{End, Stream};
use super::{Cut, EventText, Fault, Kind, Purpose, Scaling, Translation};
use crate::event::{Event, GroupPlace};

const MEBIBYTE: usize = 1 << 20;
const LONGEST_HEAD: usize = 128 * MEBIBYTE;
/// With the text before it. The limit holds for a group of events and for the tail too.
const LONGEST_EVENT: usize = 16 * MEBIBYTE;
/// A batch ends with the event or group that reaches this length, so where it ends depends on the text alone. Its input
/// and output fit a core's cache.
const BATCH_LENGTH: usize = 96 << 10;

/// Whole events, as text.
#[derive(Default)]
pub(crate) struct Batch {
    /// What follows the last event means nothing.
    text: Vec<u8>,
    events: Vec<Range<usize>>,
    groups: Vec<Option<GroupPlace>>,
    start: ReaderPlace,
    /// The bytes of the input, as it is stored, that had been read when this was cut.
    pub position: u64,
}

/// How much of a file precedes some text.
#[derive(Clone, Default)]
struct ReaderPlace {
    file: Arc<str>,
    events: u64,
    lines: u64,
}

impl ReaderPlace {
    fn line(&self, text: &[u8], at: usize) -> u64 {
        self.lines + count_lines(&text[..at.min(text.len())]) + 1
    }

    fn describe(&self, index: usize, text: &[u8], at: usize, message: impl Display) -> String {
        format!(
            "{}: event {}, line {}: {message}",
            self.file,
            self.events + index as u64 + 1,
            self.line(text, at)
        )
    }
}

fn count_lines(text: &[u8]) -> u64 {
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

    /// The event's place in its group, if it is in one. A batch holds whole groups.
    pub fn group(&self, index: usize) -> Option<GroupPlace> {
        self.groups[index]
    }

    fn text_length(&self) -> usize {
        self.events.last().map_or(0, |last| last.end)
    }

    fn ends_in_group(&self) -> bool {
        matches!(self.groups.last(), Some(Some(_)))
    }

    /// Leaves out the last group.
    fn drop_group(&mut self) {
        let first = self.groups.iter().rposition(|&place| place == Some(GroupPlace::First)).unwrap_or(0);
        self.events.truncate(first);
        self.groups.truncate(first);
    }

    /// The message for a fault in an event's text.
    pub fn describe(&self, index: usize, fault: Fault) -> String {
        let text = &self.text[..self.text_length()];
        self.start.describe(index, text, self.events[index].start + fault.at, fault.message)
    }
}

/// Whether a name stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) struct Reader {
    /// The path and length of a regular file.
    stored: Option<(PathBuf, u64)>,
    stream: Stream,
    kind: Kind,
    head: Vec<u8>,
    /// Empty if there is no whole one.
    first_event: Vec<u8>,
    place: ReaderPlace,
    salvage: bool,
    /// The last event handed out is in a group, which the text after it closes.
    is_in_group: bool,
    /// Where a salvaged file broke off.
    breakage: Option<String>,
}

impl Reader {
    /// Opens a file, or standard input for `-`, and reads its head.
    pub fn open(path: &Path) -> Result<Self, String> {
        if is_standard_stream(path) {
            return Self::new("standard input", io::stdin());
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| format!("cannot open {name}: {error}"))?;
        let metadata = file.metadata().ok().filter(Metadata::is_file);
        let stored = metadata.map(|metadata| (path.to_owned(), metadata.len()));
        Ok(Self { stored, ..Self::new(&name, file)? })
    }

    /// A second reader from the start, unless the input is a pipe.
    pub fn reopen(&self) -> Option<Self> {
        Some(Self::open(&self.stored.as_ref()?.0).ok()?.salvaging(self.salvage))
    }

    /// The input's bytes as it is stored, unless it is a pipe.
    pub fn stored_length(&self) -> Option<u64> {
        self.stored.as_ref().map(|stored| stored.1)
    }

    pub fn new(name: &str, source: impl Read + Send + 'static) -> Result<Self, String> {
        let stream = Stream::new(source).map_err(|cause| format!("cannot read {name}: {cause}"))?;
        let kind = Kind::of_content(stream.text());
        let place = ReaderPlace { file: name.into(), ..ReaderPlace::default() };
        let mut reader = Self {
            stored: None,
            stream,
            kind,
            head: Vec::new(),
            first_event: Vec::new(),
            place,
            salvage: false,
            is_in_group: false,
            breakage: None,
        };
        let length = reader.head_length()?;
        reader.head = reader.stream.text()[..length].to_vec();
        reader.place.lines = count_lines(&reader.head);
        reader.stream.consume(length);
        let first = reader.peek(1, LONGEST_EVENT);
        reader.first_event = if first.len() > 0 { first.event(0).text.to_vec() } else { Vec::new() };
        Ok(reader)
    }

    fn head_length(&mut self) -> Result<usize, String> {
        loop {
            let (text, name) = (self.stream.text(), self.name());
            let too_long = text.len() > LONGEST_HEAD;
            let found = self.kind.format().head_length(text, self.stream.end().is_some() || too_long);
            match (found, self.stream.end()) {
                (Ok(Some(length)), _) if length <= LONGEST_HEAD => return Ok(length),
                _ if too_long => {
                    let limit = LONGEST_HEAD / MEBIBYTE;
                    return Err(format!(
                        "{name}: no events start within {limit} MiB, the limit on a header's size"
                    ));
                }
                (_, Some(End::Failed(cause))) => return Err(format!("cannot read {name}: {cause}")),
                (_, Some(End::Truncated(compression))) => {
                    return Err(format!(
                        "{name}: the {} stream is truncated in the header",
                        compression.name()
                    ));
                }
                (_, Some(End::Clean)) if text.is_empty() => return Err(format!("{name} is empty")),
                (Err(fault), _) => return Err(self.describe_head(text, fault)),
                (_, Some(End::Clean)) => return Err(format!("{name}: the file is truncated in its header")),
                (_, None) => self.stream.extend(),
            }
        }
    }

    fn describe_head(&self, head: &[u8], fault: Fault) -> String {
        format!("{}: line {}: {}", self.name(), ReaderPlace::default().line(head, fault.at), fault.message)
    }

    /// Takes a truncated file to end with its last whole event.
    pub fn salvaging(self, salvage: bool) -> Self {
        Self { salvage, ..self }
    }

    pub fn name(&self) -> &str {
        &self.place.file
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// All that precedes the events.
    pub fn head(&self) -> &[u8] {
        &self.head
    }

    /// The Les Houches header, which a HepMC3 file may carry too.
    pub fn header(&self) -> Cow<'_, [u8]> {
        self.kind.format().header(&self.head)
    }

    pub fn translation(&self, output: Kind) -> Result<Box<dyn Translation>, String> {
        self.kind
            .translation(&self.head, &self.first_event, output)
            .map_err(|fault| self.describe_head(&self.head, fault))
    }

    /// The events handed out so far.
    pub fn events(&self) -> u64 {
        self.place.events
    }

    /// The next events, up to a number or a length, without consuming them. A fault is left for `next` to report.
    pub fn peek(&mut self, events: usize, length: usize) -> Batch {
        let mut batch = Batch::default();
        let _ = self.gather(&mut batch, events, length);
        batch.text = self.stream.text()[..batch.text_length()].to_vec();
        batch
    }

    /// Fills `batch`, or returns false after the last event.
    pub fn next(&mut self, batch: &mut Batch) -> Result<bool, String> {
        let stop = self.gather(batch, usize::MAX, BATCH_LENGTH);
        if batch.len() == 0 {
            return self.finish(stop).map(|()| false);
        }
        // Whatever stopped the batch is met again by the next call, so that faults come in the file's order.
        self.stream.consume_into(batch.text_length(), &mut batch.text);
        self.place.events += batch.len() as u64;
        self.is_in_group = batch.ends_in_group();
        self.place.lines += count_lines(&batch.text[..batch.text_length()]);
        Ok(true)
    }

    /// Fills all of the batch but its text. Returns what follows it, if that is not an event.
    fn gather(&mut self, batch: &mut Batch, events: usize, length: usize) -> Result<Cut, Fault> {
        let format = self.kind.format();
        let (mut end, mut group_start) = (0, 0);
        batch.events.clear();
        batch.groups.clear();
        let too_long = |at: usize, part: &str| {
            let limit = LONGEST_EVENT / MEBIBYTE;
            Err(Fault::new(at, format!("no {part} ends within {limit} MiB, the limit on an {part}'s size")))
        };
        let mut stop = loop {
            let is_full = batch.len() >= events || end >= length;
            if is_full && !batch.ends_in_group() {
                break Ok(Cut::More);
            }
            let rest = &self.stream.text()[end..];
            match format.cut(rest, self.stream.end().is_some()) {
                Ok(Cut::Event(span)) if span.end <= LONGEST_EVENT => {
                    let place = match format.group_mark(&rest[..span.start]) {
                        Some(GroupMark::Opening) => Some(GroupPlace::First),
                        Some(GroupMark::Closing) => None,
                        None => batch.ends_in_group().then_some(GroupPlace::Later),
                    };
                    if place != Some(GroupPlace::Later) {
                        if is_full {
                            break Ok(Cut::More);
                        }
                        group_start = end;
                    } else if end + span.end - group_start > LONGEST_EVENT {
                        batch.drop_group();
                        break too_long(0, "event group");
                    }
                    batch.events.push(end + span.start..end + span.end);
                    batch.groups.push(place);
                    end += span.end;
                }
                Ok(_) if rest.len() > LONGEST_EVENT => {
                    break too_long(rest.len() - rest.trim_ascii_start().len(), "event");
                }
                Ok(Cut::More) if self.stream.end().is_none() => self.stream.extend(),
                stop => break stop,
            }
        };
        // An event without its counter-events is worse than none.
        if matches!(stop, Ok(Cut::Tail | Cut::Truncated(_)))
            && batch.ends_in_group()
            && format.group_mark(&self.stream.text()[end..]).is_none()
        {
            stop = Ok(Cut::Truncated(batch.events.last().map_or(0, |last| last.start)));
            batch.drop_group();
        }
        batch.start = self.place.clone();
        batch.position = self.stream.position();
        stop
    }

    fn finish(&mut self, stop: Result<Cut, Fault>) -> Result<(), String> {
        let text = self.stream.text();
        let describe = |at: usize, message: &str| self.place.describe(0, text, at, message);
        let breakage = match (stop, self.stream.end()) {
            (_, Some(End::Failed(cause))) => return Err(describe(text.len(), cause)),
            (Err(fault), _) => return Err(describe(fault.at, &fault.message)),
            (Ok(Cut::Tail), Some(End::Clean)) => return Ok(()),
            (_, Some(End::Truncated(compression))) => {
                describe(text.len(), &format!("the {} stream is truncated", compression.name()))
            }
            (Ok(Cut::Truncated(at)), _) => describe(at, "the file is truncated inside this event"),
            _ => describe(text.len(), "the file is truncated"),
        };
        if !self.salvage {
            return Err(format!(
                "{breakage}; `spindecay decay --salvage` keeps the {} whole events",
                self.events()
            ));
        }
        self.breakage =
            Some(format!("{breakage}; the {} whole events before it were salvaged", self.events()));
        Ok(())
    }

    /// Once `next` has returned false: ends the output, and returns a warning if the input did not end properly.
    pub fn write_tail(&self, translation: &dyn Translation, out: &mut Vec<u8>) -> Option<String> {
        let tail = match self.breakage {
            Some(_) if self.is_in_group => b"\n</eventgroup>\n",
            Some(_) => &[][..],
            None => self.stream.text(),
        };
        let warning = translation.write_tail(tail, out);
        self.breakage.clone().or(warning)
    }

    /// Calls `visit` with each event and its weight. An error that it returns is given the event's place.
    pub fn for_each_event(
        &mut self,
        mut visit: impl FnMut(&Event, f64) -> Result<(), String>,
    ) -> Result<(), String> {
        let translation = self.translation(self.kind)?;
        let mut codec = translation.codec(&Scaling::uniform(translation.sample(), 1.0));
        let (mut batch, mut event) = (Batch::default(), Event::default());
        while self.next(&mut batch)? {
            for index in 0..batch.len() {
                let weight = codec.read(batch.event(index), Purpose::Inspect, &mut event);
                (event.number, event.group) = (batch.events_before(index) + 1, batch.group(index));
                let visited =
                    weight.and_then(|weight| visit(&event, weight).map_err(|cause| Fault::new(0, cause)));
                visited.map_err(|fault| batch.describe(index, fault))?;
            }
        }
        Ok(())
    }
}
