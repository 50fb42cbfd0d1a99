//! Spells each current out by helicity and colour, down to Weyl spinors.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::closing;
use super::equations::{Equations, Meeting, Parts, vertex_recipes};
use super::expression::{Expressions, Summand, Value};
use super::recipe::{Ingredient, LEFT, RIGHT};
use crate::amplitude::colour::{Basis, Colour, ColourStates, Flow};
use crate::amplitude::diagrams::{Current, Diagrams, Junction, STRONG_POWER};
use crate::amplitude::layout::{LegKind, LegLayout};
use crate::amplitude::process::{Leg, LegSet};
use crate::amplitude::run::{EventInputs, Kernel, LegInput, Rank, Slot};
use crate::error::{Error, ErrorKind};
use crate::model::Spin;

/// The terms that one plan may have, which bounds its time and memory.
const MAX_TERMS: usize = 3_000_000;
/// The colour tensors that one current may have.
const MAX_COLOURS: usize = 6_000;
/// A smaller process gains nothing from closing its fermion line in the middle.
const LEGS_FOR_THE_MIDDLE: usize = 6;

/// The plan would exceed one of those limits.
pub(super) struct TooLarge;

impl From<TooLarge> for Error {
    fn from(_: TooLarge) -> Self {
        let limits = format!("{MAX_TERMS} terms and {MAX_COLOURS} colour structures");
        Self::new(ErrorKind::Limit, format!("its amplitude exceeds the limits of {limits}"))
    }
}

/// Four bits for the state of each leg.
pub(super) type States = u64;

/// A current's field for one state of each of its legs.
#[derive(Clone)]
pub(super) struct Configuration {
    pub states: States,
    pub by_colour: Vec<Parts>,
}

/// A current, spelled out.
pub(super) struct Expanded {
    pub tensors: Vec<Colour>,
    /// Those that vanish are left out.
    pub configurations: Vec<Configuration>,
}

/// The amplitude of each colour vector, for one state of each leg.
pub(super) struct HelicityAmplitude {
    pub states: States,
    pub by_colour: Vec<Option<Value>>,
}

/// A vertex's terms for each of its colour structures.
type Recipes = Rc<[(Colour, Vec<Ingredient>)]>;

pub(super) struct Expansion {
    pub graph: Expressions,
    pub inputs: EventInputs,
    pub colours: ColourStates,
    /// Those that vanish are left out.
    pub amplitudes: Vec<HelicityAmplitude>,
    /// The power of the strong coupling that is left out of all of them.
    pub qcd_order: i32,
}

/// The currents alone, which loops close.
pub(super) struct OpenExpansion {
    pub graph: Expressions,
    pub inputs: EventInputs,
    pub currents: Vec<Expanded>,
}

pub(super) fn expand_trees(diagrams: &Diagrams, layout: &LegLayout) -> Result<Expansion, TooLarge> {
    let mut expander = Expander::new(diagrams, layout);
    let externals = expander.externals();
    let currents = expander.currents(&externals)?;
    expander.close(&currents[diagrams.first_closing..], &externals[diagrams.root])
}

pub(super) fn expand_currents(diagrams: &Diagrams, layout: &LegLayout) -> Result<OpenExpansion, TooLarge> {
    let mut expander = Expander::new(diagrams, layout);
    let externals = expander.externals();
    let currents = expander.currents(&externals)?;
    let Equations { mut graph, mut inputs, .. } = expander.equations;
    inputs.others.end = graph.reserve(0) as usize;
    Ok(OpenExpansion { graph, inputs, currents })
}

struct Expander<'a> {
    diagrams: &'a Diagrams,
    layout: &'a LegLayout,
    equations: Equations<'a>,
    /// Each vertex's terms, once they are needed.
    recipes: Vec<Option<Recipes>>,
    terms: usize,
}

impl<'a> Expander<'a> {
    fn new(diagrams: &'a Diagrams, layout: &'a LegLayout) -> Self {
        let recipes = vec![None; diagrams.vertices.len()];
        Self { diagrams, layout, equations: Equations::new(diagrams), recipes, terms: 0 }
    }

    /// The fields of each leg, which take the first input slots.
    fn externals(&mut self) -> Vec<Vec<Configuration>> {
        let externals = (0..self.diagrams.process.legs.len()).map(|leg| self.external(leg)).collect();
        self.equations.inputs.others.start = self.equations.graph.reserve(0) as usize;
        externals
    }

    fn currents(&mut self, externals: &[Vec<Configuration>]) -> Result<Vec<Expanded>, TooLarge> {
        let diagrams = self.diagrams;
        let mut expanded: Vec<Expanded> = Vec::new();
        for (index, current) in diagrams.currents.iter().enumerate() {
            expanded.push(if current.sources.is_empty() {
                let leg = current.legs.trailing_zeros() as usize;
                Expanded {
                    tensors: vec![Colour::external(leg, diagrams.model.colour(current.inflow))],
                    configurations: externals[leg].clone(),
                }
            } else {
                let mut source = self.source_of(current, &expanded)?;
                if index < diagrams.first_closing {
                    let all = source
                        .configurations
                        .iter_mut()
                        .flat_map(|configuration| &mut configuration.by_colour);
                    all.for_each(|field| *field = self.equations.propagate(current, *field));
                }
                source
            });
        }
        Ok(expanded)
    }

    fn external(&mut self, leg: usize) -> Vec<Configuration> {
        let placement = self.layout.legs[leg];
        let Leg { pdg, incoming, .. } = self.diagrams.process.legs[leg];
        let slots = placement.kind.slots();
        let slot = self.equations.graph.reserve(slots * placement.kind.states());
        let mass_sign = self.diagrams.model.mass_sign(pdg);
        self.equations.inputs.legs.push(LegInput::new(slot, placement, incoming, mass_sign));
        let field_of = |state: usize| {
            let offset = |part: usize| match placement.kind {
                LegKind::MassiveFermion => (part <= RIGHT).then_some(2 * part),
                LegKind::MasslessFermion => (part == state).then_some(2 * part),
                LegKind::MasslessTensor | LegKind::MassiveTensor => Some(4 * part),
                _ => (part == 0).then_some(0),
            };
            let input =
                |part| Some(self.equations.graph.external(slot + (slots * state + offset(part)?) as Slot));
            Configuration {
                states: (state as States) << (4 * leg),
                by_colour: vec![std::array::from_fn(input)],
            }
        };
        (0..placement.planned_states()).map(field_of).collect()
    }

    /// A current before its propagator.
    fn source_of(&mut self, current: &Current, expanded: &[Expanded]) -> Result<Expanded, TooLarge> {
        let mut basis = Basis::default();
        let mut sums: BTreeMap<States, Vec<[Vec<Summand>; 4]>> = BTreeMap::new();
        let Diagrams { model, vertices, currents, .. } = self.diagrams;
        let mut terms = Vec::new();
        // Single legs bring the simplest colour tensors, which make the sparsest basis.
        let mut sources: Vec<&Junction> = current.sources.iter().collect();
        let flows =
            |&at: &usize| expanded[at].tensors.iter().map(|tensor| tensor.flows.len()).max().unwrap_or(0);
        sources.sort_by_cached_key(|source| {
            (source.operands.len(), source.operands.iter().map(flows).product::<usize>())
        });
        for source in sources {
            let operands: Vec<_> = source.operands.iter().map(|&operand| &expanded[operand]).collect();
            let vertex = &vertices[source.vertex];
            let sign = self.diagrams.fermion_sign(source.operands.iter().copied());
            let recipes = self.recipes[source.vertex]
                .get_or_insert_with(|| vertex_recipes(vertex, model).into())
                .clone();
            let result = vertex.join.result;
            let spin = model.spin(current.inflow);
            let mut legs: Vec<LegSet> =
                source.operands.iter().map(|&operand| currents[operand].legs).collect();
            legs.insert(result, 0);
            let mut meeting = Meeting { fields: vec![Parts::default(); legs.len()], legs, result, spin };
            let configurations = choices(operands.iter().map(|operand| operand.configurations.len()));
            let colourings = choices(operands.iter().map(|operand| operand.tensors.len()));
            for ((colour, ingredients), colours) in pairs(&recipes, &colourings) {
                let tensors: Vec<_> =
                    operands.iter().zip(colours).map(|(operand, &at)| &operand.tensors[at]).collect();
                let coordinates = basis.express(colour.joined(&tensors));
                for configuration in configurations.iter().filter(|_| !coordinates.is_empty()) {
                    let mut states = 0;
                    for (position, operand) in operands.iter().enumerate() {
                        let chosen = &operand.configurations[configuration[position]];
                        states |= chosen.states;
                        meeting.fields[position + usize::from(position >= result)] =
                            chosen.by_colour.get(colours[position]).copied().unwrap_or_default();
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
        let fields = sums.into_iter().map(|(states, sums)| Configuration {
            states,
            by_colour: sums.into_iter().map(&mut summed).collect(),
        });
        Ok(Expanded { tensors: basis.tensors, configurations: fields.collect() })
    }

    fn spend(&mut self, terms: usize, colours: usize) -> Result<(), TooLarge> {
        self.terms += terms;
        if self.terms > MAX_TERMS || colours > MAX_COLOURS { Err(TooLarge) } else { Ok(()) }
    }

    /// Contracts the last currents with the root leg.
    fn close(mut self, closing: &[Expanded], root_fields: &[Configuration]) -> Result<Expansion, TooLarge> {
        let Diagrams { process, model, currents, first_closing, .. } = self.diagrams;
        let root = self.diagrams.root;
        let orders =
            currents[*first_closing..].iter().map(|current| i32::from(current.grades.powers[STRONG_POWER]));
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
        let closes_in_the_middle =
            model.spin(process.legs[root].pdg) == Spin::Fermion && process.legs.len() >= LEGS_FOR_THE_MIDDLE;
        let mut flows: BTreeMap<Flow, usize> = BTreeMap::new();
        let mut sums: BTreeMap<States, Vec<Vec<Summand>>> = BTreeMap::new();
        for (Expanded { tensors, configurations }, order) in closing.iter().zip(orders) {
            let coupling = (order > qcd_order).then(|| {
                let slot = self.equations.graph.reserve(1);
                self.equations.inputs.couplings.push((slot, order - qcd_order));
                self.equations.graph.input(slot)
            });
            let in_flows = |tensor: &Colour| {
                let closed = tensor.closed(root, model.colour(process.legs[root].pdg)).flows.into_iter();
                let numbered = closed.map(|(flow, weight)| {
                    let next = flows.len();
                    (*flows.entry(flow).or_insert(next), weight)
                });
                numbered.collect::<Vec<_>>()
            };
            let coordinates: Vec<_> = tensors.iter().map(in_flows).collect();
            for (Configuration { states, by_colour }, root) in pairs(configurations, root_fields) {
                for (field, coordinates) in by_colour.iter().zip(&coordinates) {
                    self.spend(2 + coordinates.len(), flows.len())?;
                    let contract = |&(root_part, part, kernel, factor): &(usize, usize, Kernel, f64)| {
                        Some(Summand::new(kernel, root.by_colour[0][root_part]?, field[part]?).times(factor))
                    };
                    let products = Vec::from_iter(contractions.iter().filter_map(contract));
                    let graph = &mut self.equations.graph;
                    let value = match closes_in_the_middle {
                        true => closing::in_the_middle(graph, &products, process.legs.len() as u8),
                        false => graph.sum(products),
                    };
                    let Some(value) = value else { continue };
                    let term = match coupling {
                        Some(coupling) => Summand::new(Kernel::ScaleScalar, coupling, value),
                        None => Summand::copy(Rank::Scalar, value),
                    };
                    for &(colour, weight) in coordinates {
                        entry(sums.entry(states | root.states).or_default(), colour).push(term.times(weight));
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
            let by_vector =
                colours.vectors.iter().map(|vector| graph.sum(vector.iter().filter_map(term).collect()));
            HelicityAmplitude { states, by_colour: by_vector.collect() }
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

/// An entry of a list, which grows to hold it.
fn entry<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    if list.len() <= index {
        list.resize_with(index + 1, T::default);
    }
    &mut list[index]
}
