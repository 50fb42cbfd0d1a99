//! HepMC3's ASCII format. What the decay does not change is copied as bytes.

mod framing;
mod head;
mod lines;
mod numbering;
mod parse;
mod print;

use std::borrow::Cow;

pub(super) use self::framing::{OPENING, write_tail};
pub(super) use self::head::{
    HepmcHead, as_les_houches, write_carried_header, write_stamp, write_weight_names,
};
pub(super) use self::lines::{Style, flight, names, weight_name};
pub(super) use self::parse::HepmcParsed;
use super::weights::WeightEdits;
use super::{Codec, Cut, EventText, Fault, Format, Purpose, Sample, Scaling, Stamp, Translation};
use crate::event::{Event, Particle};
use crate::shower_record::View;

/// HepMC3's status for a beam, and for an incoming particle where there are no beams.
pub(super) const BEAM: i32 = 4;

pub(super) struct Hepmc3;

impl Format for Hepmc3 {
    fn head_length(&self, text: &[u8], complete: bool) -> Result<Option<usize>, Fault> {
        framing::head_length(text, complete)
    }

    fn cut(&self, text: &[u8], complete: bool) -> Result<Cut, Fault> {
        framing::cut(text, complete)
    }

    fn header<'a>(&self, head: &'a [u8]) -> Cow<'a, [u8]> {
        as_les_houches(head).into()
    }
}

impl Translation for HepmcHead {
    fn sample(&self) -> &Sample {
        &self.sample
    }

    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, _: &Scaling, out: &mut Vec<u8>) {
        let new_ids = stamp.map_or_else(Vec::new, |stamp| WeightEdits::new(stamp).new_ids);
        if !head::extend_weight_names(head, &new_ids, out) && !new_ids.is_empty() {
            let old = (1..self.first_weights.len()).map(|place| format!("weight_{place}"));
            let names =
                ["Default".into()].into_iter().chain(old).chain(new_ids.iter().map(|id| weight_name(id)));
            write_weight_names(&names.collect::<Vec<_>>(), self.newline, out);
        }
        stamp.inspect(|stamp| write_stamp(stamp, self.newline, out));
    }

    fn codec(&self, scaling: &Scaling) -> Box<dyn Codec> {
        let changes = print::RecordChanges {
            cross_section_factor: scaling.overall.mean,
            cross_section: scaling.mean_weight,
            ..Default::default()
        };
        Box::new(Records { changes, weight_names: self.weight_names.clone(), ..Records::default() })
    }

    fn write_tail(&self, tail: &[u8], out: &mut Vec<u8>) -> Option<String> {
        write_tail(tail, self.newline, out)
    }
}

/// Decays events where they stand in their records.
#[derive(Default)]
struct Records {
    parsed: HepmcParsed,
    view: View,
    /// Whether the view holds the event last read.
    is_prepared: bool,
    decayed: Vec<Particle>,
    weight_names: Vec<String>,
    edits: WeightEdits,
    changes: print::RecordChanges,
}

impl Records {
    /// Takes the helicities and lifetimes that the decay gave to the input's rows.
    fn copy_row_values(&mut self, event: &Event) {
        let (old, products) =
            event.particles.split_at(event.particles.partition_point(|row| row.origin != 0));
        let kept = self.decayed.len() - products.len();
        for row in old {
            if let Ok(index) = self.decayed[..kept].binary_search_by_key(&row.origin, |row| row.origin) {
                self.decayed[index].spin = row.spin;
            }
        }
        // It is a parent's last copy that flies and decays.
        for (product, index) in products.iter().zip(kept..) {
            if let Some((parent, copy)) = product.mother().zip(self.decayed[index].mother()) {
                self.decayed[copy].lifetime = event.particles[parent].lifetime;
            }
        }
    }
}

impl Codec for Records {
    fn follow(&mut self, stamp: &Stamp) {
        self.edits = WeightEdits::new(stamp);
    }

    fn read(&mut self, source: EventText, purpose: Purpose, event: &mut Event) -> Result<f64, Fault> {
        self.parsed.parse(source.text, event)?;
        self.is_prepared = matches!(purpose, Purpose::Decay(_));
        match purpose {
            Purpose::Copy => event.particles.clear(),
            Purpose::Decay(decayer) => self.view.prepare(&self.parsed.record, decayer, event)?,
            Purpose::Inspect => {
                self.view.show(&self.parsed.record, event)?;
                View::remove_bystanders(event);
            }
        }
        Ok(self.parsed.weight())
    }

    fn estimate(&self) -> Option<[f64; 2]> {
        self.parsed.estimate()
    }

    fn write(
        &mut self,
        source: EventText,
        event: &Event,
        factor: f64,
        out: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        self.decayed.clone_from(&self.parsed.record);
        if self.is_prepared {
            self.view.merge(event, &mut self.decayed);
            self.copy_row_values(event);
        }
        let Self { parsed, edits, changes, weight_names, .. } = self;
        changes.weight_factors.clear();
        for index in 0..parsed.weights().len() {
            let name = weight_names.get(index).map_or("", String::as_str);
            changes.weight_factors.push(edits.factor_on(name.as_bytes(), event, factor)?);
        }
        changes.new_weights.clear();
        // An event without weights weighs 1, which no longer goes without saying.
        if parsed.weights().len() == 0 && (factor != 1.0 || !edits.new_ids.is_empty()) {
            changes.new_weights.push(factor);
        }
        changes.new_weights.extend(edits.new_values(event, parsed.weight() * factor));
        changes.remark.clone_from(&event.remark);
        // Files that were joined name their weights again.
        head::extend_weight_names(source.before, &edits.new_ids, out);
        print::event(parsed, source.text, &self.decayed, changes, out);
        Ok(())
    }
}
