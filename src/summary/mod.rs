//! What a run did: counts, notes and warnings.

mod counts;
mod spread;
mod text;

pub use counts::Treatment;
pub(crate) use counts::{Counts, SubprocessCounts, Summary};
pub(crate) use spread::Spread;
#[cfg(feature = "cli")]
pub(crate) use text::{rounded, treatments};
