//! How a part is normalised in the merged file.

use crate::formats::Scaling;

pub(super) struct Change {
    pub scaling: Scaling,
    /// The factor on each event's weights.
    pub weights: f64,
    /// The errors of the processes' cross sections, where the scaling does not give them.
    pub errors: Vec<f64>,
}
