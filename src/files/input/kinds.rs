//! The kinds of event that a sample has. The names of some of its weights follow from them, and must stand in the
//! head before any event is written. `decay all` needs only the particles that they hold.

use std::collections::BTreeMap;

use crate::event::{self, Event, Particle};
use crate::formats::{Batch, Purpose, Reader, Translation};
use crate::model::partons;

/// Real samples have a few dozen.
const MOST_KINDS: usize = 10_000;
/// A pipe cannot be read twice, so only this much of its text is looked at.
const LONGEST_LOOK_AHEAD: usize = 8 << 20;

/// The first event of each kind. Events are of one kind if their rows differ only in partons and momenta.
#[derive(Default)]
pub(in crate::files) struct EventKinds {
    first: BTreeMap<Vec<[i32; 3]>, Event>,
    /// Events with other partons, or with another process's label, are of another kind too.
    is_by_subprocess: bool,
    /// The whole input was searched.
    pub is_complete: bool,
}

impl EventKinds {
    /// Searches the whole input if it can be read again. The run itself reports a fault.
    pub fn of(reader: &mut Reader, translation: &dyn Translation, is_by_subprocess: bool) -> Self {
        let mut kinds = Self { is_by_subprocess, ..Self::default() };
        let mut codec = translation.unscaled_codec();
        let mut event = Event::default();
        let mut add_batch = |batch: &Batch| {
            for index in 0..batch.len() {
                if codec.read(batch.event(index), Purpose::Inspect, &mut event).is_ok() {
                    kinds.add(&event);
                }
            }
        };
        let again = reader.reopen();
        let is_whole = again.is_some();
        match again {
            Some(mut again) => {
                let mut batch = Batch::default();
                while again.next(&mut batch).unwrap_or(false) {
                    add_batch(&batch);
                }
            }
            None => add_batch(&reader.peek(usize::MAX, LONGEST_LOOK_AHEAD)),
        }
        kinds.is_complete = is_whole && kinds.first.len() < MOST_KINDS;
        kinds
    }

    /// Returns whether the event is of a new kind.
    pub fn add(&mut self, event: &Event) -> bool {
        let rows = &event.particles;
        let mother =
            |row: &Particle| row.mother().and_then(|at| rows.get(at)).filter(|mother| mother.status > 0);
        let counts =
            |row: &&Particle| self.is_by_subprocess || row.status > 0 && !partons::is_parton(row.pdg);
        let entries = rows
            .iter()
            .filter(counts)
            .map(|row| [row.pdg, row.status, mother(row).map_or(0, |mother| mother.pdg)]);
        let key = entries.chain(self.is_by_subprocess.then_some([event.process_id, 0, 0])).collect();
        let is_new =
            self.first.len() < MOST_KINDS && !self.first.contains_key(&key) && event::check(event).is_ok();
        if is_new {
            self.first.insert(key, event.clone());
        }
        is_new
    }

    pub fn into_rows(self) -> Vec<Vec<Particle>> {
        self.first.into_values().map(|event| event.particles).collect()
    }

    pub fn into_events(self) -> Vec<Event> {
        self.first.into_values().collect()
    }
}
