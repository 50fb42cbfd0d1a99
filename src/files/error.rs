//! The errors of work on files.

use std::fmt::{self, Display, Formatter};

use crate::error::{Error, ErrorKind};

/// A failure with a file. Its message names the file and, where there is one, the event and line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError(pub(super) Error);

impl FileError {
    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        let Self(error) = self;
        error.kind()
    }
}

impl Display for FileError {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(error) = self;
        error.fmt(out)
    }
}

impl std::error::Error for FileError {}

/// The error for options or inputs that do not fit together.
pub(crate) fn refusal(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Options, message)
}

/// The error for what the file system would not do.
pub(super) fn file_failure(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::File, message)
}
