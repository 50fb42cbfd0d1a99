//! The C layer: the only place that knows of pointers.
//!
//! The comments on exported items become the text of `include/spindecay.h`, whose opening states the rules for
//! pointers that every function here relies on.

#![allow(unsafe_code)]

mod status;

mod handle;

mod hepeup;

mod heprup;

mod arrays;

mod hepevt;

mod next_event;

mod callbacks;

mod queries;

mod results;

mod cross_sections;
/// cbindgen:ignore
mod float_environment;
mod guard;
mod host_random;
mod pointers;
mod table;

#[cfg(test)]
mod tests;
