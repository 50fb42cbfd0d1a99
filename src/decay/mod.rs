//! Decays: the channel, the masses, and the angles, in each parent's rest frame.
//!
//! A decay is a tree of `step`s. Their `shape`s do not depend on spin, and are drawn first. `sequential` then turns
//! each by its parent's spin state. The paper's `closed_forms` are two kinds of step; any other is a `splitting`.

mod boson;
mod chain_amplitude;
mod channels;
mod closed_channel;
mod closed_forms;
mod form_choice;
mod hit_and_miss;
mod lattice;
mod line_shape;
mod masses;
mod off_shell;
mod phase_space;
mod random;
mod ratios;
mod rows;
mod selection;
mod sequential;
mod shape;
mod splitting;
mod step;
mod top;
mod tree_builder;
mod trials;
mod widths;

#[cfg(test)]
mod tests;

pub(crate) use chain_amplitude::ChainAmplitudes;
pub(crate) use channels::Channels;
pub(crate) use hit_and_miss::{HitAndMiss, host_bound};
pub(crate) use masses::draw_masses;
pub(crate) use off_shell::OffShellRatio;
pub(crate) use random::Random;
pub(crate) use rows::{ColourTags, RowStyle, append_products, write_reshuffled};
pub(crate) use selection::Selection;
pub(crate) use sequential::Sequential;
pub(crate) use shape::{Parent, Sampler, Workspace};
pub(crate) use step::{Form, Product};
pub(crate) use trials::Effort;
pub(crate) use widths::{two_body_width, with_computed_widths};
