//! Limits on the order that make a search for the lowest one quick.
//!
//! A search that keeps every order spends nearly all of its time on currents that are too weak to count. So searches with
//! little to spare above the least conceivable order come first. One that finds diagrams has found all that count.

use crate::amplitude::process::{LegSet, Process};
use crate::model::{Model, VertexTerm};

/// A smaller process is searched quickly in any case.
const LEGS_FOR_ALLOWANCES: usize = 6;
const MOST_TO_SPARE: u32 = 2;

/// A limit on Σ hierarchy × order.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// No vertex has less for each of its legs beyond two.
    for_each_leg: u32,
    to_spare: u32,
}

impl Allowance {
    pub const ANY: Self = Self { for_each_leg: 0, to_spare: u32::MAX };

    /// The allowances in rising order. The last is [`Self::ANY`].
    pub fn to_try(process: &Process, model: &Model) -> impl Iterator<Item = Self> {
        let is_useful = process.legs.len() >= LEGS_FOR_ALLOWANCES
            && process.rules.is_lowest_order
            && process.steps().count() == 1
            && model.negative_orders().next().is_none();
        let limited = is_useful.then(|| least_for_each_leg(model)).into_iter().flat_map(|for_each_leg| {
            let least = for_each_leg.saturating_mul(process.legs.len() as u32 - 2);
            let sought = process.rules.lowest_sought.saturating_sub(least);
            (sought..=MOST_TO_SPARE).map(move |to_spare| Self { for_each_leg, to_spare })
        });
        limited.chain([Self::ANY])
    }

    /// Whether a current of these legs may have this order.
    pub fn admits(self, legs: LegSet, order: impl FnOnce() -> u32) -> bool {
        let least = self.for_each_leg.saturating_mul(legs.count_ones() - 1);
        self.to_spare == u32::MAX || order().saturating_sub(least) <= self.to_spare
    }
}

fn least_for_each_leg(model: &Model) -> u32 {
    let order = |term: &VertexTerm| {
        let parts = term.orders.iter();
        parts.fold(0u32, |sum, &(order, power)| {
            sum.saturating_add(model.theory.orders[order].hierarchy.saturating_mul(power as u32))
        })
    };
    let of_terms = model.theory.interactions.iter().flat_map(|interaction| {
        let legs = interaction.particles.len().saturating_sub(2).max(1) as u32;
        interaction.terms.iter().map(move |term| order(term) / legs)
    });
    of_terms.min().unwrap_or(0)
}
