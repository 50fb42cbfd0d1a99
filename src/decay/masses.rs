//! The parents' masses, drawn together from BW × m Γ_channel(m) × the reshuffling's Jacobian.

use super::shape::{LARGEST_ALLOWANCE, Parent, Sampler, allowance as mass_allowance};
use crate::error::Result;
use crate::event::{HardProcess, Rescaling, Scope, rescale};

/// The joint trials after which the masses are given up.
const MAX_TRIALS: usize = 100_000;

/// |M_off|² / |M_on|² has no universal bound. Its envelope is this margin, times an allowance for each mass,
/// times a power of the momenta's scale for amplitudes that vanish at threshold.
const MARGIN: f64 = 1.5;

/// |M_off|² / |M_on|² for a reshuffled process.
pub(crate) type OffShellRatio<'a> = &'a mut dyn FnMut(&HardProcess) -> Result<f64>;

/// Gives each smeared parent a mass, and makes `shuffled` the hard process with those masses. `hard` must be at
/// rest. Returns false, and leaves the parents as they were, if no masses are found.
pub(crate) fn draw_masses(
    hard: &HardProcess,
    parents: &mut [Parent],
    mut off_shell: Option<OffShellRatio<'_>>,
    sampler: &mut Sampler<'_>,
    shuffled: &mut HardProcess,
) -> Result<bool> {
    let is_off_shell = off_shell.is_some();
    let allowance =
        |scale: f64| if is_off_shell { (scale * scale).max(1.0 / scale).min(LARGEST_ALLOWANCE) } else { 1.0 };
    let joint_weight = |rescaling: Rescaling| rescaling.density * allowance(rescaling.scale);

    // The Jacobian is largest where every mass is lowest.
    shuffled.copy_from(hard);
    for parent in parents.iter().filter(|parent| parent.is_smeared) {
        shuffled.bodies[parent.body].mass = sampler.steps[parent.step].lowest_mass();
    }
    let room = hard.energy() - shuffled.outgoing().iter().map(|body| body.mass).sum::<f64>();
    let envelope = rescale(hard, &mut shuffled.bodies, Scope::Changed).map_or(0.0, joint_weight);

    for _ in (0..MAX_TRIALS).take_while(|_| envelope > 0.0) {
        let mut mass_allowances = MARGIN;
        for parent in parents.iter_mut().filter(|parent| parent.is_smeared) {
            let step = &sampler.steps[parent.step];
            let mass = sampler.draw_mass(step, step.lowest_mass() + room, is_off_shell, &mut parent.shape)?;
            shuffled.bodies[parent.body].mass = mass;
            mass_allowances *= if is_off_shell { mass_allowance(mass, step.line.pole) } else { 1.0 };
        }
        let Some(rescaling) = rescale(hard, &mut shuffled.bodies, Scope::Changed) else { continue };
        let mut is_hit = |weight: f64| {
            sampler.effort.mass_overweights += u64::from(weight > 1.0 + 1e-9);
            sampler.random.uniform() < weight
        };
        if !is_hit(joint_weight(rescaling) / envelope) {
            continue;
        }
        if let Some(ratio) = &mut off_shell
            && !is_hit(ratio(shuffled)? / (mass_allowances * allowance(rescaling.scale)))
        {
            continue;
        }
        for parent in parents {
            (parent.mass, parent.has_shape) = (shuffled.bodies[parent.body].mass, parent.is_smeared);
        }
        return Ok(true);
    }
    Ok(false)
}
