//! Work that measures a file and writes no events.

mod plot;
mod spin;
mod weigh;
mod weighted_sample;

pub(crate) use self::plot::{PlotOptions, plot};
pub(crate) use self::spin::{SpinOptions, spin};
pub(crate) use self::weigh::weigh;
