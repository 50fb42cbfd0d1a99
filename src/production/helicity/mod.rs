//! The helicities that a sample was made with, and the frames in which they are defined.

mod frames;
mod polarisation;
mod written;

pub(super) use frames::Evaluated;
pub(crate) use frames::HelicityFrames;
pub(super) use polarisation::{Braces, Observers};
pub(crate) use written::WrittenHelicities;
