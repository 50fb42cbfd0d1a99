//! The momenta of a point in 106 bits, and the vectors that the reduction builds from them.
//!
//! The reduction divides by small Gram determinants. It only keeps its digits if momentum balances, gluons are
//! massless and the dual vectors are exact, all to the precision at which it runs.

use super::numbers::DoubleDouble;
use super::scalars::MOST_LINES;
use crate::amplitude::process::LegSet;
use crate::kinematics::Momentum;

/// The contravariant components t, x, y and z.
pub(super) type FourVector = [DoubleDouble; 4];

/// The diagonal of g.
pub(super) const METRIC: [f64; 4] = [1.0, -1.0, -1.0, -1.0];

#[inline]
pub(super) fn metric() -> [FourVector; 4] {
    let mut metric = [FourVector::default(); 4];
    for (axis, row) in metric.iter_mut().enumerate() {
        row[axis] = METRIC[axis].into();
    }
    metric
}

#[inline]
fn dot(a: &FourVector, b: &FourVector) -> DoubleDouble {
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
    squared_scale: DoubleDouble,
    legs: Vec<FourVector>,
    /// What flows out at each set of legs.
    outflows: Vec<FourVector>,
    invariants: Vec<DoubleDouble>,
}

impl Momenta {
    /// `inflows` must balance up to their rounding.
    pub fn set(&mut self, inflows: &[Momentum], massless: LegSet, scale: f64) {
        self.scale = scale;
        self.squared_scale = DoubleDouble::square_of(scale);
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

    #[inline]
    pub fn mass_squared(&self, mass: f64) -> DoubleDouble {
        DoubleDouble::square_of(mass) * self.squared_scale
    }
}

/// The space that the differences kᵢ − k₀ of an integral's offsets span.
#[derive(Clone, Debug, Default)]
pub(super) struct Span {
    /// vᵢ with vᵢ·(kⱼ − k₀) = δᵢⱼ, from i = 1 on.
    pub duals: [FourVector; MOST_LINES - 1],
    /// The metric of the space transverse to it.
    pub transverse: [FourVector; 4],
    /// The momentum of a lightlike bubble, which has no dual. All of space is then transverse.
    pub lightlike: Option<FourVector>,
    /// That of lines with equal masses.
    pub centre: Centre,
    dimensions: usize,
    /// k₀
    origin: FourVector,
    /// (kᵢ − k₀)², from i = 1 on.
    squares: [DoubleDouble; MOST_LINES - 1],
}

impl Span {
    /// Each offset is what flows out at a set of legs.
    pub fn of(offsets: &[LegSet], momenta: &Momenta) -> Self {
        let (origin, others) = (*momenta.outflow(offsets[0]), &offsets[1..]);
        let mut span = Self { origin, transverse: metric(), ..Self::default() };
        let mut spanning = span.duals;
        for (i, &legs) in others.iter().enumerate() {
            spanning[i] = minus(momenta.outflow(legs), &origin);
            span.squares[i] = momenta.invariant(legs ^ offsets[0]);
        }
        if others.len() == 1 && span.squares[0].to_f64() == 0.0 {
            span.lightlike = Some(spanning[0]);
        } else {
            span.dimensions = others.len();
            let mut gram = [span.squares; MOST_LINES - 1];
            for (i, &legs) in others.iter().enumerate() {
                for (j, &earlier) in others[..i].iter().enumerate() {
                    gram[i][j] =
                        (span.squares[i] + span.squares[j] - momenta.invariant(legs ^ earlier)).halved();
                    gram[j][i] = gram[i][j];
                }
            }
            span.duals = solve(gram, spanning, others.len());
            for (dual, vector) in span.duals.iter().zip(&spanning).take(others.len()) {
                for (row, &component) in span.transverse.iter_mut().zip(dual) {
                    *row = plus_multiple(row, -component, vector);
                }
            }
        }
        span.centre = Centre::of(&span, |_| DoubleDouble::default());
        span
    }
}

/// The point q = −(k₀ + w) of a span at which all denominators are equal.
#[derive(Clone, Debug, Default)]
pub(super) struct Centre {
    pub loop_momentum: FourVector,
    /// w²
    pub square: DoubleDouble,
    /// The weights with which it is the mean of the −kᵢ.
    pub shares: [DoubleDouble; MOST_LINES],
}

impl Centre {
    /// `mass_difference` gives m₀² − mᵢ².
    #[inline]
    pub fn of(span: &Span, mass_difference: impl Fn(usize) -> DoubleDouble) -> Self {
        let duals = &span.duals[..span.dimensions];
        let mut w =
            span.lightlike.map_or(FourVector::default(), |momentum| momentum.map(DoubleDouble::halved));
        let mut projections = span.squares;
        for (i, (projection, dual)) in projections.iter_mut().zip(duals).enumerate() {
            *projection = (*projection + mass_difference(i + 1)).halved();
            w = plus_multiple(&w, *projection, dual);
        }
        let mut centre = Self { loop_momentum: minus(&w.map(|part| -part), &span.origin), ..Self::default() };
        centre.shares[0] = 1.0.into();
        for (i, (&projection, dual)) in projections.iter().zip(duals).enumerate() {
            let share = dot(&w, dual);
            centre.shares[i + 1] = share;
            centre.shares[0] = centre.shares[0] - share;
            centre.square = centre.square + share * projection;
        }
        centre
    }
}

/// Applies the inverse of a matrix's first `count` rows and columns to `rows`, by Gauss-Jordan elimination with pivots.
#[inline]
pub(super) fn solve<const N: usize, const M: usize>(
    mut matrix: [[DoubleDouble; N]; N],
    mut rows: [[DoubleDouble; M]; N],
    count: usize,
) -> [[DoubleDouble; M]; N] {
    for column in 0..count {
        let size = |row: usize| matrix[row][column].to_f64().abs();
        let pivot = (column..count).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(column);
        matrix.swap(column, pivot);
        rows.swap(column, pivot);
        let inverse = DoubleDouble::from(1.0) / matrix[column][column];
        for entry in matrix[column][column + 1..count].iter_mut().chain(&mut rows[column]) {
            *entry = *entry * inverse;
        }
        let (pivot_row, pivot_side) = (matrix[column], rows[column]);
        for row in (0..count).filter(|&row| row != column) {
            let factor = matrix[row][column];
            for later in column + 1..count {
                matrix[row][later] = matrix[row][later] - factor * pivot_row[later];
            }
            for (entry, &part) in rows[row].iter_mut().zip(&pivot_side) {
                *entry = *entry - factor * part;
            }
        }
    }
    rows
}
