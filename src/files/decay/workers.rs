//! What one thread does with each event.

use crate::decayer::Decayer;
use crate::event::Event;
use crate::files::normalisation::Tallies;
use crate::files::pipeline::{BatchOutput, Worker};
use crate::formats::{Batch, Codec, DeclaredSample, Fault, Purpose};
use crate::settings::Settings;
use crate::shower_record::DecayScope;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Task {
    Decay,
    /// Add the card's weights to events that are decayed already.
    Reweight,
}

pub(super) struct Decaying<'a> {
    pub task: Task,
    pub decayer: Decayer,
    pub codec: Box<dyn Codec>,
    pub event: Event,
    pub sample: &'a DeclaredSample,
    pub settings: &'a Settings,
    pub weight_unit: f64,
    pub weight_growth: f64,
}

impl Decaying<'_> {
    /// Returns the event's weight.
    fn read(&mut self, batch: &Batch, index: usize) -> Result<f64, Fault> {
        let purpose = match self.task {
            Task::Decay => Purpose::Decay(DecayScope::of(&self.decayer)),
            Task::Reweight => Purpose::Inspect,
        };
        batch.read(index, self.settings.options.first_event, &mut *self.codec, purpose, &mut self.event)
    }

    /// Weighs the hard process that was read last, and leaves the whole record with its weights.
    fn reweight(&mut self, batch: &Batch, index: usize) -> Result<(), Fault> {
        self.decayer.reweight(&mut self.event)?;
        let weights = std::mem::take(&mut self.event.weights);
        let density = self.event.density.take();
        batch.read(
            index,
            self.settings.options.first_event,
            &mut *self.codec,
            Purpose::Copy,
            &mut self.event,
        )?;
        self.event.weights = weights;
        self.event.density = density;
        Ok(())
    }

    /// Tallies the event last read.
    fn count(&self, weight: f64, branching_factor: f64, output: &mut BatchOutput) {
        let factor = if self.settings.options.scale_weights { branching_factor } else { 1.0 };
        output.tallies.count(
            self.sample,
            self.event.process_id,
            self.event.group,
            weight * self.weight_growth,
            factor,
        );
        output.tallies.estimate = self.codec.estimate().or(output.tallies.estimate);
    }
}

impl Worker for Decaying<'_> {
    fn work(&mut self, batch: &Batch, index: usize, output: &mut BatchOutput) -> Result<(), Fault> {
        let weight = self.read(batch, index)?;
        if let Some(oddity) = self.codec.odd_weights(batch.event(index)) {
            output.oddities.add(oddity, |oddity| batch.locate(index, Fault::new(0, oddity)).to_string());
        }
        let [channel_factor, weight_factor] = match self.task {
            Task::Decay => self
                .decayer
                .decay(&mut self.event)
                .map(|outcome| [outcome.channel_factor, outcome.weight_factor])?,
            Task::Reweight => self.reweight(batch, index).map(|()| [1.0; 2])?,
        };
        self.event.remark_density();
        self.count(weight, channel_factor, output);
        self.codec.write(
            batch.event(index),
            &self.event,
            weight_factor * self.weight_unit * self.weight_growth,
            &mut output.chunk.text,
        )
    }
}

/// Finds the branching factors without decaying.
pub(super) struct Surveyor<'a>(pub Decaying<'a>);

impl Surveyor<'_> {
    /// Stops at a fault, which the run itself will report.
    pub fn survey(&mut self, batch: &Batch) -> Tallies {
        let mut output = BatchOutput::default();
        let _ = (0..batch.len()).try_for_each(|index| self.work(batch, index, &mut output));
        output.tallies.close_group();
        output.tallies
    }
}

impl Worker for Surveyor<'_> {
    fn work(&mut self, batch: &Batch, index: usize, output: &mut BatchOutput) -> Result<(), Fault> {
        let Self(worker) = self;
        let weight = worker.read(batch, index)?;
        let factor = match worker.task {
            Task::Decay => worker.decayer.branching_factor(&worker.event)?,
            Task::Reweight => 1.0,
        };
        worker.count(weight, factor, output);
        Ok(())
    }
}
