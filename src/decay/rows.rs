//! Writes decays and reshuffled momenta into an event's rows.

use crate::decay::Parent;
use crate::event::{Follower, HardProcess, Particle, status};
use crate::kinematics::{Momentum, RestFrame};
use crate::model::pdg;

/// Les Houches colour tags start above this.
const LOWEST_TAG: i32 = 500;

/// Gives colour tags that no row has.
pub(crate) fn new_colour_tags(rows: &[Particle]) -> impl FnMut() -> i32 + use<> {
    let highest = rows.iter().flat_map(|row| row.colours).fold(LOWEST_TAG, i32::max);
    // With no room above the highest tag, there is some below it.
    let is_crowded = highest > i32::MAX - rows.len() as i32;
    let taken: Vec<i32> =
        if is_crowded { rows.iter().flat_map(|row| row.colours).collect() } else { Vec::new() };
    let mut tags = (if is_crowded { LOWEST_TAG } else { highest } + 1..=i32::MAX)
        .filter(move |tag| !taken.contains(tag));
    move || tags.next().unwrap_or_default()
}

/// Marks the row as decayed and appends its products. `carry` takes a momentum out of the parent's rest frame.
#[inline]
pub(crate) fn append_products(
    rows: &mut Vec<Particle>,
    row: usize,
    Parent { channel, products, .. }: &Parent,
    carry: impl Fn(Momentum) -> Momentum,
    new_tag: &mut impl FnMut() -> i32,
) {
    let product = |code, mother: usize, momentum, mass| Particle {
        mothers: [mother as i32 + 1; 2],
        ..Particle::new(code, status::OUTGOING, momentum, mass)
    };
    let pair = [carry(products.pair[0]), carry(products.pair[1])];
    let mut boson = row;
    rows[row].status = status::DECAYED;
    if pdg::is_top(channel.parent) {
        let quark = product(channel.state.quark, row, carry(products.quark), channel.quark_mass);
        let w = product(pdg::W * channel.parent.signum(), row, pair[0] + pair[1], products.w_mass);
        let status = if channel.stable_w { status::OUTGOING } else { status::DECAYED };
        rows.extend([Particle { colours: rows[row].colours, ..quark }, Particle { status, ..w }]);
        if channel.stable_w {
            return;
        }
        boson = rows.len() - 1;
    }
    let tag = if pdg::is_quark(channel.state.fermion) { new_tag() } else { 0 };
    for (index, (code, colours)) in
        [(channel.state.fermion, [tag, 0]), (channel.state.antifermion, [0, tag])].into_iter().enumerate()
    {
        // A shower would take any other particle's helicity for a polarisation that the angles already hold.
        let helicity = products.helicities.filter(|_| code.abs() == pdg::TAU).map(|both| both[index]);
        let spin = helicity.unwrap_or(Particle::UNKNOWN_SPIN);
        rows.push(Particle {
            colours,
            spin,
            ..product(code, boson, pair[index], channel.pair_masses[index])
        });
    }
}

/// Both processes are in `frame`. A row that did not move keeps every bit.
pub(crate) fn write_reshuffled(
    rows: &mut [Particle],
    [old, new]: [&HardProcess; 2],
    followers: &[Follower],
    frame: &RestFrame,
) {
    for (old, new) in old.bodies.iter().zip(&new.bodies).filter(|(old, new)| old.momentum != new.momentum) {
        rows[new.row].momentum = frame.leave(new.momentum);
        if old.mass != new.mass {
            rows[new.row].mass = new.mass;
        }
    }
    for &Follower { row, body } in followers {
        let [old, new] = [old.bodies[body], new.bodies[body]];
        if old.momentum != new.momentum && old.mass > 0.0 {
            let at_rest = RestFrame::of(old.momentum).enter(frame.enter(rows[row].momentum));
            rows[row].momentum = frame.leave(RestFrame::of(new.momentum).leave(at_rest));
        }
    }
}
