//! The parents' masses, drawn together from BW × m Γ_channel(m) × the reshuffling's Jacobian.

use super::off_shell::{OffShell, OffShellRatio, scale_allowance};
use super::parent::Parent;
use super::sampler::Sampler;
use crate::error::Result;
use crate::event::{HardProcess, Rescaling, Scope, rescale};

/// The joint trials after which the masses are given up.
const MAX_TRIALS: usize = 100_000;

/// Gives each smeared parent a mass, and makes `shuffled` the hard process with those masses. `hard` must be at
/// rest. Returns false, and leaves the parents as they were, if no masses are found.
pub(crate) fn draw_masses(
    hard: &HardProcess,
    parents: &mut [Parent],
    ratio: Option<OffShellRatio<'_>>,
    sampler: &mut Sampler<'_>,
    shuffled: &mut HardProcess,
) -> Result<bool> {
    let steps = sampler.steps;
    let is_off_shell = ratio.is_some();
    let joint_weight =
        |Rescaling { density, scale }| if is_off_shell { density * scale_allowance(scale) } else { density };
    shuffled.copy_from(hard);
    let mut off_shell =
        ratio.map(|ratio| OffShell::probed(ratio, hard, parents, steps, shuffled)).transpose()?;

    // The Jacobian is largest where every mass is lowest.
    for parent in parents.iter().filter(|parent| parent.is_smeared) {
        shuffled.bodies[parent.body].mass = steps[parent.step].lowest_mass();
    }
    let room = hard.energy() - shuffled.outgoing().iter().map(|body| body.mass).sum::<f64>();
    let envelope = rescale(hard, &mut shuffled.bodies, Scope::Changed).map_or(0.0, joint_weight);

    for _ in (0..MAX_TRIALS).take_while(|_| envelope > 0.0) {
        for parent in parents.iter_mut().filter(|parent| parent.is_smeared) {
            let step = &steps[parent.step];
            shuffled.bodies[parent.body].mass =
                sampler.draw_mass(step, step.lowest_mass() + room, is_off_shell, &mut parent.shape)?;
        }
        let Some(rescaling) = rescale(hard, &mut shuffled.bodies, Scope::Changed) else { continue };
        let mut is_hit = |weight: f64| {
            sampler.effort.mass_overweights += u64::from(weight > 1.0 + 1e-9);
            sampler.random.uniform() < weight
        };
        if !is_hit(joint_weight(rescaling) / envelope) {
            continue;
        }
        if let Some(off_shell) = &mut off_shell
            && !is_hit(off_shell.weight(parents, shuffled, rescaling.scale)?)
        {
            continue;
        }
        for parent in parents {
            parent.mass = shuffled.bodies[parent.body].mass;
            parent.has_shape = parent.is_smeared;
        }
        return Ok(true);
    }
    Ok(false)
}
