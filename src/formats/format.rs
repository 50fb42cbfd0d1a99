//! The kinds of event file, and how each is cut into its head, events and tail.

use std::borrow::Cow;
use std::ops::Range;

use super::fault::Fault;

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

    pub fn extension(self) -> &'static str {
        match self {
            Self::LesHouches => "lhe",
            Self::Hepmc3 => "hepmc",
        }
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
    /// A NUL byte stands here, before the next event ends.
    Zeroed(usize),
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

    /// Whether a text holds the line that ends a file.
    fn has_closing(&self, text: &[u8]) -> bool;

    /// The last mark in the text between two events.
    fn group_mark(&self, _between: &[u8]) -> Option<GroupMark> {
        None
    }

    /// What a head holds of a Les Houches header.
    fn header<'a>(&self, head: &'a [u8]) -> Cow<'a, [u8]> {
        head.into()
    }
}
