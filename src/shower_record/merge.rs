//! Writes a hard event's decays back into its record.

use super::carry::fit_into;
use super::view::View;
use crate::event::{Event, Particle, retain_rows, status};

impl View {
    /// Takes the event that `prepare` filled, once decayed. The last copy of each parent gets status 2 and its
    /// products are appended. Rows keep their order and their `origin`, which is 0 for products.
    pub fn merge(&self, hard: &Event, record: &mut Vec<Particle>) {
        let (old, products) = hard.particles.split_at(hard.particles.partition_point(|row| row.origin > 0));
        let index_of = |row: &Particle| row.origin as usize - 1;
        let mut is_kept = vec![false; record.len()];
        for row in old {
            is_kept[index_of(row)] = true;
            if !hard.frozen {
                record[index_of(row)].momentum = row.momentum;
                record[index_of(row)].mass = row.mass;
            }
        }
        let new_numbers = retain_rows(record, &is_kept);

        let mut recoils = Vec::new();
        for step in products.chunk_by(|a, b| a.mothers == b.mothers) {
            let mut mother = step[0].mothers[0] as usize - 1;
            let first_copy = hard.particles[mother];
            // A mother that is no old row is an earlier product, and keeps the recoils of its parent.
            if let Some(parent) = old.get(mother).map(index_of) {
                mother = new_numbers[self.histories[parent].last_copy + 1] as usize - 1;
                record[mother].status = status::DECAYED;
                record[mother].lifetime = first_copy.lifetime;
                recoils = self.recoils(parent);
            }
            let last_copy = record[mother];
            let start = record.len();
            record.extend(step.iter().map(|product| Particle {
                mothers: [mother as i32 + 1; 2],
                colours: product.colours.map(|tag| tag_after_shower(tag, &first_copy, &last_copy)),
                momentum:
                    recoils.iter().rev().fold(product.momentum, |momentum, recoil| recoil.apply(momentum)),
                ..*product
            }));
            if hard.frozen {
                fit_into(last_copy.momentum, &mut record[start..]);
            }
        }
    }

    /// Leaves only the hard process in an event that `show` or `prepare` filled, decayed or not.
    #[cfg(feature = "cli")]
    pub fn remove_bystanders(hard: &mut Event) {
        let is_kept: Vec<bool> =
            hard.particles.iter().map(|row| row.status != super::view::BYSTANDER).collect();
        retain_rows(&mut hard.particles, &is_kept);
    }
}

/// A product's colour tag, where the parent's last copy has other tags than the first, from which it was drawn.
fn tag_after_shower(tag: i32, first_copy: &Particle, last_copy: &Particle) -> i32 {
    let side = first_copy.colours.iter().rposition(|&inherited| inherited != 0 && inherited == tag);
    side.map_or(tag, |side| last_copy.colours[side])
}
