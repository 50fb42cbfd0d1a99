use num_complex::Complex64;

use super::boson::{BosonDecay, pair_rate};
use super::top::TopDecay;
use super::*;
use crate::decay::Channels;
use crate::model::pdg::{TOP, W, Z};
use crate::setup::Setup;
use crate::spin::{self, Density, Matrix};
use crate::steps::{Random, Step};
use crate::test_events::{self, Mean, assert_close};

fn channels(card: &str) -> Channels {
    std::sync::Arc::into_inner(Setup::new(&test_events::settings(card)).unwrap().channels).unwrap()
}

fn top_of(card: &str) -> Top {
    let Form::Top(top) = channels(card).steps.pop().unwrap().form else { panic!("{card} is no top's decay") };
    top
}

/// A decay as hit and miss proposes it, with its matrix over its bound.
fn proposal(step: &Step, mass: f64, random: &mut Random) -> (PaperDecay, Matrix) {
    let form = step.form.paper_form().unwrap();
    let mut decay = PaperDecay::isotropic(mass, random);
    form.draw_pair_mass(&mut decay, random).unwrap();
    (decay, form.matrix(&decay, form.bound(&decay)))
}

fn first_steps(channels: &Channels, parent: i32) -> impl Iterator<Item = &Step> {
    channels.all.iter().map(|channel| &channels.steps[channel.step]).filter(move |step| step.parent == parent)
}

/// By repeated squaring, which leaves the projector on the leading eigenvector.
fn largest_eigenvalue(matrix: &Matrix) -> f64 {
    let product = |a: &Matrix, b: &Matrix, scale: f64| -> Matrix {
        std::array::from_fn(|i| {
            std::array::from_fn(|j| (0..5).map(|k| a[i][k] * b[k][j]).sum::<Complex64>() * scale)
        })
    };
    let projector = (0..25).fold(*matrix, |power, _| product(&power, &power, spin::trace(&power).powi(-2)));
    spin::trace(&product(&projector, matrix, 1.0 / spin::trace(&projector)))
}

/// The largest share of its bound that a decay of this parent takes.
fn largest_weight(step: &Step, mass: f64, trials: usize) -> f64 {
    let mut random = Random::keyed([mass.to_bits()]);
    let weights = (0..trials).map(|_| largest_eigenvalue(&proposal(step, mass, &mut random).1));
    weights.fold(0.0, f64::max)
}

#[test]
fn the_boson_bounds_hold_over_thirty_widths_and_are_reached_from_the_pole_on() {
    for masses in ["massless", "herwig"] {
        let channels = channels(&format!("set product_masses {masses}; set BW_cut 30; set ckm measured"));
        for step in [W, -W, Z].into_iter().flat_map(|boson| first_steps(&channels, boson)) {
            for widths in -30..=30 {
                let mass = step.line.pole + f64::from(widths) / 30.0 * (step.line.highest - step.line.pole);
                let weight = largest_weight(step, mass, 2);
                assert!(weight <= 1.0 + 1e-12, "{:?} at {mass}: {weight}", step.products);
                assert!(widths < 0 || weight > 0.98, "{:?} at {mass}: {weight}", step.products);
            }
        }
    }
}

#[test]
fn the_top_bound_holds_and_is_nearly_reached() {
    for (masses, reach) in [("massless", 0.999), ("herwig", 0.8)] {
        let channels = channels(&format!(
            "set product_masses {masses}; set width_w 15; set BW_cut 30; set ckm measured"
        ));
        for step in [TOP, -TOP].into_iter().flat_map(|top| first_steps(&channels, top)) {
            for mass in [100.0, 173.0, 400.0] {
                let weight = largest_weight(step, mass, 400);
                assert!(weight <= 1.0 + 1e-12 && weight > reach, "{:?} at {mass}: {weight}", step.products);
            }
        }
    }
}

#[test]
fn d_max_is_the_largest_d_on_both_of_its_branches() {
    let top = top_of("set product_masses massless; decay t > b e+ ve");
    for w_mass in [20.0, 80.0, 122.0, 123.0, 150.0, 170.0] {
        let mut decay = TopDecay::new(top.masses(173.0, w_mass), false);
        let largest = (-1000..=1000).fold(0.0, |largest: f64, step| {
            decay.cos_theta = f64::from(step) / 1000.0;
            let along = |[low, high]: [f64; 2]| 0.5 * (low + high + decay.cos_theta * (high - low));
            largest.max(decay.factors_of_d().map(along).iter().product())
        });
        assert_close(largest, decay.masses.largest_d(), 1e-5, "D_max");
    }
}

#[test]
fn the_rate_in_the_w_mass_is_the_integral_of_the_helicity_amplitudes() {
    let top = top_of("set product_mass_b 20; set product_mass_c 9; set product_mass_s 14; decay t > b c s~");
    for w_mass in [25.0, 50.0, 80.0, 140.0] {
        let masses = top.masses(173.0, w_mass);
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
    let couplings = Chiral { left: 0.7, right: -0.3 };
    for masses in [[0.0, 0.0], [20.0, 20.0], [5.0, 40.0]] {
        let decay = BosonDecay::new(91.0, masses, couplings);
        let phase_space = 2.0 * crate::kinematics::two_body_momentum(91.0, masses[0], masses[1]) / 91.0;
        let rate = decay.weights.iter().sum::<f64>() * phase_space / (2.0 * 91.0 * 91.0);
        assert_close(rate, pair_rate(couplings, 91.0, masses), 1e-12, "the rate");
    }
}

/// With all parents in the state that their decays favour, the joint bound is the product of their own.
#[test]
fn the_bound_on_a_mix_of_parents_holds_and_is_nearly_reached() {
    let channels = channels(
        "set product_masses massless; decay t > b e+ ve; decay t~ > b~ e- ve~; decay w+ > e+ ve; decay z > ve ve~",
    );
    let parents = [TOP, -TOP, W, Z].map(|code| first_steps(&channels, code).next().unwrap());
    let mut random = Random::keyed([1]);
    let mut amplitudes = crate::amplitude::Amplitudes::default();
    let (mut density, mut largest, mut mean) = (Density::default(), 0.0_f64, Mean::default());
    for _ in 0..2000 {
        let (decays, matrices): (Vec<_>, Vec<_>) =
            parents.iter().map(|step| proposal(step, step.line.pole, &mut random)).unzip();
        let mut weight_of = |values: Vec<Complex64>| {
            (amplitudes.dimension, amplitudes.values) = (values.len(), values);
            density.set(&amplitudes).unwrap();
            density.trace_with(parents.iter().map(|parent| parent.states).zip(&matrices))
        };
        let favoured = decays.iter().zip(parents).fold(vec![Complex64::ONE], |joint, (decay, step)| {
            let mut first = None;
            step.form
                .paper_form()
                .unwrap()
                .for_each_term(decay, &mut |term| _ = first.get_or_insert(term.state));
            joint
                .iter()
                .flat_map(|left| first.unwrap().into_iter().take(step.states).map(move |right| left * right))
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

#[test]
fn partial_widths_match_their_closed_forms() {
    let width = |card: &str| channels(card).steps.last().unwrap().form.width();
    let inputs = "set closed_forms false; set inverse_alpha 128; set mass_w 80; set mass_z 100";
    let coupling = 4.0 * std::f64::consts::PI / 128.0 / 0.36;
    let two_body = coupling * 80.0 / (48.0 * std::f64::consts::PI);
    assert_close(width(&format!("{inputs}; decay w+ > e+ ve")), two_body, 1e-10, "W > e nu");
    let fermi = coupling / (4.0 * 2f64.sqrt() * 6400.0);
    let three_body = fermi * fermi / (192.0 * std::f64::consts::PI.powi(3));
    let card = format!("{inputs}; set mass_ta 1; set width_ta 1e-12; decay ta- > vt e- ve~");
    assert_close(width(&card), three_body, 5e-3, "the muon's formula");
}

#[test]
fn a_top_keeps_its_closed_form_when_its_tau_decays() {
    assert!(top_of("decay t > w+ b, w+ > ta+ vt, ta+").w_decay.has_later_steps());
}

#[test]
fn the_closed_forms_have_the_widths_of_the_general_steps() {
    for (line, tolerance) in [("z > b b~", 1e-10), ("w- > ta- vt~", 1e-10), ("t > b w+, w+ > e+ ve", 1e-4)] {
        let [closed, general] = [true, false].map(|is_closed| {
            let card =
                format!("set mass_b 4.7; set width_w 0.01; set closed_forms {is_closed}; decay {line}");
            let step = channels(&card).steps.pop().unwrap();
            assert_eq!(step.has_paper_form(), is_closed);
            step.form.width()
        });
        assert_close(closed, general, tolerance, line);
    }
}
