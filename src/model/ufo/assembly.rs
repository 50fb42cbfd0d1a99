//! Makes a theory of a model at a parameter point.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::algebra::{propagator, structure};
use super::declarations::{Declarations, UfoCoupling, UfoParticle, UfoVertex};
use super::fault::broken;
use super::names;
use super::point::ModelPoint;
use super::restriction::Fate;
use crate::error::Result;
use crate::model::formula::Operator;
use crate::model::theory::{
    ColourFactor, CouplingOrder, Index, Interaction, Species, Spin, Strength, Theory, VertexTerm,
};
use crate::text::quoted;

const MAX_LEGS: usize = 10;

/// Those that the model declares, then any others that its couplings have.
pub(super) fn orders(model: &Declarations) -> Vec<CouplingOrder> {
    let used: BTreeSet<_> = model.couplings.iter().flat_map(|coupling| coupling.orders.keys()).collect();
    // MadGraph's default ranks QED below QCD only if there is no third order.
    let is_standard = used.iter().map(|name| name.as_str()).eq(["qcd", "qed"]);
    let undeclared =
        used.into_iter().map(|name| (name.clone(), if is_standard && name == "qed" { 2 } else { 1 }, -1));
    let mut seen = BTreeSet::new();
    (model.orders.iter().cloned().chain(undeclared))
        .filter(|(name, ..)| seen.insert(name.clone()))
        .map(|(name, hierarchy, most)| CouplingOrder {
            name,
            hierarchy: hierarchy.max(0) as u32,
            most: (0..99).contains(&most).then_some(most as u32),
        })
        .collect()
}

pub(super) fn theory(point: ModelPoint, fates: &[Fate]) -> Result<Theory> {
    let model = point.model;
    let theory = Theory { orders: orders(model), ..Theory::default() };
    let mut assembly = Assembly {
        order_positions: theory.orders.iter().map(|order| order.name.clone()).zip(0..).collect(),
        strengths: vec![None; fates.len()],
        fates: fates.to_vec(),
        structures: BTreeMap::new(),
        colours: BTreeMap::new(),
        point,
        theory,
    };
    for vertex in &model.vertices {
        assembly.add_vertex(vertex).map_err(|error| vertex.source.blame_first(error))?;
    }
    let interactions = assembly.theory.interactions.iter();
    let interacting: BTreeSet<_> =
        interactions.flat_map(|vertex| &vertex.particles).map(|code| code.abs()).collect();
    for (particle, (code, names)) in
        names::physical(&model.particles).into_values().zip(names::standard(&model.particles))
    {
        let added = assembly.add_species(particle, names, interacting.contains(&code));
        added.map_err(|error| particle.source.blame_first(error))?;
    }
    Ok(assembly.theory)
}

/// Couplings and structures are worked out when a term first needs them.
struct Assembly<'a> {
    point: ModelPoint<'a>,
    theory: Theory,
    order_positions: BTreeMap<String, usize>,
    fates: Vec<Fate>,
    /// The inner `None` is a coupling that is zero.
    strengths: Vec<Option<Option<Strength>>>,
    structures: BTreeMap<(usize, Vec<Spin>), usize>,
    colours: BTreeMap<&'a str, Range<usize>>,
}

impl<'a> Assembly<'a> {
    fn add_species(&mut self, particle: &UfoParticle, names: [String; 2], interacts: bool) -> Result<()> {
        let Some(spin) = particle.spin else { return Ok(()) };
        let sign = if particle.code < 0 && !particle.is_self_conjugate() { -1 } else { 1 };
        let mut species = Species {
            pdg: particle.code.abs(),
            names,
            spin,
            colour: if matches!(particle.colour, 1 | 8) { particle.colour } else { sign * particle.colour },
            charge: f64::from(sign) * particle.charge,
            mass: self.point.real(&particle.mass)?,
            width: self.point.real(&particle.width)?.abs(),
            propagator: None,
        };
        if let Some(index) = particle.propagator.filter(|_| interacts) {
            let (numerator, denominator) = &self.point.model.propagators[index];
            let custom = propagator::custom(
                &mut self.point.calculator,
                &species,
                &numerator.text,
                denominator.as_deref(),
            );
            species.propagator = custom.map_err(|error| numerator.source.blame_first(error))?;
        }
        self.theory.species.push(species);
        Ok(())
    }

    fn add_vertex(&mut self, vertex: &'a UfoVertex) -> Result<()> {
        let legs: Vec<_> = vertex.particles.iter().map(|&index| &self.point.model.particles[index]).collect();
        let Some(spins) = legs.iter().map(|leg| leg.spin).collect::<Option<Vec<_>>>() else { return Ok(()) };
        let (mut terms, mut fault) = (Vec::new(), None);
        for &[colour, structure, coupling] in &vertex.terms {
            let Some(strength) = self.strength(coupling)? else { continue };
            if !(3..=MAX_LEGS).contains(&legs.len()) {
                return Err(broken(format!("a vertex of {} legs is not supported", legs.len())));
            }
            let source = &self.point.model.structures[structure].source;
            let (structure, orders) = (self.structure(structure, &spins)?, self.powers(coupling)?);
            if let Err(error) = structure::check_size(&self.theory.structures[structure]) {
                fault = Some(source.blame(error).to_string());
            }
            let (text, products) = (&vertex.colours[colour], self.colour(&vertex.colours[colour])?);
            if !self.fits(products.clone(), &legs) {
                let misfit =
                    broken(format!("the colour structure {} does not fit the particles", quoted(text)));
                // MadGraph too fails on a forgotten colour structure only where a process has the vertex.
                if text != "1" {
                    return Err(misfit);
                }
                fault = Some(vertex.source.blame(misfit).to_string());
            }
            for colour in products {
                self.point.calculator.allowance.spend(16 + 2 * orders.len())?;
                terms.push(VertexTerm {
                    colour,
                    structure,
                    strength: strength.clone(),
                    orders: orders.clone(),
                });
            }
        }
        if !terms.is_empty() {
            let particles =
                legs.iter().map(|leg| if leg.is_self_conjugate() { leg.code.abs() } else { leg.code });
            self.theory.interactions.push(Interaction { particles: particles.collect(), terms, fault });
        }
        Ok(())
    }

    fn strength(&mut self, coupling: usize) -> Result<Option<Strength>> {
        if self.strengths[coupling].is_none() {
            let (source, sign) = match self.fates[coupling] {
                Fate::Removed => return Ok(None),
                Fate::Kept => (coupling, 1.0),
                Fate::Fused { leader, sign } => (leader, sign),
            };
            let (amount, _) = self.point.coupling(source)?;
            let amount = amount.with(Operator::Multiply, &sign.into())?;
            self.strengths[coupling] = Some(amount.strength());
        }
        Ok(self.strengths[coupling].clone().flatten())
    }

    fn powers<T: TryFrom<i32>>(&self, coupling: usize) -> Result<Vec<(usize, T)>> {
        let UfoCoupling { definition, orders } = &self.point.model.couplings[coupling];
        let power = |(name, &power): (&String, &i32)| match power.try_into() {
            Ok(power) => Ok((self.order_positions[name], power)),
            Err(_) => Err(definition
                .source
                .blame(broken(format!("the order {} = {power} is not supported", quoted(name))))),
        };
        orders.iter().filter(|(_, power)| **power != 0).map(power).collect()
    }

    fn structure(&mut self, index: usize, spins: &[Spin]) -> Result<usize> {
        let next = self.theory.structures.len();
        let position = *self.structures.entry((index, spins.to_vec())).or_insert(next);
        if position == next {
            let definition = &self.point.model.structures[index];
            let structure = if spins.contains(&Spin::ThreeHalves) {
                Ok(Vec::new())
            } else {
                structure::of_vertex(&mut self.point.calculator, &definition.text, spins)
            };
            self.theory.structures.push(structure.map_err(|error| definition.source.blame_first(error))?);
        }
        Ok(position)
    }

    /// The products of which the text is a sum.
    fn colour(&mut self, text: &'a str) -> Result<Range<usize>> {
        self.point.calculator.allowance.spend(text.len() / 8)?;
        if !self.colours.contains_key(text) {
            let start = self.theory.colours.len();
            self.theory.colours.extend(structure::colour_sum(&mut self.point.calculator, text)?);
            self.colours.insert(text, start..self.theory.colours.len());
        }
        Ok(self.colours[text].clone())
    }

    /// Whether each product has the index of each coloured leg once.
    fn fits(&self, products: Range<usize>, legs: &[&UfoParticle]) -> bool {
        let coloured = (0..).zip(legs).filter(|(_, leg)| leg.colour != 1).map(|(leg, _)| Index::Leg(leg));
        self.theory.colours[products].iter().all(|product| {
            let mut open: Vec<_> = product.factors.iter().flat_map(indices).copied().collect();
            open.retain(|index| matches!(index, Index::Leg(_)));
            open.sort_unstable();
            open.into_iter().eq(coloured.clone())
        })
    }
}

fn indices(factor: &ColourFactor) -> &[Index] {
    use ColourFactor::{D, Epsilon, EpsilonBar, F, Identity, K6, K6Bar, T, T6};
    match factor {
        Identity(pair) => pair,
        T(three) | F(three) | D(three) | Epsilon(three) | EpsilonBar(three) | T6(three) | K6(three)
        | K6Bar(three) => three,
    }
}
