//! A particle's decay to all rows of its table, and its products' to all of theirs.

use std::collections::BTreeMap;

use super::step_store::{Position, Tree};
use super::tree_builder::{Ancestry, LaterSteps, TreeBuilder};
use crate::amplitude::Rules;
use crate::error::Result;
use crate::model::pdg;
use crate::rates::{Row, is_broad};
use crate::settings::WrittenDecay;

/// A product with no more trees than this gives its step a copy for each, which keeps the closed forms and lets the
/// summary name the final state. More of them become one step that stands for all, so that cascades do not multiply.
const MOST_SPELLED_OUT: usize = 12;

/// Which products decay in their turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Those that decay if the card has no line.
    DefaultParents,
    /// All that a shower cannot take.
    Unstable,
}

pub(super) struct Cascade<'a> {
    reach: Reach,
    /// A product that one of these is for decays by them, and not to all its channels.
    written: Vec<&'a WrittenDecay>,
    /// The trees of products, by their code and whether they may be far from their pole.
    known: BTreeMap<(i32, bool), Vec<Tree>>,
}

impl<'a> Cascade<'a> {
    pub fn new(reach: Reach, written: Vec<&'a WrittenDecay>) -> Self {
        Self { reach, written, known: BTreeMap::new() }
    }

    pub fn trees(
        &mut self,
        builder: &mut TreeBuilder<'_>,
        parent: i32,
        ancestry: &Ancestry,
    ) -> Result<Vec<Tree>> {
        let model = builder.model;
        let table = builder.store.point.table(parent)?;
        let mut trees = Vec::new();
        let mut lost = 0.0;
        for row in table.open_rows() {
            let found = if row.can_be_drawn(model) {
                self.trees_of_row(builder, parent, row, ancestry)?
            } else {
                Vec::new()
            };
            lost += if found.is_empty() { row.ratio } else { 0.0 };
            trees.extend(found);
        }
        if lost > 1e-4 && !trees.is_empty() && self.reach == Reach::Unstable {
            builder.store.warnings.insert(format!(
                "{:.2}% of the decays of the {} are closed with these masses, or lead to particles that the {} lacks; they are left out",
                100.0 * lost,
                model.species_name(parent),
                model.title
            ));
        }
        Ok(trees)
    }

    fn trees_of_row(
        &mut self,
        builder: &mut TreeBuilder<'_>,
        parent: i32,
        row: &Row,
        ancestry: &Ancestry,
    ) -> Result<Vec<Tree>> {
        let model = builder.model;
        if row.products.iter().any(|&code| model.mass(code) >= model.mass(parent)) {
            return Ok(Vec::new());
        }
        let below = builder.ancestry_below(ancestry, parent, &row.products)?;
        let mut ways = vec![LaterSteps::NONE];
        for &code in &row.products {
            // A narrow particle hardly leaves its pole, whatever its sibling does.
            let is_off_pole = below.is_off_pole && is_broad(model, code);
            let mut trees =
                self.trees_of_product(builder, code, &Ancestry { is_off_pole, ..below.clone() })?;
            // Off the pole each channel has its own line shape, so a few are worth their copies for either product.
            let copies = trees.len() * if is_off_pole { 1 } else { ways.len() };
            if copies > MOST_SPELLED_OUT {
                trees = Vec::from_iter(builder.store.one_of(&trees)?);
            }
            let mut choices = Vec::from_iter(trees.iter().map(LaterSteps::of));
            choices.extend(trees.is_empty().then(|| LaterSteps { decays: vec![None], ratio: 1.0 }));
            ways = ways.iter().flat_map(|way| choices.iter().map(|choice| way.followed_by(choice))).collect();
        }
        let rules = Rules { forbidden_propagators: row.held_elsewhere.clone(), ..Rules::default() };
        let position = Position {
            is_first: ancestry.codes.is_empty(),
            is_named: false,
            is_off_pole: ancestry.is_off_pole,
        };
        builder.with_later_steps(parent, &row.products, &ways, &rules, position)
    }

    /// None if it stays undecayed.
    fn trees_of_product(
        &mut self,
        builder: &mut TreeBuilder<'_>,
        code: i32,
        ancestry: &Ancestry,
    ) -> Result<Vec<Tree>> {
        let model = builder.model;
        let key = (code, ancestry.is_off_pole);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let lines = if pdg::is_tau(code) { builder.tau_lines.clone() } else { self.written.clone() };
        let written = Vec::from_iter(lines.into_iter().filter(|decay| decay.parent.codes.contains(&code)));
        let is_reached = match self.reach {
            Reach::DefaultParents => model.default_parents().any(|parent| parent == code),
            Reach::Unstable => model.decays_before_shower(code),
        };
        let mut trees = Vec::new();
        if written.is_empty() && is_reached {
            trees = self.trees(builder, code, ancestry)?;
            if trees.is_empty() {
                let name = model.species_name(code);
                builder.store.warnings.insert(format!(
                    "the {name} has no open decay in the {}, so it stays undecayed",
                    model.title
                ));
            }
        } else {
            for decay in written {
                trees.extend(builder.trees(decay, code, ancestry)?);
            }
            trees = builder.merge_taus(trees)?;
        }
        self.known.insert(key, trees.clone());
        Ok(trees)
    }
}
