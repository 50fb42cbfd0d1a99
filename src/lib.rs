//! Spin-correlated decays of top quarks and W and Z bosons in collider events.

mod amplitude;

mod capi;

mod decay;

mod decayer;

mod error;

mod event;

#[cfg(feature = "cli")]
mod files;

#[cfg(feature = "cli")]
mod formats;

mod kinematics;

mod model;

mod production;

mod rates;

mod settings;

mod setup;

mod shower_record;

mod spin;

mod steps;

#[cfg(feature = "cli")]
mod report;

mod summary;

mod text;
mod weights;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;

// The unit tests make their events as the other tests do, through the public names.
#[cfg(test)]
extern crate self as spindecay;
#[cfg(test)]
#[path = "../tests/support/events.rs"]
mod test_events;

#[cfg(all(feature = "cli", any(test, fuzzing)))]
pub mod fuzzing;

pub use decayer::{Decayer, Outcome, Remarks, RunSummary, Weights};
pub use error::{Error, ErrorKind};
pub use event::{Event, GroupPlace, Particle, SpinDensity, SpinParent};
#[cfg(feature = "cli")]
pub use files::{EventReader, EventRewriter, FileDecay, FileError, FileProgress, FileSummary};
pub use kinematics::Momentum;
pub use settings::Settings;
pub use summary::Treatment;
