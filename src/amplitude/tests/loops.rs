//! Identities and limits that quark loops must satisfy.

use std::f64::consts::PI;

use super::gauge::gauge_dependence;
use crate::amplitude::*;
use crate::setup::Setup;
use crate::test_events::{self, Dice, W_MASS, Z_MASS, assert_close};

const ALPHA_S: f64 = 0.118;

struct Case {
    diagrams: Diagrams,
    point: Point,
}

impl Case {
    fn new(process: &str, energy: f64, card: &str) -> Self {
        let model = Setup::new(&test_events::settings(card)).unwrap().model.clone();
        let rows = test_events::event(process, energy, &mut Dice::new(1)).particles;
        let legs =
            rows.iter().map(|row| Leg { pdg: row.pdg, incoming: row.status < 0, open: false }).collect();
        let rules = Rules { has_quark_loop: true, is_lowest_order: true, ..Rules::default() };
        let diagrams =
            Diagrams::find(Process { legs, rules, ..Process::default() }, &model).unwrap().expect(process);
        let legs = rows.iter().map(|row| External { momentum: row.momentum, mass: row.mass }).collect();
        Self { diagrams, point: Point { legs, alpha_s: ALPHA_S, ..Point::default() } }
    }

    fn evaluate(&self) -> (f64, Stability) {
        let mut evaluator = Evaluator::new(true);
        let mut amplitudes = Amplitudes::default();
        evaluator.evaluate(&Plan::compile(&self.diagrams).unwrap(), &self.point, &mut amplitudes);
        (amplitudes.squared(), evaluator.take_stability())
    }

    /// s, t and u.
    fn invariants(&self) -> [f64; 3] {
        let [a, b, c, d] = [0, 1, 2, 3].map(|leg| self.point.legs[leg].momentum);
        [a + b, a - c, a - d].map(|sum| sum.mass_squared())
    }
}

const FOUR_LEGS: [&str; 7] =
    ["g g > z h", "g g > z z", "g g > w+ w-", "g g > z a", "g g > a a", "g g > z g", "g g > h h"];
const FIVE_LEGS: [&str; 6] =
    ["g g > z h g", "g g > w+ w- g", "g g > z a g", "g g > z g g", "u g > z z u", "d d~ > z h g"];

#[test]
fn the_ward_identity_holds_for_each_gluon_and_photon() {
    let mut largest: f64 = 0.0;
    let with_massless_b = FOUR_LEGS.into_iter().chain(FIVE_LEGS).map(|process| (process, "set mass_b 0"));
    for (process, card) in with_massless_b.chain(FOUR_LEGS.map(|process| (process, "set mass_b 4.7"))) {
        let mut case = Case::new(process, 600.0, card);
        let plan = Plan::compile(&case.diagrams).unwrap();
        let names = process.split_whitespace().filter(|&name| name != ">");
        for (leg, _) in names.enumerate().filter(|&(_, name)| name == "g" || name == "a") {
            let change = gauge_dependence(&plan, &mut case.point, leg);
            assert!(change < 1e-8, "{process}, {card}, leg {leg}: {change}");
            largest = largest.max(change);
        }
    }
    println!("largest violation: {largest:.0e}");
}

/// The test of stability changes the scale μ, on which the finite part depends exactly if a pole is left.
#[test]
fn poles_cancel_only_in_the_sum_of_all_loops() {
    for process in ["g g > z z", "g g > w+ w-", "g g > z g", "u g > z z u"] {
        let mut case = Case::new(process, 600.0, "");
        assert_eq!(case.evaluate().1, Stability::Stable, "{process}");
        let Diagrams { loops, model, .. } = &mut case.diagrams;
        let is_massless =
            |&index: &usize| loops[index].vertices.iter().all(|vertex| model.mass(vertex.quark) == 0.0);
        let largest = (0..loops.len()).filter(is_massless).max_by_key(|&index| loops[index].vertices.len());
        loops.remove(largest.unwrap());
        let (squared, stability) = case.evaluate();
        assert!(stability == Stability::Unstable && squared.is_nan(), "{process}");
    }
}

/// The effective vertex is −A H G G / 4, with A = α_s / (3π v). Its corrections are of order s / m_t².
#[test]
fn a_heavy_top_gives_the_effective_vertex() {
    let charge = (4.0 * PI / 132.507).sqrt();
    let vev = 2.0 * W_MASS * (1.0 - (W_MASS / Z_MASS).powi(2)).sqrt() / charge;
    let effective = (ALPHA_S / (3.0 * PI * vev)).powi(2);
    let strong = 4.0 * PI * ALPHA_S;
    let higgs = 125f64.powi(2);
    let check = |process: &str, energy: f64, expected: &dyn Fn(&Case) -> f64| {
        let case = Case::new(process, energy, "set mass_t 3e4");
        let (squared, _) = case.evaluate();
        println!("{process}: {:.0e}", squared / expected(&case) - 1.0);
        assert_close(squared, expected(&case), 1e-4, process);
    };
    check("g g > h", 125.0, &|_| 4.0 * effective * higgs * higgs / 256.0);
    check("g g > g h", 300.0, &|case| {
        let [s, t, u] = case.invariants();
        24.0 * strong * effective * (s.powi(4) + t.powi(4) + u.powi(4) + higgs.powi(4)) / (s * t * u) / 256.0
    });
    check("u g > u h", 300.0, &|case| {
        let [s, t, u] = case.invariants();
        4.0 * strong * effective * (s * s + u * u) / -t / 96.0
    });
    check("g g > h h", 400.0, &|case| {
        let [s, ..] = case.invariants();
        4.0 * effective * (s / vev * (3.0 * higgs / (s - higgs) - 1.0)).powi(2) / (256.0 * 2.0)
    });
}
