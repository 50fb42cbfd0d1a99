//! Polynomials in a model's parameters, found from the values of an event's factors at a few nodes.

mod axes;
mod scan;
mod series;

pub(super) use axes::expansion_axes;
pub(super) use scan::{Node, Scan};
pub(super) use series::{PowerSeries, Powers, degree, product};
