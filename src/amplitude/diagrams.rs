//! The off-shell currents of a process that its rules leave. Diagrams are the paths through them.

use std::sync::Arc;

use super::grades::{QCD_AND_QED, WEIGHTED};
use super::layout::root_leg;
use super::process::{LegSet, Process};
use super::search::{Current, Search, Vertex};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Interaction, Model, Spin, VertexTerm};

const MAX_VERTEX_LEGS: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct Diagrams {
    pub process: Process,
    pub model: Arc<Model>,
    pub(super) root: usize,
    pub(super) vertices: Vec<Vertex>,
    /// Each after its operands. The closing ones come last.
    pub(super) currents: Vec<Current>,
    /// The currents from this one on hold every leg but the root, and have no propagator.
    pub(super) first_closing: usize,
}

impl Diagrams {
    /// Returns `None` if there is no diagram.
    pub fn find(process: Process, model: &Arc<Model>) -> Result<Option<Self>> {
        let root = root_leg(&process, model);
        let rest = process.all_legs() & !(1 << root);
        let search = Search::run(&process, model, rest)?;
        let outflow = model.antiparticle(process.legs[root].inflow(model));
        let closing = chosen_closing(&search, &process, rest, outflow)?;
        let (vertices, currents) = (search.vertices, needed_by(&closing, search.currents));
        check_support(&process, &currents, &vertices, model)?;
        let (first_closing, model) = (currents.len() - closing.len(), model.clone());
        Ok((!closing.is_empty()).then_some(Self { process, model, root, vertices, currents, first_closing }))
    }

    /// Roughly the memory that they hold.
    pub fn bytes(&self) -> usize {
        self.currents.iter().map(|current| 2 * size_of_val(&current.sources[..])).sum()
    }

    /// The least and most powers of the strong and of the electroweak couplings.
    pub fn qcd_and_qed_orders(&self) -> [(u32, u32); 2] {
        QCD_AND_QED.map(|grade| {
            let orders = self.currents[self.first_closing..].iter().map(|c| c.grades.0[grade].max(0) as u32);
            orders.fold((u32::MAX, 0), |(least, most), order| (least.min(order), most.max(order)))
        })
    }

    /// Each propagator's species, and its products if it is in the s channel.
    pub fn propagators(&self) -> impl Iterator<Item = (i32, Option<LegSet>)> {
        let inner = self.currents[..self.first_closing].iter().filter(|current| !current.sources.is_empty());
        inner.map(|current| {
            let s_channel = self.process.s_channel(&self.model, current.legs, current.inflow);
            (current.inflow.abs(), s_channel.map(|own| own.1))
        })
    }

    /// The indices of its interactions.
    pub fn interactions(&self) -> impl Iterator<Item = usize> {
        let sources = self.currents.iter().flat_map(|current| &current.sources);
        sources.map(|source| self.vertices[source.vertex].join.interaction)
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
        let is_vetoed = |(pdg, products)| {
            process.rules_for(products).is_some_and(|own| own.off_shell_s_channels.contains(&pdg))
        };
        if model.species(current.inflow).is_some_and(|own| own.propagator.is_some())
            && !current.sources.is_empty()
            && current.legs.count_ones() as usize + 1 < process.legs.len()
            && process.s_channel(model, current.legs, current.inflow).is_some_and(is_vetoed)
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

fn chosen_closing(search: &Search, process: &Process, rest: LegSet, root: i32) -> Result<Vec<usize>> {
    let (Search { currents, grading, .. }, rules) = (search, &process.rules);
    let is_complete = |&index: &usize| {
        let Current { inflow, grades, fulfilled, .. } = currents[index];
        inflow == root && search.fulfils(process.all_legs(), fulfilled) && grading.allows(grades, rules, true)
    };
    let mut closing: Vec<usize> = search.by_legs[usize::from(rest)].clone().filter(is_complete).collect();
    let highest = grading.highest_weight(closing.iter().map(|&index| currents[index].grades), rules);
    closing.retain(|&index| grading.get(currents[index].grades, WEIGHTED) <= highest);
    let interfere = |a: usize, b: usize| grading.interfere(currents[a].grades, currents[b].grades, rules);
    let used: Vec<usize> =
        closing.iter().copied().filter(|&a| closing.iter().any(|&b| interfere(a, b))).collect();
    if used.iter().all(|&a| used.iter().all(|&b| interfere(a, b))) {
        return Ok(used);
    }
    let names: Vec<String> =
        rules.squared_orders.iter().map(|limit| limit.name.to_uppercase() + "^2").collect();
    let message = format!(
        "the squared order {} keeps only part of a squared amplitude, whose density matrix is not positive",
        names.join(", ")
    );
    Err(Error::new(ErrorKind::NoAmplitude, message))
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
