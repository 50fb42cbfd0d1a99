//! The decay of an event that another library holds, and can print.

use super::error::{FileError, refusal};
use super::event_reader::EventReader;
use crate::decayer::{Decayer, Outcome};
use crate::event::Event;
use crate::formats::Purpose;
use crate::shower_record::DecayScope;

impl Decayer {
    /// Decays the first event of a Les Houches or HepMC3 file's text, under the number that `event` has. Returns a
    /// file of that event with its weights scaled, and leaves its rows in `event`. The cross section is not scaled,
    /// since one event does not tell the sample's branching factor.
    pub fn decay_text(&mut self, text: Vec<u8>, event: &mut Event) -> Result<(Vec<u8>, Outcome), FileError> {
        let mut input = EventReader::of_text(text)?;
        let number = event.number;
        input
            .read_for(Purpose::Decay(DecayScope::of(self)), event)?
            .ok_or_else(|| FileError(refusal("the text has no event")))?;
        event.number = number;
        let outcome = self.decay(event).map_err(FileError)?;
        event.remark_density();
        let mut decayed = input.reader.head().to_vec();
        input.write(event, outcome.weight_factor, &mut decayed)?;
        input.translation.write_tail(&[], &mut decayed);
        Ok((decayed, outcome))
    }
}
