//! Work on batches of events, on any number of threads, with the results in the input's order.
//!
//! Each thread in turn reads a batch and reserves its place in a bounded queue, then decays and compresses it while
//! the others read, and writes it while it is still in that core's cache. The calling thread is one of them, and no
//! further one reads or writes. Batches depend on the input alone, so the output does too.

use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use super::Done;
use super::normalisation::Tallies;
use super::output::Chunk;
use super::progress::Progress;
use super::queue::OrderedQueue;
use crate::formats::{Batch, Fault, Reader};

/// What a batch turns into.
#[derive(Default)]
pub(super) struct Piece {
    pub chunk: Chunk,
    pub tallies: Tallies,
    /// The input's events and stored bytes up to the batch's end.
    reached: (u64, u64),
}

/// One thread's work.
pub(super) trait Worker: Send {
    /// Adds the result for one event of the batch to `piece`.
    fn work(&mut self, batch: &Batch, index: usize, piece: &mut Piece) -> std::result::Result<(), Fault>;
}

pub(super) struct Pipeline {
    pub threads: usize,
    /// Whether the pieces are compressed.
    pub gzip: bool,
    /// What the progress bar says, if there is to be one.
    pub activity: Option<&'static str>,
}

pub(super) fn all_cores() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Beyond one for each thread, the batches that may wait for an earlier one.
const SPARE_PLACES: usize = 4;

impl Pipeline {
    /// Returns the workers after the last event, or the first error in the input's order. `deliver` is called in that
    /// order, but on any thread.
    pub fn run<W: Worker>(
        &self,
        reader: &mut Reader,
        new_worker: impl Fn() -> Done<W>,
        mut deliver: impl FnMut(&Piece) -> Done<()> + Send,
    ) -> Done<Vec<W>> {
        let mut workers = (0..self.threads).map(|_| new_worker()).collect::<Done<Vec<W>>>()?;
        let mut progress = Progress::new(self.activity, reader.stored_length());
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
            let (events, position) = *locked(&pass.reached);
            progress.reach(events, position)
        };
        let (own, others) = workers.split_first_mut().ok_or("at least one thread is needed")?;
        thread::scope(|scope| {
            for worker in others {
                let spawned = thread::Builder::new().spawn_scoped(scope, || pass.serve(worker, || Ok(())));
                if let Err(error) = spawned {
                    return pass
                        .fail(format!("cannot start a thread ({error}); ask for fewer with --threads"));
                }
            }
            pass.serve(own, &mut report);
        });
        pass.failure.get().cloned().map_or_else(report, Err).map(|()| workers)
    }
}

type Delivery<'a> = dyn FnMut(&Piece) -> Done<()> + Send + 'a;

/// What the threads share in one pass over an input.
struct Pass<'a> {
    gzip: bool,
    reader: Mutex<&'a mut Reader>,
    queue: OrderedQueue<Done<Piece>>,
    deliver: Mutex<&'a mut Delivery<'a>>,
    /// By the last piece delivered.
    reached: Mutex<(u64, u64)>,
    /// A stack, so that a thread mostly gets back the piece that is in its cache.
    spare: Mutex<Vec<Piece>>,
    failure: OnceLock<String>,
}

impl Pass<'_> {
    /// One thread's share. A panic stops the other threads too, which would wait for its piece.
    fn serve(&self, worker: &mut impl Worker, report: impl FnMut() -> Done<()>) {
        match catch_unwind(AssertUnwindSafe(|| self.work(worker, report))) {
            Ok(done) => done.unwrap_or_else(|message| self.fail(message)),
            Err(panic) => {
                self.queue.close();
                resume_unwind(panic);
            }
        }
    }

    fn fail(&self, message: String) {
        let _ = self.failure.set(message);
        self.queue.close();
    }

    fn work(&self, worker: &mut impl Worker, mut report: impl FnMut() -> Done<()>) -> Done<()> {
        let mut batch = Batch::default();
        loop {
            let piece = locked(&self.spare).pop().unwrap_or_default();
            let Some((place, read)) = self.read(&mut batch) else { return Ok(()) };
            let piece = read.and_then(|()| self.process(worker, &batch, piece));
            let has_failed = piece.is_err();
            self.queue.fill(place, piece, |piece| self.deliver(piece?).and_then(|()| report()))?;
            if has_failed {
                return Ok(());
            }
            report()?;
        }
    }

    /// Returns the batch's place in the queue too, or nothing at the end.
    fn read(&self, batch: &mut Batch) -> Option<(usize, Done<()>)> {
        let mut reader = self.reader.lock().ok()?;
        // A place that stays empty at the end holds up no other.
        let place = self.queue.reserve()?;
        let read = reader.next(batch);
        (read != Ok(false)).then(|| (place, read.map(drop)))
    }

    /// `piece` only lends its memory.
    fn process(&self, worker: &mut impl Worker, batch: &Batch, mut piece: Piece) -> Done<Piece> {
        piece.chunk.text.clear();
        piece.tallies.clear();
        for index in 0..batch.len() {
            worker.work(batch, index, &mut piece).map_err(|fault| batch.describe(index, fault))?;
        }
        piece.tallies.close_group();
        piece.chunk.pack(self.gzip);
        piece.reached = (batch.events_before(batch.len()), batch.position);
        Ok(piece)
    }

    fn deliver(&self, piece: Piece) -> Done<()> {
        locked(&self.deliver)(&piece)?;
        *locked(&self.reached) = piece.reached;
        locked(&self.spare).push(piece);
        Ok(())
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
