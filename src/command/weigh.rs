//! `spindecay weigh`: the weights of events that are already decayed.

use std::io::Write;
use std::path::Path;

use super::output::Output;
use super::pipeline::{self, Piece, Pipeline, Worker};
use super::poles::Masses;
use super::{Done, arguments, settings, tell};
use crate::decayer::Decayer;
use crate::event::Event;
use crate::formats::{Batch, Codec, Fault, Purpose, Reader, Scaling, number};

/// Twelve after the point.
const DIGITS: usize = 13;

pub(super) fn run(arguments: &arguments::Weigh) -> Done<()> {
    let mut reader = Reader::open(&arguments.input)?;
    let translation = reader.translation(reader.kind())?;
    let card = arguments.card.as_deref().map(settings::Card::open).transpose()?;
    let mut settings = settings::gather(&reader, card.as_ref(), settings::set_flags(&arguments.settings))?;
    Masses::of(&mut reader, &*translation, true).infer(&mut settings);
    let first = Decayer::new(&settings).map_err(|error| error.to_string())?;
    let new_worker = || {
        let decayer = first.fork().map_err(|error| error.to_string())?;
        let codec = translation.codec(&Scaling::uniform(translation.sample(), 1.0));
        Ok(WeighingJob { decayer, codec, event: Event::default(), weighed: 0 })
    };

    let mut output = Output::create(Path::new("-"))?;
    output.write_text("# event spin_weight production_me2 decay_me2\n".into())?;
    let pipeline = Pipeline { threads: pipeline::all_cores(), gzip: false, activity: None };
    let workers = pipeline.run(&mut reader, new_worker, |piece| output.write(&piece.chunk))?;
    if let Some(warning) = reader.write_tail(&*translation, &mut Vec::new()) {
        tell(&format!("warning: {warning}"));
    }
    if workers.iter().all(|worker| worker.weighed == 0) {
        return Err(format!("{} has no event with a decayed top, W or Z to weigh", reader.name()));
    }
    Ok(())
}

struct WeighingJob {
    decayer: Decayer,
    codec: Box<dyn Codec>,
    event: Event,
    weighed: u64,
}

impl Worker for WeighingJob {
    fn work(&mut self, batch: &Batch, index: usize, piece: &mut Piece) -> std::result::Result<(), Fault> {
        self.codec.read(batch.event(index), Purpose::Inspect, &mut self.event)?;
        let (number, out) = (batch.events_before(index) + 1, &mut piece.chunk.text);
        if !self.decayer.can_weigh(&self.event) {
            let _ = writeln!(out, "# {number} has no decayed top, W or Z");
            return Ok(());
        }
        let (weights, decays) = self.decayer.weigh_after(&self.event, |_, _| Ok(()))?;
        let _ = write!(out, "{number}");
        for value in [weights.spin_weight, weights.production].into_iter().chain(decays) {
            out.push(b' ');
            number::write_real(value, DIGITS, out);
        }
        out.push(b'\n');
        self.weighed += 1;
        Ok(())
    }
}
