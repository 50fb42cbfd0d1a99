//! Exact SU(3) colour: tensors as sums of flows, a basis for each current, and orthonormal states for a process.

mod basis;
mod factors;
mod flow;
mod states;

pub(super) use basis::Basis;
pub(super) use factors::{traced, vertex_colour};
pub(super) use flow::{Colour, Flow};
pub(super) use states::{ColourStates, PANEL, StatePanel};
