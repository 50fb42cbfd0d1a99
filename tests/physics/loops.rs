//! Loop-induced production: what chooses it, and what happens where it is unstable.

use std::f64::consts::PI;

use spindecay::{Decayer, Error, ErrorKind, Event, Settings, Treatment};

use crate::events::*;

const HEAVY_QUARK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/models/heavy_quark");
const USUAL_FILTER: &str = "--loop_filter=max(loop_pdgs)<7<21<max(struct_pdgs)";

fn weighed(card: &str, event: &Event) -> Result<f64, Error> {
    let event = decayed(&mut decayer("set spinmode none"), event, 1);
    Ok(decayer(card).weigh(&event)?.production)
}

#[track_caller]
fn production(card: &str, event: &Event) -> f64 {
    weighed(card, event).unwrap()
}

#[track_caller]
fn assert_refused(result: Result<f64, Error>, cause: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

/// g g → Z Z at 500 GeV.
fn with_transverse_momentum(pt: f64) -> Event {
    let mut event = event("g g > z z", 500.0, &mut Dice::new(1));
    let along = (250.0 * 250.0 - Z_MASS * Z_MASS - pt * pt).sqrt();
    for (row, sign) in event.particles[2..].iter_mut().zip([1.0, -1.0]) {
        row.momentum = on_shell([sign * pt, 0.0, sign * along], Z_MASS);
    }
    event
}

#[test]
fn every_spelling_chooses_the_same_loops() {
    let event = event("g g > z h", 400.0, &mut Dice::new(1));
    let expected = production("set loop_induced true", &event);
    for brackets in ["[noborn=QCD]", "[ noborn = QCD ]", "[sqrvirt=QCD]", "[QCD]", "QED=2 QCD=0 [noborn=QCD]"]
    {
        assert_eq!(production(&format!("generate g g > z h {brackets}"), &event), expected, "{brackets}");
    }
    assert_refused(weighed("", &event), "no tree-level");
    assert_refused(weighed("", &event), "`set loop_induced true`");
    assert_refused(
        weighed("generate g g > z h [noborn=QCD]; set loop_induced false", &event),
        "no tree-level",
    );
    assert_refused(weighed("generate g g > z h [noborn=QED]", &event), "other loops");
    assert_refused(weighed("generate g g > z h [QCD] --loop_filter=n>3", &event), "another `--loop_filter`");
    assert_refused(weighed("generate g g > z h QED=1 [noborn=QCD]", &event), "no closed quark loop");
}

#[test]
fn propagators_can_be_required_and_forbidden() {
    let event = event("g g > z z", 400.0, &mut Dice::new(1));
    let of = |line: &str, card: &str| production(&format!("generate {line} [noborn=QCD]; {card}"), &event);
    let [whole, higgs, boxes] = ["g g > z z", "g g > h > z z", "g g > z z $$ h"].map(|line| of(line, ""));
    assert_close(of("g g > z z / h", ""), boxes, 1e-12, "no Higgs boson");
    assert_close(of("g g > z z", "set yukawa_t 0"), boxes, 1e-9, "no Yukawa coupling");
    // The interference is linear in the coupling.
    let interference = whole - higgs - boxes;
    let doubled = of("g g > z z", &format!("set yukawa_t {}", 2.0 * TOP_MASS));
    assert_close(doubled, boxes + 2.0 * interference + 4.0 * higgs, 1e-9, "twice the coupling");
    assert!(interference.abs() > 1e-3 * whole);
    // Without the top, the massless quarks differ only by their couplings.
    assert_close(
        of("g g > z z / t c u s d", "") * 9.0,
        of("g g > z z / t c u", ""),
        1e-9,
        "three equal quarks",
    );
}

/// A heavy Higgs boson's row says which diagram the generator picked, and must not remove the boxes.
#[test]
fn a_row_above_the_bosons_changes_nothing() {
    let plain = event("g g > z z", 400.0, &mut Dice::new(1));
    let mut with_row = plain.clone();
    add_ancestor(&mut with_row, 25, &[2, 3]);
    for choice in ["generate g g > z z [noborn=QCD]", "generate g g > z z [QCD]", "set loop_induced true"] {
        let card = format!("set mass_h 400; set width_h 30; {choice}");
        let [without, with] = [&plain, &with_row].map(|event| decayer(&card).density(event).unwrap().matrix);
        let differences = without.as_flattened().iter().zip(with.as_flattened()).map(|(a, b)| (a - b).abs());
        assert!(differences.fold(0.0, f64::max) < 1e-9, "{choice}");
    }
}

#[test]
fn external_quarks_get_the_closed_loops_and_a_warning() {
    let mut event = event("u g > z h u", 600.0, &mut Dice::new(1));
    let line = "generate p p > z h j [noborn=QCD]";
    let expected = production(&format!("{line} {USUAL_FILTER}"), &event);
    assert_eq!(production(line, &event), expected);
    assert_eq!(production(&format!("generate g g > z h [QCD]; add process{}", &line[8..]), &event), expected);
    assert!(production("generate p p > z h [QCD]", &event) > 10.0 * expected);
    assert_refused(weighed(&format!("{line} --loop_filter=n>3"), &event), "--loop_filter");

    let mut decayer = decayer(line);
    decayer.decay(&mut event).unwrap();
    assert!(decayer.run_summary().warnings().any(|(warning, _)| warning.contains("only closed quark loops")));
}

#[test]
fn loops_beyond_the_engine_are_refused_by_name() {
    for (process, cause) in
        [("g g > z z g g", "loop of 6 lines"), ("g g > z z h", "box without a real gluon")]
    {
        let event = event(process, 900.0, &mut Dice::new(1));
        assert_refused(weighed("set loop_induced true", &event), cause);
    }
}

#[test]
fn an_unstable_point_is_rescued_or_cannot_be_correlated() {
    let card = "generate g g > z z [noborn=QCD]";
    let mut decayer_with_errors = decayer(card);
    for (pt, rescues) in [(100.0, 0), (0.5, 1)] {
        let outcome = decayer_with_errors.decay(&mut with_transverse_momentum(pt)).unwrap();
        assert_eq!(
            (outcome.treatment, decayer_with_errors.run_summary().rescues()),
            (Treatment::Born, rescues)
        );
    }
    let mut hopeless = with_transverse_momentum(1e-6);
    let error = decayer_with_errors.decay(&mut hopeless).unwrap_err();
    assert!(error.kind() == ErrorKind::Kinematics && error.to_string().contains("unstable"), "{error}");
    let outcome = decayer(&format!("{card}; set uncorrelated decay")).decay(&mut hopeless).unwrap();
    assert_eq!(outcome.treatment, Treatment::Uncorrelated);
}

/// The pentagons' Gram determinant vanishes there. The values are MadLoop's, with COLLIER.
#[test]
fn five_momenta_in_one_plane_need_no_rescue() {
    let mut event = event("g g > z z g", 600.0, &mut Dice::new(1));
    for (row, [x, z]) in event.particles[2..].iter_mut().zip([[60.0, 110.0], [-100.0, -30.0], [40.0, -80.0]])
    {
        row.momentum = on_shell([x, 0.0, z], row.mass);
    }
    let energy: f64 = event.particles[2..].iter().map(|row| row.momentum.e).sum();
    for (row, sign) in event.particles.iter_mut().zip([0.5, -0.5]) {
        row.momentum = on_shell([0.0, 0.0, sign * energy], 0.0);
    }
    let card = "set loop_induced true; set g_scale 0; set mass_b 4.7; set mass_w 80.41900244575616";
    for (yukawa, expected) in [(173, 2.601_387_028_6e-6), (-120, 2.931_833_580_5e-6)] {
        let card = format!("{card}; set yukawa_t {yukawa}");
        assert_close(production(&card, &event), expected, 1e-8, &card);
    }
    let mut decayer = decayer(card);
    decayer.decay(&mut event).unwrap();
    assert_eq!(decayer.run_summary().rescues(), 0);
}

#[test]
fn the_portable_path_gives_the_same_loops() {
    let event = event("g g > w+ w-", 400.0, &mut Dice::new(1));
    let [portable, vector] =
        ["false", "true"].map(|simd| production(&format!("set loop_induced true; set simd {simd}"), &event));
    assert_close(portable, vector, 1e-10, "simd");
}

/// The Higgs boson's diagram is linear in the top's Yukawa coupling, whatever the masses of the Z's.
#[test]
fn a_coupling_weight_follows_the_loop_in_every_spin_mode() {
    for mode in ["onshell", "PA", "auto", "full"] {
        let doubled = 2.0 * TOP_MASS;
        let card = format!(
            "generate g g > h > z z [noborn=QCD]; set spinmode {mode}; set reweight twice yukawa_t={doubled}"
        );
        let event = decayed(&mut decayer(&card), &event("g g > z z", 400.0, &mut Dice::new(1)), 1);
        assert_close(event.weights[0], 4.0, 1e-8, mode);
    }
}

fn with_heavy_quark(card: &str, process: &str, energy: f64) -> Result<f64, Error> {
    let model =
        format!("set model {HEAVY_QUARK}\ngenerate {process} [noborn=QCD]\ndecay phi > e+ e-\n{card}");
    let mass = |code| if code == 35 { 300.0 } else { 0.0 };
    let mut event = event_with_masses(&process.replace("phi", "35"), energy, &mut Dice::new(1), mass);
    let mut decayer = Decayer::new(&Settings::from_card(&format!("{model}\nset spinmode onshell"))?)?;
    decayer.decay(&mut event)?;
    Ok(decayer.weigh(&event)?.production)
}

/// With τ = m² / 4M² and f = arcsin² √τ, the form factors are 2 [τ + (τ − 1) f] / τ² and 2 f / τ, and they do not
/// interfere in the sum over helicities (Djouadi, hep-ph/0503172 and hep-ph/0503173).
#[test]
fn a_model_gives_the_form_factors_of_a_scalar_and_a_pseudoscalar() {
    let tau = (300.0f64 / 800.0).powi(2);
    let f = tau.sqrt().asin().powi(2);
    for (even, odd) in [(1.0, 0.0), (0.0, 1.0), (0.3, -0.7)] {
        let form_factors = (even * 2.0 * (tau + (tau - 1.0) * f) / (tau * tau)).hypot(odd * 2.0 * f / tau);
        let expected = 4.0 * (0.118 * form_factors * 300.0 * 300.0 / (4.0 * PI * 400.0)).powi(2) / 256.0;
        let found = with_heavy_quark(&format!("set even {even}; set odd {odd}"), "g g > phi", 300.0);
        assert_close(found.unwrap(), expected, 1e-9, "g g > phi");
    }
}

#[test]
fn a_model_with_other_loops_is_refused_by_the_name_of_their_vertex() {
    let of = |card: &str| with_heavy_quark(&format!("set even 1; {card}"), "g g > phi phi", 800.0);
    assert_refused(of("set portal 10"), "vertex of x~ x h2");
    assert_refused(of("set contact 0.01"), "vertex of q~ q h2 h2");
    assert_eq!(of("set portal 10; set forbid_propagator x").unwrap(), of("").unwrap());
}

#[test]
fn a_weight_is_refused_where_its_loops_are_and_is_zero_where_they_vanish() {
    let of = |card: &str| with_heavy_quark(&format!("set even 1; {card}"), "g g > phi phi", 800.0);
    assert_refused(of("set reweight near contact=1e-6"), "vertex of q~ q h2 h2");
    assert_refused(of("set expand_in contact"), "vertex of q~ q h2 h2");
    assert_eq!(of("set reweight off even=0").unwrap(), of("").unwrap());
}

#[test]
fn an_unstable_event_that_is_decayed_without_correlations_gets_its_weights() {
    let card =
        "set loop_induced true; set uncorrelated decay; set spinmode onshell; set reweight y yukawa_t=0";
    let mut event = with_transverse_momentum(1e-7);
    assert_eq!(decayer(card).decay(&mut event).unwrap().treatment, Treatment::Uncorrelated);
    assert_close(event.weights[0], 1.0, 1e-9, "the weight");
}
