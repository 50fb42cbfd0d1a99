//! Les Houches in, Les Houches out.

use super::header::LhefHead;
use super::markup::escaped;
use super::parse::LhefParsed;
use super::weight_list::WeightList;
use super::weight_tags::list_weights;
use super::{extras, framing, print};
use crate::event::Event;
use crate::formats::format::{Cut, Format, GroupMark};
use crate::formats::weights::WeightEdits;
use crate::formats::{Codec, DeclaredSample, EventText, Fault, Purpose, Scaling, Stamp, Translation};
use crate::text::tags::unescaped;

pub(in crate::formats) struct LesHouches;

impl Format for LesHouches {
    fn head_length(&self, text: &[u8], complete: bool) -> Result<Option<usize>, Fault> {
        Ok(framing::outline(text, complete)?.map(|outline| outline.length))
    }

    fn cut(&self, text: &[u8], complete: bool) -> Result<Cut, Fault> {
        framing::cut(text, complete)
    }

    fn has_closing(&self, text: &[u8]) -> bool {
        framing::has_closing(text)
    }

    fn group_mark(&self, between: &[u8]) -> Option<GroupMark> {
        framing::group_mark(between)
    }
}

impl Translation for LhefHead {
    fn sample(&self) -> &DeclaredSample {
        &self.sample
    }

    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, scaling: &Scaling, out: &mut Vec<u8>) {
        self.write(head, stamp, scaling, out);
    }

    fn codec(&self, _: &Scaling) -> Box<dyn Codec> {
        let context = extras::EventContext { listed_ids: self.listed_ids.clone(), ..Default::default() };
        Box::new(Rewriter {
            parsed: LhefParsed::default(),
            context,
            weight_list: self.weight_list.clone(),
            is_first_version: self.is_first_version,
        })
    }

    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String> {
        framing::write_tail(tail, self.newline, out)
    }
}

/// Changes events where they stand in their text.
struct Rewriter {
    parsed: LhefParsed,
    context: extras::EventContext,
    weight_list: WeightList,
    is_first_version: bool,
}

impl Codec for Rewriter {
    fn follow(&mut self, stamp: &Stamp) {
        self.context.edits = WeightEdits::new(stamp, escaped);
        self.context.density_form = stamp.density_form;
        self.context.is_upgraded = self.is_first_version && !stamp.new_weights.is_empty();
    }

    fn read(&mut self, source: EventText, _: Purpose, event: &mut Event) -> Result<f64, Fault> {
        self.parsed.parse(source.text, event)
    }

    fn odd_weights(&mut self, source: EventText) -> Option<String> {
        self.weight_list.oddity(source.text, self.parsed.rows_end())
    }

    fn visit_weights(&self, source: EventText, visit: &mut dyn FnMut(&str, f64)) -> Result<(), Fault> {
        list_weights(source.text, self.parsed.rows_end(), &self.context.listed_ids, |_, name, weight| {
            visit(&unescaped(&String::from_utf8_lossy(name)), weight);
            Ok(())
        })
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
