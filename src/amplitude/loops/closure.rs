//! Closes the tree currents with the loops.
//!
//! The tensor integrals are regular where their reduction is not, so double precision always does for this.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::geometry::Momenta;
use super::monomials::UP_TO_RANK;
use super::numbers::{DoubleDouble, Twin};
use super::plan::{Field, Loops, Ring, Vertex};
use super::traces::{MOST_PRODUCTS, Numerator, set_products};
use crate::amplitude::diagrams::MAX_RING;
use crate::kinematics::Momentum;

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
pub(super) struct Closure {
    /// One block for each colour state.
    pub amplitudes: Vec<Twin>,
    products: Vec<Twin>,
    /// Where one step of the products writes, before the two change places.
    spare_products: Vec<Twin>,
    /// The components of each vertex of one ring.
    vertices: Vec<Vec<Twin>>,
    /// Where one step of a contraction writes, before it changes places with its vertex.
    spare_vertex: Vec<Twin>,
}

// Plain loops, since a Rust closure would not inherit the caller's instruction set.
impl Closure {
    /// Sets the amplitudes, and keeps their number.
    #[inline(always)]
    pub fn evaluate(&mut self, loops: &Loops, inputs: &LoopInputs, momenta: &Momenta, tensors: &[Twin]) {
        self.products.resize(MOST_PRODUCTS, Twin::default());
        self.spare_products.resize(MOST_PRODUCTS, Twin::default());
        self.amplitudes.fill(Twin::default());
        for ring in &loops.rings {
            self.set_vertices(loops, ring, momenta, tensors);
            for (index, vertex) in ring.vertices.iter().enumerate() {
                self.contract(loops, vertex, index, inputs);
                self.add(vertex, index, momenta.scale, inputs.alpha_s);
            }
        }
    }

    #[inline(always)]
    fn set_vertices(&mut self, loops: &Loops, ring: &Ring, momenta: &Momenta, tensors: &[Twin]) {
        self.vertices.resize_with(self.vertices.len().max(ring.vertices.len()), Vec::new);
        for (components, vertex) in self.vertices.iter_mut().zip(&ring.vertices) {
            components.clear();
            components.resize(loops.traces[vertex.trace].shape.components(), Twin::default());
        }
        let mut numerators = [Numerator::default(); MAX_RING];
        let numerators = &mut numerators[..ring.offsets.len()];
        for (numerator, &legs) in numerators.iter_mut().zip(&ring.offsets) {
            numerator.offset = momenta.outflow(legs).map(DoubleDouble::to_f64);
        }
        for flavour in &ring.flavours {
            for (numerator, mass) in numerators.iter_mut().zip(&flavour.masses) {
                numerator.mass = mass * momenta.scale;
            }
            let tensor = &tensors[flavour.integral..][..UP_TO_RANK[numerators.len()]];
            set_products(tensor, numerators, &mut self.products, &mut self.spare_products);
            for coupling in &flavour.couplings {
                let components = &mut self.vertices[coupling.vertex][..];
                let products = &self.products[..];
                let value = coupling.value;
                for term in &loops.traces[ring.vertices[coupling.vertex].trace].terms[coupling.terms].list {
                    components[usize::from(term.component)] +=
                        products[usize::from(term.product)] * term.weight * value;
                }
            }
        }
    }

    /// Replaces each polarisation of a vertex, in turn, by the fields of its current.
    #[inline(always)]
    fn contract(&mut self, loops: &Loops, vertex: &Vertex, index: usize, inputs: &LoopInputs) {
        let components = &mut self.vertices[index];
        for (place, &attachment) in vertex.attachments.iter().enumerate() {
            let is_vector = loops.traces[vertex.trace].shape.has_vector_at(place);
            let fields = &loops.fields[attachment];
            let others = if is_vector { components.len() / 4 } else { components.len() };
            self.spare_vertex.resize(others * fields.len(), Twin::default());
            for (results, &Field { slot, factor, .. }) in
                self.spare_vertex.chunks_exact_mut(others.max(1)).zip(fields)
            {
                let field = &inputs.slots[slot as usize..];
                if is_vector {
                    let vector = [field[0] * factor, field[1] * factor, field[2] * factor, field[3] * factor];
                    for (result, &[a, b, c, d]) in results.iter_mut().zip(components.as_chunks().0) {
                        *result = (a * vector[0] + b * vector[1]) + (c * vector[2] + d * vector[3]);
                    }
                } else {
                    let scalar = field[0] * factor;
                    for (result, &component) in results.iter_mut().zip(&*components) {
                        *result = component * scalar;
                    }
                }
            }
            std::mem::swap(components, &mut self.spare_vertex);
        }
    }

    #[inline(always)]
    fn add(&mut self, vertex: &Vertex, index: usize, scale: f64, alpha_s: f64) {
        let in_gev = scale.powi(vertex.attachments.len() as i32 - 4);
        let factor = in_gev * (4.0 * PI * alpha_s).sqrt().powi(vertex.strong_power);
        let block = self.amplitudes.len() / vertex.colours.len();
        for (block, colour) in self.amplitudes.chunks_exact_mut(block).zip(&vertex.colours) {
            for (&place, &value) in vertex.places.iter().zip(&self.vertices[index]) {
                block[place] += value * (factor * colour);
            }
        }
    }
}
