//! The three-body decays that no two-body decay holds.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{Model, Spin};

/// What the vertices of a model say about one final state, before any diagram is built.
#[derive(Debug, Default)]
pub(super) struct ThreeBodyState {
    /// The species whose propagators belong to a two-body channel.
    pub held_elsewhere: BTreeSet<i32>,
    /// The species of its other propagators.
    free: BTreeSet<i32>,
    has_contact_vertex: bool,
}

impl ThreeBodyState {
    /// Whether it is a channel in its own right. Radiation is part of the two-body channel that it comes from.
    pub fn is_channel(&self, model: &Model, products: &[i32]) -> bool {
        let is_radiation =
            !self.held_elsewhere.is_empty() && products.iter().any(|&code| model.is_massless_boson(code));
        !is_radiation && (self.has_contact_vertex || !self.free.is_subset(&self.held_elsewhere))
    }
}

/// Each open final state by its sorted products. `is_off_shell_row` tells the pairs that count as two-body channels
/// though they are closed on their poles.
pub(super) fn three_body_states(
    model: &Model,
    parent: i32,
    is_off_shell_row: impl Fn(&[i32]) -> bool,
) -> BTreeMap<Vec<i32>, ThreeBodyState> {
    let mass = model.mass(parent);
    let is_open = |products: &[i32]| {
        model.total_mass(products) < mass
            && products.iter().all(|&code| model.spin(code) != Spin::ThreeHalves)
    };
    let mut states: BTreeMap<Vec<i32>, ThreeBodyState> = BTreeMap::new();
    let mut pairs_of = BTreeMap::new();
    for first_step in model.vertex_decays(parent, 2) {
        for [inner, spectator] in [[first_step[0], first_step[1]], [first_step[1], first_step[0]]] {
            if model.mass(spectator) >= mass {
                continue;
            }
            let fits = model.mass(inner) <= mass - model.mass(spectator);
            for pair in pairs_of.entry(inner).or_insert_with(|| model.vertex_decays(inner, 2)).iter() {
                let mut products = vec![spectator, pair[0], pair[1]];
                if !is_open(&products) {
                    continue;
                }
                products.sort_unstable();
                let reaches_pole =
                    model.total_mass(pair) <= model.mass(inner) || model.is_massless_boson(inner);
                let is_held = reaches_pole && (fits || is_off_shell_row(&first_step));
                let state = states.entry(products).or_default();
                if is_held { &mut state.held_elsewhere } else { &mut state.free }.insert(inner.abs());
            }
        }
    }
    for products in model.vertex_decays(parent, 3).into_iter().filter(|products| is_open(products)) {
        states.entry(products).or_default().has_contact_vertex = true;
    }
    states
}
