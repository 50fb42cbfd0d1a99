//! A vertex's colour structure as flows.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use super::flow::{COLOURS, Colour, Epsilon, Flow, OPEN, VERTEX};
use crate::model::{ColourFactor, ColourStructure, Index};

/// The first label of a summed index, which is above the slots of any vertex.
const FIRST_DUMMY: u8 = VERTEX + 12;

type Flows = Vec<(Flow, f64)>;

/// The tensor for [`Colour::joined`], and a factor. `representations` are those of the vertex's legs.
pub(crate) fn vertex_colour(
    structure: &ColourStructure,
    representations: &[i32],
    result: usize,
) -> (Colour, Complex64) {
    let mut labels = SlotLabels { representations, result, dummies: Vec::new(), next: FIRST_DUMMY };
    let mut product = links(&[], 1.0);
    let mut phase = structure.coefficient;
    for factor in &structure.factors {
        if matches!(factor, ColourFactor::F(_)) {
            phase *= -Complex64::I;
        }
        product = times(&product, &labels.flows(factor));
    }
    let mut colour = Colour::default();
    for (flow, factor) in product {
        // The operands are traceless already.
        flow.contract(factor, FIRST_DUMMY, &mut |flow, factor| {
            if !flow.has_trace(|slot| slot >= VERTEX) {
                colour.add(flow, factor);
            }
        });
    }
    (colour, phase)
}

/// The tensor for [`Colour::joined`] that closes singlets and octets with the trace of the octets' generators.
pub(crate) fn traced(representations: &[i32], is_reversed: bool) -> Colour {
    let mut octets: Vec<u8> =
        (0..).zip(representations).filter(|&(_, &dimension)| dimension == 8).map(|(leg, _)| leg).collect();
    if is_reversed {
        octets.reverse();
    }
    let count = octets.len() as u8;
    let generator =
        |(at, leg)| ColourFactor::T([Index::Leg(leg), Index::Dummy(at), Index::Dummy((at + 1) % count)]);
    let structure =
        ColourStructure { coefficient: Complex64::ONE, factors: (0..).zip(octets).map(generator).collect() };
    let (tensor, _) = vertex_colour(&structure, representations, representations.len());
    tensor
}

struct SlotLabels<'a> {
    representations: &'a [i32],
    result: usize,
    /// Each summed index that has been met, with its first slot.
    dummies: Vec<(u8, u8)>,
    next: u8,
}

impl SlotLabels<'_> {
    fn fresh(&mut self) -> u8 {
        self.next = self.next.saturating_add(2);
        self.next - 2
    }

    /// Where two octets meet, the colour of one is the anticolour of the other.
    fn slots(&mut self, index: Index, is_octet: bool) -> [u8; 2] {
        let (first, is_crossed) = match index {
            Index::Leg(leg) | Index::Second(leg) if usize::from(leg) == self.result => (OPEN, is_octet),
            Index::Leg(leg) | Index::Second(leg) => {
                (VERTEX + 2 * (leg - u8::from(usize::from(leg) > self.result)), false)
            }
            Index::Dummy(dummy) => match self.dummies.iter().find(|&&(known, _)| known == dummy) {
                Some(&(_, first)) => (first, is_octet),
                None => {
                    let first = self.fresh();
                    self.dummies.push((dummy, first));
                    (first, false)
                }
            },
        };
        if is_crossed { [first + 1, first] } else { [first, first + 1] }
    }

    fn flows(&mut self, factor: &ColourFactor) -> Flows {
        match *factor {
            ColourFactor::Identity(indices) => {
                let of_leg = |index: &Index| {
                    if let Index::Leg(leg) = *index {
                        self.representations.get(usize::from(leg))
                    } else {
                        None
                    }
                };
                let representation = indices.iter().find_map(of_leg).map_or(3, |signed| signed.abs());
                let [a, b] = indices.map(|index| self.slots(index, representation == 8));
                match representation {
                    8 => self.trace(&[a, b], 2.0),
                    6 => symmetrised(a, b),
                    3 => links(&[[a[0], b[0]]], 1.0),
                    _ => links(&[], 1.0),
                }
            }
            ColourFactor::T([a, i, j]) => {
                generator(self.slots(a, true), self.slots(i, false)[0], self.slots(j, false)[0])
            }
            ColourFactor::F(indices) | ColourFactor::D(indices) => {
                let [a, b, c] = indices.map(|index| self.slots(index, true));
                let sign = if matches!(factor, ColourFactor::F(_)) { -1.0 } else { 1.0 };
                [self.trace(&[a, b, c], 2.0), self.trace(&[c, b, a], 2.0 * sign)].concat()
            }
            ColourFactor::Epsilon(indices) | ColourFactor::EpsilonBar(indices) => {
                let labels = indices.map(|index| self.slots(index, false)[0]);
                let epsilons =
                    vec![Epsilon { has_anticolours: matches!(factor, ColourFactor::EpsilonBar(_)), labels }];
                vec![(Flow { links: Vec::new(), epsilons }, 1.0)]
            }
            ColourFactor::K6(indices) | ColourFactor::K6Bar(indices) => {
                let [sextet, i, j] = indices.map(|index| self.slots(index, false));
                symmetrised(sextet, [i[0], j[0]])
            }
            ColourFactor::T6([a, m, n]) => {
                let [row, column, spectator] = [(); 3].map(|()| self.fresh());
                let left = symmetrised(self.slots(m, false), [row, spectator]);
                let right = symmetrised(self.slots(n, false), [column, spectator]);
                let middle = times(&generator(self.slots(a, true), row, column), &links(&[], 2.0));
                times(&times(&left, &middle), &right)
            }
        }
    }

    /// factor × Tr(Tᵃ Tᵇ ...)
    fn trace(&mut self, octets: &[[u8; 2]], factor: f64) -> Flows {
        let inner: Vec<u8> = octets.iter().map(|_| self.fresh()).collect();
        let generators =
            (0..octets.len()).map(|at| generator(octets[at], inner[at], inner[(at + 1) % inner.len()]));
        generators.fold(links(&[], factor), |product, next| times(&product, &next))
    }
}

fn links(links: &[[u8; 2]], factor: f64) -> Flows {
    vec![(Flow { links: links.to_vec(), epsilons: Vec::new() }, factor)]
}

fn times(left: &Flows, right: &Flows) -> Flows {
    left.iter().flat_map(|(a, x)| right.iter().map(move |(b, y)| (a.times(b), x * y))).collect()
}

/// Tᵃᵢⱼ, by the Fierz identity.
fn generator(octet: [u8; 2], i: u8, j: u8) -> Flows {
    [links(&[[i, octet[1]], [octet[0], j]], FRAC_1_SQRT_2), links(&[[i, j], octet], -FRAC_1_SQRT_2 / COLOURS)]
        .concat()
}

fn symmetrised(a: [u8; 2], b: [u8; 2]) -> Flows {
    [links(&[[a[0], b[0]], [a[1], b[1]]], 0.5), links(&[[a[0], b[1]], [a[1], b[0]]], 0.5)].concat()
}
