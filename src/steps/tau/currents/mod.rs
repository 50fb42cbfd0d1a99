//! The hadronic currents of the τ⁻, each in its hadrons' rest frame.

mod a1;
mod choice;
mod cleo;
mod current;
mod four_pions;
mod kuehn_santamaria;
mod resonances;
mod three_pions;
mod two_mesons;

pub(super) use choice::of;
pub(super) use current::{Current, HEAVIEST_TAU};
