//! Finds the vertex of the hard process.

use super::family::{Family, INCOMING, can_decay, is_incoming};
use crate::error::{Error, ErrorKind, Result};
use crate::event::status;
use crate::model::pdg;

pub(super) struct HardVertex {
    pub incoming: Vec<usize>,
    pub outgoing: Vec<usize>,
}

impl HardVertex {
    /// The collision from which the row `parent` descends, or else the one that the statuses tell.
    pub fn find(family: &Family, parent: Option<usize>) -> Result<Self> {
        let rows = family.rows;
        let origin = parent.map(|row| origin_of(family, row));
        let mut incoming: Vec<usize> = origin.into_iter().flat_map(|row| family.mothers(row)).collect();
        let is_linked = incoming.len() == 2;
        if !is_linked {
            // A lone ancestor, such as a Higgs boson, may have been made only to decay.
            let has_decayed = |&row: &usize| family.has_children(family.last_copy(row));
            let ancestor = incoming.first().copied().filter(|&row| is_incoming(&rows[row]));
            let ancestor = ancestor.or(origin.filter(has_decayed)).map(|row| vec![row]);
            incoming = marked_as_incoming(family).or(ancestor).ok_or_else(|| not_found(family, parent))?;
        }
        incoming.sort_unstable();
        let is_outgoing = |&row: &usize| match family.mothers(row).next() {
            Some(_) => family.mothers(row).any(|mother| incoming.contains(&mother)),
            None => !is_linked && matches!(rows[row].status, status::OUTGOING | status::DECAYED),
        };
        let outgoing = (0..rows.len()).filter(|row| !incoming.contains(row)).filter(is_outgoing).collect();
        Ok(Self { incoming, outgoing })
    }
}

/// The particle of the hard process that a row descends from, through copies and decays.
fn origin_of(family: &Family, row: usize) -> usize {
    let above = |&row: &usize| {
        let mut mothers = family.mothers(row);
        let only_mother = mothers.next().filter(|_| mothers.next().is_none());
        let is_resonance =
            |&mother: &usize| can_decay(&family.rows[mother]) && !is_incoming(&family.rows[mother]);
        family.previous_copy(row).or(only_mother.filter(is_resonance))
    };
    std::iter::successors(Some(row), above).last().unwrap_or(row)
}

/// The two rows whose statuses mark them as incoming, for records whose outgoing particles do not name both.
fn marked_as_incoming(family: &Family) -> Option<Vec<usize>> {
    /// /HEPEVT/ has no status for incoming particles, and most hosts use this one, for the beams too.
    const DOCUMENTATION: i32 = 3;
    let rows = family.rows;
    let last_with = |status| {
        let is_last = |row: usize| {
            rows[row].status == status && family.children(row).all(|child| rows[child].status != status)
        };
        (0..rows.len()).filter(|&row| is_last(row)).collect()
    };
    INCOMING.into_iter().chain([DOCUMENTATION]).map(last_with).find(|rows: &Vec<usize>| rows.len() == 2)
}

fn not_found(family: &Family, parent: Option<usize>) -> Error {
    let cause = match parent {
        Some(row) => {
            let name = pdg::name(family.rows[row].pdg);
            format!("the mothers of the {name} in row {} do not lead to two incoming particles", row + 1)
        }
        None => "no two rows are marked as incoming".to_owned(),
    };
    Error::new(ErrorKind::NoHardProcess, format!("the record has no recognisable hard process: {cause}"))
}
