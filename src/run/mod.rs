//! A run: events in, decayed events out, and the counts of what happened.

mod cache;
mod correlation;
mod decayer;
mod diagram_choice;
mod host_matrix_elements;
mod production;
mod rows;
mod setup;
mod smearing;
mod subprocess;
mod summary;
mod summary_text;
mod tally;
mod weigh;

#[cfg(test)]
mod tests;

pub use decayer::{Decayer, Outcome};
pub(crate) use host_matrix_elements::{MatrixElements, Stage};
pub(crate) use summary::Summary;
pub use summary::Treatment;
#[cfg(feature = "cli")]
pub(crate) use summary_text::{rounded, treatments};
pub use weigh::Weights;
