//! A header means what it means to MadGraph. The density matrices are from MadGraph's helicity amplitudes.

use crate::folder::{Decayed, Folder, assert_mentions, assert_refused, decay};
use crate::sample::{INIT, SLHA, TAIL, TOP_PAIR, event};

const MODELS: &str = concat!("--set model_path=", env!("CARGO_MANIFEST_DIR"), "/tests/data/models");
const TOPS: &str = "--decay 't > w+ b, w+ > e+ ve' --decay 't~ > w- b~, w- > e- ve~'";
pub const PARAMETERS: &str = "BLOCK SMINPUTS\n 3 0.118\nBLOCK TOY\n 1 0.3\n 2 0.0\n 3 0.2\n 4 0.4\n 5 0.0\n\
    BLOCK MASS\n 6 173.0\n 24 80.4\n 9000001 900.0\n 9000002 950.0\nDECAY 6 1.5\nDECAY 9000001 9.0\nDECAY 9000002 9.5\n";

const BY_GLUON: [f64; 4] = [0.068, 0.432, 0.432, 0.068];
pub const LEFT_HANDED: [f64; 4] = [0.043, 0.009, 0.905, 0.043];
const RIGHT_HANDED: [f64; 4] = [0.043, 0.905, 0.009, 0.043];

/// Top pairs at cos θ = 0.6, from two beams that are each a code, colour tags, a mass and a helicity.
fn top_pair(beams: [(i32, &str, f64, i32); 2], energy: f64) -> Vec<String> {
    let size = (energy * energy - 173.0_f64.powi(2)).sqrt();
    let beam = |(code, tags, mass, helicity): (i32, &str, f64, i32), sign: f64| {
        format!(
            "{code} -1 0 0 {tags} 0 0 {} {energy} {mass} 0 {helicity}",
            sign * (energy * energy - mass * mass).sqrt()
        )
    };
    let top = |code, tags, size: f64| {
        format!("{code} 1 1 2 {tags} {} 0 {} {energy} 173 0 9", 0.8 * size, 0.6 * size)
    };
    vec![beam(beams[0], 1.0), beam(beams[1], -1.0), top(6, "501 0", size), top(-6, "0 502", -size)]
}

fn from_quarks() -> Vec<String> {
    top_pair([(2, "501 0", 0.0, 9), (-2, "0 502", 0.0, 9)], 300.0)
}

fn with_header(header: &str, rows: &[String]) -> String {
    format!("<LesHouchesEvents version=\"3.0\">\n<header>\n{header}</header>\n{INIT}{}{TAIL}", event(rows))
}

/// In the model `mediators`, tops couple to the gluon, to the `y` if they are left-handed, and else to the `Y`.
pub fn sample(commands: &str, parameters: &str) -> String {
    with_header(
        &format!("<MG5ProcCard>\n{commands}\n</MG5ProcCard>\n<slha>\n{parameters}</slha>\n"),
        &from_quarks(),
    )
}

pub fn flags(more: &str) -> String {
    format!("{MODELS} {TOPS} --set spinmode=onshell --set write_density=true {more}")
}

fn run(commands: &str) -> Decayed {
    decay(sample(&format!("import model mediators\n{commands}"), PARAMETERS), &flags(""))
}

pub fn warnings(decayed: &Decayed) -> String {
    let all = decayed.summary["warnings"].as_array().unwrap();
    all.iter().map(|warning| warning["message"].as_str().unwrap()).collect::<Vec<_>>().join("\n")
}

fn diagonal(decayed: &Decayed) -> [f64; 4] {
    let numbers = decayed.text.split("<spindecay_density>").nth(1).unwrap().split([' ', '<']);
    let numbers: Vec<f64> = numbers.skip(5).take(32).map(|number| number.parse().unwrap()).collect();
    [0, 1, 2, 3].map(|state| numbers[10 * state])
}

#[track_caller]
pub fn assert_state(decayed: &Decayed, expected: [f64; 4]) {
    let found = diagonal(decayed);
    assert!(found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 6e-4), "{found:?}");
}

#[test]
fn each_form_of_a_process_line_selects_its_diagrams() {
    for (commands, state) in [
        ("generate u u~ > t t~", BY_GLUON),
        ("generate u u~ > t t~ / Y NA>0", LEFT_HANDED),
        ("generate u u~ > t t~ / y NA > 0", RIGHT_HANDED),
        ("generate u u~ > y > t t~", LEFT_HANDED),
        ("generate u u~ > Y > t t~", RIGHT_HANDED),
        ("define V = y | g\ngenerate u u~ > V > t t~ QCD=0", LEFT_HANDED),
        ("generate u u~ > t t~ $$ Y QCD=0 --no_warning=duplicate", LEFT_HANDED),
        ("generate u u~ > t t~ / Y QCD=0 QCD=2", LEFT_HANDED),
        ("generate u u~ > t t~ aS=2 aEW=0 [QCD]", BY_GLUON),
        ("set default_unset_couplings 0\ngenerate u u~ > t t~ QCD=2", BY_GLUON),
        ("generate u u~ > t t~ # a long comm\\\nent\nadd process u u~ > y > t t~", BY_GLUON),
        ("generate u u~ > t t~ @2\nadd process u u~ > y > t t~ @1", LEFT_HANDED),
    ] {
        let decayed = run(commands);
        assert_eq!(warnings(&decayed), "", "{commands}");
        assert_state(&decayed, state);
    }
}

#[test]
fn what_could_change_an_amplitude_is_refused() {
    for (commands, word) in [
        ("generate u u~ > t t~ --diagram_filter", "--diagram_filter"),
        ("generate u u~ > t t~ --new", "--new"),
        ("generate u u~ > t t~ / yy", "`yy`"),
        ("generate u u~ > t t~ [reel=QCD]", "`reel`"),
        ("generate u u~ > t t~ [virt=QCD]", "makes no events"),
        ("generate u u~ > t t~ NA=-1", "negative"),
        ("generate u u~ > t t~ NA!=2", "NA!=2"),
        ("generat u u~ > y > t t~", "`generate`?"),
        ("set complex_mass_scheme Ture", "`ture`"),
        ("set EWscheme external", "EWscheme"),
        ("define V = y Y\ngenerate u u~ > V > t t~", "no tree-level"),
    ] {
        assert_refused(
            sample(&format!("import model mediators\n{commands}"), PARAMETERS),
            &flags(""),
            &[word],
        );
    }
}

#[test]
fn what_is_not_understood_or_does_not_fit_is_named() {
    for (commands, word) in [
        ("generate u u~ > w+ w- QCD=0", "no `generate` line fits"),
        ("generate e+ e- > t t~", "other incoming particles"),
        ("generate u u~ > t t~ QCD=2 AN=0", "`AN`"),
        ("set zerowidth_tchanel False", "`zerowidth_tchannel`?"),
        ("set gauge Feynman\ngenerate u u~ > t t~ / y", "unitary gauge"),
        ("customize_model", "`customize_model`"),
        ("import model models/mediators__extra", "`add model`"),
    ] {
        assert_mentions(&warnings(&run(commands)), &[word]);
    }
    let loops = sample("import model mediators\ngenerate u u~ > t t~ [noborn=QCD]", PARAMETERS);
    assert_mentions(&warnings(&decay(loops, &flags("--set model=mediators"))), &["loop-induced"]);
}

#[test]
fn the_summary_lists_what_was_not_used() {
    let header = format!(
        "{SLHA}<MG5ProcCard>\noutput here\n</MG5ProcCard><MGRunCard>\n20 = ptj\n80 = polbem1\n</MGRunCard>"
    );
    let decayed = decay(TOP_PAIR.file(1).replace(SLHA, &header), "--verbose");
    assert_eq!(decayed.summary["not_used"]["a cut on the production"][0], "ptj");
    assert_eq!(decayed.summary["not_used"]["not understood"][0], "polbem1");
    assert_mentions(&decayed.messages, &["not used (changes no diagram): `output here`", "`polbeam1`?"]);
}

#[test]
fn a_restriction_fuses_equal_couplings_until_the_card_parts_them() {
    let file = sample(
        "import model mediators-free\ngenerate u u~ > t t~ QCD=0",
        &PARAMETERS.replace(" 4 0.4\n", ""),
    );
    let fused = decay(&file, &flags(""));
    assert_state(&fused, BY_GLUON);
    assert_mentions(&fused.messages, &["GC_2", "GC_1"]);
    assert_state(&decay(file.replace(" 2 0.0", " 2 0.5"), &flags("--set cr=0")), LEFT_HANDED);
}

#[test]
fn vector_beams_keep_their_helicities() {
    let header = "<MG5ProcCard>\ngenerate w+ w- > t t~\n</MG5ProcCard>\n<MGRunCard>\n eva = pdlabel\n</MGRunCard>\n\
        <slha>\nBLOCK MASS\n 5 4.7\n 6 173\n 23 91.188\n 24 80.419\n 25 125\nDECAY 6 1.49\n</slha>\n";
    let mut rows = top_pair([(24, "0 0", 80.419, 0), (-24, "0 0", 80.419, 0)], 400.0);
    rows[3] = rows[3].replace("502", "501");
    assert_state(&decay(with_header(header, &rows), &flags("")), [0.011, 0.978, 0.001, 0.011]);
}

#[test]
fn a_required_row_is_part_of_the_amplitude() {
    let mut rows = top_pair([(5, "501 0", 0.0, 9), (-5, "0 501", 0.0, 9)], 450.0);
    rows[3] = rows[3].replace("502", "501");
    let mut with_row: Vec<String> = rows.iter().map(|row| row.replace(" 1 1 2 ", " 1 3 3 ")).collect();
    with_row.insert(2, "9000003 2 1 2 0 0 0 0 0 900 900 0 9".into());
    let state = |line: &str, rows: &[String]| {
        let header = format!(
            "<MG5ProcCard>\nimport model mediators\n{line}\n</MG5ProcCard>\n<slha>\n{PARAMETERS}</slha>\n"
        );
        diagonal(&decay(with_header(&header, rows), &flags("")))
    };
    // A scalar's two fermions have equal helicities.
    let required = state("generate b b~ > s0 > t t~", &with_row);
    assert!((required[0] + required[3] - 1.0).abs() < 1e-9 || (required[1] + required[2] - 1.0).abs() < 1e-9);
    assert_eq!(required, state("generate b b~ > s0 > t t~", &rows));
    // Without the requirement the row only names one of the diagrams.
    assert_eq!(state("generate b b~ > t t~", &with_row), state("generate b b~ > t t~", &rows));
    assert_ne!(state("generate b b~ > t t~", &with_row), required);
}

#[test]
fn a_decay_line_names_an_unknown_order_and_notes_a_new_one() {
    let file = sample("import model mediators", &PARAMETERS.replace(" 5 0.0", " 5 0.1"));
    let with = |line: &str| decay(&file, &format!("{MODELS} --decay '{line}, w+ > e+ ve'"));
    assert_mentions(&warnings(&with("t > w+ b AN=0")), &["coupling order `AN`"]);
    assert_mentions(&with("t > w+ b").summary["notes"].to_string(), &["NA=0", "t > b w+"]);
    assert!(!with("t > w+ b NA=0").summary["notes"].to_string().contains("NA"));
    for arrow in ["t -> w+ b", "t->w+ b", "t --> w+ b", "t \u{2192} w+ b"] {
        assert_refused(&file, &format!("{MODELS} --decay '{arrow}'"), &["the arrow is a plain `>`"]);
    }
}

#[test]
fn a_row_whose_colour_does_not_fit_is_named() {
    let mut rows = TOP_PAIR.rows(0);
    rows[2] = rows[2].replace("501 0", "0 501");
    assert_mentions(
        &warnings(&decay(crate::sample::file(&event(&rows)), "")),
        &["colour tags of the t in row 3"],
    );
}

#[test]
fn top_pairs_are_no_risk_where_the_top_cannot_decay_so() {
    let rows = [
        "21 -1 0 0 501 502 0 0 350 350 0 0 9",
        "21 -1 0 0 502 503 0 0 -350 350 0 0 9",
        "24 1 1 2 0 0 300 0 0 340 160 0 9",
        "-6 1 1 2 0 503 -240 0 0 300 180 0 9",
        "5 1 1 2 501 0 -60 0 0 60 0 0 9",
    ];
    let rows = rows.map(String::from);
    let with = |top: u32| {
        let flags = format!(
            "--set spinmode=onshell --set mass_w=160 --set mass_z=190 --set mass_t={top} --set width_t=1 --decay 'w+ > e+ ve'"
        );
        warnings(&decay(with_header("", &rows), &flags))
    };
    assert_mentions(&with(180), &["top pairs"]);
    assert!(!with(150).contains("top pairs"));
}

#[test]
fn redecay_of_drell_yan_names_the_photon() {
    let rows = [
        "2 -1 0 0 501 0 0 0 30 30 0 0 9",
        "-2 -1 0 0 0 501 0 0 -30 30 0 0 9",
        "23 2 1 2 0 0 0 0 0 60 60 0 9",
        "13 1 3 3 0 0 18 0 24 30 0 0 9",
        "-13 1 3 3 0 0 -18 0 -24 30 0 0 9",
    ];
    let with = |line: &str| {
        let file =
            with_header(&format!("{SLHA}<MG5ProcCard>\n{line}\n</MG5ProcCard>"), &rows.map(String::from));
        warnings(&decay(file, "--set redecay=true --set earlier_branching_ratio=0.0343 --decay 'z > e+ e-'"))
    };
    assert_mentions(&with("generate p p > mu+ mu-"), &["photon"]);
    for line in ["generate p p > z > mu+ mu-", "generate p p > mu+ mu- / a"] {
        assert!(!with(line).contains("photon") && !with(line).contains("generate"), "{}", with(line));
    }
}

#[test]
fn a_charged_higgs_boson_keeps_its_charge_in_the_summary() {
    let folder = Folder::with(TOP_PAIR.file(0));
    folder.succeed(concat!("cp -r ", env!("CARGO_MANIFEST_DIR"), "/tests/data/models/mediators m"));
    let particles = String::from_utf8(folder.read("m/particles.py")).unwrap();
    folder.write(
        "m/particles.py",
        particles + "charged = Particle(37, 'H+', 'H-', 1, 1, Param.M2, Param.W2, '', '', 1)\n",
    );
    let parameters =
        folder.decay("out", "--set model=./m --set onlyhelicity=true").summary["parameters"].clone();
    assert!(parameters["mass_h+"]["value"] == 950.0 && parameters["mass_h"].is_null(), "{parameters}");
}
