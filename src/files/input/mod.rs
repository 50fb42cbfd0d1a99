//! A run's settings, from the input's header and first events and from the user's cards.

mod cards;
mod kinds;
mod poles;
mod sample;

pub(crate) use self::cards::{Addition, Card, Cards};
pub(super) use self::cards::{files_read, is_model_source};
pub(super) use self::poles::seen_masses;

pub(super) use self::sample::complete_settings;
pub(super) use kinds::EventKinds;
