//! Orthonormal colour states, from the flows of a whole process.
//!
//! Exchanging the colours of two octets preserves all overlaps. So sums of flows that are even or odd under
//! each of k disjoint exchanges fall into 2^k orthogonal blocks, which divides the work by 2^k.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::flow::{COLOURS, Colour, Flow, NEGLIGIBLE, OPEN};
use crate::amplitude::process::{LegSet, members};

/// Below this number of flows, blocks cost more than they save.
const FLOWS_FOR_BLOCKS: usize = 100;
/// The states whose sums are kept in registers together.
pub(crate) const PANEL: usize = 4;

/// Up to [`PANEL`] orthonormal states.
#[derive(Clone, Debug)]
pub(crate) struct StatePanel {
    pub states: usize,
    pub first_vector: usize,
    /// The components along these states of each vector from `first_vector` on.
    pub components: Vec<[f64; PANEL]>,
    pub single_components: Vec<[f32; PANEL]>,
}

#[derive(Clone, Debug)]
pub(crate) struct ColourStates {
    /// The weights that give each vector's amplitude from those of the flows.
    pub vectors: Vec<Vec<(usize, f64)>>,
    /// The first flow of each vector, which without blocks is all of it.
    pub flows: Vec<Flow>,
    pub panels: Vec<StatePanel>,
}

/// A flow's images, by the set of exchanges that gives each.
type Orbit = Vec<usize>;

impl ColourStates {
    /// `numbers` has the index of each flow's amplitude.
    pub fn new(mut numbers: BTreeMap<Flow, usize>, octets: LegSet, may_mix_flows: bool) -> Self {
        let has_blocks = may_mix_flows
            && numbers.len() >= FLOWS_FOR_BLOCKS
            && numbers.keys().all(|flow| flow.epsilons.is_empty());
        let exchanged: Vec<usize> = members(octets).filter(|_| has_blocks).collect();
        let exchanges = exchanged.as_chunks::<2>().0;
        let orbits = orbits(&mut numbers, exchanges);
        let mut flows = vec![Flow::default(); numbers.len()];
        numbers.into_iter().for_each(|(flow, number)| flows[number] = flow);

        // The flows' overlaps follow from those of each orbit's first.
        let partners: Vec<_> = flows.iter().map(Partners::of).collect();
        let mut known = KnownOverlaps::default();
        let overlaps: Vec<Vec<f64>> =
            orbits.iter().map(|orbit| overlaps_of(&flows[orbit[0]], octets, &partners, &mut known)).collect();
        let mut states = Self { vectors: Vec::new(), flows: Vec::new(), panels: Vec::new() };
        for odd in 0..1usize << exchanges.len() {
            let sign = |image: usize| if (image & odd).count_ones().is_multiple_of(2) { 1.0 } else { -1.0 };
            let vector = |orbit: &Orbit| -> Vec<(usize, f64)> {
                orbit
                    .iter()
                    .enumerate()
                    .map(|(image, &flow)| (flow, sign(image) / orbit.len() as f64))
                    .collect()
            };
            let survives =
                |orbit: &Orbit| (0..orbit.len()).all(|image| orbit[image] != orbit[0] || sign(image) > 0.0);
            let block: Vec<usize> = (0..orbits.len()).filter(|&at| survives(&orbits[at])).collect();
            let vectors: Vec<_> = block.iter().map(|&at| vector(&orbits[at])).collect();
            let sizes: Vec<f64> = block.iter().map(|&at| distinct_flows(&orbits[at])).collect();
            let gram = block.iter().zip(&sizes).map(|(&at, row_size)| {
                let overlap = |vector: &Vec<(usize, f64)>| {
                    vector.iter().map(|&(flow, weight)| weight * overlaps[at][flow]).sum::<f64>()
                };
                vectors.iter().zip(&sizes).map(|(vector, size)| row_size * size * overlap(vector)).collect()
            });
            let (order, rows) = cholesky(gram.collect());
            states.add_panels(&order, &rows);
            states.flows.extend(order.iter().map(|&at| flows[orbits[block[at]][0]].clone()));
            states.vectors.extend(order.iter().map(|&at| vectors[at].clone()));
        }
        states
    }

    pub fn count(&self) -> usize {
        self.panels.iter().map(|panel| panel.states).sum()
    }

    /// A tensor's component along each state. The states must have been made without mixing flows.
    pub fn components_of(&self, tensor: &Colour) -> Vec<f64> {
        let along = |panel: &StatePanel, state: usize| {
            let flows = self.flows[panel.first_vector..].iter().zip(&panel.components);
            flows.filter_map(|(flow, components)| Some(tensor.flows.get(flow)? * components[state])).sum()
        };
        self.panels.iter().flat_map(|panel| (0..panel.states).map(move |state| along(panel, state))).collect()
    }

    fn add_panels(&mut self, order: &[usize], rows: &[Vec<f64>]) {
        for (index, rows) in rows.chunks(PANEL).enumerate() {
            let along =
                |&vector: &usize| std::array::from_fn(|row| rows.get(row).map_or(0.0, |row| row[vector]));
            let components: Vec<[f64; PANEL]> = order[index * PANEL..].iter().map(along).collect();
            self.panels.push(StatePanel {
                states: rows.len(),
                first_vector: self.vectors.len() + index * PANEL,
                single_components: components.iter().map(|row| row.map(|entry| entry as f32)).collect(),
                components,
            });
        }
    }
}

/// Groups the flows by the exchanges. Images that have no amplitude yet get a number too.
fn orbits(numbers: &mut BTreeMap<Flow, usize>, exchanges: &[[usize; 2]]) -> Vec<Orbit> {
    let mut orbits = Vec::new();
    let mut is_met = vec![false; numbers.len()];
    for (flow, number) in numbers.clone() {
        if is_met[number] {
            continue;
        }
        let orbit: Orbit = (0..1 << exchanges.len())
            .map(|image| {
                let next = numbers.len();
                *numbers.entry(exchanged(&flow, exchanges, image)).or_insert(next)
            })
            .collect();
        is_met.resize(numbers.len(), false);
        orbit.iter().for_each(|&flow| is_met[flow] = true);
        orbits.push(orbit);
    }
    orbits
}

fn exchanged(flow: &Flow, exchanges: &[[usize; 2]], chosen: LegSet) -> Flow {
    let moved = |slot: u8| {
        let pair = members(chosen).map(|at| exchanges[at]).find(|pair| pair.contains(&usize::from(slot / 2)));
        pair.map_or(slot, |[a, b]| slot ^ (2 * (a ^ b)) as u8)
    };
    let mut image = flow.relabelled(moved);
    image.links.iter_mut().for_each(|link| link.sort_unstable());
    image.links.sort_unstable();
    image
}

fn distinct_flows(orbit: &Orbit) -> f64 {
    (orbit.len() / orbit.iter().filter(|&&flow| flow == orbit[0]).count()) as f64
}

/// Overlaps do not depend on how the octets are numbered, so few of them differ.
type KnownOverlaps = FxHashMap<[Slots; 2], f64>;

fn overlaps_of(flow: &Flow, octets: LegSet, others: &[Partners<'_>], known: &mut KnownOverlaps) -> Vec<f64> {
    let alone = Colour::of_flow(flow.clone());
    let projected = members(octets).fold(alone, |tensor, octet| projected(&tensor, octet));
    let terms: Vec<_> = projected.flows.iter().map(|(flow, weight)| (Partners::of(flow), weight)).collect();
    let renumbering = Partners::of(flow).octets_in_order(octets);
    let renumbered = |flow: &Flow| {
        let mut partners = Slots::default();
        for [a, b] in flow.links.iter().map(|link| link.map(|slot| renumbering[usize::from(slot % OPEN)])) {
            (partners[usize::from(a)], partners[usize::from(b)]) = (b, a);
        }
        partners
    };
    let key = renumbered(flow);
    let with = |other: &Partners<'_>| {
        let overlap = || terms.iter().map(|(term, weight)| *weight * term.overlap(other)).sum();
        if flow.epsilons.is_empty() {
            *known.entry([key, renumbered(other.flow)]).or_insert_with(overlap)
        } else {
            overlap()
        }
    };
    others.iter().map(with).collect()
}

/// The vectors' components along orthonormal states, and an order of the vectors in which that matrix is triangular.
/// It is pivoted because flows are not independent for three colours.
fn cholesky(gram: Vec<Vec<f64>>) -> (Vec<usize>, Vec<Vec<f64>>) {
    let mut unexplained: Vec<f64> = (0..gram.len()).map(|k| gram[k][k]).collect();
    let floor = NEGLIGIBLE * unexplained.iter().copied().fold(0.0, f64::max);
    let mut order: Vec<usize> = Vec::new();
    let mut rows: Vec<Vec<f64>> = Vec::new();
    while let Some(pivot) = (0..gram.len())
        .filter(|&k| unexplained[k] > floor)
        .max_by(|&k, &l| unexplained[k].total_cmp(&unexplained[l]))
    {
        let mut row = gram[pivot].clone();
        for earlier in &rows {
            let factor = earlier[pivot];
            row.iter_mut().zip(earlier).for_each(|(entry, part)| *entry -= factor * part);
        }
        let norm = unexplained[pivot].sqrt();
        for (entry, rest) in row.iter_mut().zip(&mut unexplained) {
            *entry = if *rest > floor { *entry / norm } else { 0.0 };
            *rest -= *entry * *entry;
        }
        unexplained[pivot] = 0.0;
        order.push(pivot);
        rows.push(row);
    }
    let dependent: Vec<usize> = (0..gram.len()).filter(|vector| !order.contains(vector)).collect();
    ([order, dependent].concat(), rows)
}

/// A closed tensor without the trace of one octet.
fn projected(tensor: &Colour, octet: usize) -> Colour {
    let mut projected = tensor.clone();
    for (flow, weight) in &tensor.flows {
        let mut traced = flow.relabelled(|slot| if usize::from(slot / 2) == octet { OPEN } else { slot });
        traced.links.push([2 * octet as u8, 2 * octet as u8 + 1]);
        traced.contract(-weight / COLOURS, OPEN, &mut |flow, weight| projected.add(flow, weight));
    }
    projected
}

type Slots = [u8; OPEN as usize];

/// A closed flow as a table, in which loops are quick to count.
struct Partners<'a> {
    flow: &'a Flow,
    of_slot: Slots,
    used: u32,
}

impl<'a> Partners<'a> {
    fn of(flow: &'a Flow) -> Self {
        let mut partners = Self { flow, of_slot: [0; OPEN as usize], used: 0 };
        for &[a, b] in &flow.links {
            (partners.of_slot[usize::from(a % OPEN)], partners.of_slot[usize::from(b % OPEN)]) =
                (b % OPEN, a % OPEN);
            partners.used |= 1 << (a % OPEN) | 1 << (b % OPEN);
        }
        partners
    }

    /// New slots, which number the octets as this flow's lines meet them.
    fn octets_in_order(&self, octets: LegSet) -> Slots {
        let mut new: Slots = std::array::from_fn(|slot| slot as u8);
        let mut unmet = octets;
        let mut numbers = members(octets);
        let starts = (0..OPEN).filter(|slot| self.used >> slot & 1 == 1);
        let is_octet = |slot: &u8| octets >> (slot / 2) & 1 == 1;
        for start in starts.clone().filter(|slot| !is_octet(slot)).chain(starts.filter(is_octet)) {
            let mut slot = self.of_slot[usize::from(start)];
            while unmet >> (slot / 2) & 1 == 1 {
                unmet &= !(1 << (slot / 2));
                let first = 2 * numbers.next().unwrap_or_default() as u8;
                (new[usize::from(slot & !1)], new[usize::from(slot | 1)]) = (first, first + 1);
                slot = self.of_slot[usize::from(slot ^ 1)];
            }
        }
        new
    }

    /// The sum over all colours of this flow times the conjugate of another.
    fn overlap(&self, other: &Self) -> f64 {
        if !self.flow.epsilons.is_empty() {
            let mut conjugate = other.flow.clone();
            let mut sum = 0.0;
            conjugate.epsilons.iter_mut().for_each(|epsilon| epsilon.has_anticolours ^= true);
            self.flow.times(&conjugate).contract(1.0, 0, &mut |_, term| sum += term);
            return sum;
        }
        let mut overlap = 1.0;
        let mut unvisited = self.used;
        while unvisited != 0 {
            let mut slot = unvisited.trailing_zeros() as u8;
            overlap *= COLOURS;
            while unvisited >> slot & 1 == 1 {
                let across = self.of_slot[usize::from(slot % OPEN)];
                unvisited &= !(1 << slot | 1 << across);
                slot = other.of_slot[usize::from(across % OPEN)];
            }
        }
        overlap
    }
}
