//! What fixes an amplitude: its legs, and which diagrams count.

use crate::model::{Mixing, Model, pdg};

pub(crate) const MAX_LEGS: usize = 10;

/// One bit for each leg.
pub(crate) type LegSet = u16;

pub(super) fn members(mut legs: LegSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let leg = (legs != 0).then(|| legs.trailing_zeros() as usize);
        legs &= legs.wrapping_sub(1);
        leg
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Leg {
    pub pdg: i32,
    pub incoming: bool,
    /// Its spin index is left open, and not summed.
    pub open: bool,
}

impl Leg {
    /// The code of the particle that flows into the diagram.
    pub(super) fn inflow(self) -> i32 {
        if self.incoming { self.pdg } else { pdg::antiparticle(self.pdg) }
    }
}

/// A propagator that every diagram must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Resonance {
    pub pdg: i32,
    pub products: LegSet,
}

/// A set of Standard Model species, each with its antiparticle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flavours(u32);

impl Flavours {
    pub fn insert(&mut self, code: i32) {
        self.0 |= 1 << code.unsigned_abs();
    }

    pub fn contains(self, code: i32) -> bool {
        self.0 >> code.unsigned_abs() & 1 == 1
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rules {
    /// The least and most powers of the electroweak couplings. With none, only the least that occurs counts.
    pub qed_order: Option<(u32, u32)>,
    /// For each entry, one of its particles must be an s-channel propagator.
    pub required_s_channels: Vec<Vec<i32>>,
    pub forbidden_s_channels: Vec<i32>,
    pub forbidden_propagators: Vec<i32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Process {
    /// Standard Model particles, from 3 to [`MAX_LEGS`] of them, with the incoming ones first.
    pub legs: Vec<Leg>,
    pub resonances: Vec<Resonance>,
    /// The fermions that are taken as massless whatever the model says.
    pub massless: Flavours,
    pub rules: Rules,
    pub mixing: Mixing,
}

impl Process {
    pub fn mass(&self, model: &Model, code: i32) -> f64 {
        if self.massless.contains(code) { 0.0 } else { model.mass(code) }
    }

    pub(super) fn all_legs(&self) -> LegSet {
        (1 << self.legs.len()) - 1
    }

    pub(super) fn legs_where(&self, condition: impl Fn(&Leg) -> bool) -> LegSet {
        self.legs.iter().enumerate().filter(|(_, leg)| condition(leg)).map(|(index, _)| 1 << index).sum()
    }

    /// If the current of these legs is in the s channel: the particle, and the outgoing legs that it turns into.
    pub(super) fn s_channel(&self, legs: LegSet, inflow: i32) -> Option<Resonance> {
        let incoming = self.legs_where(|leg| leg.incoming);
        match legs & incoming {
            0 => Some(Resonance { pdg: pdg::antiparticle(inflow), products: legs }),
            own if own == incoming => Some(Resonance { pdg: inflow, products: self.all_legs() & !legs }),
            _ => None,
        }
    }
}
