//! Finds every off-shell current that the subsets of a process's legs can make.

use rustc_hash::FxHashMap;

use super::allowance::Allowance;
use super::grades::{Grades, Grading, WEIGHTED};
use crate::amplitude::process::{LegSet, Process, SChannel, Step, members};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Join, Model, fingerprint};

/// The junctions that one search may find, which bounds its time and memory.
const MAX_JUNCTIONS: usize = 2_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Current {
    pub legs: LegSet,
    /// The particle that flows from these legs into the rest of the diagram.
    pub inflow: i32,
    pub grades: Grades,
    /// One bit for each required propagator that it contains.
    pub fulfilled: u64,
    /// The vertices that make it. An external leg has none.
    pub sources: Vec<Junction>,
}

#[derive(Clone, Debug)]
pub(crate) struct Junction {
    /// An index into the process's vertices.
    pub vertex: usize,
    /// Indices of earlier currents, in the order of the vertex's legs.
    pub operands: Vec<usize>,
}

/// The terms of an interaction that have the same grades, with one leg as the result.
#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    pub join: Join,
    pub terms: Vec<usize>,
    pub grades: Grades,
}

/// One of these particles must be an s-channel propagator within the step.
struct Requirement<'a> {
    step: LegSet,
    codes: &'a [i32],
}

pub(super) struct Search<'a> {
    pub process: &'a Process,
    pub model: &'a Model,
    pub grading: Grading<'a>,
    pub currents: Vec<Current>,
    pub vertices: Vec<Vertex>,
    required: Vec<Requirement<'a>>,
    /// The currents of each set of legs.
    pub by_legs: Vec<std::ops::Range<usize>>,
    /// The vertices of each join within each step.
    known_vertices: FxHashMap<(Join, LegSet), std::ops::Range<usize>>,
    junctions: usize,
    allowance: Allowance,
}

impl<'a> Search<'a> {
    /// Finds the currents of every subset of `rest`. Those of all of it close the diagrams, and have no propagator.
    pub fn run(process: &'a Process, model: &'a Model, rest: LegSet) -> Result<Self> {
        Self::run_within(process, model, rest, Allowance::ANY)
    }

    /// The same, without the currents whose order exceeds the allowance.
    pub fn run_within(
        process: &'a Process,
        model: &'a Model,
        rest: LegSet,
        allowance: Allowance,
    ) -> Result<Self> {
        let required = process.steps().flat_map(|step| {
            step.rules.required_s_channels.iter().map(move |codes| Requirement { step: step.legs, codes })
        });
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
            allowance,
        };
        // The root is outside every resonance, so a diagram has one only if no current cuts across its products.
        let respects = |legs: LegSet| {
            process
                .resonances
                .iter()
                .all(|resonance| [0, legs, resonance.products].contains(&(legs & resonance.products)))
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
            self.currents.push(Current {
                legs,
                inflow,
                grades: Grades::default(),
                fulfilled: 0,
                sources: Vec::new(),
            });
        }
        let mut found = Vec::new();
        self.combine(legs, 0, &mut Vec::new(), &mut found);
        // A contact vertex must not take a resonance's products past its propagator.
        found.retain(|(_, operands)| {
            resonances_inside(self.process, legs)
                .all(|products| operands.iter().any(|&at| products & !self.currents[at].legs == 0))
        });
        self.junctions += found.len();
        if self.junctions > MAX_JUNCTIONS {
            return Err(Error::new(ErrorKind::Limit, format!("it has more than {MAX_JUNCTIONS} vertices")));
        }
        let step = self.process.step_around(legs);
        let mut candidates = self.graded(legs, found, is_closing);
        if step.legs == legs {
            let highest =
                self.grading.highest_weight(candidates.iter().map(|current| current.grades), step.rules);
            candidates.retain(|current| self.grading.get(current.grades, WEIGHTED) <= highest);
            candidates
                .iter_mut()
                .for_each(|current| current.grades = self.grading.outside_step(current.grades));
        }
        for mut candidate in candidates {
            let key = |current: &Current| (current.inflow, current.grades, current.fulfilled);
            match self.currents[first..].iter_mut().find(|known| key(known) == key(&candidate)) {
                Some(known) => known.sources.append(&mut candidate.sources),
                None => self.currents.push(candidate),
            }
        }
        self.by_legs[usize::from(legs)] = first..self.currents.len();
        Ok(())
    }

    /// A current for each vertex of each join that the rules allow.
    fn graded(&mut self, legs: LegSet, joins: Vec<(Join, Vec<usize>)>, is_closing: bool) -> Vec<Current> {
        let Step { legs: step, rules } = self.process.step_around(legs);
        let mut currents = Vec::new();
        for (join, operands) in joins {
            let inflow = self.model.result_of(join);
            let Some(by_propagator) = (if is_closing { Some(0) } else { self.admit(legs, inflow) }) else {
                continue;
            };
            let parts = operands.iter().map(|&operand| &self.currents[operand]);
            let (below, fulfilled) = parts
                .fold((Grades::default(), by_propagator), |(grades, bits), part| {
                    (grades.plus(part.grades), bits | part.fulfilled)
                });
            if step == legs && !self.fulfils(step, fulfilled) {
                continue;
            }
            for vertex in self.vertices_of(join, step) {
                let grades = below.plus(self.vertices[vertex].grades);
                if self.allowance.admits(legs, || self.grading.get(grades, WEIGHTED))
                    && self.grading.allows(grades, rules, step == legs)
                {
                    let sources = vec![Junction { vertex, operands: operands.clone() }];
                    currents.push(Current { legs, inflow, grades, fulfilled, sources });
                }
            }
        }
        currents
    }

    /// Keeps the whole diagrams that the rules allow. `totals` gives the grades and the required propagators of each.
    pub fn choose<T>(&self, mut diagrams: Vec<T>, totals: impl Fn(&T) -> (Grades, u64)) -> Vec<T> {
        let Self { process, grading, .. } = self;
        let rules = &process.rules;
        diagrams.retain(|diagram| {
            let (grades, fulfilled) = totals(diagram);
            self.fulfils(process.all_legs(), fulfilled) && grading.allows(grades, rules, true)
        });
        let mut distinct: Vec<Grades> = Vec::new();
        for (grades, _) in diagrams.iter().map(&totals) {
            distinct.extend((!distinct.contains(&grades)).then_some(grades));
        }
        let used = grading.interfering(distinct, rules);
        diagrams.retain(|diagram| {
            let (grades, _) = totals(diagram);
            used.contains(&grades)
        });
        diagrams
    }

    /// Whether these bits hold all the propagators that a step requires.
    fn fulfils(&self, step: LegSet, bits: u64) -> bool {
        self.required
            .iter()
            .rev()
            .enumerate()
            .all(|(bit, required)| required.step != step || bits >> bit & 1 == 1)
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

    pub fn vertices_of(&mut self, join: Join, step: LegSet) -> std::ops::Range<usize> {
        let Self { process, model, grading, vertices, known_vertices, .. } = self;
        let group = || {
            let first = vertices.len();
            let is_decay = step != process.all_legs() || process.legs_where(|leg| leg.incoming) == 1;
            let products = is_decay.then(|| products_of(process, step));
            let terms = model.theory.interactions[join.interaction].terms.iter().enumerate();
            for (index, term) in terms.filter(|_| model.acts_in(join.interaction, products)) {
                let Some(grades) = grading.of_term(term, process.step_around(step).rules) else { continue };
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
        let Some(SChannel { pdg, products }) = self.process.s_channel(self.model, legs, inflow) else {
            return (!forbids(&self.process.rules.forbidden_propagators)).then_some(0);
        };
        let is_forbidden = self.process.rules_for(products).is_some_and(|rules| {
            forbids(&rules.forbidden_propagators) || rules.forbidden_s_channels.contains(&pdg)
        });
        if is_forbidden || self.process.resonance_of(products).is_some_and(|named| named.pdg != pdg) {
            return None;
        }
        let meets =
            |&Requirement { step, codes }: &Requirement<'_>| products & !step == 0 && codes.contains(&pdg);
        Some(self.required.iter().fold(0, |bits, required| bits << 1 | u64::from(meets(required))))
    }
}

/// The products of each resonance that is a proper part of these legs.
fn resonances_inside(process: &Process, legs: LegSet) -> impl Iterator<Item = LegSet> {
    let all = process.resonances.iter().map(|resonance| resonance.products);
    all.filter(move |&products| products != legs && products & !legs == 0)
}

/// The number of particles that a step leads to directly.
fn products_of(process: &Process, step: LegSet) -> usize {
    let step = step & process.legs_where(|leg| !leg.incoming);
    let inner = || resonances_inside(process, step);
    let outermost =
        inner().filter(|&products| inner().all(|other| other == products || products & !other != 0));
    outermost.fold(step.count_ones(), |count, products| count + 1 - products.count_ones()) as usize
}
