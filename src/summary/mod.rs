//! What a run did: counts, notes and warnings.

mod counts;
mod public;
mod text;

pub(crate) use counts::{Counts, SubprocessCounts, Summary};
pub use public::RunSummary;
#[cfg(feature = "cli")]
pub(crate) use text::{rounded, treatments};

pub use crate::production::Treatment;
