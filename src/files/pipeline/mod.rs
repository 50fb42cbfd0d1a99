//! Work on batches of events, on any number of threads, with the results in the input's order.

mod oddities;
mod pass;
mod progress;
mod queue;

pub(super) use self::oddities::Oddities;
pub(super) use self::pass::{BatchOutput, Pipeline, Worker, thread_count};
pub use self::progress::FileProgress;
pub(crate) use self::progress::Watcher;
pub(super) use self::progress::unwatched;
