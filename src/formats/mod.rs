//! Event files. A [`Reader`] cuts a stream into batches of whole events, as bytes; a [`Codec`] turns each event's
//! text into a hard event and, once that is decayed, back into text.

mod codec;
mod convert;
mod deflate;
mod dispatch;
mod fault;
mod format;
mod hepmc3;
mod input;
mod lhef;
mod numbers;
mod polarimeters;
mod scaling;
#[cfg(test)]
mod tests;
mod weights;

pub(crate) use self::codec::{Codec, EventText, NewWeight, Purpose, Stamp, Translation};
pub(crate) use self::fault::Fault;
pub(crate) use self::format::Kind;
pub(crate) use self::input::{
    Batch, Compression, Reader, Truncation, for_each_joined, gzip, is_standard_stream,
};

pub(crate) use self::numbers::number;
pub(crate) use self::scaling::{DeclaredProcess, DeclaredSample, Estimate, Factors, Scaling, Weighted};
