//! The decay matrix of a given decay, from the amplitude of its whole chain with every propagator in it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::closed_forms::ClosedForm;
use super::shape::Parent;
use super::step::{Product, Step};
use crate::amplitude::{
    Amplitudes, Diagrams, Evaluator, External, Leg, LegSet, MAX_LEGS, Plan, Point, Process, Resonance,
};
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;
use crate::model::Model;
use crate::spin::{self, Matrix, State};

const MAX_CHAINS: usize = 4096;

pub(crate) struct ChainAmplitudes {
    model: Arc<Model>,
    /// `None` for a chain without diagrams.
    plans: FxHashMap<Vec<i64>, Option<(Process, Plan)>>,
    evaluator: Evaluator,
    amplitudes: Amplitudes,
    point: Point,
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

    /// Of a drawn decay, up to a factor.
    pub fn relative_matrix(&mut self, parent: &Parent, steps: &[Step], alpha_s: f64) -> Result<Matrix> {
        let step = &steps[parent.step];
        match ClosedForm::of(step, steps, parent.mass, &parent.products) {
            Some(closed) => Ok(closed.matrix(1.0)),
            None => {
                self.matrix((step.parent, parent.mass), &parent.products, Some((steps, parent.step)), alpha_s)
            }
        }
    }

    /// Summed over the products' spins and colours, and averaged over the parent's colours. Its trace over 2s + 1 is
    /// the squared amplitude, without 1/n!. With the decay's `steps` and its first one, their rules count.
    pub fn matrix(
        &mut self,
        (code, mass): (i32, f64),
        products: &[Product],
        steps: Option<(&[Step], usize)>,
        alpha_s: f64,
    ) -> Result<Matrix> {
        let is_final = |index: &usize| products.iter().all(|other| other.mother != Some(*index));
        let finals: Vec<usize> = (0..products.len()).filter(is_final).collect();
        let word = |own: &Product| {
            i64::from(own.pdg) << 32
                | (own.mother.map_or(0, |at| at as i64 + 1)) << 1
                | i64::from(own.mass > 0.0)
        };
        let key: Vec<i64> =
            products.iter().map(word).chain([code.into(), steps.map_or(-1, |own| own.1 as i64)]).collect();
        if !self.plans.contains_key(&key) {
            if self.plans.len() >= MAX_CHAINS {
                self.plans.clear();
            }
            let planned = self.plan(code, products, &finals, steps)?;
            self.plans.insert(key.clone(), planned);
        }
        let mut matrix = Matrix::default();
        let Some((process, plan)) = &self.plans[&key] else { return Ok(matrix) };
        let on_shell = |&index: &usize| {
            let (vector, mass) = (products[index].momentum.vector(), products[index].mass);
            let mass = if process.is_massive(&self.model, products[index].pdg) { mass } else { 0.0 };
            External {
                momentum: Momentum::from_parts(vector, (vector.norm_squared() + mass * mass).sqrt()),
                mass,
            }
        };
        self.point.legs.clear();
        self.point.legs.push(External { momentum: Momentum::new(0.0, 0.0, 0.0, mass), mass });
        self.point.legs.extend(finals.iter().map(on_shell));
        let mass_of =
            |&species: &i32| products.iter().find(|own| own.pdg.abs() == species).map_or(0.0, |own| own.mass);
        (self.point.masses, self.point.alpha_s) = (process.floating.iter().map(mass_of).collect(), alpha_s);
        self.evaluator.evaluate(plan, &self.point, &mut self.amplitudes);
        let colours = f64::from(self.model.colour(code).abs());
        for row in self.amplitudes.rows() {
            let state: State =
                std::array::from_fn(|index| row.get(index).copied().unwrap_or_default().conj());
            spin::add_projector(&mut matrix, self.amplitudes.strong_factor / colours, &state);
        }
        Ok(matrix)
    }

    fn plan(
        &self,
        code: i32,
        products: &[Product],
        finals: &[usize],
        steps: Option<(&[Step], usize)>,
    ) -> Result<Option<(Process, Plan)>> {
        if finals.len() >= MAX_LEGS {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("a decay chain has more than {} final particles", MAX_LEGS - 1),
            ));
        }
        if let Some(stranger) = products.iter().find(|own| !self.model.has(own.pdg)) {
            return Err(Error::new(
                ErrorKind::NoAmplitude,
                format!("particle {} is not in the {}", stranger.pdg, self.model.title),
            ));
        }
        let rules_of = |step: Option<usize>| {
            steps.zip(step).map(|(own, step)| own.0[step].rules.clone()).unwrap_or_default()
        };
        let mut process = Process { rules: rules_of(steps.map(|own| own.1)), ..Process::default() };
        process.legs.push(Leg { pdg: code, incoming: true, open: true });
        for own in finals.iter().map(|&index| &products[index]) {
            process.legs.push(Leg { pdg: own.pdg, incoming: false, open: false });
            // A light fermion has the mass with which it is written.
            let is_as_modelled = (own.mass - self.model.mass(own.pdg)).abs() <= 1e-9 * own.mass;
            if self.model.is_light_fermion(own.pdg) && !is_as_modelled {
                if own.mass > 0.0 { &mut process.floating } else { &mut process.massless }
                    .push(own.pdg.abs());
            }
        }
        process.massless.retain(|species| !process.floating.contains(species));
        for (index, own) in products.iter().enumerate().filter(|(index, _)| !finals.contains(index)) {
            let descends = |&(_, &last): &(usize, &usize)| {
                std::iter::successors(Some(last), |&at| products[at].mother).any(|at| at == index)
            };
            let below: LegSet = finals.iter().enumerate().filter(descends).map(|(leg, _)| 2 << leg).sum();
            process.resonances.push(Resonance {
                pdg: own.pdg,
                products: below,
                rules: Some(rules_of(own.decay)),
            });
        }
        for model in
            [&self.model].into_iter().chain(std::iter::once_with(|| self.model.with_quark_mixing()).flatten())
        {
            if let Some(diagrams) = Diagrams::find(process.clone(), model)? {
                return Ok(Some((process, Plan::compile(&diagrams)?)));
            }
        }
        Ok(None)
    }
}
