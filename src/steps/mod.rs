//! One step of a decay: its kinds, and the phase space and random numbers that they draw from.

mod diagrams;
mod differential_width;
mod form_choice;
mod joint_state;
mod kinds;
mod line_shape;
mod mass_curve;
mod phase_space;
mod product_lines;
mod products;
mod random;
mod shape;
mod step;
mod tau;
mod trials;

pub(crate) use diagrams::{InnerLine, inner_lines, step_diagrams, with_model_limits};
pub(crate) use differential_width::{DifferentialWidth, Integration};
pub(crate) use form_choice::{closed_form, tau_channel};
pub(crate) use joint_state::JointState;
pub(crate) use kinds::{
    Decaying, Flat, FlatParent, Form, General, Kind, PaperDecay, PaperForm, Tau, Threshold, Tools, Turned,
};
pub(crate) use line_shape::LineShape;
pub(crate) use mass_curve::MassCurve;
pub(crate) use phase_space::MAX_PRODUCTS;
pub(crate) use product_lines::{MassPair, ProductLine, ProductLines};
pub(crate) use products::{Product, StepProduct};
pub(crate) use random::Random;
pub(crate) use shape::{StepShape, Workspace};
pub(crate) use step::{Alternative, Band, Step};
pub(crate) use tau::{RecordedTau, TauChannel};
pub(crate) use trials::{Effort, until_hit};
