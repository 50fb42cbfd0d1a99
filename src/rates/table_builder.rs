//! The rule that makes a decay table.
//!
//! A ratio is the card's, else the header's, else a measured one, else a leading-order partial width over the total.
//! The total is the stated width, or the sum of the two- and three-body widths if that is larger. Given ratios stand,
//! and the others shrink to fit.

use std::sync::Arc;

use super::given::GivenRatios;
use super::off_shell_widths::{Gap, OffShellWidths};
use super::partial_widths::{PartialWidths, StepSpec};
use super::table::{DecayTable, ROUNDING, Row, RowSource, Tables};
use super::three_body::three_body_states;
use crate::error::{Place, Result};
use crate::model::{Model, Spin};
use crate::settings::Cuts;

/// In units of the widths found so far: the error that one three-body width may have, and the least that is listed.
const TOLERANCE: f64 = 5e-5;
const NEGLIGIBLE: f64 = 1e-5;

pub(super) struct TableBuilder<'a> {
    model: &'a Arc<Model>,
    given: &'a GivenRatios,
    widths: OffShellWidths<'a>,
    /// Until its total is known, its computed rows hold widths in place of ratios.
    table: DecayTable,
}

impl<'a> TableBuilder<'a> {
    pub fn new(model: &'a Arc<Model>, given: &'a GivenRatios, tables: &'a dyn Tables, species: i32) -> Self {
        let widths = OffShellWidths::new(PartialWidths::new(model.clone(), Cuts::default(), 0.0), tables);
        Self {
            model,
            given,
            widths,
            table: DecayTable { parent: species, shrinkage: 1.0, ..DecayTable::default() },
        }
    }

    pub fn build(mut self) -> Result<DecayTable> {
        let species = self.table.parent;
        let header = self.given.header_rows(self.model, species)?;
        self.warn_of_impossible_rows(&header);
        self.model_rows(&header)?;
        let fill = self.model.takes_summed_width(species);
        let mut modelled = self.table.clone();
        if !header.is_empty() {
            let name = self.model.name(species);
            self.table.notes =
                vec![format!("the branching ratios of the {name} are those of the header's decay table")];
            self.table.take_given(header, fill);
        }
        let card = self.given.card_rows(self.model, &self.table, &modelled)?;
        if !card.is_empty() {
            modelled.take_given(card.clone(), fill);
            self.table.take_given(card, fill);
        }
        self.describe_rows(&modelled);
        Ok(self.table)
    }

    /// The rows and the total as they would be with no ratio given.
    fn model_rows(&mut self, header: &[Row]) -> Result<()> {
        let model = self.model;
        let species = self.table.parent;
        let name = model.name(species);
        let stated = model.width(species);
        let is_summed = model.takes_summed_width(species);
        if let Some(measured) = model.measured_table(species) {
            let row = |(products, ratio): &(Vec<i32>, f64)| {
                Row::new(products.clone(), *ratio, RowSource::Measurement)
            };
            let rows = Vec::from_iter(measured.rows.iter().map(row));
            self.two_body_rows(&rows)?;
            self.set_total(measured.width + self.table.sum());
            let share = measured.width / self.table.total;
            self.table.rows.extend(rows.into_iter().map(|row| Row { ratio: row.ratio * share, ..row }));
            self.table.sort();
            self.table.notes.push(format!("the branching ratios of the {name} are {}", measured.source));
            return Ok(());
        }
        // A complete table leaves nothing to compute.
        let is_complete = stated > 0.0 && header.iter().map(|row| row.ratio).sum::<f64>() > 1.0 - 1e-12;
        if !is_complete || is_summed || self.given.species_of_card().any(|code| code == species) {
            self.two_body_rows(&[])?;
            // A table with many-body rows has in those what is closed on the poles.
            if header.iter().any(|row| row.products.len() > 2) {
                self.table.rows.retain(|row| Gap::of(model, species, &row.products).size > 0.0);
            }
        }
        if !is_complete && (self.table.rows.is_empty() || !model.decays_to_two_bodies(species)) {
            self.three_body_rows(header)?;
        }
        // Such a width comes from an operator at its model's default of 1, and would leave nothing of the others.
        let two_body =
            self.table.rows.iter().filter(|row| row.products.len() == 2).map(|row| row.ratio).sum::<f64>();
        if is_summed && two_body > 0.0 && self.table.sum() - two_body > model.mass(species) {
            self.table.warnings.push(format!(
                "the three-body widths of the {name} add up to {:.2e} GeV, which is more than its mass, so they are left out; \
                 check the model's couplings",
                self.table.sum() - two_body
            ));
            self.table.rows.retain(|row| row.products.len() == 2);
        }
        let sum = self.table.sum();
        self.set_total(if is_summed && sum > 0.0 { sum } else { stated.max(sum) });
        if is_summed || !header.is_empty() {
            return Ok(());
        } else if stated > 0.0 && sum > stated * (1.0 + 2.0 * ROUNDING) {
            self.table.warnings.push(format!(
                "the width of the {name} is {stated:.4e} GeV, but its partial widths add up to {sum:.4e} GeV; its branching ratios are shares of that sum"
            ));
        } else {
            let note = format!(
                "the branching ratios of the {name} are leading-order partial widths over its total width"
            );
            self.table.notes.push(note);
        }
        Ok(())
    }

    /// Such a row takes its share of the total, but no line can draw it.
    fn warn_of_impossible_rows(&mut self, header: &[Row]) {
        let model = self.model;
        let parent = self.table.parent;
        for Row { products, .. } in header.iter().filter(|row| row.ratio > 0.0 && !model.is_real_tau(parent))
        {
            let fault = if !products.iter().all(|&code| model.has(code)) {
                "has a particle that the model lacks"
            } else if products.iter().map(|&code| model.charge(code)).sum::<i32>() != model.charge(parent) {
                "does not conserve charge"
            } else {
                continue;
            };
            let decay = format!("{} > {}", model.name(parent), model.names(products.iter().copied()));
            self.table.warnings.push(format!("the header's decay {decay} {fault}, so it is never drawn"));
        }
    }

    fn set_total(&mut self, total: f64) {
        self.table.total = total;
        self.table.rows.iter_mut().for_each(|row| row.ratio /= total);
        self.table.sort();
    }

    /// Those that are open or at their threshold, but for the `known` ones.
    fn two_body_rows(&mut self, known: &[Row]) -> Result<()> {
        let model = self.model;
        let species = self.table.parent;
        for products in model.vertex_decays(species, 2) {
            let is_supported =
                |&code: &i32| model.spin(code) != Spin::ThreeHalves && model.mass(code) < model.mass(species);
            let gap = Gap::of(model, species, &products);
            if gap.size <= -gap.blur
                || !products.iter().all(is_supported)
                || known.iter().any(|row| row.products == products)
            {
                continue;
            }
            let spec = StepSpec::new(model, species, &products);
            let width = if gap.is_clear() {
                self.widths.on_shell.width(&spec)?
            } else {
                self.widths.inclusive_width(&spec)?
            };
            self.table.rows.extend((width > 0.0).then(|| Row::new(products, width, RowSource::Calculation)));
        }
        Ok(())
    }

    fn three_body_rows(&mut self, header: &[Row]) -> Result<()> {
        let model = self.model;
        let species = self.table.parent;
        let is_row =
            |products: &[i32]| self.table.rows.iter().chain(header).any(|row| row.products == products);
        let states = three_body_states(model, species, is_row);
        let mut sum = self.table.sum();
        for (products, state) in
            states.into_iter().filter(|(products, state)| state.is_channel(model, products))
        {
            let spec =
                StepSpec::new(model, species, &products).without(&Vec::from_iter(state.held_elsewhere));
            match self.widths.on_shell.rate_within(&spec, TOLERANCE * sum) {
                Ok(Some(rate)) => {
                    sum += rate.width;
                    let row = Row::new(products, rate.width, RowSource::Calculation);
                    self.table.rows.push(Row { is_rough: rate.is_rough, ..row });
                }
                Ok(None) => {}
                // The total can do without it if it is stated, or if it has its two-body part.
                Err(error) if model.width(species) > 0.0 || model.takes_summed_width(species) => {
                    let name = model.name(species);
                    self.table.warnings.push(format!(
                        "the sum of the partial widths of the {name} lacks a channel: {error}"
                    ));
                }
                Err(error) => return Err(error.at(Place::AutomaticWidth(model.name(species)))),
            }
        }
        self.table.rows.retain(|row| row.products.len() == 2 || row.ratio > NEGLIGIBLE * sum);
        Ok(())
    }

    /// Fills in what follows from the rows together. `modelled` is the table without the header's rows.
    fn describe_rows(&mut self, modelled: &DecayTable) {
        let model = self.model;
        let table = &mut self.table;
        let has_three_bodies = table.rows.iter().any(|row| row.products.len() == 3);
        let states = has_three_bodies
            .then(|| three_body_states(model, table.parent, |pair| table.row(pair).is_some()));
        for row in &mut table.rows {
            let measured = modelled.row(&row.products).filter(|_| row.source == RowSource::Measurement);
            row.named_ratio = measured.map_or(row.ratio, |measured| measured.ratio);
            row.is_off_shell =
                row.products.len() == 2 && !Gap::of(model, table.parent, &row.products).is_clear();
            if let Some(state) = states.as_ref().and_then(|states| states.get(&row.products)) {
                row.held_elsewhere = state.held_elsewhere.iter().copied().collect();
            }
        }
    }
}
