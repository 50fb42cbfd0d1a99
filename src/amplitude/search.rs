//! Finds every off-shell current that the subsets of a process's legs can make.

use rustc_hash::FxHashMap;

use super::grades::{Grades, Grading, WEIGHTED};
use super::process::{LegSet, Process, members};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Join, Model, fingerprint};

/// The junctions that one search may find, which bounds its time and memory.
const MAX_JUNCTIONS: usize = 2_000_000;

#[derive(Clone, Debug)]
pub(super) struct Current {
    pub legs: LegSet,
    /// The particle that flows from these legs into the rest of the diagram.
    pub inflow: i32,
    pub grades: Grades,
    /// One bit for each required propagator that it contains.
    pub fulfilled: u64,
    /// None for an external leg.
    pub sources: Vec<Junction>,
}

#[derive(Clone, Debug)]
pub(super) struct Junction {
    /// An index into the process's vertices.
    pub vertex: usize,
    /// Indices of earlier currents, in the order of the vertex's legs.
    pub operands: Vec<usize>,
}

/// The terms of an interaction that have the same grades, with one leg as the result.
#[derive(Clone, Debug)]
pub(super) struct Vertex {
    pub join: Join,
    pub terms: Vec<usize>,
    grades: Grades,
}

pub(super) struct Search<'a> {
    process: &'a Process,
    model: &'a Model,
    pub grading: Grading<'a>,
    pub currents: Vec<Current>,
    pub vertices: Vec<Vertex>,
    /// Each required s channel, with the step that must hold it.
    required: Vec<(LegSet, &'a [i32])>,
    pub by_legs: Vec<std::ops::Range<usize>>,
    /// For each join and step.
    known_vertices: FxHashMap<(Join, LegSet), std::ops::Range<usize>>,
    junctions: usize,
}

impl<'a> Search<'a> {
    /// Of all legs in `rest`.
    pub fn run(process: &'a Process, model: &'a Model, rest: LegSet) -> Result<Self> {
        let steps = process.resonances.iter().filter_map(|own| Some((own.products, own.rules.as_ref()?)));
        let required = steps
            .chain([(process.all_legs(), &process.rules)])
            .flat_map(|(legs, rules)| rules.required_s_channels.iter().map(move |codes| (legs, &codes[..])));
        let mut search = Self {
            process,
            model,
            grading: Grading::new(process, model)?,
            currents: Vec::new(),
            vertices: Vec::new(),
            required: required.take(u64::BITS as usize).collect(),
            by_legs: vec![0..0; usize::from(rest) + 1],
            known_vertices: FxHashMap::default(),
            junctions: 0,
        };
        // The root is outside every resonance, so a diagram has one only if no current cuts across its products.
        let respects = |legs: LegSet| {
            process.resonances.iter().all(|own| [0, legs, own.products].contains(&(legs & own.products)))
        };
        for legs in (1..=rest).filter(|&legs| legs & !rest == 0 && respects(legs)) {
            search.add_currents(legs, legs == rest)?;
        }
        Ok(search)
    }

    fn add_currents(&mut self, legs: LegSet, is_closing: bool) -> Result<()> {
        let first = self.currents.len();
        if legs.is_power_of_two() {
            let inflow = members(legs).map(|leg| self.process.legs[leg].inflow(self.model)).sum();
            let (grades, sources) = Default::default();
            self.currents.push(Current { legs, inflow, grades, fulfilled: 0, sources });
        }
        let mut found = Vec::new();
        self.combine(legs, 0, &mut Vec::new(), &mut found);
        // A contact vertex must not take a resonance's products past its propagator.
        let inner = || {
            self.process
                .resonances
                .iter()
                .map(|own| own.products)
                .filter(|&own| own != legs && own & !legs == 0)
        };
        found.retain(|(_, operands)| {
            inner().all(|own| operands.iter().any(|&at| own & !self.currents[at].legs == 0))
        });
        self.junctions += found.len();
        if self.junctions > MAX_JUNCTIONS {
            return Err(Error::new(ErrorKind::Limit, format!("it has more than {MAX_JUNCTIONS} vertices")));
        }
        let (step, rules) = self.process.step_around(legs);
        let mut new = self.graded(legs, found, is_closing);
        if step == legs {
            let highest = self.grading.highest_weight(new.iter().map(|own| own.grades), rules);
            new.retain(|own| self.grading.get(own.grades, WEIGHTED) <= highest);
            new.iter_mut().for_each(|own| own.grades = own.grades.outside_step());
        }
        for mut own in new {
            let key = |c: &Current| (c.inflow, c.grades, c.fulfilled);
            match self.currents[first..].iter_mut().find(|known| key(known) == key(&own)) {
                Some(known) => known.sources.append(&mut own.sources),
                None => self.currents.push(own),
            }
        }
        self.by_legs[usize::from(legs)] = first..self.currents.len();
        Ok(())
    }

    /// A current for each vertex of each join that the rules allow.
    fn graded(&mut self, legs: LegSet, joins: Vec<(Join, Vec<usize>)>, is_closing: bool) -> Vec<Current> {
        let ((step, rules), mut new) = (self.process.step_around(legs), Vec::new());
        for (join, operands) in joins {
            let inflow = self.model.result_of(join);
            let Some(own) = (if is_closing { Some(0) } else { self.admit(legs, inflow) }) else { continue };
            let parts = operands.iter().map(|&operand| &self.currents[operand]);
            let (below, fulfilled) = parts.fold((Grades::default(), own), |(grades, bits), part| {
                (grades.plus(part.grades), bits | part.fulfilled)
            });
            if step == legs && !self.fulfils(step, fulfilled) {
                continue;
            }
            for vertex in self.vertices_of(join, step) {
                let grades = below.plus(self.vertices[vertex].grades);
                if self.grading.allows(grades, rules, step == legs) {
                    let sources = vec![Junction { vertex, operands: operands.clone() }];
                    new.push(Current { legs, inflow, grades, fulfilled, sources });
                }
            }
        }
        new
    }

    /// Whether these bits hold all the propagators that a step requires.
    pub fn fulfils(&self, step: LegSet, bits: u64) -> bool {
        self.required.iter().rev().enumerate().all(|(bit, own)| own.0 != step || bits >> bit & 1 == 1)
    }

    /// Adds each way in which currents of the `unused` legs join the `chosen` ones, which have this fingerprint.
    fn combine(
        &self,
        unused: LegSet,
        print: u64,
        chosen: &mut Vec<usize>,
        found: &mut Vec<(Join, Vec<usize>)>,
    ) {
        // The next current holds the lowest leg, so that each partition occurs once.
        let lowest = unused & unused.wrapping_neg();
        let others = unused & !lowest;
        let subsets =
            std::iter::successors(Some(others), |&subset| (subset != 0).then(|| (subset - 1) & others));
        for legs in subsets.map(|subset| subset | lowest) {
            for current in self.by_legs[usize::from(legs)].clone() {
                let print = print.wrapping_add(fingerprint(self.currents[current].inflow));
                chosen.push(current);
                if legs == unused {
                    let joins = self.model.joins(print).iter();
                    found.extend(joins.filter_map(|&join| Some((join, self.arranged(join, chosen)?))));
                } else if self.model.is_part_of_a_join(print) {
                    self.combine(unused & !legs, print, chosen, found);
                }
                chosen.pop();
            }
        }
    }

    /// A Feynman rule is symmetric in identical particles already, so any one arrangement is the whole of it.
    fn arranged(&self, join: Join, chosen: &[usize]) -> Option<Vec<usize>> {
        let mut free = chosen.to_vec();
        let take =
            |inflow| Some(free.remove(free.iter().position(|&at| self.currents[at].inflow == inflow)?));
        self.model.operands_of(join).map(take).collect()
    }

    fn vertices_of(&mut self, join: Join, step: LegSet) -> std::ops::Range<usize> {
        let Self { process, model, grading, vertices, known_vertices, .. } = self;
        let group = || {
            let first = vertices.len();
            let is_decay = step != process.all_legs() || process.legs_where(|leg| leg.incoming) == 1;
            let products = is_decay.then(|| products_of(process, step));
            let terms = model.theory.interactions[join.interaction].terms.iter().enumerate();
            for (index, term) in terms.filter(|_| model.acts_in(join.interaction, products)) {
                let Some(grades) = grading.of_term(term, process.step_around(step).1) else { continue };
                match vertices[first..].iter_mut().find(|vertex| vertex.grades == grades) {
                    Some(vertex) => vertex.terms.push(index),
                    None => vertices.push(Vertex { join, terms: vec![index], grades }),
                }
            }
            first..vertices.len()
        };
        known_vertices.entry((join, step)).or_insert_with(group).clone()
    }

    /// The requirements that a propagator fulfils, or `None` if it is forbidden.
    fn admit(&self, legs: LegSet, inflow: i32) -> Option<u64> {
        let forbids = |codes: &[i32]| codes.iter().any(|code| code.abs() == inflow.abs());
        let Some((pdg, products)) = self.process.s_channel(self.model, legs, inflow) else {
            return (!forbids(&self.process.rules.forbidden_propagators)).then_some(0);
        };
        let is_forbidden = self.process.rules_for(products).is_some_and(|rules| {
            forbids(&rules.forbidden_propagators) || rules.forbidden_s_channels.contains(&pdg)
        });
        if is_forbidden || self.process.resonance_of(products).is_some_and(|named| named.pdg != pdg) {
            return None;
        }
        let meets = |&(step, codes): &(LegSet, &[i32])| products & !step == 0 && codes.contains(&pdg);
        Some(self.required.iter().fold(0, |bits, required| bits << 1 | u64::from(meets(required))))
    }
}

/// The number of particles that a step leads to directly.
fn products_of(process: &Process, step: LegSet) -> usize {
    let step = step & process.legs_where(|leg| !leg.incoming);
    let inner =
        || process.resonances.iter().map(|own| own.products).filter(|&own| own != step && own & !step == 0);
    let outermost = inner().filter(|&own| inner().all(|other| other == own || own & !other != 0));
    outermost.fold(step.count_ones(), |count, own| count + 1 - own.count_ones()) as usize
}
