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
                (record[index_of(row)].momentum, record[index_of(row)].mass) = (row.momentum, row.mass);
            }
        }
        let new_numbers = retain_rows(record, &is_kept);

        let mut recoils = Vec::new();
        for pair in products.chunk_by(|a, b| a.mothers == b.mothers) {
            let mut mother = pair[0].mothers[0] as usize - 1;
            // Otherwise the mother is an earlier product, and moves with its parent.
            if let Some(parent) = old.get(mother).map(index_of) {
                mother = new_numbers[self.histories[parent].last_copy + 1] as usize - 1;
                record[mother].status = status::DECAYED;
                record[mother].lifetime = hard.particles[pair[0].mothers[0] as usize - 1].lifetime;
                recoils.clear();
                recoils.extend(self.lineage(parent).filter_map(|row| self.histories[row].recoil));
            }
            let (parent, start) = (record[mother], record.len());
            record.extend(pair.iter().map(|product| Particle {
                mothers: [mother as i32 + 1; 2],
                momentum:
                    recoils.iter().rev().fold(product.momentum, |momentum, recoil| recoil.apply(momentum)),
                ..*product
            }));
            // The last copy may have other colour tags than the first.
            for (old, new) in hard.particles[pair[0].mothers[0] as usize - 1]
                .colours
                .into_iter()
                .zip(parent.colours)
                .filter(|own| own.0 != 0)
            {
                let tags = record[start..]
                    .iter_mut()
                    .zip(pair)
                    .flat_map(|(own, written)| own.colours.iter_mut().zip(written.colours));
                tags.filter(|tag| tag.1 == old).for_each(|tag| *tag.0 = new);
            }
            if hard.frozen {
                fit_into(parent.momentum, &mut record[start..]);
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
