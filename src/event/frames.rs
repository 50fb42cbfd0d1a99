//! The chain of boosts between the hard process's rest frame and the frame of its amplitude.

use super::hard::HardProcess;
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::{Momentum, RestFrame};

/// Boosts every body into the rest frame of the outgoing legs, and returns that frame.
#[inline(always)]
pub(crate) fn centre(hard: &mut HardProcess) -> Result<RestFrame> {
    let total: Momentum = hard.outgoing().iter().map(|body| body.momentum).sum();
    let mass = total.mass();
    if !(mass > 0.0 && total.e > 0.0) {
        return Err(Error::new(ErrorKind::Kinematics, "the outgoing particles have no rest frame"));
    }
    let frame = RestFrame::with_mass(total, mass);
    for bodies in [&mut hard.bodies, &mut hard.incoming] {
        bodies.iter_mut().for_each(|body| body.momentum = frame.enter(body.momentum));
    }
    Ok(frame)
}

/// A chain of rest frames, each of which is given in the one before it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frames {
    chain: Vec<RestFrame>,
}

impl Frames {
    pub fn clear(&mut self) {
        self.chain.clear();
    }

    pub fn push(&mut self, frame: RestFrame) {
        self.chain.push(frame);
    }

    pub fn enter(&self, momentum: Momentum) -> Momentum {
        self.chain.iter().fold(momentum, |momentum, frame| frame.enter(momentum))
    }

    #[inline(always)]
    pub fn leave(&self, mut momentum: Momentum) -> Momentum {
        for frame in self.chain.iter().rev() {
            momentum = frame.leave(momentum);
        }
        momentum
    }
}
