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
mod masses;
mod models;
mod properties;
#[cfg(feature = "cli")]
mod references;
mod rust_example;
mod symmetries;
