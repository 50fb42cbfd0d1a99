//! Polarised samples, the weights that follow the spins, and fixed-order groups.

use crate::folder::{Decayed, Folder, assert_close, assert_mentions, assert_refused, decay};
use crate::measures::*;
use crate::output::{Event, events, numbers};
use crate::sample::{Process, W_AND_Z, event, file, real};

macro_rules! fault {
    ($name:literal) => {
        [
            include_str!(concat!("../data/faults/", $name, ".lhe")),
            include_str!(concat!("../data/faults/", $name, ".card")),
        ]
    };
}

fn decay_repeated([text, card]: [&str; 2], times: usize, flags: &str) -> Decayed {
    let (start, end) = (text.find("<event").unwrap(), text.find("</LesHouchesEvents>").unwrap());
    let folder = Folder::with([&text[..start], &text[start..end].repeat(times), &text[end..]].concat());
    folder.write("card", card);
    folder.decay("out", &format!("--card card {flags}"))
}

#[test]
fn braces_polarise_in_the_samples_frame_whatever_spinup_says() {
    for (input, flags) in [fault!("polarised_without_spinup"), fault!("polarisation_frame")]
        .into_iter()
        .flat_map(|input| ["", "--set helicities=all"].map(|flags| (input, flags)))
    {
        let events = events(&decay_repeated(input, 3000, flags).text);
        assert_mean(events.iter().map(|event| (1.0, helicity_cosine(event, [24, -24, -11]).powi(2))), 0.2);
    }
}

#[test]
fn each_polarisation_weight_gives_its_own_angles() {
    let flags =
        "--decay 'w+ > e+ ve' --decay 'z > mu+ mu-' --set 'keep_weight_for_polarization_vector=[0,T,+,-]'";
    let text = decay(W_AND_Z.file(6000), flags).text;
    let (events, weights) = (events(&text), |name: &str| named_weights(&text, &format!("ms_pol_{name}")));
    for (name, power, expected) in
        [("24:0_23:T", 2, 0.2), ("24:T_23:T", 2, 0.4), ("24:+_23:T", 1, 0.5), ("24:-_23:0", 1, -0.5)]
    {
        let cosines = events.iter().map(|event| helicity_cosine(event, [24, 23, -11]).powi(power));
        assert_mean(weights(name).into_iter().zip(cosines), expected);
    }
    let parts = ["24:0_23:0", "24:0_23:T", "24:T_23:0", "24:T_23:T", "interference"].map(weights);
    for (index, event) in events.iter().enumerate() {
        assert_close(parts.iter().map(|part| part[index]).sum(), event.weight, 1e-5);
    }
}

#[test]
fn a_weight_whose_parameters_are_unknown_gets_a_warning() {
    let decayed = decay_repeated(fault!("coupling_weights"), 1, "");
    assert_mentions(&decayed.messages, &["`dipole`", "do not follow the decay"]);
    assert_close(named_weights(&decayed.text, "dipole")[0], 1.7 * events(&decayed.text)[0].weight, 1e-6);
}

#[test]
fn onlyhelicity_gives_a_tau_its_spinup() {
    for event in events(&decay_repeated(fault!("tau_helicity_only"), 20, "").text) {
        assert_eq!(Vec::from_iter(event.rows.iter().map(|row| row.spin)), [-1.0, 1.0, 1.0, -1.0]);
    }
}

#[test]
fn parents_without_an_amplitude_can_decay_by_their_spinup() {
    let pair = Process([(21, 501, 502, 0.0), (21, 502, 501, 0.0), (24, 0, 0, 80.419), (-24, 0, 0, 80.419)]);
    let flags = "--decay 'w+ > e+ ve' --decay 'w- > mu- vm~' --set uncorrelated=helicities";
    assert_refused(pair.file(1), flags, &["SPINUP 9"]);
    let stated = |index| {
        let rows = pair.rows(index).into_iter().zip(["9.", "9.", "0.", "-1."]);
        event(&Vec::from_iter(rows.map(|(row, spin)| row.replace("0. 9.", &format!("0. {spin}")))))
    };
    let decayed = decay(file(&(0..3000).map(stated).collect::<String>()), flags);
    assert_mentions(&decayed.messages, &["approximation"]);
    let events = events(&decayed.text);
    assert_mean(events.iter().map(|event| (1.0, helicity_cosine(event, [24, -24, -11]).powi(2))), 0.2);
    assert_mean(events.iter().map(|event| (1.0, helicity_cosine(event, [-24, 24, 13]))), 0.5);
}

#[test]
fn a_groups_members_at_one_point_share_their_decay() {
    let events =
        events(&decay_repeated(fault!("event_group"), 2000, "--decay 't~ > w- b~, w- > mu- vm~'").text);
    for group in events.chunks(2) {
        assert_eq!(group[0].rows, group[1].rows);
        assert_close(group[1].weight / group[0].weight, -0.999, 1e-7);
    }
    assert_ne!(events[0].rows, events[2].rows);
    // Only the weights carry the correlation: −3 ⟨cos φ⟩ is Tr C / 3 at this point.
    let cosine = |event: &Event| {
        let [a, b] =
            [(6, -11), (-6, 13)].map(|(top, lepton)| into(momentum(event, top), momentum(event, lepton)));
        dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()
    };
    let (beta2, sine2) = (1.0 - (173.0_f64 / 250.0).powi(2), 0.36);
    let fourth = beta2 * beta2 * (1.0 + sine2 * sine2);
    let trace = (-3.0 + 4.0 * beta2 + 2.0 * beta2 * sine2 - fourth) / (1.0 + 2.0 * beta2 * sine2 - fourth);
    assert_mean(events.iter().step_by(2).map(|event| (event.weight, -3.0 * cosine(event))), trace / 3.0);
}

/// u ū → t t̄ g and its counter-event, which has the tops' momenta in their rest frame and no transverse boost.
fn group(gluon_energy: f64, angle: f64) -> String {
    let gluon = [0.6 * angle.sin(), 0.8 * angle.sin(), angle.cos(), 1.0].map(|part| part * gluon_energy);
    let (mass, energy) = (500.0, (500.0_f64.powi(2) + gluon_energy.powi(2)).sqrt());
    let size = (250.0_f64.powi(2) - 175.0_f64.powi(2)).sqrt();
    let row =
        |start: &str, p: Four, mass: f64| format!("{start} {} {} 0. 9.", p.map(real).join(" "), real(mass));
    let tops = |pair: Four, anticolour| {
        let top = |sign: f64| {
            into([-pair[0], -pair[1], -pair[2], pair[3]], [0.6 * size * sign, 0.0, 0.8 * size * sign, 250.0])
        };
        [row("6 1 1 2 501 0", top(1.0), 175.0), row(&format!("-6 1 1 2 0 {anticolour}"), top(-1.0), 175.0)]
    };
    let beams = |forward: f64, backward: f64| {
        [
            row("2 -1 0 0 501 0", [0.0, 0.0, forward, forward], 0.0),
            row("-2 -1 0 0 0 502", [0.0, 0.0, -backward, backward], 0.0),
        ]
    };
    let beam = 0.5 * (energy + gluon_energy);
    let mut emission = [beams(beam, beam), tops([-gluon[0], -gluon[1], -gluon[2], energy], 503)].concat();
    emission.push(row("21 1 1 2 503 502", gluon, 0.0));
    let born_energy = gluon[2].hypot(mass);
    let born = [
        beams(0.5 * (born_energy - gluon[2]), 0.5 * (born_energy + gluon[2])),
        tops([0.0, 0.0, -gluon[2], born_energy], 502),
    ];
    format!("<eventgroup>\n{}{}</eventgroup>\n", event(&emission), event(&born.concat()))
}

#[test]
fn a_groups_leptons_and_weights_converge_in_the_soft_and_collinear_limits() {
    let limits: [fn(f64) -> String; 2] = [|small| group(100.0 * small, 1.0), |small| group(100.0, small)];
    for (limit, projection) in limits.into_iter().flat_map(|limit| ["5", "0"].map(|scale| (limit, scale))) {
        let flags = format!("{} --set fixed_order=true --set g_scale={projection}", crate::sample::DILEPTON);
        for small in [1e-1, 1e-2, 1e-3, 1e-4] {
            let gaps = events(&decay(file(&limit(small).repeat(20)), &flags).text);
            let gaps = gaps.chunks(2).map(|both| {
                let leptons =
                    [-11, 13].map(|code| both.iter().map(|own| momentum(own, code)).collect::<Vec<_>>());
                let apart = leptons
                    .iter()
                    .flat_map(|own| (0..4).map(|at| (own[0][at] - own[1][at]).abs() / own[0][3]));
                apart.chain([(both[0].weight - both[1].weight).abs() / (500.0 / 81.0)]).fold(0.0, f64::max)
            });
            let widest = gaps.fold(0.0, f64::max);
            assert!(
                widest > 0.01 * small && widest < 3.0 * small,
                "{widest} at {small}, with g_scale {projection}"
            );
        }
    }
}

/// The input's weights hold the ratio of the production amplitudes already.
#[test]
fn the_inputs_weights_follow_the_decay_as_the_cards_do() {
    let declared = "<initrwgt>\n<weightgroup name='mg_reweighting'>\n\
                    <weight id='given'>set param_card sminputs 1 100\nset param_card decay 23 5</weight>\n</weightgroup>\n</initrwgt>\n</header>";
    let with_weights =
        W_AND_Z.file(50).replace("</event>", "<rwgt>\n<wgt id='given'> 5.0e+02 </wgt>\n</rwgt>\n</event>");
    let flags =
        "--decay 'z > mu+ mu-' --set spinmode=onshell --set 'reweight added inverse_alpha=100 width_z=5'";
    let folder = Folder::with(with_weights.replace("</header>", declared));
    let text = folder.decay("out", flags).text;
    let production = |flags: &str| {
        let table = folder.succeed(&format!("\"$SPINDECAY\" weigh out {flags}")).stdout;
        Vec::from_iter(String::from_utf8(table).unwrap().lines().skip(1).map(|line| numbers(line)[2]))
    };
    let (old, new) = (production(""), production("--set inverse_alpha=100"));
    let [given, added] = ["given", "added"].map(|name| named_weights(&text, name));
    (0..50).for_each(|index| assert_close(given[index] * new[index] / old[index], added[index], 1e-6));
    let uncorrected =
        named_weights(&folder.decay("out", &format!("{flags} --set correct_weights=false")).text, "given");
    assert!(given.iter().zip(uncorrected).all(|(given, uncorrected)| *given < 0.8 * uncorrected));
}
