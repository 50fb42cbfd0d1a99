//! MadGraph's process lines, whose grammar `generate` and `decay` share.

pub(super) mod braces;
pub(super) mod chain;
pub(super) mod line;
pub(super) mod names;
pub(super) mod orders;
pub(super) mod step;
mod words;
