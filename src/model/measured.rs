//! Decay tables that a model supplies as data, since leading order misses them by too much.

use super::pdg::TAU;
use super::tau;

#[derive(Clone, Debug)]
pub(crate) struct MeasuredTable {
    /// The total width in GeV.
    pub width: f64,
    /// Whose numbers they are, to follow "the branching ratios of the h are".
    pub source: String,
    /// Each channel's sorted products, with its branching ratio.
    pub rows: Vec<(Vec<i32>, f64)>,
    pub parts: Vec<MeasuredPart>,
}

/// A final state that one of the rows leads to, and that has been measured by itself.
#[derive(Clone, Debug)]
pub(crate) struct MeasuredPart {
    /// The row's sorted products.
    pub row: Vec<i32>,
    /// The sorted final particles.
    pub finals: Vec<i32>,
    /// The part of the row that they take.
    pub share: f64,
}

/// What is known of a species' decays beyond its vertices.
#[derive(Clone, Debug)]
pub(crate) enum Measurement {
    Table(MeasuredTable),
    /// The table does not reach the species' mass, so its default width and effective vertices give no ratio.
    OutOfRange {
        lowest: f64,
        highest: f64,
    },
}

/// The Particle Data Group's values, if the model gives the τ its mass.
pub(super) fn of_tau(mass: f64) -> Option<(i32, Measurement)> {
    let row = |(index, channel): (usize, &tau::Channel)| {
        let mut products = Vec::from_iter(channel.products_of(TAU));
        products.sort_unstable();
        (products, tau::branching_ratio(index))
    };
    let rows = tau::CHANNELS.iter().enumerate().map(row).collect();
    let table = MeasuredTable {
        width: tau::WIDTH,
        source: "the Particle Data Group's".into(),
        rows,
        parts: Vec::new(),
    };
    tau::REAL_MASSES.contains(&mass).then_some((TAU, Measurement::Table(table)))
}
