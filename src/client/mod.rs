//! What a program may ask of a run. These types hide the inner ones, which are free to change.

mod remarks;
mod run_summary;

pub use remarks::Remarks;
pub use run_summary::RunSummary;

use crate::card::Settings;

impl Settings {
    /// The number of the first event, for a host that counts events itself.
    pub fn first_event(&self) -> u64 {
        self.first_event
    }

    /// Whether the host is to multiply each event's weights by its branching factor.
    pub fn scales_weights(&self) -> bool {
        self.scale_weights
    }
}
