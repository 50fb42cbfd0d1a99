//! Whether two trees count some decays twice, as `n2 > n1 z` and `n2 > n1 e+ e-` do.

use std::sync::Arc;

use super::step_store::Recipe;
use crate::amplitude::LegSet;
use crate::error::Result;
use crate::model::Model;
use crate::steps::{InnerLine, Kind, Step, inner_lines, step_diagrams};

/// A particle and its decay, as far as a tree fixes it.
#[derive(Clone, Debug)]
pub(super) struct Outline {
    /// Without its sign for a propagator.
    pdg: i32,
    is_propagator: bool,
    /// The products of its mother's step that it is or leads to.
    legs: LegSet,
    /// None if it is undecayed.
    products: Vec<Outline>,
    /// The propagators through which its step may pass.
    lines: Vec<InnerLine>,
    /// The products of each step that it may take, if these are all measured channels of a τ.
    tau_channels: Vec<Vec<i32>>,
}

impl Outline {
    pub fn of(model: &Arc<Model>, steps: &[Step], recipes: &[Recipe], step: usize) -> Result<Self> {
        let spec = &recipes[step].request.spec;
        let mut outline = Self::undecayed(spec.parent);
        if steps[step].has_only_tau_currents(steps) {
            let alternatives = steps[step].alternatives.iter().map(|alternative| alternative.step);
            let products_of = |step: usize| recipes[step].request.spec.products.clone();
            outline.tau_channels = alternatives.chain([step]).map(products_of).collect();
        }
        if !steps[step].alternatives.is_empty() {
            return Ok(outline);
        }
        for (index, product) in steps[step].products.iter().enumerate() {
            let later = product.decay.map(|later| Self::of(model, steps, recipes, later)).transpose()?;
            outline
                .products
                .push(Self { legs: 1 << index, ..later.unwrap_or_else(|| Self::undecayed(product.pdg)) });
        }
        if spec.products.len() > 2 && !steps[step].form.includes_later_steps() {
            let diagrams = step_diagrams(model, spec.parent, &spec.products, 0, &spec.rules);
            outline.lines = diagrams.ok().flatten().as_ref().map(inner_lines).unwrap_or_default();
            outline
                .lines
                .retain(|line| spec.rules.off_shell_s_channels.iter().all(|code| code.abs() != line.species));
        }
        Ok(outline)
    }

    fn undecayed(pdg: i32) -> Self {
        Self {
            pdg,
            is_propagator: false,
            legs: 0,
            products: Vec::new(),
            lines: Vec::new(),
            tau_channels: Vec::new(),
        }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let is_unsigned = self.is_propagator || other.is_propagator;
        if self.pdg != other.pdg && !(is_unsigned && self.pdg.abs() == other.pdg.abs()) {
            return false;
        } else if !(self.tau_channels.is_empty() || other.tau_channels.is_empty()) {
            return self.tau_channels.iter().any(|products| other.tau_channels.contains(products));
        } else if self.products.is_empty() || other.products.is_empty() {
            return true;
        } else if self.products.len() < other.products.len() {
            return other.overlaps(self);
        } else if self.products.len() > other.products.len() {
            return self
                .lines
                .iter()
                .filter_map(|line| self.through(line))
                .any(|folded| folded.overlaps(other));
        }
        // Vetoes may divide a step's diagrams between two lines.
        let shares_a_species = self.lines.iter().any(|a| other.lines.iter().any(|b| a.species == b.species));
        let are_apart = self.products.len() > 2
            && !(self.lines.is_empty() && other.lines.is_empty())
            && !shares_a_species;
        !are_apart && can_be_paired(&self.products, &Vec::from_iter(&other.products))
    }

    /// The same decay with this propagator written out, if it holds some of the products.
    fn through(&self, line: &InnerLine) -> Option<Self> {
        let (inside, mut outside): (Vec<_>, Vec<_>) =
            self.products.iter().cloned().partition(|product| product.legs & !line.products == 0);
        let is_whole = inside.iter().map(|product| product.legs).sum::<LegSet>() == line.products;
        (is_whole && inside.len() > 1 && !outside.is_empty()).then(|| {
            let lines =
                Vec::from_iter(self.lines.iter().copied().filter(|other| other.products != line.products));
            let inner = lines.iter().copied().filter(|other| other.products & !line.products == 0).collect();
            outside.push(Self {
                pdg: line.species,
                is_propagator: true,
                legs: line.products,
                products: inside,
                lines: inner,
                tau_channels: Vec::new(),
            });
            Self { products: outside, lines, tau_channels: Vec::new(), ..*self }
        })
    }
}

fn can_be_paired(products: &[Outline], others: &[&Outline]) -> bool {
    let [first, rest @ ..] = products else { return true };
    (0..others.len()).any(|index| {
        first.overlaps(others[index])
            && can_be_paired(rest, &[&others[..index], &others[index + 1..]].concat())
    })
}
