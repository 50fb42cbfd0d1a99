//! Event files. A [`Reader`] cuts a stream into batches of whole events, as bytes; a [`Codec`] turns each event's
//! text into a hard event and, once that is decayed, back into text.

mod format;
pub(crate) mod gzip;
pub(crate) mod lhef;
pub(crate) mod number;
mod reader;
mod scaling;
mod stream;

pub(crate) use format::{Codec, Cut, EventText, Fault, Format, Kind, Stamp, Translation};
pub(crate) use reader::{Batch, Reader, is_standard_stream};
pub(crate) use scaling::{Factors, Process, Sample, Scaling, Weighted};

/// Property tests that give the same cases in every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
