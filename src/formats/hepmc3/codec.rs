//! HepMC3 in, HepMC3 out.

use std::borrow::Cow;

use super::framing::{self, write_tail};
use super::head::{self, HepmcHead, as_les_houches, write_stamp, write_weight_names};
use super::lines::weight_name;
use super::parse::HepmcParsed;
use super::print;
use crate::event::{Event, Particle};
use crate::formats::format::{Cut, Format};
use crate::formats::polarimeters;
use crate::formats::weights::WeightEdits;
use crate::formats::{
    Codec, DeclaredSample, Estimate, EventText, Fault, Purpose, Scaling, Stamp, Translation,
};
use crate::shower_record::View;

pub(in crate::formats) struct Hepmc3;

impl Format for Hepmc3 {
    fn head_length(&self, text: &[u8], complete: bool) -> Result<Option<usize>, Fault> {
        framing::head_length(text, complete)
    }

    fn cut(&self, text: &[u8], complete: bool) -> Result<Cut, Fault> {
        framing::cut(text, complete)
    }

    fn has_closing(&self, text: &[u8]) -> bool {
        framing::has_closing(text)
    }

    fn header<'a>(&self, head: &'a [u8]) -> Cow<'a, [u8]> {
        as_les_houches(head).into()
    }
}

impl Translation for HepmcHead {
    fn sample(&self) -> &DeclaredSample {
        &self.sample
    }

    fn write_head(&self, head: &[u8], stamp: Option<&Stamp>, _: &Scaling, out: &mut Vec<u8>) {
        let updated = stamp
            .and_then(|stamp| head::with_used_parameters(head, stamp.parameters.as_ref()?, self.newline));
        let head = updated.as_deref().unwrap_or(head);
        let new_ids = stamp.map_or_else(Vec::new, |stamp| WeightEdits::new(stamp, weight_name).new_ids);
        if !head::extend_weight_names(head, &new_ids, out) && !new_ids.is_empty() {
            let old = (1..self.first_weights.len()).map(|place| format!("weight_{place}"));
            let names = ["Default".into()].into_iter().chain(old).chain(new_ids);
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
        Box::new(Records {
            changes,
            weight_names: self.weight_names.clone(),
            weight_count: self.weight_count(),
            ..Records::default()
        })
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
    weight_count: usize,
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
        self.edits = WeightEdits::new(stamp, weight_name);
    }

    fn read(&mut self, source: EventText, purpose: Purpose, event: &mut Event) -> Result<f64, Fault> {
        self.parsed.parse(source.text, event)?;
        self.is_prepared = matches!(purpose, Purpose::Decay(_));
        match purpose {
            Purpose::Copy => event.particles.clone_from(&self.parsed.record),
            Purpose::Decay(scope) => self.view.prepare(&self.parsed.record, scope, event)?,
            Purpose::Inspect => {
                self.view.show(&self.parsed.record, event)?;
                View::remove_bystanders(event);
            }
        }
        Ok(self.parsed.weight())
    }

    fn odd_weights(&mut self, _: EventText) -> Option<String> {
        let (found, expected) = (self.parsed.weights().len(), self.weight_count);
        // An event without weights weighs 1.
        (found.max(1) != expected.max(1))
            .then(|| format!("it has {found} weights, but the sample has {expected}"))
    }

    fn visit_weights(&self, _: EventText, visit: &mut dyn FnMut(&str, f64)) -> Result<(), Fault> {
        self.weight_names.iter().zip(self.parsed.weights()).for_each(|(name, weight)| visit(name, weight));
        Ok(())
    }

    fn estimate(&self) -> Option<Estimate> {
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
        changes.polarimeters = polarimeters::text(event, &self.decayed);
        // Files that were joined name their weights again.
        head::extend_weight_names(source.before, &edits.new_ids, out);
        print::event(parsed, source.text, &self.decayed, changes, out);
        Ok(())
    }
}
