//! The shape that every file format has.

use std::borrow::Cow;
use std::ops::Range;

use super::{Sample, Scaling};
use crate::decayer::Decayer;
use crate::error::Error;
use crate::event::Event;

/// Something wrong in a piece of text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    /// The offset in that text, from which the reader finds the line.
    pub at: usize,
    pub message: String,
}

impl Fault {
    #[cold]
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into() }
    }
}

/// What is wrong with an event as a whole is placed at its start.
impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::new(0, error.to_string())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    LesHouches,
    Hepmc3,
}

impl Kind {
    /// The kind of a file that starts with these bytes.
    pub fn of_content(start: &[u8]) -> Self {
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
        if start.trim_ascii_start().starts_with(b"HepMC::") { Self::Hepmc3 } else { Self::LesHouches }
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "lhe" | "lhef" => Some(Self::LesHouches),
            "hepmc" | "hepmc3" => Some(Self::Hepmc3),
            _ => None,
        }
    }
}

/// What comes next in a text that starts where the head or an event ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    /// A whole event. What stands before it belongs to no event.
    Event(Range<usize>),
    /// More text is needed to tell.
    More,
    /// No event is left, and the text is the file's tail.
    Tail,
    /// The file ends inside an event that starts here.
    Truncated(usize),
}

/// What the text between events says about groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GroupMark {
    Opening,
    Closing,
}

/// Where the parts of a file end. `complete` says that no more text will come; until then an answer may only be
/// given if more text could not change it.
pub(crate) trait Format: Sync {
    /// The length of what precedes the events, or `None` if more text is needed.
    fn head_length(&self, text: &[u8], complete: bool) -> Result<Option<usize>, Fault>;

    fn cut(&self, text: &[u8], complete: bool) -> Result<Cut, Fault>;

    /// The last mark in the text between two events.
    fn group_mark(&self, _between: &[u8]) -> Option<GroupMark> {
        None
    }

    /// What a head holds of a Les Houches header.
    fn header<'a>(&self, head: &'a [u8]) -> Cow<'a, [u8]> {
        head.into()
    }
}

/// How a file was decayed, for its header.
#[derive(Default)]
pub(crate) struct Stamp {
    pub seed: u64,
    /// The user's text, which may hold anything.
    pub card: String,
    /// The id and description of each of [`Event::weights`].
    pub new_weights: Vec<(String, String)>,
    /// The input's weights that [`Event::input_weight_factors`] refers to.
    pub corrected_ids: Vec<String>,
}

/// The way from one input file to its output.
pub(crate) trait Translation: Send + Sync {
    fn sample(&self) -> &Sample;

    /// `head` is the text that this was made from.
    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>);

    /// One for each thread.
    fn codec(&self, scaling: &Scaling) -> Box<dyn Codec>;

    /// Ends the output properly, and returns a warning if the input did not.
    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String>;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct EventText<'a> {
    /// What stands between the previous event and this one.
    pub before: &'a [u8],
    /// The event itself, in which a fault's offset counts.
    pub text: &'a [u8],
}

/// Why an event is read, which decides how much of a general record the hard event needs to show.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    /// To see its hard process with any decays. It is not written.
    Inspect,
    /// To write it with no particle changed.
    Copy,
    Decay(&'a Decayer),
}

/// Reads and writes events, one at a time.
pub(crate) trait Codec: Send {
    /// Makes `write` add and correct the weights that the stamp lists.
    fn follow(&mut self, stamp: &Stamp);

    /// Fills `event`, but for its number, and returns its weight.
    fn read(&mut self, source: EventText, purpose: Purpose, event: &mut Event) -> Result<f64, Fault>;

    /// The sample's cross section and its error, if the event last read has an estimate.
    fn estimate(&self) -> Option<[f64; 2]> {
        None
    }

    /// Appends the event last read, as `event` now has it and with its weights multiplied by `factor`.
    fn write(
        &mut self,
        source: EventText,
        event: &Event,
        factor: f64,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault>;
}
