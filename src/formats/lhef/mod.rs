//! Les Houches event files, versions 1 to 3. What the decay does not change is copied as bytes.

mod columns;
mod declarations;
mod extras;
mod framing;
mod head;
mod markup;
mod parse;
mod print;
mod row;
mod row_scales;
mod totals;
mod weight_tags;

pub(super) use self::extras::write_remark;
pub(super) use self::framing::write_tail;
pub(super) use self::head::{LhefHead, history, write_card};
pub(super) use self::markup::escaped;
pub(super) use self::parse::LhefParsed;
pub(super) use self::print::Layout;
pub(super) use self::weight_tags::list_weights;
use super::format::GroupMark;
use super::weights::WeightEdits;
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

    fn group_mark(&self, between: &[u8]) -> Option<GroupMark> {
        framing::group_mark(between)
    }
}

impl Translation for LhefHead {
    fn sample(&self) -> &Sample {
        &self.sample
    }

    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>) {
        self.write(head, stamp, scaling, out);
    }

    fn codec(&self, _: &Scaling) -> Box<dyn Codec> {
        let context = extras::EventContext { listed_ids: self.listed_ids.clone(), ..Default::default() };
        Box::new(Rewriter { parsed: LhefParsed::default(), context, is_first_version: self.is_first_version })
    }

    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String> {
        framing::write_tail(tail, self.newline, out)
    }
}

/// Changes events where they stand in their text.
struct Rewriter {
    parsed: LhefParsed,
    context: extras::EventContext,
    is_first_version: bool,
}

impl Codec for Rewriter {
    fn follow(&mut self, stamp: &Stamp) {
        self.context.edits = WeightEdits::new(stamp);
        self.context.edits.new_ids.iter_mut().for_each(|id| *id = escaped(id));
        self.context.is_upgraded = self.is_first_version && !stamp.new_weights.is_empty();
    }

    fn read(&mut self, source: EventText, _: Purpose, event: &mut Event) -> Result<f64, Fault> {
        self.parsed.parse(source.text, event)
    }

    fn write(
        &mut self,
        source: EventText,
        event: &Event,
        factor: f64,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        out.extend_from_slice(source.before);
        print::event(&self.parsed, source.text, event, factor, &self.context, out)
    }
}
