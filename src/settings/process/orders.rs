//! Coupling orders, as in `QED<=2`, and the limits that MadGraph adds to those of a line.

use crate::amplitude::{OrderLimit, Rules, WEIGHTED};
use crate::text::{Misreading, Parsed, quoted};

/// MadGraph's own stand-in for "no limit".
pub(crate) const ANY_ORDER: u32 = 99;
/// Ours, which no sum of a model's hierarchies reaches.
const UNLIMITED: u32 = u16::MAX as u32;

/// The least and most powers of a coupling that `2`, `=2`, `<=2`, `==2` or `>2` allow.
pub(crate) fn order_range(value: &str) -> Parsed<(u32, u32)> {
    let digits = value.trim_start_matches(['=', '<', '>', ' ']);
    let malformed = || {
        Misreading::from(format!("{} is not a coupling order; write N for at most N or ==N", quoted(value)))
    };
    let order = digits.parse::<u32>().map_err(|_| malformed())?.min(UNLIMITED);
    match value[..value.len() - digits.len()].trim() {
        "" | "=" | "<=" => Ok((0, order)),
        "==" => Ok((order, order)),
        "<" if order > 0 => Ok((0, order - 1)),
        ">=" => Ok((order, UNLIMITED)),
        ">" if order < ANY_ORDER => Ok((order + 1, UNLIMITED)),
        _ => Err(malformed()),
    }
}

/// The coupling orders of a model, in lower case.
#[derive(Clone, Copy)]
pub(crate) struct ModelOrders<'a> {
    pub names: &'a [String],
}

/// One order of a line.
pub(super) struct WrittenOrder {
    pub limit: OrderLimit,
    pub is_squared: bool,
}

impl ModelOrders<'_> {
    pub fn has(self, name: &str) -> bool {
        name == WEIGHTED || self.names.iter().any(|order| order == name)
    }

    /// Reads `qed^2`, `<=` and `4`.
    pub(super) fn read(self, name: &str, relation: &str, value: &str) -> Parsed<WrittenOrder> {
        if value.starts_with('-') {
            let message =
                format!("the negative order of {} is not supported; write the power itself", quoted(name));
            return Err(message.into());
        }
        let electroweak = if self.has("ew") { "ew" } else { "qed" };
        let lower_case = name.to_lowercase();
        let squared = lower_case.strip_suffix("^2");
        // The powers of α and α_s in a cross section are half those of e and g. MadGraph 3.5.7 takes EW and QED for each
        // other only in a square.
        let (order, scale) = match (squared, lower_case.as_str()) {
            (Some(order), _) if self.has(order) => (order, Some(1)),
            (Some("qed" | "ew"), _) => (electroweak, Some(1)),
            (Some(order), _) => (order, Some(1)),
            (None, order) if self.has(order) => (order, None),
            (None, "as") => ("qcd", Some(2)),
            (None, "aew") => (electroweak, Some(2)),
            (None, order) => (order, None),
        };
        let (_, stated) = order_range(value)?;
        let (least, most) = order_range(&format!("{relation}{}", stated * scale.unwrap_or(1)))?;
        let most = if most >= ANY_ORDER && order != WEIGHTED { UNLIMITED } else { most };
        Ok(WrittenOrder {
            limit: OrderLimit { name: order.to_owned(), least, most },
            is_squared: scale.is_some(),
        })
    }

    /// Those that the rules do not mention.
    pub(super) fn unnamed(self, rules: &Rules) -> Vec<String> {
        let is_named = |order: &String| {
            rules.orders.iter().chain(&rules.squared_orders).any(|limit| limit.name == *order)
        };
        self.names.iter().filter(|order| !is_named(order)).cloned().collect()
    }
}

impl WrittenOrder {
    /// Of two limits of one kind on an order, MadGraph keeps the first. Returns whether this one counts.
    pub fn add_to(self, rules: &mut Rules) -> bool {
        let limits = if self.is_squared { &mut rules.squared_orders } else { &mut rules.orders };
        let Some(earlier) = limits.iter_mut().find(|limit| limit.name == self.limit.name) else {
            limits.push(self.limit);
            return true;
        };
        let is_lower_bound = |limit: &OrderLimit| limit.least > 0 && limit.most == UNLIMITED;
        if self.is_squared
            || is_lower_bound(earlier) == is_lower_bound(&self.limit) && earlier.least >= self.limit.least
        {
            return *earlier == self.limit;
        }
        earlier.least = earlier.least.max(self.limit.least);
        earlier.most = earlier.most.min(self.limit.most);
        true
    }
}
