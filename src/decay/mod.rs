//! Decays: the channel, the masses, and the angles, in each parent's rest frame.

mod boson;
mod chain;
mod channels;
mod hit_and_miss;
mod line_shape;
mod masses;
mod random;
mod rows;
mod selection;
mod sequential;
mod top;

#[cfg(test)]
mod tests;

pub(crate) use chain::{Decay, Parent, Products};
pub(crate) use channels::{Channel, Channels};
pub(crate) use hit_and_miss::{HitAndMiss, host_bound};
pub(crate) use line_shape::LineShapes;
pub(crate) use masses::{OffShellRatio, draw_masses};
pub(crate) use random::Random;
pub(crate) use rows::{append_products, new_colour_tags, write_reshuffled};
pub(crate) use selection::Selection;
pub(crate) use sequential::Sequential;

use crate::error::{Error, ErrorKind, Result};

/// The trials that any one rejection loop may take.
const MAX_TRIALS: u64 = 10_000_000;

/// What the rejection loops of one event did.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    /// Of decay angles.
    pub trials: u64,
    /// Weights of angles above their bound.
    pub overweights: u64,
    /// Weights of masses above their envelope.
    pub mass_overweights: u64,
}

/// Repeats `trial` until it hits.
#[inline(always)]
fn until_hit<T>(mut trial: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    for _ in 0..MAX_TRIALS {
        if let Some(hit) = trial()? {
            return Ok(hit);
        }
    }
    Err(Error::new(ErrorKind::Limit, format!("no decay was accepted in {MAX_TRIALS} trials")))
}
