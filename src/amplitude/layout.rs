//! How each leg's helicities are gone through, and which leg closes the diagrams.

use super::process::Process;
use crate::model::{Model, Spin};

/// The helicity configurations that one pass of a program computes together.
pub(super) const LANES: usize = 4;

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

    /// The complex numbers that one state takes.
    pub fn slots(self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::MasslessTensor | Self::MassiveTensor => 16,
            _ => 4,
        }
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Traversal {
    /// The plan has each state apart, and shares what does not depend on it.
    Spelled,
    /// The state in each lane.
    Lanes([usize; LANES]),
    /// The program runs again for the second state, which is this bit of the pass's number.
    Passes(usize),
    /// Only the first state is computed, since the second is its mirror image.
    Mirrored,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub kind: LegKind,
    pub traversal: Traversal,
}

impl Placement {
    /// The states that the plan spells out one by one.
    pub fn planned_states(&self) -> usize {
        if self.traversal == Traversal::Spelled { self.kind.states() } else { 1 }
    }

    /// The leg's state in a pass and a lane, unless the plan spells it out.
    #[inline(always)]
    pub fn state(&self, pass: usize, lane: usize) -> Option<usize> {
        match self.traversal {
            Traversal::Spelled => None,
            Traversal::Lanes(states) => Some(states[lane]),
            Traversal::Passes(bit) => Some(pass >> bit & 1),
            Traversal::Mirrored => Some(0),
        }
    }
}

/// Ways to save work, where the diagrams allow them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shortcuts {
    pub has_mirror: bool,
    pub has_single_precision: bool,
}

/// From this number of legs on, a smaller plan is worth more than what spelled gluons would share.
const MANY_LEGS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct LegLayout {
    pub legs: Vec<Placement>,
    /// The lanes from this one on repeat others.
    pub used_lanes: usize,
    pub passes: usize,
}

impl LegLayout {
    /// The plan has every state of every leg apart.
    pub fn spelled(process: &Process, model: &Model) -> Self {
        let place =
            |code| Placement { kind: LegKind::of(process, model, code), traversal: Traversal::Spelled };
        Self { legs: process.legs.iter().map(|leg| place(leg.pdg)).collect(), used_lanes: 1, passes: 1 }
    }

    pub fn new(process: &Process, model: &Model, shortcuts: Shortcuts) -> Self {
        let mut legs = Self::spelled(process, model).legs;
        let of_kind = |kind| (0..legs.len()).filter(|&leg| legs[leg].kind == kind).collect::<Vec<_>>();
        let [massless_fermions, massless_vectors, massive_fermions, massive_vectors] = [
            LegKind::MasslessFermion,
            LegKind::MasslessVector,
            LegKind::MassiveFermion,
            LegKind::MassiveVector,
        ]
        .map(of_kind);
        let mirrored = massless_fermions
            .iter()
            .chain(&massless_vectors)
            .copied()
            .find(|&leg| shortcuts.has_mirror && !process.legs[leg].open);
        let two_states: Vec<usize> = massless_vectors
            .iter()
            .chain(&massive_fermions)
            .copied()
            .filter(|&leg| Some(leg) != mirrored)
            .collect();
        let (in_lanes, used_lanes) = match (&two_states[..], &massive_vectors[..]) {
            (&[first, second, ..], _) => (vec![(first, [0, 1, 0, 1]), (second, [0, 0, 1, 1])], 4),
            (_, &[vector, ..]) => (vec![(vector, [0, 1, 2, 2])], 3),
            (&[only], _) => (vec![(only, [0, 1, 0, 1])], 2),
            _ => (Vec::new(), 1),
        };
        let has_passes = |&(position, leg): &(usize, &usize)| {
            (position == 0 && shortcuts.has_single_precision)
                || (legs.len() >= MANY_LEGS && massless_vectors.contains(leg) && process.is_collision())
        };
        let in_passes: Vec<usize> =
            two_states.iter().skip(2).enumerate().filter(has_passes).map(|(_, &leg)| leg).collect();
        let traversals = (in_lanes.into_iter().map(|(leg, states)| (leg, Traversal::Lanes(states))))
            .chain(in_passes.iter().enumerate().map(|(bit, &leg)| (leg, Traversal::Passes(bit))))
            .chain(mirrored.map(|leg| (leg, Traversal::Mirrored)));
        traversals.for_each(|(leg, traversal)| legs[leg].traversal = traversal);
        Self { legs, used_lanes, passes: 1 << in_passes.len() }
    }

    pub fn is_mirrored(&self) -> bool {
        self.legs.iter().any(|leg| leg.traversal == Traversal::Mirrored)
    }
}

/// The leg that no current, and so no named resonance, contains. The one with the most states is cheapest there.
pub(super) fn root_leg(process: &Process, model: &Model) -> usize {
    let legs = LegLayout::new(process, model, Shortcuts::default()).legs;
    let is_free = |leg: &usize| process.resonances.iter().all(|resonance| resonance.products >> leg & 1 == 0);
    let root =
        (0..legs.len()).filter(is_free).max_by_key(|&leg| (legs[leg].planned_states(), legs[leg].kind));
    root.unwrap_or_default()
}

impl Process {
    /// The average over incoming states, with 1/n! for identical outgoing particles.
    pub(super) fn average(&self, model: &Model) -> f64 {
        let legs = &self.legs;
        let factors = legs.iter().enumerate().map(|(index, leg)| {
            if leg.incoming {
                LegKind::of(self, model, leg.pdg).states() as f64 * f64::from(model.colour(leg.pdg).abs())
            } else {
                let step = |index: usize| self.step_around(1 << index).legs;
                let is_twin = |&other: &usize| {
                    !legs[other].incoming && legs[other].pdg == leg.pdg && step(other) == step(index)
                };
                (0..=index).filter(is_twin).count() as f64
            }
        });
        // Identical resonances with decays of their own are identical products too.
        let steps: Vec<_> = self.resonances.iter().filter(|resonance| resonance.rules.is_some()).collect();
        let is_outermost =
            |products| steps.iter().filter(|other| products & !other.products == 0).count() == 1;
        let twins =
            steps.iter().enumerate().filter(|(_, step)| is_outermost(step.products)).map(|(index, step)| {
                steps[..=index]
                    .iter()
                    .filter(|other| other.pdg == step.pdg && is_outermost(other.products))
                    .count() as f64
            });
        1.0 / factors.chain(twins).product::<f64>()
    }

    /// The number of spin states of each leg.
    pub fn states(&self, model: &Model) -> Vec<usize> {
        self.legs.iter().map(|leg| LegKind::of(self, model, leg.pdg).states()).collect()
    }
}
