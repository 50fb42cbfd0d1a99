//! From a hard process to the spin state of its parents.
//!
//! An event's flavours give its `subprocess`, which knows its diagrams. Its `route` says whose amplitude it takes: that
//! subprocess's or, near a soft or collinear `emission`, the Born process's. The `evaluation` makes a `clean` point for
//! that amplitude, and leaves a `state`.

mod clean;
mod collision;
mod emission;
mod evaluation;
mod helicity;
mod host_matrix_elements;
mod route;
mod scalar;
mod signed;
mod signed_weight;
mod state;
mod subprocess;
mod treatment;

#[cfg(test)]
mod tests;

pub(crate) use collision::Collision;
pub(crate) use evaluation::Production;
pub(crate) use helicity::WrittenHelicities;
pub(crate) use host_matrix_elements::{Host, MatrixElements, Stage};
pub(crate) use route::{Extent, Route};
pub(crate) use signed_weight::signed_weight;
pub(crate) use state::{Correlation, Rows, SpinSource, SpinState};
pub(crate) use subprocess::Cache;
pub use treatment::Treatment;
