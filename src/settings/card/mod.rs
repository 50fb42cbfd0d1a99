//! A card's commands.

mod processes;
pub(super) mod reader;
pub(super) mod setters;
mod weights;
