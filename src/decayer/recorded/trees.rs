//! Reads a parent's decay from a record's rows.

use super::parents::children;
use crate::decay::Channels;
use crate::event::{Body, Particle};
use crate::kinematics::Momentum;
use crate::model::Model;
use crate::steps::{Product, RecordedTau, Step};
use crate::weights::DecayTree;

/// A decay as a record has it.
pub(super) struct RecordedDecay {
    products: Vec<Product>,
    /// The first step of the channel that it belongs to, if any.
    step: Option<usize>,
    has_listed_masses: bool,
    lifetime: f64,
}

impl RecordedDecay {
    /// With the helicities and lifetimes that are written, and in the order of its channel's steps if the card has one.
    pub fn of_channels(rows: &[Particle], parent: usize, channels: &Channels, model: &Model) -> Self {
        let of_channel = |step: usize| {
            let mut products = Vec::new();
            (channels.steps[step].parent == rows[parent].pdg).then_some(())?;
            let has_listed_masses = arrange(rows, parent, None, step, &channels.steps, &mut products)?;
            Some(Self { products, step: Some(step), has_listed_masses, lifetime: rows[parent].lifetime })
        };
        let matched = channels.all.iter().find_map(|channel| of_channel(channel.step));
        let mut decay = matched.unwrap_or_else(|| Self::as_written(rows, parent));
        decay.sum_helicities(|product| !model.has_written_helicity(product.pdg));
        decay
    }

    /// With all diagrams of the model, and summed over all helicities.
    pub fn of_any_diagrams(rows: &[Particle], parent: usize) -> Self {
        let mut decay = Self::as_written(rows, parent);
        decay.sum_helicities(|_| true);
        decay
    }

    fn as_written(rows: &[Particle], parent: usize) -> Self {
        let mut products = Vec::new();
        let mut pending = vec![(parent, None)];
        while let Some((mother, place)) = pending.pop() {
            if append_tau_products(rows, mother, place, &mut products) {
                continue;
            }
            for row in direct_products(rows, mother) {
                pending.push((row, Some(products.len())));
                products.push(product_of(rows, row, place));
            }
        }
        Self { products, step: None, has_listed_masses: false, lifetime: rows[parent].lifetime }
    }

    fn sum_helicities(&mut self, is_summed: impl Fn(&Product) -> bool) {
        for product in self.products.iter_mut().filter(|product| is_summed(product)) {
            product.helicity = Particle::UNKNOWN_SPIN;
        }
    }

    /// `to_parent` takes a momentum from the record's frame to the parent's rest frame.
    pub fn carry(&mut self, to_parent: impl Fn(Momentum) -> Momentum) {
        self.products.iter_mut().for_each(|product| product.momentum = to_parent(product.momentum));
    }

    /// `body` is the parent, which has this index in the hard process.
    pub fn tree(&self, index: usize, body: &Body) -> DecayTree<'_> {
        DecayTree {
            body: index,
            pdg: body.pdg,
            mass: body.mass,
            step: self.step,
            products: &self.products,
            has_listed_masses: self.has_listed_masses,
            is_smeared: false,
            lifetime: self.lifetime,
        }
    }
}

fn last_copy(rows: &[Particle], mut row: usize) -> usize {
    while let [copy] = Vec::from_iter(children(rows, Some(row)))[..] {
        row = copy;
    }
    row
}

/// A row's products, each as its last copy.
fn direct_products(rows: &[Particle], mother: usize) -> Vec<usize> {
    children(rows, Some(last_copy(rows, mother))).map(|row| last_copy(rows, row)).collect()
}

/// Appends the final products of a decayed τ, without the resonances between. Returns false for any other row.
fn append_tau_products(
    rows: &[Particle],
    row: usize,
    place: Option<usize>,
    products: &mut Vec<Product>,
) -> bool {
    let finals = RecordedTau::final_products(rows, last_copy(rows, row));
    let product = |row: &Particle| Product::new(row.pdg, place, row.momentum, row.mass);
    products.extend(finals.iter().flatten().map(product));
    finals.is_some()
}

fn product_of(rows: &[Particle], row: usize, mother: Option<usize>) -> Product {
    let particle = &rows[row];
    let mass = if particle.has_consistent_mass() { particle.mass.abs() } else { particle.momentum.mass() };
    let is_final = children(rows, Some(row)).next().is_none();
    Product {
        helicity: if is_final { particle.spin } else { Particle::UNKNOWN_SPIN },
        lifetime: if is_final { 0.0 } else { particle.lifetime },
        ..Product::new(particle.pdg, mother, particle.momentum, mass)
    }
}

/// Appends the products of the row `parent` as a step lists them, unless they are others. `place` is that row's among
/// the products. Returns whether the final ones have the masses that the steps list.
fn arrange(
    rows: &[Particle],
    parent: usize,
    place: Option<usize>,
    step: usize,
    steps: &[Step],
    products: &mut Vec<Product>,
) -> Option<bool> {
    // A τ's measured ratios are alike at all points, so any of its channels stands for any decay.
    if steps[step].has_only_tau_currents(steps) {
        return append_tau_products(rows, parent, place, products).then_some(false);
    }
    let mut free = direct_products(rows, parent);
    (free.len() == steps[step].products.len()).then_some(())?;
    let mut has_listed_masses = true;
    let mut later_steps = Vec::new();
    for listed in &steps[step].products {
        let fits = |&row: &usize| {
            rows[row].pdg == listed.pdg
                && match listed.decay {
                    Some(later) => arrange(rows, row, None, later, steps, &mut Vec::new()).is_some(),
                    None => direct_products(rows, row).is_empty(),
                }
        };
        let row = free.remove(free.iter().position(fits)?);
        let product = Product { decay: listed.decay, ..product_of(rows, row, place) };
        has_listed_masses &=
            listed.decay.is_some() || (product.mass - listed.mass).abs() <= 1e-6 * listed.mass;
        later_steps.extend(listed.decay.map(|later| (row, products.len(), later)));
        products.push(product);
    }
    for (row, place, later) in later_steps {
        has_listed_masses &= arrange(rows, row, Some(place), later, steps, products)?;
    }
    Some(has_listed_masses)
}
