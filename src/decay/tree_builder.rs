//! From a written decay to the trees of steps that it stands for, each with its branching ratio.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::closed_channel::why_closed;
use super::form_choice::closed_form;
use super::line_shape::LineShape;
use super::ratios::{Ratios, final_states};
use super::splitting::Splitting;
use super::step::{Form, Step, StepProduct};
use super::widths::{lighter_than, step_diagrams};
use crate::amplitude::{Diagrams, Rules};
use crate::card::{Cuts, NamedLeg, Settings, WrittenDecay, quoted};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Spin, higgs, pdg};

const MAX_STEPS: usize = 100_000;
/// ħc in GeV mm, and the mean cτ in mm from which a lifetime is drawn.
const HBAR_C: f64 = 1.973_269_804e-13;
const LONG_LIVED: f64 = 1e-9;

/// The index of a first step, and the branching ratio of its whole tree.
pub(super) type Tree = (usize, f64);
/// A parent, its products, each with its own step if it has one, and the rules.
type StepKey = (i32, Vec<(i32, Option<usize>)>, Rules, bool);

pub(super) struct TreeBuilder<'a> {
    model: &'a Arc<Model>,
    settings: &'a Settings,
    pub ratios: Ratios<'a>,
    pub steps: Vec<Step>,
    /// With the ratio of the step alone.
    known_steps: BTreeMap<StepKey, Option<Tree>>,
    splittings: BTreeMap<StepKey, Option<Arc<Splitting>>>,
}

fn refuse<T>(message: String) -> Result<T> {
    Err(Error::new(ErrorKind::Card, message))
}

impl<'a> TreeBuilder<'a> {
    pub fn new(model: &'a Arc<Model>, settings: &'a Settings) -> Result<Self> {
        let (steps, known_steps, splittings) = Default::default();
        Ok(Self { model, settings, ratios: Ratios::new(model, settings)?, steps, known_steps, splittings })
    }

    /// `parent > all all`
    pub fn inclusive(&self, parent: i32) -> WrittenDecay {
        let all = lighter_than(self.model, parent);
        let parent = NamedLeg { name: self.model.name(parent), codes: vec![parent], helicities: None };
        WrittenDecay {
            parent,
            products: vec![all; 2],
            rules: Rules::default(),
            is_loop: false,
            decays: Vec::new(),
        }
    }

    /// `above` are the particles whose decay this is part of.
    pub fn trees(&mut self, written: &WrittenDecay, parent: i32, above: &[i32]) -> Result<Vec<Tree>> {
        let (model, name) = (self.model, self.model.species_name(parent));
        let path = [above, &[parent]].concat();
        let comes_again = |later: &&WrittenDecay| later.parent.codes.iter().all(|code| path.contains(code));
        if let Some(later) = written.decays.iter().find(comes_again) {
            return refuse(format!(
                "the decays form a loop, in which the {} comes from itself",
                later.parent.name
            ));
        } else if model.spin(parent) == Spin::ThreeHalves {
            return refuse(format!("the {name} has spin 3/2, which is not supported"));
        } else if written.is_loop && !higgs::is_measured(model, parent) {
            return refuse("decays are at tree level; remove the square brackets".into());
        } else if let Some(limit) = written
            .rules
            .orders
            .iter()
            .find(|limit| limit.least > 0 && !self.settings.catalogue.has_order(&limit.name))
        {
            return refuse(format!(
                "the {} has no coupling order {}",
                model.title,
                limit.name.to_uppercase()
            ));
        }
        if written.is_loop {
            self.ratios.warnings.insert(format!(
                "{} has the h's effective vertices in place of loops, and no box diagrams",
                quoted(&written.spelling())
            ));
        }
        let mut trees = Vec::new();
        let mut states = Vec::from_iter(final_states(model, parent, &written.products)?);
        states.retain(|state| state.iter().map(|&code| model.mass(code)).sum::<f64>() < model.mass(parent));
        if pdg::is_top(parent) && written.products.len() == 3 && written.decays.is_empty() {
            let through_w: Vec<Option<Tree>> = states
                .iter()
                .map(|state| self.through_w(parent, state, &written.rules))
                .collect::<Result<_>>()?;
            trees.extend(through_w.iter().flatten());
            // Radiation from t → q W is part of those already.
            let has_w = |state: &[i32]| !trees.is_empty() && state.iter().any(|code| code.abs() == pdg::W);
            states = states
                .into_iter()
                .zip(through_w)
                .filter(|own| own.1.is_none() && !has_w(&own.0))
                .map(|own| own.0)
                .collect();
        }
        for products in states {
            let Some(diagrams) = step_diagrams(model, parent, &products, |_| false, &written.rules)? else {
                continue;
            };
            let rules = self.without_radiation(&diagrams).unwrap_or_else(|| written.rules.clone());
            if model.width(parent) == 0.0 {
                return refuse(format!(
                    "the {name} has no width; `set width_{name}` gives one, and `auto` computes that of its two- and three-body decays"
                ));
            }
            for (later, ratio) in self.later_decays(written, &products, &path)? {
                let own = self.step(
                    parent,
                    products.iter().copied().zip(later).collect(),
                    &rules,
                    above.is_empty(),
                )?;
                trees.extend(own.map(|(step, own)| (step, own * ratio)));
            }
        }
        Ok(trees)
    }

    /// The rules of h → 4 fermions or V f f̄ through W and Z alone, if it has other diagrams too. Those are radiation from
    /// a two-body channel or a τ's decay, which that channel's measured ratio holds already.
    fn without_radiation(&mut self, diagrams: &Diagrams) -> Option<Rules> {
        let (model, [parent, products @ ..]) = (self.model, &diagrams.process.legs[..]) else { return None };
        let is_boson = |code: &i32| [pdg::W, pdg::Z].contains(&code.abs());
        let are_weak = products.iter().all(|own| model.spin(own.pdg) == Spin::Fermion || is_boson(&own.pdg));
        let (bosons, others): (Vec<i32>, Vec<i32>) =
            diagrams.propagators().map(|own| own.0).partition(is_boson);
        if !(higgs::is_measured(model, parent.pdg) && are_weak) || bosons.is_empty() || others.is_empty() {
            return None;
        }
        let note = "the h decays through W and Z alone, since radiation is part of h > f f~ and h > z a";
        self.ratios.notes.insert(note.into());
        let mut rules = diagrams.process.rules.clone();
        rules.forbidden_propagators.extend(others);
        Some(rules)
    }

    /// `t > b e+ ve` is the chain through the W, if that is its only diagram.
    fn through_w(&mut self, top: i32, products: &[i32], rules: &Rules) -> Result<Option<Tree>> {
        let Some(diagrams) = step_diagrams(self.model, top, products, |_| false, rules)? else {
            return Ok(None);
        };
        let [(pdg::W, Some(legs))] = diagrams.propagators().collect::<Vec<_>>()[..] else { return Ok(None) };
        if rules.off_shell_s_channels.contains(&(pdg::W * top.signum())) {
            return Ok(None);
        }
        let (mut pair, mut first) = (Vec::new(), Vec::new());
        for (index, &code) in products.iter().enumerate() {
            if legs >> (index + 1) & 1 == 1 { &mut pair } else { &mut first }.push((code, None));
        }
        let mut without_w = rules.clone();
        (without_w.required_s_channels, without_w.forbidden_propagators) = (Vec::new(), vec![pdg::W]);
        let (w, rules) = (
            pdg::W * top.signum(),
            Rules {
                orders: rules.orders.iter().filter(|own| own.most == 0).cloned().collect(),
                ..Rules::default()
            },
        );
        if step_diagrams(self.model, top, products, |_| false, &without_w)?.is_some() {
            return Ok(None);
        }
        let Some((boson, ratio)) = self.step(w, pair, &rules, false)? else { return Ok(None) };
        first.push((w, Some(boson)));
        Ok(self.step(top, first, &rules, true)?.map(|(step, own)| (step, own * ratio)))
    }

    /// Each way to give the products their steps, with the product of their ratios. As in MadGraph, n decays of
    /// n identical particles give one to each, and any other number is a list to choose from.
    fn later_decays(
        &mut self,
        written: &WrittenDecay,
        products: &[i32],
        path: &[i32],
    ) -> Result<Vec<(Vec<Option<usize>>, f64)>> {
        let mut ways: Vec<(Vec<Option<usize>>, f64)> = vec![(Vec::new(), 1.0)];
        for same in products.chunk_by(|a, b| a == b) {
            let own: Vec<&WrittenDecay> =
                written.decays.iter().filter(|decay| decay.parent.codes.contains(&same[0])).collect();
            let mut lists = Vec::new();
            for decay in &own {
                lists.push(self.trees(decay, same[0], path)?);
            }
            if let (Some(decay), true) = (own.first(), lists.iter().all(Vec::is_empty)) {
                return refuse(why_closed(self.model, decay, same[0]));
            }
            let mut choices: BTreeMap<Vec<Option<usize>>, f64> = BTreeMap::new();
            let mut pending = vec![(Vec::new(), 1.0, 0u128)];
            while let Some((chosen, ratio, used)) = pending.pop() {
                if chosen.len() == same.len() || own.is_empty() {
                    choices.insert(if own.is_empty() { vec![None; same.len()] } else { chosen }, ratio);
                    continue;
                }
                for (index, list) in lists
                    .iter()
                    .enumerate()
                    .filter(|(index, _)| lists.len() != same.len() || used >> index & 1 == 0)
                {
                    pending.extend(list.iter().map(|&(step, own)| {
                        ([&chosen[..], &[Some(step)]].concat(), ratio * own, used | 1 << index)
                    }));
                }
                if (choices.len() + pending.len()) * ways.len() > MAX_STEPS {
                    return Err(Error::new(
                        ErrorKind::Limit,
                        format!("it has more than {MAX_STEPS} channels"),
                    ));
                }
            }
            ways = ways
                .iter()
                .flat_map(|(a, x)| choices.iter().map(move |(b, y)| ([&a[..], b].concat(), x * y)))
                .collect();
        }
        Ok(ways)
    }

    /// Returns `None` if the step is closed.
    fn step(
        &mut self,
        parent: i32,
        mut products: Vec<(i32, Option<usize>)>,
        rules: &Rules,
        is_first: bool,
    ) -> Result<Option<Tree>> {
        let model = self.model;
        products.sort_by_key(|&(code, _)| (model.spin(code) != Spin::Fermion, code < 0, code.abs()));
        let has_cuts = is_first && !self.settings.cuts.is_empty() && products.len() > 2;
        let key = (parent, products.clone(), rules.clone(), has_cuts);
        if let Some(&known) = self.known_steps.get(&key) {
            return Ok(known);
        } else if self.steps.len() >= MAX_STEPS {
            return Err(Error::new(ErrorKind::Limit, format!("there are more than {MAX_STEPS} channels")));
        }
        let codes: Vec<i32> = products.iter().map(|product| product.0).collect();
        let products: Vec<StepProduct> = (products.into_iter())
            .map(|(pdg, decay)| {
                let has_helicity = pdg.abs() == pdg::TAU && decay.is_none();
                StepProduct {
                    pdg,
                    mass: model.product_mass(pdg),
                    colour: model.colour(pdg),
                    has_helicity,
                    decay,
                }
            })
            .collect();
        let closed =
            self.settings.closed_forms.then(|| closed_form(model, &self.steps, parent, &products, rules));
        let form = match closed.transpose()?.flatten() {
            Some(form) => Some(form),
            None => self
                .splitting(parent, &products, rules, has_cuts)?
                .filter(|own| own.width > 0.0)
                .map(Form::General),
        };
        let mut found = None;
        if let Some(form) = form {
            let splitting = if let Form::General(own) = &form { Some(&**own) } else { None };
            let ratio = self.ratios.of(parent, &codes, splitting)?;
            let step = self.assemble(parent, products, form, rules.clone());
            if ratio > 0.0 && step.is_open_at(step.line.pole) {
                self.steps.push(step);
                found = Some((self.steps.len() - 1, ratio));
            }
        }
        Ok(*self.known_steps.entry(key).or_insert(found))
    }

    fn assemble(&self, parent: i32, products: Vec<StepProduct>, form: Form, rules: Rules) -> Step {
        let (model, is_general) = (self.model, matches!(form, Form::General(_)));
        let later = |product: &StepProduct| product.decay.map(|step| &self.steps[step]);
        let least = |product: &StepProduct| {
            if is_general { product.mass.max(model.mass(product.pdg)) } else { product.mass }
        };
        let lifetime = HBAR_C / model.width(parent);
        Step {
            parent,
            states: model.spin_states(parent),
            colour: model.colour(parent),
            line: LineShape::within(model.mass(parent), model.width(parent), self.settings.bw_cut),
            threshold: products.iter().map(|own| later(own).map_or(least(own), Step::lowest_mass)).sum(),
            final_masses: products
                .iter()
                .map(|own| later(own).map_or(own.mass, |step| step.final_masses))
                .sum(),
            rows: products.iter().map(|own| 1 + later(own).map_or(0, |step| step.rows)).sum(),
            lifetime: if lifetime >= LONG_LIVED { lifetime } else { 0.0 },
            spectra: Default::default(),
            products,
            form,
            rules,
        }
    }

    fn splitting(
        &mut self,
        parent: i32,
        products: &[StepProduct],
        rules: &Rules,
        has_cuts: bool,
    ) -> Result<Option<Arc<Splitting>>> {
        let (model, codes) = (self.model, Vec::from_iter(products.iter().map(|product| product.pdg)));
        let key = (
            parent,
            products.iter().map(|own| (own.pdg, own.decay.map(|_| 0))).collect(),
            rules.clone(),
            has_cuts,
        );
        if !self.splittings.contains_key(&key) {
            let is_open = |index: usize| products[index].decay.is_some() || products[index].has_helicity;
            let cuts = if has_cuts { self.settings.cuts.clone() } else { Cuts::default() };
            let named = |error: Error| {
                Error::new(
                    error.kind(),
                    format!("{} > {}: {error}", model.name(parent), model.names(codes.clone())),
                )
            };
            let diagrams = step_diagrams(model, parent, &codes, is_open, rules)?;
            let earlier = Vec::from_iter(self.splittings.values().flatten().filter(|_| codes.len() > 2));
            let splitting = diagrams
                .map(|own| Splitting::new(own, cuts, self.settings.bw_cut, &earlier))
                .transpose()
                .map_err(named)?;
            self.splittings.insert(key.clone(), splitting.map(Arc::new));
        }
        Ok(self.splittings[&key].clone())
    }
}
