//! The /HEPEVT/ record as plain data, in either of its conventions.

mod herwig;
mod layout;
mod standard;

pub(crate) use layout::misfit;

use super::{DecayScope, ProductKinds, View};
use crate::error::Result;
use crate::event::{Event, Particle};
use crate::kinematics::Momentum;

/// One entry. Pointers count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Entry {
    pub status: i32,
    pub pdg: i32,
    pub mothers: [i32; 2],
    pub daughters: [i32; 2],
    pub momentum: Momentum,
    pub mass: f64,
    pub vertex: [f64; 4],
}

impl Entry {
    fn as_row(&self, index: usize) -> Particle {
        let row = Particle::new(self.pdg, self.status, self.momentum, self.mass);
        Particle { mothers: self.mothers, origin: number(index) as u32, ..row }
    }

    fn product(row: &Particle, vertex: [f64; 4]) -> Self {
        let Particle { pdg, status, momentum, mass, .. } = *row;
        Self { status, pdg, momentum, mass, vertex, ..Self::default() }
    }

    /// Where the particle decays after this proper lifetime, in mm.
    fn decay_point(&self, lifetime: f64) -> [f64; 4] {
        if lifetime == 0.0 {
            return self.vertex;
        }
        let Momentum { px, py, pz, e } = self.momentum * (lifetime / self.momentum.mass());
        std::array::from_fn(|axis| self.vertex[axis] + [px, py, pz, e][axis])
    }
}

fn as_rows(entries: &[Entry]) -> Vec<Particle> {
    entries.iter().enumerate().map(|(index, entry)| entry.as_row(index)).collect()
}

/// Splits decay products into those of each mother.
fn steps(products: &[Particle]) -> impl Iterator<Item = &[Particle]> {
    products.chunk_by(|a, b| a.mothers == b.mothers)
}

fn number(index: usize) -> i32 {
    index as i32 + 1
}

/// The index that a pointer means, if it is one of `entries`.
fn index(pointer: i32, entries: &[Entry]) -> Option<usize> {
    (pointer as usize).checked_sub(1).filter(|&index| index < entries.len())
}

#[derive(Debug)]
pub(crate) struct Hepevt {
    pub entries: Vec<Entry>,
    record: Vec<Particle>,
    view: View,
    is_herwigs: bool,
}

impl Hepevt {
    pub fn new(entries: Vec<Entry>) -> Self {
        let record = as_rows(&entries);
        Self { is_herwigs: herwig::is_herwigs(&entries), entries, record, view: View::default() }
    }

    /// The entries as they stand, with the host's own statuses.
    pub fn rows(&self) -> Vec<Particle> {
        as_rows(&self.entries)
    }

    /// Fills `hard` with the hard process and the decays that it has.
    pub fn show(mut self, hard: &mut Event) -> Result<()> {
        if self.is_herwigs {
            herwig::translate(&self.entries, DecayScope { species: &[], redecay: false }, &mut self.record);
        }
        self.view.show(&self.record, hard)
    }

    /// Fills `hard` from the entries. Returns the rows that it may grow to, if the entries are to fit `capacity`.
    pub fn prepare(
        &mut self,
        scope: DecayScope,
        products: ProductKinds,
        hard: &mut Event,
        capacity: usize,
    ) -> Result<usize> {
        if !self.is_herwigs {
            return self.view.prepare(&self.record, scope, hard).map(|()| capacity);
        }
        herwig::translate(&self.entries, scope, &mut self.record);
        self.view.prepare(&self.record, scope, hard)?;
        herwig::refuse_redecay(scope, hard)?;
        herwig::refuse_sextets(products)?;
        let extra = self
            .view
            .parents(hard, scope)
            .map(|parent| herwig::extra_entries(&self.entries, parent, products));
        Ok(capacity.saturating_add_signed(-extra.sum::<isize>()))
    }

    /// Takes the event that `prepare` filled, once decayed.
    pub fn merge(&mut self, hard: &Event) {
        self.view.merge(hard, &mut self.record);
        let old = &self.record[..self.record.partition_point(|row| row.origin > 0)];
        for row in old {
            let entry = &mut self.entries[row.origin as usize - 1];
            entry.momentum = row.momentum;
            entry.mass = row.mass;
        }
        if self.is_herwigs {
            herwig::append(&self.record, &mut self.entries);
        } else {
            standard::keep_only(old, &mut self.entries);
            standard::append(&self.record, &mut self.entries);
        }
    }
}
