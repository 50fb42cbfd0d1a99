//! The field equations: each vertex's terms for given operands, and each propagator.

use std::sync::Arc;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::expression::{Expressions, Summand, Value};
use super::recipe::{Fragment, Ingredient, LEFT, MomentumSum, RIGHT, propagator_recipe, vertex_recipe};
use crate::amplitude::colour::{Colour, vertex_colour};
use crate::amplitude::diagrams::{Current, Diagrams, Vertex};
use crate::amplitude::layout::LegKind;
use crate::amplitude::process::LegSet;
use crate::amplitude::run::{EventInputs, FunctionInput, Kernel, MomentumInput, Propagator, Rank};
use crate::model::{Model, Monomial, Spin, Strength, WidthScheme, complex_mass, tensor_numerator};

/// A fermion's left- and right-handed parts, or a tensor's four vectors. Others have one part. `None` vanishes.
pub(super) type Parts = [Option<Value>; 4];

const I: Complex64 = Complex64::I;

/// A vertex's terms, for each of its colour structures.
pub(super) fn vertex_recipes(vertex: &Vertex, model: &Model) -> Vec<(Colour, Vec<Ingredient>)> {
    let theory = &model.theory;
    let result = vertex.join.result;
    let interaction = &theory.interactions[vertex.join.interaction];
    let spins: Vec<Spin> = interaction.particles.iter().map(|&code| model.spin(code)).collect();
    let representations: Vec<i32> = interaction.particles.iter().map(|&code| model.colour(code)).collect();
    let mut terms: Vec<_> = vertex.terms.iter().map(|&term| &interaction.terms[term]).collect();
    terms.sort_by_key(|term| term.colour);
    let by_colour = terms.chunk_by(|a, b| a.colour == b.colour).map(|terms| {
        let (colour, phase) = vertex_colour(&theory.colours[terms[0].colour], &representations, result);
        let mut constant = Vec::new();
        let mut ingredients = Vec::new();
        for term in terms {
            let scaled = |factor: Complex64| {
                let monomials = theory.structures[term.structure].iter();
                monomials.map(move |monomial| Monomial {
                    coefficient: monomial.coefficient * factor,
                    ..monomial.clone()
                })
            };
            match &term.strength {
                Strength::Power(coupling, _) => constant.extend(scaled(phase * coupling)),
                Strength::Running(formula) => {
                    let kernel = Kernel::scale(rank_of(spins[result]));
                    let bare = vertex_recipe(&scaled(phase).collect::<Vec<_>>(), &spins, result);
                    ingredients.extend(bare.into_iter().map(|ingredient| Ingredient {
                        fragment: Fragment::Product(
                            kernel,
                            Box::new([Fragment::Function(formula.clone()), ingredient.fragment]),
                        ),
                        ..ingredient
                    }));
                }
            }
        }
        ingredients.extend(vertex_recipe(&constant, &spins, result));
        (colour, ingredients)
    });
    by_colour.collect()
}

fn rank_of(spin: Spin) -> Rank {
    match spin {
        Spin::Scalar => Rank::Scalar,
        Spin::Fermion => Rank::Spinor,
        _ => Rank::Vector,
    }
}

/// What meets at a vertex: for each of its legs, the external legs behind it and its field. The result has neither.
pub(super) struct Meeting {
    pub legs: Vec<LegSet>,
    pub fields: Vec<Parts>,
    pub result: usize,
    pub spin: Spin,
}

impl Meeting {
    /// A sum of outgoing momenta, as weights for what flows in at the operands and so flows out at the result.
    fn inflows(&self, weights: &MomentumSum) -> impl Iterator<Item = (LegSet, f64)> {
        self.legs.iter().zip(weights).map(|(&legs, weight)| (legs, weights[self.result] - weight))
    }
}

pub(super) struct Equations<'a> {
    pub graph: Expressions,
    pub inputs: EventInputs,
    diagrams: &'a Diagrams,
    propagators: FxHashMap<(LegSet, i32), [Value; 3]>,
    numerators: FxHashMap<(i32, bool), Arc<[Ingredient]>>,
    momenta: FxHashMap<[(LegSet, u64); 6], Value>,
    functions: FxHashMap<(usize, Vec<LegSet>), Value>,
    axes: Option<[Value; 4]>,
}

impl<'a> Equations<'a> {
    pub fn new(diagrams: &'a Diagrams) -> Self {
        Self {
            graph: Expressions::default(),
            inputs: EventInputs::default(),
            diagrams,
            propagators: FxHashMap::default(),
            numerators: FxHashMap::default(),
            momenta: FxHashMap::default(),
            functions: FxHashMap::default(),
            axes: None,
        }
    }

    /// Appends a vertex's terms, each with the part of the result that it adds to.
    pub fn terms(
        &mut self,
        ingredients: &[Ingredient],
        meeting: &Meeting,
        terms: &mut Vec<(usize, Summand)>,
    ) {
        for Ingredient { part, factor, fragment } in ingredients {
            let term = match fragment {
                Fragment::Product(kernel, both) => {
                    self.values(both, meeting).map(|[a, b]| Summand::new(*kernel, a, b))
                }
                _ => self.value(fragment, meeting).map(|value| Summand::copy(rank_of(meeting.spin), value)),
            };
            terms.extend(term.map(|term| (*part, term.times(*factor))));
        }
    }

    /// Whether these are a massless beam's polarisation and a momentum along the beams.
    fn are_transverse(&self, both: &[Fragment; 2], meeting: &Meeting) -> bool {
        let ([Fragment::Field(leg, _), Fragment::Momentum(weights)]
        | [Fragment::Momentum(weights), Fragment::Field(leg, _)]) = both
        else {
            return false;
        };
        let Diagrams { process, model, .. } = self.diagrams;
        let behind_field = meeting.legs[*leg];
        process.has_opposite_beams
            && matches!(behind_field, 1 | 2)
            && LegKind::of(process, model, process.legs[usize::from(behind_field == 2)].pdg)
                == LegKind::MasslessVector
            && meeting.inflows(weights).all(|(legs, weight)| legs <= 3 || weight == 0.0)
    }

    fn values(&mut self, both: &[Fragment; 2], meeting: &Meeting) -> Option<[Value; 2]> {
        Some([self.value(&both[0], meeting)?, self.value(&both[1], meeting)?])
    }

    fn value(&mut self, fragment: &Fragment, meeting: &Meeting) -> Option<Value> {
        match fragment {
            Fragment::Field(leg, part) => meeting.fields[*leg][*part],
            Fragment::Product(Kernel::Dot, both) if self.are_transverse(both, meeting) => None,
            Fragment::Product(kernel, both) => {
                self.values(both, meeting).map(|[a, b]| self.graph.product(*kernel, a, b))
            }
            Fragment::Difference(both) => {
                let [a, b] = self.values(both, meeting)?.map(|value| Summand::copy(Rank::Vector, value));
                self.graph.sum(vec![a, b.times(-1.0)])
            }
            Fragment::Momentum(weights) => self.momentum(meeting.inflows(weights)),
            Fragment::Axis(axis) => Some(
                self.axes.get_or_insert_with(|| {
                    let slot = *self.inputs.axes.insert(self.graph.reserve(16));
                    [0, 4, 8, 12].map(|offset| self.graph.input(slot + offset))
                })[*axis],
            ),
            Fragment::Function(formula) => {
                let key = (Arc::as_ptr(formula).addr(), meeting.legs.clone());
                Some(*self.functions.entry(key).or_insert_with(|| {
                    let slot = self.graph.reserve(1);
                    let legs = meeting.legs.clone();
                    self.inputs.functions.push(FunctionInput { slot, formula: formula.clone(), legs });
                    self.graph.input(slot)
                }))
            }
        }
    }

    /// A weighted sum of what flows in at some sets of legs.
    fn momentum(&mut self, terms: impl Iterator<Item = (LegSet, f64)>) -> Option<Value> {
        let mut key = [(0, 0); 6];
        let mut scale = None;
        for (entry, (legs, weight)) in key.iter_mut().zip(terms.filter(|&(_, weight)| weight != 0.0)) {
            *entry = (legs, (weight / *scale.get_or_insert(weight)).to_bits());
        }
        let scale = scale?;
        let unit = *self.momenta.entry(key).or_insert_with(|| {
            let used = key.iter().filter(|&&(legs, _)| legs != 0);
            let terms =
                used.map(|&(legs, weight)| (self.inputs.sum_of(legs), f64::from_bits(weight))).collect();
            let slot = self.graph.reserve(4);
            self.inputs.momenta.push(MomentumInput { slot, terms });
            self.graph.input(slot)
        });
        Some(unit.times(scale))
    }

    /// Solves the free field equation for this source.
    pub fn propagate(&mut self, current: &Current, source: Parts) -> Parts {
        let Diagrams { process, model, .. } = self.diagrams;
        let kind = LegKind::of(process, model, current.inflow);
        if model.species(current.inflow).is_some_and(|species| species.propagator.is_some()) {
            return self.with_numerator(current, source).map(|part| Some(part?.times(I)));
        }
        let [inverse, mass_over, momentum_over] = self.propagator(current, kind);
        let term = |kernel, input, part: Option<Value>, factor| {
            Some(Summand::new(kernel, input, part?).times(factor))
        };
        let terms = match kind {
            LegKind::Scalar => vec![[term(Kernel::ScaleScalar, inverse, source[0], I), None]],
            LegKind::MasslessVector => vec![[term(Kernel::ScaleVector, inverse, source[0], -I), None]],
            LegKind::MassiveVector => {
                let along = source[0].map(|source| self.graph.product(Kernel::Dot, source, momentum_over));
                let momentum = self.momentum([(current.legs, 1.0)].into_iter());
                let longitudinal =
                    along.and_then(|along| term(Kernel::ScaleVector, along, momentum, 0.5 * I));
                vec![[term(Kernel::ScaleVector, inverse, source[0], -I), longitudinal]]
            }
            LegKind::MasslessFermion | LegKind::MassiveFermion => {
                let mass_term = |part: usize| {
                    term(Kernel::ScaleSpinor, mass_over, source[part], I)
                        .filter(|_| kind == LegKind::MassiveFermion)
                };
                vec![
                    [term(Kernel::Sigma, momentum_over, source[RIGHT], I), mass_term(LEFT)],
                    [term(Kernel::SigmaBar, momentum_over, source[LEFT], I), mass_term(RIGHT)],
                ]
            }
            LegKind::MasslessTensor | LegKind::MassiveTensor => {
                let parts = self.with_numerator(current, source);
                parts.map(|part| [term(Kernel::ScaleVector, inverse, part, I), None]).into()
            }
        };
        std::array::from_fn(|part| self.graph.sum(terms.get(part)?.iter().flatten().copied().collect()))
    }

    /// Applies a model's own propagator, or the numerator of a tensor's.
    fn with_numerator(&mut self, current: &Current, source: Parts) -> Parts {
        let Diagrams { process, model, .. } = self.diagrams;
        let code = current.inflow.abs();
        let is_timelike = process.s_channel(model, current.legs, code).is_some();
        let spin = model.spin(code);
        let ingredients = self.numerators.entry((code, is_timelike)).or_insert_with(|| {
            let structure = match model.species(code).and_then(|species| species.propagator.as_ref()) {
                Some(custom) if is_timelike || model.theory.widths != WidthScheme::Timelike => {
                    custom.timelike.clone()
                }
                Some(custom) => custom.spacelike.clone(),
                None => tensor_numerator(model.mass(code)),
            };
            propagator_recipe(&structure, spin).into()
        });
        let ingredients = ingredients.clone();
        let mut terms = Vec::new();
        let meeting =
            Meeting { legs: vec![0, current.legs], fields: vec![Parts::default(), source], result: 0, spin };
        self.terms(&ingredients, &meeting, &mut terms);
        std::array::from_fn(|part| {
            self.graph
                .sum(terms.iter().filter(|&&(target, _)| target == part).map(|&(_, term)| term).collect())
        })
    }

    fn propagator(&mut self, current: &Current, kind: LegKind) -> [Value; 3] {
        let Diagrams { process, model, .. } = self.diagrams;
        let code = current.inflow.abs();
        *self.propagators.entry((current.legs, code)).or_insert_with(|| {
            let slot = self.graph.reserve(Propagator::slots(kind));
            let s_channel = process.s_channel(model, current.legs, current.inflow);
            // A species that is external too must keep its real mass, or gauge invariance is lost.
            let scheme =
                if process.floating.contains(&code) { WidthScheme::Timelike } else { model.theory.widths };
            let is_always_wide = scheme != WidthScheme::Timelike;
            let unnamed = s_channel.filter(|channel| process.resonance_of(channel.products).is_none());
            let sum = self.inputs.sum_of(current.legs);
            self.inputs.propagators.push(Propagator {
                slot,
                sum,
                kind,
                mass: if process.is_massive(model, code) { model.mass(code) } else { 0.0 },
                floating: process.floating.iter().position(|&floating| floating == code),
                mass_sign: model.mass_sign(code),
                complex_mass: (scheme == WidthScheme::ComplexMass && process.is_massive(model, code))
                    .then(|| complex_mass(model.mass(code), model.width(code))),
                width: if s_channel.is_some() || is_always_wide { model.width(code) } else { 0.0 },
                is_vetoed: s_channel.is_some_and(|channel| process.vetoes(channel)),
                products: unnamed.map_or(0, |channel| channel.products),
                is_always_wide,
            });
            [0, 1, 2].map(|offset| self.graph.input(slot + offset))
        })
    }
}
