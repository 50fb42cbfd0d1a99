//! Rejection loops, and what they did.

use crate::error::{Error, ErrorKind, Result};

/// The trials that any one rejection loop may take.
const MAX_TRIALS: u64 = 10_000_000;

/// What the rejection loops of one event did.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    /// The trials of decay angles.
    pub trials: u64,
    /// Weights of angles above their bound.
    pub overweights: u64,
    /// Weights of masses above their envelope.
    pub mass_overweights: u64,
}

/// Repeats `trial` until it hits.
#[inline(always)]
pub(crate) fn until_hit<T>(mut trial: impl FnMut() -> Result<Option<T>>) -> Result<T> {
    for _ in 0..MAX_TRIALS {
        if let Some(hit) = trial()? {
            return Ok(hit);
        }
    }
    Err(no_hit())
}

#[cold]
fn no_hit() -> Error {
    Error::new(ErrorKind::Limit, format!("no decay was accepted in {MAX_TRIALS} trials"))
}
