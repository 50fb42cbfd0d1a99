//! HepMC3's ASCII format. What the decay does not change is copied as bytes.

mod framing;
mod head;
mod lines;
mod numbering;
mod parse;
mod print;

use std::borrow::Cow;

pub(super) use self::framing::{OPENING, write_tail};
pub(super) use self::head::{Head, write_carried_header, write_stamp, write_weight_names};
pub(super) use self::lines::{Style, names};
pub(super) use self::parse::Parsed;
use super::{Codec, Cut, EventText, Fault, Format, Purpose, Sample, Scaling, Stamp, Translation};
use crate::event::{Event, Particle};
use crate::shower_record::View;

/// HepMC3's status for a beam, and for an incoming particle where there are no beams.
pub(super) const BEAM: i32 = 4;

pub(super) struct Hepmc3;

impl Format for Hepmc3 {
    fn head_length(&self, text: &[u8], complete: bool) -> Result<Option<usize>, Fault> {
        framing::head_length(text, complete)
    }

    fn cut(&self, text: &[u8], complete: bool) -> Result<Cut, Fault> {
        framing::cut(text, complete)
    }

    fn header<'a>(&self, head: &'a [u8]) -> Cow<'a, [u8]> {
        head::carried_header(head).into()
    }
}

impl Translation for Head {
    fn sample(&self) -> &Sample {
        &self.sample
    }

    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, _: &Scaling, out: &mut Vec<u8>) {
        out.extend_from_slice(head);
        stamp.inspect(|stamp| write_stamp(stamp, self.newline, out));
    }

    fn codec(&self, scaling: &Scaling) -> Box<dyn Codec> {
        Box::new(Records { cross_section_factor: scaling.overall.mean, ..Records::default() })
    }

    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String> {
        write_tail(tail, self.newline, out)
    }
}

/// Decays events where they stand in their records.
#[derive(Default)]
struct Records {
    parsed: Parsed,
    view: View,
    /// Whether the view holds the event last read.
    is_prepared: bool,
    decayed: Vec<Particle>,
    cross_section_factor: f64,
}

impl Codec for Records {
    fn read(&mut self, source: EventText, purpose: Purpose, event: &mut Event) -> Result<f64, Fault> {
        self.parsed.parse(source.text, event)?;
        self.is_prepared = matches!(purpose, Purpose::Decay(_));
        match purpose {
            Purpose::Copy => event.particles.clear(),
            Purpose::Decay(decayer) => self.view.prepare(&self.parsed.record, decayer, event)?,
            Purpose::Inspect => {
                self.view.show(&self.parsed.record, event)?;
                View::remove_bystanders(event);
            }
        }
        Ok(self.parsed.weight())
    }

    fn estimate(&self) -> Option<[f64; 2]> {
        self.parsed.estimate()
    }

    fn write(
        &mut self,
        source: EventText,
        event: &Event,
        factor: f64,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        self.decayed.clone_from(&self.parsed.record);
        if self.is_prepared {
            self.view.merge(event, &mut self.decayed);
        }
        out.extend_from_slice(source.before);
        let factors = print::WeightFactors { weights: factor, cross_section: self.cross_section_factor };
        print::event(&self.parsed, source.text, &self.decayed, factors, out);
        Ok(())
    }
}
