//! Amplitudes and spin weights from MadGraph5_aMC@NLO 3.1.1, recorded in the events' comments.

use std::io::Read;
use std::process::Command;

use crate::events::assert_close;

#[test]
fn weigh_reproduces_the_recorded_values_on_both_paths() {
    let mut processes = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/amplitudes")).unwrap() {
        let (path, mut text) = (entry.unwrap().path(), String::new());
        flate2::read::GzDecoder::new(std::fs::File::open(&path).unwrap()).read_to_string(&mut text).unwrap();
        let recorded =
            |key| text.lines().filter_map(|line| line.strip_prefix(key)).map(str::trim).collect::<Vec<_>>();
        let (names, expected) = (recorded("# process"), ["# spin_weight", "# production_me2"].map(recorded));
        for simd in ["simd=true", "simd=false"] {
            let mut command = Command::new(env!("CARGO_BIN_EXE_spindecay"));
            let output = command.arg("weigh").arg(&path).args(["--set", simd]).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            let output = String::from_utf8(output.stdout).unwrap();
            let lines: Vec<&str> = output.lines().filter(|line| !line.starts_with('#')).collect();
            assert_eq!(lines.len(), names.len());
            for (index, line) in lines.into_iter().enumerate() {
                for (found, expected) in line.split(' ').skip(1).zip(&expected) {
                    assert_close(
                        found.parse().unwrap(),
                        expected[index].parse().unwrap(),
                        1e-6,
                        names[index],
                    );
                }
            }
        }
        processes += names.len();
    }
    assert!(processes >= 101);
}

/// From MadLoop in MadGraph5_aMC@NLO 3.5.7, whose own values at the smallest transverse momenta are good to 1e-5.
#[test]
fn weigh_reproduces_the_recorded_values_of_loops() {
    let mut events = 0;
    for entry in
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/loops/amplitudes")).unwrap()
    {
        let path = entry.unwrap().path();
        let tolerance = if path.ends_with("very_small_pt.lhe.gz") { 1e-5 } else { 1e-6 };
        let mut text = String::new();
        flate2::read::GzDecoder::new(std::fs::File::open(&path).unwrap()).read_to_string(&mut text).unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_spindecay")).arg("weigh").arg(&path).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let output = String::from_utf8(output.stdout).unwrap();
        let rows = || output.lines().filter(|line| !line.starts_with('#'));
        for (column, key) in [(1, "# spin_weight "), (2, "# production_me2 ")] {
            for (row, expected) in rows().zip(text.lines().filter_map(|line| line.strip_prefix(key))) {
                let found = row.split(' ').nth(column).unwrap().parse().unwrap();
                assert_close(
                    found,
                    expected.parse().unwrap(),
                    tolerance,
                    &format!("{key}in {}", path.display()),
                );
            }
        }
        events += rows().count();
    }
    assert_eq!(events, 46);
}
