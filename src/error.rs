//! The one error type: a kind for programs and a message for people.

use std::fmt;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A card line or a parameter is mistyped, contradictory or unphysical.
    Card,
    /// A momentum, mass or coupling is infinite or not a number.
    NotFinite,
    /// A mother index is out of range, or mothers form a cycle.
    Mother,
    /// The record has no recognisable hard process.
    NoHardProcess,
    /// The momenta do not balance, or a parent is too light to decay.
    Kinematics,
    /// The process has no tree-level Standard Model amplitude, or it vanishes.
    NoAmplitude,
    /// A limit stated in the manual was reached.
    Limit,
    /// A host's matrix element is negative or not a number.
    Callback,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// One pointer, so that a result fits into registers.
    kind_and_message: Box<(ErrorKind, String)>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind_and_message: Box::new((kind, message.into())) }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind_and_message.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.kind_and_message.1)
    }
}

impl std::error::Error for Error {}

pub(crate) type Result<T> = std::result::Result<T, Error>;
