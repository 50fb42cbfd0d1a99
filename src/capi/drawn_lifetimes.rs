//! Some drivers set VTIMUP only once. A lifetime that was drawn into /HEPEUP/ then stays there, and must not pass for
//! one that the next event states.

use crate::event::Particle;

#[derive(Default)]
pub(super) struct DrawnLifetimes {
    /// The lifetime that was last drawn into each row.
    by_row: Vec<f64>,
    /// The lifetimes that the event in hand came with.
    stated: Vec<f64>,
}

impl DrawnLifetimes {
    /// Takes the rows before their decay.
    #[inline]
    pub fn clear_stale(&mut self, rows: &mut [Particle]) {
        self.stated.clear();
        for (index, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.lifetime > 0.0) {
            if self.by_row.get(index) == Some(&row.lifetime) {
                row.lifetime = 0.0;
            } else {
                self.stated.push(row.lifetime);
            }
        }
    }

    /// Takes the rows after their decay.
    #[inline]
    pub fn remember(&mut self, rows: &[Particle]) {
        for (index, row) in rows.iter().enumerate() {
            if row.lifetime > 0.0 && !self.stated.contains(&row.lifetime) {
                self.by_row.resize(self.by_row.len().max(index + 1), 0.0);
                self.by_row[index] = row.lifetime;
            }
        }
    }
}
