//! Cuts an input into its head, batches of whole events and its tail. Errors name the file and, where there is
//! one, the event and line.

use std::borrow::Cow;

use std::fs::{File, Metadata};
use std::io::{self, Read};

use std::path::{Path, PathBuf};

use super::batch::{Batch, Offset, count_lines};
use super::damage;
use super::stream::{End, Stream, cannot_read};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::event::{Event, GroupPlace};
use crate::formats::format::{Cut, GroupMark};
use crate::formats::{Fault, Kind, Purpose, Translation, dispatch};

const MEBIBYTE: usize = 1 << 20;
const LONGEST_HEAD: usize = 128 * MEBIBYTE;
/// The limit on an event with the text before it, on a group of events, and on the tail.
const LONGEST_EVENT: usize = 16 * MEBIBYTE;
/// A batch ends with the event or group that reaches this length, so where it ends depends on the text alone. Its input
/// and output fit a core's cache.
const BATCH_LENGTH: usize = 96 << 10;

/// Whether a name stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn open_file(path: &Path) -> Result<File> {
    File::open(path)
        .map_err(|error| Error::new(ErrorKind::File, format!("cannot open {}: {error}", path.display())))
}

/// What is done with an input that breaks off, at its end or at a run of NUL bytes.
#[derive(Clone, Copy)]
pub(crate) enum Truncation {
    Refuse,
    /// It is refused with the advice to salvage it.
    Advise,
    /// It is taken to end with its last whole event.
    Salvage,
}

/// What follows a batch's last event.
type Stop = std::result::Result<Cut, Fault>;

struct StoredFile {
    path: PathBuf,
    length: u64,
}

pub(crate) struct Reader {
    /// `None` for a pipe.
    stored: Option<StoredFile>,
    stream: Stream,
    kind: Kind,
    head: Vec<u8>,
    /// Empty if there is no whole one.
    first_event: Vec<u8>,
    /// Of the text that has not been handed out.
    offset: Offset,
    truncation: Truncation,
    /// The last event handed out is in a group, which the text after it closes.
    is_in_group: bool,
    /// How many more lone events or groups are to be handed out.
    units_left: u64,
    /// Where a salvaged file broke off.
    breakage: Option<String>,
}

impl Reader {
    /// Opens a file, or standard input for `-`, and reads its head.
    pub fn open(path: &Path) -> Result<Self> {
        if is_standard_stream(path) {
            return Self::new("standard input", io::stdin());
        }
        let file = open_file(path)?;
        let metadata = file.metadata().ok().filter(Metadata::is_file);
        let stored = metadata.map(|metadata| StoredFile { path: path.to_owned(), length: metadata.len() });
        Ok(Self { stored, ..Self::new(&path.display().to_string(), file)? })
    }

    /// A second reader from the start, unless the input is a pipe.
    pub fn reopen(&self) -> Option<Self> {
        Some(Self::open(&self.stored.as_ref()?.path).ok()?.on_truncation(self.truncation))
    }

    /// The input's bytes as it is stored, unless it is a pipe.
    pub fn stored_length(&self) -> Option<u64> {
        self.stored.as_ref().map(|stored| stored.length)
    }

    pub fn new(name: &str, source: impl Read + Send + 'static) -> Result<Self> {
        let stream = Stream::new(source).map_err(|cause| cannot_read(name, &cause))?;
        let kind = Kind::of_content(stream.text());
        let offset = Offset { file: name.into(), ..Offset::default() };
        let mut reader = Self {
            stored: None,
            stream,
            kind,
            head: Vec::new(),
            first_event: Vec::new(),
            offset,
            truncation: Truncation::Advise,
            is_in_group: false,
            units_left: u64::MAX,
            breakage: None,
        };
        let length = reader.head_length()?;
        reader.head = reader.stream.take_head(length);
        if let Some(at) = damage::in_head(&reader.head) {
            return Err(reader.locate_in_head(&reader.head, damage::fault(at)));
        }
        reader.offset.lines = count_lines(&reader.head);

        let first = reader.peek(1, LONGEST_EVENT);
        reader.first_event = if first.len() > 0 { first.event(0).text.to_vec() } else { Vec::new() };
        Ok(reader)
    }

    fn head_length(&mut self) -> Result<usize> {
        loop {
            let (text, name) = (self.stream.text(), self.name());
            let too_long = text.len() > LONGEST_HEAD;
            let found =
                dispatch::format(self.kind).head_length(text, self.stream.end().is_some() || too_long);
            match (found, self.stream.end()) {
                (Ok(Some(length)), _) if length <= LONGEST_HEAD => return Ok(length),
                _ if too_long => {
                    let limit = LONGEST_HEAD / MEBIBYTE;
                    let message = format!("no events start within {limit} MiB, the limit on a header's size");
                    return Err(self.error(ErrorKind::Limit, message));
                }
                (_, Some(End::Failed(cause))) => return Err(cannot_read(name, cause)),
                (_, Some(End::Truncated(compression))) => {
                    let message = format!("the {} stream is truncated in the header", compression.name());
                    return Err(self.error(ErrorKind::Format, message));
                }
                (_, Some(End::Clean)) if text.is_empty() => {
                    return Err(Error::new(ErrorKind::Format, format!("{name} is empty")));
                }
                (Err(fault), _) => return Err(self.locate_in_head(text, fault)),
                (_, Some(End::Clean)) => {
                    return Err(self.error(ErrorKind::Format, "the file is truncated in its header"));
                }
                (_, None) => self.stream.extend(),
            }
        }
    }

    /// An error in this file as a whole.
    pub fn error(&self, kind: ErrorKind, message: impl Into<String>) -> Error {
        Error::new(kind, message).at(Place::File(self.name().into()))
    }

    fn locate_in_head(&self, head: &[u8], fault: Fault) -> Error {
        let line = Offset::default().line(head, fault.at);
        fault.error.at(Place::Line(line)).at(Place::File(self.name().into()))
    }

    pub fn on_truncation(self, truncation: Truncation) -> Self {
        Self { truncation, ..self }
    }

    /// Takes the input to end after this many more events, of which a group is one.
    pub fn end_after(&mut self, events: Option<u64>) {
        self.units_left = events.unwrap_or(u64::MAX);
    }

    pub fn name(&self) -> &str {
        &self.offset.file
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
        dispatch::format(self.kind).header(&self.head)
    }

    pub fn translation(&self, output: Kind) -> Result<Box<dyn Translation>> {
        dispatch::translation(self.kind, output, &self.head, &self.first_event)
            .map_err(|fault| self.locate_in_head(&self.head, fault))
    }

    /// The events handed out so far.
    pub fn events(&self) -> u64 {
        self.offset.events
    }

    /// The next events, up to a number or a length, without consuming them. A fault is left for `next` to report.
    pub fn peek(&mut self, events: usize, length: usize) -> Batch {
        let mut batch = Batch::default();
        let _ = self.gather(&mut batch, events, length);
        batch.text = self.stream.text()[..batch.text_length()].to_vec();
        batch
    }

    /// Fills `batch`, or returns false after the last event.
    pub fn next(&mut self, batch: &mut Batch) -> Result<bool> {
        let stop = self.gather(batch, usize::MAX, BATCH_LENGTH);
        if self.units_left == 0 {
            return Ok(false);
        }
        if batch.len() == 0 {
            return self.finish(stop).map(|()| false);
        }
        // Whatever stopped the batch is met again by the next call, so that faults come in the file's order.
        self.stream.consume_into(batch.text_length(), &mut batch.text);
        self.offset.events += batch.len() as u64;
        self.units_left -= batch.units();
        self.is_in_group = batch.ends_in_group();
        self.offset.lines += count_lines(&batch.text[..batch.text_length()]);
        Ok(true)
    }

    /// Fills all of the batch but its text. Returns what follows it, if that is not an event.
    fn gather(&mut self, batch: &mut Batch, events: usize, length: usize) -> Stop {
        let format = dispatch::format(self.kind);
        let (mut end, mut group_start, mut units) = (0, 0, 0);
        batch.events.clear();
        batch.groups.clear();
        let too_long = |at: usize, part: &str| {
            let limit = LONGEST_EVENT / MEBIBYTE;
            Err(Fault::limit(at, format!("no {part} ends within {limit} MiB, the limit on an {part}'s size")))
        };
        let mut stop = loop {
            let is_full = batch.len() >= events || end >= length || units >= self.units_left;
            if is_full && !batch.ends_in_group() {
                break Ok(Cut::More);
            }
            let rest = &self.stream.text()[end..];
            let cut = format.cut(rest, self.stream.end().is_some());
            let may_read_on =
                matches!(cut, Ok(Cut::More)) && self.stream.end().is_none() && rest.len() <= LONGEST_EVENT;
            if may_read_on {
                self.stream.extend();
                continue;
            }
            if let Some(at) = damage::in_events(format, rest, &cut) {
                break Ok(Cut::Zeroed(end + at));
            }
            match cut {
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
                        units += 1;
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

                stop => break stop,
            }
        };
        // An event without its counter-events is worse than none.
        let text = self.stream.text();
        let lacks_group_end =
            |reach: usize| batch.ends_in_group() && format.group_mark(&text[end..reach]).is_none();
        match stop {
            Ok(Cut::Zeroed(at)) if lacks_group_end(at) => batch.drop_group(),
            Ok(Cut::Tail | Cut::Truncated(_)) if lacks_group_end(text.len()) => {
                stop = Ok(Cut::Truncated(batch.events.last().map_or(0, |last| last.start)));
                batch.drop_group();
            }
            _ => {}
        }
        batch.start = self.offset.clone();
        batch.position = self.stream.position();
        stop
    }

    fn finish(&mut self, stop: Stop) -> Result<()> {
        let text = self.stream.text();
        let locate = |fault: Fault| self.offset.locate(0, text, fault);
        let breakage = locate(match (stop, self.stream.end()) {
            (_, Some(End::Failed(cause))) => {
                return Err(locate(Fault { at: text.len(), error: cause.clone() }));
            }
            (Err(fault), _) => return Err(locate(fault)),
            (Ok(Cut::Tail), Some(End::Clean)) => return Ok(()),
            (Ok(Cut::Zeroed(at)), _) => damage::fault(at),
            (_, Some(End::Truncated(compression))) => {
                Fault::new(text.len(), format!("the {} stream is truncated", compression.name()))
            }
            (Ok(Cut::Truncated(at)), _) => Fault::new(at, "the file is truncated inside this event"),
            _ => Fault::new(text.len(), "the file is truncated"),
        });
        let events = self.events();
        match self.truncation {
            Truncation::Refuse => Err(breakage),
            Truncation::Advise => {
                Err(breakage
                    .with_advice(&format!("`spindecay decay --salvage` keeps the {events} whole events")))
            }
            Truncation::Salvage => {
                self.breakage =
                    Some(format!("{breakage}; the {events} whole events before it were salvaged"));
                Ok(())
            }
        }
    }

    /// Once `next` has returned false: ends the output, and returns a warning if the input did not end properly.
    pub fn write_tail(&self, translation: &dyn Translation, out: &mut Vec<u8>) -> Option<String> {
        if self.breakage.is_none() && self.units_left > 0 {
            return translation.write_tail(self.stream.text(), out);
        }
        translation.write_tail(if self.is_in_group { b"\n</eventgroup>\n" } else { b"" }, out);
        self.breakage.clone()
    }

    /// Calls `visit` with each event and its weight. An error that it returns is given the event's place.
    pub fn for_each_event(
        &mut self,
        weight_name: Option<&str>,
        mut visit: impl FnMut(&Event, f64) -> Result<()>,
    ) -> Result<()> {
        let translation = self.translation(self.kind)?;
        let mut codec = translation.unscaled_codec();
        let (mut batch, mut event) = (Batch::default(), Event::default());
        while self.next(&mut batch)? {
            for index in 0..batch.len() {
                let weight = batch.read(index, 1, &mut *codec, Purpose::Inspect, &mut event);
                let named =
                    |own| weight_name.map_or(Ok(own), |name| batch.named_weight(index, &*codec, name));
                let visited = weight.and_then(named).and_then(|weight| Ok(visit(&event, weight)?));
                visited.map_err(|fault| batch.locate(index, fault))?;
            }
        }
        Ok(())
    }
}
