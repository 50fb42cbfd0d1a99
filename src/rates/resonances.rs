//! The two-body channels through which a step of more products passes.

use std::collections::BTreeSet;

use super::partial_widths::StepSpec;
use super::table::DecayTable;
use crate::amplitude::{LegSet, members};
use crate::model::Model;
use crate::steps::InnerLine;

/// One product of a two-body channel, and what it becomes in a step.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Branch {
    pub pdg: i32,
    /// Sorted. It is empty if the particle is itself a product of the step.
    pub finals: Vec<i32>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Passage {
    /// Sorted.
    pub branches: [Branch; 2],
}

impl Passage {
    pub fn products(&self) -> [i32; 2] {
        self.branches.each_ref().map(|branch| branch.pdg)
    }

    pub fn resonances(&self) -> impl Iterator<Item = &Branch> {
        self.branches.iter().filter(|branch| !branch.finals.is_empty())
    }

    /// Either of two identical particles may take either part.
    pub fn assignments(&self) -> f64 {
        let [first, second] = &self.branches;
        if first.pdg == second.pdg && first != second { 2.0 } else { 1.0 }
    }
}

/// What some of a step's products may come from: a resonance among its propagators, or one of them itself.
pub(super) fn branches(model: &Model, spec: &StepSpec, lines: &[InnerLine], set: LegSet) -> Vec<Branch> {
    let mut finals = Vec::from_iter(members(set).map(|index| spec.products[index]));
    finals.sort_unstable();
    if let [pdg] = finals[..] {
        return vec![Branch { pdg, finals: Vec::new() }];
    }
    let charge: i32 = finals.iter().map(|&code| model.charge(code)).sum();
    let candidates =
        lines.iter().filter(|line| line.products == set).flat_map(|line| [line.species, -line.species]);
    let is_resonance = |&code: &i32| {
        model.has(code)
            && model.charge(code) == charge
            && model.width(code) > 0.0
            && model.total_mass(&finals) < model.mass(code)
    };
    candidates.filter(is_resonance).map(|pdg| Branch { pdg, finals: finals.clone() }).collect()
}

/// Each way once, through a channel that is a row of the parent's table or is open on the poles.
pub(super) fn passages(
    model: &Model,
    table: &DecayTable,
    spec: &StepSpec,
    lines: &[InnerLine],
) -> BTreeSet<Passage> {
    let all: LegSet = (1 << spec.products.len()) - 1;
    let mut found = BTreeSet::new();
    for set in (1..all).filter(|set| set & 1 == 1) {
        for first in branches(model, spec, lines, set) {
            for second in branches(model, spec, lines, all & !set) {
                let products = [first.pdg, second.pdg];
                if table.row(&products).is_some() || model.total_mass(&products) < model.mass(spec.parent) {
                    let mut branches = [first.clone(), second];
                    branches.sort();
                    found.insert(Passage { branches });
                }
            }
        }
    }
    found
}
