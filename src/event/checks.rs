//! What every event must satisfy before anything follows its mothers or uses its numbers.

use super::{Event, Particle};
use crate::error::{Error, ErrorKind, Result};

/// Far above any collider, and low enough for no power in an amplitude to overflow.
const LARGEST_ENERGY: f64 = 1e12;

pub(crate) fn check(event: &Event) -> Result<()> {
    let rows = &event.particles;
    let mut mothers_precede = true;
    for (index, row) in rows.iter().enumerate() {
        let p = row.momentum;
        if ![p.px, p.py, p.pz, p.e, row.mass].iter().all(|value| value.abs() <= LARGEST_ENERGY) {
            let fault = if p.is_finite() && row.mass.is_finite() { "above 1e12 GeV" } else { "not finite" };
            let message = format!("row {} has a momentum or mass that is {fault}", index + 1);
            return Err(Error::new(ErrorKind::NotFinite, message));
        }
        check_mothers_exist(rows, index)?;
        mothers_precede &= row.mothers.iter().all(|&mother| mother as usize <= index);
    }
    if !event.alpha_s.is_finite() {
        return Err(Error::new(ErrorKind::NotFinite, "the strong coupling is not finite"));
    }
    if mothers_precede { Ok(()) } else { check_for_cycles(rows) }
}

#[inline]
pub(crate) fn check_mothers_exist(rows: &[Particle], index: usize) -> Result<()> {
    if let Some(mother) = rows[index].mothers.iter().find(|&&mother| mother as usize > rows.len()) {
        let message = format!("row {} has mother {mother}, but there are {} rows", index + 1, rows.len());
        return Err(Error::new(ErrorKind::Mother, message));
    }
    Ok(())
}

fn check_for_cycles(rows: &[Particle]) -> Result<()> {
    // The row from which each was first reached.
    let mut reached_from = vec![None; rows.len()];
    for start in 0..rows.len() {
        let mut next = Some(start);
        while let Some(row) = next.filter(|&row| reached_from[row].is_none()) {
            reached_from[row] = Some(start);
            next = rows[row].mother();
            if next.is_some_and(|mother| reached_from[mother] == Some(start)) {
                let message = format!("the mothers form a cycle through row {}", row + 1);
                return Err(Error::new(ErrorKind::Mother, message));
            }
        }
    }
    Ok(())
}
