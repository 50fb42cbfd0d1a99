//! Moves decay products between a particle before the shower and its copy after it.

use crate::event::Particle;
use crate::kinematics::{Momentum, RestFrame, two_body_momentum};

/// A boost into the old rest frame and one out of the new, which is how HERWIG and Pythia move the decays that a
/// Les Houches event brings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recoil {
    before: RestFrame,
    after: RestFrame,
    mass_ratio: f64,
}

impl Recoil {
    /// `None` if either momentum has no rest frame.
    pub fn new(before: Momentum, after: Momentum) -> Option<Self> {
        (has_rest_frame(before) && has_rest_frame(after)).then(|| Self {
            before: RestFrame::of(before),
            after: RestFrame::of(after),
            mass_ratio: after.mass() / before.mass(),
        })
    }

    pub fn apply(&self, momentum: Momentum) -> Momentum {
        self.after.leave(self.before.enter(momentum) * self.mass_ratio)
    }

    pub fn undo(&self, momentum: Momentum) -> Momentum {
        self.before.leave(self.after.enter(momentum) * (1.0 / self.mass_ratio))
    }
}

/// Whether rounding leaves enough of the mass for a boost.
pub(super) fn has_rest_frame(momentum: Momentum) -> bool {
    momentum.e > 0.0 && momentum.mass() > 1e-6 * momentum.e
}

/// Makes two products add up to their parent and puts them on their mass shells, keeping their direction. This
/// matters where the shower has changed the parent's mass.
pub(super) fn fit_into(parent: Momentum, pair: &mut [Particle]) {
    let [first, second] = pair else {
        // More products keep their shape, and their masses follow the rounding.
        let sum: Momentum = pair.iter().map(|own| own.momentum).sum();
        for own in pair.iter_mut().filter(|_| has_rest_frame(parent) && has_rest_frame(sum)) {
            let scale = parent.mass() / sum.mass();
            (own.momentum, own.mass) = (
                RestFrame::of(parent).leave(RestFrame::of(sum).enter(own.momentum) * scale),
                own.mass * scale,
            );
        }
        return;
    };
    let (mass, sum) = (parent.mass(), first.momentum + second.momentum);
    if !(has_rest_frame(parent) && has_rest_frame(sum)) {
        return;
    }
    if first.mass + second.mass >= mass {
        (first.mass, second.mass) = (first.momentum.mass(), second.momentum.mass());
    }
    let direction = RestFrame::of(sum).enter(first.momentum).vector();
    let size = two_body_momentum(mass, first.mass, second.mass);
    let vector = direction * (size / direction.norm_squared().sqrt().max(f64::MIN_POSITIVE));
    let frame = RestFrame::of(parent);
    first.momentum = frame.leave(Momentum::from_parts(vector, size.hypot(first.mass)));
    second.momentum = frame.leave(Momentum::from_parts(-vector, size.hypot(second.mass)));
}
