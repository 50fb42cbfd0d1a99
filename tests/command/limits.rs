//! Beyond a limit the refusal is clear, with 1 GB of memory and an input that may never end.

use crate::folder::Folder;
use crate::sample::{TAIL, TOP_PAIR, event, file};

/// The input is `start`, and then what the shell line `rest` prints.
#[track_caller]
fn assert_limit(start: &str, rest: &str, flags: &str, words: &[&str]) {
    let line =
        format!("ulimit -v 976562; (cat in; {rest}) | \"$SPINDECAY\" decay - -o out --threads 2 {flags}");
    Folder::with(start).assert_fails(&line, words);
}

#[test]
fn an_endless_header_is_refused() {
    let words = ["128 MiB, the limit on a header's size"];
    assert_limit("<LesHouchesEvents>\n<header>\n", "yes 'a line of the header'", "", &words);
    assert_limit("<LesHouchesEvents>\n<!--", "cat /dev/zero", "", &words);
    assert_limit("HepMC::Version 3\nHepMC::Asciiv3-START_EVENT_LISTING\n", "yes 'A name value'", "", &words);
}

#[test]
fn an_endless_event_or_line_is_refused() {
    let (start, words) =
        (TOP_PAIR.file(2).replace(TAIL, "<event>\n"), ["16 MiB, the limit on an event's size"]);
    assert_limit(&start, "yes '# a comment'", "", &["event 3,", words[0]]);
    assert_limit(&start, "tr '\\0' 1 </dev/zero", "", &words);
    assert_limit(
        "HepMC::Version 3\nHepMC::Asciiv3-START_EVENT_LISTING\nE 1 0 0\n",
        "yes 'A 0 a b'",
        "",
        &words,
    );
}

#[test]
fn too_many_particles_are_refused() {
    assert_limit(
        &TOP_PAIR.file(1).replace("\n4 1", "\n2000000000 1"),
        ":",
        "",
        &["the limit is 0 to 10000 particles"],
    );
    let hepmc3 = "HepMC::Version 3\nHepMC::Asciiv3-START_EVENT_LISTING\nE 1 2000000000 0\n";
    assert_limit(hepmc3, ":", "", &["the limit is 0 to 100000"]);
}

/// Two tops at rest, and gluons in a star around them.
fn top_pair_with_gluons(count: usize) -> String {
    let beam = 175.0 + 50.0 * count as f64;
    let mut rows = Vec::from([beam, -beam].map(|z| format!("21 -1 0 0 0 0 0 0 {z} {beam} 0 0 9")));
    rows.extend([6, -6].map(|code| format!("{code} 1 1 2 0 0 0 0 0 175 175 0 9")));
    let angles = (0..count).map(|index| (std::f64::consts::TAU * index as f64 / count as f64).sin_cos());
    rows.extend(angles.map(|(x, y)| format!("21 1 1 2 0 0 {} {} 0 100 0 0 9", 100.0 * x, 100.0 * y)));
    file(&event(&rows))
}

#[test]
fn too_large_an_amplitude_is_refused() {
    for (gluons, cause) in [(6, "limit"), (7, "11 legs"), (2000, "2004 legs")] {
        assert_limit(&top_pair_with_gluons(gluons), ":", "", &["event 1,", cause, "set uncorrelated decay"]);
    }
}

#[test]
fn an_endless_card_is_refused() {
    assert_limit(&TOP_PAIR.file(1), ":", "--card /dev/zero", &["longer than the limit of 1048576 bytes"]);
}
