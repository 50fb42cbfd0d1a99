//! A plan's evaluation at a point.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::colour_states::PANEL;
use super::inputs::Point;
use super::lanes::{Double, LANES, Lanes, Pack, Portable, Precision, Single, Wide};
use super::plan::Plan;
use crate::kinematics::Momentum;

/// With a propagator below this part of the squared energy, gauge cancellations need double precision.
const SMALLEST_FOR_SINGLE: f64 = 1e-5;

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

#[derive(Debug, Default)]
struct Memory<P> {
    slots: Vec<Pack<P>>,
    vectors: Vec<Pack<P>>,
    sums: Vec<Momentum>,
    /// The amplitudes, by run of the program, output and colour state.
    results: Vec<Pack<P>>,
    /// For each of the plan's cells, the sum of squares over colour.
    weights: Vec<f64>,
}

/// Runs plans, with the best instructions that the processor has.
#[derive(Debug)]
pub(crate) struct Evaluator {
    double: Memory<Double>,
    single: Memory<Single>,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<pulp::x86::V3>,
}

/// Runs a plan on one of the evaluator's memories.
macro_rules! run {
    ($evaluator:ident.$memory:ident, $plan:ident, $point:ident, $scale:expr) => {
        'run: {
            let (plan, point, scale, memory) = ($plan, $point, $scale, &mut $evaluator.$memory);
            memory.make_room(plan);
            #[cfg(target_arch = "x86_64")]
            if let Some(lanes) = $evaluator.avx2 {
                break 'run lanes.vectorize(Evaluation { lanes, plan, point, scale, memory });
            }
            Evaluation { lanes: Portable, plan, point, scale, memory }.run()
        }
    };
}

impl Evaluator {
    /// Without `simd` it takes the portable path.
    pub fn new(#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))] simd: bool) -> Self {
        Self {
            double: Memory::default(),
            single: Memory::default(),
            #[cfg(target_arch = "x86_64")]
            avx2: pulp::x86::V3::try_new().filter(|_| simd),
        }
    }

    /// All rows.
    pub fn evaluate(&mut self, plan: &Plan, point: &Point, amplitudes: &mut Amplitudes) {
        run!(self.double, plan, point, 1.0);
        self.gather(plan, point, amplitudes);
    }

    fn gather(&self, plan: &Plan, point: &Point, amplitudes: &mut Amplitudes) {
        let computed = plan.summed_configurations * plan.colour_states;
        amplitudes.begin(plan, point, computed * (1 + usize::from(plan.mirror.is_some())));
        let (own, mirrored) = amplitudes.values.split_at_mut(computed * plan.dimension);
        let by_output = self.double.results.chunks_exact(plan.colour_states.max(1));
        for (packs, cells) in by_output.zip(plan.cells.chunks_exact(LANES)) {
            for (lane, cell) in cells.iter().map_while(|cell| *cell).enumerate() {
                let first = cell.summed as usize * plan.colour_states * plan.dimension + cell.column as usize;
                for (colour, pack) in packs.iter().enumerate() {
                    own[first + colour * plan.dimension] = pack.lane(lane);
                }
            }
        }
        if let Some(mirror) = &plan.mirror {
            mirrored.copy_from_slice(own);
            mirrored.chunks_exact_mut(plan.dimension).for_each(|row| mirror.apply(row));
        }
    }

    /// One row, which two uniform numbers choose by its weight. It is normalised to the squared amplitude of all.
    /// Asking for `all` rows as well does not change which is drawn.
    pub fn draw(
        &mut self,
        plan: &Plan,
        point: &Point,
        choice: [f64; 2],
        drawn: &mut Amplitudes,
        all: Option<&mut Amplitudes>,
    ) {
        if let Some(factor) = plan.single_precision {
            let energy = point.legs[0].momentum.e + point.legs[1].momentum.e;
            // The squares must stay within the range of single precision.
            let scale = energy.powi(point.legs.len() as i32 - 4) / factor;
            let largest_propagator = run!(self.single, plan, point, scale);
            let total: f64 = self.single.weights.iter().sum();
            if largest_propagator * energy * energy * SMALLEST_FOR_SINGLE < 1.0
                && (1e-20..1e30).contains(&total)
            {
                self.single.draw(plan, point, choice, scale, drawn);
                return all.into_iter().for_each(|all| self.evaluate(plan, point, all));
            }
        }
        run!(self.double, plan, point, 1.0);
        self.double.draw(plan, point, choice, 1.0, drawn);
        all.into_iter().for_each(|all| self.gather(plan, point, all));
    }

    /// The squared amplitude of each colour flow of the decay that was last evaluated.
    pub fn flow_weights<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = f64> + Clone {
        (0..plan.flows()).map(move |flow| {
            let cells = plan.cells.iter().enumerate().filter(|own| own.1.is_some());
            let amplitudes = cells.map(|(cell, _)| {
                let (slot, factor) = plan.outputs[cell / LANES][flow];
                factor * self.double.slots[slot as usize].lane(cell % LANES)
            });
            amplitudes.map(|amplitude| amplitude.norm_sqr()).sum()
        })
    }
}

impl Amplitudes {
    #[inline]
    fn begin(&mut self, plan: &Plan, point: &Point, rows: usize) {
        self.values.clear();
        self.values.resize(rows * plan.dimension, Complex64::ZERO);
        self.dimension = plan.dimension;
        self.strong_factor = (0..plan.qcd_order).map(|_| 4.0 * PI * point.alpha_s).product();
        self.normalisation = plan.average * self.strong_factor;
    }
}

impl<P: Precision> Memory<P> {
    #[inline]
    fn make_room(&mut self, plan: &Plan) {
        for (packs, needed) in [
            (&mut self.slots, plan.program.slots as usize),
            (&mut self.vectors, plan.outputs.first().map_or(0, Vec::len)),
            (&mut self.results, plan.passes / P::PASSES * plan.outputs.len() * plan.colour_states),
        ] {
            if packs.len() < needed {
                packs.resize(needed, Pack::default());
            }
        }
        self.weights.resize(plan.cells.len(), 0.0);
    }

    /// A cell's amplitudes for each colour state, and their lane.
    #[inline]
    fn packs_of(&self, plan: &Plan, cell: usize) -> (&[Pack<P>], usize) {
        let (mut output, mut lane) = (cell / LANES, cell % LANES);
        if P::PASSES > 1 {
            let (pass, outputs) = (output as u32 / plan.outputs.len() as u32, plan.outputs.len());
            output -= (pass as usize).div_ceil(P::PASSES) * outputs;
            lane += pass as usize % P::PASSES * LANES;
        }
        (&self.results[output * plan.colour_states..][..plan.colour_states], lane)
    }

    /// Choosing one amplitude by its square chooses its row by the row's weight.
    fn draw(
        &self,
        plan: &Plan,
        point: &Point,
        [first, second]: [f64; 2],
        scale: f64,
        drawn: &mut Amplitudes,
    ) {
        drawn.begin(plan, point, 1);
        let total: f64 = self.weights.iter().sum();
        if !total.is_normal() {
            return drawn.values.fill(total.into());
        }
        let is_mirrored = plan.mirror.is_some() && second >= 0.5;
        let chosen = index_at(self.weights.iter().copied(), first * total);
        let (packs, lane) = self.packs_of(plan, chosen);
        let rest = 2.0 * second - f64::from(second >= 0.5);
        let colour =
            index_at(packs.iter().map(|pack| pack.lane(lane).norm_sqr()), rest * self.weights[chosen]);
        let summed = plan.cells[chosen].map(|cell| cell.summed);
        for (index, cell) in plan.cells.iter().enumerate() {
            if let Some(cell) = cell.filter(|cell| Some(cell.summed) == summed) {
                let (packs, lane) = self.packs_of(plan, index);
                drawn.values[cell.column as usize] = packs[colour].lane(lane);
            }
        }
        if let Some(mirror) = plan.mirror.as_ref().filter(|_| is_mirrored) {
            mirror.apply(&mut drawn.values);
        }
        let halves = 1.0 + f64::from(plan.mirror.is_some());
        let own: f64 = drawn.values.iter().map(Complex64::norm_sqr).sum();
        drawn.normalisation *= halves * total / (own * scale * scale);
    }
}

/// Where the running sum of the weights passes `threshold`. A weight of 0 is never chosen.
#[inline]
pub(crate) fn index_at(weights: impl Iterator<Item = f64>, threshold: f64) -> usize {
    // Without a branch, which could not be predicted.
    let (mut sum, mut chosen) = (0.0, 0);
    for (index, weight) in weights.enumerate() {
        chosen = std::hint::select_unpredictable((sum <= threshold) & (weight > 0.0), index, chosen);
        sum += weight;
    }
    chosen
}

struct Evaluation<'a, P, L> {
    lanes: L,
    plan: &'a Plan,
    point: &'a Point,
    /// A factor for all amplitudes.
    scale: f64,
    memory: &'a mut Memory<P>,
}

// Plain loops, since a closure would not inherit the caller's instruction set.
impl<P: Precision, L: Lanes<P>> Evaluation<'_, P, L> {
    /// Returns the largest of the propagators' 1 / |D|.
    #[inline(always)]
    fn run(mut self) -> f64 {
        let (plan, outputs) = (self.plan, self.plan.outputs.len());
        let largest = plan.inputs.fill(self.point, &mut self.memory.sums, &mut self.memory.slots);
        for run in 0..plan.passes / P::PASSES {
            if run > 0 {
                plan.inputs.fill_legs(self.point, run * P::PASSES, &mut self.memory.slots);
            }
            plan.program.run(self.lanes, &mut self.memory.slots);
            for output in 0..outputs {
                let norms = self.sum_colours(output, (run * outputs + output) * plan.colour_states);
                for half in 0..P::PASSES {
                    let first = ((run * P::PASSES + half) * outputs + output) * LANES;
                    let cells = self.memory.weights[first..first + LANES]
                        .iter_mut()
                        .zip(&plan.cells[first..first + LANES]);
                    for (lane, (weight, cell)) in cells.enumerate() {
                        *weight = if cell.is_some() { norms.lane(half * LANES + lane) } else { 0.0 };
                    }
                }
            }
        }
        largest
    }

    /// Writes an output's amplitude for each colour state, from `next` on, and returns the sum of their squares.
    #[inline(always)]
    fn sum_colours(&mut self, output: usize, mut next: usize) -> P {
        let (lanes, Memory { slots, vectors, results, .. }) = (self.lanes, &mut *self.memory);
        for (vector, &(slot, factor)) in vectors.iter_mut().zip(&self.plan.outputs[output]) {
            let factor = Wide::load(lanes, &Pack::splat(factor * self.scale));
            *vector = factor.times(Wide::load(lanes, &slots[slot as usize])).store();
        }
        let mut norms = lanes.load(P::default());
        for panel in &self.plan.panels {
            let mut sums = [Wide::load(lanes, &Pack::default()); PANEL];
            for (components, vector) in panel.components.iter().zip(&vectors[panel.first_vector..]) {
                let vector = Wide::load(lanes, vector);
                for (sum, &component) in sums.iter_mut().zip(components) {
                    *sum = sum.plus_scaled(component, vector);
                }
            }
            for (state, sum) in sums.into_iter().enumerate() {
                if state < panel.states {
                    (results[next + state], norms) = (sum.store(), sum.add_norm_to(norms));
                }
            }
            next += panel.states;
        }
        lanes.store(norms)
    }
}

/// A closure would not be inlined into the function that enables the instructions.
#[cfg(target_arch = "x86_64")]
impl<P: Precision, L: Lanes<P>> pulp::NullaryFnOnce for Evaluation<'_, P, L> {
    type Output = f64;

    #[inline(always)]
    fn call(self) -> f64 {
        self.run()
    }
}
