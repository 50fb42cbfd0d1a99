//! The scalar integrals against a table, and the numbers against known values.

use num_complex::Complex64;

use super::numbers::{Complex, DoubleDouble, Real, dilogarithm_of_product, zeta_two};
use super::scalars::{Laurent, Lines, scalar_integral};

const TABLE: &str = include_str!("../../../tests/data/loops/integrals.tsv");

fn numbers(field: &str) -> Vec<f64> {
    field.split(' ').filter_map(|word| word.parse().ok()).collect()
}

/// The table's invariants are those of the legs in turn, and then a box's diagonals.
fn integral<R: Real>(invariants: &[f64], masses: &[f64], order: [usize; 4]) -> [Complex64; 3] {
    let count = masses.len();
    let place: Vec<usize> = order.into_iter().filter(|&line| line < count).collect();
    let mut lines = Lines::<R> { count, ..Lines::default() };
    let pairs = (0..count).map(|line| (line, (line + 1) % count)).chain([(0, 2), (1, 3)]);
    for ((i, j), &invariant) in pairs.zip(invariants) {
        lines.invariants[place[i]][place[j]] = invariant.into();
        lines.invariants[place[j]][place[i]] = invariant.into();
    }
    for (&line, &mass) in place.iter().zip(masses) {
        lines.squared_masses[line] = mass.into();
    }
    let Laurent { finite, single_pole, double_pole } = scalar_integral(&lines);
    [finite, single_pole, double_pole].map(Complex::to_f64)
}

/// The largest deviation from a table, in any order of the lines.
fn deviation_from<R: Real>(table: &str, tolerance: f64) -> f64 {
    let orders = (0..256).map(|number| [0, 2, 4, 6].map(|shift| number >> shift & 3));
    let orders: Vec<[usize; 4]> = orders.filter(|order| (0..4).all(|line| order.contains(&line))).collect();
    let mut largest: f64 = 0.0;
    for row in table.lines().skip(1) {
        let fields: Vec<Vec<f64>> = row.split('\t').map(numbers).collect();
        let expected = [3, 4, 5].map(|column| Complex64::new(fields[column][0], fields[column][1]));
        for &order in &orders {
            let found = integral::<R>(&fields[1], &fields[2], order);
            let deviation =
                found.iter().zip(expected).map(|(a, b)| (a - b).norm()).sum::<f64>() / expected[0].norm();
            assert!(deviation < tolerance, "{row}: {found:?} in the order {order:?}");
            largest = largest.max(deviation);
        }
    }
    largest
}

#[test]
fn scalar_integrals_match_their_table() {
    assert_eq!(TABLE.lines().count(), 154);
    let [double, extended] =
        [deviation_from::<f64>(TABLE, 1e-9), deviation_from::<DoubleDouble>(TABLE, 1e-11)];
    println!("largest deviations: {double:.0e} with 53 bits, {extended:.0e} with 106");
}

#[test]
fn wide_numbers_have_thirty_digits() {
    let number = Complex::<DoubleDouble>::from;
    let assert_same = |a: Complex<DoubleDouble>, b, what: &str| {
        assert!((a - b).to_f64().norm() < 1e-30, "{what}: {:?}", a - b)
    };
    let dilogarithm = |z| dilogarithm_of_product(number(1.0) - z, number(1.0));

    let third_of_turn = (number(-1.0) + number(-3.0).sqrt()) / number(2.0);
    let pi_i = Complex { re: 0.0.into(), im: DoubleDouble::PI };
    assert_same(third_of_turn.ln() * number(1.5), pi_i, "an angle");
    let log_two = DoubleDouble::from(std::f64::consts::LN_2) + 2.319_046_813_846_299_6e-17.into();
    assert_same(number(2.0).ln(), Complex::real(log_two), "ln 2");

    // Landen's value at the golden ratio, and Li₂(z) + Li₂(−z) = Li₂(z²) / 2 inside and outside the unit circle.
    let golden = (number(5.0).sqrt() - number(1.0)) / number(2.0);
    assert_same(
        dilogarithm(golden),
        zeta_two() * number(3.0) / number(5.0) - golden.ln() * golden.ln(),
        "Landen",
    );
    for z in [0.3, 0.99, 1.7, 6.0].map(|size| third_of_turn * number(size)) {
        assert_same(dilogarithm(z) + dilogarithm(-z), dilogarithm(z * z) / number(2.0), "duplication");
    }
}
