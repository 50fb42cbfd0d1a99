//! τ decays, from the hard process and inside chains.

use spindecay::{Decayer, Event, Momentum, Settings};

use crate::events::*;

const TAU_MASS: f64 = 1.777;
const PIONS: &str = "decay ta- > vt pi-; decay ta+ > vt~ pi+";
const ALL: &str = "decay ta-; decay ta+";
const LEPTONIC: f64 = 0.178_468 + 0.173_657;
const ONE_PION: f64 = 0.108_151;

fn with_taus(process: &str, energy: f64, tau_mass: f64, dice: &mut Dice) -> Event {
    event_with_masses(process, energy, dice, |code| if code.abs() == 15 { tau_mass } else { mass(code) })
}

fn factor(card: &str, process: &str, energy: f64) -> f64 {
    let mut event = with_taus(process, energy, TAU_MASS, &mut Dice::new(1));
    decayer(card).decay(&mut event).unwrap().branching_factor
}

fn refusal(card: &str) -> String {
    Settings::from_card(card).and_then(|settings| Decayer::new(&settings)).err().unwrap().to_string()
}

/// The polarimeter vector of a τ that gave one pion, in its rest frame as reached from that of `frame`.
fn polarimeter(event: &Event, tau: &str, frame: Momentum) -> [f64; 3] {
    let (pion, sign) = if tau == "ta-" { ("-211", 1.0) } else { ("211", -1.0) };
    let pion = spatial(into(into(frame, row(event, tau).momentum), into(frame, row(event, pion).momentum)));
    pion.map(|component| sign * component / dot(pion, pion).sqrt())
}

fn flight(event: &Event, tau: &str, frame: Momentum) -> [f64; 3] {
    let momentum = spatial(into(frame, row(event, tau).momentum));
    momentum.map(|component| component / dot(momentum, momentum).sqrt())
}

fn helicity(event: &Event, tau: &str, frame: Momentum) -> f64 {
    3.0 * dot(polarimeter(event, tau, frame), flight(event, tau, frame))
}

fn pair(event: &Event) -> Momentum {
    row(event, "ta-").momentum + row(event, "ta+").momentum
}

/// C_kk and C_rr + C_nn
fn correlations(event: &Event) -> [f64; 2] {
    let [minus, plus] = ["ta-", "ta+"].map(|tau| polarimeter(event, tau, pair(event)));
    let axis = flight(event, "ta-", pair(event));
    let along = dot(minus, axis) * dot(plus, axis);
    [9.0 * along, 9.0 * (dot(minus, plus) - along)]
}

fn sample(card: &str, hard: &Event, count: u64) -> Vec<Event> {
    let mut decayer = decayer(card);
    (0..count).map(|number| decayed(&mut decayer, hard, number)).collect()
}

#[test]
fn a_higgs_boson_entangles_its_taus() {
    let hard = event("e+ e- > z h", 250.0, &mut Dice::new(1));
    let nested = "decay h > ta+ ta-, ta+ > vt~ pi+, ta- > vt pi-";
    let own_lines = format!("decay h > ta+ ta-; {PIONS}");
    for card in [nested, &own_lines, &format!("{nested}; set method hit_and_miss")] {
        let events = sample(card, &hard, 6000);
        for (index, expected) in [-1.0, 2.0].into_iter().enumerate() {
            events.iter().map(|event| correlations(event)[index]).collect::<Mean>().assert_is(expected, card);
        }
    }
}

#[test]
fn a_decayed_higgs_boson_states_no_spin() {
    let mut hard = event("e+ e- > z h", 250.0, &mut Dice::new(1));
    hard.particles[3].spin = 0.0;
    assert_eq!(row(&sample("decay h > ta+ ta-", &hard, 1)[0], "h").spin, 9.0);
}

/// With β = 0 all three spins follow the beam. Far above that, the τ's have opposite helicities.
#[test]
fn a_photon_gives_its_taus_the_correlations_of_the_closed_form() {
    let (energy, mut dice) = (5.0, Dice::new(2));
    let squared_speed = 1.0 - (2.0 * TAU_MASS / energy).powi(2);
    let mut decayer = decayer(PIONS);
    let mut excess = [Mean::default(); 2];
    for number in 0..20_000 {
        let event = decayed(&mut decayer, &with_taus("e+ e- > ta+ ta-", energy, TAU_MASS, &mut dice), number);
        let sine = 1.0 - flight(&event, "ta-", pair(&event))[2].powi(2);
        let along = (2.0 - (2.0 - squared_speed) * sine) / (2.0 - squared_speed * sine);
        let [first, second] = correlations(&event);
        excess[0].add(first - along);
        excess[1].add(second - (1.0 - along));
    }
    excess.iter().for_each(|excess| excess.assert_is(0.0, "C"));
}

#[test]
fn a_tau_from_a_w_is_left_handed_wherever_it_is_made() {
    let dice = &mut Dice::new(3);
    let cases = [
        (PIONS.to_owned(), with_taus("d u~ > ta- vt~", 80.0, TAU_MASS, dice)),
        (
            format!("{PIONS}; set width_ta 0.1; set spinmode PA"),
            with_taus("d u~ > ta- vt~", 80.0, TAU_MASS, dice),
        ),
        (PIONS.to_owned(), with_taus("d u~ > ta- vt~ g", 200.0, 0.0, dice)),
        (format!("{PIONS}; set mass_ta 0"), with_taus("d u~ > ta- vt~", 80.0, 0.0, dice)),
        (format!("{PIONS}; decay w- > ta- vt~"), event("d u~ > w- z", 300.0, dice)),
        (format!("{PIONS}; decay t~ > b~ w-, w- > ta- vt~"), event("g g > t t~", 500.0, dice)),
        (format!("{PIONS}; decay t~ > b~ ta- vt~; set mass_ta 0"), event("g g > t t~", 500.0, dice)),
    ];
    for (card, hard) in cases {
        let events = sample(&card, &hard, 2500);
        let helicity =
            |event: &Event| helicity(event, "ta-", row(event, "ta-").momentum + row(event, "vt~").momentum);
        events.iter().map(helicity).collect::<Mean>().assert_is(-1.0, &card);
        for event in &events[..20] {
            assert_close(row(event, "ta-").mass, TAU_MASS, 1e-4, &card);
            let sum = |status: i32| -> Momentum {
                event.particles.iter().filter(|row| row.status == status).map(|row| row.momentum).sum()
            };
            let excess = sum(1) - sum(-1);
            assert!(excess.e.abs() + dot(spatial(excess), spatial(excess)).sqrt() < 1e-8, "{card}");
        }
    }
}

/// The parents are so light that the τ's spins have large parts across their flight.
#[test]
fn the_closed_forms_hand_on_the_spins_of_the_general_steps() {
    let light = "set spinmode onshell; set mass_w 4; set mass_z 5; set width_w 0.01; set width_z 0.01";
    let (tops, bosons) = ("u d~ > t b~", "u d~ > w+ z");
    let cases = [
        (tops, "t", "decay t > w+ b, w+ > ta+ vt", ["ta+", "ta+"], ["b", "vt"]),
        ("d u~ > t~ b", "t~", "decay t~ > w- b~, w- > ta- vt~", ["ta-", "ta-"], ["b~", "vt~"]),
        (bosons, "w+", "decay w+ > ta+ vt", ["ta+", "ta+"], ["u", "vt"]),
        (bosons, "z", "decay z > ta+ ta-", ["ta-", "ta+"], ["u", "ta-"]),
    ];
    for (process, parent, line, taus, others) in cases {
        let masses = |code: i32| {
            [(6, 9.0), (5, 2.5), (24, 4.0), (23, 5.0)].into_iter().find(|&(of, _)| of == code.abs())
        };
        let hard = event_with_masses(process, 14.0, &mut Dice::new(12), |code| {
            masses(code).map_or(0.0, |(_, mass)| mass)
        });
        let moments = |event: &Event| {
            let frame = row(event, parent).momentum;
            let [first, second] = taus.map(|tau| polarimeter(event, tau, frame));
            let [one, other, beam] = [others[0], others[1], "u"].map(|name| match name {
                "u" => [0.0, 0.0, 1.0],
                _ => flight(event, name, frame),
            });
            let [a, b] = [first, second].map(|h| [one, other, beam].map(|axis| dot(h, axis)));
            [a[0], a[1], a[2], b[2], a[2] * other[2], a[2] * b[2], a[1] * b[2] * other[2], dot(first, second)]
        };
        let [closed, general] = [true, false].map(|is_closed| {
            let quark = "set mass_t 9; set width_t 0.01; set mass_b 2.5; set product_mass_b 2.5";
            let card = format!("{light}; {quark}; {line}; {PIONS}; set closed_forms {is_closed}");
            Vec::from_iter(sample(&card, &hard, 20_000).iter().map(moments))
        });
        for index in 0..8 {
            let [closed, general] =
                [&closed, &general].map(|all| all.iter().map(|row| row[index]).collect::<Mean>());
            closed.assert_agrees(&general, &format!("{line}: moment {index}"));
        }
    }
}

/// Summed over all angles, the τ⁻'s helicity follows from the chiral couplings of the photon and the Z.
#[test]
fn drell_yan_taus_have_the_polarisation_of_the_closed_form() {
    let mixing = 1.0 - (W_MASS / Z_MASS).powi(2);
    for energy in [60.0_f64, 80.0, 91.0, 120.0] {
        let s = energy * energy;
        let rate = |quark: f64, tau: f64| {
            let strength = s * quark * tau / (mixing * (1.0 - mixing));
            let [re, im] = [s - Z_MASS * Z_MASS, Z_MASS * 2.44];
            (-2.0 / 3.0_f64).powi(2) + (strength * strength - 4.0 / 3.0 * strength * re) / (re * re + im * im)
        };
        let of_tau = |tau: f64| rate(0.5 - 2.0 / 3.0 * mixing, tau) + rate(-2.0 / 3.0 * mixing, tau);
        let [left, right] = [mixing - 0.5, mixing].map(of_tau);
        // Across the beam the polarisation is that of the sum over all angles.
        let mut hard = with_taus("u u~ > ta- ta+", energy, TAU_MASS, &mut Dice::new(4));
        for (row, sign) in hard.particles[2..].iter_mut().zip([1.0, -1.0]) {
            row.momentum = on_shell([sign * (0.25 * s - TAU_MASS * TAU_MASS).sqrt(), 0.0, 0.0], TAU_MASS);
        }
        // Pythia and POWHEG write a Z, which must not take the photon out.
        if energy != 120.0 {
            add_ancestor(&mut hard, 23, &[2, 3]);
        }
        let found: Mean =
            sample(PIONS, &hard, 20_000).iter().map(|event| helicity(event, "ta-", pair(event))).collect();
        found.assert_is((right - left) / (right + left), &format!("{energy} GeV"));
    }
}

#[test]
fn channels_have_their_measured_ratios() {
    let of_pair = |card: &str| factor(card, "e+ e- > ta+ ta-", 50.0);
    assert_eq!(of_pair(ALL), 1.0);
    assert_close(of_pair("decay ta- > vt pi- pi0"), 0.254_931, 1e-9, "π π⁰");
    assert_close(
        of_pair("decay ta- > leptonic; decay ta+ > vt~ l+ vl"),
        LEPTONIC * LEPTONIC,
        1e-9,
        "leptons",
    );
    assert_close(of_pair("decay ta- > hadronic"), 1.0 - LEPTONIC, 1e-9, "hadrons");
    assert_close(of_pair("decay ta+ > three_prong"), 0.1455, 0.01, "three prongs");
    assert_close(of_pair("decay ta+ > one_prong"), 0.8524 - LEPTONIC, 0.005, "one prong");
    assert_eq!(of_pair("decay ta- > vt k0 pi-"), of_pair("decay ta- > pi- k0~ vt"));
    assert_close(of_pair("decay ta- > vt pi- pi- pi- pi+ pi+"), 0.000_827, 0.06, "five pions");
    assert_close(of_pair("define m = pi- k-; decay ta- > vt m"), ONE_PION + 0.006_965, 1e-9, "a label");
}

#[test]
fn groups_ask_for_at_least_one_leptonic_tau() {
    let groups = "decay ta- > leptonic @1; decay ta+ @1; decay ta- > hadronic @2; decay ta+ > leptonic @2";
    let expected = 1.0 - (1.0 - LEPTONIC).powi(2);
    assert_close(factor(groups, "e+ e- > ta+ ta-", 50.0), expected, 1e-9, "in the hard process");
    let of_higgs = |card: &str| factor(&format!("decay h > ta+ ta-{card}"), "e+ e- > z h", 250.0);
    assert_close(of_higgs(&format!("; {groups}")) / of_higgs(""), expected, 1e-9, "in a chain");
    assert_close(of_higgs(", ta+, ta- > leptonic") / of_higgs(""), LEPTONIC, 1e-9, "named in the chain");
    let overruled = of_higgs(", ta- > vt pi-; decay ta- > leptonic; decay ta+") / of_higgs("");
    assert_close(overruled, ONE_PION, 1e-9, "the chain's own step comes first");
}

#[test]
fn a_tau_flies_and_its_products_have_their_masses() {
    let events = sample(ALL, &with_taus("e+ e- > ta+ ta-", 91.0, TAU_MASS, &mut Dice::new(5)), 5000);
    events.iter().map(|event| row(event, "ta+").lifetime).collect::<Mean>().assert_is(0.087_03, "cτ");
    for product in events.iter().flat_map(|event| &event.particles[4..]) {
        let expected = match product.pdg.abs() {
            11 => 0.000_511,
            13 => 0.105_66,
            111 => 0.134_98,
            211 => 0.139_57,
            221 => 0.547_86,
            311 => 0.497_61,
            321 => 0.493_68,
            _ => 0.0,
        };
        assert!((product.mass - expected).abs() < 1e-5 && (product.momentum.mass() - expected).abs() < 1e-4);
        assert_eq!((product.status, product.colours), (1, [0; 2]));
    }
}

#[test]
fn the_built_in_leptonic_decay_is_that_of_the_models_vertices() {
    let hard = with_taus("e+ e- > ta+ ta-", 6.0, TAU_MASS, &mut Dice::new(6));
    let [built_in, general] = [true, false].map(|is_closed| {
        let card = format!("set closed_forms {is_closed}; decay ta- > vt e- ve~; decay ta+ > vt~ e+ ve");
        let opening = |event: &Event| {
            let at_rest = |tau, name| into(row(event, tau).momentum, row(event, name).momentum);
            cosine(at_rest("ta-", "ve~"), at_rest("ta+", "ve"))
        };
        sample(&card, &hard, 6000).iter().map(opening).collect::<Mean>()
    });
    built_in.assert_agrees(&general, "the neutrinos' opening angle");
    built_in.assert_is(-1.0 / 9.0, "the trace of C");
}

#[test]
fn approximate_decays_are_counted() {
    let mut decayer = decayer("decay ta- > vt k- k0; decay ta+ > vt~ pi+");
    let hard = with_taus("e+ e- > ta+ ta-", 91.0, TAU_MASS, &mut Dice::new(7));
    (0..7).for_each(|number| drop(decayed(&mut decayer, &hard, number)));
    let summary = decayer.run_summary().to_string();
    assert!(summary.contains("approximate tau decays: 7"), "{summary}");
}

#[test]
fn a_wrong_line_is_refused_with_its_cause() {
    for (card, cause) in [
        ("decay ta- > vt eta pi-", "no measured channel"),
        ("decay ta- > vt pi- pi0, pi0 > a a", "left to the shower"),
        ("decay pi0 > a a", "left to the shower"),
        ("decay z > leptonic", "tau"),
        ("decay z > e+ e- e+ e- a", "four particles"),
        ("set mass_ta 25; decay ta-", "mass"),
    ] {
        let message = refusal(card);
        assert!(message.contains(cause), "{card}: {message}");
    }
}

#[test]
fn a_pions_polarimeter_vector_is_its_direction() {
    let mut decayer = decayer(PIONS);
    let event = decayed(&mut decayer, &with_taus("e+ e- > ta- ta+", 20.0, TAU_MASS, &mut Dice::new(9)), 1);
    let found = decayer.polarimeters(&event.particles);
    for (place, tau) in ["ta-", "ta+"].into_iter().enumerate() {
        assert_eq!(found[place].0, 2 + place);
        assert_close(dot(found[place].1, polarimeter(&event, tau, pair(&event))), 1.0, 1e-9, tau);
    }
}

#[test]
fn the_spin_weight_of_decayed_taus_is_that_of_their_polarimeter_vectors() {
    let mut hard = with_taus("e+ e- > ta+ ta- z", 400.0, TAU_MASS, &mut Dice::new(8));
    add_ancestor(&mut hard, 25, &[2, 3]);
    let process = "generate e+ e- > ta+ ta- z";
    let mut decayer = decayer(&format!("{process}; {PIONS}; set mass_h {}", pair(&hard).mass()));
    for number in 0..50 {
        let event = decayed(&mut decayer, &hard, number);
        let [along, across] = correlations(&event);
        assert_close(
            decayer.weigh(&event).unwrap().spin_weight,
            1.0 + (across - along) / 9.0,
            1e-6,
            "1 + h·C·h",
        );
    }
}

/// The τ's of a chain have their weights both when they are drawn and when they are read back.
#[test]
fn weights_follow_a_tau_in_a_chain() {
    let card = "decay z > ta+ ta-; decay ta-; decay ta+; set keep_weight_for_polarization_vector [0,T]
                set reweight cleo tau_current=cleo";
    let hard = event("u d~ > w+ z", 300.0, &mut Dice::new(10));
    let mut decayer = decayer(card);
    let mut means = [Mean::default(); 2];
    for number in 0..3000 {
        let event = decayed(&mut decayer, &hard, number);
        let mut again = event.clone();
        decayer.reweight(&mut again).unwrap();
        for (drawn, read) in event.weights.iter().zip(&again.weights) {
            assert!((drawn - read).abs() < 1e-5 * (1.0 + drawn.abs()), "{drawn} and {read}");
        }
        let interference =
            decayer.weight_names().iter().position(|name| name.contains("interference")).unwrap();
        means[0].add(event.weights[0]);
        means[1].add(event.weights[interference]);
    }
    assert!(means[0].error() > 1e-3);
    means[0].assert_is(1.0, "another current");
    means[1].assert_is(0.0, "the interference of the Z's states");
}

#[test]
fn spin_none_removes_the_correlations_of_a_record() {
    let mut hard = with_taus("e+ e- > ta+ ta-", 91.0, TAU_MASS, &mut Dice::new(11));
    hard.particles[2].spin = -1.0;
    let mut reweighter = decayer("set spin_weights true; decay ta-; decay ta+");
    let mut along = Mean::default();
    for mut event in sample(PIONS, &hard, 8000) {
        reweighter.reweight(&mut event).unwrap();
        along.add(event.weights[0] * correlations(&event)[0]);
    }
    along.assert_is(0.0, "C_kk");
    assert!(!along.is_compatible_with(1.0));
}

#[test]
fn groups_that_share_some_of_a_taus_channels_get_a_warning() {
    for (second, overlaps) in [("ta-", true), ("ta- > hadronic", false)] {
        let card =
            format!("decay ta- > leptonic @1; decay ta+ @1; decay {second} @2; decay ta+ > leptonic @2");
        let mut decayer = decayer(&card);
        decayer.decay(&mut with_taus("e+ e- > ta+ ta-", 50.0, TAU_MASS, &mut Dice::new(1))).unwrap();
        assert_eq!(decayer.run_summary().to_string().contains("twice"), overlaps, "{second}");
    }
}

#[test]
fn a_soft_photon_leaves_the_polarimeter_vector_of_two_pions() {
    let mut decayer = decayer("decay ta- > vt pi- pi0");
    let mut event =
        decayed(&mut decayer, &with_taus("e+ e- > ta+ ta-", 50.0, TAU_MASS, &mut Dice::new(1)), 1);
    let (_, expected) = decayer.polarimeters(&event.particles)[0];
    let mut photon = row(&event, "-211");
    (photon.pdg, photon.mass, photon.momentum) = (22, 0.0, on_shell([0.0, 0.0, 1e-7], 0.0));
    event.particles.push(photon);
    assert_close(dot(decayer.polarimeters(&event.particles)[0].1, expected), 1.0, 1e-3, "h · h");
}

#[test]
fn a_z_row_beside_other_leptons_keeps_the_photon() {
    let bare = with_taus("u u~ > ta- ta+ mu- mu+", 200.0, TAU_MASS, &mut Dice::new(2));
    let mut with_rows = bare.clone();
    add_ancestor(&mut with_rows, 23, &[2, 3]);
    let density = |event: &Event| decayer(PIONS).density(event).unwrap().matrix;
    for (found, expected) in density(&with_rows).into_iter().zip(density(&bare)) {
        assert!((found[0] - expected[0]).hypot(found[1] - expected[1]) < 1e-9);
    }
}
