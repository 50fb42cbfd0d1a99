//! The weights of events that are already decayed.

use std::io::Write;
use std::path::Path;

use crate::decayer::{Decayer, Factors};
use crate::error::Result;
use crate::event::Event;
use crate::files::error::refusal;
use crate::files::input::{Cards, seen_masses};
use crate::files::output::Output;
use crate::files::pipeline::{BatchOutput, Pipeline, Worker, thread_count, unwatched};
use crate::formats::{Batch, Codec, Fault, Purpose, Reader, number};

/// The significant digits of each number in the table.
const DIGITS: usize = 13;

/// Writes a table to standard output. Returns a warning if the input did not end properly.
pub(crate) fn weigh(input: &Path, cards: &Cards) -> Result<Option<String>> {
    let mut reader = Reader::open(input)?;
    let translation = reader.translation(reader.kind())?;
    let mut settings = cards.settings(&reader)?;
    seen_masses(&mut reader, &*translation, true).infer(&mut settings.sample, &mut settings.values.inputs);
    let first = Decayer::new(&settings)?;
    let new_worker = || {
        let decayer = first.fork();
        let codec = translation.unscaled_codec();
        Ok(Weighing { decayer, codec, event: Event::default(), weighed: 0 })
    };

    let mut output = Output::create(Path::new("-"))?;
    output.write_text("# event spin_weight production_me2 decay_me2\n".into())?;
    let pipeline = Pipeline { threads: thread_count(None), gzip: false, activity: "weighing" };
    let workers =
        pipeline.run(&mut reader, &mut unwatched, new_worker, |batch| output.write(&batch.chunk))?;
    if workers.iter().all(|worker| worker.weighed == 0) {
        return Err(refusal(format!("{} has no event with a decayed top, W or Z to weigh", reader.name())));
    }
    Ok(reader.write_tail(&*translation, &mut Vec::new()))
}

struct Weighing {
    decayer: Decayer,
    codec: Box<dyn Codec>,
    event: Event,
    weighed: u64,
}

impl Worker for Weighing {
    fn work(
        &mut self,
        batch: &Batch,
        index: usize,
        output: &mut BatchOutput,
    ) -> std::result::Result<(), Fault> {
        self.codec.read(batch.event(index), Purpose::Inspect, &mut self.event)?;
        let (number, out) = (batch.events_before(index) + 1, &mut output.chunk.text);
        if !self.decayer.can_weigh(&self.event) {
            let _ = writeln!(out, "# {number} has no decayed top, W or Z");
            return Ok(());
        }
        let Factors { weights, decays } = self.decayer.weigh_factors(&self.event)?;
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
