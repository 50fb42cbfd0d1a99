//! The steps of a run, each made once, with its kind and its branching ratio.

use std::collections::{BTreeMap, BTreeSet};

use crate::amplitude::Rules;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Spin, tau};
use crate::rates::{ParameterPoint, Ratios, StepRequest, StepSpec, is_broad, step_order};
use crate::settings::Options;
use crate::steps::{
    Alternative, Flat, FlatParent, Form, General, Kind, LineShape, ProductLines, Step, StepProduct, Tau,
    TauChannel, Threshold, closed_form, tau_channel, with_model_limits,
};

pub(super) const MAX_STEPS: usize = 100_000;

/// A first step with all that follows it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tree {
    pub step: usize,
    pub ratio: f64,
}

/// A product, and the index of the step by which it decays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Outcome {
    pub pdg: i32,
    pub decay: Option<usize>,
}

/// Where a step stands in its line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    /// Its parent is a particle of the hard process.
    pub is_first: bool,
    /// The line names its products, and does not just ask for all.
    pub is_named: bool,
    /// An earlier step is at its threshold, so its parent may be far from its pole.
    pub is_off_pole: bool,
}

/// What a step was made from, which gives its rate at any parameter point.
#[derive(Clone, Debug)]
pub(super) struct Recipe {
    pub request: StepRequest,
    /// The line shapes of its products, if it draws their masses itself.
    pub lines: Option<ProductLines>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct StepKey {
    spec: StepSpec,
    decays: Vec<Option<usize>>,
    is_named: bool,
    is_off_pole: bool,
}

pub(super) struct StepStore<'a> {
    pub point: &'a ParameterPoint,
    options: &'a Options,
    pub ratios: Ratios<'a>,
    pub steps: Vec<Step>,
    /// One for each step.
    pub recipes: Vec<Recipe>,
    known: BTreeMap<StepKey, Option<Tree>>,
    pub notes: BTreeSet<String>,
    pub warnings: BTreeSet<String>,
}

impl<'a> StepStore<'a> {
    pub fn new(point: &'a ParameterPoint, options: &'a Options) -> Self {
        Self {
            point,
            options,
            ratios: Ratios::new(point, &options.cuts, options.bw_cut),
            steps: Vec::new(),
            recipes: Vec::new(),
            known: BTreeMap::new(),
            notes: BTreeSet::new(),
            warnings: BTreeSet::new(),
        }
    }

    /// The step with its own ratio, which lacks those of its later steps. Returns `None` if it is closed.
    pub fn step(
        &mut self,
        parent: i32,
        mut outcomes: Vec<Outcome>,
        rules: &Rules,
        position: Position,
    ) -> Result<Option<Tree>> {
        let model = &self.point.model;
        outcomes.sort_by_key(|outcome| step_order(model, outcome.pdg));
        let codes = Vec::from_iter(outcomes.iter().map(|outcome| outcome.pdg));
        let is_measured =
            model.is_real_tau(parent) && TauChannel::find(parent, &codes, model.tau_current).is_some();
        let listed = |&Outcome { pdg, decay }: &Outcome| StepProduct {
            pdg,
            mass: if is_measured { tau::product_mass(pdg) } else { model.product_mass(pdg) },
            colour: model.colour(pdg),
            has_helicity: model.has_written_helicity(pdg) && decay.is_none(),
            decay,
        };
        let products = Vec::from_iter(outcomes.iter().map(listed));
        let open = products
            .iter()
            .enumerate()
            .filter(|(_, product)| product.decay.is_some() || product.has_helicity);
        let spec = StepSpec {
            parent,
            products: codes,
            rules: rules.clone(),
            has_cuts: position.is_first && !self.options.cuts.is_empty() && products.len() > 2,
            open: open.map(|(index, _)| 1 << index).sum(),
        };
        // Only a measured ratio depends on how it is asked for, and only a product with a line on where its parent is.
        let is_named = position.is_named && (products.len() > 2 || self.depends_on_naming(&spec)?);
        let is_off_pole = position.is_off_pole && spec.products.iter().any(|&code| model.width(code) > 0.0);
        let key = StepKey {
            spec,
            decays: outcomes.iter().map(|outcome| outcome.decay).collect(),
            is_named,
            is_off_pole,
        };
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        // A broad product with alternatives has the line shape of all its decays. Any one of them serves a narrow one.
        let has_one_line = |&step: &usize| {
            self.steps[step].alternatives.is_empty() || !is_broad(model, self.steps[step].parent)
        };
        let later = key
            .decays
            .iter()
            .map(|decay| decay.filter(has_one_line).map(|step| self.recipes[step].request.spec.clone()))
            .collect();
        let has_current = self.tau_channel(&key.spec)?.is_some();
        let request = StepRequest { spec: key.spec.clone(), later, is_named, has_current };
        let tree = self.new_step(request, products, is_off_pole)?;
        self.known.insert(key, tree);
        Ok(tree)
    }

    /// The measured channel that a step is drawn from. Cuts on its leptons need the integrals of the model's vertices.
    fn tau_channel(&self, spec: &StepSpec) -> Result<Option<TauChannel>> {
        let Options { closed_forms, cuts, .. } = self.options;
        let is_preferred = *closed_forms && !(spec.has_cuts && cuts.concern(&spec.products));
        tau_channel(&self.point.model, spec.parent, &spec.products, &spec.rules, is_preferred)
    }

    fn depends_on_naming(&self, spec: &StepSpec) -> Result<bool> {
        Ok(self.point.table(spec.parent)?.row(&spec.products).is_some_and(|row| row.named_ratio != row.ratio))
    }

    /// A step that stands for these trees of one parent, of which each decay draws one.
    pub fn one_of(&mut self, trees: &[Tree]) -> Result<Option<Tree>> {
        let [first, _, ..] = trees else { return Ok(trees.first().copied()) };
        let ratio = trees.iter().map(|tree| tree.ratio).sum();
        let alternatives_of = |tree: &Tree| {
            let share = tree.ratio / ratio;
            match &self.steps[tree.step].alternatives[..] {
                [] => vec![Alternative { step: tree.step, share }],
                inner => {
                    inner.iter().map(|inner| Alternative { share: share * inner.share, ..*inner }).collect()
                }
            }
        };
        let options = || trees.iter().map(|tree| &self.steps[tree.step]);
        let step = Step {
            threshold: options().map(|step| step.threshold).fold(f64::INFINITY, f64::min),
            final_masses: options().map(|step| step.final_masses).fold(f64::INFINITY, f64::min),
            rows: options().map(|step| step.rows).max().unwrap_or_default(),
            alternatives: trees.iter().flat_map(alternatives_of).collect(),
            ..self.steps[first.step].clone()
        };
        Ok(Some(Tree { step: self.push(step, self.recipes[first.step].clone())?, ratio }))
    }

    fn push(&mut self, step: Step, recipe: Recipe) -> Result<usize> {
        if self.steps.len() >= MAX_STEPS {
            return Err(Error::new(ErrorKind::Limit, format!("there are more than {MAX_STEPS} channels")));
        }
        self.steps.push(step);
        self.recipes.push(recipe);
        Ok(self.steps.len() - 1)
    }

    fn new_step(
        &mut self,
        request: StepRequest,
        products: Vec<StepProduct>,
        is_off_pole: bool,
    ) -> Result<Option<Tree>> {
        let ratio = self.ratios.of(&request)?;
        if ratio <= 0.0 {
            return Ok(None);
        }
        let spec = &request.spec;
        let is_at_threshold = self.ratios.is_off_shell(spec.parent, &spec.products)?;
        let has_lines = is_at_threshold || (is_off_pole && products.len() == 2);
        let lines = if has_lines { self.product_lines(&request, &products)? } else { None };
        let Some(form) = self.choose_form(spec, &products, lines.as_ref(), ratio)? else { return Ok(None) };
        let lines = lines.filter(|_| form.draws_product_masses());
        let step = self.assemble(spec, products, form, lines.as_ref());
        if !step.is_open_at(step.line.pole) {
            return Ok(None);
        }
        let name = || spec.name(&self.point.model);
        if step.form.is_flat() {
            let title = &self.point.model.title;
            self.notes.insert(format!(
                "the {title} has no vertex for {}, so it is drawn flat in phase space, without spin",
                name()
            ));
        } else if is_at_threshold && lines.is_some() {
            self.notes.insert(format!("{} is at or below its threshold, so its products take any mass that fits, whatever `BW_cut` is", name()));
        }
        let model = &self.point.model;
        let floats = |index: usize| lines.as_ref().is_some_and(|lines| lines.lines[index].floats());
        let is_inexact = |index: usize| {
            floats(index) && matches!(model.spin(spec.products[index]), Spin::Fermion | Spin::Tensor)
        };
        if is_at_threshold
            && self.point.table(spec.parent)?.row(&spec.products).is_none()
            && (0..2).any(is_inexact)
        {
            self.warnings.insert(format!(
                "{} is far below its threshold, where a chain only approximates a propagator of spin 1/2 or 2; a step to the final particles is exact",
                name()
            ));
        }
        Ok(Some(Tree { step: self.push(step, Recipe { request, lines })?, ratio }))
    }

    /// Returns `None` if both products stay on their poles.
    fn product_lines(
        &mut self,
        request: &StepRequest,
        products: &[StepProduct],
    ) -> Result<Option<ProductLines>> {
        let mut lines = self.ratios.widths.lines(&request.spec, &request.later)?;
        for (line, product) in lines.lines.iter_mut().zip(products) {
            match product.decay.map(|later| &self.steps[later]) {
                // The masses with which its products are written may exceed the model's.
                Some(later) if line.floats() => line.lowest = line.lowest.max(1.002 * later.threshold + 2e-9),
                Some(_) => return Ok(None),
                None => {}
            }
        }
        Ok(Some(lines).filter(ProductLines::floats))
    }

    fn choose_form(
        &mut self,
        spec: &StepSpec,
        products: &[StepProduct],
        lines: Option<&ProductLines>,
        ratio: f64,
    ) -> Result<Option<Form>> {
        let model = &self.point.model;
        if let Some(channel) = self.tau_channel(spec)? {
            return Ok(Some(Form::Tau(Tau::new(channel, products))));
        } else if self.options.closed_forms
            && lines.is_none()
            && let Some(form) = closed_form(model, &self.steps, spec.parent, products, &spec.rules)?
        {
            return Ok(Some(form));
        }
        let is_supported = spec.products.iter().all(|&code| model.spin(code) != Spin::ThreeHalves);
        let rate = if is_supported { self.ratios.widths.on_shell.rate(spec)? } else { None };
        let form = match (rate, lines) {
            (Some(rate), Some(lines)) => Some(Form::Threshold(Threshold::new(rate, products, lines.clone()))),
            (Some(rate), None) => {
                Some(Form::General(General::new(rate, products))).filter(|form| form.width() > 0.0)
            }
            (None, _) => {
                let width = ratio * self.point.table(spec.parent)?.total;
                let parent = FlatParent {
                    states: model.spin_states(spec.parent),
                    colour: model.colour(spec.parent),
                    width,
                };
                let open = products.iter().filter(|product| product.decay.is_some() || product.has_helicity);
                Flat::new(parent, products, open.map(|product| model.spin_states(product.pdg)).product())
                    .map(Form::Flat)
            }
        };
        Ok(form)
    }

    fn assemble(
        &self,
        spec: &StepSpec,
        products: Vec<StepProduct>,
        form: Form,
        lines: Option<&ProductLines>,
    ) -> Step {
        let model = &self.point.model;
        let parent = spec.parent;
        let later = |product: &StepProduct| product.decay.map(|step| &self.steps[step]);
        let least = |(index, product): (usize, &StepProduct)| match (
            lines.map(|lines| &lines.lines[index]),
            later(product),
        ) {
            (Some(line), _) if line.floats() => line.lowest,
            (_, Some(later)) => later.lowest_mass(),
            _ if form.includes_later_steps() => product.mass,
            _ => product.mass.max(model.mass(product.pdg)),
        };
        let threshold: f64 = products.iter().enumerate().map(least).sum();
        let final_mass = |product: &StepProduct| match later(product) {
            Some(later) if later.has_only_tau_currents(&self.steps) => later.line.pole,
            Some(later) => later.final_masses,
            None => product.mass,
        };
        let final_masses: f64 = products.iter().map(final_mass).sum();
        // A τ's mass is never smeared, whatever width gives it its lifetime.
        let width = if form.tau_channel().is_some() { tau::WIDTH } else { model.width(parent) };
        Step {
            parent,
            states: model.spin_states(parent),
            colour: model.colour(parent),
            line: LineShape::within(model.mass(parent), width, self.options.bw_cut),
            threshold,
            final_masses,
            rows: products.iter().map(|product| 1 + later(product).map_or(0, |step| step.rows)).sum(),
            lifetime: self.point.mean_lifetime(parent),
            bands: Default::default(),
            alternatives: Vec::new(),
            rules: with_model_limits(model, &spec.rules),
            products,
            form,
        }
    }
}
