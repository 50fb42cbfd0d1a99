//! Spin-correlated decays of top quarks and W and Z bosons in collider events.

mod amplitude;

mod capi;

mod card;

mod client;

mod decay;

mod decayer;

mod error;

mod event;

#[cfg(feature = "cli")]
mod formats;

mod kinematics;

mod model;

mod production;

mod setup;

mod shower_record;

mod spin;

#[cfg(feature = "cli")]
mod report;

mod summary;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;

// The unit tests make their events as the other tests do, through the public names.
#[cfg(test)]
extern crate self as spindecay;
#[cfg(test)]
mod survey;
#[cfg(test)]
#[path = "../tests/support/events.rs"]
mod test_events;

#[cfg(all(feature = "cli", any(test, fuzzing)))]
pub mod fuzzing;

pub use card::Settings;
pub use client::{Remarks, RunSummary};
#[cfg(feature = "cli")]
pub use command::{EventReader, EventRewriter, FileDecay, FileError, FileProgress, FileSummary};
pub use decayer::{Decayer, Outcome, Weights};
pub use error::{Error, ErrorKind};
pub use event::{Event, Particle, SpinDensity, SpinParent};
pub use kinematics::Momentum;
pub use summary::Treatment;
