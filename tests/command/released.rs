//! Files that released versions wrote still open, merge and can be decayed again.
//!
//! Each holds two top pairs of a sample of 810 pb, decayed to e⁺ and μ⁻, which is 1/81 of all.

use crate::folder::{Folder, assert_close, decay, gunzip};
use crate::output::{events, numbers_after};
use crate::sample::DILEPTON;

fn released(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/released/{name}.gz", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
fn assert_redecays_to_the_whole_sample(input: impl AsRef<[u8]>, flags: &str) {
    let again = Folder::with(input).decay("out.lhe", &format!("--set redecay=true {flags}"));
    assert_eq!(again.summary["treatments"]["born"], 2);
    events(&again.text).iter().for_each(|event| assert_close(event.weight, 810.0, 1e-6));
}

#[test]
fn whole_files_are_copied_and_decayed_again() {
    for name in ["df4925a.lhe", "cd702f8.lhe", "df4925a.hepmc", "cd702f8.hepmc"] {
        assert_redecays_to_the_whole_sample(released(name), "");
        assert_redecays_to_the_whole_sample(decay(released(name), "").bytes, "");
    }
    let text = gunzip(&released("df4925a.lhe"));
    assert_eq!(events(&decay(&text, "").text), events(&text));
}

#[test]
fn decayed_pieces_merge_to_the_file_of_one_run() {
    for format in ["lhe", "hepmc"] {
        let folder =
            Folder::with([2, 1].map(|piece| released(&format!("cd702f8_decayed_{piece}.{format}"))).concat());
        folder.succeed("\"$SPINDECAY\" merge in -o out");
        assert!(folder.read("out") == gunzip(&released(&format!("cd702f8.{format}"))).as_bytes());
    }
}

#[test]
fn undecayed_pieces_are_decayed_and_merged() {
    let folder = Folder::with(released("cd702f8_piece_1.lhe"));
    folder.write("second", released("cd702f8_piece_2.lhe"));
    folder.succeed(&format!(
        "set -e; for piece in in second; do \"$SPINDECAY\" decay $piece {DILEPTON} -o $piece.lhe; done
         \"$SPINDECAY\" merge in.lhe second.lhe -o out"
    ));
    assert_close(numbers_after(&String::from_utf8_lossy(&folder.read("out")), " -4 1\n")[0], 10.0, 1e-3);
    assert_redecays_to_the_whole_sample(folder.read("out"), "");
}
