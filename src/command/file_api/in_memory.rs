//! The decay of an event that another library holds, and can print.

use std::io::Cursor;

use super::{EventReader, FileError};
use crate::decayer::{Decayer, Outcome};
use crate::event::Event;
use crate::formats::{Purpose, Reader};

impl Decayer {
    /// Decays the first event of a Les Houches or HepMC3 file's text, under the number that `event` has. Returns a
    /// file of that event with its weights scaled, and leaves its rows in `event`. The cross section is not scaled,
    /// since one event does not tell the sample's branching factor.
    pub fn decay_text(&mut self, text: Vec<u8>, event: &mut Event) -> Result<(Vec<u8>, Outcome), FileError> {
        let mut input =
            Reader::new("the text", Cursor::new(text)).and_then(EventReader::new).map_err(FileError)?;
        let number = event.number;
        input
            .read_for(Purpose::Decay(self), event)?
            .ok_or_else(|| FileError("the text has no event".into()))?;
        event.number = number;
        let outcome = self.decay(event).map_err(|error| FileError(error.to_string()))?;
        event.remark_density();
        let factor = if self.settings().scale_weights { outcome.branching_factor } else { 1.0 };
        let mut decayed = input.reader.head().to_vec();
        input.write(event, factor, &mut decayed)?;
        input.translation.write_tail(&[], &mut decayed);
        Ok((decayed, outcome))
    }
}
