//! The command's work on files, for Rust programs.

mod file_decay;
mod in_memory;
mod reading;
mod rewriting;

use std::fmt::{self, Display, Formatter};

pub use self::file_decay::{FileDecay, FileSummary};
pub use self::reading::EventReader;
pub use self::rewriting::EventRewriter;

/// A failure with a file. Its message names the file and, where there is one, the event and line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError(String);

impl Display for FileError {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for FileError {}
