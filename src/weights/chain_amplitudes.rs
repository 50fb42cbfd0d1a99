//! The amplitudes of a given decay, from its whole chain with every propagator in it.

use std::sync::Arc;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::decayed_event::DecayTree;
use crate::amplitude::{
    Amplitudes, Diagrams, Evaluator, External, Leg, LegSet, MAX_LEGS, Plan, Point, Process, Resonance,
};
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;
use crate::model::{Model, pdg};
use crate::spin::{self, State};
use crate::steps::{Kind, Product, RecordedTau, Step};

const MAX_CHAINS: usize = 4096;

pub(crate) struct ChainAmplitudes {
    model: Arc<Model>,
    /// `None` for a chain without diagrams.
    plans: FxHashMap<Vec<i64>, Option<(Process, Plan)>>,
    evaluator: Evaluator,
    amplitudes: Amplitudes,
    point: Point,
}

/// A tree with the steps that its indices refer to.
#[derive(Clone, Copy)]
struct Chain<'a> {
    tree: &'a DecayTree<'a>,
    steps: &'a [Step],
    /// The products whose decays follow a τ's current. The amplitude ends at them.
    taus: &'a [RecordedTau],
}

impl Chain<'_> {
    fn lineage(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&at| self.tree.products[at].mother)
    }

    /// Whether the model's vertices give the decay of this product.
    fn is_resonance(&self, index: usize) -> bool {
        let products = self.tree.products;
        products.iter().any(|other| other.mother == Some(index))
            && products[index].decay.is_none_or(|step| has_vertices(&self.steps[step]))
            && self.tau_at(index).is_none()
    }

    fn tau_at(&self, index: usize) -> Option<&RecordedTau> {
        self.taus.iter().find(|tau| tau.row == index)
    }

    /// Whether a leg's spin was measured, by its helicity or by its decay.
    fn is_open(&self, index: usize) -> bool {
        is_measured(&self.tree.products[index]) || self.tau_at(index).is_some()
    }

    /// The products that the amplitude holds, as legs or as propagators.
    fn members(&self) -> impl Iterator<Item = usize> {
        let is_reached = |&index: &usize| self.lineage(index).skip(1).all(|above| self.is_resonance(above));
        (0..self.tree.products.len()).filter(is_reached)
    }

    /// The states whose projectors add up to what is known of an open leg's spin. A helicity is defined in the mother's
    /// rest frame.
    fn found_states(&self, index: usize, leg: External) -> Vec<State> {
        if let Some(tau) = self.tau_at(index) {
            return feeding_states(tau);
        }
        let product = &self.tree.products[index];
        let at_rest = Momentum::new(0.0, 0.0, 0.0, self.tree.mass);
        let mother = product.mother.map_or(at_rest, |mother| self.tree.products[mother].momentum);
        let axis = (leg.mass > 0.0).then(|| spin::helicity_axis(leg, mother, at_rest));
        vec![spin::helicity_state(2, axis, product.helicity as i32)]
    }

    /// Chains with the same key have the same plan.
    fn key(&self) -> Vec<i64> {
        let word = |index: usize| {
            let product = &self.tree.products[index];
            let mother = product.mother.map_or(0, |at| at as i64 + 1);
            i64::from(product.pdg) << 32
                | (index as i64) << 17
                | mother << 2
                | i64::from(self.is_open(index)) << 1
                | i64::from(product.mass > 0.0)
        };
        let parent = [self.tree.pdg.into(), self.tree.step.map_or(-1, |step| step as i64)];
        self.members().map(word).chain(parent).collect()
    }
}

/// The states whose projectors add up to a τ's decay matrix, 1 + h·σ times the density of its products.
fn feeding_states(tau: &RecordedTau) -> Vec<State> {
    let vector = tau.polarimeter(|momentum| momentum);
    let density = tau.density();
    let state = |sign: f64| {
        let size = (density * (1.0 + sign * vector.norm()).max(0.0)).sqrt();
        spin::fermion_state(vector.direction() * sign).map(|component| component * size)
    };
    if tau.is_approximate() { vec![state(1.0), state(-1.0)] } else { vec![state(1.0)] }
}

fn has_vertices(step: &Step) -> bool {
    !step.form.is_flat()
}

pub(super) fn is_measured(product: &Product) -> bool {
    product.helicity.abs() == 1.0
}

impl ChainAmplitudes {
    pub fn new(model: Arc<Model>, simd: bool, window: f64) -> Self {
        let point = Point { window, ..Point::default() };
        Self {
            model,
            plans: FxHashMap::default(),
            evaluator: Evaluator::new(simd),
            amplitudes: Amplitudes::default(),
            point,
        }
    }

    /// Fills `rows` with an amplitude for each of the parent's spin states, for each state of the products' colours and
    /// unwritten helicities in turn. The sum of their squares over 2s + 1 is the squared amplitude, averaged over the
    /// parent's colours and without 1/n!. A tree that belongs to a channel follows the rules of its `steps`.
    pub fn evaluate(
        &mut self,
        tree: &DecayTree<'_>,
        steps: &[Step],
        alpha_s: f64,
        rows: &mut Vec<Complex64>,
    ) -> Result<()> {
        let states = self.model.spin_states(tree.pdg);
        rows.clear();
        if tree.step.is_some_and(|step| !has_vertices(&steps[step])) {
            rows.extend(
                (0..states * states).map(|index| Complex64::from(f64::from(index % (states + 1) == 0))),
            );
            return Ok(());
        }
        let tau_decay = |place| tree.tau_decay(place, steps, &self.model);
        let parent_tau = tau_decay(None);
        let taus: Vec<RecordedTau> = (0..tree.products.len()).map(Some).filter_map(tau_decay).collect();
        let has_tau = pdg::is_tau(tree.pdg) || !taus.is_empty();
        if has_tau && self.model.mass(pdg::TAU) == 0.0 {
            let message =
                "the model's tau is massless; the lines `decay ta-` and `decay ta+` give it its mass";
            return Err(Error::new(ErrorKind::Card, message));
        } else if let Some(tau) = parent_tau {
            rows.extend(feeding_states(&tau).iter().flat_map(|state| [state[0].conj(), state[1].conj()]));
            return Ok(());
        }
        let chain = Chain { tree, steps, taus: &taus };
        let legs: Vec<usize> = chain.members().filter(|&index| !chain.is_resonance(index)).collect();
        let key = chain.key();
        if !self.plans.contains_key(&key) {
            if self.plans.len() >= MAX_CHAINS {
                self.plans.clear();
            }
            let planned = self.plan(self.process_of(chain, &legs)?)?;
            self.plans.insert(key.clone(), planned);
        }
        let Some((process, plan)) = &self.plans[&key] else { return Ok(()) };

        let on_shell = |&index: &usize| {
            let Product { pdg, momentum, mass, .. } = tree.products[index];
            let mass = if process.is_massive(&self.model, pdg) { mass } else { 0.0 };
            let energy = (momentum.vector().norm_squared() + mass * mass).sqrt();
            External { momentum: Momentum::from_parts(momentum.vector(), energy), mass }
        };
        let mass_of = |&species: &i32| {
            tree.products
                .iter()
                .find(|product| product.pdg.abs() == species)
                .map_or(0.0, |product| product.mass)
        };
        self.point.legs.clear();
        self.point.legs.push(External { momentum: Momentum::new(0.0, 0.0, 0.0, tree.mass), mass: tree.mass });
        self.point.legs.extend(legs.iter().map(on_shell));
        self.point.masses = process.floating.iter().map(mass_of).collect();
        self.point.alpha_s = alpha_s;
        self.evaluator.evaluate(plan, &self.point, &mut self.amplitudes);

        let colours = f64::from(self.model.colour(tree.pdg).abs());
        let mut projections = vec![vec![Complex64::from((self.amplitudes.strong_factor / colours).sqrt())]];
        for (&index, &leg) in
            legs.iter().zip(&self.point.legs[1..]).filter(|&(&index, _)| chain.is_open(index))
        {
            let extended = |earlier: &[Complex64], state: &State| {
                earlier
                    .iter()
                    .flat_map(|earlier| [earlier * state[0].conj(), earlier * state[1].conj()])
                    .collect()
            };
            let states = chain.found_states(index, leg);
            projections = states
                .iter()
                .flat_map(|state| projections.iter().map(move |earlier| extended(earlier, state)))
                .collect();
        }
        for found in &projections {
            let project = |open: &[Complex64]| {
                open.iter().zip(found).map(|(value, factor)| value * factor).sum::<Complex64>()
            };
            rows.extend(self.amplitudes.values.chunks_exact(found.len()).map(project));
        }
        Ok(())
    }

    fn process_of(&self, chain: Chain<'_>, legs: &[usize]) -> Result<Process> {
        let products = chain.tree.products;
        if legs.len() >= MAX_LEGS {
            let message = format!("a decay chain has more than {} final particles", MAX_LEGS - 1);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        if let Some(stranger) =
            chain.members().map(|index| products[index].pdg).find(|&code| !self.model.has(code))
        {
            let message = format!("particle {stranger} is not in the {}", self.model.title);
            return Err(Error::new(ErrorKind::NoAmplitude, message));
        }
        let rules_of =
            |step: Option<usize>| step.map(|step| chain.steps[step].rules.clone()).unwrap_or_default();
        let mut process = Process { rules: rules_of(chain.tree.step), ..Process::default() };
        process.legs.push(Leg { pdg: chain.tree.pdg, incoming: true, open: true });
        for &index in legs {
            let product = &products[index];
            process.legs.push(Leg { pdg: product.pdg, incoming: false, open: chain.is_open(index) });
            // A light fermion has the mass with which it is written.
            let is_as_modelled = (product.mass - self.model.mass(product.pdg)).abs() <= 1e-9 * product.mass;
            if self.model.is_light_fermion(product.pdg) && !is_as_modelled {
                let list = if product.mass > 0.0 { &mut process.floating } else { &mut process.massless };
                list.push(product.pdg.abs());
            }
        }
        process.massless.retain(|species| !process.floating.contains(species));
        for index in chain.members().filter(|&index| chain.is_resonance(index)) {
            let descends = |&(_, &leg): &(usize, &usize)| chain.lineage(leg).any(|at| at == index);
            let below: LegSet = legs.iter().enumerate().filter(descends).map(|(place, _)| 2 << place).sum();
            let rules = Some(rules_of(products[index].decay));
            process.resonances.push(Resonance { pdg: products[index].pdg, products: below, rules });
        }
        Ok(process)
    }

    fn plan(&self, process: Process) -> Result<Option<(Process, Plan)>> {
        let mixed = std::iter::once_with(|| self.model.with_quark_mixing()).flatten();
        for model in [&self.model].into_iter().chain(mixed) {
            if let Some(diagrams) = Diagrams::find(process.clone(), model)? {
                return Ok(Some((process, Plan::compile(&diagrams)?)));
            }
        }
        Ok(None)
    }
}
