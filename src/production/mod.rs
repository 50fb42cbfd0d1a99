//! From a hard process to its production amplitudes: the subprocess, its diagrams, and the point at which they
//! are evaluated.

mod cache;
mod clean;
mod diagram_choice;
mod emission;
mod evaluation;
mod helicity_frames;
mod host_matrix_elements;
mod polarisation;
mod scalar;
mod subprocess;

#[cfg(test)]
mod tests;

pub(crate) use cache::Cache;
pub(crate) use evaluation::Production;
pub(crate) use host_matrix_elements::{Host, MatrixElements, Stage};
