//! The branching ratios that a header's decay tables and a card give.

use std::collections::{BTreeMap, BTreeSet};

use super::final_states::final_states;
use super::table::{DecayTable, ROUNDING, Row, RowSource};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::model::{Model, Spin};
use crate::settings::{MeasuredRatio, Settings};

/// They are the same at every parameter point.
#[derive(Debug)]
pub(super) struct GivenRatios {
    /// By the code on the `DECAY` line: each ratio with its products.
    header: BTreeMap<i32, Vec<(f64, Vec<i32>)>>,
    card: Vec<MeasuredRatio>,
}

/// The final states that share the ratio of one `branching_ratio` setting.
struct CardChannels<'a> {
    states: BTreeSet<Vec<i32>>,
    setting: &'a MeasuredRatio,
}

fn refuse<T>(setting: &MeasuredRatio, fault: impl Into<String>) -> Result<T> {
    Err(Error::new(ErrorKind::Card, fault).at(Place::Statement(setting.origin.clone())))
}

impl GivenRatios {
    pub fn new(settings: &Settings) -> Self {
        let tables = settings.values.slha.decays.iter().filter(|(_, table)| !table.channels.is_empty());
        let header = tables.map(|(&code, table)| (code, table.channels.clone())).collect();
        Self { header, card: settings.options.branching_ratios.clone() }
    }

    /// The species that the card gives a ratio.
    pub fn species_of_card(&self) -> impl Iterator<Item = i32> {
        self.card.iter().flat_map(|setting| &setting.decay.parent.codes).map(|code| code.abs())
    }

    pub fn header_rows(&self, model: &Model, species: i32) -> Result<Vec<Row>> {
        let Some((&code, channels)) =
            [species, -species].iter().find_map(|code| self.header.get_key_value(code))
        else {
            return Ok(Vec::new());
        };
        // Tree level puts quarks in the place of the τ's hadrons.
        let has_quarks =
            || channels.iter().flat_map(|(_, products)| products).any(|&code| model.colour(code) != 1);
        if model.is_real_tau(species) && has_quarks() {
            return Ok(Vec::new());
        }
        let sum: f64 = channels.iter().map(|(ratio, _)| ratio).sum();
        if sum > 1.0 + ROUNDING || channels.iter().any(|&(ratio, _)| ratio < 0.0) {
            let name = model.name(species);
            let message =
                format!("the header's branching ratios of the {name} add up to {sum:.4}, or one is negative");
            return Err(Error::new(ErrorKind::Card, message));
        }
        let scale = if sum > 1.0 - 1e-4 { 1.0 / sum } else { 1.0 };
        let mut ratios: BTreeMap<Vec<i32>, f64> = BTreeMap::new();
        for (ratio, products) in channels {
            // Some programs give a self-conjugate particle either sign.
            let canonical =
                |&code: &i32| if !model.has(code) && model.has(code.wrapping_neg()) { -code } else { code };
            let products = Vec::from_iter(products.iter().map(canonical));
            *ratios.entry(model.conjugated_for(code, &products)).or_default() += ratio * scale;
        }
        Ok(ratios.into_iter().map(|(products, ratio)| Row::new(products, ratio, RowSource::Header)).collect())
    }

    /// A setting's final states share its ratio as they do in `table`, or else in `modelled`, which lacks the header's rows.
    pub fn card_rows(&self, model: &Model, table: &DecayTable, modelled: &DecayTable) -> Result<Vec<Row>> {
        let settings = self.card_channels(model, table, modelled)?;
        let Some(last) = settings.last().map(|channels| channels.setting) else { return Ok(Vec::new()) };
        let sum: f64 = settings.iter().map(|channels| channels.setting.ratio).sum();
        let mut rows = Vec::new();
        for CardChannels { states, setting } in settings {
            let known = if states.iter().any(|state| is_open(table, state)) { table } else { modelled };
            let weight = |state: &Vec<i32>| known.row(state).map_or(0.0, |row| row.ratio);
            let total: f64 = states.iter().map(weight).sum();
            let share = |state| if total > 0.0 { weight(state) / total } else { 1.0 / states.len() as f64 };
            rows.extend(
                states
                    .iter()
                    .map(|state| Row::new(state.clone(), setting.ratio * share(state), RowSource::Card)),
            );
        }
        let is_covered = |row: &Row| rows.iter().any(|given| given.products == row.products);
        if sum > 1.0 + ROUNDING {
            return refuse(
                last,
                format!("the branching ratios of {} add to {sum:.4}", model.name(table.parent)),
            );
        } else if model.takes_summed_width(table.parent)
            && sum < 1.0 - 1e-3
            && table.rows.iter().all(is_covered)
        {
            return refuse(last, "the branching ratios cover every channel, but add up to less than 1");
        }
        Ok(rows)
    }

    fn card_channels(
        &self,
        model: &Model,
        table: &DecayTable,
        modelled: &DecayTable,
    ) -> Result<Vec<CardChannels<'_>>> {
        let mut all: Vec<CardChannels<'_>> = Vec::new();
        for setting in &self.card {
            for &parent in setting.decay.parent.codes.iter().filter(|parent| parent.abs() == table.parent) {
                let written = final_states(model, parent, &setting.decay.products)?;
                let (mut states, unknown): (BTreeSet<_>, BTreeSet<_>) = (written.iter())
                    .map(|state| model.conjugated_for(parent, state))
                    .partition(|state| is_open(table, state) || is_open(modelled, state));
                if states.is_empty() || setting.decay.products.len() > 2 {
                    states
                        .extend(unknown.into_iter().filter(|state| is_possible(model, table.parent, state)));
                }
                all.retain(|earlier| earlier.states != states);
                if let Some(earlier) = all.iter().find(|earlier| !earlier.states.is_disjoint(&states)) {
                    let origin = &earlier.setting.origin;
                    return refuse(
                        setting,
                        format!("some of these channels already have a ratio, from {origin}"),
                    );
                } else if states.is_empty() {
                    return refuse(
                        setting,
                        "every final state is closed with these masses, or breaks a conservation law",
                    );
                } else if states.len() > 1 && setting.decay.products.len() > 2 {
                    return refuse(
                        setting,
                        "with more than two products, each final state needs a ratio of its own",
                    );
                }
                all.push(CardChannels { states, setting });
            }
        }
        Ok(all)
    }
}

fn is_open(table: &DecayTable, state: &[i32]) -> bool {
    table.row(state).is_some_and(|row| row.ratio > 0.0)
}

/// Whether masses, spins and colours allow a decay, which need have no vertex. With one it may be below its threshold.
fn is_possible(model: &Model, parent: i32, products: &[i32]) -> bool {
    let legs = || products.iter().copied().chain([model.antiparticle(parent)]);
    let fermions =
        legs().filter(|&code| matches!(model.spin(code), Spin::Fermion | Spin::ThreeHalves)).count();
    let triality = |code: i32| match model.colour(code) {
        3 | -6 => 1,
        -3 | 6 => 2,
        _ => 0,
    };
    let has_lone_colour = legs().filter(|&code| model.colour(code) != 1).count() == 1;
    let may_leave_shell = || {
        products.iter().any(|&code| model.width(code) > 0.0)
            && model.vertex_decays(parent, 2).contains(products)
    };
    fermions % 2 == 0
        && legs().map(triality).sum::<i32>() % 3 == 0
        && !has_lone_colour
        && (model.total_mass(products) < model.mass(parent) || may_leave_shell())
}
