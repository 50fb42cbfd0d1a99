//! The widths of two-body steps at or below their threshold, integrated over their products' line shapes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::partial_widths::{PartialWidths, StepSpec};
use super::table::Tables;
use crate::error::Result;
use crate::model::{Model, Spin};
use crate::steps::{MassCurve, MassPair, ProductLine, ProductLines};

/// A step is at its threshold while it is fewer than this many of its products' widths away.
const THRESHOLD_WIDTHS: f64 = 2.0;
/// The least width over mass at which an undecayed product leaves its pole.
const BROAD: f64 = 1e-3;
/// Rarer channels do not count in how a total width follows the mass.
const RAREST: f64 = 1e-3;

pub(crate) fn is_broad(model: &Model, code: i32) -> bool {
    model.width(code) > BROAD * model.mass(code) && model.mass(code) > 0.0
}

/// The mass that a parent has beyond two products', and how much of that their widths blur.
pub(super) struct Gap {
    pub size: f64,
    pub blur: f64,
}

impl Gap {
    pub fn of(model: &Model, parent: i32, products: &[i32]) -> Self {
        let widths = products.iter().filter(|&&code| is_broad(model, code)).map(|&code| model.width(code));
        Self {
            size: model.mass(parent) - model.total_mass(products),
            blur: THRESHOLD_WIDTHS * widths.sum::<f64>(),
        }
    }

    /// Whether the products may be taken on their poles.
    pub fn is_clear(&self) -> bool {
        self.size > self.blur
    }
}

pub(crate) struct OffShellWidths<'a> {
    pub on_shell: PartialWidths,
    tables: &'a dyn Tables,
    curves: BTreeMap<StepSpec, Option<Arc<MassCurve>>>,
    total_curves: BTreeMap<i32, Option<Arc<MassCurve>>>,
    /// Weighted with dΓ, by the step and the bits of its products' lowest masses.
    grids: BTreeMap<(StepSpec, [u64; 2]), Vec<MassPair>>,
}

impl<'a> OffShellWidths<'a> {
    pub(super) fn new(on_shell: PartialWidths, tables: &'a dyn Tables) -> Self {
        Self {
            on_shell,
            tables,
            curves: BTreeMap::new(),
            total_curves: BTreeMap::new(),
            grids: BTreeMap::new(),
        }
    }

    /// A product has the line shape of its `later` step. Without one it has that of all its decays, if it is broad.
    pub fn lines(&mut self, spec: &StepSpec, later: &[Option<StepSpec>]) -> Result<ProductLines> {
        let mut line = |index: usize| {
            let code = spec.products[index];
            let curve = match later.get(index) {
                Some(Some(later)) => self.curve(later)?,
                _ if is_broad(&self.on_shell.model, code) => self.total_curve(code)?,
                _ => None,
            };
            Ok(self.line(code, curve))
        };
        let [first, second]: [Result<ProductLine>; 2] = [line(0), line(1)];
        Ok(ProductLines { lines: [first?, second?] })
    }

    fn line(&self, code: i32, curve: Option<Arc<MassCurve>>) -> ProductLine {
        let model = &self.on_shell.model;
        let pole = model.mass(code);
        curve.map_or(ProductLine::fixed(pole), |curve| ProductLine::floating(pole, model.width(code), curve))
    }

    /// Each line counts as if all decays of its particle took that channel.
    pub fn width(&mut self, spec: &StepSpec, lines: &ProductLines) -> Result<f64> {
        let spec = StepSpec { open: 0, ..spec.clone() };
        let Some(rate) = self.on_shell.rate(&spec)? else { return Ok(0.0) };
        // Channels whose thresholds are low share a grid, so that their errors cancel in their shares.
        let mut shared = lines.clone();
        let room = rate.pole() - lines.threshold();
        for line in
            shared.lines.iter_mut().filter(|line| line.floats() && line.lowest < 0.25 * room.min(line.pole))
        {
            line.lowest = 1e-5 * line.pole;
        }
        let key = (spec, shared.lines.each_ref().map(|line| line.lowest.to_bits()));
        let grid = self.grids.entry(key).or_insert_with(|| rate.weighted_grid(&shared, rate.pole()));
        Ok(grid.iter().map(|pair| pair.weight * lines.rates_at(pair.masses)).sum())
    }

    /// The same with undecayed products.
    pub fn inclusive_width(&mut self, spec: &StepSpec) -> Result<f64> {
        let lines = self.lines(spec, &[])?;
        self.width(spec, &lines)
    }

    /// The mass up to which a species' line is followed.
    fn highest_mass(&self, code: i32) -> f64 {
        let model = &self.on_shell.model;
        let pole = model.mass(code);
        pole + (30.0 * model.width(code)).clamp(0.05 * pole, pole)
    }

    fn curve(&mut self, spec: &StepSpec) -> Result<Option<Arc<MassCurve>>> {
        let spec = StepSpec { open: 0, ..spec.clone() };
        if !self.curves.contains_key(&spec) {
            let curve = self.new_curve(&spec)?;
            self.curves.insert(spec.clone(), curve.map(Arc::new));
        }
        Ok(self.curves[&spec].clone())
    }

    fn new_curve(&mut self, spec: &StepSpec) -> Result<Option<MassCurve>> {
        let model = self.on_shell.model.clone();
        let pole = model.mass(spec.parent);
        let highest = self.highest_mass(spec.parent);
        let threshold = model.total_mass(&spec.products);
        let Some(rate) = self.on_shell.rate(spec)? else {
            // Roughly phase space, as for a flat step.
            let power = spec.products.len() as f64 - 1.5;
            return Ok(MassCurve::new(threshold, pole, highest, |mass| (1.0 - threshold / mass).powf(power)));
        };
        // A fermion's propagator has its pole mass in the numerator, where an external one has its own. This is the
        // mean effect over chiralities.
        let is_fermion = model.spin(spec.parent) == Spin::Fermion;
        let factor = |mass: f64| if is_fermion { 0.5 * (mass + pole * pole / mass) } else { mass };
        // Only lighter products have lines here, which ends the recursion.
        if spec.products.len() == 2 && spec.products.iter().all(|&code| model.mass(code) < pole) {
            let lines = self.lines(spec, &[])?;
            return Ok(MassCurve::new(lines.threshold(), pole, highest, |mass| {
                factor(mass) * rate.width_over(&lines, mass)
            }));
        }
        Ok(MassCurve::new(threshold, pole, highest, |mass| factor(mass) * rate.rough_width_at(mass)))
    }

    /// The mean of a species' curves, by their branching ratios.
    fn total_curve(&mut self, code: i32) -> Result<Option<Arc<MassCurve>>> {
        if let Some(known) = self.total_curves.get(&code) {
            return Ok(known.clone());
        }
        let model = self.on_shell.model.clone();
        let table = self.tables.table(code)?;
        let mut parts = Vec::new();
        for row in
            table.open_rows().filter(|row| row.ratio > RAREST * table.sum() && row.can_be_drawn(&model))
        {
            let spec = StepSpec::new(&model, code, &row.products).without(&row.held_elsewhere);
            parts.extend(self.curve(&spec)?.map(|curve| (row.ratio, curve)));
        }
        let lowest = parts.iter().map(|(_, curve)| curve.lowest).fold(f64::INFINITY, f64::min);
        let rate = |mass: f64| parts.iter().map(|(ratio, curve)| ratio * curve.at(mass)).sum();
        let curve = MassCurve::new(lowest, model.mass(code), self.highest_mass(code), rate).map(Arc::new);
        self.total_curves.insert(code, curve.clone());
        Ok(curve)
    }
}
