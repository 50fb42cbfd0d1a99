//! What a run did: counts, notes and warnings.

mod counts;
mod text;

pub use counts::Treatment;
pub(crate) use counts::{Counts, SubprocessCounts, Summary};
#[cfg(feature = "cli")]
pub(crate) use text::{rounded, treatments};
