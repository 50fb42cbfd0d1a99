//! Writes a finished file again, where its events have shown that the cross sections in its head are not theirs.

use std::path::Path;

use crate::error::Result;
use crate::event::Event;
use crate::files::output::Output;
use crate::files::pipeline::{BatchOutput, Pipeline, Watcher, Worker};
use crate::formats::{Batch, Codec, Fault, Purpose, Reader, Scaling};

/// Copies the events and the tail of `draft`, which was written with the scaling `planned`, to `output`.
pub(super) fn copy(
    draft: &Path,
    planned: &Scaling,
    actual: &Scaling,
    threads: usize,
    watcher: Watcher,
    output: &mut Output,
) -> Result<()> {
    let mut reader = Reader::open(draft)?;
    let translation = reader.translation(reader.kind())?;
    let rest = actual.after(planned);
    let new_worker = || {
        Ok(Rescaler { codec: translation.codec(&rest), unit: rest.weight_unit(), event: Event::default() })
    };
    let pipeline = Pipeline { threads, gzip: output.is_gzipped(), activity: "normalising" };
    pipeline.run(&mut reader, watcher, new_worker, |batch| output.write(&batch.chunk))?;
    let mut tail = Vec::new();
    reader.write_tail(&*translation, &mut tail);
    output.write_text(tail)
}

struct Rescaler {
    codec: Box<dyn Codec>,
    unit: f64,
    event: Event,
}

impl Worker for Rescaler {
    fn work(
        &mut self,
        batch: &Batch,
        index: usize,
        output: &mut BatchOutput,
    ) -> std::result::Result<(), Fault> {
        self.codec.read(batch.event(index), Purpose::Copy, &mut self.event)?;
        self.codec.write(batch.event(index), &self.event, self.unit, &mut output.chunk.text)
    }
}
