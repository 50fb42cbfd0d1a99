//! The pieces of a sample that batch jobs decay one by one.

mod place;
mod seal;
mod split;

pub(super) use self::place::{PieceEntry, PiecePlace, entry_span};
pub(super) use self::seal::Seal;
pub(crate) use self::split::split;
