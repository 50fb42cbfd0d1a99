//! From a written decay to the trees of steps that it stands for.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use super::closed::{why_closed, why_stable, why_unmeasured};
use super::step_store::{MAX_STEPS, Outcome, Position, StepStore, Tree};
use crate::amplitude::Rules;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Spin, pdg};
use crate::rates::{ParameterPoint, Row, StepSpec, final_states};
use crate::settings::{Settings, WrittenDecay};
use crate::steps::{InnerLine, inner_lines, step_diagrams};
use crate::text::quoted;

/// The steps by which a step's products decay, and the product of their trees' ratios.
#[derive(Clone)]
pub(super) struct LaterSteps {
    pub decays: Vec<Option<usize>>,
    pub ratio: f64,
}

impl LaterSteps {
    pub const NONE: Self = Self { decays: Vec::new(), ratio: 1.0 };

    pub fn of(tree: &Tree) -> Self {
        Self { decays: vec![Some(tree.step)], ratio: tree.ratio }
    }

    pub fn followed_by(&self, other: &Self) -> Self {
        Self { decays: [&self.decays[..], &other.decays].concat(), ratio: self.ratio * other.ratio }
    }
}

/// What comes before a step.
#[derive(Clone, Default)]
pub(super) struct Ancestry {
    /// The particles whose decay it is part of.
    pub codes: Vec<i32>,
    /// One of their steps is at its threshold.
    pub is_off_pole: bool,
}

pub(super) struct TreeBuilder<'a> {
    pub model: &'a Arc<Model>,
    settings: &'a Settings,
    pub store: StepStore<'a>,
    /// The τ's own lines, which also decay the τ's that a chain does not name a step for.
    pub tau_lines: Vec<&'a WrittenDecay>,
    /// The step that stands for each set of a τ's steps.
    merged_taus: BTreeMap<Vec<usize>, Option<Tree>>,
}

fn refuse<T>(message: String) -> Result<T> {
    Err(Error::new(ErrorKind::Card, message))
}

impl<'a> TreeBuilder<'a> {
    pub fn new(point: &'a ParameterPoint, settings: &'a Settings) -> Self {
        let store = StepStore::new(point, &settings.options);
        Self { model: &point.model, settings, store, tau_lines: Vec::new(), merged_taus: BTreeMap::new() }
    }

    pub fn trees(&mut self, written: &WrittenDecay, parent: i32, ancestry: &Ancestry) -> Result<Vec<Tree>> {
        let model = self.model;
        self.check(written, parent, ancestry)?;
        let table = self.store.point.table(parent)?;
        if let Some(class) = written.tau_class() {
            let mut trees = Vec::new();
            for row in table.open_rows() {
                if class.holds(&row.products) {
                    trees.extend(self.trees_to(written, parent, &row.products, ancestry)?);
                }
            }
            return Ok(trees);
        }
        let is_open = |state: &Vec<i32>| {
            model.total_mass(state) < model.mass(parent)
                || table.row(state).is_some_and(|row| row.is_off_shell)
        };
        let (mut states, closed): (Vec<_>, Vec<_>) =
            final_states(model, parent, &written.products)?.into_iter().partition(is_open);
        let mut trees = self.through_written_resonance(written, parent, &mut states, ancestry)?;
        for products in &states {
            trees.extend(self.trees_to(written, parent, products, ancestry)?);
        }
        // Far below its threshold a step is part of a longer one, so a line means it only if it has nothing else.
        if trees.is_empty() && written.products.len() == 2 {
            for products in &closed {
                if self.has_room_off_shell(written, parent, products)? {
                    trees.extend(self.trees_to(written, parent, products, ancestry)?);
                }
            }
        }
        Ok(trees)
    }

    fn check(&mut self, written: &WrittenDecay, parent: i32, ancestry: &Ancestry) -> Result<()> {
        let model = self.model;
        let name = model.species_name(parent);
        let is_earlier = |code: &i32| *code == parent || ancestry.codes.contains(code);
        let mut required = written.rules.orders.iter().filter(|limit| limit.least > 0);
        if let Some(later) = written.decays.iter().find(|later| later.parent.codes.iter().all(is_earlier)) {
            return refuse(format!(
                "the decays form a loop, in which the {} comes from itself",
                later.parent.name
            ));
        } else if let Some(fault) = why_unmeasured(model, written, parent) {
            return refuse(fault);
        } else if model.spin(parent) == Spin::ThreeHalves {
            return self.check_parent(parent);
        } else if written.is_loop && !model.has_effective_decays(parent) {
            return refuse("decays are at tree level; remove the square brackets".into());
        } else if let Some(limit) = required.find(|limit| !self.settings.catalogue.has_order(&limit.name)) {
            return refuse(format!(
                "the {} has no coupling order {}",
                model.title,
                limit.name.to_uppercase()
            ));
        }
        if written.is_loop {
            let decay = quoted(&written.spelling());
            self.store.warnings.insert(format!(
                "{decay} has the {name}'s effective vertices in place of loops, and no box diagrams"
            ));
        }
        Ok(())
    }

    /// Refuses a particle that cannot decay at all.
    pub fn check_parent(&self, parent: i32) -> Result<()> {
        if self.model.spin(parent) == Spin::ThreeHalves {
            refuse(format!("the {} has spin 3/2, which is not supported", self.model.species_name(parent)))
        } else if self.model.width(parent) == 0.0 {
            refuse(why_stable(self.model, parent))
        } else {
            Ok(())
        }
    }

    /// Whether a step that is closed on the poles has room for the decays of its products: the written ones, and for
    /// any other that must leave its pole, one to two particles on theirs.
    fn has_room_off_shell(&self, written: &WrittenDecay, parent: i32, products: &[i32]) -> Result<bool> {
        let model = self.model;
        if products.iter().all(|&code| model.width(code) == 0.0)
            || !model.vertex_decays(parent, 2).contains(products)
        {
            return Ok(false);
        }
        let mut least = 0.0;
        for &code in products
            .iter()
            .filter(|code| written.decays.iter().all(|later| !later.parent.codes.contains(code)))
        {
            let mut lightest = model.mass(code);
            if model.decays_before_shower(code) {
                let table = self.store.point.table(code)?;
                let pairs = table.open_rows().filter(|row| row.products.len() == 2);
                lightest = pairs.map(|row| model.total_mass(&row.products)).fold(lightest, f64::min);
            }
            least += lightest;
        }
        Ok(least < model.mass(parent))
    }

    /// The trees of one final state of the first step.
    fn trees_to(
        &mut self,
        written: &WrittenDecay,
        parent: i32,
        products: &[i32],
        ancestry: &Ancestry,
    ) -> Result<Vec<Tree>> {
        let Some(rules) = self.rules_for(written, parent, products)? else { return Ok(Vec::new()) };
        self.check_parent(parent)?;
        let is_named = !written.is_inclusive();
        let position =
            Position { is_first: ancestry.codes.is_empty(), is_named, is_off_pole: ancestry.is_off_pole };
        let below = self.ancestry_below(ancestry, parent, products)?;
        let ways = self.later_steps(written, products, &below)?;
        self.with_later_steps(parent, products, &ways, &rules, position)
    }

    pub fn ancestry_below(&self, ancestry: &Ancestry, parent: i32, products: &[i32]) -> Result<Ancestry> {
        let is_off_pole = products.len() == 2
            && (ancestry.is_off_pole || self.store.ratios.is_off_shell(parent, products)?);
        Ok(Ancestry { codes: [&ancestry.codes[..], &[parent]].concat(), is_off_pole })
    }

    /// A tree for each of the `ways` in which the products decay, unless it is closed.
    pub fn with_later_steps(
        &mut self,
        parent: i32,
        products: &[i32],
        ways: &[LaterSteps],
        rules: &Rules,
        position: Position,
    ) -> Result<Vec<Tree>> {
        let mut trees = Vec::new();
        for way in ways {
            let outcomes =
                products.iter().zip(&way.decays).map(|(&pdg, &decay)| Outcome { pdg, decay }).collect();
            let first = self.store.step(parent, outcomes, rules, position)?;
            trees.extend(first.map(|first| Tree { ratio: first.ratio * way.ratio, ..first }));
        }
        Ok(trees)
    }

    /// The rules of a final state's step, or `None` if it has no diagram and no ratio that would make it flat.
    fn rules_for(&mut self, written: &WrittenDecay, parent: i32, products: &[i32]) -> Result<Option<Rules>> {
        let model = self.model;
        let spec = StepSpec::new(model, parent, products);
        let is_given = self.store.point.table(parent)?.row(products).is_some_and(Row::is_given);
        let diagrams = |rules: &Rules| step_diagrams(model, parent, &spec.products, 0, rules);
        if is_given && products.iter().any(|&code| model.spin(code) == Spin::ThreeHalves) {
            return Ok(Some(Rules::default()));
        }
        let Some(found) = diagrams(&written.rules)? else {
            return Ok((is_given && diagrams(&Rules::default())?.is_none()).then(Rules::default));
        };
        let held = self.store.ratios.held_by_measured_rows(&spec, &found)?;
        if held.is_empty() {
            return Ok(Some(written.rules.clone()));
        }
        let name = model.name(parent);
        let note = format!(
            "the {name} decays to four fermions through its bosons alone, since radiation is part of its two-body channels"
        );
        self.store.notes.insert(note);
        Ok(Some(spec.with_rules(written.rules.clone()).without(&held).rules))
    }

    /// Takes those `states` out that are written as a chain, as `t > b e+ ve` is through the W, and returns their trees.
    fn through_written_resonance(
        &mut self,
        written: &WrittenDecay,
        parent: i32,
        states: &mut Vec<Vec<i32>>,
        ancestry: &Ancestry,
    ) -> Result<Vec<Tree>> {
        let is_plain = written.products.len() == 3 && written.decays.iter().all(WrittenDecay::is_of_tau);
        let Some(resonance) = self.model.written_resonance(parent).filter(|_| is_plain) else {
            return Ok(Vec::new());
        };
        let mut trees = Vec::new();
        for state in std::mem::take(states) {
            let chains = self.chains_through(resonance, parent, &state, written, ancestry)?;
            if chains.is_empty() {
                states.push(state);
            }
            trees.extend(chains);
        }
        // Radiation from the two-body step is part of those chains already.
        states.retain(|state| trees.is_empty() || !state.contains(&resonance));
        Ok(trees)
    }

    /// The chains through this resonance, if that is the only diagram.
    fn chains_through(
        &mut self,
        resonance: i32,
        parent: i32,
        products: &[i32],
        written: &WrittenDecay,
        ancestry: &Ancestry,
    ) -> Result<Vec<Tree>> {
        let model = self.model;
        let rules = &written.rules;
        let diagrams = |rules: &Rules| step_diagrams(model, parent, products, 0, rules);
        let lines = diagrams(rules)?.as_ref().map(inner_lines).unwrap_or_default();
        let [InnerLine { species, products: pair }] = lines[..] else { return Ok(Vec::new()) };
        let without =
            Rules { required_s_channels: Vec::new(), forbidden_propagators: vec![species], ..rules.clone() };
        if species != resonance.abs()
            || rules.off_shell_s_channels.contains(&resonance)
            || diagrams(&without)?.is_some()
        {
            return Ok(Vec::new());
        }
        let mut first = Vec::new();
        let mut second = Vec::new();
        for (index, &pdg) in products.iter().enumerate() {
            if pair >> index & 1 == 1 { &mut second } else { &mut first }.push(pdg);
        }
        // Far below its threshold the resonance is none, and the step is a row of its own.
        if self
            .store
            .point
            .table(parent)?
            .row(products)
            .is_some_and(|row| row.held_elsewhere.is_empty() || row.is_given())
        {
            return Ok(Vec::new());
        }
        let rules = Rules {
            orders: rules.orders.iter().filter(|limit| limit.most == 0).cloned().collect(),
            ..Rules::default()
        };
        let position = Position { is_first: false, is_named: true, is_off_pole: ancestry.is_off_pole };
        let below = Ancestry { codes: [&ancestry.codes[..], &[parent, resonance]].concat(), ..*ancestry };
        let ways = self.later_steps(written, &second, &below)?;
        let undecayed = LaterSteps { decays: vec![None; first.len()], ratio: 1.0 };
        let through = |later: Tree| undecayed.followed_by(&LaterSteps::of(&later));
        let ways = Vec::from_iter(
            self.with_later_steps(resonance, &second, &ways, &rules, position)?.into_iter().map(through),
        );
        first.push(resonance);
        self.with_later_steps(parent, &first, &ways, &rules, position)
    }

    /// Makes one step of a τ's measured channels, or else the trees of two τ's would be a thousand.
    pub fn merge_taus(&mut self, mut trees: Vec<Tree>) -> Result<Vec<Tree>> {
        trees.sort_by_key(|tree| tree.step);
        trees.dedup_by_key(|tree| tree.step);
        let (measured, mut others): (Vec<Tree>, Vec<Tree>) =
            trees.into_iter().partition(|tree| self.store.steps[tree.step].form.tau_channel().is_some());
        let merged = match self.merged_taus.entry(measured.iter().map(|tree| tree.step).collect()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => *place.insert(self.store.one_of(&measured)?),
        };
        others.extend(merged);
        Ok(others)
    }

    /// Each way to give the sorted products their steps.
    fn later_steps(
        &mut self,
        written: &WrittenDecay,
        products: &[i32],
        ancestry: &Ancestry,
    ) -> Result<Vec<LaterSteps>> {
        let mut ways = vec![LaterSteps::NONE];
        for twins in products.chunk_by(|a, b| a == b) {
            let code = twins[0];
            let is_for_code = |decay: &&WrittenDecay| decay.parent.codes.contains(&code);
            let mut decays = Vec::from_iter(written.decays.iter().filter(is_for_code));
            if decays.is_empty() && pdg::is_tau(code) {
                decays.extend(self.tau_lines.iter().copied().filter(is_for_code));
            }
            let mut lists: Vec<Vec<Tree>> =
                decays.iter().map(|decay| self.trees(decay, code, ancestry)).collect::<Result<_>>()?;
            if pdg::is_tau(code) && !lists.is_empty() {
                if lists.len() != twins.len() {
                    lists = vec![lists.concat()];
                }
                lists = lists.into_iter().map(|list| self.merge_taus(list)).collect::<Result<_>>()?;
            }
            let choices = match decays.first() {
                None => vec![LaterSteps { decays: vec![None; twins.len()], ratio: 1.0 }],
                Some(decay) if lists.iter().all(Vec::is_empty) => {
                    return refuse(why_closed(self.model, decay, code));
                }
                Some(_) => assignments(&lists, twins.len(), MAX_STEPS / ways.len())?,
            };
            ways = ways.iter().flat_map(|way| choices.iter().map(|choice| way.followed_by(choice))).collect();
        }
        Ok(ways)
    }
}

/// The ways to give identical particles a tree each. As in MadGraph, n lists for n particles give one to each, and any
/// other number is one list to choose from.
fn assignments(lists: &[Vec<Tree>], particles: usize, most: usize) -> Result<Vec<LaterSteps>> {
    let mut complete: BTreeMap<Vec<Option<usize>>, f64> = BTreeMap::new();
    // Each with a bit for the lists that it has used.
    let mut pending = vec![(LaterSteps::NONE, 0u128)];
    while let Some((chosen, used)) = pending.pop() {
        if chosen.decays.len() == particles {
            complete.insert(chosen.decays, chosen.ratio);
            continue;
        }
        for (index, list) in
            lists.iter().enumerate().filter(|(index, _)| lists.len() != particles || used >> index & 1 == 0)
        {
            let next = |tree: &Tree| chosen.followed_by(&LaterSteps::of(tree));
            pending.extend(list.iter().map(|tree| (next(tree), used | 1 << index)));
        }
        if complete.len() + pending.len() > most {
            return Err(Error::new(ErrorKind::Limit, format!("it has more than {MAX_STEPS} channels")));
        }
    }
    Ok(complete.into_iter().map(|(decays, ratio)| LaterSteps { decays, ratio }).collect())
}
