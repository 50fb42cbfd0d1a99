//! Card text to settings.

use super::Settings;
use crate::error::Result;

impl Settings {
    /// Reads a card.
    pub fn from_card(text: &str) -> Result<Self> {
        let mut settings = Self::default();
        settings.read_card(text)?;
        Ok(settings)
    }

    /// Adds the commands of a card to these settings. On failure they are as they were.
    pub fn read_card(&mut self, _text: &str) -> Result<()> {
        Ok(())
    }

    /// Takes what a Les Houches header gives: SLHA blocks, `define` and `generate` lines, shower masses and
    /// polarised beams. Call it before `read_card`, whose lines may use the header's labels.
    pub(crate) fn read_header(&mut self, _header: &[u8]) -> Result<()> {
        Ok(())
    }
}
