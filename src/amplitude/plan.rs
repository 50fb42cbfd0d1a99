//! A compiled process, and its evaluation at a point.

use std::f64::consts::PI;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::colour::Flow;
use super::diagrams::Diagrams;
use super::expansion::{self, Expansion, MAX_COLOURS, MAX_TERMS, States};
use super::expression::Value;
use super::inputs::{EventInputs, Point};
use super::lanes::{LANES, Lanes, Pack, Portable, Wide};
use super::program::{Program, Slot};
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;

/// Amplitudes with the spins of some legs open.
#[derive(Clone, Debug, Default)]
pub(crate) struct Amplitudes {
    /// One row for each orthonormal state of colour and of the other legs' helicities. Along a row the first
    /// open leg's spin varies slowest.
    pub values: Vec<Complex64>,
    /// The length of a row.
    pub dimension: usize,
    /// What turns the sum of squares into the squared amplitude, averaged over the incoming states.
    pub normalisation: f64,
    /// The part of that which is a power of the strong coupling.
    pub strong_factor: f64,
}

impl Amplitudes {
    pub fn rows(&self) -> std::slice::ChunksExact<'_, Complex64> {
        self.values.chunks_exact(self.dimension)
    }

    pub fn squared(&self) -> f64 {
        self.normalisation * self.values.iter().map(Complex64::norm_sqr).sum::<f64>()
    }
}

/// The amplitudes of one configuration of the legs that are not in lanes.
#[derive(Clone, Debug)]
struct PlannedRow {
    /// For each colour tensor, its slot and factor.
    tensors: Vec<(Slot, Complex64)>,
    /// Where each lane's amplitude for the first colour state goes.
    places: [usize; LANES],
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    inputs: EventInputs,
    program: Program,
    outputs: Vec<PlannedRow>,
    used_lanes: usize,
    /// For each orthonormal colour state, the tensors that it has a part in.
    colour_states: Vec<Vec<(usize, f64)>>,
    /// For a decay: each colour flow, with its coefficients in the tensors.
    flows: Vec<(Flow, Vec<(usize, f64)>)>,
    /// The number of spin states of each leg.
    pub states: Vec<usize>,
    dimension: usize,
    rows: usize,
    qcd_order: i32,
    /// The average over incoming states, with 1/n! for identical outgoing particles.
    average: f64,
}

impl Plan {
    pub fn compile(diagrams: &Diagrams) -> Result<Self> {
        let Expansion { graph, inputs, colours, amplitudes, qcd_order } = expansion::expand(diagrams)
            .map_err(|_| {
                let limits = format!("{MAX_TERMS} terms and {MAX_COLOURS} colour structures");
                Error::new(ErrorKind::Limit, format!("its amplitude exceeds the limits of {limits}"))
            })?;
        let components = colours
            .orthonormal_components(diagrams.process.legs_where(|leg| diagrams.model.colour(leg.pdg) == 8));
        let non_zero = |row: Vec<f64>| row.into_iter().enumerate().filter(|(_, c)| c.abs() > 1e-13).collect();
        let colour_states: Vec<Vec<(usize, f64)>> = components.into_iter().map(non_zero).collect();

        let values: Vec<Value> =
            amplitudes.iter().flat_map(|(_, values)| values).flatten().copied().collect();
        let (program, slots) = graph.compile(&values);
        let mut slots = slots.into_iter();
        let mut places = Places::new(diagrams, colour_states.len());
        let outputs = amplitudes.iter().map(|(states, values)| {
            let locate = |tensor| match values.get(tensor) {
                Some(Some(Value { factor, .. })) => (slots.next().unwrap_or_default(), *factor),
                _ => (0, Complex64::ZERO),
            };
            let tensors = (0..colours.tensors.len()).map(locate).collect();
            PlannedRow { tensors, places: std::array::from_fn(|lane| places.of(*states, lane)) }
        });
        let is_decay = diagrams.process.legs_where(|leg| leg.incoming) == 1;
        let flows =
            colours.flows().into_iter().filter(|_| is_decay).map(|(flow, parts)| (flow.clone(), parts));
        Ok(Self {
            flows: flows.collect(),
            states: diagrams.layout.legs.iter().map(|leg| leg.kind.states()).collect(),
            outputs: outputs.collect(),
            rows: places.rows.len() * colour_states.len(),
            dimension: places.dimension,
            used_lanes: diagrams.layout.used_lanes,
            average: average(diagrams),
            inputs,
            program,
            colour_states,
            qcd_order,
        })
    }

    /// For each leg's two colour slots, a number that linked slots share. Those of the first leg are 0 and 1.
    pub fn colour_lines(&self, flow: usize) -> Vec<[u8; 2]> {
        let mut lines: Vec<[u8; 2]> =
            (0..self.states.len() as u8).map(|leg| [2 * leg, 2 * leg + 1]).collect();
        for &[first, second] in self.flows.get(flow).map_or(&[][..], |flow| &flow.0.links) {
            lines[usize::from(second / 2)][usize::from(second % 2)] = first;
        }
        lines
    }

    pub fn flows(&self) -> usize {
        self.flows.len()
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        let entries = self.outputs.iter().map(|output| output.tensors.len() + 4);
        let colours = self.colour_states.iter().map(Vec::len);
        size_of_val(&self.program.operations[..]) + 16 * entries.chain(colours).sum::<usize>()
    }

    #[inline(always)]
    fn run<L: Lanes>(&self, lanes: L, point: &Point, evaluator: &mut Memory, amplitudes: &mut Amplitudes) {
        let Memory { slots, tensors, sums } = evaluator;
        let strong_coupling = (4.0 * PI * point.alpha_s).sqrt();
        self.inputs.fill(point, strong_coupling, sums, slots);
        self.program.run(lanes, slots);

        let zero = Wide::load(lanes, &Pack::default());
        for output in &self.outputs {
            for (tensor, &(slot, factor)) in tensors.iter_mut().zip(&output.tensors) {
                *tensor = Wide::load(lanes, &Pack::splat(factor))
                    .times(Wide::load(lanes, &slots[slot as usize]))
                    .store();
            }
            for (state, components) in self.colour_states.iter().enumerate() {
                let mut sum = zero;
                for &(tensor, component) in components {
                    sum = sum.plus_scaled(component, Wide::load(lanes, &tensors[tensor]));
                }
                let (sum, values) = (sum.store(), &mut amplitudes.values[state * self.dimension..]);
                for lane in 0..LANES {
                    if lane < self.used_lanes {
                        values[output.places[lane]] = Complex64::new(sum.re[lane], sum.im[lane]);
                    }
                }
            }
        }
    }
}

/// Numbers the rows as their configurations occur.
struct Places<'a> {
    diagrams: &'a Diagrams,
    colour_states: usize,
    dimension: usize,
    rows: FxHashMap<usize, usize>,
}

impl<'a> Places<'a> {
    fn new(diagrams: &'a Diagrams, colour_states: usize) -> Self {
        let legs = diagrams.process.legs.iter().zip(&diagrams.layout.legs);
        let dimension =
            legs.filter(|(leg, _)| leg.open).map(|(_, placement)| placement.kind.states()).product();
        Self { diagrams, colour_states, dimension, rows: FxHashMap::default() }
    }

    fn of(&mut self, states: States, lane: usize) -> usize {
        let (mut summed, mut open) = (0, 0);
        for (index, (leg, placement)) in
            self.diagrams.process.legs.iter().zip(&self.diagrams.layout.legs).enumerate()
        {
            let state =
                placement.lane_states.map_or((states >> (4 * index) & 15) as usize, |by_lane| by_lane[lane]);
            let number = if leg.open { &mut open } else { &mut summed };
            *number = *number * placement.kind.states() + state;
        }
        let next = self.rows.len();
        *self.rows.entry(summed).or_insert(next) * self.colour_states * self.dimension + open
    }
}

fn average(diagrams: &Diagrams) -> f64 {
    let legs = &diagrams.process.legs;
    let factors = legs.iter().zip(&diagrams.layout.legs).enumerate().map(|(index, (leg, placement))| {
        if leg.incoming {
            placement.kind.states() as f64 * f64::from(diagrams.model.colour(leg.pdg).abs())
        } else {
            let step = |index: usize| diagrams.process.step_around(1 << index).0;
            let is_twin = |&other: &usize| {
                !legs[other].incoming && legs[other].pdg == leg.pdg && step(other) == step(index)
            };
            (0..=index).filter(is_twin).count() as f64
        }
    });
    // Identical resonances with decays of their own are identical products too.
    let steps: Vec<_> = diagrams.process.resonances.iter().filter(|own| own.rules.is_some()).collect();
    let is_outermost = |products| steps.iter().filter(|other| products & !other.products == 0).count() == 1;
    let twins = steps.iter().enumerate().filter(|(_, own)| is_outermost(own.products)).map(|(index, own)| {
        steps[..=index].iter().filter(|other| other.pdg == own.pdg && is_outermost(other.products)).count()
            as f64
    });
    1.0 / factors.chain(twins).product::<f64>()
}

#[derive(Debug, Default)]
struct Memory {
    slots: Vec<Pack>,
    tensors: Vec<Pack>,
    sums: Vec<Momentum>,
}

/// Runs plans, with the best instructions that the processor has.
#[derive(Debug)]
pub(crate) struct Evaluator {
    memory: Memory,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<pulp::x86::V3>,
}

impl Evaluator {
    /// Without `simd` it takes the portable path.
    pub fn new(#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))] simd: bool) -> Self {
        Self {
            memory: Memory::default(),
            #[cfg(target_arch = "x86_64")]
            avx2: pulp::x86::V3::try_new().filter(|_| simd),
        }
    }

    /// The squared amplitude of each colour flow of the decay that was last evaluated.
    pub fn flow_weights<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = f64> + Clone {
        let amplitude = |output: &PlannedRow, parts: &[(usize, f64)], lane: usize| {
            let terms = parts.iter().map(|&(tensor, coefficient)| {
                let (slot, factor) = output.tensors[tensor];
                let pack = &self.memory.slots[slot as usize];
                coefficient * factor * Complex64::new(pack.re[lane], pack.im[lane])
            });
            terms.sum::<Complex64>()
        };
        plan.flows.iter().map(move |(_, parts)| {
            let rows =
                plan.outputs.iter().flat_map(|output| (0..plan.used_lanes).map(move |lane| (output, lane)));
            rows.map(|(output, lane)| amplitude(output, parts, lane).norm_sqr()).sum()
        })
    }

    pub fn evaluate(&mut self, plan: &Plan, point: &Point, amplitudes: &mut Amplitudes) {
        let memory = &mut self.memory;
        let tensors = plan.outputs.first().map_or(0, |output| output.tensors.len());
        for (packs, needed) in
            [(&mut memory.slots, plan.program.slots as usize), (&mut memory.tensors, tensors)]
        {
            if packs.len() < needed {
                packs.resize(needed, Pack::default());
            }
        }
        amplitudes.values.clear();
        amplitudes.values.resize(plan.rows * plan.dimension, Complex64::ZERO);
        amplitudes.dimension = plan.dimension;
        amplitudes.strong_factor = (4.0 * PI * point.alpha_s).powi(plan.qcd_order);
        amplitudes.normalisation = plan.average * amplitudes.strong_factor;

        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = self.avx2 {
            return avx2.vectorize(Evaluation { lanes: avx2, plan, point, memory, amplitudes });
        }
        plan.run(Portable, point, memory, amplitudes);
    }
}

/// A closure would not be inlined into the function that enables the instructions.
#[cfg(target_arch = "x86_64")]
struct Evaluation<'a, L> {
    lanes: L,
    plan: &'a Plan,
    point: &'a Point,
    memory: &'a mut Memory,
    amplitudes: &'a mut Amplitudes,
}

#[cfg(target_arch = "x86_64")]
impl<L: Lanes> pulp::NullaryFnOnce for Evaluation<'_, L> {
    type Output = ();

    #[inline(always)]
    fn call(self) {
        self.plan.run(self.lanes, self.point, self.memory, self.amplitudes);
    }
}
