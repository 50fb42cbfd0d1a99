//! Real and complex numbers in double precision and in twice that.

mod complex;
mod dilogarithm;
mod double_double;
mod linear;
mod real;
mod twin;

pub(super) use complex::Complex;
pub(super) use dilogarithm::{dilogarithm_of_product, winding, zeta_two};
pub(super) use double_double::DoubleDouble;
pub(super) use linear::Linear;
pub(super) use real::Real;
pub(super) use twin::Twin;
