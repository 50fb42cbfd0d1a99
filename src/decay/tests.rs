use crate::spin::{self, Density};
use num_complex::Complex64;

use super::hit_and_miss::{bound, flat_decay};
use super::top::TopDecay;
use super::*;
use crate::model::pdg::{TOP, W, Z};
use crate::model::{FinalState, Model};
use crate::spin::Matrix;
use crate::test_events::{self, Mean, assert_close};

fn model(card: &str) -> Model {
    let settings = test_events::settings(card);
    Model::new(&settings.inputs, settings.product_masses).unwrap()
}

/// By repeated squaring, which leaves the projector on the leading eigenvector.
fn largest_eigenvalue(matrix: &Matrix) -> f64 {
    let product = |a: &Matrix, b: &Matrix, scale: f64| -> Matrix {
        std::array::from_fn(|i| {
            std::array::from_fn(|j| (0..3).map(|k| a[i][k] * b[k][j]).sum::<Complex64>() * scale)
        })
    };
    let projector = (0..25).fold(*matrix, |power, _| product(&power, &power, spin::trace(&power).powi(-2)));
    spin::trace(&product(&projector, matrix, 1.0 / spin::trace(&projector)))
}

/// The largest share of its bound that a decay of this parent takes.
fn largest_weight(parent: &Parent, shapes: &LineShapes, trials: usize) -> f64 {
    let mut random = Random::keyed([parent.mass.to_bits()]);
    let weights = (0..trials).map(|_| {
        let decay = flat_decay(parent, shapes, &mut random).unwrap();
        largest_eigenvalue(&decay.matrix(bound(parent, &decay, shapes)))
    });
    weights.fold(0.0, f64::max)
}

#[test]
fn the_boson_bounds_hold_over_thirty_widths_and_are_reached_from_the_pole_on() {
    for masses in ["massless", "herwig"] {
        let model = model(&format!("set product_masses {masses}"));
        let shapes = LineShapes::new(&model, 30.0);
        for boson in [W, -W, Z] {
            for (state, widths) in
                FinalState::all(boson).into_iter().flat_map(|s| (-30..=30).map(move |n| (s, n)))
            {
                let mass = model.mass(boson) + f64::from(widths) * model.width(boson);
                let weight =
                    largest_weight(&Parent::new(0, Channel::new(boson, state, &model), mass), &shapes, 2);
                assert!(weight <= 1.0 + 1e-12, "{state:?} at {mass}: {weight}");
                assert!(widths < 0 || weight > 0.98, "{state:?} at {mass}: {weight}");
            }
        }
    }
}

#[test]
fn the_top_bound_holds_and_is_nearly_reached() {
    for (masses, reach) in [("massless", 0.999), ("herwig", 0.8)] {
        let model = model(&format!("set product_masses {masses}; set width_w 15"));
        let shapes = LineShapes::new(&model, 30.0);
        for top in [TOP, -TOP] {
            for (state, mass) in
                FinalState::all(top).into_iter().flat_map(|s| [100.0, 173.0, 400.0].map(|m| (s, m)))
            {
                let weight =
                    largest_weight(&Parent::new(0, Channel::new(top, state, &model), mass), &shapes, 400);
                assert!(weight <= 1.0 + 1e-12 && weight > reach, "{state:?} at {mass}: {weight}");
            }
        }
    }
}

#[test]
fn d_max_is_the_largest_d_on_both_of_its_branches() {
    let model = model("set product_masses massless");
    let state = FinalState { quark: 5, fermion: 12, antifermion: -11 };
    let parent = Parent::new(0, Channel::new(TOP, state, &model), 173.0);
    for w_mass in [20.0, 80.0, 122.0, 123.0, 150.0, 170.0] {
        let mut decay =
            TopDecay::new(parent.top_masses(173.0, w_mass, &LineShapes::new(&model, 15.0)), false);
        let largest = (-1000..=1000).fold(0.0, |largest: f64, step| {
            decay.cos_theta = f64::from(step) / 1000.0;
            largest.max(decay.d())
        });
        assert_close(largest, decay.masses.largest_d(), 1e-5, "D_max");
    }
}

#[test]
fn the_rate_in_the_w_mass_is_the_integral_of_the_helicity_amplitudes() {
    let model = model("set product_mass_b 20; set product_mass_c 9; set product_mass_s 14");
    let shapes = LineShapes::new(&model, 15.0);
    let parent = Parent::new(
        0,
        Channel::new(TOP, FinalState { quark: 5, fermion: 4, antifermion: -3 }, &model),
        173.0,
    );
    for w_mass in [25.0, 50.0, 80.0, 140.0] {
        let masses = parent.top_masses(173.0, w_mass, &shapes);
        let mut decay = TopDecay::new(masses, false);
        // Two Gauss points are exact for a quadratic.
        let sums = [-1.0, 1.0].map(|sign| {
            decay.cos_theta = sign / 3f64.sqrt();
            decay.amplitudes().as_flattened().iter().map(|amplitude| amplitude * amplitude).sum::<f64>()
        });
        let integral = 0.5 * (sums[0] + sums[1]) * masses.phase_space() * 1.5 / 173f64.powi(4);
        assert_close(masses.rate(), integral, 1e-12, "the rate");
    }
}

#[test]
fn a_boson_decays_with_the_rate_of_its_partial_width() {
    let couplings = crate::model::Chiral { left: 0.7, right: -0.3 };
    for masses in [[0.0, 0.0], [20.0, 20.0], [5.0, 40.0]] {
        let decay = boson::BosonDecay::new(91.0, masses, couplings, crate::kinematics::Vector::Z);
        let phase_space = 2.0 * crate::kinematics::two_body_momentum(91.0, masses[0], masses[1]) / 91.0;
        let rate = decay.weights.iter().sum::<f64>() * phase_space / (2.0 * 91.0 * 91.0);
        assert_close(rate, crate::model::pair_rate(couplings, 91.0, masses), 1e-12, "the rate");
    }
}

/// With all parents in the state that their decays favour, the joint bound is the product of their own.
#[test]
fn the_bound_on_a_mix_of_parents_holds_and_is_nearly_reached() {
    let model = model("set product_masses massless");
    let shapes = LineShapes::new(&model, 15.0);
    let leptonic =
        |code: i32| *FinalState::all(code).iter().find(|s| s.fermion > 10 && s.quark % 5 == 0).unwrap();
    let parents = [TOP, -TOP, W, Z]
        .map(|code| Parent::new(0, Channel::new(code, leptonic(code), &model), model.mass(code)));
    let mut random = Random::keyed([1]);
    let mut amplitudes = crate::amplitude::Amplitudes::default();
    let (mut density, mut largest, mut mean) = (Density::default(), 0.0_f64, Mean::default());
    for _ in 0..2000 {
        let decays = parents.map(|parent| flat_decay(&parent, &shapes, &mut random).unwrap());
        let matrices: Vec<Matrix> =
            parents.iter().zip(&decays).map(|(p, d)| d.matrix(bound(p, d, &shapes))).collect();
        let mut weight_of = |values: Vec<Complex64>| {
            (amplitudes.dimension, amplitudes.values) = (values.len(), values);
            density.set(&amplitudes).unwrap();
            density.trace_with(parents.iter().map(|parent| parent.channel.parent).zip(&matrices))
        };
        let favoured =
            decays.iter().zip([2, 2, 3, 3]).fold(vec![Complex64::ONE], |joint, (decay, states)| {
                let mut first = None;
                decay.for_each_term(|term| _ = first.get_or_insert(term.state));
                joint
                    .iter()
                    .flat_map(|left| first.unwrap().into_iter().take(states).map(move |right| left * right))
                    .collect()
            });
        largest = largest.max(weight_of(favoured));
        let entangled =
            weight_of((0..36).map(|_| Complex64::new(random.symmetric(), random.symmetric())).collect());
        assert!(entangled <= 1.0);
        mean.add(entangled * 36.0 / matrices.iter().map(spin::trace).product::<f64>());
    }
    assert!((0.99..=1.0 + 1e-12).contains(&largest), "{largest}");
    mean.assert_is(1.0, "the spin weight");
}
