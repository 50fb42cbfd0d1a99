//! Les Houches event files, versions 1 to 3. What the decay does not change is copied as bytes.

mod codec;
mod columns;

mod extras;
mod framing;
mod header;
mod markup;
mod parse;
mod print;
mod row;
mod row_scales;

mod weight_list;
mod weight_tags;

pub(super) use self::codec::LesHouches;
pub(super) use self::extras::write_remark;
pub(super) use self::framing::write_tail;

pub(super) use self::header::{LhefHead, history, with_used_parameters, write_card};
pub(super) use self::markup::escaped;
pub(super) use self::parse::LhefParsed;
pub(super) use self::print::Layout;
pub(super) use self::weight_list::WeightList;
pub(super) use self::weight_tags::list_weights;
