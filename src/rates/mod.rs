//! Widths and branching ratios.
//!
//! A `ParameterPoint` has one `DecayTable` for each species, and `Ratios` finds a written step's part of it.

mod final_states;
mod given;
mod off_shell_widths;
mod partial_widths;
mod point;
mod ratios;
mod resonances;
mod table;
mod table_builder;
mod three_body;
mod view;

pub(crate) use final_states::{final_states, lighter_than};
pub(crate) use off_shell_widths::is_broad;
pub(crate) use partial_widths::{StepSpec, step_order};
pub(crate) use point::ParameterPoint;
pub(crate) use ratios::{Ratios, StepRequest};
pub(crate) use table::RowSource;
pub(crate) use table::{ROUNDING, Row};
#[cfg(feature = "cli")]
pub(crate) use view::RowView;
pub(crate) use view::TableView;
