//! An error in a piece of text whose place in its file is not yet known.

use crate::error::{Error, ErrorKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    /// The offset in that text, from which the reader finds the line.
    pub at: usize,
    pub error: Error,
}

impl Fault {
    /// The text is not what its format asks for.
    #[cold]
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, error: Error::new(ErrorKind::Format, message) }
    }

    /// The text may be sound, but exceeds a limit.
    #[cold]
    pub fn limit(at: usize, message: impl Into<String>) -> Self {
        Self { at, error: Error::new(ErrorKind::Limit, message) }
    }
}

/// What is wrong with an event as a whole is placed at its start.
impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { at: 0, error }
    }
}
