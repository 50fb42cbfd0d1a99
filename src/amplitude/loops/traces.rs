//! The Dirac trace Tr(V₀ S₀ V₁ S₁ ...) around a ring, for every polarisation of its vertices at once.
//!
//! In Weyl's basis each entry of a propagator's numerator Sᵢ = ℓ̸ᵢ + mᵢ is its mass or one light-cone component of ℓᵢ,
//! and each light-cone polarisation of a vertex is one entry of its matrix. So the trace needs no algebra for an event.
//! Each of its components is a short sum of *products*, which are integrals over one such factor from each line.
//!
//! The loop momentum also has a part q̃ outside four dimensions, whose square gives the rational terms R2 (Ossola,
//! Papadopoulos and Pittau, arXiv:0802.1876). It anticommutes with γ^μ and γ₅, and is never moved past V₀. That vertex
//! is colourless, so any anomaly lies in its current, and the gluons' currents are conserved.

use super::monomials::MONOMIALS;
use super::numbers::Twin;
use crate::amplitude::diagrams::MAX_RING;

/// The factors that a line offers: its mass, and the four components of its momentum.
const FACTORS: usize = 5;

/// One bit for each vertex or line of a ring.
pub(super) type Mask = usize;

fn has(mask: Mask, place: usize) -> bool {
    mask >> place & 1 == 1
}

/// A line's mass, and what its momentum adds to the loop momentum, as t, x, y and z.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Numerator {
    pub mass: f64,
    pub offset: [f64; 4],
}

impl Numerator {
    /// Turns the integrals over 1 and the loop momentum's t, x, y and z into those over this line's factors.
    #[inline(always)]
    fn factors(&self, [one, t, x, y, z]: [Twin; FACTORS]) -> [Twin; FACTORS] {
        let [kt, kx, ky, kz] = self.offset;
        let [t, x, y, z] = [t + one * kt, x + one * kx, y + one * ky, z + one * kz];
        let iy = y.times_i();
        [one * self.mass, t + z, t - z, x + iy, x - iy]
    }
}

/// The most products of a ring, with room for those of R2.
pub(super) const MOST_PRODUCTS: usize = FACTORS.pow(MAX_RING as u32) + 1;

/// Sets the products from a ring's tensor integrals. They are numbered in base 5, and R2's integrals follow them.
/// Both lists must have the length [`MOST_PRODUCTS`].
#[inline(always)]
pub(super) fn set_products(
    tensor: &[Twin],
    lines: &[Numerator],
    products: &mut Vec<Twin>,
    spare: &mut Vec<Twin>,
) {
    let count = FACTORS.pow(lines.len() as u32);
    for (product, &monomial) in products.iter_mut().zip(&MONOMIALS.of_choice[..count]) {
        *product = tensor[usize::from(monomial)];
    }
    let others = count / FACTORS;
    // Each turn takes the fastest digit and makes it the slowest, so the last restores their order.
    for &line in lines {
        let (masses, rest) = spare.split_at_mut(others);
        let (pluses, rest) = rest.split_at_mut(others);
        let (minuses, rest) = rest.split_at_mut(others);
        let (acrosses, rest) = rest.split_at_mut(others);
        let conjugates = &mut rest[..others];
        let integrals = &products.as_chunks().0[..others];
        for at in 0..others {
            [masses[at], pluses[at], minuses[at], acrosses[at], conjugates[at]] = line.factors(integrals[at]);
        }
        std::mem::swap(products, spare);
    }
    if let [a, b, c] = lines {
        // In a triangle q̃² gives −1/2, and q̃² q gives Σ k / 6.
        let mean = |axis: usize| Twin::from((a.offset[axis] + b.offset[axis] + c.offset[axis]) / 6.0);
        let integrals = [Twin::from(-0.5), mean(0), mean(1), mean(2), mean(3)];
        for (rational, line) in products[count..].as_chunks_mut().0.iter_mut().zip(lines) {
            *rational = line.factors(integrals);
        }
    } else {
        // Those of a box are constants.
        products[count] = 1.0.into();
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    /// The component of the trace, in which the polarisation of the first vertex varies fastest.
    pub component: u16,
    pub product: u16,
    pub weight: f64,
}

/// The terms that have the same couplings and masses.
#[derive(Clone, Debug)]
pub(super) struct Terms {
    /// The vertices that have their right-handed coupling.
    pub right_handed: Mask,
    /// The lines that give their mass.
    pub masses: Mask,
    pub list: Vec<Term>,
}

/// Which vertices of a ring are those of vectors, and not of scalars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub vertices: usize,
    pub vectors: Mask,
}

impl Shape {
    pub fn has_vector_at(self, vertex: usize) -> bool {
        has(self.vectors, vertex)
    }

    pub fn components(self) -> usize {
        4usize.pow(self.vectors.count_ones())
    }

    /// The whole trace. A spinor runs from right to left, through line i and then vertex i.
    pub fn trace(self) -> Vec<Terms> {
        let count = self.vertices;
        let mut trace = Vec::new();
        // The lines that give q̃. A pentagon converges, and so has none.
        let is_possible = |extra: &Mask| *extra == 0 || (count <= 4 && extra.count_ones().is_multiple_of(2));
        for extra in (0..1 << count).filter(is_possible) {
            for chiralities in 0..1 << count {
                let leaving = chiralities ^ self.vectors;
                let momenta = chiralities ^ (leaving >> 1 | (leaving & 1) << (count - 1));
                if momenta & extra != 0 {
                    continue;
                }
                // Joining a pair of q̃ reverses γ^μ and γ₅ in all that lies between them.
                let is_between = |vertex: &usize| (extra & ((1 << vertex) - 1)).count_ones() % 2 == 1;
                let between: Mask = (0..count).filter(is_between).map(|vertex| 1 << vertex).sum();
                let gammas = (between & self.vectors).count_ones() + (between & momenta).count_ones();
                let path =
                    Path { shape: self, chiralities, momenta, extra, sign: (-1f64).powi(gammas as i32) };
                let list: Vec<Term> = (0..1 << (2 * count)).filter_map(|spins| path.term(spins)).collect();
                if !list.is_empty() {
                    let masses = ((1 << count) - 1) & !(momenta | extra);
                    trace.push(Terms { right_handed: chiralities ^ between, masses, list });
                }
            }
        }
        trace
    }
}

/// One choice of blocks in the product of Dirac matrices.
struct Path {
    shape: Shape,
    /// The vertices that a right-handed spinor enters.
    chiralities: Mask,
    /// The lines that give their four-dimensional momentum.
    momenta: Mask,
    /// The lines that give q̃.
    extra: Mask,
    sign: f64,
}

impl Path {
    /// `spins` has two bits for each vertex: the index of the Weyl spinor that enters it, and of that which leaves.
    fn term(&self, spins: usize) -> Option<Term> {
        let Shape { vertices, vectors } = self.shape;
        let entering = |vertex: usize| spins >> (2 * vertex) & 1;
        let leaving = |vertex: usize| spins >> (2 * (vertex % vertices) + 1) & 1;
        let mut weight = self.sign;
        let mut slashed = |is_right: bool, row: usize, column: usize| {
            weight *= if is_right && row != column { -1.0 } else { 1.0 };
            (if is_right { [[1, 3], [2, 0]] } else { [[0, 3], [2, 1]] })[row][column]
        };
        let mut component = 0;
        let mut factors = Vec::new();
        for at in (0..vertices).rev() {
            let is_right = has(self.chiralities, at);
            if has(vectors, at) {
                component = 4 * component + slashed(is_right, leaving(at), entering(at));
            } else if leaving(at) != entering(at) {
                return None;
            }
            if has(self.momenta, at) {
                factors.push(1 + slashed(!is_right, entering(at), leaving(at + 1)));
            } else if entering(at) != leaving(at + 1) {
                return None;
            } else if !has(self.extra, at) {
                factors.push(0);
            }
        }
        let rational = FACTORS.pow(vertices as u32);
        let (product, constant) = match factors[..] {
            _ if self.extra == 0 => (factors.iter().fold(0, |number, factor| FACTORS * number + factor), 1.0),
            [factor] => (rational + FACTORS * self.extra.trailing_ones() as usize + factor, 1.0),
            // In a box q̃⁴ gives −1/6, and q̃² q q gives −g / 12, where g has the light-cone entries 2 and −2.
            [] | [1, 2] | [2, 1] => (rational, -1.0 / 6.0),
            [3, 4] | [4, 3] => (rational, 1.0 / 6.0),
            _ => return None,
        };
        Some(Term { component: component as u16, product: product as u16, weight: weight * constant })
    }
}
