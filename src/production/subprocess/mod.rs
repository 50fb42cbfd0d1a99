//! An event's flavours, and the diagrams that count for them.

mod ambiguity;
mod amplitudes;
mod cache;
mod diagram_choice;
#[cfg(test)]
mod diagram_counts;
mod flavours;
mod legs;
mod line_matching;
mod loops;

pub(super) use amplitudes::Amplitude;
pub(crate) use cache::Cache;
pub(crate) use flavours::Subprocess;
pub(super) use legs::is_in_every_diagram;
