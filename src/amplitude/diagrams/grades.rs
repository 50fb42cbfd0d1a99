//! The powers of couplings by which currents are kept apart. A model may have hundreds of coupling orders, so only
//! those that something limits are counted.

use std::collections::BTreeMap;

use crate::amplitude::process::{OrderLimit, Process, Rules, Step};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Strength, VertexTerm};

/// MadGraph's name for Σ hierarchy × order.
pub(crate) const WEIGHTED: &str = "weighted";

const GRADES: usize = 16;
/// The power of g that is left out of a current, which need not be its QCD order.
pub(crate) const STRONG_POWER: usize = 0;
/// The QCD and QED orders are counted over all steps, for the summary. The later grades start afresh outside each step.
pub(super) const QCD_AND_QED: [usize; 2] = [1, 2];
const FIRST_LIMITED: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Grades {
    pub powers: [i16; GRADES],
}

impl Grades {
    pub fn plus(self, other: Self) -> Self {
        Self { powers: std::array::from_fn(|at| self.powers[at].saturating_add(other.powers[at])) }
    }
}

/// One term of a squared amplitude that is not positive: the square of some of its diagrams, times a factor.
#[derive(Clone, Debug)]
pub(crate) struct Square {
    /// What [`Rules::kept_powers`] selects those diagrams by.
    pub powers: Vec<Vec<i16>>,
    pub factor: f64,
}

pub(super) struct Grading<'a> {
    model: &'a Model,
    /// The orders that the grades count from [`FIRST_LIMITED`] on.
    limited: Vec<LimitedOrder<'a>>,
    /// Those that the grades count after them, over all steps.
    overall: Vec<&'a OrderLimit>,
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
        let may_fall =
            |name: &str| model.negative_orders().any(|negative| name == WEIGHTED || negative == name);
        let mut names: Vec<&str> = Vec::new();
        for Step { rules, .. } in process.steps() {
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
        // A limit of zero is kept by each step alone.
        let overall: Vec<_> = process.rules.overall_orders.iter().filter(|limit| limit.most > 0).collect();
        if names.len() + overall.len() > GRADES - FIRST_LIMITED {
            let message = format!("it limits more than {} coupling orders", GRADES - FIRST_LIMITED);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let models_limit = |name| orders.iter().find(|order| order.name == name).and_then(|order| order.most);
        let limited = |name| {
            let most = models_limit(name).filter(|&most| most > 0).unwrap_or(u32::MAX);
            LimitedOrder { name, most, may_fall: may_fall(name) }
        };
        Ok(Self { model, limited: names.into_iter().map(limited).collect(), overall })
    }

    pub fn outside_step(&self, mut grades: Grades) -> Grades {
        grades.powers[FIRST_LIMITED..][..self.limited.len()].fill(0);
        grades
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
        self.limited.iter().any(|order| order.may_fall && order.name == name)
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
            grades.powers[STRONG_POWER] = power.into();
        }
        let names = ["qcd", "qed"].into_iter().chain(self.limited.iter().map(|limited| limited.name));
        let names = names.chain(self.overall.iter().map(|limit| limit.name.as_str()));
        grades.powers[1..].iter_mut().zip(names).for_each(|(grade, name)| *grade = self.power(term, name));
        Some(grades)
    }

    /// The power of a limited order. A negative total counts as zero.
    pub fn get(&self, grades: Grades, name: &str) -> u32 {
        let position = self.limited.iter().position(|limited| limited.name == name);
        position.map_or(0, |position| grades.powers[FIRST_LIMITED + position].max(0) as u32)
    }

    /// Whether part of a step, or a whole one, is within the limits.
    pub fn allows(&self, grades: Grades, rules: &Rules, is_whole: bool) -> bool {
        let is_within = |name: &str, least: u32, most: u32| match self.get(grades, name) {
            power if is_whole => (least..=most).contains(&power),
            power => power <= most || self.may_fall(name),
        };
        let mut totals = self.overall.iter().zip(&grades.powers[FIRST_LIMITED + self.limited.len()..]);
        totals.all(|(limit, &total)| {
            i64::from(total) <= limit.most.into() || !is_whole && self.may_fall(&limit.name)
        }) && self.limited.iter().all(|order| order.most == u32::MAX || is_within(order.name, 0, order.most))
            && rules.orders.iter().all(|limit| is_within(&limit.name, limit.least, limit.most))
    }

    /// The highest Σ hierarchy × order that the rules leave of these whole steps.
    pub fn highest_weight(&self, steps: impl Iterator<Item = Grades>, rules: &Rules) -> u32 {
        let lowest = steps.map(|grades| self.get(grades, WEIGHTED)).min().filter(|_| rules.is_lowest_order);
        lowest.map_or(u32::MAX, |lowest| lowest.max(rules.lowest_sought))
    }

    /// Those of the whole diagrams' grades that the lowest order and the squared orders leave.
    pub fn interfering(&self, mut wholes: Vec<Grades>, rules: &Rules) -> Vec<Grades> {
        let highest = self.highest_weight(wholes.iter().copied(), rules);
        wholes.retain(|&grades| self.get(grades, WEIGHTED) <= highest);
        let is_used = |&grades: &Grades| match rules.kept_powers.is_empty() {
            true => wholes.iter().any(|&other| self.interfere(grades, other, rules)),
            false => rules.kept_powers.contains(&self.squared_powers(grades, rules)),
        };
        wholes.iter().copied().filter(is_used).collect()
    }

    /// Writes the products of amplitudes that the squared orders keep as a sum of squares, by
    /// 2 Re(a b*) = |a + b|² − |a|² − |b|². There are none if all products count.
    pub fn squares(&self, wholes: impl Iterator<Item = Grades>, rules: &Rules) -> Vec<Square> {
        let parts: BTreeMap<Vec<i16>, Grades> =
            wholes.map(|grades| (self.squared_powers(grades, rules), grades)).collect();
        let are_all_kept = parts.values().all(|&a| parts.values().all(|&b| self.interfere(a, b, rules)));
        if are_all_kept || !rules.kept_powers.is_empty() {
            return Vec::new();
        }
        let mut squares = Vec::new();
        for (powers, &grades) in &parts {
            let mut own_factor = 0.0;
            for (others, _) in parts.iter().filter(|&(_, &other)| self.interfere(grades, other, rules)) {
                own_factor += if others == powers { 1.0 } else { -1.0 };
                if others > powers {
                    squares.push(Square { powers: vec![powers.clone(), others.clone()], factor: 1.0 });
                }
            }
            squares.extend(
                (own_factor != 0.0).then(|| Square { powers: vec![powers.clone()], factor: own_factor }),
            );
        }
        squares
    }

    fn squared_powers(&self, grades: Grades, rules: &Rules) -> Vec<i16> {
        let is_squared =
            |order: &LimitedOrder<'_>| rules.squared_orders.iter().any(|limit| limit.name == order.name);
        let limited = self.limited.iter().zip(&grades.powers[FIRST_LIMITED..]);
        limited.filter(|(order, _)| is_squared(order)).map(|(_, &power)| power).collect()
    }

    /// Whether the interference of two amplitudes is part of the squared one.
    fn interfere(&self, first: Grades, second: Grades, rules: &Rules) -> bool {
        let sum = first.plus(second);
        rules
            .squared_orders
            .iter()
            .all(|limit| (limit.least..=limit.most).contains(&self.get(sum, &limit.name)))
    }
}
