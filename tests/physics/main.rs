//! The physics, through the public interface.

#[path = "../support/events.rs"]
mod events;

mod bad_events;
mod channels;
mod closed_forms;
mod density;
mod diagrams;
mod distributions;
mod general;
mod import;
mod loops;
mod masses;
mod models;
mod properties;
mod rates;
#[cfg(feature = "cli")]
mod references;
mod rust_example;
mod symmetries;
mod taus;
mod weights;
