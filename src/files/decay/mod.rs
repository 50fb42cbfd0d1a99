//! A file of events to a file of decayed events.

mod brief;
mod correction;
mod first_events;
mod job;
mod report;
mod run;
mod workers;

pub(crate) use self::brief::{Brief, warning_lines};
pub(crate) use self::report::DecayReport;
pub(crate) use self::run::{DecayOptions, decay};
pub(super) use run::REWEIGHT_COMMENT;
pub(crate) use workers::Task;
