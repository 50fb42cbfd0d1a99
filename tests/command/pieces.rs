//! `split` and `merge`.

use crate::folder::{Folder, assert_close};
use crate::normalisation::{MIXED, mixed};
use crate::output::{events, numbers_after};
use crate::sample::{DILEPTON, INIT, SLHA, TOP_PAIR, file};

const MERGE: &str = "\"$SPINDECAY\" merge -o out";

/// Leaves the decayed pieces as 1, 2 and so on, with this ending.
fn decayed_pieces(folder: &Folder, count: usize, ending: &str, flags: &str) {
    folder.succeed(&format!(
        "set -e; \"$SPINDECAY\" split in --pieces {count} -o pieces; n=0
         for piece in pieces/*; do n=$((n + 1)); \"$SPINDECAY\" decay $piece -o $n{ending} {flags}; done"
    ));
}

#[test]
fn merged_pieces_are_the_whole_run_byte_for_byte() {
    let grouped =
        (0..10).map(|index| format!("<eventgroup>\n{}</eventgroup>\n", TOP_PAIR.event(index).repeat(3)));
    // A piece of one event could not show the pole mass by itself.
    let without_masses = TOP_PAIR.file(3).replace(SLHA, "");
    for text in [TOP_PAIR.file(500), without_masses, file(&grouped.collect::<String>())] {
        let folder = Folder::with(text);
        decayed_pieces(&folder, 3, ".gz", DILEPTON);
        let whole = folder.decay("whole", DILEPTON).bytes;
        for line in ["3.gz 1.gz 2.gz", "joined", "pieces/* && cmp in out; cp whole out"] {
            folder.succeed(&format!("set -e; cat 2.gz 3.gz 1.gz >joined; {MERGE} {line}"));
            assert!(folder.read("out") == whole, "{line}");
        }
    }
}

#[test]
fn hepmc3_pieces_merge_too() {
    let folder = Folder::with(TOP_PAIR.file(30));
    for _ in ["from Les Houches", "from HepMC3"] {
        decayed_pieces(&folder, 2, ".hepmc", DILEPTON);
        folder.succeed(&format!("cat 1.hepmc 2.hepmc >joined && {MERGE} joined"));
        assert!(folder.read("out") == folder.decay("whole.hepmc", DILEPTON).bytes);
        folder.write("in", folder.decay("undecayed.hepmc", "--decay 'z > e+ e-'").bytes);
        folder.succeed("rm -r pieces");
    }
}

/// The first piece has one branching factor, and the last two.
#[test]
fn a_mixed_sample_is_normalised_as_in_one_run() {
    let unweighted = mixed(400).replace(" -4 1\n", " 3 1\n").replace("4 1 5.0e+02", "4 1 1.0");
    for text in [mixed(400), unweighted] {
        let folder = Folder::with(text);
        decayed_pieces(&folder, 3, "", MIXED);
        folder.succeed(&format!("{MERGE} 1 2 3"));
        let numbers = |text: &str| {
            let weights = events(text).into_iter().map(|event| event.weight);
            numbers_after(text, "<init>").into_iter().chain(weights).collect::<Vec<_>>()
        };
        let merged = numbers(&String::from_utf8(folder.read("out")).unwrap());
        let whole = numbers(&folder.decay("whole", MIXED).text);
        assert_eq!(merged.len(), whole.len());
        merged.into_iter().zip(whole).for_each(|(found, expected)| assert_close(found, expected, 1e-9));
    }
}

#[test]
fn a_wrong_set_of_pieces_is_refused() {
    let folder = Folder::with(TOP_PAIR.file(30));
    decayed_pieces(&folder, 3, "", DILEPTON);
    folder
        .succeed("\"$SPINDECAY\" decay pieces/piece_002* -o other && head -n 60 2 >cut && sed '$d' 2 >open");
    for (inputs, words) in [
        ("1 3", "missing: 2"),
        ("1", "missing: 2 to 3"),
        ("1 2 2 3", "piece 2 is repeated"),
        ("1 cut 3", "truncated"),
        ("1 open 3", "truncated"),
        ("1 other 3", "another card"),
        ("1 pieces/piece_002* 3", "has been decayed"),
        ("1 2 3 in", "not a piece"),
    ] {
        folder.assert_fails(&format!("{MERGE} {inputs}"), &[words]);
    }
    folder.assert_fails("\"$SPINDECAY\" split in --pieces 31 -o more", &["only 30 events"]);
}

#[test]
fn independent_runs_get_their_mean_cross_section() {
    let second = file(&(10..40).map(|index| TOP_PAIR.event(index)).collect::<String>());
    let folder = Folder::with(TOP_PAIR.file(10));
    folder.write("second", second.replace(INIT, &INIT.replace("5.0e+02 2.0e+00", "5.04e+02 1.0e+00")));
    folder.succeed(&format!("cat in second >joined && {MERGE} joined"));
    let merged = String::from_utf8(folder.read("out")).unwrap();
    assert_eq!(events(&merged).len(), 40);
    assert_close(numbers_after(&merged, "<init>")[10], 503.0, 1e-9);
    assert_close(numbers_after(&merged, "<init>")[11], 0.5_f64.hypot(0.75), 1e-7);

    folder.decay("decayed", "");
    folder.assert_fails(&format!("{MERGE} in second in"), &["repeated"]);
    folder.decay("dilepton", &format!("{DILEPTON} --set scale_weights=false"));
    folder.assert_fails(&format!("{MERGE} decayed dilepton"), &["decay cards differ"]);
}
