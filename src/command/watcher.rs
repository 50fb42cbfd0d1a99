//! Lets the caller of a file's decay follow it and stop it, in place of the progress bar.
//!
//! Progress is always reported by the calling thread, so its watcher need not be passed through every layer.

use std::cell::RefCell;
use std::ops::ControlFlow;

use super::Done;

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

type Watcher = Box<dyn FnMut(FileProgress) -> ControlFlow<()>>;

thread_local! {
    static WATCHER: RefCell<Option<Watcher>> = const { RefCell::new(None) };
}

pub(super) fn watching<T>(watcher: Watcher, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Watcher>);
    impl Drop for Restore {
        fn drop(&mut self) {
            WATCHER.set(self.0.take());
        }
    }
    let _restore = Restore(WATCHER.replace(Some(watcher)));
    work()
}

pub(super) fn is_watched() -> bool {
    WATCHER.with_borrow(Option::is_some)
}

/// Fails if the watcher asks to stop.
pub(super) fn report(progress: FileProgress) -> Done<()> {
    // Taken out for the call, since a watcher may decay a file itself.
    let Some(mut watcher) = WATCHER.take() else { return Ok(()) };
    let answer = watcher(progress);
    WATCHER.set(Some(watcher));
    answer.continue_value().ok_or_else(|| "the run was stopped; no file was written or changed".into())
}
