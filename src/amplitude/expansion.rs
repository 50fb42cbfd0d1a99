//! Spells each current out by helicity and colour, down to Weyl spinors.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::colour::{Colour, Flow};
use super::colour_basis::Basis;
use super::colour_states::ColourStates;
use super::diagrams::Diagrams;
use super::equations::{Equations, Meeting, Parts, vertex_recipes};
use super::expression::{Expressions, Summand, Value};
use super::grades::STRONG_POWER;
use super::inputs::{EventInputs, LegInput};
use super::layout::{LegKind, LegLayout};
use super::process::{LegSet, members};
use super::program::{Kernel, Rank, Slot};
use super::recipe::{Ingredient, LEFT, RIGHT};
use super::search::{Current, Junction};
use crate::model::Spin;

/// The terms that one plan may have, which bounds its time and memory.
pub(super) const MAX_TERMS: usize = 3_000_000;
/// The colour tensors that one current may have.
pub(super) const MAX_COLOURS: usize = 6_000;

/// The plan would exceed one of those limits.
pub(super) struct TooLarge;

/// Four bits for the state of each leg.
pub(super) type States = u64;

/// For each configuration of its legs that does not vanish, a current's field for each colour tensor.
type Configurations = Vec<(States, Vec<Parts>)>;

/// A vertex's terms for each of its colour structures.
type Recipes = Rc<[(Colour, Vec<Ingredient>)]>;

pub(super) struct Expansion {
    pub graph: Expressions,
    pub inputs: EventInputs,
    pub colours: ColourStates,
    /// For each configuration that does not vanish, the amplitude of each of the colours' vectors.
    pub amplitudes: Vec<(States, Vec<Option<Value>>)>,
    /// The power of the strong coupling that is left out of all of them.
    pub qcd_order: i32,
}

pub(super) fn expand(diagrams: &Diagrams, layout: &LegLayout) -> Result<Expansion, TooLarge> {
    let recipes = vec![None; diagrams.vertices.len()];
    let mut expander = Expander { diagrams, layout, equations: Equations::new(diagrams), recipes, terms: 0 };
    let externals: Vec<Configurations> =
        (0..diagrams.process.legs.len()).map(|leg| expander.external(leg)).collect();
    expander.equations.inputs.others.start = expander.equations.graph.reserve(0) as usize;
    let mut expanded: Vec<(Vec<Colour>, Configurations)> = Vec::new();
    for (index, current) in diagrams.currents.iter().enumerate() {
        expanded.push(if current.sources.is_empty() {
            let leg = current.legs.trailing_zeros() as usize;
            (vec![Colour::external(leg, diagrams.model.colour(current.inflow))], externals[leg].clone())
        } else {
            let (colours, mut fields) = expander.source_of(current, &expanded)?;
            if index < diagrams.first_closing {
                let all = fields.iter_mut().flat_map(|(_, by_colour)| by_colour);
                all.for_each(|field| *field = expander.equations.propagate(current, *field));
            }
            (colours, fields)
        });
    }
    expander.close(&expanded[diagrams.first_closing..], &externals[diagrams.root])
}

struct Expander<'a> {
    diagrams: &'a Diagrams,
    layout: &'a LegLayout,
    equations: Equations<'a>,
    /// For each vertex, once it is needed.
    recipes: Vec<Option<Recipes>>,
    terms: usize,
}

impl Expander<'_> {
    fn external(&mut self, leg: usize) -> Configurations {
        let placement = self.layout.legs[leg];
        let (own, slots) = (self.diagrams.process.legs[leg], placement.kind.slots());
        let slot = self.equations.graph.reserve(slots * placement.kind.states());
        let mass_sign = self.diagrams.model.mass_sign(own.pdg);
        self.equations.inputs.legs.push(LegInput::new(slot, placement, own.incoming, mass_sign));
        let field_of = |state: usize| {
            let offset = |part: usize| match placement.kind {
                LegKind::MassiveFermion => (part <= RIGHT).then_some(2 * part),
                LegKind::MasslessFermion => (part == state).then_some(2 * part),
                LegKind::MasslessTensor | LegKind::MassiveTensor => Some(4 * part),
                _ => (part == 0).then_some(0),
            };
            let input =
                |part| Some(self.equations.graph.input(slot + (slots * state + offset(part)?) as Slot));
            ((state as States) << (4 * leg), vec![std::array::from_fn(input)])
        };
        (0..placement.planned_states()).map(field_of).collect()
    }

    /// A current before its propagator.
    fn source_of(
        &mut self,
        current: &Current,
        expanded: &[(Vec<Colour>, Configurations)],
    ) -> Result<(Vec<Colour>, Configurations), TooLarge> {
        let mut basis = Basis::default();
        let mut sums: BTreeMap<States, Vec<[Vec<Summand>; 4]>> = BTreeMap::new();
        let (Diagrams { model, vertices, currents, .. }, mut terms) = (self.diagrams, Vec::new());
        // Single legs bring the simplest colour tensors, which make the sparsest basis.
        let mut sources: Vec<&Junction> = current.sources.iter().collect();
        let flows = |&at: &usize| expanded[at].0.iter().map(|tensor| tensor.0.len()).max().unwrap_or(0);
        sources.sort_by_cached_key(|own| {
            (own.operands.len(), own.operands.iter().map(flows).product::<usize>())
        });
        for source in sources {
            let operands: Vec<_> = source.operands.iter().map(|&operand| &expanded[operand]).collect();
            let (vertex, sign) = (&vertices[source.vertex], self.fermion_sign(source));
            let recipes = self.recipes[source.vertex]
                .get_or_insert_with(|| vertex_recipes(vertex, model).into())
                .clone();
            let (result, spin) = (vertex.join.result, model.spin(current.inflow));
            let mut legs: Vec<LegSet> =
                source.operands.iter().map(|&operand| currents[operand].legs).collect();
            legs.insert(result, 0);
            let mut meeting = Meeting { fields: vec![Parts::default(); legs.len()], legs, result, spin };
            let configurations = choices(operands.iter().map(|(_, fields)| fields.len()));
            let colourings = choices(operands.iter().map(|(colours, _)| colours.len()));
            for ((colour, ingredients), colours) in pairs(&recipes, &colourings) {
                let tensors: Vec<_> =
                    operands.iter().zip(colours).map(|(operand, &at)| &operand.0[at]).collect();
                let coordinates = basis.express(colour.joined(&tensors));
                for configuration in configurations.iter().filter(|_| !coordinates.is_empty()) {
                    let mut states = 0;
                    for (position, (_, operand)) in operands.iter().enumerate() {
                        let (own_states, by_colour) = &operand[configuration[position]];
                        states |= own_states;
                        meeting.fields[position + usize::from(position >= result)] =
                            by_colour.get(colours[position]).copied().unwrap_or_default();
                    }
                    terms.clear();
                    self.equations.terms(ingredients, &meeting, &mut terms);
                    self.spend(terms.len() * coordinates.len(), basis.tensors.len())?;
                    for (&(part, term), &(colour, weight)) in pairs(&terms, &coordinates) {
                        entry(sums.entry(states).or_default(), colour)[part].push(term.times(sign * weight));
                    }
                }
            }
        }
        let mut summed = |parts: [Vec<Summand>; 4]| parts.map(|terms| self.equations.graph.sum(terms));
        let fields =
            sums.into_iter().map(|(states, sums)| (states, sums.into_iter().map(&mut summed).collect()));
        Ok((basis.tensors, fields.collect()))
    }

    fn spend(&mut self, terms: usize, colours: usize) -> Result<(), TooLarge> {
        self.terms += terms;
        if self.terms > MAX_TERMS || colours > MAX_COLOURS { Err(TooLarge) } else { Ok(()) }
    }

    /// The parity of the permutation that puts the operands' fermions into the order of the legs.
    fn fermion_sign(&self, source: &Junction) -> f64 {
        let fermions =
            self.diagrams.process.legs_where(|leg| self.diagrams.model.spin(leg.pdg) == Spin::Fermion);
        let (mut earlier, mut swaps): (LegSet, u32) = (0, 0);
        for own in source.operands.iter().map(|&operand| self.diagrams.currents[operand].legs & fermions) {
            swaps += members(own).map(|leg| (earlier >> leg).count_ones()).sum::<u32>();
            earlier |= own;
        }
        if swaps % 2 == 0 { 1.0 } else { -1.0 }
    }

    /// Contracts the last currents with the root leg.
    fn close(
        mut self,
        closing: &[(Vec<Colour>, Configurations)],
        root_fields: &Configurations,
    ) -> Result<Expansion, TooLarge> {
        let Diagrams { process, model, currents, first_closing, .. } = self.diagrams;
        let root = self.diagrams.root;
        let orders =
            currents[*first_closing..].iter().map(|current| i32::from(current.grades.0[STRONG_POWER]));
        let qcd_order = orders.clone().min().unwrap_or_default();
        let contractions: &[(usize, usize, Kernel, f64)] = match model.spin(process.legs[root].pdg) {
            Spin::Scalar => &[(0, 0, Kernel::ScaleScalar, 1.0)],
            Spin::Vector => &[(0, 0, Kernel::Dot, 0.5)],
            Spin::Tensor => &[
                (0, 1, Kernel::Dot, 0.25),
                (1, 0, Kernel::Dot, 0.25),
                (2, 3, Kernel::Dot, -0.25),
                (3, 2, Kernel::Dot, -0.25),
            ],
            _ => &[(LEFT, LEFT, Kernel::Epsilon, 1.0), (RIGHT, RIGHT, Kernel::Epsilon, -1.0)],
        };
        let mut flows: BTreeMap<Flow, usize> = BTreeMap::new();
        let mut sums: BTreeMap<States, Vec<Vec<Summand>>> = BTreeMap::new();
        for ((tensors, fields), order) in closing.iter().zip(orders) {
            let coupling = (order > qcd_order).then(|| {
                let slot = self.equations.graph.reserve(1);
                self.equations.inputs.couplings.push((slot, order - qcd_order));
                self.equations.graph.input(slot)
            });
            let in_flows = |tensor: &Colour| {
                let closed = tensor.closed(root, model.colour(process.legs[root].pdg)).0.into_iter();
                let numbered = closed.map(|(flow, weight)| {
                    let next = flows.len();
                    (*flows.entry(flow).or_insert(next), weight)
                });
                numbered.collect::<Vec<_>>()
            };
            let coordinates: Vec<_> = tensors.iter().map(in_flows).collect();
            for ((states, by_colour), (root_states, root)) in pairs(fields, root_fields) {
                for (field, coordinates) in by_colour.iter().zip(&coordinates) {
                    self.spend(2 + coordinates.len(), flows.len())?;
                    let contract = |&(own, part, kernel, factor): &(usize, usize, Kernel, f64)| {
                        Some(Summand::new(kernel, root[0][own]?, field[part]?).times(factor))
                    };
                    let Some(value) =
                        self.equations.graph.sum(contractions.iter().filter_map(contract).collect())
                    else {
                        continue;
                    };
                    let term = match coupling {
                        Some(coupling) => Summand::new(Kernel::ScaleScalar, coupling, value),
                        None => Summand::copy(Rank::Scalar, value),
                    };
                    for &(colour, weight) in coordinates {
                        entry(sums.entry(states | root_states).or_default(), colour).push(term.times(weight));
                    }
                }
            }
        }
        let octets = process.legs_where(|leg| model.colour(leg.pdg) == 8);
        let colours = ColourStates::new(flows, octets, process.is_collision());
        let graph = &mut self.equations.graph;
        let amplitudes = sums.into_iter().map(|(states, sums)| {
            let by_flow: Vec<Option<Value>> = sums.into_iter().map(|terms| graph.sum(terms)).collect();
            let term = |&(flow, weight): &(usize, f64)| {
                Some(Summand::copy(Rank::Scalar, (*by_flow.get(flow)?)?).times(weight))
            };
            (
                states,
                colours
                    .vectors
                    .iter()
                    .map(|vector| graph.sum(vector.iter().filter_map(term).collect()))
                    .collect(),
            )
        });
        let amplitudes = amplitudes.collect();
        self.equations.inputs.others.end = self.equations.graph.reserve(0) as usize;
        Ok(Expansion {
            amplitudes,
            graph: self.equations.graph,
            inputs: self.equations.inputs,
            colours,
            qcd_order,
        })
    }
}

/// Every way to choose one index below each of up to five counts.
fn choices(counts: impl Iterator<Item = usize>) -> Vec<[usize; 5]> {
    counts.enumerate().fold(vec![[0; 5]], |earlier, (position, count)| {
        let with = |mut choice: [usize; 5], index| {
            choice[position] = index;
            choice
        };
        earlier.into_iter().flat_map(|choice| (0..count).map(move |index| with(choice, index))).collect()
    })
}

fn pairs<'a, A, B>(first: &'a [A], second: &'a [B]) -> impl Iterator<Item = (&'a A, &'a B)> {
    first.iter().flat_map(move |a| second.iter().map(move |b| (a, b)))
}

/// The list grows to hold the entry.
fn entry<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if list.len() <= index {
        list.resize_with(index + 1, T::default);
    }
    &mut list[index]
}
