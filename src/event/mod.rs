//! The hard event: plain data in GeV, with Les Houches conventions, whatever the host.

mod checks;
mod existing_decays;
mod hard;
mod record;

pub(crate) use checks::{check, check_mothers_exist};
pub(crate) use existing_decays::{CompleteDecay, complete_decays, strip_decays};
pub(crate) use hard::{Body, Follower, HardProcess, Reader};
pub use record::{Event, Particle};
pub(crate) use record::{Label, Matching, retain_rows, status};
