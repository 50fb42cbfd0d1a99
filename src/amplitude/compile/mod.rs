//! From diagrams to a plan, once for each process.
//!
//! `recipe` turns each Lorentz structure into products of Weyl spinors and vectors, and `equations` applies those and
//! the propagators. `expansion` spells the currents out by helicity as an `expression`, which `schedule` flattens
//! into a program. `assembly` makes the plan of that, with the `shortcuts` that the diagrams allow.

mod assembly;
mod closing;
mod equations;
mod expansion;
mod expression;
mod recipe;
mod schedule;
mod shortcuts;
