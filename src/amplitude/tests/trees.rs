//! Identities and closed forms that tree amplitudes must satisfy.

use num_complex::Complex64;

use super::gauge::gauge_dependence;
use crate::amplitude::*;
use crate::setup::Setup;
use crate::test_events::{self, Dice, TOP_MASS, assert_close};

struct Case {
    plan: Plan,
    point: Point,
}

impl Case {
    /// With physical widths.
    fn new(process: &str, qed_order: Option<(u32, u32)>) -> Self {
        Self::with_open_legs(process, qed_order, 0)
    }

    /// The tops are open too.
    fn with_open_legs(process: &str, qed_order: Option<(u32, u32)>, open: LegSet) -> Self {
        let model = Setup::new(&test_events::settings("set mass_ta 0")).unwrap().model;
        let rows = test_events::event(process, 1100.0, &mut Dice::new(1)).particles;
        let legs = rows
            .iter()
            .enumerate()
            .map(|(at, row)| Leg {
                pdg: row.pdg,
                incoming: row.status < 0,
                open: row.pdg.abs() == 6 || open >> at & 1 == 1,
            })
            .collect();
        let rules = Rules { is_lowest_order: qed_order.is_none(), ..Rules::default() };
        let spec = Process { legs, floating: vec![6], rules, ..Process::default() };
        let plan = Plan::compile(&Diagrams::find(spec, &model).unwrap().expect(process)).unwrap();
        let legs = rows.iter().map(|row| External { momentum: row.momentum, mass: row.mass }).collect();
        Self { plan, point: Point { legs, masses: vec![TOP_MASS], alpha_s: 0.118, ..Point::default() } }
    }

    fn amplitudes(&self, simd: bool) -> Amplitudes {
        let mut amplitudes = Amplitudes::default();
        Evaluator::new(simd).evaluate(&self.plan, &self.point, &mut amplitudes);
        amplitudes
    }
}

const WITH_GAUGE_BOSONS: [&str; 16] = [
    "g g > t t~",
    "g g > t t~ g",
    "g g > t t~ g g",
    "g g > t t~ h",
    "g g > t t~ z",
    "g g > t t~ t t~",
    "u u~ > t t~ a",
    "u g > t t~ w+ d",
    "g b > t w-",
    "u g > t b~ d",
    "u d~ > w+ a",
    "u d~ > w+ z a",
    "a a > w+ w-",
    "a a > w+ w- h h",
    "e+ e- > w+ w- z a",
    "u d~ > w+ g g g",
];

#[test]
fn ward_identities_hold_with_physical_widths() {
    for (process, qed_order) in WITH_GAUGE_BOSONS.into_iter().flat_map(|p| [(p, None), (p, Some((0, 9)))]) {
        let mut case = Case::new(process, qed_order);
        let names = process.split_whitespace().filter(|&name| name != ">");
        for (leg, _) in names.enumerate().filter(|&(_, name)| name == "g" || name == "a") {
            let change = gauge_dependence(&case.plan, &mut case.point, leg);
            assert!(change < 1e-11, "{process}, leg {leg}: {change}");
        }
    }
}

#[test]
fn a_wrong_top_mass_in_the_propagators_breaks_the_ward_identity() {
    let mut case = Case::new("g g > t t~", None);
    case.point.masses[0] += 1.0;
    assert!(gauge_dependence(&case.plan, &mut case.point, 0) > 1e-4);
}

#[test]
fn the_portable_path_agrees_with_the_vector_path() {
    for process in WITH_GAUGE_BOSONS {
        let case = Case::new(process, None);
        let [vector, portable] = [true, false].map(|simd| case.amplitudes(simd).values);
        let largest = vector.iter().map(|value| value.norm()).fold(0.0, f64::max);
        assert!(vector.iter().zip(&portable).all(|(a, b)| (a - b).norm() < 1e-11 * largest), "{process}");
    }
}

fn add_density(sum: &mut Vec<Complex64>, amplitudes: &Amplitudes, weight: f64) {
    sum.resize(amplitudes.dimension.pow(2), Complex64::ZERO);
    for row in amplitudes.rows() {
        let products = row.iter().flat_map(|left| row.iter().map(move |right| left * right.conj()));
        sum.iter_mut()
            .zip(products)
            .for_each(|(sum, product)| *sum += product * amplitudes.normalisation * weight);
    }
}

/// In double and single precision, with and without a mirror, and with blocks of colour.
#[test]
fn drawn_rows_average_to_the_density_matrix() {
    const DRAWS: usize = 3000;
    for process in ["g g > t t~", "u u~ > t t~ z", "u g > t t~ u", "g g > t t~ t t~", "g g > t t~ g g g"] {
        let (case, mut evaluator, mut drawn) =
            (Case::new(process, None), Evaluator::new(true), Amplitudes::default());
        let (all, mut exact, mut mean) = (case.amplitudes(true), Vec::new(), Vec::new());
        add_density(&mut exact, &all, 1.0 / all.squared());
        for index in 0..DRAWS {
            let choice =
                [(index as f64 + 0.5) / DRAWS as f64, (index as f64 * 0.618_033_988_749_895).fract()];
            let squared = evaluator.draw(&case.plan, &case.point, choice, &mut drawn.values, None);
            assert_close(squared, all.squared(), 1e-5, process);
            (drawn.dimension, drawn.normalisation) = (all.dimension, 1.0);
            add_density(&mut mean, &drawn, 1.0 / (drawn.squared() * DRAWS as f64));
        }
        let largest = exact.iter().zip(&mean).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
        assert!(largest < 0.5 / (DRAWS as f64).sqrt(), "{process}: {largest}");
    }
}

/// An open gluon has no mirror image, so all of its helicities are computed.
#[test]
fn the_mirror_gives_the_rows_that_are_not_computed() {
    for process in ["g g > t t~", "g g > t t~ h", "u g > t t~ u", "g g > t t~ t t~"] {
        let (mirrored, plain) = (Case::new(process, None), Case::with_open_legs(process, None, 1));
        assert!(mirrored.plan.mirror.is_some() && plain.plan.mirror.is_none(), "{process}");
        let halved = mirrored.amplitudes(true);
        let mut whole = plain.amplitudes(true);
        let mut densities = [Vec::new(), Vec::new()];
        whole.dimension /= 2;
        add_density(&mut densities[0], &halved, 1.0 / halved.squared());
        add_density(&mut densities[1], &whole, 1.0 / halved.squared());
        assert!(densities[0].iter().zip(&densities[1]).all(|(a, b)| (a - b).norm() < 1e-12), "{process}");
    }
    assert!(Case::new("u u~ > t t~ z", None).plan.mirror.is_none());
}

/// Five gluons have only maximally helicity-violating amplitudes, and no colour interference.
#[test]
fn five_gluons_match_the_formula_of_parke_and_taylor() {
    let case = Case::new("g g > g g g", None);
    let s = |a: usize, b: usize| 2.0 * case.point.legs[a].momentum.dot(case.point.legs[b].momentum);
    let numerator: f64 = (0..5).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| s(a, b).powi(4)).sum();
    let orders = (0..256).map(|n| [0, n % 4 + 1, n / 4 % 4 + 1, n / 16 % 4 + 1, n / 64 + 1]);
    let permutations = orders.filter(|order| (1..5).all(|leg| order.contains(&leg)));
    let cycles: f64 =
        permutations.map(|o| (0..5).map(|at| 1.0 / s(o[at], o[(at + 1) % 5])).product::<f64>()).sum();
    let summed = 2.0 * (4.0 * std::f64::consts::PI * 0.118).powi(3) * 27.0 * 8.0 * numerator * cycles;
    assert_close(case.amplitudes(true).squared(), summed / (256.0 * 6.0), 1e-10, "g g > g g g");
}

/// A wrong sign or factor among the weak vertices would make longitudinal bosons grow with energy.
#[test]
fn weak_amplitudes_stay_unitary_at_high_energy() {
    for process in [
        "e+ e- > w+ w- z",
        "e+ e- > z h h",
        "u d~ > w+ z z",
        "b b~ > w+ w- h",
        "e+ e- > z h h h",
        "u u~ > w+ w- w+ w-",
    ] {
        let mut case = Case::new(process, None);
        let legs = case.point.legs.len() as i32;
        let [lower, higher] = [2e4, 2e5].map(|energy| {
            let rows = test_events::event(process, energy, &mut Dice::new(2)).particles;
            case.point.legs.iter_mut().zip(rows).for_each(|(leg, row)| leg.momentum = row.momentum);
            case.amplitudes(true).squared() * (energy / 246.0).powi(2 * (legs - 4))
        });
        assert!(higher < 1.1 * lower, "{process}: {lower} grows to {higher}");
    }
}
