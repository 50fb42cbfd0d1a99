//! A weighted sample is the sample that a direct run at the weight's parameters gives.

use std::f64::consts::PI;

use spindecay::{Decayer, Event, Settings, Treatment};

use crate::events::*;

const MIXING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/models/mixing");
const CASCADE: &str = "decay n > ve v, v > ta+ ta-";
const DILEPTON: &str = "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~";

type Observable<'a> = &'a dyn Fn(&Event) -> f64;

fn mixing(card: &str) -> Decayer {
    Decayer::new(&Settings::from_card(&format!("set model {MIXING}\n{card}")).unwrap()).unwrap()
}

fn neutrino_event() -> Event {
    event_with_masses("e- e+ > 63 ve~", 600.0, &mut Dice::new(2), |code| if code == 63 { 200.0 } else { 0.0 })
}

fn sample(decayer: &mut Decayer, event: &Event, size: u64) -> Vec<Event> {
    (0..size).map(|number| decayed(decayer, event, number)).collect()
}

fn weight(decayer: &Decayer, event: &Event, name: &str) -> f64 {
    event.weights[decayer.weight_names().iter().position(|known| known == name).expect(name)]
}

/// The cosine of a product in its mother's rest frame, to the mother's direction in the rest frame of `above`.
fn helicity_cosine(event: &Event, above: Option<&str>, mother: &str, product: &str) -> f64 {
    let seen = |name| {
        above.map_or(row(event, name).momentum, |above| {
            into(row(event, above).momentum, row(event, name).momentum)
        })
    };
    cosine(seen(mother), into(seen(mother), seen(product)))
}

fn assignments(values: &[(&str, f64)], separator: &str) -> String {
    Vec::from_iter(values.iter().map(|(name, value)| format!("{name}={value:e}"))).join(separator)
}

#[test]
fn a_weighted_sample_equals_a_direct_run_at_random_points() {
    let mut dice = Dice::new(1);
    let undecayed = neutrino_event();
    // The heavy neutrino has a line shape with the larger mixing, and a lifetime with the smaller.
    for mixing_scale in [1.0, 1.0, 1e-7, 1e-7] {
        let couplings = [
            ("el", 0.3),
            ("er", 0.1),
            ("tl", 0.2),
            ("tr", 0.4),
            ("nl", 0.1 * mixing_scale),
            ("nr", 0.05 * mixing_scale),
        ];
        let point = couplings.map(|(name, value)| (name, value * dice.between(0.75, 1.35)));
        let card = |values: &[(&str, f64)]| {
            format!(
                "set wv auto; set wn auto; set BW_cut 40; set spinmode PA; {CASCADE}; set {}",
                assignments(values, "; set ")
            )
        };
        let mut weighted =
            mixing(&format!("{}; set reweight other {}", card(&couplings), assignments(&point, " ")));
        let mut direct = mixing(&format!("{}; set seed 2", card(&point)));
        // The undecayed sample's cross section follows the squared production amplitude.
        let one = decayed(&mut mixing(&format!("{}; set spinmode onshell", card(&couplings))), &undecayed, 0);
        let [weighted_rate, direct_rate] = [&mut weighted, &mut direct].map(|decayer| {
            decayer.weigh(&one).unwrap().production
                * decayer.decay(&mut undecayed.clone()).unwrap().branching_factor
        });
        let [weighted, direct] =
            [&mut weighted, &mut direct].map(|decayer| sample(decayer, &undecayed, 12_000));

        let tau_cosine = |event: &Event| helicity_cosine(event, Some("63"), "32", "ta-");
        let observables: [(&str, Observable); 8] = [
            ("the rate", &|_| 1.0),
            ("the parent's mass", &|event| f64::from((row(event, "63").mass - 200.0).abs() < 0.1)),
            ("the vector's mass", &|event| f64::from((row(event, "32").mass - 60.0).abs() < 0.12)),
            ("the vector's angle", &|event| helicity_cosine(event, None, "63", "32")),
            ("the tau's angle", &tau_cosine),
            ("the tau's helicity", &|event| row(event, "ta-").spin),
            ("their product", &|event| row(event, "ta-").spin * tau_cosine(event)),
            ("the lifetime", &|event| row(event, "63").lifetime),
        ];
        assert_eq!(row(&direct[0], "63").lifetime > 0.0, mixing_scale < 1.0);
        for (name, observable) in observables {
            let found = Mean::from_iter(
                weighted
                    .iter()
                    .map(|event| event.weights[0] * observable(event) * weighted_rate / direct_rate),
            );
            found.assert_agrees(&direct.iter().map(observable).collect(), &format!("{name} at {point:?}"));
        }
    }
}

#[test]
fn a_weight_follows_the_parents_breit_wigner() {
    let mut decayer = decayer(&format!(
        "{DILEPTON}; set spinmode PA; set reweight wide width_t=3; set reweight heavy mass_t=173.5"
    ));
    let events = sample(&mut decayer, &event("g g > t t~", 1500.0, &mut Dice::new(1)), 10_000);
    let offset = |event: &Event| row(event, "t").mass - TOP_MASS;
    // A stated width is used as it stands, so each top's branching ratio halves.
    Mean::from_iter(events.iter().map(|event| event.weights[0])).assert_is(0.25, "the rate");
    // The sample's window reaches 15 of its widths, which is 7.5 of the weight's.
    let central = 0.25 * 0.5_f64.atan() / 15.0_f64.atan();
    Mean::from_iter(events.iter().map(|event| event.weights[0] * f64::from(offset(event).abs() < 0.75)))
        .assert_is(central, "the peak");
    let side = |event: &Event| f64::from((offset(event) - 0.5).abs() < 1.0) * (offset(event) - 0.5).signum();
    Mean::from_iter(events.iter().map(|event| event.weights[1] * side(event)))
        .assert_is(0.0, "the moved peak");
}

#[test]
fn a_mass_can_move_only_where_it_has_a_line_shape() {
    let mut event = event("g g > t t~", 500.0, &mut Dice::new(1));
    let error = decayer("set reweight heavy mass_t=174").decay(&mut event).unwrap_err().to_string();
    let warns = |mass: f64| {
        decayer(&format!("set reweight heavy mass_t={mass}")).run_summary().warnings().count() == 1
    };
    assert_eq!([174.0, 176.0].map(warns), [false, true]);
    assert!(error.contains("the weight heavy") && error.contains("on its pole"), "{error}");
}

#[test]
fn a_stated_width_stands_even_if_it_is_the_samples() {
    let points = "set reweight same inverse_alpha=100 width_t=1.5; set reweight nearly inverse_alpha=100 width_t=1.5001";
    let event = decayed(&mut decayer(points), &event("g g > t t~", 400.0, &mut Dice::new(1)), 0);
    assert_close(event.weights[0], event.weights[1], 1e-3, "the weight");
}

#[test]
fn the_production_of_a_scalar_in_the_record_counts() {
    let mut masses = [TOP_MASS, TOP_MASS, 125.0].into_iter();
    let mut event = event_with_masses("g g > t t~ h", 700.0, &mut Dice::new(1), |_| masses.next().unwrap());
    let higgs = event.particles.pop().unwrap();
    for (code, (momentum, mass)) in [24, -24]
        .into_iter()
        .zip(phase_space(&[W_MASS, 35.0], 125.0, &mut Dice::new(2)).into_iter().zip([W_MASS, 35.0]))
    {
        event.particles.push(spindecay::Particle::new(code, 1, out_of(higgs.momentum, momentum), mass));
        event.particles.last_mut().unwrap().mothers = [1, 2];
    }
    add_ancestor(&mut event, 25, &[4, 5]);
    let card = "set width_h 0.004; decay w+ > e+ ve; decay w- > mu- vm~; set reweight twice yukawa_t=346 width_h=0.004";
    assert_close(decayed(&mut decayer(card), &event, 0).weights[0], 4.0, 1e-6, "the weight");
}

#[test]
fn a_yukawa_coupling_changes_the_measured_total_width() {
    let mut decayer = decayer("set mass_b 4.7; decay h > a a; set reweight twice yukawa_b=9.4");
    let event = decayed(&mut decayer, &event("e- e+ > z h", 250.0, &mut Dice::new(1)), 0);
    assert_close(event.weights[0], 1.0 / (1.0 + 3.0 * 0.5824), 1e-3, "the weight");
}

#[test]
fn a_polarisation_weight_belongs_to_the_written_helicities() {
    let mut decayer = decayer("decay z > ta+ ta-; set keep_weight_for_polarization_vector [+]");
    let events = sample(&mut decayer, &event("e- e+ > z h", 250.0, &mut Dice::new(1)), 6000);
    // A τ⁻ of helicity ±1 follows (1 ± cos θ)².
    let excess = |event: &Event| {
        weight(&decayer, event, "ms_pol_23:+")
            * (row(event, "ta-").spin * helicity_cosine(event, None, "z", "ta-") - 0.5)
    };
    events.iter().map(excess).collect::<Mean>().assert_is(0.0, "helicity times cosine");
}

#[test]
fn a_tau_of_the_hard_process_gets_a_helicity_unless_it_has_one() {
    // A W makes a massless τ⁺ right-handed.
    for (process, parent) in [("u d~ > ta+ vt z", "z > e+ e-"), ("u d~ > ta+ vt h", "h > a a")] {
        let mut event = event(process, 500.0, &mut Dice::new(1));
        let mut decayer = decayer(&format!("set mass_ta 0; decay {parent}"));
        assert!(
            sample(&mut decayer, &event, 50).iter().all(|event| row(event, "ta+").spin == 1.0),
            "{process}"
        );
        event.particles[2].spin = -1.0;
        assert_eq!(row(&decayed(&mut decayer, &event, 0), "ta+").spin, -1.0);
    }
}

#[test]
fn the_helicities_of_hard_taus_have_the_probabilities_that_onlyhelicity_gives() {
    let mass = |code: i32| if code.abs() == 15 { 1.777 } else { mass(code) };
    let event = event_with_masses("u u~ > ta+ ta- z", 400.0, &mut Dice::new(1), mass);
    let [drawn, alone] =
        ["decay z > e+ e-", "set onlyhelicity true"].map(|card| sample(&mut decayer(card), &event, 3000));
    let observables: [fn(&Event) -> f64; 2] =
        [|event| row(event, "ta-").spin, |event| row(event, "ta-").spin * row(event, "ta+").spin];
    for observable in observables {
        Mean::from_iter(drawn.iter().map(observable))
            .assert_agrees(&alone.iter().map(observable).collect(), "helicities");
    }
}

#[test]
fn a_weight_that_no_diagram_feels_gets_a_warning() {
    let warnings = |card: &str| {
        let mut decayer =
            mixing(&format!("generate e- e+ > n ve~ NP=0; decay n > ve v, v > ta+ ta-; {card}"));
        decayed(&mut decayer, &neutrino_event(), 0);
        Vec::from_iter(decayer.run_summary().warnings().map(|(text, _)| text)).join("\n")
    };
    assert!(warnings("set reweight idle unused=1e-4").contains("the weight idle is 1 in every event"));
    assert!(!warnings("set reweight same unused=0; set reweight felt el=0.4").contains("every event"));
}

#[test]
fn a_weights_name_does_not_depend_on_the_order_of_the_rows() {
    let mut decayer = decayer(
        "decay t > w+ b, w+ > e+ ve; decay w- > e- ve~; set keep_weight_for_polarization_fermion [+,-]; set keep_weight_for_polarization_vector [0,T]",
    );
    let mut event = event("g b > w- t", 500.0, &mut Dice::new(1));
    let mut means = Vec::new();
    for _ in 0..2 {
        let events = sample(&mut decayer, &event, 2000);
        means.push(Mean::from_iter(events.iter().map(|event| weight(&decayer, event, "ms_pol_6:-_-24:T"))));
        event.particles.swap(2, 3);
    }
    assert_eq!(decayer.weight_names().len(), 5);
    means[0].assert_agrees(&means[1], "the fraction");
}

#[test]
fn spin_weights_take_out_the_correlations_or_the_polarisations_too() {
    let undecayed = event("u d~ > t t~ w+", 800.0, &mut Dice::new(1));
    let mut decayer = decayer(&format!("{DILEPTON}; set spin_weights true"));
    let events = sample(&mut decayer, &undecayed, 20_000);
    let moment = |name: &str, observable: Observable| {
        Mean::from_iter(events.iter().map(
            |event| if name.is_empty() { 1.0 } else { weight(&decayer, event, name) } * observable(event),
        ))
    };
    let top = |event: &Event| helicity_cosine(event, None, "t", "e+");
    let antitop = |event: &Event| helicity_cosine(event, None, "t~", "mu-");
    let both = |event: &Event| top(event) * antitop(event);
    for name in ["spin_none", "spin_uncorrelated", "spin_helicity"] {
        moment(name, &|_| 1.0).assert_is(1.0, name);
    }
    assert!(!moment("", &top).is_compatible_with(0.0));
    moment("spin_none", &top).assert_is(0.0, "no polarisation");
    moment("spin_none", &both).assert_is(0.0, "no correlation");
    moment("spin_uncorrelated", &top).assert_agrees(&moment("", &top), "the polarisation");
    moment("spin_uncorrelated", &both)
        .assert_is(moment("", &top).value() * moment("", &antitop).value(), "its product");
    moment("spin_helicity", &both).assert_agrees(&moment("", &both), "the helicities' correlation");
}

#[test]
fn a_scan_gives_each_point_the_weight_that_it_has_alone() {
    let point = |index: i32| {
        let angle = f64::from(index) * PI / 20.0;
        format!(
            "set reweight p{index} el={} tr={} nr={}\n",
            0.3 * angle.cos(),
            angle.sin(),
            0.01 * f64::from(index % 7)
        )
    };
    let weights =
        |points: String| decayed(&mut mixing(&format!("{CASCADE}\n{points}")), &neutrino_event(), 0).weights;
    let scan = weights((0..60).map(point).collect());
    for index in [0, 7, 10, 33, 59] {
        assert_close(scan[index as usize], weights(point(index))[0], 1e-7, "the weight");
    }
}

#[test]
fn reweight_gives_the_weights_and_density_that_the_decay_gave() {
    let weights = "set spinmode auto; set spin_weights true; set keep_weight_for_polarization_vector [0,T]; set write_density true
                   set reweight other inverse_alpha=120 width_t=2 width_z=3";
    for (process, card) in [
        ("g g > t t~", ""),
        ("u d~ > w+ z", "decay w+ > ta+ vt; decay z > e+ e-"),
        ("e- e+ > z h", "decay z > j j; decay h > e+ ve mu- vm~"),
    ] {
        let mut decayer = decayer(&format!("{weights}; {card}"));
        for event in sample(&mut decayer, &event(process, 600.0, &mut Dice::new(1)), 20) {
            let mut again = event.clone();
            again.weights.clear();
            assert_eq!(decayer.reweight(&mut again).unwrap(), Treatment::Born);
            assert_eq!((&again.particles, again.weights.len()), (&event.particles, event.weights.len()));
            let entries = |event: &Event| {
                [event.weights.clone(), event.density.as_ref().unwrap().matrix.concat()].concat()
            };
            for (found, expected) in entries(&again).into_iter().zip(entries(&event)) {
                assert!(
                    (found - expected).abs() < 1e-6 * (1.0 + expected.abs()),
                    "{process}: {found} is not {expected}"
                );
            }
        }
    }
}

#[test]
fn reweight_finds_a_parent_that_has_no_row() {
    let card = "decay w+ > e+ ve; decay z > e+ e-; set keep_weight_for_polarization_vector [0,T]";
    let mut decayer = decayer(card);
    for event in sample(&mut decayer, &event("u d~ > w+ z", 400.0, &mut Dice::new(1)), 20) {
        let mut bare = event.clone();
        bare.particles.retain(|row| row.status != 2);
        bare.particles[2..].iter_mut().for_each(|row| row.mothers = [1, 2]);
        decayer.reweight(&mut bare).unwrap();
        bare.weights
            .iter()
            .zip(&event.weights)
            .for_each(|(found, expected)| assert!((found - expected).abs() < 1e-6));
    }
}
