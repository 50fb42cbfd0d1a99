//! All that precedes the events: the header and the `<init>` block.

mod declarations;
mod elements;
mod head;
mod parameters;
mod record;
mod totals;

pub(in crate::formats) use self::elements::history;
pub(in crate::formats) use self::head::LhefHead;
pub(in crate::formats) use self::parameters::with_used_parameters;
pub(in crate::formats) use self::record::write_card;
