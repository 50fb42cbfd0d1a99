//! Writes decays and reshuffled momenta into an event's rows.

use super::shape::Parent;
use crate::event::{Follower, HardProcess, Particle, status};
use crate::kinematics::RestFrame;

/// Les Houches colour tags start above this.
const LOWEST_TAG: i32 = 500;

/// Gives colour tags that no row has.
pub(crate) fn new_colour_tags(rows: &[Particle]) -> impl FnMut() -> i32 + use<> {
    let highest = rows.iter().flat_map(|row| row.colours).fold(LOWEST_TAG, i32::max);
    // With no room above the highest tag, there is some below it.
    let is_crowded = highest > i32::MAX - rows.len().saturating_mul(1000).min(1 << 30) as i32;
    let taken: Vec<i32> =
        if is_crowded { rows.iter().flat_map(|row| row.colours).collect() } else { Vec::new() };
    let mut tags = (if is_crowded { LOWEST_TAG } else { highest } + 1..=i32::MAX)
        .filter(move |tag| !taken.contains(tag));
    move || tags.next().unwrap_or_default()
}

/// How a decay's rows are written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RowStyle {
    /// Of the parent.
    pub colour: i32,
    /// Only the first step is written.
    pub is_cut_short: bool,
    /// The first two products change places.
    pub is_swapped: bool,
}

/// For each colour slot of an outgoing particle: the column of its tag, and its sign. A sextet has its second colour
/// as a negative anticolour.
fn slots(representation: i32) -> &'static [(usize, i32)] {
    match representation {
        3 => &[(0, 1)],
        -3 => &[(1, 1)],
        8 => &[(0, 1), (1, 1)],
        6 => &[(0, 1), (1, -1)],
        -6 => &[(1, 1), (0, -1)],
        _ => &[],
    }
}

/// Marks the row as decayed and appends its products, in the parent's rest frame.
#[inline]
pub(crate) fn append_products(
    rows: &mut Vec<Particle>,
    row: usize,
    (parent, style): (&Parent, RowStyle),
    new_tag: &mut impl FnMut() -> i32,
) {
    (rows[row].status, rows[row].lifetime) = (status::DECAYED, parent.lifetime);
    let (first, products) =
        (rows.len(), &parent.products[..if style.is_cut_short { 2 } else { parent.products.len() }]);
    let place = |index: usize| first + if style.is_swapped && index < 2 { 1 - index } else { index };
    let (mut tags, mut mother) = ([None; 10], None);
    for product in products {
        let own = product.mother.map_or(row, place);
        if mother.replace(own) != Some(own) {
            // The mother enters its step as its outgoing antiparticle, which for an octet swaps the slots.
            let representation = product.mother.map_or(style.colour, |at| products[at].colour);
            let source = rows[product.mother.map_or(row, |at| first + at)].colours;
            tags = [None; 10];
            for (slot, &(column, sign)) in slots(representation).iter().enumerate() {
                tags[slot ^ usize::from(representation == 8)] = Some(sign * source[column]);
            }
        }
        let mut colours = [0; 2];
        for (&(column, sign), line) in slots(product.colour).iter().zip(product.colour_lines) {
            colours[column] = sign * *tags[usize::from(line)].get_or_insert_with(&mut *new_tag);
        }
        let status =
            if product.decay.is_some() && !style.is_cut_short { status::DECAYED } else { status::OUTGOING };
        let plain = Particle::new(product.pdg, status, product.momentum, product.mass);
        rows.push(Particle {
            mothers: [own as i32 + 1; 2],
            colours,
            spin: product.helicity,
            lifetime: product.lifetime,
            ..plain
        });
    }
    if style.is_swapped {
        rows.swap(first, first + 1);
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
