//! A card's `decay` and `generate` lines.

use crate::settings::process::line::Context;
use crate::settings::process::step::{Doubt, LineReader};
use crate::settings::{DecayLine, Settings};
use crate::text::Parsed;

const MAX_DECAY_LINES: usize = 1000;

impl Settings {
    /// Reads with the grammar of process lines. In a card an unknown particle is a mistake.
    pub(super) fn read_line<T>(&mut self, read: impl FnOnce(&mut LineReader) -> Parsed<T>) -> Parsed<T> {
        let order_names = self.catalogue.order_names();
        let mut reader = LineReader::new(&self.labels, &order_names);
        let line = read(&mut reader);
        for doubt in &reader.doubts {
            let remark = || format!("{}: {}", self.origin, reader.misreading(doubt));
            match doubt {
                // A label of the header may hold a name that is unknown, which the card's author cannot mend.
                Doubt::Leg(name) | Doubt::Propagator(name) if self.labels.was_defined_with(name) => {
                    self.remarks.not_understood(name, remark());
                }
                Doubt::Leg(_) | Doubt::Propagator(_) => return Err(reader.misreading(doubt)),
                Doubt::Order(words) | Doubt::Overruled(words) => self.remarks.not_understood(words, remark()),
                Doubt::Harmless(words) => self.remarks.harmless(words, "changes no diagram"),
            }
        }
        line
    }

    pub(super) fn add_decay(&mut self, line: &str) -> Parsed<()> {
        let (decay, group) = self.read_line(|reader| reader.decay(line))?;
        self.options.decays.push(DecayLine { decay, group, origin: self.origin.clone() });
        if self.options.decays.len() > MAX_DECAY_LINES {
            return Err(format!("there are more than {MAX_DECAY_LINES} decay lines").into());
        }
        Ok(())
    }

    pub(super) fn generate(&mut self, line: &str) -> Parsed<()> {
        self.card_has_processes = false;
        self.add_process(line)
    }

    /// The card's first line replaces those of the header.
    pub(super) fn add_process(&mut self, line: &str) -> Parsed<()> {
        if !std::mem::replace(&mut self.card_has_processes, true) {
            self.sample.processes.clear();
            self.sample.unread_process = None;
        }
        let process = self.read_line(|reader| reader.process(line, Context::default()))?;
        self.sample.add_process(process)
    }
}
