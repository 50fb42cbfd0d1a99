//! The parents' masses, drawn together from BW × m Γ_channel(m) × the reshuffling's Jacobian.

use super::off_shell::{OffShell, OffShellRatio, is_narrow_and_costly, scale_allowance};
use super::parent::Parent;
use super::sampler::Sampler;
use crate::error::{Error, Result};
use crate::event::{HardProcess, Rescaling, Scope, rescale};

/// The joint trials after which the masses are given up.
const MAX_TRIALS: usize = 100_000;
/// The factor by which a weight may grow as a narrow parent's mass moves up from the foot of its window.
const LATE_MARGIN: f64 = 1.1;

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

    // Most trials fail on the broad parents' masses, so those are tried before a costly shape is drawn.
    let is_level = off_shell.as_ref().is_some_and(|off_shell| off_shell.is_level);
    let is_late =
        |parent: &Parent| is_level && parent.is_smeared && is_narrow_and_costly(&steps[parent.step]);
    let has_late_ones = parents.iter().any(is_late);
    let draw = |parents: &mut [Parent], late: bool, sampler: &mut Sampler<'_>, shuffled: &mut HardProcess| {
        for parent in parents.iter_mut().filter(|parent| parent.is_smeared) {
            let step = &steps[parent.step];
            let mass = &mut shuffled.bodies[parent.body].mass;
            if (has_late_ones && is_late(parent)) == late {
                *mass =
                    sampler.draw_mass(step, step.lowest_mass() + room, is_off_shell, &mut parent.shape)?;
            } else if !late {
                *mass = step.lowest_mass();
            }
        }
        Ok::<_, Error>(rescale(hard, &mut shuffled.bodies, Scope::Changed))
    };
    let is_hit = |weight: f64, sampler: &mut Sampler<'_>| {
        sampler.effort.mass_overweights += u64::from(weight > 1.0 + 1e-9);
        sampler.random.uniform() < weight
    };

    for _ in (0..MAX_TRIALS).take_while(|_| envelope > 0.0) {
        let Some(rescaling) = draw(parents, false, sampler, shuffled)? else { continue };
        let joint = joint_weight(rescaling);
        if !is_hit(joint / envelope, sampler) {
            continue;
        }
        if let Some(off_shell) = &mut off_shell {
            let weight = off_shell.weight(parents, shuffled, rescaling.scale)?;
            let passing = if has_late_ones { (LATE_MARGIN * weight).min(1.0) } else { weight };
            if !is_hit(passing, sampler) {
                continue;
            }
            // The probabilities of all the tests multiply to the weight of the final masses.
            if has_late_ones {
                let Some(last) = draw(parents, true, sampler, shuffled)? else { continue };
                let whole = joint_weight(last) * off_shell.weight(parents, shuffled, last.scale)?;
                if !is_hit(whole / (joint * passing), sampler) {
                    continue;
                }
            }
        }
        for parent in parents {
            parent.mass = shuffled.bodies[parent.body].mass;
            parent.has_shape = parent.is_smeared;
        }
        return Ok(true);
    }
    Ok(false)
}
