//! Writes decays and reshuffled momenta into an event's rows.

use super::parent::Parent;
use crate::event::{Follower, HardProcess, Particle, status};
use crate::kinematics::{Momentum, RestFrame};
use crate::steps::Product;

/// Les Houches colour tags start above this.
const LOWEST_TAG: i32 = 500;

/// Gives colour tags that no row has.
#[derive(Debug, Default)]
pub(crate) struct ColourTags {
    /// Leptonic decays never need it.
    supply: Option<TagSupply>,
    /// The row whose products are being written.
    mother: Option<usize>,
    /// The tag of each colour line that those products share, or 0.
    shared: [i32; 10],
}

#[derive(Debug)]
struct TagSupply {
    last: i32,
    /// The tags of the rows, if there is no room above them.
    taken: Vec<i32>,
}

impl TagSupply {
    fn beside(rows: &[Particle]) -> Self {
        // A sextet has one of its tags with a minus sign.
        let tags = rows.iter().flat_map(|row| row.colours).map(i32::saturating_abs);
        let highest = tags.clone().fold(LOWEST_TAG, i32::max);
        let is_crowded = highest > i32::MAX - rows.len().saturating_mul(1000).min(1 << 30) as i32;
        if is_crowded {
            Self { last: LOWEST_TAG, taken: tags.collect() }
        } else {
            Self { last: highest, taken: Vec::new() }
        }
    }

    fn next_tag(&mut self) -> i32 {
        self.last = (self.last + 1..i32::MAX).find(|tag| !self.taken.contains(tag)).unwrap_or_default();
        self.last
    }
}

impl ColourTags {
    #[inline(never)]
    fn of_line(&mut self, rows: &[Particle], mother: usize, line: u8) -> i32 {
        if self.mother.replace(mother) != Some(mother) {
            self.shared = [0; 10];
        }
        let tag = &mut self.shared[usize::from(line)];
        if *tag == 0 {
            *tag = self.supply.get_or_insert_with(|| TagSupply::beside(rows)).next_tag();
        }
        *tag
    }

    /// The tags of a coloured product of the particle in row `mother`, which has this representation.
    #[inline(always)]
    fn of(&mut self, product: &Product, rows: &[Particle], mother: usize, representation: i32) -> [i32; 2] {
        let mut colours = [0; 2];
        for (&(column, sign), line) in slots(product.colour).iter().zip(product.colour_lines) {
            // The mother enters its step as its outgoing antiparticle, which for an octet swaps the slots.
            colours[column] = sign
                * match slots(representation).get(usize::from(line) ^ usize::from(representation == 8)) {
                    Some(&(column, sign)) => sign * rows[mother].colours[column],
                    None => self.of_line(rows, mother, line),
                };
        }
        colours
    }
}

/// How a decay's rows are written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RowStyle {
    /// The parent's colour representation.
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

/// Marks the row as decayed and appends its products. `to_host` takes a momentum from the parent's rest frame.
#[inline(always)]
pub(crate) fn append_products(
    rows: &mut Vec<Particle>,
    row: usize,
    parent: &Parent,
    style: RowStyle,
    tags: &mut ColourTags,
    to_host: impl Fn(Momentum) -> Momentum,
) {
    rows[row].status = status::DECAYED;
    // A lifetime that the input states stays, since its generator may have placed the vertex by it.
    if rows[row].lifetime <= 0.0 {
        rows[row].lifetime = parent.lifetime;
    }
    let first = rows.len();
    let products = &parent.products[..if style.is_cut_short { 2 } else { parent.products.len() }];
    for product in products {
        let mother = product.mother.map_or(row, |at| first + at);
        let colours = if product.colour == 1 {
            [0; 2]
        } else {
            tags.of(product, rows, mother, product.mother.map_or(style.colour, |at| products[at].colour))
        };
        let status =
            if product.decay.is_some() && !style.is_cut_short { status::DECAYED } else { status::OUTGOING };
        let plain = Particle::new(product.pdg, status, to_host(product.momentum), product.mass);
        rows.push(Particle {
            mothers: [mother as i32 + 1; 2],
            colours,
            spin: product.helicity,
            lifetime: product.lifetime,
            ..plain
        });
    }
    if style.is_swapped {
        rows.swap(first, first + 1);
        let numbers = [1, 2].map(|place| first as i32 + place);
        for row in rows[first..].iter_mut().filter(|row| numbers.contains(&row.mothers[0])) {
            row.mothers = [numbers[usize::from(row.mothers[0] == numbers[0])]; 2];
        }
    }
}

/// Both processes are in `frame`. A row that did not move keeps every bit.
#[inline(never)]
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
