//! The loops' amplitudes at a point, with a test of their accuracy.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::geometry::Momenta;
use super::monomials::UP_TO_RANK;
use super::numbers::{DoubleDouble, Real};
use super::plan::{Field, Loops, Ring, Vertex};
use super::reduction::Reduction;
use super::traces::{Numerator, set_products};
use crate::amplitude::diagrams::MAX_RING;
use crate::kinematics::Momentum;

/// The relative difference of two evaluations up to which double precision stands. Two errors can agree by chance, so
/// it is far below the 1e-6 that is wanted.
const TOLERANCE_IN_DOUBLE: f64 = 1e-8;
/// The same for a rescue, after which there is nothing left to try.
const TOLERANCE_OF_RESCUE: f64 = 1e-5;

/// The unit and the scale μ of an evaluation. An exact amplitude depends on neither, but all rounding does, and so does
/// any pole that fails to cancel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Units {
    /// The energy of the collision in that unit.
    pub energy: f64,
    /// ln μ² in that unit.
    pub log_scale: f64,
}

const TWO_UNITS: [Units; 2] =
    [Units { energy: 1.0, log_scale: 0.0 }, Units { energy: 1.37, log_scale: -1.0 }];

/// How the amplitudes of a point fared, from the best to the worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stability {
    #[default]
    Stable,
    /// They needed twice the precision.
    Rescued,
    /// That was not enough, and they are not numbers.
    Unstable,
}

/// All that the loops take from a point.
#[derive(Debug, Default)]
pub(crate) struct LoopInputs {
    /// What flows in at each leg.
    pub inflows: Vec<Momentum>,
    /// The slots of the tree program, once it has run.
    pub slots: Vec<Complex64>,
    pub alpha_s: f64,
}

#[derive(Debug, Default)]
pub(crate) struct LoopEvaluator {
    double: Reduction<f64>,
    extended: Reduction<DoubleDouble>,
    closure: Closure,
    second_opinion: Vec<Complex64>,
}

impl LoopEvaluator {
    /// Sets the amplitudes, which have one block for each colour state.
    pub fn evaluate(
        &mut self,
        loops: &Loops,
        inputs: &LoopInputs,
        amplitudes: &mut [Complex64],
    ) -> Stability {
        let Self { double, extended, closure, second_opinion } = self;
        second_opinion.resize(amplitudes.len(), Complex64::ZERO);
        let [first, second] = TWO_UNITS;
        closure.evaluate(double, loops, inputs, first, amplitudes);
        closure.evaluate(double, loops, inputs, second, second_opinion);
        if agree(amplitudes, second_opinion, TOLERANCE_IN_DOUBLE) {
            return Stability::Stable;
        }
        closure.evaluate(extended, loops, inputs, first, amplitudes);
        closure.evaluate(extended, loops, inputs, second, second_opinion);
        if agree(amplitudes, second_opinion, TOLERANCE_OF_RESCUE) {
            return Stability::Rescued;
        }
        amplitudes.fill(f64::NAN.into());
        Stability::Unstable
    }
}

fn agree(first: &[Complex64], second: &[Complex64], tolerance: f64) -> bool {
    let size: f64 = first.iter().map(Complex64::norm_sqr).sum();
    let difference: f64 = first.iter().zip(second).map(|(a, b)| (a - b).norm_sqr()).sum();
    size.is_finite() && difference <= tolerance * tolerance * size
}

/// Closes the tree currents with the loops. The tensor integrals are regular where their reduction is not, so double
/// precision always does for this.
#[derive(Debug, Default)]
pub(super) struct Closure {
    momenta: Momenta,
    tensor: Vec<Complex64>,
    products: Vec<Complex64>,
    /// The components of each vertex of one ring.
    vertices: Vec<Vec<Complex64>>,
    /// Where one step of a product or contraction writes, before the two change places.
    spare: Vec<Complex64>,
}

impl Closure {
    pub fn evaluate<R: Real>(
        &mut self,
        reduction: &mut Reduction<R>,
        loops: &Loops,
        inputs: &LoopInputs,
        units: Units,
        amplitudes: &mut [Complex64],
    ) {
        let energy = inputs.inflows[0].e + inputs.inflows[1].e;
        self.momenta.set(&inputs.inflows, loops.massless_legs, units.energy / energy);
        reduction.run(&loops.integrals, &self.momenta, units.log_scale);
        self.tensor.clear();
        self.tensor.extend(reduction.values.iter().map(|value| value.to_f64()));
        amplitudes.fill(Complex64::ZERO);
        for ring in &loops.rings {
            self.set_vertices(loops, ring);
            for (index, vertex) in ring.vertices.iter().enumerate() {
                self.contract(loops, vertex, index, inputs);
                self.add_to(amplitudes, vertex, index, inputs.alpha_s);
            }
        }
    }

    fn set_vertices(&mut self, loops: &Loops, ring: &Ring) {
        self.vertices.resize_with(self.vertices.len().max(ring.vertices.len()), Vec::new);
        for (components, vertex) in self.vertices.iter_mut().zip(&ring.vertices) {
            components.clear();
            components.resize(loops.traces[vertex.trace].shape.components(), Complex64::ZERO);
        }
        let mut numerators = [Numerator::default(); MAX_RING];
        let numerators = &mut numerators[..ring.offsets.len()];
        for flavour in &ring.flavours {
            for ((numerator, &legs), mass) in numerators.iter_mut().zip(&ring.offsets).zip(&flavour.masses) {
                let offset = self.momenta.outflow(legs).map(DoubleDouble::to_f64);
                *numerator = Numerator { mass: mass * self.momenta.scale, offset };
            }
            let tensor = &self.tensor[flavour.integral..][..UP_TO_RANK[numerators.len()]];
            set_products(tensor, numerators, &mut self.products, &mut self.spare);
            for coupling in &flavour.couplings {
                let components = &mut self.vertices[coupling.vertex][..];
                let products = &self.products[..];
                let value = coupling.value;
                for term in &loops.traces[ring.vertices[coupling.vertex].trace].terms[coupling.terms].list {
                    components[usize::from(term.component)] +=
                        value * term.weight * products[usize::from(term.product)];
                }
            }
        }
    }

    /// Replaces each polarisation of a vertex, in turn, by the fields of its current.
    fn contract(&mut self, loops: &Loops, vertex: &Vertex, index: usize, inputs: &LoopInputs) {
        let components = &mut self.vertices[index];
        for (place, &attachment) in vertex.attachments.iter().enumerate() {
            let is_vector = loops.traces[vertex.trace].shape.has_vector_at(place);
            self.spare.clear();
            for &Field { slot, factor, .. } in &loops.fields[attachment] {
                let field = &inputs.slots[slot as usize..];
                if is_vector {
                    let vector = [field[0] * factor, field[1] * factor, field[2] * factor, field[3] * factor];
                    let dot = |[a, b, c, d]: &[Complex64; 4]| {
                        a * vector[0] + b * vector[1] + c * vector[2] + d * vector[3]
                    };
                    self.spare.extend(components.as_chunks().0.iter().map(dot));
                } else {
                    let scalar = field[0] * factor;
                    self.spare.extend(components.iter().map(|component| component * scalar));
                }
            }
            std::mem::swap(components, &mut self.spare);
        }
    }

    fn add_to(&self, amplitudes: &mut [Complex64], vertex: &Vertex, index: usize, alpha_s: f64) {
        let in_gev = self.momenta.scale.powi(vertex.attachments.len() as i32 - 4);
        let factor = in_gev * (4.0 * PI * alpha_s).sqrt().powi(vertex.strong_power);
        let blocks = amplitudes.chunks_exact_mut(amplitudes.len() / vertex.colours.len());
        for (block, colour) in blocks.zip(&vertex.colours) {
            for (&place, value) in vertex.places.iter().zip(&self.vertices[index]) {
                block[place] += value * (factor * colour);
            }
        }
    }
}
