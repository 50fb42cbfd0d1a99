//! The powers of couplings by which currents are kept apart. A model may have hundreds of coupling orders, so only
//! those that something limits are counted.

use super::process::{Process, Rules};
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
pub(super) struct Grades(pub [i16; GRADES]);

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
    /// From [`FIRST_LIMITED`] on.
    limited: Vec<LimitedOrder<'a>>,
}

struct LimitedOrder<'a> {
    name: &'a str,
    /// The model's own limit.
    most: u32,
    /// Some vertex has a negative power of it, so that only a whole step can exceed a limit.
    may_fall: bool,
}

impl<'a> Grading<'a> {
    pub fn new(process: &'a Process, model: &'a Model) -> Result<Self> {
        let steps = process.resonances.iter().filter_map(|resonance| resonance.rules.as_ref());
        let (mut names, may_fall) = (Vec::<&str>::new(), |name: &str| {
            model.negative_orders().any(|own| name == WEIGHTED || own == name)
        });
        for rules in steps.chain([&process.rules]) {
            let limits = rules
                .orders
                .iter()
                .filter(|limit| limit.least > 0 || limit.most > 0 || may_fall(&limit.name));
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
        let limited = |name| {
            let most = own_limit(name).filter(|&most| most > 0).unwrap_or(u32::MAX);
            LimitedOrder { name, most, may_fall: may_fall(name) }
        };
        Ok(Self { model, limited: names.into_iter().map(limited).collect() })
    }

    fn power(&self, term: &VertexTerm, name: &str) -> i16 {
        let powers = term.orders.iter().map(|&(order, power)| {
            let order = &self.model.theory.orders[order];
            let weight = if name == WEIGHTED { order.hierarchy } else { u32::from(order.name == name) };
            i64::from(weight) * i64::from(power)
        });
        powers.sum::<i64>().clamp(i16::MIN.into(), i16::MAX.into()) as i16
    }

    fn may_fall(&self, name: &str) -> bool {
        self.limited.iter().any(|own| own.may_fall && own.name == name)
    }

    /// Returns `None` if the term has an order that is limited to zero.
    pub fn of_term(&self, term: &VertexTerm, rules: &Rules) -> Option<Grades> {
        let stated =
            |name: &str| rules.orders.iter().find(|limit| limit.name == name).map(|limit| limit.most);
        let mut orders = term.orders.iter().map(|&(order, power)| (&self.model.theory.orders[order], power));
        if orders
            .any(|(order, power)| power > 0 && stated(&order.name) == Some(0) && !self.may_fall(&order.name))
        {
            return None;
        }
        let mut grades = Grades::default();
        if let Strength::Power(_, power) = term.strength {
            grades.0[STRONG_POWER] = power.into();
        }
        let names = ["qcd", "qed"].into_iter().chain(self.limited.iter().map(|limited| limited.name));
        grades.0[1..].iter_mut().zip(names).for_each(|(grade, name)| *grade = self.power(term, name));
        Some(grades)
    }

    /// A negative total counts as zero.
    pub fn get(&self, grades: Grades, name: &str) -> u32 {
        let position = self.limited.iter().position(|limited| limited.name == name);
        position.map_or(0, |position| grades.0[FIRST_LIMITED + position].max(0) as u32)
    }

    /// Whether part of a step, or a whole one, is within the limits.
    pub fn allows(&self, grades: Grades, rules: &Rules, is_whole: bool) -> bool {
        let is_within = |name: &str, least: u32, most: u32| match self.get(grades, name) {
            power if is_whole => (least..=most).contains(&power),
            power => power <= most || self.may_fall(name),
        };
        self.limited.iter().all(|own| own.most == u32::MAX || is_within(own.name, 0, own.most))
            && rules.orders.iter().all(|own| is_within(&own.name, own.least, own.most))
    }

    /// The highest Σ hierarchy × order that the rules leave of these whole steps.
    pub fn highest_weight(&self, steps: impl Iterator<Item = Grades>, rules: &Rules) -> u32 {
        let lowest = steps.map(|grades| self.get(grades, WEIGHTED)).min().filter(|_| rules.is_lowest_order);
        lowest.map_or(u32::MAX, |lowest| lowest.max(rules.lowest_sought))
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
