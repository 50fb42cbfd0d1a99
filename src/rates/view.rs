//! A decay table as plain data, for summaries and headers.

use super::partial_widths::step_order;
use super::table::{DecayTable, RowSource};
use crate::model::Model;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TableView {
    pub pdg: i32,
    pub name: String,
    /// The width in GeV that shapes its line and gives its lifetime.
    pub width: f64,
    /// The width in GeV that its ratios are shares of.
    pub total: f64,
    /// The open ones, with the largest first.
    pub rows: Vec<RowView>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RowView {
    pub products: Vec<i32>,
    /// The products' names, such as `b w+`.
    pub names: String,
    pub ratio: f64,
    pub source: RowSource,
}

impl TableView {
    pub fn new(table: &DecayTable, model: &Model) -> Self {
        let mut rows = Vec::from_iter(table.open_rows().map(|row| {
            let mut products = row.products.clone();
            products.sort_by_key(|&code| step_order(model, code));
            RowView {
                names: model.names(products.iter().copied()),
                products,
                ratio: row.ratio,
                source: row.source,
            }
        }));
        rows.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
        let pdg = table.parent;
        Self { pdg, name: model.name(pdg), width: model.width(pdg), total: table.total, rows }
    }
}
