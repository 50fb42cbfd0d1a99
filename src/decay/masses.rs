//! The parents' masses, drawn together from BW × m Γ_channel(m) × the reshuffling's Jacobian.

use super::{Effort, LineShapes, Parent, Random, until_hit};
use crate::error::Result;
use crate::event::HardProcess;
use crate::event::{Rescaling, Scope, rescale};
use crate::model::{pair_rate, pdg};

/// The joint trials after which the masses are given up.
const MAX_TRIALS: usize = 100_000;

/// |M_off|² / |M_on|² has no universal bound. Its envelope is this margin, times (m / M)^±6 for each parent,
/// times a power of the momenta's scale for amplitudes that vanish at threshold.
const MARGIN: f64 = 1.5;
const MASS_POWER: i32 = 6;
/// No one of these factors grows beyond this, so that wide windows and thresholds stay affordable.
const LARGEST_ALLOWANCE: f64 = 20.0;

/// |M_off|² / |M_on|² for a reshuffled process.
pub(crate) type OffShellRatio<'a> = &'a mut dyn FnMut(&HardProcess) -> Result<f64>;

/// Gives each smeared parent a mass, and makes `shuffled` the hard process with those masses. `hard` must be at
/// rest. Returns false, and leaves the parents as they were, if no masses are found.
pub(crate) fn draw_masses(
    hard: &HardProcess,
    parents: &mut [Parent],
    shapes: &LineShapes,
    mut off_shell: Option<OffShellRatio<'_>>,
    (random, effort): (&mut Random, &mut Effort),
    shuffled: &mut HardProcess,
) -> Result<bool> {
    let is_off_shell = off_shell.is_some();
    let allowance =
        |scale: f64| if is_off_shell { (scale * scale).max(1.0 / scale).min(LARGEST_ALLOWANCE) } else { 1.0 };
    let joint_weight = |rescaling: Rescaling| rescaling.density * allowance(rescaling.scale);

    // The Jacobian is largest where every mass is lowest.
    shuffled.copy_from(hard);
    for parent in parents.iter().filter(|parent| parent.is_smeared) {
        shuffled.bodies[parent.body].mass = lowest_mass(parent, shapes);
    }
    let room = hard.energy() - shuffled.outgoing().iter().map(|body| body.mass).sum::<f64>();
    let envelope = rescale(hard, &mut shuffled.bodies, Scope::Changed).map_or(0.0, joint_weight);

    for _ in (0..MAX_TRIALS).take_while(|_| envelope > 0.0) {
        let mut mass_allowances = MARGIN;
        for parent in parents.iter_mut().filter(|parent| parent.is_smeared) {
            let line = MassLine::new(parent, shapes, room, is_off_shell);
            let mass = until_hit(|| Ok(line.trial(parent, random)))?;
            shuffled.bodies[parent.body].mass = mass;
            mass_allowances *= line.allowance(mass);
        }
        let Some(rescaling) = rescale(hard, &mut shuffled.bodies, Scope::Changed) else { continue };
        let mut is_hit = |weight: f64| {
            effort.mass_overweights += u64::from(weight > 1.0 + 1e-9);
            random.uniform() < weight
        };
        if !is_hit(joint_weight(rescaling) / envelope) {
            continue;
        }
        if let Some(ratio) = &mut off_shell
            && !is_hit(ratio(shuffled)? / (mass_allowances * allowance(rescaling.scale)))
        {
            continue;
        }
        parents.iter_mut().for_each(|parent| parent.mass = shuffled.bodies[parent.body].mass);
        return Ok(true);
    }
    parents.iter_mut().for_each(|parent| parent.w_mass = None);
    Ok(false)
}

fn lowest_mass(parent: &Parent, shapes: &LineShapes) -> f64 {
    let channel = parent.channel;
    let lightest_w = if parent.is_top() { shapes.of(pdg::W).lowest } else { 0.0 };
    let threshold = channel.quark_mass + lightest_w.max(channel.pair_masses.iter().sum());
    shapes.of(channel.parent).lowest.max(threshold).max(1e-3 * parent.mass)
}

/// One parent's own factors in the density.
struct MassLine<'a> {
    shapes: &'a LineShapes,
    pole: f64,
    lowest: f64,
    highest: f64,
    is_off_shell: bool,
    envelope: f64,
}

impl<'a> MassLine<'a> {
    /// `room` is the energy left when every mass is lowest.
    fn new(parent: &Parent, shapes: &'a LineShapes, room: f64, is_off_shell: bool) -> Self {
        let (shape, lowest) = (shapes.of(parent.channel.parent), lowest_mass(parent, shapes));
        let highest = shape.highest.min(lowest + room);
        let mut line = Self { shapes, pole: shape.pole, lowest, highest, is_off_shell, envelope: 0.0 };
        // Below the pole the product peaks where the allowance stops growing.
        let peak = if is_off_shell {
            line.pole * LARGEST_ALLOWANCE.powf(-1.0 / f64::from(MASS_POWER))
        } else {
            highest
        };
        line.envelope =
            line.growth(parent, highest).max(line.growth(parent, peak.clamp(lowest, highest.max(lowest))));
        line
    }

    fn allowance(&self, mass: f64) -> f64 {
        if !self.is_off_shell {
            return 1.0;
        }
        (mass / self.pole).max(self.pole / mass).powi(MASS_POWER).min(LARGEST_ALLOWANCE)
    }

    /// m Γ(m) grows like m⁴ for a top and m² for a boson.
    fn growth(&self, parent: &Parent, mass: f64) -> f64 {
        let squared = mass * mass;
        self.allowance(mass) * if parent.is_top() { squared * squared } else { squared }
    }

    /// A top's Γ(m) is an integral over its W's mass, so the two are tried together.
    fn trial(&self, parent: &mut Parent, random: &mut Random) -> Option<f64> {
        let channel = parent.channel;
        let mass = self.shapes.of(channel.parent).draw(random);
        let threshold = random.uniform() * self.envelope / self.growth(parent, mass);
        if !(threshold < 1.0 && (self.lowest..=self.highest).contains(&mass)) {
            return None;
        }
        let rate = if parent.is_top() {
            let w_mass = self.shapes.of(pdg::W).draw(random);
            parent.w_mass = Some(w_mass);
            parent.top_masses(mass, w_mass, self.shapes).rate()
        } else {
            pair_rate(channel.couplings, mass, channel.pair_masses)
                / pair_rate(channel.couplings, mass, [0.0; 2])
        };
        (threshold < rate).then_some(mass)
    }
}
