//! Writes decays in the standard convention: mothers, and ranges of daughters.

use super::{Entry, number, steps};
use crate::event::{Particle, status};

/// Removes the entries of old decays, which `rows` lacks.
pub(super) fn keep_only(rows: &[Particle], entries: &mut Vec<Entry>) {
    if rows.len() == entries.len() {
        return;
    }
    let kept_before = |pointer: i32| rows.partition_point(|row| (row.origin as i32) < pointer) as i32;
    let renumber = |row: &Particle| {
        let entry = entries[row.origin as usize - 1];
        let [first, last] = entry.daughters;
        let range = [kept_before(first) + 1, kept_before(last.max(first).saturating_add(1))];
        let daughters = if first > 0 && range[0] <= range[1] { range } else { [0; 2] };
        Entry { mothers: row.mothers, daughters, ..entry }
    };
    *entries = rows.iter().map(renumber).collect();
}

/// Appends the decay products, which are the rows of `record` beyond the entries.
pub(super) fn append(record: &[Particle], entries: &mut Vec<Entry>) {
    for step in steps(&record[entries.len()..]) {
        let pointer = step[0].mothers[0];
        let first = number(entries.len());
        let mother = &mut entries[pointer as usize - 1];
        mother.status = status::DECAYED;
        mother.daughters = [first, first + step.len() as i32 - 1];
        let vertex = mother.decay_point(record[pointer as usize - 1].lifetime);
        entries.extend(step.iter().map(|row| Entry { mothers: [pointer, 0], ..Entry::product(row, vertex) }));
    }
}
