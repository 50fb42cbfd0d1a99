//! The hard event: plain data in GeV, with Les Houches conventions, whatever the host.

mod checks;
mod density;
mod existing_decays;
mod frames;
mod hard;
mod rescale;
mod rows;

pub(crate) use checks::{check, check_mothers_exist};
pub use density::{SpinDensity, SpinParent};
#[cfg(feature = "cli")]
pub(crate) use existing_decays::CompleteDecay;
pub(crate) use existing_decays::{complete_decays, remove_products, strip_decays};
pub(crate) use frames::{Frames, centre};
pub(crate) use hard::{Body, Follower, HardFinder, HardProcess};
pub(crate) use rescale::{Rescaling, Scope, rescale};
pub use rows::{Event, GroupPlace, Particle};
pub(crate) use rows::{Label, retain_rows, status};
