//! What one thread does with each event.

use crate::decayer::Decayer;
use crate::event::Event;
use crate::files::normalisation::{EventFactors, Tallies};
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
    /// Each event's decay may give it a weight of its own, and of either sign.
    pub has_signed_weights: bool,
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
    fn count(&self, weight: f64, branching_factor: f64, spin_weight: f64, output: &mut BatchOutput) {
        let factor = if self.settings.options.scale_weights { branching_factor } else { 1.0 };
        // A group's members have unequal weights anyway.
        let factors = match self.task {
            Task::Decay if self.has_signed_weights => EventFactors {
                mean: factor * self.settings.mean_spin_weight(),
                applied: factor * spin_weight,
            },
            _ => EventFactors { mean: factor, applied: factor },
        };
        let Event { process_id, group, .. } = self.event;
        output.tallies.count(self.sample, process_id, group, weight * self.weight_growth, factors);
        output.tallies.estimate = self.codec.estimate().or(output.tallies.estimate);
    }
}

impl Worker for Decaying<'_> {
    fn work(&mut self, batch: &Batch, index: usize, output: &mut BatchOutput) -> Result<(), Fault> {
        let weight = self.read(batch, index)?;
        if let Some(oddity) = self.codec.odd_weights(batch.event(index)) {
            output.oddities.add(oddity, |oddity| batch.locate(index, Fault::new(0, oddity)).to_string());
        }
        let [channel_factor, spin_weight, weight_factor] = match self.task {
            Task::Decay => self
                .decayer
                .decay(&mut self.event)
                .map(|outcome| [outcome.channel_factor, outcome.spin_weight, outcome.weight_factor])?,
            Task::Reweight => self.reweight(batch, index).map(|()| [1.0; 3])?,
        };
        self.event.remark_density();
        self.count(weight, channel_factor, spin_weight, output);
        self.codec.write(
            batch.event(index),
            &self.event,
            weight_factor * self.weight_unit * self.weight_growth,
            &mut output.chunk.text,
        )
    }
}

/// Finds the factors on the weights, without decaying where that is possible.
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
        let (factor, spin_weight) = match worker.task {
            Task::Decay if worker.has_signed_weights => worker
                .decayer
                .decay(&mut worker.event)
                .map(|outcome| (outcome.channel_factor, outcome.spin_weight))?,
            Task::Decay => (worker.decayer.branching_factor(&worker.event)?, 1.0),
            Task::Reweight => (1.0, 1.0),
        };
        worker.count(weight, factor, spin_weight, output);
        Ok(())
    }
}
