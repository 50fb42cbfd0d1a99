//! Which diagrams count.

use num_complex::Complex64;
use spindecay::{Decayer, ErrorKind, Event, Treatment};

use crate::events::*;

fn production(card: &str, event: &Event) -> f64 {
    let event = decayed(&mut decayer("set spinmode none"), event, 1);
    decayer(card).weigh(&event).unwrap().production
}

/// The two sets of diagrams have different colour, so they do not interfere.
#[test]
fn s_and_t_channel_single_top_split_the_amplitude() {
    let event = event("u g > t d b~", 500.0, &mut Dice::new(1));
    let [both, s, t] =
        ["", "set require_s_channel w+", "set forbid_s_channel w+ w-"].map(|card| production(card, &event));
    assert_close(s + t, both, 1e-10, "the sum");
    assert!(s > 1e-3 * both && t > 1e-3 * both);
    assert_eq!(production("generate p p > w+ > t b~ [QCD]", &event), s);
    assert_eq!(production("define j = j b b~; generate p p > t j $$ w+ w- [QCD]", &event), t);
}

#[test]
fn the_process_label_picks_among_generate_lines() {
    let card = "define j = j b b~; generate p p > w+ > t j [QCD] @1; add process p p > t j $$ w+ w- [QCD] @2";
    let mut event = event("u g > t d b~", 500.0, &mut Dice::new(1));
    for (label, same) in [(1, "set require_s_channel w+"), (2, "set forbid_s_channel w+")] {
        event.process_id = label;
        assert_eq!(production(card, &event), production(same, &event));
    }
}

#[test]
fn the_choice_of_diagrams_binds_the_projection() {
    // With the b̄ along the gluon, only the t channel has a Born process.
    let mut event = event("u g > t d", 500.0, &mut Dice::new(1));
    let parton = on_shell([0.0, 1e-3, -50.0], 0.0);
    event.particles[1].momentum = event.particles[1].momentum + parton;
    event.particles.push(spindecay::Particle::new(-5, 1, parton, 0.0));
    let treatment = |card| decayer(card).decay(&mut event.clone()).unwrap().treatment;
    assert_eq!(treatment("set forbid_s_channel w+"), Treatment::Projected);
    assert_eq!(treatment("set require_s_channel w+"), Treatment::Real);
}

#[test]
fn coupling_orders_select_and_add_diagrams() {
    let event = event("u u~ > t t~", 500.0, &mut Dice::new(1));
    let [strong, weak, both] =
        ["", "set qcd_order 0", "set qed_order 2"].map(|card| production(card, &event));
    assert_close(strong + weak, both, 1e-10, "the sum");
    assert!(weak > 1e-3 * strong && weak < 0.2 * strong);
    assert!(production("set qcd_order 0; set forbid_propagator z", &event) < weak);
}

#[test]
fn a_status_two_top_gives_its_w_the_helicity_fractions_of_a_top_decay() {
    let mut dice = Dice::new(1);
    let mut decayer = decayer("decay w+ > e+ ve; set spinmode auto");
    let squares = (0..30_000).map(|number| {
        let mut event = event("u b > t d", 600.0, &mut dice);
        let top = event.particles[2].momentum;
        event.particles[2].status = 2;
        for (code, p) in [24, 5].into_iter().zip(phase_space(&[W_MASS, 0.0], TOP_MASS, &mut dice)) {
            let mut product = spindecay::Particle::new(code, 1, out_of(top, p), mass(code));
            product.mothers = [3, 3];
            event.particles.push(product);
        }
        let after = decayed(&mut decayer, &event, number);
        assert_eq!(after.particles[..4], event.particles[..4]);
        assert_ne!(after.particles[4].mass, W_MASS);
        // The W's direction was drawn flat, so it lacks the weight that the top's polarisation gives it.
        let quark = into(top, event.particles[5].momentum);
        let left = 2.0 * W_MASS.powi(2) / (TOP_MASS.powi(2) + 2.0 * W_MASS.powi(2));
        let weight = 1.0 + (2.0 * left - 1.0) * cosine(quark, into(top, event.particles[3].momentum));
        let [quark, lepton] =
            [5, 7].map(|row| into(after.particles[4].momentum, after.particles[row].momentum));
        weight * (cosine(quark, lepton).powi(2) - 0.2 * (1.0 + left))
    });
    squares.collect::<Mean>().assert_is(0.0, "cos² θ*");
}

#[test]
fn a_higgs_boson_correlates_its_products_without_a_production_amplitude() {
    let mut dice = Dice::new(1);
    let mut event =
        event_with_masses("g g > w+ w-", 125.0, &mut dice, |code| if code > 0 { W_MASS } else { 35.0 });
    let mut decayer = decayer("decay w+ > e+ ve; decay w- > mu- vm~");
    assert_eq!(decayer.decay(&mut event.clone()).unwrap_err().kind(), ErrorKind::NoAmplitude);
    add_ancestor(&mut event, 25, &[2, 3]);
    // The squared amplitude of H → e⁺ ν μ⁻ ν̄ is (e·ν̄)(μ·ν), times a constant at fixed masses.
    let ratios: Vec<f64> = (0..10)
        .map(|number| {
            let event = decayed(&mut decayer, &event, number);
            let [e, ve, mu, vm] = ["e+", "ve", "mu-", "vm~"].map(|name| row(&event, name).momentum);
            decayer.weigh(&event).unwrap().spin_weight / (e.dot(vm) * mu.dot(ve))
        })
        .collect();
    ratios.iter().for_each(|&ratio| assert_close(ratio, ratios[0], 1e-9, "the ratio"));
}

#[test]
fn quark_mixing_is_used_where_the_identity_leaves_no_diagram() {
    let [diagonal, mixed] =
        ["u b > t d", "u b > t s"].map(|process| event(process, 500.0, &mut Dice::new(1)));
    let measured = production("set ckm measured", &diagonal);
    assert_close(measured / production("", &diagonal), (0.97435_f64 * 0.99912).powi(2), 1e-3, "|Vud Vtb|²");
    assert_close(production("", &mixed) / measured, (0.22501_f64 / 0.97435).powi(2), 1e-3, "|Vus / Vud|²");
}

/// Single top has one spacelike W, between two vertices of strength g.
#[test]
fn the_headers_width_scheme_reaches_propagators_and_couplings() {
    let hard = event("u b > t d", 300.0, &mut Dice::new(1));
    let event = decayed(&mut decayer("set spinmode none"), &hard, 1);
    let with = |line: &str| {
        let mut settings = settings("set width_w 20");
        settings.read_header(format!("<MG5ProcCard>\n{line}\n</MG5ProcCard>").as_bytes()).unwrap();
        Decayer::new(&settings).unwrap().weigh(&event).unwrap().production
    };
    let transfer = hard.particles[0].momentum - hard.particles[3].momentum;
    let distance = transfer.e.powi(2) - dot(spatial(transfer), spatial(transfer)) - W_MASS * W_MASS;
    let damped = with("") / (1.0 + (20.0 * W_MASS / distance).powi(2));
    assert!(damped < 0.9999 * with(""));
    assert_close(with("set zerowidth_tchannel False"), damped, 1e-10, "a spacelike width");
    let squared = |mass: f64, width: f64| Complex64::new(mass * mass, -mass * width);
    let sine_squared = |w, z| 1.0 - squared(W_MASS, w) / squared(Z_MASS, z);
    let couplings = (sine_squared(0.0, 0.0) / sine_squared(20.0, 2.44)).norm_sqr();
    assert_close(with("set complex_mass_scheme True"), damped * couplings, 1e-10, "complex masses");
}
