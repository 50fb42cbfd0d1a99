//! The ratios that a run applied, as its output records them and a later run takes them up.

use super::list::{Channels, OpenLine};
use crate::model::{Model, Source};
use crate::rates::{RowSource, TableView};
use crate::steps::{Kind, Step};

/// The branching ratio of one `decay` line, for one of its parents.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineRatio {
    pub parent: i32,
    pub ratio: f64,
}

impl Channels {
    pub fn line_ratios(&self) -> impl Iterator<Item = LineRatio> {
        let ratio = |line: &OpenLine| line.channels.iter().map(|&channel| self.all[channel].ratio).sum();
        self.lines.iter().map(move |line| LineRatio { parent: line.parent, ratio: ratio(line) })
    }

    /// The same channels, scaled so that each line has its recorded ratio. `None` if the record is of other lines.
    pub fn with_line_ratios(&self, recorded: &[LineRatio]) -> Option<Self> {
        let mut scaled = self.clone();
        for ((line, present), recorded) in self.lines.iter().zip(self.line_ratios()).zip(recorded) {
            for &channel in &line.channels {
                scaled.all[channel].ratio = self.all[channel].ratio * (recorded.ratio / present.ratio);
            }
        }
        // Lines that share channels may not all come out right.
        let agrees = |(line, recorded): (LineRatio, &LineRatio)| {
            line.parent == recorded.parent && (line.ratio - recorded.ratio).abs() <= 1e-9 * recorded.ratio
        };
        let is_right = self.lines.len() == recorded.len() && scaled.line_ratios().zip(recorded).all(agrees);
        is_right.then_some(scaled)
    }

    /// Whether the releases that recorded no ratios had these too. Their rule differed for steps to more than two
    /// particles or near a threshold, for limited orders, and wherever a table's rows depend on one another.
    pub fn has_ratios_of_first_releases(&self, model: &Model) -> bool {
        let has_dummy_vertices = model.theory.orders.iter().any(|order| order.most == Some(0));
        let sets_yukawa = model
            .parameters
            .iter()
            .any(|parameter| parameter.source == Source::Card && parameter.name.starts_with("yukawa"));
        let is_unchanged = |step: &Step, table: &TableView| {
            let sorted = |mut codes: Vec<i32>| {
                codes.sort_unstable();
                codes
            };
            let products: Vec<i32> = step.products.iter().map(|product| product.pdg).collect();
            let products =
                sorted(if step.parent < 0 { model.conjugated_for(step.parent, &products) } else { products });
            let all_from = |source: RowSource| table.rows.iter().all(|row| row.source == source);
            match table.rows.iter().find(|row| sorted(row.products.clone()) == products).map(|row| row.source)
            {
                Some(RowSource::Card) => true,
                Some(RowSource::Header) => table.rows.iter().all(|row| row.source != RowSource::Card),
                Some(RowSource::Measurement) => all_from(RowSource::Measurement) && !sets_yukawa,
                Some(RowSource::Calculation) if model.takes_summed_width(table.pdg) => {
                    all_from(RowSource::Calculation)
                        && !has_dummy_vertices
                        && table.rows.iter().all(|row| row.products.len() == 2)
                }
                Some(RowSource::Calculation) => {
                    all_from(RowSource::Calculation) && table.total == table.width
                }
                None => false,
            }
        };
        self.steps.iter().all(|step| {
            let is_plain = step.products.len() == 2
                && step.rules.orders.is_empty()
                && !step.form.is_flat()
                && !step.form.draws_product_masses();
            let table = self.tables.iter().find(|table| table.pdg == step.parent.abs());
            is_plain && table.is_some_and(|table| is_unchanged(step, table))
        })
    }
}
