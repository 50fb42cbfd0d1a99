//! The reader's limits, and errors that say where in a model they arose.

use std::fmt::Display;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Place, Result};

/// The most text that a model's files may hold together.
pub(super) const MAX_BYTES: u64 = 64 << 20;
/// The deepest nesting of brackets, operators, blocks, imports and calls. It bounds the use of the stack.
pub(super) const MAX_NESTING: usize = 64;
/// The most steps of one reading or one evaluation. It bounds time and memory.
const MAX_STEPS: usize = if cfg!(fuzzing) { 200_000 } else { 30_000_000 };

pub(super) fn broken(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Card, message)
}

pub(super) fn beyond(limit: impl Display, of_what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("the limit of {limit} {of_what} is exceeded"))
}

#[derive(Clone, Debug)]
pub(super) struct SourceLine {
    pub module: Arc<str>,
    pub line: u32,
}

impl SourceLine {
    pub fn blame(&self, error: Error) -> Error {
        error.at(Place::ModelLine { module: self.module.to_string(), line: self.line })
    }

    /// Leaves alone an error that has its place already, so that a chain of definitions gives a short message.
    pub fn blame_first(&self, error: Error) -> Error {
        if error.has_place() { error } else { self.blame(error) }
    }
}

/// The work done so far, and the depth of the recursion that does it.
#[derive(Default)]
pub(super) struct Allowance {
    steps: usize,
    depth: usize,
}

impl Allowance {
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS { Err(beyond(MAX_STEPS, "evaluation steps")) } else { Ok(()) }
    }

    /// If this succeeds, `ascend` must follow.
    pub fn descend(&mut self) -> Result<()> {
        self.spend(1)?;
        if self.depth == MAX_NESTING {
            return Err(beyond(MAX_NESTING, "levels of nesting"));
        }
        self.depth += 1;
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }
}
