//! Lets the caller of work on a file follow it and stop it.

use std::ops::ControlFlow;

use crate::error::{Error, ErrorKind, Result};

/// How far a pass over a file has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FileProgress {
    /// `decaying`, or `surveying` or `normalising` for the further passes that a mixed sample may need.
    pub activity: &'static str,
    /// The events done in this pass.
    pub events: u64,
    /// The part of the input that is done, from 0 to 1, unless it is a pipe.
    pub fraction: Option<f64>,
}

/// It is only ever called on the caller's thread. `Break` stops the work.
pub(crate) type Watcher<'a> = &'a mut dyn FnMut(FileProgress) -> ControlFlow<()>;

pub(in crate::files) fn unwatched(_: FileProgress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// How much of an input lies before some point.
#[derive(Clone, Copy, Default)]
pub(super) struct Reached {
    pub events: u64,
    pub stored_bytes: u64,
}

/// Tells a watcher of one pass.
pub(super) struct Progress<'a> {
    watcher: Watcher<'a>,
    activity: &'static str,
    /// The input's length as it is stored. A pipe has none.
    length: Option<u64>,
    events_told: u64,
}

impl<'a> Progress<'a> {
    pub fn new(watcher: Watcher<'a>, activity: &'static str, length: Option<u64>) -> Self {
        Self { watcher, activity, length, events_told: 0 }
    }

    /// Says nothing unless there are new events. Fails if the watcher asks to stop.
    pub fn reach(&mut self, Reached { events, stored_bytes }: Reached) -> Result<()> {
        if std::mem::replace(&mut self.events_told, events) == events {
            return Ok(());
        }
        let fraction = self.length.map(|length| stored_bytes as f64 / length as f64);
        let answer = (self.watcher)(FileProgress { activity: self.activity, events, fraction });
        let stopped =
            || Error::new(ErrorKind::Stopped, "the run was stopped; no file was written or changed");
        answer.continue_value().ok_or_else(stopped)
    }
}
