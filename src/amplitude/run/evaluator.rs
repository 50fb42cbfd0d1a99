//! A plan's evaluation at a point.

// Only x86 has a second set of instructions to break out to.
#![cfg_attr(not(target_arch = "x86_64"), allow(unused_labels))]

use num_complex::Complex64;

use super::inputs::Point;
use super::lanes::{Double, Lanes, Pack, Portable, Precision, Single, Wide};
use super::plan::Plan;
use crate::amplitude::colour::PANEL;
use crate::amplitude::layout::LANES;
use crate::amplitude::loops::{LoopEvaluator, LoopInputs, Loops, Stability};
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
    /// The part of the normalisation that is a power of the strong coupling.
    pub strong_factor: f64,
}

impl Amplitudes {
    /// Gives them the rows of a plan, all zero, and its factors.
    #[inline]
    fn clear_for(&mut self, plan: &Plan, point: &Point) {
        let rows = plan.summed_configurations * plan.colour_states * plan.halves();
        self.values.clear();
        self.values.resize(rows * plan.dimension, Complex64::ZERO);
        self.dimension = plan.dimension;
        self.strong_factor = plan.strong_factor(point);
        self.normalisation = plan.average * self.strong_factor;
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, Complex64> {
        self.values.chunks_exact(self.dimension)
    }

    pub fn squared(&self) -> f64 {
        self.normalisation * squared_norm(&self.values)
    }

    /// The row that a uniform number chooses by its weight.
    pub fn row_at(&self, uniform: f64) -> &[Complex64] {
        let row = index_at(self.rows().map(squared_norm), uniform * squared_norm(&self.values));
        self.rows().nth(row).unwrap_or_default()
    }
}

pub(crate) fn squared_norm(values: &[Complex64]) -> f64 {
    values.iter().map(Complex64::norm_sqr).sum()
}

#[derive(Debug, Default)]
struct Memory<P> {
    slots: Vec<Pack<P>>,
    vectors: Vec<Pack<P>>,
    sums: Vec<Momentum>,
    /// The values of the input slots.
    values: Vec<Complex64>,
    /// The amplitudes, by run of the program, output and colour state.
    results: Vec<Pack<P>>,
    /// For each of the plan's cells, the sum of squares over colour.
    weights: Vec<[f64; LANES]>,
    total: f64,
}

#[derive(Debug, Default)]
struct LoopMemory {
    evaluator: LoopEvaluator,
    inputs: LoopInputs,
    /// All rows, where only one is asked for.
    rows: Amplitudes,
}

/// Runs plans, with the best instructions that the processor has.
#[derive(Debug)]
pub(crate) struct Evaluator {
    double: Memory<Double>,
    single: Memory<Single>,
    /// Made for the first plan that has loops.
    for_loops: Option<Box<LoopMemory>>,
    stability: Stability,
    simd: bool,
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
            Evaluation { lanes: Portable, plan, point, scale, memory }.run_apart()
        }
    };
}

impl Evaluator {
    /// Without `simd` it takes the portable path.
    pub fn new(simd: bool) -> Self {
        Self {
            double: Memory::default(),
            single: Memory::default(),
            for_loops: None,
            stability: Stability::Stable,
            simd,
            #[cfg(target_arch = "x86_64")]
            avx2: pulp::x86::V3::try_new().filter(|_| simd),
        }
    }

    /// Computes all rows.
    pub fn evaluate(&mut self, plan: &Plan, point: &Point, amplitudes: &mut Amplitudes) {
        self.run_in_double(plan, point);
        match &plan.loops {
            None => self.gather(plan, point, amplitudes),
            Some(loops) => self.close_loops(plan, loops, point, amplitudes),
        }
    }

    /// The squared amplitude of trees alone. Their rows can be [gathered](Self::gather) until the next evaluation.
    #[inline]
    pub fn squared(&mut self, plan: &Plan, point: &Point) -> f64 {
        debug_assert!(plan.loops.is_none());
        self.run_in_double(plan, point);
        plan.average * plan.strong_factor(point) * plan.halves() as f64 * self.double.total
    }

    /// The worst that has happened to a loop since this was last asked.
    #[inline]
    pub fn take_stability(&mut self) -> Stability {
        std::mem::take(&mut self.stability)
    }

    /// Makes the amplitudes from the currents that the program has left.
    #[inline(never)]
    fn close_loops(&mut self, plan: &Plan, loops: &Loops, point: &Point, amplitudes: &mut Amplitudes) {
        let LoopMemory { evaluator, inputs, .. } = &mut **self.for_loops.get_or_insert_default();
        inputs.inflows.clear();
        inputs.inflows.extend(&self.double.sums[..point.legs.len()]);
        inputs.slots.clear();
        inputs.slots.extend(self.double.slots[..plan.program.slots as usize].iter().map(|pack| pack.lane(0)));
        inputs.alpha_s = point.alpha_s;
        amplitudes.clear_for(plan, point);
        let stability = evaluator.evaluate(loops, inputs, self.simd, &mut amplitudes.values);
        self.stability = self.stability.max(stability);
    }

    /// Loops give all rows at once, so a draw saves nothing.
    #[inline(never)]
    fn draw_from_all(
        &mut self,
        plan: &Plan,
        point: &Point,
        uniform: f64,
        drawn: &mut Vec<Complex64>,
        all: Option<&mut Amplitudes>,
    ) -> f64 {
        let mut spare = std::mem::take(&mut self.for_loops.get_or_insert_default().rows);
        let rows = all.unwrap_or(&mut spare);
        self.evaluate(plan, point, rows);
        rows.row_at(uniform).clone_into(drawn);
        let squared = rows.squared();
        self.for_loops.get_or_insert_default().rows = spare;
        squared
    }

    /// The rows of the trees that were last evaluated in double precision.
    pub fn gather(&self, plan: &Plan, point: &Point, amplitudes: &mut Amplitudes) {
        let computed = plan.summed_configurations * plan.colour_states;
        amplitudes.clear_for(plan, point);
        let (direct, mirrored) = amplitudes.values.split_at_mut(computed * plan.dimension);
        let by_output = self.double.results.chunks_exact(plan.colour_states.max(1));
        for (packs, cells) in by_output.zip(plan.cells.chunks_exact(LANES)) {
            for (lane, cell) in cells.iter().map_while(|cell| *cell).enumerate() {
                let first = cell.summed as usize * plan.colour_states * plan.dimension + cell.column as usize;
                for (colour, pack) in packs.iter().enumerate() {
                    direct[first + colour * plan.dimension] = pack.lane(lane);
                }
            }
        }
        if let Some(mirror) = &plan.mirror {
            for (images, row) in
                mirrored.chunks_exact_mut(plan.dimension).zip(direct.chunks_exact(plan.dimension))
            {
                for (column, &value) in row.iter().enumerate() {
                    let (place, image) = mirror.of(column, value, true);
                    images[place] = image;
                }
            }
        }
    }

    /// One row, which two uniform numbers choose by its weight. Returns the squared amplitude of all.
    /// Asking for `all` rows as well does not change which is drawn.
    pub fn draw(
        &mut self,
        plan: &Plan,
        point: &Point,
        choice: [f64; 2],
        drawn: &mut Vec<Complex64>,
        all: Option<&mut Amplitudes>,
    ) -> f64 {
        if plan.loops.is_some() {
            return self.draw_from_all(plan, point, choice[0], drawn, all);
        }
        let normalisation = plan.average * plan.strong_factor(point) * plan.halves() as f64;
        if let Some(factor) = plan.single_precision
            && let Some(total) = self.draw_in_single(plan, point, factor, choice, drawn)
        {
            all.into_iter().for_each(|all| self.evaluate(plan, point, all));
            return normalisation * total;
        }
        self.run_in_double(plan, point);
        self.double.draw(plan, choice, drawn);
        all.into_iter().for_each(|all| self.gather(plan, point, all));
        normalisation * self.double.total
    }

    fn run_in_double(&mut self, plan: &Plan, point: &Point) {
        run!(self.double, plan, point, 1.0);
    }

    /// Returns the sum of squares, or `None` at a point that needs double precision.
    #[inline(never)]
    fn draw_in_single(
        &mut self,
        plan: &Plan,
        point: &Point,
        factor: f64,
        choice: [f64; 2],
        drawn: &mut Vec<Complex64>,
    ) -> Option<f64> {
        let energy = 0.5 * point.legs.iter().map(|leg| leg.momentum.e.abs()).sum::<f64>();
        // The squares must stay within the range of single precision.
        let scale = energy.powi(point.legs.len() as i32 - 4) / factor;
        let largest_propagator = run!(self.single, plan, point, scale);
        let is_precise = largest_propagator * energy * energy * SMALLEST_FOR_SINGLE < 1.0;
        (is_precise && (1e-20..1e30).contains(&self.single.total)).then(|| {
            self.single.draw(plan, choice, drawn);
            self.single.total / (scale * scale)
        })
    }

    /// The squared amplitude of each colour flow of the decay that was last evaluated.
    pub fn flow_weights<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = f64> + Clone {
        (0..plan.flows()).map(move |flow| {
            let cells = plan.cells.iter().enumerate().filter(|(_, cell)| cell.is_some());
            let amplitudes = cells.map(|(cell, _)| {
                let (slot, factor) = plan.outputs[cell / LANES][flow];
                factor * self.double.slots[slot as usize].lane(cell % LANES)
            });
            amplitudes.map(|amplitude| amplitude.norm_sqr()).sum()
        })
    }
}

impl<P: Precision> Memory<P> {
    #[inline(always)]
    fn make_room(&mut self, plan: &Plan) {
        grow(&mut self.slots, plan.program.slots as usize);
        grow(&mut self.vectors, plan.outputs.first().map_or(0, Vec::len));
        grow(&mut self.results, plan.passes / P::PASSES * plan.outputs.len() * plan.colour_states);
        grow(&mut self.sums, plan.inputs.momenta_needed());
        grow(&mut self.values, plan.inputs.others.end);
        if self.weights.len() != plan.cells.len() / LANES {
            self.weights.resize(plan.cells.len() / LANES, [0.0; LANES]);
        }
    }

    /// A cell's amplitudes for each colour state, and their lane.
    #[inline]
    fn packs_of(&self, plan: &Plan, cell: usize) -> (&[Pack<P>], usize) {
        let mut output = cell / LANES;
        let mut lane = cell % LANES;
        if P::PASSES > 1 {
            let outputs = plan.outputs.len();
            let pass = output as u32 / outputs as u32;
            output -= (pass as usize).div_ceil(P::PASSES) * outputs;
            lane += pass as usize % P::PASSES * LANES;
        }
        (&self.results[output * plan.colour_states..][..plan.colour_states], lane)
    }

    /// Draws a row. Choosing one amplitude by its square chooses its row by the row's weight.
    #[inline]
    fn draw(&self, plan: &Plan, [first, second]: [f64; 2], drawn: &mut Vec<Complex64>) {
        drawn.resize(plan.dimension, Complex64::ZERO);
        if !self.total.is_normal() {
            return drawn.fill(self.total.into());
        }
        let weights = self.weights.as_flattened();
        let chosen = index_at(weights.iter().copied(), first * self.total);
        let (packs, lane) = self.packs_of(plan, chosen);
        let rest = 2.0 * second - f64::from(second >= 0.5);
        let colour = index_at(packs.iter().map(|pack| pack.lane(lane).norm_sqr()), rest * weights[chosen]);
        let row = plan.cells[chosen].map_or(0, |cell| cell.summed as usize);
        for (column, cell) in plan.row_cells[row * plan.dimension..][..plan.dimension].iter().enumerate() {
            let value = cell.map_or(Complex64::ZERO, |cell| {
                let (packs, lane) = self.packs_of(plan, cell as usize);
                packs[colour].lane(lane)
            });
            let (place, value) = plan
                .mirror
                .as_ref()
                .map_or((column, value), |mirror| mirror.of(column, value, second >= 0.5));
            drawn[place] = value;
        }
    }
}

#[inline(always)]
fn grow<T: Clone + Default>(list: &mut Vec<T>, needed: usize) {
    #[cold]
    fn resize<T: Clone + Default>(list: &mut Vec<T>, needed: usize) {
        list.resize(needed, T::default());
    }
    if list.len() < needed {
        resize(list, needed);
    }
}

/// Where the running sum of the weights passes `threshold`. A weight of 0 is never chosen.
#[inline(always)]
pub(crate) fn index_at(weights: impl Iterator<Item = f64> + Clone, threshold: f64) -> usize {
    // Counting needs no branch, which could not be predicted.
    let mut sum = 0.0;
    let mut passed = 0;
    for weight in weights.clone() {
        sum += weight;
        passed += usize::from(sum <= threshold);
    }
    if sum > threshold { passed } else { last_positive(weights) }
}

/// The choice for a threshold that rounding has put beyond the sum.
#[cold]
fn last_positive(weights: impl Iterator<Item = f64>) -> usize {
    weights.enumerate().filter(|&(_, weight)| weight > 0.0).last().map_or(0, |(index, _)| index)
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
    /// Keeps the portable code out of the way of the other.
    #[inline(never)]
    fn run_apart(self) -> f64 {
        self.run()
    }

    /// Returns the largest of the propagators' 1 / |D|.
    #[inline(always)]
    fn run(mut self) -> f64 {
        let plan = self.plan;
        let outputs = plan.outputs.len();
        let largest = plan.inputs.compute(self.point, &mut self.memory.sums, &mut self.memory.values);
        let mut totals = [0.0; LANES];
        for run in 0..plan.passes / P::PASSES {
            plan.inputs.spread(self.lanes, &self.memory.values, run * P::PASSES, &mut self.memory.slots);
            plan.program.run(self.lanes, &mut self.memory.slots);
            for output in 0..outputs {
                let norms = self.sum_colours(output, (run * outputs + output) * plan.colour_states);
                for half in 0..P::PASSES {
                    let weights = &mut self.memory.weights[(run * P::PASSES + half) * outputs + output];
                    for lane in 0..LANES {
                        weights[lane] = norms.lane(half * LANES + lane) * plan.lane_mask[lane];
                        totals[lane] += weights[lane];
                    }
                }
            }
        }
        self.memory.total = totals.iter().sum();
        largest
    }

    /// Writes an output's amplitude for each colour state, from `next` on, and returns the sum of their squares.
    #[inline(always)]
    fn sum_colours(&mut self, output: usize, mut next: usize) -> P {
        let lanes = self.lanes;
        let Memory { slots, vectors, results, .. } = &mut *self.memory;
        for (vector, &(slot, factor)) in vectors.iter_mut().zip(&self.plan.outputs[output]) {
            let factor = Wide::load(lanes, &Pack::splat(factor * self.scale));
            *vector = factor.times(Wide::load(lanes, &slots[slot as usize])).store();
        }
        let mut norms = lanes.load(P::default());
        for panel in &self.plan.panels {
            let mut sums = [Wide::load(lanes, &Pack::default()); PANEL];
            let components = P::either(&panel.components, &panel.single_components);
            for (components, vector) in components.iter().zip(&vectors[panel.first_vector..]) {
                let vector = Wide::load(lanes, vector);
                for (sum, &component) in sums.iter_mut().zip(components) {
                    *sum = sum.plus_weighted(lanes.load(P::repeated(component)), vector);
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
