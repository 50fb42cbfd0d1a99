//! The kinds of step. Each implements `Kind` in a file of its own, and `Form` holds any one of them.

mod boson;
mod flat;
mod form;
mod general;
mod kind;
mod paper_form;
mod spinors;
mod tau;
mod threshold;
mod top;

#[cfg(test)]
mod tests;

pub(super) use boson::{Boson, Chiral};
pub(crate) use flat::{Flat, FlatParent};
pub(crate) use form::Form;
pub(crate) use general::General;
pub(crate) use kind::{Decaying, Kind, Tools, Turned};
pub(crate) use paper_form::{PaperDecay, PaperForm};
pub(crate) use tau::Tau;
pub(crate) use threshold::Threshold;
pub(super) use top::Top;
