//! The field equations in Weyl spinors and light-cone vectors: each vertex's terms, and each propagator.

use rustc_hash::FxHashMap;

use super::diagrams::{Current, Diagrams, Junction};
use super::expression::{Expressions, Summand, Value};
use super::inputs::{EventInputs, Propagator, VertexMomenta};
use super::layout::LegKind;
use super::process::LegSet;
use super::program::Kernel;
use crate::model::{Chiral, Lorentz, Model, pdg};

/// A fermion's left- and right-handed parts. A boson has only the first. `None` vanishes.
pub(super) type Parts = [Option<Value>; 2];

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

pub(super) struct Equations<'a> {
    pub graph: Expressions,
    pub inputs: EventInputs,
    diagrams: &'a Diagrams,
    model: &'a Model,
    propagators: FxHashMap<(LegSet, i32), [Value; 3]>,
    vertex_momenta: FxHashMap<[LegSet; 2], [Value; 3]>,
}

impl<'a> Equations<'a> {
    pub fn new(diagrams: &'a Diagrams, model: &'a Model) -> Self {
        let (graph, inputs, propagators, vertex_momenta) = Default::default();
        Self { graph, inputs, diagrams, model, propagators, vertex_momenta }
    }

    /// Each term with the part of the result that it adds to.
    pub fn vertex_terms(
        &mut self,
        source: &Junction,
        [a, b, c]: [Parts; 3],
        terms: &mut Vec<(usize, Summand)>,
    ) {
        let mut add = |part, kernel, a: Option<Value>, b: Option<Value>, coupling: f64| {
            if let (Some(a), Some(b), true) = (a, b, coupling != 0.0) {
                terms.push((part, Summand::new(kernel, a, b).times(coupling)));
            }
        };
        match source.vertex.lorentz {
            Lorentz::FermionVector(Chiral { left, right }) => {
                add(LEFT, Kernel::Sigma, b[0], a[RIGHT], right);
                add(RIGHT, Kernel::SigmaBar, b[0], a[LEFT], left);
            }
            Lorentz::FermionScalar(coupling) => {
                add(LEFT, Kernel::ScaleSpinor, b[0], a[LEFT], coupling);
                add(RIGHT, Kernel::ScaleSpinor, b[0], a[RIGHT], coupling);
            }
            Lorentz::PairToVector(Chiral { left, right }) => {
                add(0, Kernel::Pair, a[RIGHT], b[LEFT], -2.0 * left);
                add(0, Kernel::Pair, b[RIGHT], a[LEFT], -2.0 * right);
            }
            Lorentz::PairToScalar(coupling) => {
                add(0, Kernel::Epsilon, a[LEFT], b[LEFT], coupling);
                add(0, Kernel::Epsilon, a[RIGHT], b[RIGHT], -coupling);
            }
            Lorentz::ThreeVectors(coupling) => {
                let legs = [0, 1].map(|at| self.diagrams.currents[source.operands[at]].legs);
                let [difference, with_a, with_b] = self.vertex_momenta(legs).map(Some);
                add(0, Kernel::ScaleVector, self.dot(a[0], b[0]), difference, coupling);
                add(0, Kernel::ScaleVector, self.dot(a[0], with_a), b[0], coupling);
                add(0, Kernel::ScaleVector, self.dot(b[0], with_b), a[0], -coupling);
            }
            Lorentz::Contact(coupling) => {
                let is_vector = |at: usize| self.diagrams.currents[source.operands[at]].inflow != pdg::HIGGS;
                let scale = if source.vertex.result == pdg::HIGGS {
                    Kernel::ScaleScalar
                } else {
                    Kernel::ScaleVector
                };
                match (is_vector(1), source.operands.len()) {
                    (true, 2) => add(0, Kernel::Dot, a[0], b[0], 0.5 * coupling),
                    (true, _) => add(0, scale, self.dot(a[0], b[0]), c[0], coupling),
                    (false, 2) => add(0, scale, b[0], a[0], coupling),
                    (false, _) => {
                        let scalars =
                            b[0].zip(c[0]).map(|(b, c)| self.graph.product(Kernel::ScaleScalar, b, c));
                        add(0, scale, scalars, a[0], coupling);
                    }
                }
            }
        }
    }

    fn dot(&mut self, a: Option<Value>, b: Option<Value>) -> Option<Value> {
        let mut twice = self.graph.product(Kernel::Dot, a?, b?);
        twice.factor *= 0.5;
        Some(twice)
    }

    fn vertex_momenta(&mut self, legs: [LegSet; 2]) -> [Value; 3] {
        *self.vertex_momenta.entry(legs).or_insert_with(|| {
            let slot = self.graph.reserve(12);
            self.inputs.vertex_momenta.push(VertexMomenta { slot, legs });
            [0, 4, 8].map(|offset| self.graph.input(slot + offset))
        })
    }

    /// Solves the free field equation for this source.
    pub fn propagate(&mut self, current: &Current, source: Parts) -> Parts {
        let mass = self.diagrams.process.mass(self.model, current.inflow);
        let kind = LegKind::of(current.inflow, mass);
        let [inverse, mass_over, momentum_over] = self.propagator(current, mass, kind);
        let term = |kernel, input, part: usize, factor| {
            source[part].map(|s| Summand::new(kernel, input, s).times(factor))
        };
        let terms = match kind {
            LegKind::Scalar => [[term(Kernel::ScaleScalar, inverse, 0, -1.0), None], [None; 2]],
            LegKind::MasslessVector => [[term(Kernel::ScaleVector, inverse, 0, 1.0), None], [None; 2]],
            LegKind::MassiveVector => {
                let mut along = self.dot(source[0], Some(momentum_over));
                along.iter_mut().for_each(|along| along.factor /= -mass * mass);
                let [momentum, ..] = self.vertex_momenta([current.legs, 0]);
                let longitudinal = along.map(|along| Summand::new(Kernel::ScaleVector, along, momentum));
                [[term(Kernel::ScaleVector, inverse, 0, 1.0), longitudinal], [None; 2]]
            }
            LegKind::MasslessFermion | LegKind::MassiveFermion => {
                let mass_term =
                    |part| term(Kernel::ScaleSpinor, mass_over, part, -1.0).filter(|_| mass > 0.0);
                [
                    [term(Kernel::Sigma, momentum_over, RIGHT, -1.0), mass_term(LEFT)],
                    [term(Kernel::SigmaBar, momentum_over, LEFT, -1.0), mass_term(RIGHT)],
                ]
            }
        };
        terms.map(|terms| self.graph.sum(terms.into_iter().flatten().collect()))
    }

    fn propagator(&mut self, current: &Current, mass: f64, kind: LegKind) -> [Value; 3] {
        let (process, species) = (&self.diagrams.process, current.inflow.abs());
        let needs_momentum = !matches!(kind, LegKind::Scalar | LegKind::MasslessVector);
        *self.propagators.entry((current.legs, species)).or_insert_with(|| {
            let slot = self.graph.reserve(Propagator::SLOTS);
            let s_channel = process.s_channel(current.legs, current.inflow);
            let unnamed = s_channel.filter(|own| !process.resonances.contains(own));
            self.inputs.propagators.push(Propagator {
                slot,
                legs: current.legs,
                mass: (species != pdg::TOP).then_some(mass),
                width: if s_channel.is_some() { self.model.width(species) } else { 0.0 },
                products: unnamed.map_or(0, |own| own.products),
                needs_momentum,
            });
            [0, 1, 2].map(|offset| self.graph.input(slot + offset))
        })
    }
}
