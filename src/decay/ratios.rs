//! Branching ratios: the card's, the header's, measured ones, and else the partial width over the total.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::splitting::Splitting;
use super::widths::two_body_widths;
use crate::card::{NamedLeg, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Source, higgs, pdg};

/// Tables and measurements are rounded, so a complete set may miss 1 by this much.
const ROUNDING: f64 = 5e-3;
const MAX_FINAL_STATES: usize = 200_000;

/// By sorted products.
type ByProducts = BTreeMap<Vec<i32>, f64>;

pub(super) struct Ratios<'a> {
    model: &'a Arc<Model>,
    settings: &'a Settings,
    /// For each species: the ratios that are known without an integral, and the total width for all others.
    known: BTreeMap<i32, (ByProducts, f64)>,
    /// The parents and products whose ratios the header or the card gives.
    given: BTreeSet<(i32, Vec<i32>)>,
    higgs_scales: BTreeMap<i32, f64>,
    pub notes: BTreeSet<String>,
    pub warnings: BTreeSet<String>,
}

/// The sorted sets of particles that these labels stand for and that have the parent's charge.
pub(super) fn final_states(model: &Model, parent: i32, labels: &[NamedLeg]) -> Result<BTreeSet<Vec<i32>>> {
    let mut states = BTreeSet::from([Vec::new()]);
    for label in labels {
        if states.len() * label.codes.len() > 20 * MAX_FINAL_STATES {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("it has more than {MAX_FINAL_STATES} final states"),
            ));
        }
        let with = |state: &Vec<i32>, code: i32| {
            let (before, after) = state.split_at(state.partition_point(|&own| own < code));
            [before, &[code], after].concat()
        };
        states =
            states.iter().flat_map(|state| label.codes.iter().map(move |&code| with(state, code))).collect();
    }
    states.retain(|state| state.iter().map(|&code| model.charge(code)).sum::<i32>() == model.charge(parent));
    Ok(states)
}

impl<'a> Ratios<'a> {
    pub fn new(model: &'a Arc<Model>, settings: &'a Settings) -> Result<Self> {
        let (known, given, higgs_scales, notes, warnings) = Default::default();
        let mut ratios = Self { model, settings, known, given, higgs_scales, notes, warnings };
        for given in &settings.branching_ratios {
            given
                .decay
                .parent
                .codes
                .iter()
                .try_for_each(|parent| ratios.of_species(parent.abs()).map(drop))?;
        }
        Ok(ratios)
    }

    /// As products of the particle, not the antiparticle.
    fn key(&self, parent: i32, products: &[i32]) -> Vec<i32> {
        let mut key: Vec<i32> = products
            .iter()
            .map(|&code| if parent < 0 { self.model.antiparticle(code) } else { code })
            .collect();
        key.sort_unstable();
        key
    }

    /// Of one step. With more than two products it needs their `splitting`.
    pub fn of(&mut self, parent: i32, products: &[i32], splitting: Option<&Splitting>) -> Result<f64> {
        let (key, model) = (self.key(parent, products), self.model);
        let (known, total) = self.of_species(parent.abs())?;
        let (known, total) = (known.get(&key).copied(), *total);
        self.check_higgs(parent, &key, splitting)?;
        let Some(splitting) = splitting.filter(|_| products.len() > 2) else {
            return Ok(known.unwrap_or(0.0));
        };
        if let Some(ratio) = known {
            return Ok(ratio * splitting.share_within_cuts()?);
        }
        let species: Vec<i32> = splitting
            .diagrams
            .propagators()
            .map(|own| own.0)
            .chain(products.iter().map(|code| code.abs()))
            .collect();
        let is_weak = products.iter().all(|&code| code != pdg::PHOTON && code != pdg::GLUON);
        let through = [pdg::W, pdg::Z].into_iter().find(|boson| species.contains(boson));
        let ratio = match through.filter(|_| is_weak && higgs::is_measured(model, parent)) {
            Some(boson) => splitting.width * self.higgs_scale(boson)?,
            None => splitting.width / total,
        };
        if ratio > 1.0 + 2.0 * ROUNDING {
            let name = model.species_name(parent);
            let message = format!(
                "its partial width of {:.4e} GeV exceeds the total; set width_{name}",
                splitting.width
            );
            return Err(Error::new(ErrorKind::Card, message));
        }
        Ok(ratio.min(1.0))
    }

    /// Far from 125 GeV the built-in Higgs boson's default width and effective vertices give no ratio.
    fn check_higgs(&self, parent: i32, products: &[i32], splitting: Option<&Splitting>) -> Result<()> {
        let model = self.model;
        let is_other = model.is_built_in && parent == pdg::HIGGS && !higgs::is_measured(model, parent);
        if !is_other || self.given.contains(&(parent, products.to_vec())) {
            return Ok(());
        }
        let remedy = if splitting
            .is_some_and(|own| own.diagrams.interactions().any(|at| model.is_effective(at)))
        {
            format!("`set branching_ratio h > {} VALUE`", model.names(products.iter().copied()))
        } else if model.parameters.iter().any(|own| own.name == "width_h" && own.source == Source::Default) {
            "`set width_h`".into()
        } else {
            return Ok(());
        };
        let message = format!(
            "the h's branching ratios are known from 120 to 130 GeV; at {} GeV this needs {remedy}",
            model.mass(parent)
        );
        Err(Error::new(ErrorKind::Card, message))
    }

    /// What turns a leading-order width through two such bosons into a share of their known ratio.
    fn higgs_scale(&mut self, boson: i32) -> Result<f64> {
        if !self.higgs_scales.contains_key(&boson) {
            let pair = self.key(1, &[boson, self.model.antiparticle(boson)]);
            let ratio = self
                .of_species(pdg::HIGGS)?
                .0
                .get(&pair)
                .copied()
                .or(higgs::ratio(&pair, self.model.mass(pdg::HIGGS)))
                .unwrap_or(0.0);
            let partial = two_body_widths(self.model, boson)?.iter().map(|channel| channel.1).sum();
            self.higgs_scales.insert(boson, ratio / higgs::width_through(self.model, boson, partial));
        }
        Ok(self.higgs_scales[&boson])
    }

    fn of_species(&mut self, code: i32) -> Result<&(ByProducts, f64)> {
        if !self.known.contains_key(&code) {
            let (mut ratios, total) = self.modelled(code)?;
            let modelled = ratios.clone();
            self.take_header_table(code, &mut ratios)?;
            self.take_card_ratios(code, &mut ratios, &modelled)?;
            self.known.insert(code, (ratios, total));
        }
        Ok(&self.known[&code])
    }

    fn modelled(&mut self, code: i32) -> Result<(ByProducts, f64)> {
        let (model, name) = (self.model, self.model.name(code));
        let widths = two_body_widths(model, code)?;
        let (sum, mut total) = (widths.iter().map(|channel| channel.1).sum::<f64>(), model.width(code));
        let has_table =
            self.settings.values.slha.decays.get(&code).is_some_and(|table| !table.channels.is_empty());
        if higgs::is_measured(model, code) {
            let (mass, total) = (model.mass(code), higgs::width(model.mass(code)));
            let note = || format!("the branching ratios of the h are {}, for {mass} GeV", higgs::SOURCE);
            self.notes.extend((!has_table).then(note));
            let measured = |(products, width): (Vec<i32>, f64)| {
                let ratio = higgs::ratio(&products, mass).unwrap_or(width / total);
                (products, ratio)
            };
            return Ok((widths.into_iter().map(measured).collect(), total));
        }
        // The top's and the bosons' ratios add up to 1, whatever width shapes their lines.
        if pdg::is_parent(code) && sum > 0.0 {
            total = sum;
        } else if !has_table && sum > total * (1.0 + 2.0 * ROUNDING) {
            self.warnings.insert(format!(
                "the width of the {name} is {total:.4e} GeV, but its partial widths add up to {sum:.4e} GeV; its branching ratios are shares of that sum"
            ));
            total = sum;
        } else if !has_table {
            self.notes.insert(format!(
                "the branching ratios of the {name} are leading-order partial widths over its total width"
            ));
        }
        Ok((widths.into_iter().map(|(products, width)| (products, width / total)).collect(), total))
    }

    fn take_header_table(&mut self, code: i32, ratios: &mut ByProducts) -> Result<()> {
        let decays = &self.settings.values.slha.decays;
        let tables = [code, -code]
            .map(|own| decays.get(&own).filter(|table| !table.channels.is_empty()).map(|table| (own, table)));
        let Some((own, table)) = tables.into_iter().flatten().next() else { return Ok(()) };
        let (name, sum) =
            (self.model.name(code), table.channels.iter().map(|channel| channel.0).sum::<f64>());
        if sum > 1.0 + ROUNDING || table.channels.iter().any(|channel| channel.0 < 0.0) {
            let message =
                format!("the header's branching ratios of the {name} add up to {sum:.4}, or one is negative");
            return Err(Error::new(ErrorKind::Card, message));
        }
        let scale = if sum > 1.0 - 1e-4 { 1.0 / sum } else { 1.0 };
        let mut listed = ByProducts::new();
        for (ratio, products) in &table.channels {
            *listed.entry(self.key(own, products)).or_default() += ratio * scale;
        }
        self.notes
            .insert(format!("the branching ratios of the {name} are those of the header's decay table"));
        self.given.extend(listed.keys().map(|products| (code, products.clone())));
        self.share_rest(code, ratios, listed);
        Ok(())
    }

    fn take_card_ratios(&mut self, code: i32, ratios: &mut ByProducts, modelled: &ByProducts) -> Result<()> {
        let mut given: Vec<(BTreeSet<Vec<i32>>, f64, &str)> = Vec::new();
        let is_open =
            |state: &Vec<i32>, known: &ByProducts| known.get(state).is_some_and(|&ratio| ratio > 0.0);
        let fail = |origin: &str, fault: &str| Err(Error::new(ErrorKind::Card, format!("{origin}: {fault}")));
        for own in &self.settings.branching_ratios {
            for &parent in own.decay.parent.codes.iter().filter(|parent| parent.abs() == code) {
                let states = final_states(self.model, parent, &own.decay.products)?
                    .into_iter()
                    .map(|state| self.key(parent, &state));
                let states: BTreeSet<_> = states
                    .filter(|state| state.len() > 2 || is_open(state, ratios) || is_open(state, modelled))
                    .collect();
                given.retain(|earlier| earlier.0 != states);
                if let Some(earlier) = given.iter().find(|earlier| !earlier.0.is_disjoint(&states)) {
                    return fail(
                        &own.origin,
                        &format!("some of these channels already have a ratio, from {}", earlier.2),
                    );
                } else if states.is_empty() {
                    return fail(&own.origin, "every final state is closed with these masses and couplings");
                } else if states.len() > 1 && own.decay.products.len() > 2 {
                    return fail(
                        &own.origin,
                        "with more than two products, each final state needs a ratio of its own",
                    );
                }
                given.push((states, own.ratio, &own.origin));
            }
        }
        let Some(origin) = given.last().map(|last| last.2) else { return Ok(()) };
        let (mut listed, sum) = (ByProducts::new(), given.iter().map(|own| own.1).sum::<f64>());
        for (states, ratio, _) in given {
            // The card may open channels that the header's table has closed.
            let known = if states.iter().any(|state| is_open(state, ratios)) { &*ratios } else { modelled };
            let weight = |state: &Vec<i32>| known.get(state).copied().unwrap_or(1.0);
            let total: f64 = states.iter().map(weight).sum();
            listed.extend(states.iter().map(|state| (state.clone(), ratio * weight(state) / total)));
        }
        if sum > 1.0 + ROUNDING {
            return fail(
                origin,
                &format!("the branching ratios of {} add to {sum:.4}", self.model.name(code)),
            );
        } else if pdg::is_parent(code)
            && sum < 1.0 - 1e-3
            && ratios.keys().all(|state| listed.contains_key(state))
        {
            return fail(origin, "the branching ratios cover every channel, but add up to less than 1");
        }
        self.given.extend(listed.keys().map(|products| (code, products.clone())));
        self.share_rest(code, ratios, listed);
        Ok(())
    }

    /// Takes over the listed ratios. The others share all that those leave for a top, W or Z, and else no more than
    /// that. The Higgs boson's measured ones stay, since a table from tree level lacks its loops.
    fn share_rest(&self, code: i32, ratios: &mut ByProducts, listed: ByProducts) {
        ratios.retain(|state, _| !listed.contains_key(state));
        let (others, rest) = (ratios.values().sum::<f64>(), 1.0 - listed.values().sum::<f64>());
        if others > 0.0 && (pdg::is_parent(code) || others > rest) && !higgs::is_measured(self.model, code) {
            ratios.values_mut().for_each(|ratio| *ratio *= if rest > 1e-12 { rest / others } else { 0.0 });
        }
        ratios.extend(listed);
    }
}
