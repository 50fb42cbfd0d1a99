//! The one language for settings: a superset of MadSpin's card.

mod reader;
mod settings;

pub use settings::Settings;
pub(crate) use settings::*;
