//! Weights for many parameter points: MadGraph's `reweight_card.dat`, and the polynomial of `expand_in`.

use crate::folder::{Folder, assert_close, assert_mentions};
use crate::measures::named_weights;
use crate::output::events;
use crate::sample::{MEDIATORS_SLHA, Process, W_AND_Z, event, file, in_mediators, real};

const QUARKS_TO_TOPS: Process =
    Process([(2, 501, 0, 0.0), (-2, 0, 502, 0.0), (6, 501, 0, 173.0), (-6, 0, 502, 173.0)]);
const RUN: &str = concat!(
    "--set model_path=",
    env!("CARGO_MANIFEST_DIR"),
    "/tests/data/models --decay 't > w+ b, w+ > e+ ve' --decay 't~ > w- b~, w- > e- ve~'"
);

/// The couplings cl, cr, cq and cx are in the production, and cw is in the tops' decays.
fn sample(orders: &str) -> Folder {
    Folder::with(in_mediators(&QUARKS_TO_TOPS.events(4), &format!("u u~ > t t~ {orders}")))
}

fn declared_names(text: &str) -> Vec<&str> {
    text.split("<weight id=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[track_caller]
fn assert_all_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert!(found.len() == expected.len() && !found.is_empty());
    found.iter().zip(expected).for_each(|(&found, &expected)| assert_close(found, expected, tolerance));
}

/// Each event's polynomial at a point.
fn sums_at(text: &str, point: &[(&str, f64)]) -> Vec<f64> {
    let mut sums = vec![0.0; events(text).len()];
    for name in declared_names(text).into_iter().filter(|name| name.starts_with("eft_")) {
        let value = |parameter: &str| {
            point.iter().find(|(name, _)| *name == parameter).map_or(1.0, |&(_, value)| value)
        };
        let product: f64 = name.split('_').skip(1).map(value).product();
        sums.iter_mut().zip(named_weights(text, name)).for_each(|(sum, term)| *sum += product * term);
    }
    sums
}

#[test]
fn the_terms_add_up_to_the_weight_of_any_point() {
    let points = "--set 'reweight=plus cl=2 cq=3 cw=0.7 width_t=1.5' --set 'reweight=minus cl=-2 cq=-30 cw=-7 width_t=1.5'";
    for orders in ["NA=2", "NA^2<=4 NA<=2", "NA^2==4"] {
        let folder = sample(orders);
        let text = folder.decay("out", &format!("{RUN} {points} --set 'expand_in=cl cq cw'")).text;
        assert_eq!(
            declared_names(&text)[2..8],
            ["eft_0", "eft_cl", "eft_cq", "eft_cw", "eft_cl_cl", "eft_cl_cq"]
        );
        assert_mentions(&text, &["eft_cl_cl_cq_cq_cw_cw_cw_cw"]);
        for (name, [cl, cq, cw]) in [("plus", [2.0, 3.0, 0.7]), ("minus", [-2.0, -30.0, -7.0])] {
            assert_all_close(
                &sums_at(&text, &[("cl", cl), ("cq", cq), ("cw", cw)]),
                &named_weights(&text, name),
                1e-6,
            );
        }
        let own: Vec<f64> = events(&text).iter().map(|event| event.weight).collect();
        assert_all_close(&sums_at(&text, &[("cl", 0.3), ("cq", 0.2), ("cw", 0.0)]), &own, 1e-6);

        folder.decay("bare", RUN);
        let flags = "--set 'expand_in=cl cq cw' --set expand_order=2";
        let low = folder.output_of(&format!("spindecay reweight bare -o - {RUN} {flags}"));
        assert_eq!(declared_names(&low).len(), 10);
        assert_all_close(&named_weights(&low, "eft_cq_cq"), &named_weights(&text, "eft_cq_cq"), 1e-5);
    }
}

#[test]
fn what_is_no_polynomial_is_refused() {
    for (names, words) in [
        ("cl M1", "changes the mass"),
        ("WT", "no amplitude is a polynomial"),
        ("cl cl", "twice"),
        ("cz", "cz"),
    ] {
        sample("NA=2").assert_fails(
            &format!("\"$SPINDECAY\" decay in -o out {RUN} --set 'expand_in={names}'"),
            &[words],
        );
    }
}

#[test]
fn madgraphs_card_gives_its_points_under_its_names() {
    let folder = sample("NA=2");
    folder.write("other.dat", MEDIATORS_SLHA.replace("4 0.4", "4 1.5"));
    folder.write(
        "reweight_card.dat",
        "change rwgt_dir rwgt\nchange helicty False\nchange mode NLO # no effect at LO\nlaunch --rwgt_name=same\nlaunch\n set TOY 1 2\n set cr = -1\n\
         launch --rwgt_name=line\n set param_card toy cq scan:[1, 2.5]\nlaunch\n set cl scan1:range(1,3)\n set cw scan1:[0.5,0.25]\n\
         launch --rwgt_name=file\n other.dat\n set width 6 2\nlaunch --rwgt_name=off\n set toy all 0\n\
         change process u u~ > t t~ NA=0\nlaunch --rwgt_name=strong\n set cl 5\n",
    );
    let same = [
        ("same", "cl=0.3"),
        ("rwgt_1", "cl=2 cr=-1"),
        ("line_0", "cq=1"),
        ("line_1", "cq=2.5"),
        ("rwgt_2", "cl=1 cw=0.5"),
        ("rwgt_3", "cl=2 cw=0.25"),
        ("file", "cx=1.5 width_t=2"),
        ("off", "cq=0"),
        ("strong", "cq=0"),
    ];
    let lines: String =
        same.iter().map(|(name, changes)| format!(" --set 'reweight={name} {changes}'")).collect();
    let expected = folder.decay("out", &format!("{RUN} {lines}")).text;
    let text = folder.decay("out", &format!("{RUN} --set reweight_card=reweight_card.dat")).text;
    assert_eq!(declared_names(&text), same.map(|(name, _)| name));
    assert_mentions(&text, &["mg_reweighting", "set param_card toy 2 -1.0"]);
    for (name, _) in same {
        assert_all_close(&named_weights(&text, name), &named_weights(&expected, name), 1e-7);
    }
}

#[test]
fn a_card_that_cannot_be_followed_is_refused_with_its_line() {
    for (card, words) in [
        ("launch\nset cz 1", "line 2"),
        ("launch\nset toy 9 1", "no free parameter"),
        ("launch\nset cl scan:[x for x in range(3)]", "write its values out"),
        ("change model sm\nlaunch", "one model"),
        ("change output 2.0\nlaunch", "not supported"),
        ("launch\nmissing.dat", "missing.dat"),
        ("change helicity False", "no `launch`"),
    ] {
        let folder = sample("NA=2");
        folder.write("card", card);
        folder.assert_fails(
            &format!("\"$SPINDECAY\" decay in -o out {RUN} --set reweight_card=card"),
            &[words],
        );
    }
}

#[test]
fn reweight_takes_the_diagrams_that_the_header_says_a_decay_had() {
    let folder = sample("NA=2");
    let (restricted, point) = (
        RUN.replace("w+ b,", "w+ b NA=0,").replace("w- b~,", "w- b~ NA=0,"),
        "--set 'reweight=p cw=1 width_t=1.5'",
    );
    let expected = named_weights(&folder.decay("out", &format!("{restricted} {point}")).text, "p");
    folder.decay("bare", &restricted);
    let found = |flags: &str| {
        named_weights(&folder.output_of(&format!("spindecay reweight bare -o - {flags} {point}")), "p")
    };
    assert_all_close(&found(RUN.split(" --decay").next().unwrap()), &expected, 1e-6);
    assert!((found(RUN)[0] / expected[0] - 1.0).abs() > 0.1);
}

#[test]
fn a_parameter_that_no_diagram_holds_gets_a_warning() {
    let messages = sample("NA=0").decay("out", &format!("{RUN} --set 'expand_in=cl cw'")).messages;
    assert_mentions(&messages, &["every term of `expand_in` with cl is zero"]);
}

/// At tree level, m_W² (1 − m_W² / m_Z²) = π α / (√2 G_F).
#[test]
fn the_ws_mass_follows_the_electroweak_inputs_of_madgraphs_card() {
    let inputs = "BLOCK SMINPUTS\n 1 132.507\n 2 1.16639e-5\n</slha>";
    let folder = Folder::with(W_AND_Z.file(5).replace("</slha>", inputs));
    let product = 80.419_f64.powi(2) * (1.0 - (80.419_f64 / 91.188).powi(2)) * 1.16639 / 1.18;
    let mass = 91.188 * (0.5 + (0.25 - product / 91.188_f64.powi(2)).sqrt()).sqrt();
    folder.write("card", "launch\nset gf 1.18e-5");
    let text =
        folder.decay("out", &format!("--set reweight_card=card --set 'reweight=direct mass_w={mass}'")).text;
    assert_all_close(&named_weights(&text, "rwgt_1"), &named_weights(&text, "direct"), 1e-4);
}

#[test]
fn the_built_in_model_expands_in_a_yukawa_coupling_of_either_sign() {
    let tops_to_bosons =
        Process([(6, 501, 0, 175.0), (-6, 0, 501, 175.0), (23, 0, 0, 91.188), (23, 0, 0, 91.188)]);
    let rows = |index: usize| {
        let mut rows = tops_to_bosons.rows(index);
        for (row, sign) in rows.iter_mut().zip([1.0, -1.0]) {
            let mut words: Vec<String> = row.split(' ').map(String::from).collect();
            words[8] = real(sign * (words[9].parse::<f64>().unwrap().powi(2) - 175.0 * 175.0).sqrt());
            *row = words.join(" ");
        }
        event(&rows)
    };
    let flags = "--set expand_in=ymt --set 'reweight=flipped yukawa_t=-175' --decay 'z > e+ e-'";
    let text = Folder::with(file(&(0..3).map(rows).collect::<String>())).decay("out", flags).text;
    assert_all_close(&sums_at(&text, &[("ymt", -175.0)]), &named_weights(&text, "flipped"), 1e-6);
    assert!(named_weights(&text, "eft_ymt").iter().all(|&term| term != 0.0));
}
