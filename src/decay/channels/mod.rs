//! From `decay` lines to trees of steps, each with its branching ratio.

mod applied;
mod cascade;
mod closed;
mod cut_shares;
mod list;
mod overlap;
mod step_store;
mod tree_builder;
mod tree_rate;

pub(crate) use applied::LineRatio;
pub(crate) use list::Channels;
pub(super) use list::OpenLine;
