//! Cards, headers and models.

use crate::decayer::Decayer;
use crate::settings::{Settings, imported_file};

/// Reads a header's SLHA blocks and cards, and makes a model of them.
pub fn slha(bytes: &[u8]) {
    let mut settings = Settings::default();
    if settings.read_header(bytes).is_ok() {
        let _ = Decayer::new(&settings);
    }
}

/// Reads a card, and prepares its run.
pub fn card(bytes: &[u8]) {
    let text = crate::text::encoding::decode(bytes);
    imported_file(&text);
    if let Ok(settings) = Settings::from_card(&text) {
        let _ = Decayer::new(&settings);
    }
}

/// Reads and evaluates a model.
pub fn ufo(bytes: &[u8]) {
    crate::model::ufo::fuzz(bytes);
}
