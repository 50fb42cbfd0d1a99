//! Which code reads and writes each kind of file.

use super::codec::Translation;
use super::convert::{ToHepmc3, ToLesHouches};
use super::fault::Fault;
use super::format::{Format, Kind};
use super::hepmc3::{Hepmc3, HepmcHead};
use super::lhef::{LesHouches, LhefHead};

pub(super) fn format(kind: Kind) -> &'static dyn Format {
    match kind {
        Kind::LesHouches => &LesHouches,
        Kind::Hepmc3 => &Hepmc3,
    }
}

/// Reads the head of an `input` file that is to be written again as `output`. What one format has in its head the
/// other has in its events, so the first of those is needed too.
pub(super) fn translation(
    input: Kind,
    output: Kind,
    head: &[u8],
    first_event: &[u8],
) -> Result<Box<dyn Translation>, Fault> {
    Ok(match (input, output) {
        (Kind::LesHouches, Kind::LesHouches) => Box::new(LhefHead::read(head)?.with_first(first_event)),
        (Kind::LesHouches, Kind::Hepmc3) => Box::new(ToHepmc3::new(LhefHead::read(head)?, first_event)),
        (Kind::Hepmc3, Kind::Hepmc3) => Box::new(HepmcHead::read(head, first_event)),
        (Kind::Hepmc3, Kind::LesHouches) => Box::new(ToLesHouches::new(HepmcHead::read(head, first_event))),
    })
}
