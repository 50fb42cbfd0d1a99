//! A step's branching ratio, as its part of the rows of the decay tables.
//!
//! A final state has one ratio, however its line is written: a step through a resonance takes the ratio of its two-body
//! part. Orders, vetoes and cuts select a part of a row, by leading-order widths.

use std::collections::BTreeSet;

use super::off_shell_widths::{OffShellWidths, is_broad};
use super::partial_widths::{PartialWidths, StepSpec};
use super::point::ParameterPoint;
use super::resonances::{Branch, Passage, branches, passages};
use super::table::{DecayTable, ROUNDING, Row, RowSource};
use crate::amplitude::{Diagrams, LegSet, Rules, members};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Measurement, Model, Source};
use crate::settings::Cuts;
use crate::steps::{InnerLine, inner_lines};

/// All that a step's ratio depends on, beside the parameter point.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StepRequest {
    pub spec: StepSpec,
    /// For each product, the step by which it decays. Its line shape matters at a threshold.
    pub later: Vec<Option<StepSpec>>,
    /// The line names its products, and does not just ask for all. If not, it takes a row of the table as it stands.
    pub is_named: bool,
    /// It is drawn from a measured current, and so takes its row whole, whatever the model's vertices are.
    pub has_current: bool,
}

pub(crate) struct Ratios<'a> {
    point: &'a ParameterPoint,
    model: &'a Model,
    pub widths: OffShellWidths<'a>,
}

impl<'a> Ratios<'a> {
    /// `window` is the half-width, in widths, of what a `$` vetoes.
    pub fn new(point: &'a ParameterPoint, cuts: &Cuts, window: f64) -> Self {
        let on_shell = PartialWidths::new(point.model.clone(), cuts.clone(), window);
        Self { point, model: &point.model, widths: OffShellWidths::new(on_shell, point) }
    }

    /// The ratio of the step alone, which those of its later steps multiply.
    pub fn of(&mut self, request: &StepRequest) -> Result<f64> {
        let StepRequest { spec, later, is_named, has_current } = request;
        let table = self.point.table(spec.parent)?;
        if *has_current {
            return Ok(table.row(&spec.products).map_or(0.0, |row| ratio_of(row, *is_named)));
        }
        self.check_measurement(spec, &table)?;
        if spec.products.len() == 2 {
            return self.two_body(spec, later, *is_named);
        }
        let is_whole = |row: &&Row| !is_named && !spec.has_cuts && spec.rules == rules_of(row);
        if let Some(row) = table.row(&spec.products).filter(is_whole) {
            return Ok(row.ratio);
        }
        let ratio = self.many_body(spec, *is_named)?;
        if ratio > 1.0 + 2.0 * ROUNDING
            && self.width(spec)? > table.total * (1.0 + 2.0 * ROUNDING)
            && spec.products.len() > 3
        {
            let name = self.model.species_name(spec.parent);
            let fault = format!(
                "its partial width of {:.4e} GeV exceeds the total; set width_{name}",
                self.width(spec)?
            );
            return Err(Error::new(ErrorKind::Card, fault));
        }
        Ok(ratio)
    }

    /// Whether a two-body step's products must leave their poles.
    pub fn is_off_shell(&self, parent: i32, products: &[i32]) -> Result<bool> {
        let is_closed = self.model.total_mass(products) >= self.model.mass(parent);
        let table = self.point.table(parent)?;
        Ok(products.len() == 2 && table.row(products).map_or(is_closed, |row| row.is_off_shell))
    }

    /// The species to leave out of a step that passes through a measured row off its shell, as H → 4 fermions does.
    /// Their diagrams are radiation from other rows, or later decays of those, whose measured ratios hold them already.
    pub fn held_by_measured_rows(&self, spec: &StepSpec, diagrams: &Diagrams) -> Result<Vec<i32>> {
        let model = self.model;
        if model.measured_table(spec.parent).is_none()
            || spec.products.iter().any(|&code| model.is_massless_boson(code))
        {
            return Ok(Vec::new());
        }
        let table = self.point.table(spec.parent)?;
        let off_shell = || table.rows.iter().filter(|row| row.is_off_shell).flat_map(|row| &row.products);
        let (through, others): (Vec<i32>, Vec<i32>) = inner_lines(diagrams)
            .iter()
            .map(|line| line.species)
            .partition(|&species| off_shell().any(|code| code.abs() == species));
        Ok(if through.is_empty() { Vec::new() } else { others })
    }

    fn width(&mut self, spec: &StepSpec) -> Result<f64> {
        self.widths.on_shell.width(spec)
    }

    /// Outside the masses that a measured table covers, a default width or an effective vertex gives no ratio.
    fn check_measurement(&mut self, spec: &StepSpec, table: &DecayTable) -> Result<()> {
        let model = self.model;
        let Some(Measurement::OutOfRange { lowest, highest }) = model.measurement(spec.parent) else {
            return Ok(());
        };
        if table.row(&spec.products).is_some_and(Row::is_given) {
            return Ok(());
        }
        let name = model.species_name(spec.parent);
        let is_effective =
            |diagrams: Diagrams| diagrams.interactions().any(|index| model.is_effective(index));
        let remedy = if self.widths.on_shell.diagrams(spec)?.is_some_and(is_effective) {
            format!("`set branching_ratio {} VALUE`", spec.name(model))
        } else if model.width_source(spec.parent) == Some(Source::Default) {
            format!("`set width_{name}`")
        } else {
            return Ok(());
        };
        let mass = model.mass(spec.parent);
        let fault = format!(
            "the {name}'s branching ratios are known from {lowest} to {highest} GeV; at {mass} GeV this needs {remedy}"
        );
        Err(Error::new(ErrorKind::Card, fault))
    }

    fn of_undecayed(&mut self, spec: &StepSpec, is_named: bool) -> Result<f64> {
        if spec.products.len() == 2 {
            self.two_body(spec, &[], is_named)
        } else {
            self.many_body(spec, is_named)
        }
    }

    fn two_body(&mut self, spec: &StepSpec, later: &[Option<StepSpec>], is_named: bool) -> Result<f64> {
        let table = self.point.table(spec.parent)?;
        let Some(row) = table.row(&spec.products) else {
            return if self.is_off_shell(spec.parent, &spec.products)? {
                self.below_threshold(spec, later, &table)
            } else {
                Ok(self.width(spec)? * table.ratio_per_width())
            };
        };
        let whole = whole_row(spec, row);
        if !row.is_off_shell {
            return Ok(ratio_of(row, is_named) * self.part(spec, &whole)?);
        }
        let lines = self.widths.lines(spec, later)?;
        let total = self.widths.inclusive_width(&whole)?;
        let part = match self.measured_chain(spec, later)? {
            _ if total == 0.0 => 1.0,
            Some(share) => share * self.widths.inclusive_width(spec)? / total,
            None => self.widths.width(spec, &lines)? / total,
        };
        Ok(ratio_of(row, is_named) * part)
    }

    /// The width of a step over that of a wider one with the same products.
    fn part(&mut self, spec: &StepSpec, whole: &StepSpec) -> Result<f64> {
        if spec == whole {
            return Ok(1.0);
        }
        let whole = self.width(whole)?;
        // A flat step has no width of its own.
        Ok(if whole > 0.0 { self.width(spec)? / whole } else { 1.0 })
    }

    /// If a chain's final state is measured: the step's share of its row, which the later ratios turn into the chain's.
    fn measured_chain(&mut self, spec: &StepSpec, later: &[Option<StepSpec>]) -> Result<Option<f64>> {
        let [Some(first), Some(second)] = later else { return Ok(None) };
        let Some((_, share)) =
            self.measured_part(spec.parent, &[&first.products[..], &second.products].concat())
        else {
            return Ok(None);
        };
        let assignments = if first.products == second.products { 1.0 } else { 2.0 };
        let later_ratios = self.of_undecayed(first, true)? * self.of_undecayed(second, true)?;
        Ok(Some(share / (assignments * later_ratios)))
    }

    /// The row that a final state is a measured part of, and its share of that.
    fn measured_part(&self, parent: i32, finals: &[i32]) -> Option<(Vec<i32>, f64)> {
        let finals = self.model.conjugated_for(parent, finals);
        let part = self.model.measured_table(parent)?.parts.iter().find(|part| part.finals == finals)?;
        Some((self.model.conjugated_for(parent, &part.row), part.share))
    }

    /// A step that is no row, since the three-body rows hold it. It takes its part of those.
    fn below_threshold(
        &mut self,
        spec: &StepSpec,
        later: &[Option<StepSpec>],
        table: &DecayTable,
    ) -> Result<f64> {
        let model = self.model;
        let lines = self.widths.lines(spec, later)?;
        let mut width = self.widths.width(spec, &lines)?;
        let mut ratio_per_width: f64 = 0.0;
        for index in (0..2).filter(|&index| lines.lines[index].floats()) {
            let [product, spectator] = [spec.products[index], spec.products[1 - index]];
            let decays = self.point.table(product)?;
            // Off its pole a line has its partial widths, whatever width shapes the peak.
            if is_broad(model, product)
                || model.mass(product) + lines.lines[1 - index].lowest > model.mass(spec.parent)
            {
                width *= decays.total / model.width(product);
            }
            let options = match later.get(index) {
                // The three-body rows are of leading order, whatever ratio the product is given on its pole.
                Some(Some(later)) => {
                    let branch = Branch { pdg: product, finals: later.products.clone() };
                    let is_reached =
                        model.mass(product) + lines.lines[1 - index].lowest < model.mass(spec.parent);
                    let given = if is_reached { 1.0 } else { self.given_over_computed(later, &branch)? };
                    vec![(&later.products, if given > 0.0 { 1.0 / given } else { 0.0 })]
                }
                _ => decays.open_rows().map(|row| (&row.products, row.ratio)).collect(),
            };
            let mut mean = 0.0;
            for (finals, weight) in options {
                mean += weight * self.ratio_per_width(table, &[&finals[..], &[spectator]].concat())?;
            }
            ratio_per_width = ratio_per_width.max(mean);
        }
        Ok(width * ratio_per_width)
    }

    /// What turns a leading-order width into a ratio, within the many-body row of these products.
    fn ratio_per_width(&mut self, table: &DecayTable, products: &[i32]) -> Result<f64> {
        let Some(row) = table.row(products).filter(|row| row.is_given()) else {
            return Ok(table.ratio_per_width());
        };
        let width =
            self.width(&StepSpec::new(self.model, table.parent, products).with_rules(rules_of(row)))?;
        Ok(if width > 0.0 { row.ratio / width } else { 0.0 })
    }

    fn many_body(&mut self, spec: &StepSpec, is_named: bool) -> Result<f64> {
        let model = self.model;
        let table = self.point.table(spec.parent)?;
        let row = table.row(&spec.products);
        if let Some(row) = row.filter(|row| row.source == RowSource::Card) {
            return Ok(row.ratio * self.part(spec, &spec.without_cuts())?);
        }
        let Some(rate) = self.widths.on_shell.rate(spec)? else {
            return Ok(row.map_or(0.0, |row| ratio_of(row, is_named)));
        };
        let lines = inner_lines(&rate.diagrams);
        let ways = passages(model, &table, spec, &lines);
        if let Some((through, share)) =
            self.measured_part(spec.parent, &spec.products).filter(|_| !ways.is_empty())
        {
            let others = lines.iter().all(|line| through.iter().any(|code| code.abs() == line.species));
            if let Some(row) = table.row(&through).filter(|_| others) {
                let whole = StepSpec { open: spec.open, ..StepSpec::new(model, spec.parent, &spec.products) };
                let held = self
                    .widths
                    .on_shell
                    .diagrams(&whole)?
                    .map(|all| self.held_by_measured_rows(&whole, &all));
                let whole = whole.without(&held.transpose()?.unwrap_or_default());
                return Ok(ratio_of(row, is_named) * share * self.part(spec, &whole)?);
            }
        }
        if ways.is_empty() {
            return self.without_passage(spec, &table, &lines, is_named);
        }
        // Where narrow resonances do not describe the step, its own width does, at the scale of the rows that it passes.
        let is_radiative = spec
            .products
            .iter()
            .copied()
            .chain(lines.iter().map(|line| line.species))
            .any(|code| model.is_massless_boson(code));
        let is_off_shell =
            ways.iter().any(|way| table.row(&way.products()).is_some_and(|row| row.is_off_shell));
        // A step with a row of its own is the sum of its rows, which leave their interference out.
        let is_broad =
            is_radiative || (is_off_shell && row.is_none()) || !spec.rules.off_shell_s_channels.is_empty();
        if is_broad && !row.is_some_and(|row| row.is_given() && row.ratio > 0.0) {
            return Ok(rate.width * self.mean_ratio_per_width(spec, &ways, is_named)?);
        }
        let plain = spec.without_cuts().with_rules(Rules {
            required_s_channels: spec.rules.required_s_channels.clone(),
            ..vetoes_of(&spec.rules)
        });
        Ok(self.through_narrow_resonances(&plain, &table, is_named)? * self.part(spec, &plain)?)
    }

    /// The sum over the two-body channels that a step passes, and what is left of it without their resonances.
    fn through_narrow_resonances(
        &mut self,
        spec: &StepSpec,
        table: &DecayTable,
        is_named: bool,
    ) -> Result<f64> {
        let lines = self.widths.on_shell.diagrams(spec)?.as_ref().map(inner_lines).unwrap_or_default();
        let mut ratio = 0.0;
        let mut resonances = Vec::new();
        for way in passages(self.model, table, spec, &lines) {
            let mut part = way.assignments()
                * self.two_body(&self.inner_step(spec, spec.parent, &way.products()), &[], is_named)?;
            for Branch { pdg, finals } in way.resonances() {
                part *= self.of_undecayed(&self.inner_step(spec, *pdg, finals), is_named)?;
                resonances.push(pdg.abs());
            }
            ratio += part;
        }
        let rest = StepSpec { open: 0, ..spec.without(&resonances) };
        let rest_ratio = match self.widths.on_shell.diagrams(&rest)? {
            Some(diagrams) => self.without_passage(&rest, table, &inner_lines(&diagrams), is_named)?,
            None if spec.rules == Rules::default() => table.row(&spec.products).map_or(0.0, |row| row.ratio),
            None => 0.0,
        };
        Ok(ratio + rest_ratio)
    }

    /// One of the steps that a longer one is made of, under its vetoes.
    fn inner_step(&self, outer: &StepSpec, parent: i32, products: &[i32]) -> StepSpec {
        StepSpec::new(self.model, parent, products).with_rules(vetoes_of(&outer.rules))
    }

    /// A step of three or four products that passes through no two-body channel.
    fn without_passage(
        &mut self,
        spec: &StepSpec,
        table: &DecayTable,
        lines: &[InnerLine],
        is_named: bool,
    ) -> Result<f64> {
        let model = self.model;
        match table.row(&spec.products) {
            Some(row) if row.is_given() => {
                let whole = whole_row(spec, row);
                Ok(ratio_of(row, is_named) * self.part(&spec.without(&row.held_elsewhere), &whole)?)
            }
            Some(row) if !row.is_rough && *spec == whole_row(spec, row) => Ok(row.ratio),
            // Radiation is no row, but a part of the channel that it comes from.
            None if spec.products.iter().any(|&code| model.is_massless_boson(code)) => {
                Ok(self.width(spec)? / table.total)
            }
            _ => Ok(self.through_three_body_rows(spec, table, lines)? * self.width(spec)?),
        }
    }

    /// The ratio per width of a step, whose four products may come from three and a resonance.
    fn through_three_body_rows(
        &mut self,
        spec: &StepSpec,
        table: &DecayTable,
        lines: &[InnerLine],
    ) -> Result<f64> {
        let model = self.model;
        let pairs: BTreeSet<LegSet> =
            lines.iter().map(|line| line.products).filter(|set| set.count_ones() == 2).collect();
        let mut scales = Vec::new();
        for pair in pairs.into_iter().filter(|_| spec.products.len() == 4) {
            for branch in branches(model, spec, lines, pair) {
                let products = Vec::from_iter(
                    members(0b1111 & !pair).map(|index| spec.products[index]).chain([branch.pdg]),
                );
                if model.total_mass(&products) < model.mass(spec.parent)
                    && self.width(&self.inner_step(spec, branch.pdg, &branch.finals))? > 0.0
                {
                    scales.push(
                        self.ratio_per_width(table, &products)? * self.given_over_computed(spec, &branch)?,
                    );
                }
            }
        }
        Ok(if scales.is_empty() {
            table.ratio_per_width()
        } else {
            scales.iter().sum::<f64>() / scales.len() as f64
        })
    }

    /// A resonance's ratio to two particles over its leading-order one.
    fn given_over_computed(&mut self, outer: &StepSpec, branch: &Branch) -> Result<f64> {
        let decay = self.inner_step(outer, branch.pdg, &branch.finals);
        let width = if branch.finals.len() == 2 { self.width(&decay)? } else { 0.0 };
        Ok(if width > 0.0 {
            self.two_body(&decay, &[], true)? * self.point.table(branch.pdg)?.total / width
        } else {
            1.0
        })
    }

    /// The ratios of the channels that a step passes, over their leading-order widths.
    fn mean_ratio_per_width(
        &mut self,
        spec: &StepSpec,
        ways: &BTreeSet<Passage>,
        is_named: bool,
    ) -> Result<f64> {
        let mut ratios = 0.0;
        let mut widths = 0.0;
        for way in ways {
            let first = self.inner_step(spec, spec.parent, &way.products());
            let is_off_shell = self.is_off_shell(first.parent, &first.products)?;
            let mut ratio = self.two_body(&first, &[], is_named)?;
            let mut width =
                if is_off_shell { self.widths.inclusive_width(&first)? } else { self.width(&first)? };
            for branch in way.resonances() {
                let decay = self.inner_step(spec, branch.pdg, &branch.finals);
                let total = self.point.table(branch.pdg)?.total;
                let computed = if branch.finals.len() == 2 { self.width(&decay)? / total } else { 1.0 };
                ratio *= computed * self.given_over_computed(spec, branch)?;
                // The line shapes of an integral off shell have an area of 1, which the propagators need not have.
                width *= computed * if is_off_shell { total / self.model.width(branch.pdg) } else { 1.0 };
            }
            ratios += way.assignments() * ratio;
            widths += way.assignments() * width;
        }
        Ok(if widths > 0.0 { ratios / widths } else { self.point.table(spec.parent)?.ratio_per_width() })
    }
}

fn ratio_of(row: &Row, is_named: bool) -> f64 {
    if is_named { row.named_ratio } else { row.ratio }
}

/// The rules that select all of a row.
fn rules_of(row: &Row) -> Rules {
    Rules { forbidden_propagators: row.held_elsewhere.clone(), ..Rules::default() }
}

/// The step that a row's ratio is for. The card's is for whatever diagrams the line has.
fn whole_row(spec: &StepSpec, row: &Row) -> StepSpec {
    let uncut = spec.without_cuts();
    if row.source == RowSource::Card { uncut } else { uncut.with_rules(rules_of(row)) }
}

/// The rules that forbid a vertex or a propagator wherever it stands.
fn vetoes_of(rules: &Rules) -> Rules {
    Rules {
        orders: rules.orders.iter().filter(|limit| limit.most == 0).cloned().collect(),
        forbidden_propagators: rules.forbidden_propagators.clone(),
        forbidden_s_channels: rules.forbidden_s_channels.clone(),
        ..Rules::default()
    }
}
