//! A card's commands.

mod interference;
mod processes;
pub(super) mod reader;
mod recorded;
mod reweight_card;
mod scans;
pub(super) mod setters;
mod weights;
