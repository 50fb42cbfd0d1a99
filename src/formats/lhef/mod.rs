//! Les Houches event files, versions 1 to 3. What the decay does not change is copied as bytes.

mod extras;
mod framing;
mod head;
mod markup;
mod parse;
mod print;

pub(super) use self::framing::write_tail;
pub(super) use self::head::Head;
pub(super) use self::markup::write_escaped;
pub(super) use self::parse::Parsed;
pub(super) use self::print::Layout;
use super::{Codec, Cut, EventText, Fault, Format, Purpose, Sample, Scaling, Stamp, Translation};
use crate::event::Event;

pub(super) struct LesHouches;

impl Format for LesHouches {
    fn head_length(&self, text: &[u8], complete: bool) -> Result<Option<usize>, Fault> {
        Ok(framing::outline(text, complete)?.map(|outline| outline.length))
    }

    fn cut(&self, text: &[u8], complete: bool) -> Result<Cut, Fault> {
        framing::cut(text, complete)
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
    fn read(&mut self, source: EventText, _: Purpose, event: &mut Event) -> Result<f64, Fault> {
        self.parse(source.text, event)?;
        Ok(self.weight.0)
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
