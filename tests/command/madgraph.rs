//! `spindecay madgraph`, on a small stand-in for MadGraph that calls MadSpin in the same ways.

use std::fs;

use crate::folder::{Folder, assert_close, assert_mentions, gunzip, gzip};
use crate::sample::TOP_PAIR;

const ENABLE: &str = "\"$SPINDECAY\" madgraph enable mg";
const DISABLE: &str = "\"$SPINDECAY\" madgraph disable mg";
const DILEPTON: &str = "decay t > w+ b, w+ > e+ ve\ndecay t~ > w- b~, w- > mu- vm~\n";
const OUTPUT: &str = "events_decayed.lhe.gz";
const GRIDPACK_SCRIPT: &str = "Template/LO/bin/internal/Gridpack/run.sh";
/// Every name in the installation, the files that can be run, and every file's checksum.
const LISTING: &str = "find mg | sort; find mg -perm -100 | sort; find mg -type f -exec cksum {} + | sort";

/// An enabled stand-in, beside some events and a card.
fn enabled() -> Folder {
    let folder = stand_in();
    folder.succeed(ENABLE);
    folder
}

fn stand_in() -> Folder {
    let folder = Folder::with("");
    folder.succeed(&format!("cp -R '{}/tests/data/madgraph' mg", env!("CARGO_MANIFEST_DIR")));
    folder.write("events.lhe.gz", gzip(TOP_PAIR.file(20)));
    folder.write("card", format!("{DILEPTON}launch\n"));
    folder
}

/// Python is given by its path, so that no `spindecay` is on the `PATH` but the one that a test puts into `bin`.
fn python(arguments: &str) -> String {
    format!("python=$(python3 -c 'import sys; print(sys.executable)'); PATH=$PWD/bin $python -B {arguments}")
}

/// What the stand-in prints after its decay step.
fn run(folder: &Folder, installation: &str) -> String {
    let output = folder.succeed(&python(&format!("{installation}/run.py events.lhe.gz card")));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_run_fails(folder: &Folder, words: &[&str]) {
    let line = python("mg/run.py events.lhe.gz card");
    folder.assert_fails(&line, &[&["the run has stopped"], words].concat());
}

fn decayed_events(folder: &Folder) -> String {
    let text = gunzip(&folder.read(OUTPUT));
    text[text.find("<event>").unwrap()..].into()
}

#[test]
fn a_run_gets_our_events_with_their_cross_section_and_name() {
    let folder = enabled();
    folder.write("card", format!("set seed 7 # a comment\n{DILEPTON}launch -n dilepton\n"));
    let printed = run(&folder, "mg");
    let ["dilepton", cross_section, error] = printed.split_whitespace().collect::<Vec<_>>()[..] else {
        panic!("{printed}")
    };
    assert_close(cross_section.parse().unwrap(), 500.0 / 81.0, 1e-3);
    assert_close(error.parse().unwrap(), 2.0 / 81.0, 1e-3);
    folder.write("in", TOP_PAIR.file(20));
    assert!(folder.decay("out", "--card card").text.ends_with(&decayed_events(&folder)));
}

#[test]
fn disable_restores_every_byte_however_often_it_was_enabled() {
    let folder = stand_in();
    let before = folder.succeed(LISTING).stdout;
    folder.succeed(&format!("ln mg/{GRIDPACK_SCRIPT} linked && cp linked copied"));
    folder.succeed(&format!("{ENABLE} && cp -R mg once && {ENABLE} && diff -r mg once && cmp linked copied"));
    assert!(!run(&folder, "mg").contains("MadSpin ran"));
    folder.succeed(&format!("{DISABLE} && {DISABLE}"));
    assert_eq!(folder.succeed(LISTING).stdout, before);
    assert_mentions(&run(&folder, "mg"), &["MadSpin ran"]);
}

#[test]
fn what_is_not_known_is_refused_and_left_alone() {
    let folder = stand_in();
    folder.assert_fails("\"$SPINDECAY\" madgraph enable mg/MadSpin", &["not an installation of MadGraph"]);
    folder.write("mg/VERSION", "version = 3.5.70\n");
    folder.assert_fails(ENABLE, &["3.5.70", "only in 3.5.7"]);
    assert!(!folder.path("mg/MadSpin/interface_madspin").exists());

    let folder = stand_in();
    folder.write(&format!("mg/{GRIDPACK_SCRIPT}"), "echo a script of my own\n");
    let before = folder.succeed(LISTING).stdout;
    folder.assert_fails(ENABLE, &["run.sh differs"]);
    assert_eq!(folder.succeed(LISTING).stdout, before);

    let folder = stand_in();
    folder.succeed("mkdir mg/MadSpin/interface_madspin; echo mine > mg/MadSpin/interface_madspin/notes");
    for line in [ENABLE, DISABLE] {
        folder.assert_fails(line, &["not made by spindecay"]);
    }
    assert_eq!(folder.read("mg/MadSpin/interface_madspin/notes"), b"mine\n");
}

#[test]
fn an_update_of_madgraph_fails_the_run_but_not_disable() {
    let folder = enabled();
    folder.write("mg/VERSION", "version = 3.6.0\n");
    assert_run_fails(&folder, &["no longer the version 3.5.7"]);
    folder.succeed(DISABLE);
    assert_mentions(&run(&folder, "mg"), &["MadSpin ran"]);
}

#[test]
fn our_failure_stops_the_run_with_our_message() {
    let folder = enabled();
    folder.write("card", "# A comment\nset spinmod none\ndecay z > e+ e-\nlaunch\n");
    assert_run_fails(&folder, &["error: card, line 2", "did you mean `spinmode`"]);
    folder.write("card", DILEPTON);
    assert_run_fails(&folder, &["no `launch`"]);
    folder.write("card", "# decay z > e+ e-\nlaunch\n");
    assert_run_fails(&folder, &["no `decay` line"]);
}

#[test]
fn the_installation_carries_the_program_and_falls_back_on_the_path() {
    let folder = stand_in();
    folder.succeed(
        "cp \"$SPINDECAY\" program && ./program madgraph enable mg && rm program && mv mg 'moved $away'",
    );
    run(&folder, "'moved $away'");
    let events = decayed_events(&folder);
    fs::remove_file(folder.path(OUTPUT)).unwrap();

    // The copy is as good as one for another kind of machine.
    folder.succeed("mv 'moved $away' mg && echo damaged > mg/MadSpin/interface_madspin/spindecay");
    assert_run_fails(&folder, &["does not run on this machine", "spindecay madgraph enable"]);
    folder.succeed("mkdir bin && ln -s \"$SPINDECAY\" bin/spindecay");
    run(&folder, "mg");
    assert_eq!(decayed_events(&folder), events);
}

#[test]
fn the_installations_models_are_found() {
    let folder = enabled();
    folder.write("card", format!("import model absent\n{DILEPTON}launch\n"));
    assert_run_fails(&folder, &["was not found", "mg/models/absent"]);
}

/// CMS's gridpacks pipe a card into the script, and some name only the `ms_dir` of an earlier run.
#[test]
fn the_madspin_script_runs_cards_and_remembers_decays_in_ms_dir() {
    let folder = enabled();
    let later_card = "import events.lhe\nset seed 2; set ms_dir = grid\nlaunch\n";
    folder.write("later", later_card);
    folder.assert_fails(&python("mg/script.py later"), &["no `decay` line", "grid"]);

    folder.write("first", format!("import events.lhe.gz\nset seed 1\nset ms_dir ./grid\n{DILEPTON}launch\n"));
    folder.succeed(&python("mg/script.py first"));
    let first = decayed_events(&folder);
    folder.succeed(&python("mg/script.py < later"));
    assert_ne!(decayed_events(&folder), first);
    folder.write("in", TOP_PAIR.file(20));
    assert!(folder.decay("out", "--card card --seed 2").text.ends_with(&decayed_events(&folder)));
}

#[test]
fn a_gridpack_is_made_and_gives_the_decayed_events_or_fails() {
    let folder = stand_in();
    let warm_up = python("mg/madgraph/interface/madevent_interface.py");
    folder.assert_fails(&warm_up, &["no events to decay"]);
    folder.succeed(ENABLE);
    assert_eq!(folder.succeed(&warm_up).stdout, b"create_gridpack\n");

    // The script's argument stands for all that MadGraph does before the script picks up the events.
    folder.succeed("mkdir -p madevent/Cards madevent/Events/GridRun_7 madevent/Events/GridRun_7_decayed_1");
    let generate = "echo undecayed > madevent/Events/GridRun_7/unweighted_events.lhe.gz";
    let decayed = "madevent/Events/GridRun_7_decayed_1/unweighted_events.lhe.gz";
    let script = |steps: &str| format!("mg/{GRIDPACK_SCRIPT} '{steps}'");
    folder.succeed(&script(generate));
    assert_eq!(folder.read("events.lhe.gz"), b"undecayed\n");
    folder.write("madevent/Cards/madspin_card.dat", DILEPTON);
    folder.succeed(&script(&format!("{generate}; echo decayed > {decayed}")));
    assert_eq!(folder.read("events.lhe.gz"), b"decayed\n");
    folder.succeed(&format!("touch -t 202001010000 {decayed}"));
    folder.assert_fails(&script(generate), &["no events were decayed"]);
}
