//! What a restriction card does to a model's couplings and internal parameters in MadGraph.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::algebra::amount::Amount;
use super::declarations::Declarations;
use super::point::ModelPoint;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    Kept,
    Removed,
    /// Its value was that of an earlier coupling times this sign, so it is replaced by that for good.
    Fused {
        leader: usize,
        sign: f64,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Restriction {
    /// For each coupling.
    pub fates: Vec<Fate>,
    /// The internal parameters that it made 0 or 1, which they stay. Each is an index into the model's parameters.
    pub fixed: Vec<(usize, f64)>,
}

impl Restriction {
    pub fn none(model: &Declarations) -> Self {
        Self { fates: vec![Fate::Kept; model.couplings.len()], fixed: Vec::new() }
    }

    /// Takes the point of the restriction card.
    pub fn at(mut point: ModelPoint) -> Self {
        let model = point.model;
        let values: Vec<_> = (0..model.couplings.len()).map(|index| point.coupling_value(index)).collect();
        // MadGraph takes couplings below 1e-13 for rounding errors, unless others are nearly as small.
        let is_strict = values.iter().flatten().any(|value| (1e-13..1e-10).contains(&value.norm()));
        let mut restriction = Self::none(model);
        let mut by_name: Vec<usize> = (0..values.len()).collect();
        by_name.sort_by_key(|&index| &model.couplings[index].definition.name);
        let mut leaders = BTreeMap::new();
        for index in by_name {
            let Some(value) = values[index] else { continue };
            if value.norm() == 0.0 || value.norm() < 1e-13 && !is_strict {
                restriction.fates[index] = Fate::Removed;
                continue;
            }
            let sign = if value.re == 0.0 { value.im.signum() } else { value.re.signum() };
            let key = ([value.re, value.im].map(|part| rounded(sign * part)), &model.couplings[index].orders);
            let (leader, leading_sign) = *leaders.entry(key).or_insert((index, sign));
            if leader != index {
                restriction.fates[index] = Fate::Fused { leader, sign: sign * leading_sign };
            }
        }
        for (index, parameter) in
            model.parameters.iter().enumerate().filter(|(_, parameter)| parameter.entry.is_none())
        {
            let name = &parameter.definition.name;
            let is_mass_or_width =
                || model.particles.iter().any(|particle| [&particle.mass, &particle.width].contains(&name));
            match point.parameter(index) {
                Some(value) if value.is(0.0) => restriction.fixed.push((index, 0.0)),
                Some(value) if value.is(1.0) && !is_mass_or_width() => restriction.fixed.push((index, 1.0)),
                _ => {}
            }
        }
        restriction
    }

    /// The card's settings overrule the restriction, so what they change comes back. A fused coupling stays so if its
    /// leader changes too.
    pub fn released(&self, mut before: ModelPoint, mut after: ModelPoint) -> Self {
        let known = |amount: Option<Amount>| amount.map(|amount| amount.at(0.118));
        let mut fixed = self.fixed.clone();
        fixed.retain(|&(index, _)| known(before.parameter(index)) == known(after.parameter(index)));
        let mut changes = |index| before.coupling_value(index) != after.coupling_value(index);
        let release = |(index, &fate): (usize, &Fate)| match fate {
            Fate::Removed if changes(index) => Fate::Kept,
            Fate::Fused { leader, .. } if changes(index) && !changes(leader) => Fate::Kept,
            _ => fate,
        };
        Self { fates: self.fates.iter().enumerate().map(release).collect(), fixed }
    }

    /// Names the first coupling whose formula gives another value than its leader's at this point.
    pub fn note(&self, point: &mut ModelPoint) -> Option<String> {
        let couplings = &point.model.couplings;
        self.fates.iter().enumerate().find_map(|(index, fate)| {
            let &Fate::Fused { leader, sign } = fate else { return None };
            let taken: Complex64 = sign * point.coupling_value(leader)?;
            let [follower, leader] = [index, leader].map(|index| &couplings[index].definition.name);
            ((point.coupling_value(index)? - taken).norm() > 1e-6 * taken.norm()).then(|| {
                format!(
                    "the model's restriction makes the coupling {follower} as large as {leader}, so it follows that, as in \
                     MadGraph, and not its own formula"
                )
            })
        })
    }
}

/// The digits by which MadGraph compares two couplings.
fn rounded(part: f64) -> String {
    if part == 0.0 {
        return String::new();
    }
    let decimals = 10 + part.abs().log10().round().abs() as usize;
    format!("{part:.*}", decimals.min(400))
}
