//! The τ's polarimeter vectors, as event files have them.

use std::fmt::Write;

use crate::event::{Event, Particle};
use crate::steps::RecordedTau;

/// The name of the tag or attribute.
pub(super) const NAME: &str = "spindecay_polarimeters";

/// The code and the three components of each decayed τ among the `rows` that are written for an event. It is empty unless
/// the card asks for it.
pub(super) fn text(event: &Event, rows: &[Particle]) -> String {
    let mut text = String::new();
    for tau in event.polarimeter_current.into_iter().flat_map(|current| RecordedTau::all_in(rows, current)) {
        let [x, y, z] = tau.polarimeter(|momentum| momentum).to_array();
        let _ = write!(text, "{}{} {x:.8} {y:.8} {z:.8}", if text.is_empty() { "" } else { " " }, tau.code);
    }
    text
}
