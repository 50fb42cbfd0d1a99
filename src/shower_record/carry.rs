//! Moves decay products between a particle before the shower and its copy after it.

use crate::event::Particle;
use crate::kinematics::{Momentum, RestFrame, two_body_momentum};

/// A boost into the old rest frame and one out of the new, which is how HERWIG moves the decays that a Les Houches
/// event brings. Another boost may come before them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recoil {
    /// It comes first.
    kick: Option<Kick>,
    before: RestFrame,
    after: RestFrame,
    mass_ratio: f64,
}

/// One boost of a particle, between the rest frames that its system has before and after the shower.
#[derive(Clone, Copy, Debug)]
struct Kick {
    system: [RestFrame; 2],
    boost: RestFrame,
}

impl Kick {
    fn apply(&self, momentum: Momentum) -> Momentum {
        self.system[1].leave(self.boost.leave(self.system[0].enter(momentum)))
    }

    fn undo(&self, momentum: Momentum) -> Momentum {
        self.system[0].leave(self.boost.enter(self.system[1].enter(momentum)))
    }
}

impl Recoil {
    /// `None` if either momentum has no rest frame.
    pub fn new(before: Momentum, after: Momentum) -> Option<Self> {
        (has_rest_frame(before) && has_rest_frame(after)).then(|| Self {
            kick: None,
            before: RestFrame::of(before),
            after: RestFrame::of(after),
            mass_ratio: after.mass() / before.mass(),
        })
    }

    /// The one boost in the record's frame that takes `before` to `after`, which is how Pythia 8 moves a decay.
    pub fn by_one_boost(before: Momentum, after: Momentum) -> Option<Self> {
        Self::keeping_helicity(before, after, [Momentum::new(0.0, 0.0, 0.0, 1.0); 2])
    }

    /// For a light particle. Radiation and boosts keep its helicity, so its spin must turn with its direction. The one
    /// boost that takes it from `before` to `after` does that, and leaves the spin of a slow particle alone.
    ///
    /// The boost is made within a `system` of particles, whose momentum is also given before and after. In the rest
    /// frame of a pair it turns both spins alike, which keeps their correlation across the direction of flight.
    pub fn keeping_helicity(before: Momentum, after: Momentum, system: [Momentum; 2]) -> Option<Self> {
        [before, system[0], system[1]].into_iter().all(has_rest_frame).then_some(())?;
        let system = system.map(RestFrame::of);
        let (start, end) = (system[0].enter(before), system[1].enter(after).vector());
        let change = end - start.vector();
        let energies = start.e + (end.norm_squared() + before.mass_squared()).sqrt();
        let velocity =
            Momentum::from_parts(change * (2.0 * energies), energies * energies + change.norm_squared());
        let kick = Kick {
            system,
            boost: RestFrame::with_mass(velocity, energies * energies - change.norm_squared()),
        };
        Some(Self { kick: Some(kick), ..Self::new(kick.apply(before), after)? })
    }

    pub fn apply(&self, momentum: Momentum) -> Momentum {
        let kicked = self.kick.map_or(momentum, |kick| kick.apply(momentum));
        self.after.leave(self.before.enter(kicked) * self.mass_ratio)
    }

    pub fn undo(&self, momentum: Momentum) -> Momentum {
        let kicked = self.before.leave(self.after.enter(momentum) * (1.0 / self.mass_ratio));
        self.kick.map_or(kicked, |kick| kick.undo(kicked))
    }
}

/// Whether rounding leaves enough of the mass for a boost.
pub(super) fn has_rest_frame(momentum: Momentum) -> bool {
    momentum.e > 0.0 && momentum.mass() > 1e-6 * momentum.e
}

/// Makes the products of one step add up to their parent, whose mass the shower may have changed.
pub(super) fn fit_into(parent: Momentum, products: &mut [Particle]) {
    let sum: Momentum = products.iter().map(|product| product.momentum).sum();
    if !(has_rest_frame(parent) && has_rest_frame(sum)) {
        return;
    }
    let old_frame = RestFrame::of(sum);
    let new_frame = RestFrame::of(parent);
    let mass = parent.mass();
    let [first, second] = products else {
        // Three or more products keep the shape of their decay, so their masses scale with the parent's.
        let scale = mass / sum.mass();
        for product in products {
            product.momentum = new_frame.leave(old_frame.enter(product.momentum) * scale);
            product.mass *= scale;
        }
        return;
    };
    // Two products keep their direction, and their masses if the parent is heavy enough.
    if first.mass + second.mass >= mass {
        first.mass = first.momentum.mass();
        second.mass = second.momentum.mass();
    }
    let direction = old_frame.enter(first.momentum).vector();
    let size = two_body_momentum(mass, first.mass, second.mass);
    let vector = direction * (size / direction.norm_squared().sqrt().max(f64::MIN_POSITIVE));
    first.momentum = new_frame.leave(Momentum::from_parts(vector, size.hypot(first.mass)));
    second.momentum = new_frame.leave(Momentum::from_parts(-vector, size.hypot(second.mass)));
}
