//! The output's header tells the parameters that were used, and the runs that decayed the file.

use crate::consumers::fault;
use crate::folder::{Folder, assert_close, assert_mentions, assert_refused, decay};
use crate::output::{events, numbers, numbers_after};
use crate::sample::{DILEPTON, SLHA, TOP_PAIR};

fn between<'a>(text: &'a str, opening: &str, closing: &str) -> &'a str {
    text.split_once(opening).unwrap().1.split_once(closing).unwrap().0
}

/// What MadGraph's `Banner` leaves of a file: it drops the elements that it does not know.
fn without_our_elements(mut text: String) -> String {
    while let Some(start) = text.find("<spindecay ") {
        let end = text.find("</spindecay>\n").unwrap() + "</spindecay>\n".len();
        text.replace_range(start..end, "");
    }
    text
}

#[test]
fn what_a_card_sets_replaces_the_headers_value_or_joins_it() {
    let text = TOP_PAIR.file(1).replace("DECAY 6 1.7", "DECAY 6 1.7 # WT");
    let decayed = decay(&text, "--set width_t=5 --set mass_b=4.5 --set inverse_alpha=130").text;
    let card = between(&decayed, "<slha>", "</slha>");
    assert_mentions(card, &["DECAY 6 5.0 # WT\n", " 24 80.419\n 5 4.5\n", "BLOCK SMINPUTS\n 1 130.0\n"]);
    assert!(!card.contains(" 25 "), "a default mass is not the sample's: {card}");
}

#[test]
fn a_later_run_takes_the_same_parameters_from_the_header_in_any_format() {
    let flags = "--set width_t=5 --set mass_w=80 --decay 'z > e+ e-'";
    for text in [TOP_PAIR.file(2), TOP_PAIR.file(2).replace(SLHA, "")] {
        let hepmc = Folder::with(&text).decay("out.hepmc", "--decay 'z > e+ e-'").text;
        for (input, output) in
            [(&text, "out.lhe"), (&text, "out.hepmc"), (&hepmc, "out.lhe"), (&hepmc, "out.hepmc")]
        {
            let later = decay(Folder::with(input).decay(output, flags).text, "").summary;
            assert_eq!(
                later["parameters"]["width_t"],
                serde_json::json!({ "value": 5.0, "source": "header" }),
                "{output}"
            );
            assert_eq!(later["parameters"]["mass_w"]["value"], 80.0);
        }
    }
}

#[test]
fn a_computed_width_replaces_a_zero() {
    let decayed = decay(TOP_PAIR.file(1).replace("DECAY 6 1.7", "DECAY 6 0.0"), "");
    let used = decayed.summary["parameters"]["width_t"]["value"].as_f64().unwrap();
    assert!(used > 1.0);
    assert_close(numbers_after(&decayed.text, "DECAY 6")[0], used, 1e-15);

    // It is no input of the sample's, so a later run with another mass does not take it for one.
    let width =
        |text: &str| decay(text, "--set mass_t=200").summary["parameters"]["width_t"]["value"].clone();
    assert_eq!(width(&decayed.text), width(&TOP_PAIR.file(1).replace("DECAY 6 1.7", "DECAY 6 0.0")));
    assert_eq!(width(&decayed.text.replace(&format!("DECAY 6 {used}"), "DECAY 6 1.25")), 1.25);
}

/// The ratios of the table that follows a `DECAY` line, by their products.
fn table(text: &str, code: i32) -> Vec<(Vec<f64>, f64)> {
    let rows = text.split_once(&format!("\nDECAY {code} ")).unwrap().1.lines().skip(1).map(numbers);
    rows.take_while(|row| !row.is_empty()).map(|row| (row[2..].to_vec(), row[0])).collect()
}

#[test]
fn the_tables_are_those_that_were_used() {
    let text = TOP_PAIR.file(1).replace("</slha>", "DECAY 24 2.1\n 0.7 2 2 -1\n 0.3 2 -11 12\n</slha>");
    let rows = table(&decay(text, "--set 'branching_ratio w+ > e+ ve 0.4'").text, 24);
    assert_eq!(Vec::from_iter(rows.iter().map(|(products, _)| &products[..])), [[-1.0, 2.0], [-11.0, 12.0]]);
    rows.iter().zip([0.6, 0.4]).for_each(|(&(_, ratio), expected)| assert_close(ratio, expected, 1e-12));

    // The scalar's two couplings are 1 and 3, so its ratios are 1/10 and 9/10.
    let folder = Folder::with(fault("scalar_pair.lhe"));
    let flags =
        format!("--set 'model_path={}/tests/data/models' --decay 'phi > y y'", env!("CARGO_MANIFEST_DIR"));
    let decayed = folder.decay("out", &flags).text;
    let rows = table(&decayed, 9_000_003);
    assert_eq!(rows.len(), 2);
    rows.iter().zip([0.9, 0.1]).for_each(|(&(_, ratio), expected)| assert_close(ratio, expected, 1e-9));
    let equal =
        decay(decayed, &format!("{flags} --set gy=1 --set redecay=true --set earlier_branching_ratio=0.81"))
            .text;
    assert_close(events(&equal)[0].weight, 0.25, 1e-9);
    table(&equal, 9_000_003).iter().for_each(|&(_, ratio)| assert_close(ratio, 0.5, 1e-9));
}

#[test]
fn a_parameter_card_replaces_the_headers_entries_and_tables() {
    let folder = Folder::with(
        TOP_PAIR.file(1).replace("</slha>", "DECAY 24 2.1\n 0.7 2 2 -1\n 0.3 2 -11 12\n</slha>"),
    );
    let kept = folder.decay("out", "").text;
    assert_mentions(&kept, &["DECAY 24 2.1\n 0.7 2 2 -1\n 0.3 2 -11 12\n"]);
    folder.write(
        "param.dat",
        "BLOCK MASS\n 6 175\n 23 91\n 24 80.419\nDECAY 6 1.4\nDECAY 24 2.0\n 1.0 2 -13 14\n",
    );
    folder.write("card", "import model sm param.dat");
    let replaced = folder.decay("out", "--card card").text;
    assert_mentions(&replaced, &[" 23 91.0\n", "DECAY 6 1.4\n", "DECAY 24 2.0\n  1.0 2 -13 14\n"]);
    assert!(!between(&replaced, "<slha>", "</slha>").contains("-11"));
}

#[test]
fn no_output_replaces_a_file_that_the_card_names() {
    let folder = Folder::with(TOP_PAIR.file(1));
    folder.write("param.dat", &SLHA["<slha>".len()..SLHA.len() - "</slha>\n".len()]);
    folder.write("run.dat", "10 = ptl\n");
    folder.write("card", "import model sm param.dat\nset run_card run.dat");
    folder.succeed("ln -s run.dat link");
    for outputs in [
        "decay in -o param.dat",
        "decay in -o link",
        "decay in -o out --json run.dat",
        "spin in --json param.dat",
    ] {
        folder.assert_fails(
            &format!("\"$SPINDECAY\" {outputs} --card card"),
            &["is the same file as the input"],
        );
    }
    folder.succeed(&format!("cp -r '{}/tests/data/models/toy' .", env!("CARGO_MANIFEST_DIR")));
    let before = folder.read("toy/parameters.py");
    folder.assert_fails(
        "\"$SPINDECAY\" decay in --set model=./toy -o toy/parameters.py",
        &["is the same file"],
    );
    assert_eq!(folder.read("toy/parameters.py"), before);
}

#[test]
fn the_madspin_block_has_each_runs_card_and_names_us() {
    let first = decay(fault("redecay_twice.lhe"), "--decay 't > w+ b, w+ > e+ ve' --seed 7").text;
    let second = decay(without_our_elements(first), "--decay 't~ > w- b~, w- > j j'").text;
    let version = env!("CARGO_PKG_VERSION");
    assert_eq!(second.matches("<madspin>").count(), 1);
    assert_mentions(
        between(&second, "<madspin>", "</madspin>"),
        &[
            &format!("# spindecay {version} ran this card with seed 7\ndecay t > w+ b, w+ > e+ ve\n"),
            &format!("# spindecay {version} ran this card with seed 1\ndecay t~ > w- b~, w- > j j\n"),
        ],
    );
    for text in [second.clone(), without_our_elements(second)] {
        assert_close(events(&decay(text, "--set redecay=true").text)[0].weight, 810.0, 1e-9);
    }
}

#[test]
fn a_run_without_a_card_is_recorded_for_madgraph_too() {
    let inclusive = without_our_elements(decay(fault("redecay_twice.lhe"), "").text);
    let direct = decay(fault("redecay_twice.lhe"), DILEPTON).text;
    let again = decay(inclusive, &format!("{DILEPTON} --set redecay=true")).text;
    assert_close(events(&again)[0].weight, events(&direct)[0].weight, 1e-9);
}

#[test]
fn redecay_does_not_work_out_an_earlier_ratio_from_later_parameters() {
    let released =
        std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/released/cd702f8.lhe.gz")).unwrap();
    let changed = decay(released, "--set 'branching_ratio w+ > e+ ve 0.5'").text;
    assert_refused(changed, "--set redecay=true", &["earlier_branching_ratio"]);
}
