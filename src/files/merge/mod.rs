//! Pieces of one sample, or independent runs of one process, to one file.

mod change;
mod joining;
mod overlap;
mod part;
mod pieces;
mod recipe;
mod runs;

pub(crate) use self::joining::{Merged, merge};
