//! Decays: the channel, the masses, and the angles, in each parent's rest frame.
//!
//! A decay is a tree of steps. Their shapes do not depend on spin, and the `sampler` draws them first. `sequential`
//! then turns each by its parent's spin state.

mod channels;
mod hit_and_miss;
mod masses;
mod off_shell;
mod parent;
mod rows;
mod sampler;
mod selection;
mod sequential;

pub(crate) use channels::Channels;
pub(crate) use channels::LineRatio;
pub(crate) use hit_and_miss::{HitAndMiss, host_bound};
pub(crate) use masses::draw_masses;
pub(crate) use off_shell::OffShellRatio;
pub(crate) use parent::Parent;
pub(crate) use rows::{ColourTags, RowStyle, append_products, write_reshuffled};
pub(crate) use sampler::Sampler;
pub(crate) use selection::Selection;
pub(crate) use sequential::Sequential;
