//! From one format to the other. Here events are written anew, and not copied.

mod beams;
mod graph;
mod to_hepmc3;
mod to_les_houches;

pub(super) use self::to_hepmc3::ToHepmc3;
pub(super) use self::to_les_houches::ToLesHouches;
