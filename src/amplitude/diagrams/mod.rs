//! The off-shell currents of a process that its rules leave. Diagrams are the paths through them.

mod allowance;
mod grades;
mod quark_loops;
mod quark_vertex;
mod search;

use std::sync::Arc;

use allowance::Allowance;
pub(super) use grades::STRONG_POWER;
pub(crate) use grades::WEIGHTED;
use grades::{QCD_AND_QED, Square};
pub(super) use quark_loops::{MAX_RING, QuarkLoop};
use search::Search;
pub(super) use search::{Current, Junction, Vertex};

use super::layout::root_leg;
use super::process::{LegSet, Process, members};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Interaction, Model, Spin, VertexTerm};

const MAX_VERTEX_LEGS: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct Diagrams {
    pub process: Process,
    pub model: Arc<Model>,
    /// The leg that no current holds.
    pub(super) root: usize,
    pub(super) vertices: Vec<Vertex>,
    /// Each current comes after its operands. The closing ones come last.
    pub(super) currents: Vec<Current>,
    /// The currents from this one on hold every leg but the root, and have no propagator.
    pub(super) first_closing: usize,
    /// What closes the currents of a loop-induced process, which has neither a root nor closing currents.
    pub(super) loops: Vec<QuarkLoop>,
    /// If squared orders keep only part of the squared amplitude, the terms that it is the sum of.
    pub squares: Vec<Square>,
}

impl Diagrams {
    /// Returns `None` if there is no diagram.
    pub fn find(process: Process, model: &Arc<Model>) -> Result<Option<Self>> {
        if process.rules.has_quark_loop {
            Self::of_loops(process, model)
        } else {
            let mut found =
                Allowance::to_try(&process, model).map(|tried| Self::of_trees(&process, model, tried));
            found.find_map(Result::transpose).transpose()
        }
    }

    fn of_trees(process: &Process, model: &Arc<Model>, allowance: Allowance) -> Result<Option<Self>> {
        let root = root_leg(process, model);
        let rest = process.all_legs() & !(1 << root);
        let search = Search::run_within(process, model, rest, allowance)?;
        let outflow = model.antiparticle(process.legs[root].inflow(model));
        let all = &search.currents;
        let candidates =
            search.by_legs[usize::from(rest)].clone().filter(|&index| all[index].inflow == outflow);
        let closing = search.choose(candidates.collect(), |&index| (all[index].grades, all[index].fulfilled));
        let squares = search.grading.squares(closing.iter().map(|&index| all[index].grades), &process.rules);
        let Search { vertices, mut currents, .. } = search;
        keep_needed(&mut currents, &closing);
        check_support(process, &currents, &vertices, model)?;
        let first_closing = currents.len() - closing.len();
        let model = model.clone();
        Ok((!closing.is_empty()).then(|| Self {
            process: process.clone(),
            model,
            root,
            vertices,
            currents,
            first_closing,
            loops: Vec::new(),
            squares,
        }))
    }

    fn of_loops(process: Process, model: &Arc<Model>) -> Result<Option<Self>> {
        let (Search { vertices, mut currents, grading, .. }, mut loops) = quark_loops::find(&process, model)?;
        let squares = grading.squares(loops.iter().map(|diagram| diagram.grades), &process.rules);
        let attached = loops.iter().flat_map(|diagram| &diagram.vertices).map(|vertex| vertex.current);
        let new_indices = keep_needed(&mut currents, &attached.collect::<Vec<_>>());
        for vertex in loops.iter_mut().flat_map(|diagram| &mut diagram.vertices) {
            vertex.current = new_indices[vertex.current];
        }
        check_support(&process, &currents, &vertices, model)?;
        let first_closing = currents.len();
        let model = model.clone();
        Ok((!loops.is_empty()).then_some(Self {
            process,
            model,
            root: 0,
            vertices,
            currents,
            first_closing,
            loops,
            squares,
        }))
    }

    /// Whether a loop has this current attached.
    pub(super) fn is_on_a_loop(&self, current: usize) -> bool {
        self.loops.iter().flat_map(|diagram| &diagram.vertices).any(|vertex| vertex.current == current)
    }

    /// The parity of the permutation that puts the fermions of these currents into the order of the legs.
    pub(super) fn fermion_sign(&self, currents: impl Iterator<Item = usize>) -> f64 {
        let fermions = self.process.legs_where(|leg| self.model.spin(leg.pdg) == Spin::Fermion);
        let mut earlier: LegSet = 0;
        let mut swaps = 0;
        for later in currents.map(|current| self.currents[current].legs & fermions) {
            swaps += members(later).map(|leg| (earlier >> leg).count_ones()).sum::<u32>();
            earlier |= later;
        }
        if swaps % 2 == 0 { 1.0 } else { -1.0 }
    }

    /// As MadGraph counts: a vertex's terms belong to different diagrams if their coupling orders differ.
    #[cfg(test)]
    pub fn count(&self) -> usize {
        let mut counts: Vec<usize> = Vec::new();
        for current in &self.currents {
            let ways = current.sources.iter().map(|source| {
                let vertex = &self.vertices[source.vertex];
                let terms = &self.model.theory.interactions[vertex.join.interaction].terms;
                let orders = std::collections::BTreeSet::from_iter(
                    vertex.terms.iter().map(|&term| &terms[term].orders),
                );
                orders.len() * source.operands.iter().map(|&operand| counts[operand]).product::<usize>()
            });
            counts.push(ways.sum::<usize>().max(1));
        }
        counts[self.first_closing..].iter().sum()
    }

    /// Roughly the memory that they hold.
    pub fn bytes(&self) -> usize {
        let currents = self.currents.iter().map(|current| 2 * size_of_val(&current.sources[..]));
        currents.chain(self.loops.iter().map(|diagram| size_of_val(&diagram.vertices[..]))).sum()
    }

    /// The least and most powers of the strong and of the electroweak couplings.
    pub fn qcd_and_qed_orders(&self) -> [(u32, u32); 2] {
        QCD_AND_QED.map(|grade| {
            let of_trees = self.currents[self.first_closing..].iter().map(|current| current.grades);
            let wholes = of_trees.chain(self.loops.iter().map(|diagram| diagram.grades));
            let orders = wholes.map(|grades| grades.powers[grade].max(0) as u32);
            orders.fold((u32::MAX, 0), |(least, most), order| (least.min(order), most.max(order)))
        })
    }

    /// Each propagator's species, and its products if it is in the s channel.
    pub fn propagators(&self) -> impl Iterator<Item = (i32, Option<LegSet>)> {
        let inner = self.currents[..self.first_closing].iter().filter(|current| !current.sources.is_empty());
        inner.map(|current| {
            let s_channel = self.process.s_channel(&self.model, current.legs, current.inflow);
            (current.inflow.abs(), s_channel.map(|channel| channel.products))
        })
    }

    /// Whether no s-channel propagator has a width. Beside a leg of its own species, one cannot reach its pole.
    pub(super) fn has_no_width(&self) -> bool {
        let is_beside = |code, legs| members(legs).any(|leg| self.process.legs[leg].pdg.abs() == code);
        self.propagators().all(|(code, products)| {
            products.is_none_or(|legs| self.model.width(code) == 0.0 || is_beside(code, legs))
        })
    }

    /// The indices of its interactions.
    pub fn interactions(&self) -> impl Iterator<Item = usize> {
        let sources = self.currents.iter().flat_map(|current| &current.sources);
        let on_loops = self.loops.iter().flat_map(|diagram| &diagram.vertices).map(|vertex| vertex.vertex);
        sources
            .map(|source| source.vertex)
            .chain(on_loops)
            .map(|vertex| self.vertices[vertex].join.interaction)
    }

    /// The terms of the vertex, for a process of three legs.
    pub fn only_vertex(&self) -> impl Iterator<Item = (&Interaction, &VertexTerm)> {
        let sources = self.currents[self.first_closing..].iter().flat_map(|current| &current.sources);
        sources.flat_map(|source| {
            let vertex = &self.vertices[source.vertex];
            let interaction = &self.model.theory.interactions[vertex.join.interaction];
            vertex.terms.iter().map(move |&term| (interaction, &interaction.terms[term]))
        })
    }
}

/// What the engine lacks is an error only where a diagram needs it.
fn check_support(process: &Process, currents: &[Current], vertices: &[Vertex], model: &Model) -> Result<()> {
    let refuse = |message| Err(Error::new(ErrorKind::NoAmplitude, message));
    for current in currents {
        if model.spin(current.inflow) == Spin::ThreeHalves {
            return refuse(format!(
                "it needs the {}, whose spin of 3/2 is not supported",
                model.name(current.inflow)
            ));
        }
        if model.species(current.inflow).is_some_and(|species| species.propagator.is_some())
            && !current.sources.is_empty()
            && current.legs.count_ones() as usize + 1 < process.legs.len()
            && process
                .s_channel(model, current.legs, current.inflow)
                .is_some_and(|channel| process.vetoes(channel))
        {
            return refuse(format!(
                "`$` cannot veto the {}, which has a propagator of its own",
                model.name(current.inflow)
            ));
        }
        for source in &current.sources {
            let Interaction { particles, fault, .. } =
                &model.theory.interactions[vertices[source.vertex].join.interaction];
            let names = || model.names(particles.iter().copied());
            if let Some(fault) = fault {
                return refuse(format!(
                    "it needs the vertex of {} of the model {}: {fault}",
                    names(),
                    model.title
                ));
            } else if particles.len() > MAX_VERTEX_LEGS {
                return refuse(format!(
                    "it needs the vertex of {}, which has more than {MAX_VERTEX_LEGS} legs",
                    names()
                ));
            }
        }
    }
    Ok(())
}

/// Keeps the currents that lead to one of `last`, and returns the new index of each.
fn keep_needed(currents: &mut Vec<Current>, last: &[usize]) -> Vec<usize> {
    let mut is_needed: Vec<bool> = (0..currents.len()).map(|index| last.contains(&index)).collect();
    for (index, current) in currents.iter().enumerate().rev() {
        if is_needed[index] {
            current.sources.iter().flat_map(|source| &source.operands).for_each(|&at| is_needed[at] = true);
        }
    }
    let mut new_index = Vec::new();
    for (mut current, is_needed) in std::mem::take(currents).into_iter().zip(is_needed) {
        new_index.push(currents.len());
        if is_needed {
            let operands = current.sources.iter_mut().flat_map(|source| &mut source.operands);
            operands.for_each(|operand| *operand = new_index[*operand]);
            currents.push(current);
        }
    }
    new_index
}
