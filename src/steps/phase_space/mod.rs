//! The phase space of one step: points in it, integrals over it, and the largest weight in it.

mod envelope;
mod lattice;
mod routes;

pub(crate) use envelope::{Envelopes, Search};
pub(crate) use lattice::{Integral, Lattice, estimate, integrate};
pub(crate) use routes::{AZIMUTHS, FIRST_POLAR, MAX_PRODUCTS, PhasePoint, PhaseSpace, Pole, Variables};
