//! The open channels of the `decay` lines, and their branching ratios.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::closed_channel::why_closed;
use super::random::Random;
use super::sequential::Sequential;
use super::shape::{Parent, Sampler, Workspace};
use super::step::{Form, Step};
use super::tree_builder::{Tree, TreeBuilder};
use super::trials::Effort;
use crate::card::{DecayLine, Settings, SpinMode};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, pdg};

/// The share of a channel within the cuts is measured from this many decays that pass, and at most so many in all.
const PASSING: u32 = 300_000;
const MOST_TRIED: u32 = 10_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    /// An index into [`Channels::steps`].
    pub step: usize,
    /// A top's W has its line shape, but is written as undecayed.
    pub hides_w_decay: bool,
    pub ratio: f64,
}

/// A `decay` line, as its open channels for one parent.
#[derive(Clone, Debug)]
pub(super) struct OpenLine {
    pub parent: i32,
    pub group: Option<u32>,
    /// Indices into [`Channels::all`], in rising order.
    pub channels: Vec<usize>,
    pub origin: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Channels {
    pub steps: Vec<Step>,
    pub all: Vec<Channel>,
    pub(super) lines: Vec<OpenLine>,
    /// The particles that have a line.
    pub species: Vec<i32>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Channels {
    /// Without `lines`, every top, W and Z decays to all that is open.
    pub fn new(model: &Arc<Model>, settings: &Settings, lines: &[DecayLine]) -> Result<Self> {
        let (mut builder, mut channels) = (TreeBuilder::new(model, settings)?, Self::default());
        let inclusive =
            pdg::PARENTS.into_iter().filter(|&parent| lines.is_empty() && model.has(parent)).map(|parent| {
                let mut decay = builder.inclusive(parent);
                if pdg::is_top(parent) {
                    decay.decays =
                        [pdg::W * parent.signum(), pdg::Z].map(|boson| builder.inclusive(boson)).into();
                }
                DecayLine { decay, group: None, origin: format!("the decay of the {}", model.name(parent)) }
            });
        let mut places = BTreeMap::new();
        for DecayLine { decay, group, origin } in lines.iter().chain(&inclusive.collect::<Vec<_>>()) {
            let located = |error: Error| Error::new(error.kind(), format!("{origin}: {error}"));
            let lines_before = channels.lines.len();
            for &parent in &decay.parent.codes {
                let mut own = Vec::new();
                for tree in builder.trees(decay, parent, &[]).map_err(located)? {
                    let with_w = with_w_decays(&mut builder, tree).map_err(located)?;
                    let hides_w_decay = !with_w.is_empty();
                    for (step, ratio) in if hides_w_decay { with_w } else { vec![tree] } {
                        own.push(*places.entry((step, hides_w_decay)).or_insert_with(|| {
                            channels.all.push(Channel { step, hides_w_decay, ratio });
                            channels.all.len() - 1
                        }));
                    }
                }
                own.sort_unstable();
                own.dedup();
                channels.lines.extend((!own.is_empty()).then(|| OpenLine {
                    parent,
                    group: *group,
                    channels: own,
                    origin: origin.clone(),
                }));
            }
            if channels.lines.len() == lines_before && lines.is_empty() && !model.is_built_in {
                let name = &decay.parent.name;
                builder.ratios.warnings.insert(format!(
                    "the {name} has no two-body decay in the {}, so it stays undecayed",
                    model.title
                ));
            } else if channels.lines.len() == lines_before {
                let cause = why_closed(model, decay, decay.parent.codes.first().copied().unwrap_or_default());
                return Err(located(Error::new(ErrorKind::Card, cause)));
            }
        }
        (channels.notes, channels.warnings) =
            (Vec::from_iter(builder.ratios.notes), Vec::from_iter(builder.ratios.warnings));
        channels.steps = builder.steps;
        channels.species = channels.lines.iter().map(|line| line.parent).collect();
        channels.species.sort_unstable();
        channels.species.dedup();
        channels.check_groups(model)?;
        channels.apply_cuts(model, settings)?;
        Ok(channels)
    }

    /// Whether a particle has a line.
    #[inline]
    pub fn decays(&self, code: i32) -> bool {
        self.species.contains(&code)
    }

    pub fn only_species(&self) -> Self {
        Self { species: self.species.clone(), ..Self::default() }
    }

    pub fn has_groups(&self) -> bool {
        self.lines.iter().any(|line| line.group != self.lines[0].group)
    }

    /// The rows that a channel adds to a record.
    pub fn rows(&self, channel: usize) -> usize {
        let Channel { step, hides_w_decay, .. } = self.all[channel];
        if hides_w_decay { 2 } else { self.steps[step].rows }
    }

    /// The undecayed particles of a channel.
    pub fn finals(&self, channel: usize) -> Vec<i32> {
        let Channel { step, hides_w_decay, .. } = self.all[channel];
        let (mut pending, mut finals) = (Vec::from_iter(self.steps[step].products.iter().rev()), Vec::new());
        while let Some(product) = pending.pop() {
            match product.decay.filter(|_| !hides_w_decay) {
                Some(later) => pending.extend(self.steps[later].products.iter().rev()),
                None => finals.push(product.pdg),
            }
        }
        finals
    }

    fn check_groups(&self, model: &Model) -> Result<()> {
        let fail =
            |line: &OpenLine, fault| Err(Error::new(ErrorKind::Card, format!("{}: {fault}", line.origin)));
        let mut groups: BTreeMap<u32, Vec<&OpenLine>> = BTreeMap::new();
        for line in &self.lines {
            line.group.into_iter().for_each(|group| groups.entry(group).or_default().push(line));
        }
        for &parent in &self.species {
            let lines = || self.lines.iter().filter(|line| line.parent == parent);
            let lacking = groups.iter().find(|(_, own)| own.iter().all(|line| line.parent != parent));
            if let (Some(line), Some((group, _))) = (lines().next(), lacking)
                && lines().all(|line| line.group.is_some())
            {
                let name = model.name(parent);
                let fault = format!(
                    "{name} decays in this group but has no line in group @{group}; add `decay {name} > ... \
                     @{group}`, or remove the `@` so that the line belongs to every group"
                );
                return fail(line, fault);
            }
        }
        let mut seen = BTreeMap::new();
        for (group, lines) in &groups {
            let mut content: Vec<_> = lines.iter().map(|line| &line.channels).collect();
            content.sort_unstable();
            if let Some(twin) = seen.insert(content, group) {
                return fail(
                    lines[0],
                    format!("group @{group} is the same as group @{twin} and would count twice; remove one"),
                );
            }
        }
        Ok(())
    }

    /// A first step of more than two products has its own cuts in its width already. This measures the rest.
    fn apply_cuts(&mut self, model: &Model, settings: &Settings) -> Result<()> {
        let (Self { steps, all, .. }, cuts) = (self, &settings.cuts);
        let (mut workspace, mut random, mut effort) =
            (Workspace::new(true), Random::keyed([3]), Effort::default());
        let mut sampler =
            Sampler { steps, cuts, workspace: &mut workspace, random: &mut random, effort: &mut effort };
        for channel in all.iter_mut().filter(|_| !cuts.is_empty()) {
            let (step, mut sequential) = (&steps[channel.step], Sequential::default());
            let fail = |fault| {
                Err(Error::new(
                    ErrorKind::Card,
                    format!("the cuts on the decay of the {} {fault}", model.name(step.parent)),
                ))
            };
            let is_in_width = step.products.len() > 2 && step.rows == step.products.len();
            let is_polarised = step.states > 1 && settings.spin_mode != SpinMode::None;
            if !cuts.concern(&within_reach(steps, step, cuts.cut_decays))
                || (is_in_width && (!is_polarised || cuts.are_isotropic()))
            {
                continue;
            } else if is_polarised {
                return fail(
                    "need `set spinmode none`, as in MadSpin; with its spin, only masses and energies in a single step \
                     to three or four particles can be cut on",
                );
            }
            let mut parent = Parent { step: channel.step, mass: step.line.pole, ..Parent::default() };
            let (mut passed, mut tried) = (0, 0);
            // A channel that the cuts do not touch needs no long measurement.
            while passed < PASSING
                && tried < MOST_TRIED
                && !(tried == PASSING / 50 && [0, tried].contains(&passed))
            {
                (passed, tried) =
                    (passed + u32::from(sequential.passes_cuts(&mut parent, &mut sampler)?), tried + 1);
            }
            if passed == 0 {
                return fail("leave nothing of one of its channels");
            }
            channel.ratio *= f64::from(passed) / f64::from(tried);
        }
        Ok(())
    }
}

/// The undecayed products of a step, and those of its later steps if `is_deep`.
fn within_reach(steps: &[Step], step: &Step, is_deep: bool) -> Vec<i32> {
    let codes = step.products.iter().flat_map(|product| match product.decay {
        Some(later) if is_deep => within_reach(steps, &steps[later], true),
        Some(_) => Vec::new(),
        None => vec![product.pdg],
    });
    codes.collect()
}

/// For `t > w+ b` alone: the same with each decay of the W, if all have the closed form.
fn with_w_decays(builder: &mut TreeBuilder<'_>, (step, _): Tree) -> Result<Vec<Tree>> {
    let Step { parent, products, rules, .. } = builder.steps[step].clone();
    let ([quark, w], true) = (&products[..], pdg::is_top(parent)) else { return Ok(Vec::new()) };
    if w.pdg.abs() != pdg::W || w.decay.is_some() || quark.decay.is_some() {
        return Ok(Vec::new());
    }
    let mut written = builder.inclusive(parent);
    (written.rules, written.decays) = (rules, vec![builder.inclusive(w.pdg)]);
    written.products.iter_mut().zip([quark, w]).for_each(|(leg, own)| leg.codes = vec![own.pdg]);
    let trees = builder.trees(&written, parent, &[])?;
    Ok(if trees.iter().all(|tree| matches!(builder.steps[tree.0].form, Form::Top { .. })) {
        trees
    } else {
        Vec::new()
    })
}
