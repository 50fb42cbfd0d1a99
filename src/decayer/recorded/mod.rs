//! Events that are already decayed. Their decays are read back into trees, and take the first two stages as any event.

mod missing_rows;
mod parents;
mod reweight;
mod trees;
mod weigh;

#[cfg(feature = "cli")]
pub(crate) use weigh::Factors;
pub use weigh::Weights;
