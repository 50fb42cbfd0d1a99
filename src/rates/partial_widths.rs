//! Leading-order partial widths, from the model's vertices.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::amplitude::{Diagrams, LegSet, Rules};
use crate::error::{Error, Place, Result};
use crate::model::{Model, Spin};
use crate::settings::Cuts;
use crate::steps::{DifferentialWidth, Integration, step_diagrams};

/// The key by which a step's products are sorted, and written: fermions first, and particles before antiparticles.
pub(crate) fn step_order(model: &Model, code: i32) -> impl Ord + use<> {
    (model.spin(code) != Spin::Fermion, code < 0, code.abs())
}

/// What fixes a step's amplitude.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StepSpec {
    pub parent: i32,
    /// In [`step_order`].
    pub products: Vec<i32>,
    pub rules: Rules,
    /// The card's cuts are part of its width.
    pub has_cuts: bool,
    /// One bit for each product whose spin is left open.
    pub open: LegSet,
}

impl StepSpec {
    /// With every diagram that the model allows.
    pub fn new(model: &Model, parent: i32, products: &[i32]) -> Self {
        let mut products = products.to_vec();
        products.sort_by_key(|&code| step_order(model, code));
        Self { parent, products, rules: Rules::default(), has_cuts: false, open: 0 }
    }

    pub fn with_rules(&self, rules: Rules) -> Self {
        Self { rules, ..self.clone() }
    }

    pub fn without_cuts(&self) -> Self {
        Self { has_cuts: false, ..self.clone() }
    }

    /// The same without the propagators of these species.
    pub fn without(&self, species: &[i32]) -> Self {
        let mut spec = self.clone();
        spec.rules.forbidden_propagators.extend(species);
        spec.rules.forbidden_propagators.sort_unstable();
        spec.rules.forbidden_propagators.dedup();
        spec
    }

    /// Such as `t > b w+`.
    pub fn name(&self, model: &Model) -> String {
        format!("{} > {}", model.name(self.parent), model.names(self.products.iter().copied()))
    }
}

/// Computes each width once. Integrals borrow from earlier ones, so their last digits depend on the order of asking.
pub(crate) struct PartialWidths {
    pub model: Arc<Model>,
    cuts: Cuts,
    /// The half-width, in widths, of what a `$` vetoes.
    window: f64,
    known: BTreeMap<StepSpec, Option<Arc<DifferentialWidth>>>,
    /// Those that were integrated in full.
    integrated: Vec<Arc<DifferentialWidth>>,
}

impl PartialWidths {
    pub fn new(model: Arc<Model>, cuts: Cuts, window: f64) -> Self {
        Self { model, cuts, window, known: BTreeMap::new(), integrated: Vec::new() }
    }

    pub fn diagrams(&self, spec: &StepSpec) -> Result<Option<Diagrams>> {
        step_diagrams(&self.model, spec.parent, &spec.products, spec.open, &spec.rules)
    }

    /// `None` if the step has no diagram.
    pub fn rate(&mut self, spec: &StepSpec) -> Result<Option<Arc<DifferentialWidth>>> {
        if let Some(known) = self.known.get(spec) {
            return Ok(known.clone());
        }
        let rate = self.rate_within(spec, 0.0)?;
        self.known.insert(spec.clone(), rate.clone());
        Ok(rate)
    }

    /// The same, with an integral that may be off by `tolerance` in GeV. It is not kept, so it never serves a step.
    pub fn rate_within(&mut self, spec: &StepSpec, tolerance: f64) -> Result<Option<Arc<DifferentialWidth>>> {
        let Some(diagrams) = self.diagrams(spec)? else { return Ok(None) };
        let cuts = if spec.has_cuts { self.cuts.clone() } else { Cuts::default() };
        let integration = Integration { tolerance, earlier: &self.integrated };
        let placed = |error: Error| error.at(Place::Decay(spec.name(&self.model)));
        let rate =
            Arc::new(DifferentialWidth::new(diagrams, cuts, self.window, integration).map_err(placed)?);
        self.integrated.extend(rate.can_lend().then(|| rate.clone()));
        Ok(Some(rate))
    }

    /// With every particle on its pole.
    pub fn width(&mut self, spec: &StepSpec) -> Result<f64> {
        Ok(self.rate(spec)?.map_or(0.0, |rate| rate.width))
    }
}
