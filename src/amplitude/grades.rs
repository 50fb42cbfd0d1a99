//! The powers of couplings by which currents are kept apart. A model may have hundreds of coupling orders, so only
//! those that something limits are counted.

use super::process::{OrderLimit, Process, Rules};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Strength, VertexTerm};

/// MadGraph's name for Σ hierarchy × order.
pub(crate) const WEIGHTED: &str = "weighted";

const GRADES: usize = 16;
/// The power of g that is left out of a current, which need not be its QCD order.
pub(super) const STRONG_POWER: usize = 0;
/// These two are counted over all steps, for the summary. The later ones start afresh outside each step.
pub(super) const QCD_AND_QED: [usize; 2] = [1, 2];
const FIRST_LIMITED: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Grades(pub [u16; GRADES]);

impl Grades {
    pub fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at].saturating_add(other.0[at])))
    }

    pub fn outside_step(mut self) -> Self {
        self.0[FIRST_LIMITED..].fill(0);
        self
    }
}

pub(super) struct Grading<'a> {
    model: &'a Model,
    /// From [`FIRST_LIMITED`] on, each with the model's own limit.
    limited: Vec<(&'a str, u32)>,
}

impl<'a> Grading<'a> {
    pub fn new(process: &'a Process, model: &'a Model) -> Result<Self> {
        let steps = process.resonances.iter().filter_map(|resonance| resonance.rules.as_ref());
        let mut names: Vec<&str> = Vec::new();
        for rules in steps.chain([&process.rules]) {
            let limits = rules.orders.iter().filter(|limit| limit.least > 0 || limit.most > 0);
            names.extend(limits.chain(&rules.squared_orders).map(|limit| limit.name.as_str()));
            names.extend(rules.is_lowest_order.then_some(WEIGHTED));
        }
        let orders = &model.theory.orders;
        names.extend(orders.iter().filter(|order| order.most > Some(0)).map(|order| order.name.as_str()));
        names.sort_unstable();
        names.dedup();
        if names.len() > GRADES - FIRST_LIMITED {
            let message = format!("it limits more than {} coupling orders", GRADES - FIRST_LIMITED);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let own_limit = |name| orders.iter().find(|order| order.name == name).and_then(|order| order.most);
        let limited = names.into_iter().map(|name| (name, own_limit(name).filter(|&most| most > 0)));
        Ok(Self { model, limited: limited.map(|(name, most)| (name, most.unwrap_or(u32::MAX))).collect() })
    }

    fn power(&self, term: &VertexTerm, name: &str) -> u16 {
        let powers = term.orders.iter().map(|&(order, power)| {
            let order = &self.model.theory.orders[order];
            let weight = if name == WEIGHTED { order.hierarchy } else { u32::from(order.name == name) };
            u64::from(weight) * u64::from(power.unsigned_abs())
        });
        powers.sum::<u64>().try_into().unwrap_or(u16::MAX)
    }

    /// Returns `None` if the term has an order that is limited to zero.
    pub fn of_term(&self, term: &VertexTerm, rules: &Rules) -> Option<Grades> {
        let stated =
            |name: &str| rules.orders.iter().find(|limit| limit.name == name).map(|limit| limit.most);
        let mut orders = term.orders.iter().map(|&(order, power)| (&self.model.theory.orders[order], power));
        if orders.any(|(order, power)| power > 0 && stated(&order.name) == Some(0)) {
            return None;
        }
        let mut grades = Grades::default();
        if let Strength::Power(_, power) = term.strength {
            grades.0[STRONG_POWER] = power.into();
        }
        let names = ["qcd", "qed"].into_iter().chain(self.limited.iter().map(|limited| limited.0));
        grades.0[1..].iter_mut().zip(names).for_each(|(grade, name)| *grade = self.power(term, name));
        Some(grades)
    }

    pub fn get(&self, grades: Grades, name: &str) -> u32 {
        let position = self.limited.iter().position(|limited| limited.0 == name);
        position.map_or(0, |position| grades.0[FIRST_LIMITED + position].into())
    }

    /// Whether part of a step is within the upper limits.
    pub fn may_grow(&self, grades: Grades, rules: &Rules) -> bool {
        let is_within = |limit: &OrderLimit| self.get(grades, &limit.name) <= limit.most;
        let mut own = self.limited.iter().zip(&grades.0[FIRST_LIMITED..]);
        own.all(|(limited, &grade)| u32::from(grade) <= limited.1) && rules.orders.iter().all(is_within)
    }

    /// Whether a whole step reaches the lower limits.
    pub fn suffices(&self, grades: Grades, rules: &Rules) -> bool {
        rules.orders.iter().all(|limit| self.get(grades, &limit.name) >= limit.least)
    }

    /// Whether the interference of two amplitudes is part of the squared one.
    pub fn interfere(&self, first: Grades, second: Grades, rules: &Rules) -> bool {
        let sum = first.plus(second);
        rules
            .squared_orders
            .iter()
            .all(|limit| (limit.least..=limit.most).contains(&self.get(sum, &limit.name)))
    }
}
