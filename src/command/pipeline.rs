//! Work on batches of events, on any number of threads, with the results in the input's order.
//!
//! Each thread in turn reads a batch and reserves its place in a bounded queue, then decays and compresses it while
//! the others read. The calling thread writes. Batches depend on the input alone, so the output does too.

use std::num::NonZero;
use std::sync::Mutex;
use std::thread;

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::Done;
use super::normalisation::Tallies;
use super::output::Chunk;
use super::progress::Progress;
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

/// Where a batch's result will arrive.
type Reservation = Receiver<Done<Piece>>;

impl Pipeline {
    /// Returns the workers after the last event, or the first error in the input's order.
    pub fn run<W: Worker>(
        &self,
        reader: &mut Reader,
        new_worker: impl Fn() -> Done<W>,
        mut deliver: impl FnMut(&Piece) -> Done<()>,
    ) -> Done<Vec<W>> {
        let mut workers = (0..self.threads).map(|_| new_worker()).collect::<Done<Vec<W>>>()?;
        let progress = Progress::new(self.activity, reader.stored_length());
        let deliver =
            |piece: &Piece| deliver(piece).and_then(|()| progress.reach(piece.reached.0, piece.reached.1));
        match workers.as_mut_slice() {
            [worker] => self.run_here(reader, worker, deliver)?,
            several => self.run_on_threads(reader, several, deliver)?,
        }
        Ok(workers)
    }

    fn run_here(
        &self,
        reader: &mut Reader,
        worker: &mut impl Worker,
        mut deliver: impl FnMut(&Piece) -> Done<()>,
    ) -> Done<()> {
        let (mut batch, mut piece) = (Batch::default(), Piece::default());
        while reader.next(&mut batch)? {
            piece = self.process(worker, &batch, piece)?;
            deliver(&piece)?;
        }
        Ok(())
    }

    fn run_on_threads(
        &self,
        reader: &mut Reader,
        workers: &mut [impl Worker],
        mut deliver: impl FnMut(&Piece) -> Done<()>,
    ) -> Done<()> {
        let reader = &Mutex::new(reader);
        let (recycle, spare) = unbounded();
        thread::scope(|scope| {
            // Dropping the queue, on any return, is what stops the threads.
            let (reserve, queue) = bounded::<Reservation>(workers.len() + 4);
            for worker in workers {
                let (reserve, spare) = (reserve.clone(), spare.clone());
                let spawned = thread::Builder::new()
                    .spawn_scoped(scope, move || self.serve(reader, worker, &reserve, &spare));
                spawned.map_err(|error| {
                    format!("cannot start a thread ({error}); ask for fewer with --threads")
                })?;
            }
            drop(reserve);
            for place in queue {
                let piece = place.recv().map_err(|_| "a thread failed")??;
                deliver(&piece)?;
                let _ = recycle.send(piece);
            }
            Ok(())
        })
    }

    fn serve(
        &self,
        reader: &Mutex<&mut Reader>,
        worker: &mut impl Worker,
        reserve: &Sender<Reservation>,
        spare: &Receiver<Piece>,
    ) {
        let mut batch = Batch::default();
        while let Ok(mut reader) = reader.lock() {
            let read = reader.next(&mut batch);
            let (result, place) = bounded(1);
            if read == Ok(false) || reserve.send(place).is_err() {
                return;
            }
            drop(reader);
            let piece = read.and_then(|_| self.process(worker, &batch, spare.try_recv().unwrap_or_default()));
            let failed = piece.is_err();
            if result.send(piece).is_err() || failed {
                return;
            }
        }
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
}
