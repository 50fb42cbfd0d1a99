//! General event records, in which the hard process has to be found and its parents may have been showered.
//!
//! A record is a list of [`Particle`](crate::Particle)s with the statuses of HepMC and /HEPEVT/ (1 is undecayed,
//! 2 decayed, the rest particular to a generator) and up to two mothers each. A [`View`] shows it to the decayer as a Les
//! Houches event, and merges the decays back.

mod carry;
mod family;
pub(crate) mod hepevt;
mod merge;
mod scope;
mod taus;
mod vertex;
mod view;

pub(crate) use scope::{DecayScope, ProductKinds};
pub(crate) use view::View;
