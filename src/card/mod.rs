//! The one language for settings: a superset of MadSpin's card, and what a file's header adds to it.

mod cuts;
mod decay;
mod header;
mod model_choice;
mod names;
mod options;
mod process;
mod reader;
mod settings;
mod slha;
mod text;
mod values;
mod weights;

#[cfg(test)]
mod tests;

pub(crate) use cuts::Cuts;
pub(crate) use decay::{ProcessLine, WrittenDecay};
pub(crate) use process::NamedLeg;
pub use settings::Settings;
pub(crate) use settings::*;
pub(crate) use text::quoted;
#[cfg(feature = "cli")]
pub(crate) use {
    options::setting_table,
    reader::{CardSource, MAX_CARD_BYTES, imported_file},
    text::decode_card,
};

/// A reading, or what is wrong with the text. The caller adds where the text stands.
type Parsed<T> = Result<T, String>;
