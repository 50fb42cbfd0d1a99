//! What every event must satisfy before anything follows its mothers or uses its numbers.

use super::rows::{Event, Particle};
use crate::error::{Error, ErrorKind, Result};

/// Far above any collider, and low enough for no power in an amplitude to overflow.
const LARGEST_ENERGY: f64 = 1e12;

#[inline]
pub(crate) fn check(event: &Event) -> Result<()> {
    let mut is_plain = event.alpha_s.is_finite();
    for (index, row) in event.particles.iter().enumerate() {
        is_plain &=
            is_moderate(row) & (row.mothers[0] as usize <= index) & (row.mothers[1] as usize <= index);
    }
    if is_plain { Ok(()) } else { check_closely(event) }
}

fn is_moderate(Particle { momentum: p, mass, .. }: &Particle) -> bool {
    [p.px, p.py, p.pz, p.e, *mass].iter().fold(true, |all, value| all & (value.abs() <= LARGEST_ENERGY))
}

/// The slow check, for an event with a fault or with a mother that does not precede her daughter.
#[cold]
fn check_closely(event: &Event) -> Result<()> {
    let rows = &event.particles;
    for (index, row) in rows.iter().enumerate() {
        if !is_moderate(row) {
            let fault = if row.momentum.is_finite() && row.mass.is_finite() {
                "above 1e12 GeV"
            } else {
                "not finite"
            };
            let message = format!("row {} has a momentum or mass that is {fault}", index + 1);
            return Err(Error::new(ErrorKind::NotFinite, message));
        }
        check_mothers_exist(rows, index)?;
    }
    if !event.alpha_s.is_finite() {
        return Err(Error::new(ErrorKind::NotFinite, "the strong coupling is not finite"));
    }
    check_for_cycles(rows)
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
