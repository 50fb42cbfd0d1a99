use std::f64::consts::PI;

use spindecay::{Event, Momentum};

use crate::events::*;

const DILEPTON: &str = "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~";

/// The leptons' directions in their tops' rest frames, for an event at rest.
fn analysers(event: &Event) -> [[f64; 3]; 2] {
    [["t", "e+"], ["t~", "mu-"]].map(|[top, lepton]| {
        let lepton = into(row(event, top).momentum, row(event, lepton).momentum);
        spatial(lepton * (1.0 / lepton.e))
    })
}

/// Checks the squared amplitude, and the weight 1 − a·C·b against the C of Bernreuther, Heisler and Si. `form`
/// takes β² and cos θ, and returns the amplitude over g⁴ and the entries kk, rr, nn and kr.
fn assert_top_pair(process: &str, form: impl Fn(f64, f64) -> (f64, [f64; 4])) {
    let (mut decayer, mut dice) = (decayer(DILEPTON), Dice::new(1));
    for number in 0..50 {
        let energy = dice.between(350.0, 2000.0);
        let event = decayed(&mut decayer, &event(process, energy, &mut dice), number);
        let top = spatial(row(&event, "t").momentum);
        let k = top.map(|component| component / dot(top, top).sqrt());
        let (z, sine) = (k[2], (1.0 - k[2] * k[2]).sqrt());
        let r = [-z * k[0] / sine, -z * k[1] / sine, sine];
        let n = [-k[1] / sine, k[0] / sine, 0.0];
        let (squared, [kk, rr, nn, kr]) = form(1.0 - (2.0 * TOP_MASS / energy).powi(2), z);
        let [a, b] = analysers(&event).map(|lepton| [k, r, n].map(|axis| dot(axis, lepton)));
        let correlation =
            kk * a[0] * b[0] + rr * a[1] * b[1] + nn * a[2] * b[2] + kr * (a[0] * b[1] + a[1] * b[0]);

        let weights = decayer.weigh(&event).unwrap();
        assert_close(weights.production, squared * (4.0 * PI * 0.118).powi(2), 1e-10, process);
        assert_close(weights.spin_weight, 1.0 - correlation, 1e-9, process);
    }
}

#[test]
fn quark_annihilation_to_top_pairs() {
    assert_top_pair("u u~ > t t~", |b2, z| {
        let s2 = 1.0 - z * z;
        let trace = 2.0 - b2 * s2;
        let entries = [2.0 * z * z + b2 * s2, (2.0 - b2) * s2, -b2 * s2, 2.0 * z * (s2 * (1.0 - b2)).sqrt()];
        (2.0 / 9.0 * trace, entries.map(|entry| entry / trace))
    });
}

#[test]
fn gluon_fusion_to_top_pairs() {
    assert_top_pair("g g > t t~", |b2, z| {
        let s2 = 1.0 - z * z;
        let (b4, quartic) = (b2 * b2, 1.0 + s2 * s2);
        let trace = 1.0 + 2.0 * b2 * s2 - b4 * quartic;
        let entries = [
            -(1.0 - 2.0 * b2 * s2 * z * z - b4 * quartic),
            -(1.0 - b2 * (2.0 - b2) * quartic),
            -(1.0 - 2.0 * b2 + b4 * quartic),
            2.0 * (1.0 - b2).sqrt() * b2 * z * s2 * s2.sqrt(),
        ];
        (
            (7.0 + 9.0 * b2 * z * z) / (48.0 * (1.0 - b2 * z * z).powi(2)) * trace,
            entries.map(|entry| entry / trace),
        )
    });
}

/// In the top's rest frame its spin points along the down-type quark, wherever that is.
#[test]
fn a_single_top_is_fully_polarised() {
    let cases = [
        ("u b > t d", 3, "e+"),
        ("d~ b > t u~", 0, "e+"),
        ("u d~ > t b~", 1, "e+"),
        ("d u~ > t~ b", 0, "mu-"),
    ];
    for (method, (process, down, lepton)) in
        ["sequential", "hit_and_miss"].into_iter().flat_map(|m| cases.map(|c| (m, c)))
    {
        let (mut decayer, mut dice) = (decayer(&format!("{DILEPTON}; set method {method}")), Dice::new(1));
        let cosines = (0..10_000).map(|number| {
            let event = decayed(&mut decayer, &event(process, 400.0, &mut dice), number);
            let at_rest = |p: Momentum| into(event.particles[2].momentum, p);
            let cosine =
                cosine(at_rest(event.particles[down].momentum), at_rest(row(&event, lepton).momentum));
            assert!((decayer.weigh(&event).unwrap().spin_weight - 1.0 - cosine).abs() < 1e-9, "{process}");
            cosine
        });
        cosines.collect::<Mean>().assert_is(1.0 / 3.0, process);
    }
}

#[test]
fn the_w_of_a_top_has_the_standard_helicity_fractions() {
    let mut decayer = decayer(&format!("{DILEPTON}; set width_w 1e-4"));
    let event = event("g g > t t~", 500.0, &mut Dice::new(1));
    let (mut first, mut second) = (Mean::default(), Mean::default());
    for number in 0..100_000 {
        let event = decayed(&mut decayer, &event, number);
        let [quark, lepton] =
            ["b~", "mu-"].map(|name| into(row(&event, "w-").momentum, row(&event, name).momentum));
        first.add(-cosine(quark, lepton));
        second.add(cosine(quark, lepton).powi(2));
    }
    let left = 2.0 * W_MASS.powi(2) / (TOP_MASS.powi(2) + 2.0 * W_MASS.powi(2));
    first.assert_is(-0.5 * left, "cos θ*");
    second.assert_is(0.2 * (1.0 + left), "cos² θ*");
}

#[test]
fn taus_from_a_z_have_the_polarisation_measured_at_lep() {
    let sine2 = 1.0 - (W_MASS / Z_MASS).powi(2);
    let asymmetry = ((sine2 - 0.5).powi(2) - sine2.powi(2)) / ((sine2 - 0.5).powi(2) + sine2.powi(2));
    for method in ["sequential", "hit_and_miss"] {
        let mut decayer =
            decayer(&format!("decay z > ta+ ta-; set product_masses massless; set method {method}"));
        let event = event("e- e+ > z", Z_MASS, &mut Dice::new(1));
        let [mut polarisation, mut forward, mut angle] = [Mean::default(); 3];
        for number in 0..50_000 {
            let event = decayed(&mut decayer, &event, number);
            let (tau, beam) = (row(&event, "ta-"), event.particles[0]);
            assert_eq!(tau.spin, -row(&event, "ta+").spin);
            polarisation.add(tau.spin);
            forward.add(tau.spin * cosine(tau.momentum, beam.momentum));
            angle.add(cosine(tau.momentum, beam.momentum));
        }
        polarisation.assert_is(-asymmetry, "the polarisation");
        forward.assert_is(-0.5 * asymmetry, "its forward-backward asymmetry");
        angle.assert_is(0.5 * asymmetry * asymmetry, "the forward-backward asymmetry");
    }
}

#[test]
fn a_tau_from_a_w_flips_its_helicity_with_its_mass() {
    let card = "decay w- > ta- vt~; decay t > w+ b, w+ > ta+ vt; set product_mass_ta 40; set width_w 1e-4";
    for method in ["sequential", "hit_and_miss"] {
        let mut decayer = decayer(&format!("{card}; set method {method}"));
        let event = event("g b > t w-", 500.0, &mut Dice::new(1));
        let events: Vec<Event> = (0..10_000).map(|number| decayed(&mut decayer, &event, number)).collect();
        let flipped = 0.5 * (40.0 / W_MASS).powi(2);
        for (name, sign) in [("ta-", -1.0), ("ta+", 1.0)] {
            let helicity: Mean = events.iter().map(|event| row(event, name).spin).collect();
            helicity.assert_is(sign * (1.0 - flipped) / (1.0 + flipped), name);
        }
    }
}

#[test]
fn the_events_helicities_count_when_asked() {
    let mut event = event("e- e+ > z", Z_MASS, &mut Dice::new(1));
    let forward = |card: &str, event: &Event| -> Mean {
        let mut decayer = decayer(&format!("decay z > ve ve~; decay w+ > e+ ve; set helicities {card}"));
        let axis = if event.particles.len() == 3 { 0 } else { 2 };
        let cosines = (0..10_000).map(|number| {
            let event = decayed(&mut decayer, event, number);
            cosine(
                event.particles[axis].momentum,
                into(event.particles[2].momentum, row(&event, "ve").momentum),
            )
        });
        cosines.collect()
    };
    (event.particles[0].spin, event.particles[1].spin) = (1.0, -1.0);
    forward("beams", &event).assert_is(-0.5, "right-handed electrons");
    assert!(forward("ignore", &event).value() > 0.0);

    let mut event = crate::events::event("u u~ > w+ w-", 400.0, &mut Dice::new(1));
    for helicity in [-1.0, 0.0, 1.0] {
        event.particles[2].spin = helicity;
        forward("all", &event).assert_is(-0.5 * helicity, "a polarised W");
    }
}
