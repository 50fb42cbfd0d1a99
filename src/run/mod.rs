//! A run: events in, decayed events out, and the counts of what happened.

mod decayer;
mod summary;
mod summary_text;

pub use decayer::{Decayer, Outcome, Weights};
pub(crate) use decayer::{MatrixElements, Stage};
pub use summary::Treatment;
pub(crate) use summary::Summary;
