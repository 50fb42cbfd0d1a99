//! The hard event: plain data in GeV, with Les Houches conventions, whatever the host.

mod record;

pub use record::{Event, Particle};
pub(crate) use record::{Label, Matching, status};
