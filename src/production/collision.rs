//! What a production amplitude is evaluated on.

use crate::event::{Event, HardProcess};
use crate::kinematics::RestFrame;

/// An event's hard process at rest, with the masses that it came with or with others.
#[derive(Clone, Copy)]
pub(crate) struct Collision<'a> {
    pub event: &'a Event,
    pub hard: &'a HardProcess,
    /// The rest frame of the hard process, as the host sees it.
    pub rest_frame: &'a RestFrame,
    /// For an amplitude off the parents' shells: the masses of the legs on their shells. Else it is empty.
    pub on_shell_masses: &'a [f64],
}
