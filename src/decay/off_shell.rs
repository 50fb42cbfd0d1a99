//! The weight that a production amplitude off the parents' shells gives to their masses.
//!
//! |M_off|² / |M_on|² has no universal bound: it is large wherever the amplitude on shell is small by accident, as
//! near a radiation zero. So each event's envelope has a fixed shape, and a height that is measured for that event.

use super::parent::Parent;
use crate::error::Result;
use crate::event::{HardProcess, Scope, rescale};
use crate::steps::Step;

/// The shape grows like this power of m / M or M / m, up to a limit that keeps wide windows and thresholds
/// affordable.
const MASS_POWER: i32 = 6;
const LARGEST_ALLOWANCE: f64 = 20.0;
/// The envelope's height over the largest weight that the probes find.
const MARGIN: f64 = 1.5;
/// Once a particle is left less than this part of its energy, its soft singularity raises the weight no further above
/// the shape. The sample's cuts or subtractions kept it from that limit, in which the weight has no integral.
const SOFTEST: f64 = 0.5;
/// A window is narrow below this part of its pole.
const NARROW: f64 = 3e-3;
/// The amplitude is level across a window if the ratio is this close to 1 at both its ends.
const LEVEL: f64 = 0.02;

/// |M_off|² / |M_on|² for a reshuffled process.
pub(crate) type OffShellRatio<'a> = &'a mut dyn FnMut(&HardProcess) -> Result<f64>;

/// The envelope's shape in one parent's mass.
pub(super) fn mass_allowance(mass: f64, pole: f64) -> f64 {
    (mass / pole).max(pole / mass).powi(MASS_POWER).min(LARGEST_ALLOWANCE)
}

/// The envelope's shape in the factor on the momenta, since an amplitude may vanish at threshold.
pub(super) fn scale_allowance(scale: f64) -> f64 {
    (scale * scale).max(1.0 / scale).min(LARGEST_ALLOWANCE)
}

/// Whether its window is too narrow to matter for most productions, and its shape takes a rejection loop of its own.
pub(super) fn is_narrow_and_costly(step: &Step) -> bool {
    step.line.highest - step.line.lowest < NARROW * step.line.pole && !step.has_paper_form()
}

pub(super) struct OffShell<'a, 'b> {
    ratio: OffShellRatio<'a>,
    hard: &'b HardProcess,
    steps: &'b [Step],
    height: f64,
    /// Whether the amplitude hardly changes with the narrow and costly parents' masses. A narrow resonance above them
    /// makes it steep.
    pub is_level: bool,
}

impl<'a, 'b> OffShell<'a, 'b> {
    /// Evaluates the amplitude with each parent in turn at the top of its window, where the shape has least to spare.
    /// Near a threshold, at which it may vanish, a mass that triples the kinetic energy is tried too.
    /// `shuffled` is a copy of `hard` to work in.
    pub fn probed(
        ratio: OffShellRatio<'a>,
        hard: &'b HardProcess,
        parents: &[Parent],
        steps: &'b [Step],
        shuffled: &mut HardProcess,
    ) -> Result<Self> {
        let mut envelope = Self { ratio, hard, steps, height: 1.0, is_level: true };
        let mut largest = 1f64;
        for parent in parents.iter().filter(|parent| parent.is_smeared) {
            let ancestor = hard.bodies[parent.body].ancestor;
            let siblings = hard.bodies.iter().filter(|body| body.ancestor == ancestor);
            let energy = ancestor.map_or_else(|| hard.energy(), |ancestor| hard.bodies[ancestor].mass);
            let kinetic = energy - siblings.map(|body| body.mass).sum::<f64>();
            let step = &steps[parent.step];
            let highest = step.line.highest.min(parent.mass + (1.0 - SOFTEST) * kinetic);
            let foot = is_narrow_and_costly(step).then(|| step.lowest_mass());
            let masses = [highest, parent.mass - 2.0 * kinetic];
            for mass in masses.into_iter().filter(|&mass| mass > step.lowest_mass()).chain(foot) {
                shuffled.bodies[parent.body].mass = mass;
                let Some(rescaling) = rescale(hard, &mut shuffled.bodies, Scope::Changed) else { continue };
                let ratio = (envelope.ratio)(shuffled)?;
                largest = largest.max(envelope.weight_of(ratio, parents, shuffled, rescaling.scale));
                envelope.is_level &= foot.is_none() || (ratio - 1.0).abs() < LEVEL;
            }
            shuffled.bodies[parent.body].mass = parent.mass;
        }
        envelope.height = MARGIN * largest;
        Ok(envelope)
    }

    /// The ratio over its envelope.
    pub fn weight(&mut self, parents: &[Parent], shuffled: &HardProcess, scale: f64) -> Result<f64> {
        let ratio = (self.ratio)(shuffled)?;
        Ok(self.weight_of(ratio, parents, shuffled, scale))
    }

    fn weight_of(&self, ratio: f64, parents: &[Parent], shuffled: &HardProcess, scale: f64) -> f64 {
        let allowances = parents.iter().filter(|parent| parent.is_smeared).map(|parent| {
            mass_allowance(shuffled.bodies[parent.body].mass, self.steps[parent.step].line.pole)
        });
        let over_shape = ratio / (scale_allowance(scale) * allowances.product::<f64>());
        if over_shape <= 1.0 {
            return over_shape / self.height;
        }
        let others = self.hard.outgoing().iter().zip(shuffled.outgoing()).filter(|(old, _)| !old.open);
        let damping = others.map(|(old, new)| (new.momentum.e / (SOFTEST * old.momentum.e)).min(1.0).powi(2));
        (over_shape * damping.product::<f64>()).max(1.0) / self.height
    }
}
