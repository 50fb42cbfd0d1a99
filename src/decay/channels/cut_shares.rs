//! The share of a channel that passes the card's cuts, where its width does not have them already.

use crate::decay::parent::Parent;
use crate::decay::sampler::Sampler;
use crate::decay::sequential::Sequential;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::settings::{Options, SpinMode};
use crate::steps::{Effort, Kind, Random, Step, Workspace};

/// A share is measured from this many decays that pass, and at most so many in all.
const PASSING: u32 = 300_000;
const MOST_TRIED: u32 = 10_000_000;
/// If all or none of this many decays pass, so do all others.
const GLANCE: u32 = 6000;

pub(super) struct CutShares<'a> {
    model: &'a Model,
    options: &'a Options,
    steps: &'a [Step],
    workspace: Workspace,
    random: Random,
}

impl<'a> CutShares<'a> {
    pub fn new(model: &'a Model, options: &'a Options, steps: &'a [Step]) -> Self {
        Self { model, options, steps, workspace: Workspace::new(true), random: Random::keyed([3]) }
    }

    /// The share for the tree with this first step.
    pub fn of(&mut self, index: usize) -> Result<f64> {
        let step = &self.steps[index];
        let cuts = &self.options.cuts;
        let name = self.model.name(step.parent);
        let fail =
            |fault| Err(Error::new(ErrorKind::Card, format!("the cuts on the decay of the {name} {fault}")));
        let has_cuts_in_width =
            !step.form.is_flat() && !step.form.includes_later_steps() && step.products.len() > 2;
        let is_in_width = has_cuts_in_width && step.rows == step.products.len();
        let is_polarised = step.states > 1 && self.options.spin_mode != SpinMode::None;
        if !cuts.concern(&within_reach(self.steps, step, cuts.cut_decays))
            || (is_in_width && (!is_polarised || cuts.are_isotropic()))
        {
            return Ok(1.0);
        } else if is_polarised {
            // Cuts that every decay passes, at any mass of the parent, leave its spin alone.
            let lowest = step.lowest_mass() + 0.01 * (step.line.pole - step.lowest_mass());
            let mut is_untouched = !has_cuts_in_width;
            for mass in [step.line.pole, lowest, step.line.highest] {
                is_untouched = is_untouched && self.measure(index, mass, GLANCE)? == 1.0;
            }
            return if is_untouched {
                Ok(1.0)
            } else {
                fail(
                    "need `set spinmode none`, as in MadSpin; with its spin, only masses and energies in a single step \
                      to three or four particles can be cut on",
                )
            };
        }
        let share = self.measure(index, step.line.pole, MOST_TRIED)?;
        if share == 0.0 { fail("leave nothing of one of its channels") } else { Ok(share) }
    }

    fn measure(&mut self, step: usize, mass: f64, most: u32) -> Result<f64> {
        let mut sampler = Sampler {
            steps: self.steps,
            cuts: &self.options.cuts,
            workspace: &mut self.workspace,
            random: &mut self.random,
            effort: &mut Effort::default(),
        };
        let mut sequential = Sequential::default();
        let mut parent = Parent { step, mass, ..Parent::default() };
        let mut passed = 0;
        let mut tried = 0;
        while passed < PASSING && tried < most && !(tried == GLANCE && [0, tried].contains(&passed)) {
            passed += u32::from(sequential.passes_cuts(&mut parent, &mut sampler)?);
            tried += 1;
        }
        Ok(f64::from(passed) / f64::from(tried))
    }
}

/// The undecayed products of a step, and those of its later steps if `is_deep`.
fn within_reach(steps: &[Step], step: &Step, is_deep: bool) -> Vec<i32> {
    if !step.alternatives.is_empty() {
        return step
            .alternatives
            .iter()
            .flat_map(|option| within_reach(steps, &steps[option.step], is_deep))
            .collect();
    }
    let codes = step.products.iter().flat_map(|product| match product.decay {
        Some(later) if is_deep => within_reach(steps, &steps[later], true),
        Some(_) => Vec::new(),
        None => vec![product.pdg],
    });
    codes.collect()
}
