//! Text that knows no model: statements, typed values, Fortran's numbers, tags and SLHA cards.

pub(crate) mod encoding;
pub(crate) mod number;
pub(crate) mod record;
mod slha;
pub(crate) mod statements;
pub(crate) mod tags;
pub(crate) mod values;
mod wording;

#[cfg(feature = "cli")]
pub(crate) use slha::COMPUTED;
pub(crate) use slha::{Flaw, Slha, SlhaKey};
pub(crate) use wording::{Misreading, Parsed, mistaken, quoted, unknown};
