//! One pass over an input.
//!
//! Each thread in turn reads a batch and reserves its place in a bounded queue, then decays and compresses it while
//! the others read, and writes it while it is still in that core's cache. The calling thread is one of them, and no
//! further one reads or writes. Batches depend on the input alone, so the output does too.

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use super::oddities::Oddities;
use super::progress::{Progress, Reached, Watcher};
use super::queue::OrderedQueue;
use crate::error::{Error, ErrorKind, Result};
use crate::files::normalisation::Tallies;
use crate::files::output::Chunk;
use crate::formats::{Batch, Fault, Reader};

/// What a batch turns into.
#[derive(Default)]
pub(in crate::files) struct BatchOutput {
    pub chunk: Chunk,
    pub tallies: Tallies,
    pub oddities: Oddities,
    /// Where in the input the batch ends.
    reached: Reached,
}

/// One thread's work.
pub(in crate::files) trait Worker: Send {
    /// Adds the result for one event of the batch to `output`.
    fn work(
        &mut self,
        batch: &Batch,
        index: usize,
        output: &mut BatchOutput,
    ) -> std::result::Result<(), Fault>;
}

pub(in crate::files) struct Pipeline {
    pub threads: usize,
    /// Whether each batch's output is compressed.
    pub gzip: bool,
    /// What the watcher is told that this pass does.
    pub activity: &'static str,
}

/// As many as were asked for, or else one for each core.
pub(in crate::files) fn thread_count(wanted: Option<NonZero<u16>>) -> usize {
    wanted.map(NonZero::from).or_else(|| thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// Beyond one for each thread, the batches that may wait for an earlier one.
const SPARE_PLACES: usize = 4;

impl Pipeline {
    /// Returns the workers after the last event, or the first error in the input's order. `deliver` is called in that
    /// order, but on any thread.
    pub fn run<W: Worker>(
        &self,
        reader: &mut Reader,
        watcher: Watcher,
        new_worker: impl Fn() -> Result<W>,
        mut deliver: impl FnMut(&BatchOutput) -> Result<()> + Send,
    ) -> Result<Vec<W>> {
        let mut workers = (0..self.threads).map(|_| new_worker()).collect::<Result<Vec<W>>>()?;
        let mut progress = Progress::new(watcher, self.activity, reader.stored_length());
        let pass = &Pass {
            gzip: self.gzip,
            reader: Mutex::new(reader),
            queue: OrderedQueue::new(self.threads + SPARE_PLACES),
            deliver: Mutex::new(&mut deliver),
            reached: Mutex::default(),
            spare: Mutex::default(),
            failure: OnceLock::new(),
        };
        let mut report = || {
            let reached = *locked(&pass.reached);
            progress.reach(reached)
        };
        let (first, others) = workers.split_first_mut().expect("there is at least one thread");
        thread::scope(|scope| {
            for worker in others {
                let spawned = thread::Builder::new().spawn_scoped(scope, || pass.serve(worker, || Ok(())));
                if let Err(error) = spawned {
                    let message = format!("cannot start a thread ({error}); ask for fewer with --threads");
                    return pass.fail(Error::new(ErrorKind::Limit, message));
                }
            }
            pass.serve(first, &mut report);
        });
        pass.failure.get().cloned().map_or_else(report, Err).map(|()| workers)
    }
}

type Delivery<'a> = dyn FnMut(&BatchOutput) -> Result<()> + Send + 'a;

/// What the threads share in one pass over an input.
struct Pass<'a> {
    gzip: bool,
    reader: Mutex<&'a mut Reader>,
    queue: OrderedQueue<Result<BatchOutput>>,
    deliver: Mutex<&'a mut Delivery<'a>>,
    /// Where the last batch that was delivered ends.
    reached: Mutex<Reached>,
    /// A stack, so that a thread mostly gets back the output that is in its cache.
    spare: Mutex<Vec<BatchOutput>>,
    failure: OnceLock<Error>,
}

impl Pass<'_> {
    /// One thread's share. A panic stops the other threads too, which would wait for its output.
    fn serve(&self, worker: &mut impl Worker, report: impl FnMut() -> Result<()>) {
        match catch_unwind(AssertUnwindSafe(|| self.work(worker, report))) {
            Ok(done) => done.unwrap_or_else(|error| self.fail(error)),
            Err(panic) => {
                self.queue.close();
                resume_unwind(panic);
            }
        }
    }

    fn fail(&self, error: Error) {
        let _ = self.failure.set(error);
        self.queue.close();
    }

    fn work(&self, worker: &mut impl Worker, mut report: impl FnMut() -> Result<()>) -> Result<()> {
        let mut batch = Batch::default();
        loop {
            let output = locked(&self.spare).pop().unwrap_or_default();
            let Some((place, read)) = self.read(&mut batch) else { return Ok(()) };
            let output = read.and_then(|()| self.process(worker, &batch, output));
            let has_failed = output.is_err();
            self.queue.fill(place, output, |output| self.deliver(output?).and_then(|()| report()))?;
            if has_failed {
                return Ok(());
            }
            report()?;
        }
    }

    /// Returns the batch's place in the queue too, or nothing at the end.
    fn read(&self, batch: &mut Batch) -> Option<(usize, Result<()>)> {
        let mut reader = self.reader.lock().ok()?;
        // A place that stays empty at the end holds up no other.
        let place = self.queue.reserve()?;
        let read = reader.next(batch);
        (read != Ok(false)).then(|| (place, read.map(drop)))
    }

    /// `output` only lends its memory.
    fn process(
        &self,
        worker: &mut impl Worker,
        batch: &Batch,
        mut output: BatchOutput,
    ) -> Result<BatchOutput> {
        output.chunk.text.clear();
        output.tallies.clear();
        output.oddities = Oddities::default();
        for index in 0..batch.len() {
            worker.work(batch, index, &mut output).map_err(|fault| batch.locate(index, fault))?;
        }
        output.tallies.close_group();
        output.chunk.pack(self.gzip);
        output.reached = Reached { events: batch.events_before(batch.len()), stored_bytes: batch.position };
        Ok(output)
    }

    fn deliver(&self, output: BatchOutput) -> Result<()> {
        locked(&self.deliver)(&output)?;
        *locked(&self.reached) = output.reached;
        locked(&self.spare).push(output);
        Ok(())
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
