//! Whatever goes wrong, the message says what, and no file is harmed.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::folder::{Folder, assert_mentions, assert_refused, decay, gzip};
use crate::output::events;
use crate::sample::{INIT, TAIL, TOP_PAIR, file, line_of};

#[test]
fn a_faulty_event_is_named_with_its_line() {
    let (sound, last) = (TOP_PAIR.events(500), TOP_PAIR.event(0));
    // The change, the start of the line that is blamed, and the message.
    let faults = [
        ("\n4 1", "\n5 1", "5 1 5.0e", "NUP says 5 particles, but the event has 4"),
        ("\n4 1", "\n3 1", "3 1 5.0e", "NUP says 3 particles, but the event has 4"),
        ("\n4 1", "\n-4 1", "-4 1 5.0e", "NUP is -4"),
        (" 1.18e-01", "", "4 1 5.0e", "first line does not have 6 numbers"),
        ("5.0e+02", "NaN", "4 1 NaN", "the weight (XWGTUP) is `NaN`"),
        ("0 503 ", "0 503 inf ", "-6 1", "px is `inf`"),
        ("0 503 ", "0 503 ****** ", "-6 1", "px is `******`"),
        ("-6 1 1 2 0", "-6 1 1 2", "-6 1", "ICOLUP(2)"),
        ("-6 1 1 2", "-6 1 1 7", "<event>", "row 4 has mother 7"),
        ("</event>\n", "", "<event>", "no </event>"),
    ];
    for (old, new, blamed, message) in faults {
        let text = file(&(sound.clone() + &last.replace(old, new)));
        assert_refused(&text, "", &[&format!("in: event 501, line {}: ", line_of(&text, blamed)), message]);
    }
}

#[test]
fn the_first_fault_is_reported_on_any_number_of_threads() {
    let broken = TOP_PAIR.event(0).replace("\n4 1", "\n5 1");
    let text = file(&(TOP_PAIR.events(700) + &broken.repeat(2000)));
    assert_refused(&text, "--threads 1", &["event 701,"]);
    assert_refused(&text, "--threads 8", &["event 701,"]);
}

#[test]
fn what_is_no_event_file_is_refused() {
    assert_refused("", "", &["in is empty"]);
    assert_refused("a,b\n1,2\n", "", &["neither a Les Houches nor a HepMC3"]);
    assert_refused(b"BZh9", "", &["bzip2 -dc"]);
    assert_refused(TOP_PAIR.file(1).replace(INIT, ""), "", &["no whole <init> block"]);
    assert_refused(TOP_PAIR.file(1).repeat(2), "", &["decay them one by one"]);
    assert_refused(TOP_PAIR.file(1).replace("175.0", "17S.0"), "", &["in: the header's SLHA line `6 17s.0`"]);
    Folder::with("").assert_fails("\"$SPINDECAY\" decay lost -o out", &["cannot open lost"]);
}

#[test]
fn a_file_cut_anywhere_is_refused_or_salvaged() {
    let text = TOP_PAIR.file(3);
    let whole = events(&decay(&text, "").text);
    let last = text.rfind("<event>").unwrap();
    for length in
        (last + 1..text.len() - TAIL.len() - 1).step_by(37).chain([last + 6, text.len() - TAIL.len() - 2])
    {
        assert_refused(&text[..length], "", &["event 3,", "truncated", "--salvage"]);
        let salvaged = decay(&text[..length], "--salvage");
        assert_eq!(events(&salvaged.text), whole[..2]);
        assert!(salvaged.text.ends_with(&format!("</event>\n{TAIL}")));
        assert_mentions(&salvaged.messages, &["warning", "the 2 whole events"]);
    }
    assert_refused(&text[..text.find("</init>").unwrap()], "--salvage", &["truncated"]);
}

#[test]
fn a_gzip_stream_must_be_whole_and_sound() {
    let packed = gzip(TOP_PAIR.file(1000));
    for length in [packed.len() / 2, packed.len() - 1] {
        assert_refused(&packed[..length], "", &["the gzip stream is truncated"]);
    }
    let salvaged = events(&decay(&packed[..packed.len() / 2], "--salvage").text);
    assert!((450..550).contains(&salvaged.len()));
    assert_eq!(salvaged, events(&decay(&packed, "").text)[..salvaged.len()]);

    let mut damaged = packed.clone();
    damaged[packed.len() - 6] ^= 1;
    assert_refused(&damaged, "", &["the gzip stream is damaged"]);
}

#[test]
fn a_missing_or_misspelt_closing_tag_is_mended() {
    let text = TOP_PAIR.file(3);
    let expected = decay(&text, "").text;
    for tail in ["", "</LesHouchesEvent>\n", "</leshouchesevents>\n", "<LesHouchesEvents>\n"] {
        let decayed = decay(text.replace(TAIL, tail), "");
        assert_eq!(decayed.text, expected, "{tail}");
        assert_mentions(&decayed.messages, &["warning", "closing tag"]);
    }
}

#[test]
fn output_never_goes_onto_the_input() {
    let folder = Folder::with(TOP_PAIR.file(3));
    folder.succeed("ln -s in soft && ln in hard && : >card");
    for flags in [
        "in -o in",
        "in -o ./soft",
        "in -o hard",
        "- -o in <in",
        "in -o - >>in",
        "in -o out --json in",
        "in -o card --card card",
    ] {
        folder.assert_fails(&format!("\"$SPINDECAY\" decay {flags}"), &["is the same file as the input"]);
    }
    folder.assert_fails("\"$SPINDECAY\" decay in -o out --json out", &["two outputs"]);
}

#[test]
fn an_output_that_cannot_be_written_fails_the_run() {
    let folder = Folder::with(TOP_PAIR.file(2000));
    folder.assert_fails("\"$SPINDECAY\" decay in -o /dev/full", &["cannot write /dev/full: No space left"]);
    folder.assert_fails("\"$SPINDECAY\" decay in -o out --json /dev/full", &["No space left"]);
    // A limit on a file's size fails a write halfway, as a full disk does.
    folder
        .assert_fails("ulimit -f 500; \"$SPINDECAY\" decay in -o out", &["cannot write out: File too large"]);
    folder.assert_fails("\"$SPINDECAY\" decay in -o lost/out", &["cannot write lost/out"]);
    folder.assert_fails("\"$SPINDECAY\" decay in -o out.lhe.bz2", &["cannot write .bz2 files"]);
}

#[test]
fn a_closed_pipe_fails_the_run() {
    let folder = Folder::with(TOP_PAIR.file(2000));
    let mut command = folder.command("exec \"$SPINDECAY\" decay in -o -");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let run = child.wait_with_output().unwrap();
    assert_eq!(run.status.code(), Some(1));
    assert_mentions(&String::from_utf8(run.stderr).unwrap(), &["the pipe was closed"]);
}

#[test]
fn an_interrupt_leaves_no_trace() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGUSR1, Signal::SIGUSR2, Signal::SIGALRM] {
        let folder = Folder::with("an earlier output");
        let mut command = folder.command("exec \"$SPINDECAY\" decay - -o in");
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // Far more than a pipe holds, so the run is under way when this returns, and then waits for the rest.
        let mut input = child.stdin.take().unwrap();
        input.write_all(TOP_PAIR.file(3000).replace(TAIL, "").as_bytes()).unwrap();
        assert_eq!(folder.names().len(), 2);
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        let run = child.wait_with_output().unwrap();
        assert!(run.status.signal() == Some(signal as i32) || run.status.code() == Some(128 + signal as i32));
        assert_mentions(&String::from_utf8(run.stderr).unwrap(), &["interrupted"]);
        assert_eq!((folder.names(), folder.read("in")), (vec!["in".into()], "an earlier output".into()));
    }
}
