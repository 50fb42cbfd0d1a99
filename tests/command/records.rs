//! Events as generators lay them out, and what the summary says of them.

use crate::folder::{Folder, assert_mentions, assert_refused, decay};
use crate::output::{Event, events, numbers};
use crate::sample::{DILEPTON, Process, SLHA, TOP_PAIR, W_PAIR, event, file};

fn assert_all_decayed(text: &str, count: usize) -> Vec<Event> {
    let events = events(text);
    assert_eq!(events.len(), count);
    events.iter().for_each(Event::assert_decayed);
    events
}

fn top_pair(masses: [f64; 2]) -> Process {
    let mut process = TOP_PAIR;
    [process.0[2].3, process.0[3].3] = masses;
    process
}

#[test]
fn a_constant_mass_is_the_pole_where_there_is_no_slha() {
    let decayed = decay(top_pair([171.0; 2]).file(30).replace(SLHA, ""), "");
    assert_eq!(
        decayed.summary["parameters"]["mass_t"],
        serde_json::json!({ "value": 171.0, "source": "events" })
    );
    let events = assert_all_decayed(&decayed.text, 30);
    assert!(
        events.iter().all(|event| event.rows[2].mass != 171.0 && (event.rows[2].mass - 171.0).abs() < 25.0)
    );
}

#[test]
fn a_lone_bosons_mass_is_not_taken_for_its_pole() {
    let rows =
        ["11 -1 0 0 0 0 0 0 47 47 0 0 9", "-11 -1 0 0 0 0 0 0 -47 47 0 0 9", "23 1 1 2 0 0 0 0 0 94 94 0 9"];
    let decayed = decay(file(&event(&rows.map(String::from)).repeat(5)).replace(SLHA, ""), "");
    assert_eq!(decayed.summary["parameters"]["mass_z"]["source"], "default");
    assert_all_decayed(&decayed.text, 5);
}

#[test]
fn smeared_tops_keep_their_momenta() {
    let smeared = |index: usize| top_pair([160.0 + index as f64, 190.0 - index as f64 / 2.0]).event(index);
    let text = file(&(0..30).map(smeared).collect::<String>()).replace(SLHA, "");
    for (before, after) in events(&text).iter().zip(assert_all_decayed(&decay(&text, "").text, 30)) {
        assert!((0..4).all(|row| before.rows[row].momentum == after.rows[row].momentum));
    }
}

#[test]
fn masses_that_contradict_the_header_get_a_warning() {
    let decayed = decay(top_pair([171.0; 2]).file(3), "");
    assert_mentions(
        &decayed.messages,
        &["warning: mass_t is 175 GeV (header), but the first events all have 171 GeV"],
    );
    assert!(!decay(TOP_PAIR.file(3), "").messages.contains("warning"));
}

#[test]
fn mothers_may_be_given_in_any_way() {
    let products = |mothers: &str| -> Vec<_> {
        let decayed = decay(TOP_PAIR.file(5).replace("6 1 1 2 ", &format!("6 1 {mothers} ")), "");
        assert_all_decayed(&decayed.text, 5).into_iter().map(|event| event.rows[4..].to_vec()).collect()
    };
    assert_eq!(products("1 0"), products("1 2"));
    assert_eq!(products("1 1"), products("1 2"));
}

pub fn shuffled_with_beams() -> String {
    let rows = TOP_PAIR.rows(0);
    let beam = |sign| format!("2212 -9 0 0 0 0 0 0 {sign}7000 7000 0.938 0. 9.");
    let outgoing = |row: usize| rows[row].replace(" 1 1 2 ", " 1 2 5 ");
    let incoming = |row: usize, beam: usize| rows[row].replace(" -1 0 0 ", &format!(" -1 {beam} 0 "));
    file(&event(&[outgoing(3), incoming(1, 6), beam("+"), outgoing(2), incoming(0, 3), beam("-")]))
}

#[test]
fn rows_may_come_in_any_order_and_include_beams() {
    let decayed = decay(shuffled_with_beams(), "");
    assert_eq!(decayed.summary["treatments"]["born"], 1);
    let codes: Vec<_> = assert_all_decayed(&decayed.text, 1)[0].rows.iter().map(|row| row.code).collect();
    assert_eq!(codes[..6], [-6, 21, 2212, 6, 21, 2212]);
}

#[test]
fn beams_may_be_leptons_or_photons() {
    for codes in [[-11, 11], [22, 22]] {
        let mut process = W_PAIR;
        [process.0[0], process.0[1]] =
            codes.map(|code| (code, 0, 0, if code == 22 { 0.0 } else { 0.000511 }));
        let decayed = decay(process.file(10), "");
        assert_eq!(decayed.summary["treatments"]["born"], 10);
        assert_all_decayed(&decayed.text, 10);
    }
}

#[test]
fn a_partly_decayed_event_is_finished() {
    for first in ["--decay 't > w+ b, w+ > e+ ve'", "--decay 't > w+ b' --decay 't~ > w- b~'"] {
        let partly = decay(TOP_PAIR.file(10), first).text;
        for (before, after) in events(&partly).iter().zip(assert_all_decayed(&decay(&partly, "").text, 10)) {
            assert_eq!((before.rows.len(), after.rows.len()), (8, 12));
            assert_eq!(before.rows[2].mass, after.rows[2].mass);
        }
    }
}

#[test]
fn existing_decays_stay_unless_they_are_to_be_drawn_anew() {
    let decayed = decay(TOP_PAIR.file(10), "--set spinmode=none").text;
    assert_eq!(events(&decay(&decayed, DILEPTON).text), events(&decayed));
    let anew = decay(&decayed, &format!("{DILEPTON} --set redecay=true --set spinmode=onshell")).text;
    let direct = decay(TOP_PAIR.file(10), &format!("{DILEPTON} --set spinmode=onshell")).text;
    assert_eq!(assert_all_decayed(&anew, 10), events(&direct));
}

#[test]
fn events_without_an_amplitude_stop_the_run_or_are_counted() {
    let loop_induced = Process([(21, 501, 502, 0.0), (21, 502, 501, 0.0), W_PAIR.0[2], W_PAIR.0[3]]);
    let new_physics =
        Process([(21, 501, 502, 0.0), (21, 502, 503, 0.0), TOP_PAIR.0[2], (-6000006, 0, 503, 200.0)]);
    let text = file(&[TOP_PAIR.event(0), loop_induced.events(2), new_physics.event(0)].concat());
    assert_refused(&text, "", &["in: event 2, line 22:", "g g > w+ w-", "set uncorrelated decay"]);

    let decayed = decay(&text, "--set uncorrelated=decay");
    assert_all_decayed(&decayed.text, 4);
    assert_eq!(decayed.summary["subprocesses"]["g g > w+ w-"]["treatments"]["uncorrelated"], 2);
    assert_mentions(&decayed.messages, &["warning (2 times): g g > w+ w- cannot be correlated", "6000006"]);

    let passed = decay(&text, "--set uncorrelated=pass");
    assert_eq!(passed.summary["treatments"]["passed"], 3);
    assert_eq!(events(&passed.text)[1..], events(&text)[1..]);
}

#[test]
fn the_summary_counts_what_the_file_holds() {
    let decayed =
        decay(TOP_PAIR.file(200), "--decay 't > w+ b, w+ > l+ vl' --decay 'z > e+ e-' --set width_w=2.1");
    let (summary, events) = (&decayed.summary, events(&decayed.text));
    assert_eq!([&summary["events_read"], &summary["events_written"]], [200, 200]);
    assert_eq!(
        summary["channels"]["t > b ve e+"],
        events.iter().map(|event| event.count(-11)).sum::<usize>()
    );
    assert_eq!(summary["parameters"]["width_t"]["source"], "header");
    assert_eq!(summary["parameters"]["width_w"], serde_json::json!({ "value": 2.1, "source": "card" }));
    assert_eq!(summary["warnings"][0]["count"], 1);
    assert_mentions(&decayed.messages, &["200 read, 200 written", "(`decay z > e+ e-`) matched no particle"]);
}

#[test]
fn weigh_tells_correlated_decays_from_others() {
    let mean_weight = |flags: &str| {
        let folder = Folder::with(W_PAIR.file(2000));
        folder.decay("out", flags);
        let table = String::from_utf8(folder.succeed("\"$SPINDECAY\" weigh out").stdout).unwrap();
        let rows: Vec<_> = table.lines().filter(|line| !line.starts_with('#')).map(numbers).collect();
        assert!(rows.iter().map(|row| row[0]).eq((1..=2000).map(f64::from)));
        rows.iter().map(|row| row[1]).sum::<f64>() / 2000.0
    };
    // Weights have a spread of about 1, so their mean has an error of about 0.02.
    assert!((mean_weight("--set spinmode=none") - 1.0).abs() < 0.1);
    assert!(mean_weight("--set spinmode=onshell") > 1.2);
    Folder::with(W_PAIR.file(2))
        .assert_fails("\"$SPINDECAY\" weigh in", &["no event with a decayed top, W or Z"]);
}
