//! Exact SU(3) colour, as sums of flows of fundamental indices.
//!
//! Every leg is outgoing and has two slots. A triplet uses the first, a sextet both, and an octet, whose index a
//! stands for √2 Tᵃ, has its colour in the first and its anticolour in the second.

use std::collections::BTreeMap;

pub(super) const COLOURS: f64 = 3.0;
/// Coefficients are small algebraic numbers, so anything below this is rounding.
pub(super) const NEGLIGIBLE: f64 = 1e-10;

/// The first of a current's two open slots. The labels below it are the legs' slots.
pub(super) const OPEN: u8 = 32;
/// The first slot of a vertex's operands. Any label from here on that occurs twice is summed.
pub(super) const VERTEX: u8 = 34;

/// A Levi-Civita symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Epsilon {
    pub has_anticolours: bool,
    pub labels: [u8; 3],
}

/// A product of Kronecker deltas and Levi-Civita symbols.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Flow {
    pub links: Vec<[u8; 2]>,
    pub epsilons: Vec<Epsilon>,
}

impl Flow {
    fn labels(&mut self) -> impl Iterator<Item = &mut u8> {
        self.links
            .as_flattened_mut()
            .iter_mut()
            .chain(self.epsilons.iter_mut().flat_map(|epsilon| &mut epsilon.labels))
    }

    pub fn relabelled(&self, change: impl Fn(u8) -> u8) -> Self {
        let mut flow = self.clone();
        flow.labels().for_each(|label| *label = change(*label));
        flow
    }

    pub fn times(&self, other: &Self) -> Self {
        let links = [&self.links[..], &other.links].concat();
        Self { links, epsilons: [&self.epsilons[..], &other.epsilons].concat() }
    }

    /// Sums over the labels from `first_summed` on, and hands over each term in its one spelling.
    pub fn contract(mut self, mut factor: f64, first_summed: u8, take: &mut impl FnMut(Self, f64)) {
        while let Some(at) = self.links.iter().position(|link| link[0].max(link[1]) >= first_summed) {
            let link = self.links.swap_remove(at);
            let (kept, summed) = (link[0].min(link[1]), link[0].max(link[1]));
            match self.labels().find(|label| **label == summed) {
                Some(label) => *label = kept,
                None => factor *= COLOURS,
            }
        }
        self.epsilons.sort_unstable();
        if let [
            Epsilon { has_anticolours: false, labels: upper },
            ..,
            Epsilon { has_anticolours: true, labels: lower },
        ] = self.epsilons[..]
        {
            self.epsilons.pop();
            self.epsilons.remove(0);
            for (shift, sign) in (0..3).flat_map(|shift| [(shift, 1.0), (shift, -1.0)]) {
                let stride = if sign > 0.0 { 1 } else { 2 };
                let mut term = self.clone();
                term.links.extend((0..3).map(|at| [upper[at], lower[(shift + stride * at) % 3]]));
                term.contract(factor * sign, first_summed, take);
            }
            return;
        }
        for Epsilon { labels, .. } in &mut self.epsilons {
            let [a, b, c] = labels.map(i32::from);
            factor *= f64::from(((b - a) * (c - a) * (c - b)).signum());
            labels.sort_unstable();
        }
        self.epsilons.sort_unstable();
        self.links.iter_mut().for_each(|link| link.sort_unstable());
        self.links.sort_unstable();
        take(self, factor);
    }

    /// Whether it holds the trace of an octet among these slots.
    pub fn has_trace(&self, is_among: impl Fn(u8) -> bool) -> bool {
        self.links.iter().any(|&[a, b]| a ^ 1 == b && is_among(a))
    }
}

/// A colour tensor, as the coefficient of each flow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Colour {
    pub flows: BTreeMap<Flow, f64>,
}

impl Colour {
    pub fn of_flow(flow: Flow) -> Self {
        Self { flows: BTreeMap::from([(flow, 1.0)]) }
    }

    pub fn external(leg: usize, representation: i32) -> Self {
        let slots = match representation.abs() {
            1 => 0,
            3 => 1,
            _ => 2,
        };
        let links = (0..slots).map(|slot| [2 * leg as u8 + slot, OPEN + slot]).collect();
        Self::of_flow(Flow { links, epsilons: Vec::new() })
    }

    /// Joins currents by this vertex, whose operands have the slots from [`VERTEX`] on, in their order.
    pub fn joined(&self, operands: &[&Self]) -> Self {
        let mut products: Vec<(Flow, f64)> =
            self.flows.iter().map(|(flow, &factor)| (flow.clone(), factor)).collect();
        for (position, operand) in operands.iter().enumerate() {
            let plugged =
                |label| if label >= OPEN { label - OPEN + VERTEX + 2 * position as u8 } else { label };
            let terms = operand.flows.iter().flat_map(|(flow, factor)| {
                let flow = flow.relabelled(plugged);
                products.iter().map(move |(earlier, weight)| (earlier.times(&flow), weight * factor))
            });
            products = terms.collect();
        }
        Self::of_contracted(products)
    }

    /// This current, with its open slots as those of the last leg.
    pub fn closed(&self, leg: usize, representation: i32) -> Self {
        let crossing = u8::from(representation == 8);
        let on_leg = |label| if label >= OPEN { 2 * leg as u8 + ((label - OPEN) ^ crossing) } else { label };
        Self::of_contracted(self.flows.iter().map(|(flow, &factor)| (flow.relabelled(on_leg), factor)))
    }

    /// An external octet is traceless, so flows with its trace are left out.
    fn of_contracted(terms: impl IntoIterator<Item = (Flow, f64)>) -> Self {
        let mut sum = Self::default();
        for (flow, factor) in terms {
            flow.contract(factor, VERTEX, &mut |flow, factor| {
                if !flow.has_trace(|slot| slot < OPEN) {
                    sum.add(flow, factor);
                }
            });
        }
        sum
    }

    pub fn add(&mut self, flow: Flow, coefficient: f64) {
        use std::collections::btree_map::Entry;
        match self.flows.entry(flow) {
            Entry::Occupied(sum) if (sum.get() + coefficient).abs() < NEGLIGIBLE => drop(sum.remove()),
            Entry::Occupied(mut sum) => *sum.get_mut() += coefficient,
            Entry::Vacant(place) if coefficient != 0.0 => drop(place.insert(coefficient)),
            Entry::Vacant(_) => {}
        }
    }

    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        other.flows.iter().for_each(|(flow, coefficient)| self.add(flow.clone(), factor * coefficient));
        self
    }
}
