//! Les Houches event files, versions 1 to 3. What the decay does not change is copied as bytes.

mod extras;
mod fields;
mod framing;
mod head;
mod markup;
mod parse;
mod patch;
mod print;

use self::head::Head;
use self::parse::Parsed;
use super::{Codec, Cut, EventText, Fault, Format, Kind, Sample, Scaling, Stamp, Translation};
use crate::event::Event;

pub(super) struct LesHouches;

impl Format for LesHouches {
    fn head_length(&self, text: &[u8], complete: bool) -> Result<Option<usize>, Fault> {
        Ok(framing::outline(text, complete)?.map(|outline| outline.length))
    }

    fn cut(&self, text: &[u8], complete: bool) -> Result<Cut, Fault> {
        framing::cut(text, complete)
    }

    fn translation(&self, head: &[u8], output: Kind) -> Result<Box<dyn Translation>, Fault> {
        match output {
            Kind::LesHouches => Ok(Box::new(Head::read(head)?)),
            Kind::Hepmc3 => Err(Fault::new(0, "HepMC3 output is not built yet")),
        }
    }
}

impl Translation for Head {
    fn sample(&self) -> &Sample {
        &self.sample
    }

    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>) {
        self.write(head, stamp, scaling, out);
    }

    fn codec(&self, _: &Scaling) -> Box<dyn Codec> {
        Box::new(Parsed::default())
    }

    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String> {
        framing::write_tail(tail, self.newline, out)
    }
}

impl Codec for Parsed {
    fn read(&mut self, source: EventText, event: &mut Event) -> Result<f64, Fault> {
        self.parse(source.text, event)?;
        Ok(self.weight)
    }

    fn write(
        &mut self,
        source: EventText,
        event: &Event,
        factor: f64,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        out.extend_from_slice(source.before);
        print::event(self, source.text, event, factor, out)
    }
}
