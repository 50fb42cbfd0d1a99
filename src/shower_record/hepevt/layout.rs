//! Tells entries from what a wrong capacity or precision makes of them. Only the statuses are in the same place
//! whatever those are, so such a record would often pass for one with nothing to decay.

use super::Entry;
use super::herwig::{BOTH_BEAMS, FIRST_BEAM};
use crate::event::status;

/// Why the entries cannot be a record's, if so.
pub(crate) fn misfit(entries: &[Entry]) -> Option<String> {
    let filled = || entries.iter().filter(|entry| entry.status != 0);
    if 2 * filled().filter(|entry| is_physical(entry)).count() < filled().count() {
        return Some("most entries have no physical momentum and mass".to_owned());
    }
    let fault = |(at, entry): (usize, &Entry)| {
        let fault = match entry.status {
            status::OUTGOING if entry.pdg == 0 => "is a final particle without a code",
            FIRST_BEAM if at == 0 && entry.mothers != [0; 2] => "is a beam with a mother",
            BOTH_BEAMS if entries[0].status == FIRST_BEAM && entry.mothers == [0; 2] => {
                "does not name the beams"
            }
            _ => return None,
        };
        Some(format!("entry {} {fault}", at + 1))
    };
    entries.iter().enumerate().find_map(fault)
}

/// A negative mass means a spacelike momentum, and some hosts leave the masses at 0.
fn is_physical(Entry { momentum, mass, .. }: &Entry) -> bool {
    let excess = momentum.mass_squared() - mass * mass.abs();
    let tolerance = 0.01 * momentum.e * momentum.e;
    (1e-9..1e12).contains(&momentum.e.abs()) && excess >= -tolerance && (excess <= tolerance || *mass == 0.0)
}
