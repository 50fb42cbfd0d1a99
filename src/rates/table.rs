//! All decays of one particle at one parameter point.

use std::sync::Arc;

use crate::error::Result;
use crate::model::Model;
use crate::steps::MAX_PRODUCTS;

/// Tables and measurements are rounded, so a complete set of ratios may miss 1 by this much.
pub(crate) const ROUNDING: f64 = 5e-3;

/// Where a ratio comes from, in rising precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RowSource {
    Calculation,
    Measurement,
    Header,
    Card,
}

impl RowSource {
    pub fn name(self) -> &'static str {
        match self {
            Self::Calculation => "calculation",
            Self::Measurement => "measurement",
            Self::Header => "header",
            Self::Card => "card",
        }
    }
}

/// A channel. One of more than two products holds only what passes through no other row.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Sorted.
    pub products: Vec<i32>,
    pub ratio: f64,
    pub source: RowSource,
    /// The ratio for a line that names the channel. A measured one keeps it even if the header's table leaves no
    /// room, since a table from tree level lacks the loops.
    pub named_ratio: f64,
    /// It is at or below its threshold, and so integrated over its products' line shapes.
    pub is_off_shell: bool,
    /// Its integral is only good enough for the total.
    pub is_rough: bool,
    /// The species whose propagators belong to other rows.
    pub held_elsewhere: Vec<i32>,
}

impl Row {
    pub(super) fn new(products: Vec<i32>, ratio: f64, source: RowSource) -> Self {
        Self {
            products,
            ratio,
            source,
            named_ratio: ratio,
            is_off_shell: false,
            is_rough: false,
            held_elsewhere: Vec::new(),
        }
    }

    /// A table may list more products than a step can have, or particles that the model lacks.
    pub fn can_be_drawn(&self, model: &Model) -> bool {
        (2..=MAX_PRODUCTS).contains(&self.products.len()) && self.products.iter().all(|&code| model.has(code))
    }

    /// Whether its ratio stands, whatever leading order says.
    pub fn is_given(&self) -> bool {
        self.source > RowSource::Calculation
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct DecayTable {
    pub parent: i32,
    /// The width in GeV that the ratios are shares of.
    pub total: f64,
    /// They do not overlap, and add up to at most 1. They are sorted by their products.
    pub rows: Vec<Row>,
    /// The factor on a computed ratio that makes room for the given ones.
    pub(super) shrinkage: f64,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl DecayTable {
    /// The products may be in any order.
    pub fn row(&self, products: &[i32]) -> Option<&Row> {
        let mut sorted = products.to_vec();
        sorted.sort_unstable();
        self.rows.binary_search_by(|row| row.products.cmp(&sorted)).ok().map(|index| &self.rows[index])
    }

    /// The rows that a decay can take.
    pub fn open_rows(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.ratio > 0.0)
    }

    pub fn sum(&self) -> f64 {
        self.rows.iter().map(|row| row.ratio).sum()
    }

    /// What turns a leading-order width into a ratio, for a channel that no given row decides.
    pub(super) fn ratio_per_width(&self) -> f64 {
        if self.total > 0.0 { self.shrinkage / self.total } else { 0.0 }
    }

    /// Takes over given rows, which add up to at most 1. The others shrink to fit, or grow too if they are to `fill`
    /// the table. Returns their factor.
    pub(super) fn take_given(&mut self, given: Vec<Row>, fill: bool) -> f64 {
        self.rows.retain(|row| given.iter().all(|other| other.products != row.products));
        let others = self.sum();
        let rest = 1.0 - given.iter().map(|row| row.ratio).sum::<f64>();
        let factor = if rest <= 1e-12 {
            0.0
        } else if others > rest || (fill && others > 0.0) {
            rest / others
        } else {
            1.0
        };
        self.rows.iter_mut().for_each(|row| row.ratio *= factor);
        self.rows.extend(given);
        self.sort();
        self.shrinkage *= factor;
        factor
    }

    pub(super) fn sort(&mut self) {
        self.rows.sort_by(|a, b| a.products.cmp(&b.products));
    }
}

/// The tables of one parameter point, by signed code.
pub(super) trait Tables {
    fn table(&self, code: i32) -> Result<Arc<DecayTable>>;
}
