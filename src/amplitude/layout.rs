//! Which legs' helicities run across the vector lanes, and which leg closes the diagrams.

use super::lanes::LANES;
use super::process::Process;
use crate::model::{Model, Spin};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LegKind {
    Scalar,
    MasslessVector,
    /// Each state has one chirality, so the plan drops the combinations that vanish.
    MasslessFermion,
    MassiveFermion,
    MassiveVector,
    MasslessTensor,
    MassiveTensor,
}

impl LegKind {
    pub fn of(process: &Process, model: &Model, code: i32) -> Self {
        match (model.spin(code), process.is_massive(model, code)) {
            (Spin::Scalar, _) => Self::Scalar,
            (Spin::Vector, true) => Self::MassiveVector,
            (Spin::Vector, false) => Self::MasslessVector,
            (Spin::Tensor, true) => Self::MassiveTensor,
            (Spin::Tensor, false) => Self::MasslessTensor,
            (_, true) => Self::MassiveFermion,
            (_, false) => Self::MasslessFermion,
        }
    }

    /// Of one state.
    pub fn slots(self) -> usize {
        if self >= Self::MasslessTensor { 16 } else { 4 }
    }

    pub fn states(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::MassiveVector => 3,
            Self::MassiveTensor => 5,
            _ => 2,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub kind: LegKind,
    /// For a leg whose states share one slot: its state in each lane.
    pub lane_states: Option<[usize; LANES]>,
}

impl Placement {
    /// The states that the plan spells out one by one.
    pub fn planned_states(&self) -> usize {
        if self.lane_states.is_some() { 1 } else { self.kind.states() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub legs: Vec<Placement>,
    /// The lanes from this one on repeat others.
    pub used_lanes: usize,
    /// The leg that no current, and so no named resonance, contains. The one with the most states is cheapest there.
    pub root: usize,
}

impl Layout {
    pub fn new(process: &Process, model: &Model) -> Self {
        let place = |code| Placement { kind: LegKind::of(process, model, code), lane_states: None };
        let mut legs: Vec<Placement> = process.legs.iter().map(|leg| place(leg.pdg)).collect();
        let of_kind = |kind| (0..legs.len()).filter(|&leg| legs[leg].kind == kind).collect::<Vec<_>>();
        let two_states = [of_kind(LegKind::MasslessVector), of_kind(LegKind::MassiveFermion)].concat();
        let (in_lanes, used_lanes) = match (&two_states[..], &of_kind(LegKind::MassiveVector)[..]) {
            (&[first, second, ..], _) => (vec![(first, [0, 1, 0, 1]), (second, [0, 0, 1, 1])], 4),
            (_, &[vector, ..]) => (vec![(vector, [0, 1, 2, 2])], 3),
            (&[only], _) => (vec![(only, [0, 1, 0, 1])], 2),
            _ => (Vec::new(), 1),
        };
        for (leg, states) in in_lanes {
            legs[leg].lane_states = Some(states);
        }
        let is_free = |leg: &usize| process.resonances.iter().all(|own| own.products >> leg & 1 == 0);
        let root =
            (0..legs.len()).filter(is_free).max_by_key(|&leg| (legs[leg].planned_states(), legs[leg].kind));
        Self { root: root.unwrap_or_default(), legs, used_lanes }
    }
}
