//! Threads, pieces of a sample, pipes and terminals.

use crate::folder::{Folder, assert_mentions, decay, gunzip};
use crate::normalisation::{MIXED, mixed};
use crate::output::events;
use crate::sample::{TOP_PAIR, file};

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    for (text, flags) in [(TOP_PAIR.file(2000), ""), (mixed(2000), MIXED)] {
        let folder = Folder::with(text);
        for output in ["out.lhe", "out.lhe.gz", "out.hepmc.gz"] {
            let [one, many] =
                [1, 7].map(|threads| folder.decay(output, &format!("{flags} --threads {threads}")));
            assert!(one.bytes == many.bytes, "{output}");
            assert_eq!(one.summary, many.summary);
        }
        assert!(gunzip(&folder.read("out.lhe.gz")).as_bytes() == folder.read("out.lhe"));
    }
}

#[test]
fn pieces_give_the_events_of_one_run() {
    let piece = |first: usize, flags: &str| {
        events(
            &decay(file(&(first..first + 10).map(|index| TOP_PAIR.event(index)).collect::<String>()), flags)
                .text,
        )
    };
    let whole = events(&decay(TOP_PAIR.file(20), "").text);
    assert_eq!([piece(0, ""), piece(10, "--first-event 11")].concat(), whole);
    assert_ne!(piece(10, ""), whole[10..]);
}

#[test]
fn a_pipe_carries_only_events_and_shows_no_progress() {
    let folder = Folder::with(TOP_PAIR.file(2000));
    let run = folder.succeed("gzip -1 <in | \"$SPINDECAY\" decay - -o -");
    assert!(run.stdout == folder.decay("out", "").bytes);
    assert!(run.stderr.starts_with(b"spindecay ") && !run.stderr.iter().any(|byte| b"\r\x1b".contains(byte)));
}

#[test]
fn a_terminal_shows_the_rate_and_the_time_left() {
    let folder = Folder::with(TOP_PAIR.file(2000));
    let run = folder.succeed("TERM=xterm script -qec '\"$SPINDECAY\" decay in -o out' /dev/null");
    assert_mentions(&String::from_utf8_lossy(&run.stdout), &["decaying [", " a second, ", " left"]);
}
