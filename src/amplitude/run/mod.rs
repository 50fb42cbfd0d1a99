//! A plan, and its evaluation for each event.
//!
//! The `evaluator` fills in the `inputs`, runs the `program` on several helicities at once, and turns flows into
//! colour states. It allocates nothing after the first event.

mod evaluator;
mod inputs;
mod lanes;
mod mirror;
mod plan;
mod program;
mod wavefunctions;

pub(crate) use evaluator::{Amplitudes, Evaluator, index_at, squared_norm};
pub(super) use inputs::{EventInputs, FunctionInput, LegInput, MomentumInput, Propagator};
pub(crate) use inputs::{External, Point};
pub(super) use mirror::MirrorImage;
pub(super) use plan::Cell;
pub(crate) use plan::Plan;
pub(super) use program::{IMAGINARY_UNIT, Kernel, Operation, Program, Rank, SHORT_PROGRAM, Slot, ZERO};
pub(crate) use wavefunctions::TENSOR_STATES;
