//! Event files. A [`Reader`] cuts a stream into batches of whole events, as bytes; a [`Codec`] turns each event's
//! text into a hard event and, once that is decayed, back into text.

mod compression;
mod convert;
mod fields;
mod format;
#[cfg(target_arch = "x86_64")]
mod four_reals;
pub(crate) mod gzip;
mod hepmc3;
mod joined;
mod lhef;
pub(crate) mod number;
mod patch;
mod reader;
mod scaling;
mod short_real;
mod stream;
#[cfg(test)]
mod tests;
mod weights;

pub(crate) use compression::Compression;
pub(crate) use format::{Codec, Cut, EventText, Fault, Format, Kind, Purpose, Stamp, Translation};
pub(crate) use joined::for_each_joined;
pub(crate) use reader::{Batch, Reader, is_standard_stream};
pub(crate) use scaling::{DeclaredProcess, Factors, Sample, Scaling, Weighted};

impl Kind {
    fn format(self) -> &'static dyn Format {
        match self {
            Self::LesHouches => &lhef::LesHouches,
            Self::Hepmc3 => &hepmc3::Hepmc3,
        }
    }

    /// Reads a head, for a file that is to be written again as `output`. What one format has in its head the other
    /// has in its events, so the first of those is needed too.
    fn translation(
        self,
        head: &[u8],
        first_event: &[u8],
        output: Self,
    ) -> Result<Box<dyn Translation>, Fault> {
        Ok(match (self, output) {
            (Self::LesHouches, Self::LesHouches) => {
                Box::new(lhef::LhefHead::read(head)?.with_first(first_event))
            }
            (Self::LesHouches, Self::Hepmc3) => {
                Box::new(convert::ToHepmc3::new(lhef::LhefHead::read(head)?, first_event))
            }
            (Self::Hepmc3, Self::Hepmc3) => Box::new(hepmc3::HepmcHead::read(head, first_event)),
            (Self::Hepmc3, Self::LesHouches) => {
                Box::new(convert::ToLesHouches::new(hepmc3::HepmcHead::read(head, first_event)))
            }
        })
    }
}

/// Property tests that give the same cases in every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
