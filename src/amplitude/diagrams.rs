//! The off-shell currents of a process, by flavour. Diagrams are the paths through them.

use super::layout::Layout;
use super::process::{LegSet, Process, Resonance, members};
use crate::model::{Model, Vertex, Vertices, pdg};

#[derive(Clone, Debug)]
pub(super) struct Current {
    pub legs: LegSet,
    /// The particle that flows from these legs into the rest of the diagram.
    pub inflow: i32,
    pub qcd_order: u8,
    /// One bit for each required propagator that it contains.
    fulfilled: u64,
    /// None for an external leg.
    pub sources: Vec<Junction>,
}

#[derive(Clone, Debug)]
pub(super) struct Junction {
    pub vertex: Vertex,
    /// Indices of earlier currents.
    pub operands: Vec<usize>,
}

/// The diagrams that the rules of a process leave.
#[derive(Clone, Debug)]
pub(crate) struct Diagrams {
    pub(super) process: Process,
    pub(super) layout: Layout,
    /// Each after its operands. The closing ones come last.
    pub(super) currents: Vec<Current>,
    /// The currents from this one on hold every leg but the root, and have no propagator.
    pub(super) first_closing: usize,
}

impl Diagrams {
    /// Returns `None` if there is no diagram.
    pub fn find(process: Process, model: &Model) -> Option<Self> {
        let layout = Layout::new(&process, model);
        let rest = process.all_legs() & !(1 << layout.root);
        let mut search = Search {
            process: &process,
            vertices: Vertices { model, mixing: &process.mixing },
            currents: Vec::new(),
            by_legs: vec![0..0; usize::from(rest) + 1],
        };
        for legs in (1..=rest).filter(|legs| legs & !rest == 0) {
            search.add_currents(legs, legs == rest);
        }
        let closing = search.chosen_closing(rest, process.legs[layout.root].inflow());
        let currents = needed_by(&closing, search.currents);
        let first_closing = currents.len() - closing.len();
        (!closing.is_empty()).then_some(Self { process, layout, currents, first_closing })
    }

    pub fn process(&self) -> &Process {
        &self.process
    }

    /// Roughly the memory that they hold.
    pub fn bytes(&self) -> usize {
        self.currents.iter().map(|current| 2 * size_of_val(&current.sources[..])).sum()
    }

    /// The least and most powers of the electroweak couplings.
    pub fn qed_orders(&self) -> (u32, u32) {
        let orders = self.currents[self.first_closing..].iter().map(|c| qed_order(&self.process, c));
        orders.fold((u32::MAX, 0), |(least, most), order| (least.min(order), most.max(order)))
    }

    /// Each propagator's species, and its particle and products if it is in the s channel.
    pub fn propagators(&self) -> impl Iterator<Item = (i32, Option<Resonance>)> {
        let inner = self.currents[..self.first_closing].iter().filter(|current| !current.sources.is_empty());
        inner.map(|current| (current.inflow.abs(), self.process.s_channel(current.legs, current.inflow)))
    }
}

/// Each coupling of a tree diagram takes one leg beyond the first two.
fn qed_order(process: &Process, closing: &Current) -> u32 {
    process.legs.len() as u32 - 2 - u32::from(closing.qcd_order)
}

struct Search<'a> {
    process: &'a Process,
    vertices: Vertices<'a>,
    currents: Vec<Current>,
    by_legs: Vec<std::ops::Range<usize>>,
}

impl Search<'_> {
    fn add_currents(&mut self, legs: LegSet, is_closing: bool) {
        let first = self.currents.len();
        if legs.is_power_of_two() {
            let inflow = members(legs).map(|leg| self.process.legs[leg].inflow()).sum();
            self.currents.push(Current { legs, inflow, qcd_order: 0, fulfilled: 0, sources: Vec::new() });
        }
        for source in self.sources_of(legs) {
            let inflow = source.vertex.result;
            let Some(own) = (if is_closing { Some(0) } else { self.admit(legs, inflow) }) else { continue };
            let operands = source.operands.iter().map(|&operand| &self.currents[operand]);
            let (qcd_order, fulfilled) = operands.fold((source.vertex.qcd_order, own), |(order, bits), c| {
                (order + c.qcd_order, bits | c.fulfilled)
            });
            let is_same =
                |c: &&mut Current| (c.inflow, c.qcd_order, c.fulfilled) == (inflow, qcd_order, fulfilled);
            match self.currents[first..].iter_mut().find(is_same) {
                Some(current) => current.sources.push(source),
                None => {
                    self.currents.push(Current { legs, inflow, qcd_order, fulfilled, sources: vec![source] })
                }
            }
        }
        self.by_legs[usize::from(legs)] = first..self.currents.len();
    }

    fn sources_of(&self, legs: LegSet) -> Vec<Junction> {
        let (mut sources, mut found) = (Vec::new(), Vec::new());
        let with =
            |legs: LegSet| self.by_legs[usize::from(legs)].clone().map(|at| (at, self.currents[at].inflow));
        let bosons = |legs| with(legs).filter(|&(_, code)| !pdg::is_fermion(code));
        for first in proper_subsets(legs) {
            let others = legs & !first;
            for ((a, a_code), (b, b_code)) in with(first).flat_map(|a| with(others).map(move |b| (a, b))) {
                self.vertices.of_two([a_code, b_code], first < others, &mut found);
                sources.extend(found.drain(..).map(|vertex| Junction { vertex, operands: vec![a, b] }));
            }
            for ((a, a_code), second) in
                bosons(first).flat_map(|a| proper_subsets(others).map(move |s| (a, s)))
            {
                let third = others & !second;
                for ((b, b_code), (c, c_code)) in
                    bosons(second).flat_map(|b| bosons(third).map(move |c| (b, c)))
                {
                    self.vertices.of_three(
                        [a_code, b_code, c_code],
                        [first < second, second < third],
                        &mut found,
                    );
                    sources
                        .extend(found.drain(..).map(|vertex| Junction { vertex, operands: vec![a, b, c] }));
                }
            }
        }
        sources
    }

    /// The requirements that a propagator fulfils, or `None` if it is forbidden.
    fn admit(&self, legs: LegSet, inflow: i32) -> Option<u64> {
        let Process { rules, resonances, .. } = self.process;
        let s_channel = self.process.s_channel(legs, inflow);
        // The rules are about the production, so they do not reach into a named resonance.
        let in_decay =
            s_channel.is_some_and(|own| resonances.iter().any(|r| own.products & !r.products == 0));
        let is_forbidden = rules.forbidden_propagators.iter().any(|code| code.abs() == inflow.abs())
            || s_channel.is_some_and(|own| rules.forbidden_s_channels.contains(&own.pdg));
        if is_forbidden && !in_decay {
            return None;
        }
        let Some(own) = s_channel else { return Some(0) };
        let named = resonances.iter().map(|&resonance| resonance == own);
        let required = rules.required_s_channels.iter().map(|codes| codes.contains(&own.pdg));
        Some(named.chain(required).fold(0, |bits, is_met| bits << 1 | u64::from(is_met)))
    }

    fn chosen_closing(&self, legs: LegSet, root_inflow: i32) -> Vec<usize> {
        let Process { rules, resonances, .. } = self.process;
        let requirements = (resonances.len() + rules.required_s_channels.len()).min(u64::BITS as usize);
        let complete = self.by_legs[usize::from(legs)].clone().filter(|&index| {
            let current = &self.currents[index];
            current.inflow == pdg::antiparticle(root_inflow)
                && current.fulfilled.count_ones() as usize == requirements
        });
        let order = |index: usize| qed_order(self.process, &self.currents[index]);
        let least = complete.clone().map(order).min().unwrap_or_default();
        let (least, most) = rules.qed_order.unwrap_or((least, least));
        complete.filter(|&index| (least..=most).contains(&order(index))).collect()
    }
}

fn proper_subsets(legs: LegSet) -> impl Iterator<Item = LegSet> {
    let smaller = move |&subset: &LegSet| Some((subset - 1) & legs).filter(|&next| next != 0);
    std::iter::successors(smaller(&legs), smaller)
}

/// Keeps the currents that lead to one of `closing`, and renumbers them.
fn needed_by(closing: &[usize], currents: Vec<Current>) -> Vec<Current> {
    let mut is_needed: Vec<bool> = (0..currents.len()).map(|index| closing.contains(&index)).collect();
    for (index, current) in currents.iter().enumerate().rev() {
        if is_needed[index] {
            current.sources.iter().flat_map(|source| &source.operands).for_each(|&at| is_needed[at] = true);
        }
    }
    let (mut kept, mut new_index) = (Vec::new(), Vec::new());
    for (mut current, is_needed) in currents.into_iter().zip(is_needed) {
        new_index.push(kept.len());
        if is_needed {
            let operands = current.sources.iter_mut().flat_map(|source| &mut source.operands);
            operands.for_each(|operand| *operand = new_index[*operand]);
            kept.push(current);
        }
    }
    kept
}
