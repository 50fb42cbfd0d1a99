//! Keeps the cross section of a sample that is cut to its first events.

use crate::error::Result;
use crate::event::{Event, GroupPlace};
use crate::files::normalisation::weights_add_up;
use crate::formats::{Batch, Codec, Purpose, Reader, Translation};

/// These many events show how large a sample's weights are.
const GLANCE_EVENTS: usize = 100;
const GLANCE_LENGTH: usize = 8 << 20;

#[derive(Default)]
struct WeightSum {
    /// A group counts as one.
    events: u64,
    signed: f64,
    largest: f64,
}

impl WeightSum {
    fn add(&mut self, batch: &Batch, codec: &mut dyn Codec) {
        let mut event = Event::default();
        for index in 0..batch.len() {
            // The run reports a fault if it gets that far.
            let weight = batch.read(index, 1, codec, Purpose::Copy, &mut event).unwrap_or(0.0);
            self.events += u64::from(event.group != Some(GroupPlace::Later));
            self.signed += weight;
            self.largest = self.largest.max(weight.abs());
        }
    }
}

/// The factor on the weights of the first `kept` events. It is 1 unless the weights add up to the cross section,
/// which only a pass over the whole input shows.
pub(super) fn weight_growth(
    reader: &mut Reader,
    translation: &dyn Translation,
    kept: u64,
    warnings: &mut Vec<String>,
) -> Result<f64> {
    let cross_section = translation.sample().cross_section();
    let mut codec = translation.unscaled_codec();
    let mut first = WeightSum::default();
    first.add(&reader.peek(GLANCE_EVENTS, GLANCE_LENGTH), &mut *codec);
    if first.largest == 1.0 || first.largest > 0.75 * cross_section {
        return Ok(1.0);
    }
    let Some(mut whole_input) = reader.reopen() else {
        warnings.push(
            "the weights are smaller than the cross section; if they add up to it, those of the first events do not, \
             and a pipe does not tell how many follow; read from a file to have them scaled up"
                .into(),
        );
        return Ok(1.0);
    };
    let (mut all, mut batch) = (WeightSum::default(), Batch::default());
    while whole_input.next(&mut batch)? {
        all.add(&batch, &mut *codec);
    }
    let grows = kept < all.events && weights_add_up(all.signed, all.events, cross_section);
    Ok(if grows { all.events as f64 / kept as f64 } else { 1.0 })
}
