//! The one language for settings: a superset of MadSpin's card, and what a file's header adds to it.

mod card;
mod cuts;
mod data;
mod header;
mod import;
mod model_choice;
mod options;
mod parameters;
mod poles;
mod process;
mod remarks;
mod run_card;
mod sample;

#[cfg(test)]
mod tests;

#[cfg(feature = "cli")]
pub(crate) use card::{
    reader::{CardSource, MAX_CARD_BYTES, imported_file},
    setters::setting_table,
};
pub(crate) use cuts::Cuts;
pub use data::Settings;
pub(crate) use import::EventFile;
#[cfg(feature = "cli")]
pub(crate) use import::find_import;
pub(crate) use options::*;
#[cfg(feature = "cli")]
pub(crate) use poles::SeenMasses;
#[cfg(feature = "cli")]
pub(crate) use process::braces::helicities;
pub(crate) use process::chain::WrittenDecay;
pub(crate) use process::line::ProcessLine;
pub(crate) use process::step::NamedLeg;
#[cfg(feature = "cli")]
pub(crate) use remarks::some_of;
pub(crate) use remarks::{Remarks, Unused};
#[cfg(feature = "cli")]
pub(crate) use run_card::run_card_lines;
pub(crate) use sample::*;
