use spindecay::{Decayer, ErrorKind, Event, Treatment};

use crate::events::*;

#[test]
fn a_bad_event_gets_its_own_error_and_stays_as_it_was() {
    let made = |process| event(process, 900.0, &mut Dice::new(1));
    let good = made("g g > t t~");
    let with = |change: fn(&mut Event)| {
        let mut event = good.clone();
        change(&mut event);
        event
    };
    let cases = [
        (with(|event| event.particles[2].momentum.px = f64::INFINITY), ErrorKind::NotFinite, "row 3"),
        (with(|event| event.particles[3].mothers = [1, 7]), ErrorKind::Mother, "mother 7"),
        (with(|event| event.particles[3].mothers = [-1, 0]), ErrorKind::Mother, "mother -1"),
        (with(|event| event.particles[0].mothers = [3, 3]), ErrorKind::Mother, "cycle"),
        (with(|event| event.particles[0].momentum.e += 10.0), ErrorKind::Kinematics, "balance"),
        (with(|event| event.particles[2].momentum.e = 1.0), ErrorKind::Kinematics, "rest frame"),
        (with(|event| event.particles[0].status = 3), ErrorKind::Kinematics, "balance"),
        (
            with(|event| event.particles[..2].iter_mut().for_each(|row| row.status = 3)),
            ErrorKind::NoHardProcess,
            "0 incoming",
        ),
        (made("g g > z z"), ErrorKind::NoAmplitude, "g g > z z cannot be correlated"),
        (made("g g > t t~ 1000022"), ErrorKind::NoAmplitude, "set uncorrelated"),
        (made("g g > t t~ g g g g g g g"), ErrorKind::Limit, "11 legs"),
    ];
    let mut decayer = decayer("");
    for (before, kind, text) in cases {
        let mut after = before.clone();
        let error = decayer.decay(&mut after).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(text), "{text}: {error:?}");
        assert_eq!(after, before);
        assert_eq!(decayed(&mut decayer, &good, 1), decayed(&mut crate::events::decayer(""), &good, 1));
    }
}

#[test]
fn a_setting_decays_or_passes_what_cannot_be_correlated() {
    let before = event("g g > z z", 400.0, &mut Dice::new(1));
    let run = |choice| {
        let mut after = before.clone();
        let outcome =
            decayer(&format!("decay z > e+ e-; set uncorrelated {choice}")).decay(&mut after).unwrap();
        (outcome.treatment, outcome.branching_factor < 1.0, after.particles.len())
    };
    assert_eq!(run("decay"), (Treatment::Uncorrelated, true, 8));
    assert_eq!(run("pass"), (Treatment::Passed, false, 4));
}

#[test]
fn a_vanishing_amplitude_ends_in_an_error_under_both_methods() {
    let mut event = event("e- e+ > z", Z_MASS, &mut Dice::new(1));
    (event.particles[0].spin, event.particles[1].spin) = (1.0, 1.0);
    for method in ["sequential", "hit_and_miss"] {
        let error =
            decayer(&format!("set helicities beams; set method {method}")).decay(&mut event).unwrap_err();
        assert!(error.to_string().contains("vanishes"), "{error}");
    }
}

#[test]
fn a_parent_below_its_only_threshold_is_refused() {
    let mut event = event("e- e+ > z", 5.0, &mut Dice::new(1));
    let error = decayer("decay z > b b~; set product_masses pythia").decay(&mut event).unwrap_err();
    assert!(error.to_string().contains("too light"), "{error}");
    assert!(decayer("set product_masses pythia").decay(&mut event).is_ok());
}

#[test]
fn another_model_a_foreign_order_and_a_loop_are_refused_by_name() {
    let refusal = |lines: &str| {
        let mut own = settings("");
        own.read_header(format!("<MG5ProcCard>\n{lines}\n</MG5ProcCard>").as_bytes()).unwrap();
        let mut event = crate::events::event("u u~ > z z", 500.0, &mut crate::events::Dice::new(1));
        Decayer::new(&own).and_then(|mut decayer| decayer.decay(&mut event)).unwrap_err().to_string()
    };
    assert!(refusal("import model absent_UFO").contains("absent_UFO"));
    assert!(refusal("generate p p > z z NP=1").contains("NP"));
    assert!(refusal("generate p p > z z [noborn=QCD]").contains("loop-induced"));
}
