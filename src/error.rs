//! The one error type: a kind for programs, and a place and a message for people.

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
    /// A file cannot be opened, read or written.
    File,
    /// An event file is malformed, damaged or truncated.
    Format,
    /// The options or the inputs of a run on files do not fit together.
    Options,
    /// The caller's watcher ended the run.
    Stopped,
}

/// Where a failure lies. It is printed before the message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// The parameter point of the weight with this name.
    Weight(String),
    /// The file with this name.
    File(String),
    /// The UFO model at this path.
    Model(String),
    /// A line of one of a UFO model's Python modules.
    ModelLine { module: String, line: u32 },
    /// A statement of a card, as in "line 3 (`decay z > e+ e-`)".
    Statement(String),
    /// A step of a decay, as in "h > e+ e- a".
    Decay(String),
    /// The computation of the width of the particle with this name.
    AutomaticWidth(String),

    /// A line of a file, from 1.
    #[cfg(feature = "cli")]
    Line(u64),
    /// An event of a file and the line that is at fault, both from 1.
    #[cfg(feature = "cli")]
    Event { number: u64, line: u64 },
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Weight(name) => write!(out, "the weight {name}"),
            Self::File(name) => out.write_str(name),
            Self::Model(path) => write!(out, "model {path}"),
            Self::ModelLine { module, line } => write!(out, "{module}.py, line {line}"),
            Self::Statement(origin) => out.write_str(origin),
            Self::Decay(step) => out.write_str(step),
            Self::AutomaticWidth(name) => write!(out, "the `auto` width of the {name}"),

            #[cfg(feature = "cli")]
            Self::Line(line) => write!(out, "line {line}"),
            #[cfg(feature = "cli")]
            Self::Event { number, line } => write!(out, "event {number}, line {line}"),
        }
    }
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// One pointer, so that a result fits into registers.
    failure: Box<Failure>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Failure {
    kind: ErrorKind,
    /// From the widest to the narrowest, such as a file and then one of its lines.
    places: Vec<Place>,
    message: String,
    /// The amplitude is known to be zero, as against one that cannot be computed.
    lacks_diagrams: bool,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            failure: Box::new(Failure {
                kind,
                places: Vec::new(),
                message: message.into(),
                lacks_diagrams: false,
            }),
        }
    }

    pub(crate) fn without_diagrams(message: impl Into<String>) -> Self {
        let mut error = Self::new(ErrorKind::NoAmplitude, message);
        error.failure.lacks_diagrams = true;
        error
    }

    pub(crate) fn lacks_diagrams(&self) -> bool {
        self.failure.lacks_diagrams
    }

    /// Adds a place that holds those which the error has already.
    #[cold]
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.failure.places.insert(0, place);
        self
    }

    pub(crate) fn has_place(&self) -> bool {
        !self.failure.places.is_empty()
    }

    /// Adds what the user can do about it to the message.
    #[cfg(feature = "cli")]
    pub(crate) fn with_advice(mut self, advice: &str) -> Self {
        self.failure.message += &format!("; {advice}");
        self
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.failure.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.failure.places.iter().try_for_each(|place| write!(out, "{place}: "))?;
        out.write_str(&self.failure.message)
    }
}

impl std::error::Error for Error {}

pub(crate) type Result<T> = std::result::Result<T, Error>;
