//! The momenta of a point in 106 bits, and the vectors that the reduction builds from them.
//!
//! The reduction divides by small Gram determinants. It only keeps its digits if momentum balances, gluons are
//! massless and the dual vectors are exact, all to the precision at which it runs.

use super::numbers::DoubleDouble;
use crate::amplitude::diagrams::MAX_RING;
use crate::amplitude::process::LegSet;
use crate::kinematics::Momentum;

/// The contravariant components t, x, y and z.
pub(super) type FourVector = [DoubleDouble; 4];

#[inline]
pub(super) fn dot(a: &FourVector, b: &FourVector) -> DoubleDouble {
    a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]
}

/// a + factor × b
#[inline]
pub(super) fn plus_multiple(a: &FourVector, factor: DoubleDouble, b: &FourVector) -> FourVector {
    [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]]
}

fn minus(a: &FourVector, b: &FourVector) -> FourVector {
    std::array::from_fn(|axis| a[axis] - b[axis])
}

#[derive(Debug, Default)]
pub(super) struct Momenta {
    /// The factor that turns GeV into their unit.
    pub scale: f64,
    legs: Vec<FourVector>,
    /// What flows out at each set of legs.
    outflows: Vec<FourVector>,
    invariants: Vec<DoubleDouble>,
}

impl Momenta {
    /// `inflows` must balance up to their rounding.
    pub fn set(&mut self, inflows: &[Momentum], massless: LegSet, scale: f64) {
        self.scale = scale;
        self.legs.clear();
        for (leg, &Momentum { px, py, pz, e }) in inflows.iter().enumerate() {
            let mut outflow = [e, px, py, pz].map(|component| DoubleDouble::from(-component) * scale.into());
            if massless >> leg & 1 == 1 {
                let length =
                    outflow[1..].iter().map(|&component| component * component).sum::<DoubleDouble>().sqrt();
                outflow[0] = if e > 0.0 { -length } else { length };
            }
            self.legs.push(outflow);
        }
        self.balance(massless);

        self.outflows.clear();
        self.outflows.push(FourVector::default());
        for leg in &self.legs {
            for earlier in 0..self.outflows.len() {
                self.outflows.push(std::array::from_fn(|axis| self.outflows[earlier][axis] + leg[axis]));
            }
        }
        let all = (self.outflows.len() - 1) as LegSet;
        let is_massless = |legs: LegSet| legs.count_ones() <= 1 && legs & !massless == 0;
        self.invariants.clear();
        self.invariants.extend((0..).zip(&self.outflows).map(|(legs, sum)| {
            if is_massless(legs) || is_massless(all & !legs) { 0.0.into() } else { dot(sum, sum) }
        }));
    }

    /// A massive leg takes up the rounding. Without one the second leg does, and the first is scaled to keep it massless.
    fn balance(&mut self, massless: LegSet) {
        let massive = (0..self.legs.len()).find(|leg| massless >> leg & 1 == 0);
        let absorber = massive.unwrap_or(1);
        let balanced = self.legs.iter().fold(self.legs[absorber], |rest, leg| minus(&rest, leg));
        self.legs[absorber] = balanced;
        if massive.is_none() {
            let first = self.legs[0];
            let stretch = dot(&balanced, &balanced) / (dot(&balanced, &first) * 2.0.into());
            self.legs[0] = plus_multiple(&first, stretch, &first);
            self.legs[1] = plus_multiple(&balanced, -stretch, &first);
        }
    }

    pub fn outflow(&self, legs: LegSet) -> &FourVector {
        &self.outflows[usize::from(legs)]
    }

    pub fn invariant(&self, legs: LegSet) -> DoubleDouble {
        self.invariants[usize::from(legs)]
    }

    pub fn mass_squared(&self, mass: f64) -> DoubleDouble {
        let scaled = DoubleDouble::from(mass) * self.scale.into();
        scaled * scaled
    }
}

/// The space that the differences kᵢ − k₀ of an integral's offsets span.
#[derive(Clone, Debug, Default)]
pub(super) struct Span {
    /// vᵢ with vᵢ·(kⱼ − k₀) = δᵢⱼ, from i = 1 on.
    pub duals: [FourVector; MAX_RING - 1],
    /// The metric of the space transverse to it.
    pub transverse: [FourVector; 4],
    /// The momentum of a lightlike bubble, which has no dual. All of space is then transverse.
    pub lightlike: Option<FourVector>,
}

impl Span {
    /// Each offset is what flows out at a set of legs.
    pub fn of(offsets: &[LegSet], momenta: &Momenta) -> Self {
        let count = offsets.len() - 1;
        let mut span = Self::default();
        let mut spanning = span.duals;
        for (vector, &legs) in spanning.iter_mut().zip(&offsets[1..]) {
            *vector = minus(momenta.outflow(legs), momenta.outflow(offsets[0]));
        }
        for (axis, row) in span.transverse.iter_mut().enumerate() {
            row[axis] = if axis == 0 { 1.0 } else { -1.0 }.into();
        }
        if count == 1 && momenta.invariant(offsets[0] ^ offsets[1]).to_f64() == 0.0 {
            return Self { lightlike: Some(spanning[0]), ..span };
        }
        span.duals = duals_of(spanning, count);
        for (dual, vector) in span.duals.iter().zip(&spanning).take(count) {
            for (row, &component) in span.transverse.iter_mut().zip(dual) {
                *row = plus_multiple(row, -component, vector);
            }
        }
        span
    }
}

/// Applies the inverse Gram matrix of the first `count` vectors to them, by Gauss-Jordan elimination with pivots.
fn duals_of(mut vectors: [FourVector; 4], count: usize) -> [FourVector; 4] {
    let mut gram = [FourVector::default(); 4];
    for (i, j) in (0..count).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        gram[i][j] = dot(&vectors[i], &vectors[j]);
        gram[j][i] = gram[i][j];
    }
    for column in 0..count {
        let size = |row: usize| gram[row][column].to_f64().abs();
        let pivot = (column..count).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(column);
        gram.swap(column, pivot);
        vectors.swap(column, pivot);
        let inverse = DoubleDouble::from(1.0) / gram[column][column];
        gram[column] = gram[column].map(|entry| entry * inverse);
        vectors[column] = vectors[column].map(|component| component * inverse);
        for row in (0..count).filter(|&row| row != column) {
            let factor = -gram[row][column];
            gram[row] = plus_multiple(&gram[row], factor, &gram[column]);
            vectors[row] = plus_multiple(&vectors[row], factor, &vectors[column]);
        }
    }
    vectors
}
