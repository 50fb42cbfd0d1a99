//! The masses in an input's first events.

use crate::event::Event;
use crate::formats::{Purpose, Reader, Translation};
use crate::settings::SeenMasses;

/// With `decayed`, the parents that have been decayed count too.
pub(in crate::files) fn seen_masses(
    reader: &mut Reader,
    translation: &dyn Translation,
    decayed: bool,
) -> SeenMasses {
    let mut codec = translation.unscaled_codec();
    let batch = reader.peek(SeenMasses::EVENTS, SeenMasses::LONGEST_TEXT);
    let mut event = Event::default();
    let mut masses = SeenMasses::default();
    for index in 0..batch.len() {
        // The run itself reports a fault.
        if codec.read(batch.event(index), Purpose::Inspect, &mut event).is_ok() {
            masses.add(&event, decayed);
        }
    }
    masses
}
