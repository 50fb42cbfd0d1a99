//! `merge` refuses inputs that do not belong together.

use crate::folder::Folder;
use crate::sample::{SLHA, TOP_PAIR, file};

const MERGE: &str = "\"$SPINDECAY\" merge -o out";
const CARDS: &str = "<MG5ProcCard>\nimport model /a/sm\n</MG5ProcCard>\n<MGRunCard>\n7 = iseed\n20.0 = ptj ! jets\n</MGRunCard>\n<slha>";

fn run(events: std::ops::Range<usize>) -> String {
    file(&events.map(|index| TOP_PAIR.event(index)).collect::<String>()).replace("<slha>", CARDS)
}

#[test]
fn runs_that_share_events_are_refused() {
    let folder = Folder::with(run(0..10));
    folder.write("second", run(10..20));
    folder.write("third", run(20..30));
    folder.succeed("\"$SPINDECAY\" merge in second -o early && \"$SPINDECAY\" merge third second -o late");
    for inputs in ["in second early", "early second", "early late"] {
        folder.assert_fails(&format!("{MERGE} {inputs}"), &["the runs are not independent"]);
    }
    folder.succeed(&format!("{MERGE} early third"));
}

#[test]
fn runs_with_other_models_parameters_or_cuts_are_refused() {
    let folder = Folder::with(run(0..3));
    for (old, new, what) in [
        ("/a/sm", "/a/heft", "models"),
        ("DECAY 6 1.7", "DECAY 6 1.6", "parameter cards"),
        ("20.0 =", "30.0 =", "run cards"),
    ] {
        folder.write("second", run(3..6).replace(old, new));
        folder.assert_fails(&format!("{MERGE} in second"), &[&format!("their {what} differ")]);
    }
    let respelt =
        run(3..6).replace("/a/sm", "/b/sm").replace("7 = iseed", "8 = iseed").replace("20.0 =", "2d1 =");
    folder.write("second", respelt.replace("6 1.7\n", "6 1.700000e+00 # WT\n"));
    folder.succeed(&format!("{MERGE} in second"));
}

#[test]
fn pieces_whose_cards_named_different_files_are_refused() {
    let parameters = &SLHA["<slha>".len()..SLHA.len() - "</slha>\n".len()];
    let folder = Folder::with(TOP_PAIR.file(4));
    folder.write("card", "import model sm param.dat\nset run_card run.dat\ndecay t > w+ b, w+ > e+ ve");
    folder.succeed("\"$SPINDECAY\" split in --pieces 2 -o pieces");
    let decay = |piece: usize, width: &str, cut: &str, output: &str| {
        folder.write("param.dat", parameters.replace("1.7", width));
        folder.write("run.dat", format!("{cut} = ptl\n"));
        folder.succeed(&format!("\"$SPINDECAY\" decay pieces/piece_00{piece}* --card card -o {output}"));
    };
    decay(1, "1.5", "5", "first");
    decay(2, "1.5", "5", "same");
    decay(2, "1.6", "5", "wider");
    decay(2, "1.5", "6", "harder");
    folder.succeed(&format!("{MERGE} first same"));
    folder.assert_fails(&format!("{MERGE} first wider"), &["their parameter cards differ"]);
    folder.assert_fails(&format!("{MERGE} first harder"), &["another card"]);
}
