//! Projects amplitudes on the states that a sample was made with.

use crate::amplitude::{Amplitudes, Leg, LegSet, Point, Process, members};
use crate::kinematics::{Momentum, Vector};
use crate::settings::{Frame, ProcessLine};
use crate::spin::{self, Matrix, OpenLeg};

/// One way in which a `generate` line's braces fall on a process's legs.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Braces {
    pub helicities: Vec<(usize, Vec<i32>)>,
    /// The legs whose rest frame is the sample's.
    pub frame: LegSet,
}

impl Braces {
    /// Identical particles may carry their braces either way round. There is none if a brace has no leg.
    pub fn all(line: &ProcessLine, process: &Process, frame: &Frame) -> Vec<Self> {
        let frame_bits = if let Frame::Legs(bits) = frame { *bits } else { 0 };
        let mut ways = vec![(Self::default(), 0 as LegSet)];
        for (index, label) in line.incoming.iter().chain(&line.outgoing).enumerate() {
            let (is_incoming, in_frame) =
                (index < line.incoming.len(), frame_bits >> (index + 1).min(63) & 1 == 1);
            let tries = match (&label.helicities, in_frame) {
                (None, false) => continue,
                (Some(_), _) if !is_incoming => usize::MAX,
                _ => 1,
            };
            let mut longer = Vec::new();
            for (way, used) in &ways {
                let fits = |&leg: &usize| {
                    let Leg { pdg, incoming, .. } = process.legs[leg];
                    used >> leg & 1 == 0 && incoming == is_incoming && label.codes.contains(&pdg)
                };
                let preferred = is_incoming.then_some(index).into_iter();
                for leg in preferred.chain(0..process.legs.len()).filter(fits).take(tries) {
                    let mut way = way.clone();
                    way.helicities.extend(label.helicities.clone().map(|kept| (leg, kept)));
                    way.helicities.sort();
                    way.frame |= LegSet::from(in_frame) << leg;
                    if longer.iter().all(|(known, _): &(Self, _)| known.helicities != way.helicities) {
                        longer.push((way, used | 1 << leg));
                    }
                }
            }
            ways = longer;
        }
        ways.into_iter().map(|(way, _)| way).collect()
    }
}

/// Where helicities are defined, as seen in the frame of the amplitudes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Observers {
    pub partonic: Momentum,
    pub laboratory: Momentum,
}

impl Observers {
    pub fn of(&self, frame: &Frame, legs: LegSet, process: &Process, point: &Point) -> Momentum {
        let legs = match frame {
            Frame::Laboratory => return self.laboratory,
            Frame::Partonic => 0,
            Frame::Legs(_) => legs,
            Frame::Species(codes) => process.legs_where(|leg| !leg.incoming && codes.contains(&leg.pdg)),
        };
        if legs == 0 { self.partonic } else { members(legs).map(|leg| point.legs[leg].momentum).sum() }
    }
}

/// The axis of a leg's helicity as an observer sees it. A massless leg needs none.
pub(crate) fn axis(point: &Point, leg: usize, observer: Momentum) -> Option<Vector> {
    let external = point.legs[leg];
    (external.mass > 0.0).then(|| spin::helicity_axis(external, observer, point.legs[0].momentum))
}

/// One leg, the observer of its helicities, and the factor on the amplitude of each.
pub(super) struct Projection<'a> {
    pub leg: usize,
    pub observer: Momentum,
    pub factor: Box<dyn Fn(i32) -> f64 + 'a>,
}

/// Sums over the alternatives, and then over the open legs that are not `kept`.
pub(super) fn project(
    amplitudes: &mut Amplitudes,
    process: &Process,
    states: &[usize],
    point: &Point,
    kept: LegSet,
    alternatives: &[Vec<Projection<'_>>],
) {
    let open = process.legs_where(|leg| leg.open);
    let legs: Vec<OpenLeg> =
        members(open).map(|leg| OpenLeg { states: states[leg], is_summed: kept >> leg & 1 == 0 }).collect();
    let operator = |Projection { leg, observer, factor }: &Projection<'_>| {
        let states = states[*leg];
        let axis = axis(point, *leg, *observer);
        let mut operator = Matrix::default();
        for helicity in spin::helicities(states) {
            let state = spin::leg_state(states, axis, process.legs[*leg].incoming, helicity);
            spin::add_projector(&mut operator, factor(helicity), &state);
        }
        ((open & ((1 << leg) - 1)).count_ones() as usize, operator)
    };
    let operators: Vec<Vec<_>> = alternatives
        .iter()
        .map(|projections| {
            projections.iter().filter(|projection| open >> projection.leg & 1 == 1).map(operator).collect()
        })
        .collect();
    spin::select(amplitudes, &legs, &operators);
}
