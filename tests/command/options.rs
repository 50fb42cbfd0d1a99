//! A card on standard input, options before the command, and `--events`.

use spindecay::{Decayer, Event, EventReader};

use crate::folder::{Folder, assert_close, assert_mentions, decay, gunzip};
use crate::output::{events, numbers_after};
use crate::sample::{DILEPTON, TAIL, TOP_PAIR, file};

#[test]
fn a_card_runs_from_standard_input_and_takes_options() {
    let folder = Folder::with(TOP_PAIR.file(5));
    folder.write("card", "import in\nset seed 3\ndecay t > w+ b, w+ > e+ ve\nlaunch\n");
    for (line, flags) in [
        ("<card", ""),
        ("- --seed 4 <card", "--seed 4"),
        ("--threads 2 --seed 5 <card", "--seed 5"),
        ("card --threads 1 --seed 6 --events 2", "--seed 6 --events 2"),
    ] {
        folder.succeed(&format!("\"$SPINDECAY\" {line}"));
        assert_eq!(
            gunzip(&folder.read("in_decayed.lhe.gz")),
            folder.decay("out", &format!("--card card {flags}")).text
        );
    }
    folder.assert_fails("echo 'set seed 1' | \"$SPINDECAY\"", &["standard input has no `import FILE` line"]);
    folder.assert_fails("printf 'import in\\nset sead 1' | \"$SPINDECAY\"", &["standard input, line 2"]);
    let bare = folder.command("\"$SPINDECAY\" </dev/null").output().unwrap();
    assert_eq!(bare.status.code(), Some(2));
    assert_mentions(&String::from_utf8_lossy(&bare.stderr), &["Usage:"]);
}

#[test]
fn options_may_precede_the_command() {
    let folder = Folder::with(TOP_PAIR.file(2));
    assert!(folder.succeed("\"$SPINDECAY\" -q --seed 4 decay in -o first").stderr.is_empty());
    assert_eq!(folder.read("first"), folder.decay("out", "--seed 4").bytes);
}

#[test]
fn the_first_events_are_those_of_the_whole_run_at_its_cross_section() {
    let text = TOP_PAIR.file(400).replace("</init>", "<xsecinfo neve=\"400\" totxsec=\"500\"/>\n</init>");
    let whole = decay(&text, DILEPTON);
    for (count, written) in [(1, 1), (300, 300), (400, 400), (500, 400)] {
        let first = decay(&text, &format!("{DILEPTON} --events {count}"));
        assert_eq!(events(&first.text), events(&whole.text)[..written]);
        assert_eq!(first.summary["cross_section"], whole.summary["cross_section"]);
        assert_eq!(numbers_after(&first.text, "neve=")[0], written as f64);
        assert!(first.text.ends_with(&format!("</event>\n{TAIL}")) && !first.messages.contains("warning"));
    }
}

#[test]
fn weights_that_add_up_to_the_cross_section_still_do() {
    let text =
        TOP_PAIR.file(50).replace("4 1 5.0e+02", "4 1 10.0").replace("2.0e+00 5.0e+02", "2.0e+00 10.0");
    let first = decay(text, &format!("{DILEPTON} --events 20"));
    let [cross_section, _, largest] = numbers_after(&first.text, " -4 1\n")[..3] else { unreachable!() };
    assert_close(events(&first.text).iter().map(|event| event.weight).sum(), cross_section, 1e-9);
    assert_close(largest, cross_section / 20.0, 1e-9);
    assert_close(cross_section, 500.0 / 81.0, 1e-2);
}

#[test]
fn a_group_counts_as_one_event_and_a_programs_reader_keeps_it_together()
-> Result<(), Box<dyn std::error::Error>> {
    let groups =
        (0..5).map(|index| format!("<eventgroup>\n{}</eventgroup>\n", TOP_PAIR.event(index).repeat(2)));
    let folder = Folder::with(file(&groups.collect::<String>()));
    let first = folder.decay("out", "--events 3").text;
    assert_eq!([first.matches("<event>").count(), first.matches("</eventgroup>").count()], [6, 3]);

    let mut reader = EventReader::open(folder.path("in"))?;
    let mut decayer = Decayer::new(&reader.settings("")?)?;
    let mut event = Event::default();
    for expected in events(&first) {
        reader.read(&mut event)?;
        decayer.decay(&mut event)?;
        assert_close(
            event.particles.last().unwrap().momentum.e,
            expected.rows.last().unwrap().momentum[3],
            1e-9,
        );
    }
    Ok(())
}
