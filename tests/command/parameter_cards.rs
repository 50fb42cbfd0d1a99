//! Parameter cards, models' archives and MadSpin's cards give the right value or a message.

use crate::folder::{Decayed, Folder, assert_close, assert_mentions, assert_refused, decay, gzip};
use crate::headers::{LEFT_HANDED, PARAMETERS, assert_state, flags, sample, warnings};
use crate::sample::{DILEPTON, Process, SLHA, TOP_PAIR};

const LINES: &str = "import model mediators\ngenerate u u~ > y > t t~";
const MODEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/models/mediators");

fn value(decayed: &Decayed, name: &str) -> f64 {
    decayed.summary["parameters"][name]["value"].as_f64().unwrap()
}

#[test]
fn a_mistyped_entry_gives_its_value_or_a_message() {
    let with = |entry: &str| sample(LINES, &PARAMETERS.replace(" 3 0.2", entry));
    for (entry, expected) in
        [(" 3 3 ! cq", 3.0), (" 3 3.0! cq", 3.0), (" 3 \u{2212}3.0", -3.0), ("\t3\u{a0}3D0", 3.0)]
    {
        let decayed = decay(with(entry), &flags(""));
        assert_eq!((value(&decayed, "cq"), warnings(&decayed).as_str()), (expected, ""));
    }
    for entry in ["3 3,0", "3 = 3.0", "3 scan:[3,4]", "3 3 .0e1 2"] {
        assert_refused(with(entry), &flags(""), &[entry]);
    }
    assert_eq!(value(&decay(with(" 3 3,0"), &flags("--set cq=3")), "cq"), 3.0);
    assert_mentions(&warnings(&decay(with(""), &flags(""))), &["lacks cq (TOY 3)"]);
    assert_mentions(&warnings(&decay(with(" 33 3.0"), &flags(""))), &["TOY 33, which the model lacks", "cq"]);
    let renamed = sample(LINES, &PARAMETERS.replace("TOY", "TOYS"));
    assert_mentions(&warnings(&decay(renamed, &flags(""))), &["BLOCK TOYS"]);
}

#[test]
fn a_decay_table_is_read_whole_or_refused() {
    let with = |rows: &str| TOP_PAIR.file(1).replace("</slha>", &format!("DECAY 24 2.1\n{rows}</slha>"));
    let factor = decay(with(" 0.7 2 2 -1\n 0.2 2 -11 12\n 0.1 2 -13 14\n"), DILEPTON).summary["branching_factor"]["mean"].as_f64();
    assert_close(factor.unwrap(), 0.02, 1e-9);
    assert_refused(with(" 0,7 2 2 -1\n"), DILEPTON, &["`0,7`", "decimal point"]);
}

#[test]
fn a_parameter_file_may_be_packed_but_must_be_one() {
    let folder = Folder::with(sample(LINES, PARAMETERS));
    let card = PARAMETERS.replace(" 3 0.2", " 3 0.7");
    folder.write("card", "import model mediators \"param card\"\n");
    let wide: Vec<u8> = card.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [gzip(&card), wide, format!("<banner>\n<slha>\n{card}</slha>\n</banner>").into_bytes()] {
        folder.write("param card", content);
        let decayed = folder.decay("out", &flags("--card card"));
        assert_eq!((value(&decayed, "cq"), warnings(&decayed).as_str()), (0.7, ""));
    }
    for content in ["", "# nothing\n", " 20 = ptj\n"] {
        folder.write("param card", content);
        folder.assert_fails(
            &format!("\"$SPINDECAY\" decay in -o out {}", flags("--card card")),
            &["no parameter card"],
        );
    }
}

#[test]
fn a_models_path_may_hold_accents_spaces_and_hashes() {
    let folder =
        Folder::with(sample("import model /home/jos\u{e9}/renamed\ngenerate u u~ > y > t t~", PARAMETERS));
    folder.succeed(&format!(
        "mkdir 'run#1' 'my  models'; cp -r {MODEL} 'run#1/renamed'; cp -r {MODEL} 'my  models/renamed'"
    ));
    folder.write("quoted", "import model \"my  models/renamed\" # a comment\n");
    folder.write("hash", "set model_path run#1 # a comment\nset seed 7#another\n");
    for more in ["--set 'model_path=run#1'", "--card quoted", "--card hash"] {
        assert_state(&folder.decay("out", &flags(more)), LEFT_HANDED);
    }
}

#[test]
fn an_archive_gives_its_linked_cards_and_is_checked() {
    let folder = Folder::with(sample(LINES, "DECAY 6 1.5\n"));
    folder.succeed(&format!("cp -r {MODEL} m"));
    let card = PARAMETERS.replace(" 3 0.2", " 3 0.7");
    folder.write("m/restrict_a.dat", card.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.succeed("ln -s restrict_a.dat m/restrict_default.dat; tar czf soft.tgz m");
    folder
        .succeed("rm m/restrict_default.dat; ln m/restrict_a.dat m/restrict_default.dat; tar czf hard.tgz m");
    folder.write("padded.tgz", [folder.read("hard.tgz"), vec![0; 512]].concat());
    for model in ["./m", "soft.tgz", "hard.tgz", "padded.tgz"] {
        assert_eq!(
            value(&folder.decay("out", &flags(&format!("--set model={model}"))), "cq"),
            0.7,
            "{model}"
        );
    }
    let mut damaged = folder.read("soft.tgz");
    let checksum = damaged.len() - 8;
    damaged[checksum] ^= 1;
    folder.write("damaged.tgz", damaged);
    folder.succeed("ln -sf absent.txt m/restrict_default.dat; tar czf loose.tgz m");
    for (model, word) in
        [("damaged.tgz", "damaged"), ("loose.tgz", "is a link"), ("./m", "restrict_default.dat")]
    {
        folder.assert_fails(
            &format!("\"$SPINDECAY\" decay in -o out {}", flags(&format!("--set model={model}"))),
            &[word],
        );
    }
}

#[test]
fn madspins_default_card_and_newer_options_give_no_warning() {
    let folder = Folder::with(TOP_PAIR.file(3));
    folder.write(
        "card",
        "set max_weight_ps_point 400\ndecay t > w+ b, w+ > all all\ndecay t~ > w- b~, w- > all all\ndecay w+ > all all\n\
         decay w- > all all\ndecay z > all all\nset density_keep_jacobian True\nset decay_output weighted\n\
         set decay_generator mg7\nset keep_weight_for_polarization_fermion [0, {+}, -]\nlaunch\n",
    );
    let decayed = folder.decay("out", "--card card");
    assert_eq!(warnings(&decayed), "");
    assert_eq!(decayed.text.matches("<weight id=\"ms_pol_6").count(), 4);
    assert_mentions(&warnings(&folder.decay("out", "--set density_keep_jacobian=False")), &["not followed"]);
    assert_mentions(&warnings(&folder.decay("out", "--decay 'z > all all'")), &["matched no particle"]);
}

#[test]
fn a_card_for_taus_is_told_of_onlyhelicity() {
    let taus = Process([(2, 501, 0, 0.0), (-2, 0, 501, 0.0), (15, 0, 0, 1.777), (-15, 0, 0, 1.777)]);
    let folder = Folder::with(taus.file(1).replace(SLHA, ""));
    folder.write("dummy", "decay z > e+ e-\n");
    folder.write("helicities", "set onlyhelicity True\n");
    assert_mentions(&warnings(&folder.decay("out", "--card dummy")), &["`set onlyhelicity true`"]);
    let messages = folder.decay("out", "--card helicities").messages;
    assert!(!messages.contains("all channels") && !messages.contains("warning"), "{messages}");
}

#[test]
fn a_structure_that_is_too_large_is_refused_where_it_is_needed() {
    let epsilons = (1..=8).map(|pair| format!("*Epsilon(-{pair}1,-{pair}2,-{pair}3,-{pair}4)").repeat(2));
    let gammas = (1..=21).map(|place| format!("Gamma(-{},-{place},-{})*", 100 + place / 2, place + 1));
    let scalar = format!("Identity(2,1){}", String::from_iter(epsilons));
    let vector = format!("Identity(2,-1)*{}Metric(3,-100)*ProjM(-22,1)", String::from_iter(gammas));
    let folder = Folder::with(sample(LINES, PARAMETERS));
    folder.succeed(&format!("cp -r {MODEL} m"));
    let structures = String::from_utf8(folder.read("m/lorentz.py")).unwrap();
    folder.write("m/lorentz.py", format!("{structures}SCALAR.structure = '{scalar}'\n"));
    folder.decay("out", &flags("--set model=./m"));
    folder.write("m/lorentz.py", format!("{structures}LEFT.structure = '{vector}'\n"));
    folder.assert_fails(
        &format!("\"$SPINDECAY\" decay in -o out {}", flags("--set model=./m")),
        &["lorentz.py, line 3", "limit"],
    );
}
