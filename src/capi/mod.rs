//! The C layer: the only place that knows of pointers.
//!
//! The comments on exported items become the text of `include/spindecay.h`, whose opening states the rules for
//! pointers that every function here relies on.

#![allow(unsafe_code)]

// The header declares the functions in the order of these modules, which the blank lines keep from rustfmt.
mod border;

mod handle;

mod records;

mod next_event;

mod callbacks;

mod queries;

mod results;

mod weighing;

mod cross_sections;
mod drawn_lifetimes;
mod host_random;
mod run;

#[cfg(test)]
mod tests;
