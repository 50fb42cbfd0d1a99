//! Changes masses and conserves momentum: siblings' three-momenta are scaled together in their rest frame.

use super::hard::{Body, HardProcess};
use crate::kinematics::{Momentum, RestFrame, Vector, two_body_energy, two_body_momentum};

/// Masses may exceed the energy by this fraction, which is rounding at threshold.
const SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rescaling {
    /// The density of phase space, up to a factor that depends on the old momenta alone.
    pub density: f64,
    /// The product of the factors on the three-momenta.
    pub scale: f64,
}

/// Which sets of siblings are put on their mass shells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    All,
    /// Only the sets in which a mass changes. A body that need not move keeps every bit.
    Changed,
}

/// Gives the bodies of `to`, which are those of `from` with new masses, their momenta. `from` must be at rest.
/// Returns `None` if the masses do not fit.
#[inline(always)]
pub(crate) fn rescale(from: &HardProcess, to: &mut [Body], scope: Scope) -> Option<Rescaling> {
    if let ([old, other], [first, second]) = (&from.bodies[..], &mut *to)
        && from.legs == 2
        && (scope == Scope::All || [first.mass, second.mass] != [old.mass, other.mass])
    {
        return rescale_two([first, second], old.momentum.vector(), old.momentum.e + other.momentum.e);
    }
    rescale_family(from, to, scope)
}

fn rescale_family(from: &HardProcess, to: &mut [Body], scope: Scope) -> Option<Rescaling> {
    for (new, old) in to.iter_mut().zip(&from.bodies) {
        new.momentum = old.momentum;
    }
    let is_in_scope = |to: &[Body], ancestor| {
        let has_changed = |(new, old): (&Body, &Body)| new.ancestor == ancestor && new.mass != old.mass;
        scope == Scope::All || to.iter().zip(&from.bodies).any(has_changed)
    };
    let mut total = Rescaling { density: 1.0, scale: 1.0 };
    if is_in_scope(to, None) {
        total = rescale_siblings(to, None, from.energy())?;
    }
    for ancestor in from.legs..to.len() {
        let is_in_scope = is_in_scope(to, Some(ancestor));
        if !is_in_scope && to[ancestor].momentum == from.bodies[ancestor].momentum {
            continue;
        }
        let [old, new] =
            [from.bodies[ancestor], to[ancestor]].map(|body| RestFrame::with_mass(body.momentum, body.mass));
        siblings(to, Some(ancestor)).for_each(|body| body.momentum = old.enter(body.momentum));
        if is_in_scope {
            let inner = rescale_siblings(to, Some(ancestor), to[ancestor].mass)?;
            total = Rescaling { density: total.density * inner.density, scale: total.scale * inner.scale };
        }
        siblings(to, Some(ancestor)).for_each(|body| body.momentum = new.leave(body.momentum));
    }
    let is_finite = total.density.is_finite() && to.iter().all(|body| body.momentum.e.is_finite());
    is_finite.then_some(total)
}

fn siblings(bodies: &mut [Body], ancestor: Option<usize>) -> impl Iterator<Item = &mut Body> {
    bodies.iter_mut().filter(move |body| body.ancestor == ancestor)
}

fn rescale_siblings(bodies: &mut [Body], ancestor: Option<usize>, energy: f64) -> Option<Rescaling> {
    let (count, masses) =
        siblings(bodies, ancestor).fold((0, 0.0), |(count, sum), body| (count + 1, sum + body.mass));
    if !(masses <= energy * (1.0 + SLACK) && energy > 0.0) {
        return None;
    }
    if count > 2 {
        return rescale_many(bodies, ancestor, energy, energy - masses);
    }
    let mut both = siblings(bodies, ancestor);
    let first = both.next()?;
    let Some(second) = both.next() else {
        (first.momentum, first.mass) = (Momentum::new(0.0, 0.0, 0.0, energy), energy);
        return Some(Rescaling { density: 1.0, scale: 1.0 });
    };
    let old = first.momentum.vector();
    rescale_two([first, second], old, energy)
}

/// Puts two siblings back to back. `old` is the first one's three-momentum.
#[inline(always)]
fn rescale_two([first, second]: [&mut Body; 2], old: Vector, energy: f64) -> Option<Rescaling> {
    let new = two_body_momentum(energy, first.mass, second.mass);
    let first_energy = two_body_energy(energy, first.mass, second.mass);
    first.momentum = Momentum::from_parts(old.direction() * new, first_energy);
    second.momentum = Momentum::from_parts(-first.momentum.vector(), energy - first_energy);
    let fits = first.mass + second.mass <= energy * (1.0 + SLACK)
        && energy > 0.0
        && (new + first_energy).is_finite();
    fits.then_some(Rescaling { density: new, scale: new / old.norm().max(SLACK * energy) })
}

fn rescale_many(
    bodies: &mut [Body],
    ancestor: Option<usize>,
    energy: f64,
    kinetic: f64,
) -> Option<Rescaling> {
    const MAX_STEPS: usize = 200;
    // Near threshold the scale is large, and would magnify the rounding in the momenta's sum.
    let excess: Momentum = siblings(bodies, ancestor).map(|body| body.momentum).sum();
    let heaviest = siblings(bodies, ancestor).max_by(|a, b| a.momentum.e.total_cmp(&b.momentum.e))?;
    heaviest.momentum = heaviest.momentum - excess;
    // The total energy is convex in the scale, so Newton's method converges from any start.
    let mut scale = if kinetic > 0.0 { 1.0 } else { 0.0 };
    for _ in 0..MAX_STEPS {
        let (mut sum, mut slope, mut bend) = (0.0, 0.0, 0.0);
        for body in siblings(bodies, ancestor) {
            let squared = scale * scale * body.momentum.vector().norm_squared();
            body.momentum.e = (squared + body.mass * body.mass).sqrt();
            let inverse = 1.0 / body.momentum.e.max(f64::MIN_POSITIVE.sqrt());
            sum += body.momentum.e;
            slope += squared * inverse;
            bend += squared * inverse * (body.mass * inverse).powi(2);
        }
        if (sum - energy).abs() <= 1e-14 * energy || scale == 0.0 {
            let (mut product, mut power) = (1.0, 1.0);
            for body in siblings(bodies, ancestor) {
                body.momentum = Momentum::from_parts(body.momentum.vector() * scale, body.momentum.e);
                product = product * body.momentum.e.max(f64::MIN_POSITIVE.sqrt()) / energy;
                power *= scale.powi(3);
            }
            // The Jacobian is ξ^(3n − 3) / (∏ E × Σ p² / E).
            let density = if slope > 0.0 { power / (scale.powi(3) * product * slope) } else { 0.0 };
            return Some(Rescaling { density, scale });
        }
        // Close to the solution, Halley's correction saves steps.
        let excess = sum - energy;
        let correction = if excess.abs() < 0.3 * slope { 0.5 * excess * bend } else { 0.0 };
        scale *= 1.0 - excess * slope / (slope * slope - correction);
    }
    None
}
