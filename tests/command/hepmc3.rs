//! HepMC3 files, and conversions between the formats.

use crate::folder::{Folder, assert_close, assert_mentions, assert_refused, decay};
use crate::measures::{Four, dot, into, named_weights};
use crate::normalisation::{MIXED, W_Z_FACTOR, mean_factor, mixed};
use crate::output::{Event, events, numbers, numbers_after};
use crate::records::shuffled_with_beams;
use crate::sample::{DILEPTON, TOP_PAIR, event, file, line_of};

const HEAD: &str =
    "HepMC::Version 3.02.05\nHepMC::Asciiv3-START_EVENT_LISTING\nW nominal\\|up\nT Generator\\|1\\|\n";
const TAIL: &str = "HepMC::Asciiv3-END_EVENT_LISTING\n";

/// As Pythia leaves a top pair in MeV: with beams, later copies of the tops, and a vertex that has a position.
const SHOWERED: &str = "\
E 7 5 10
U MEV MM
W 2.0 3.0
A 0 GenCrossSection 5.0e+02 2.0e+00 10 20 6.0e+02 3.0e+00
A 5 flow1 501
A 8 flow1 504
A 6 flow2 503
A 9 flow2 503
A 10 flow1 501
A 10 flow2 504
A -5 note kept
P 1 0 2212 0 0 7e6 7e6 0 4
P 2 0 2212 0 0 -7e6 7e6 0 4
P 3 1 21 0 0 375e3 375e3 0 21
P 4 2 21 0 0 -375e3 375e3 0 21
V -3 0 [3,4]
P 5 -3 6 200e3 100e3 244948.974278318 375e3 175e3 22
P 6 -3 -6 -200e3 -100e3 -244948.974278318 375e3 175e3 22
P 7 1 2101 0 0 1e6 1e6 0 1
P 8 5 6 0 0 60e3 185e3 175e3 1
V -5 0 [6] @ 1 2 3 4
P 9 -5 -6 0 0 -60e3 185e3 175e3 62
P 10 5 21 30e3 40e3 0 50e3 0 1
";

fn showered(count: usize) -> String {
    format!("{HEAD}{}{TAIL}", SHOWERED.repeat(count))
}

/// Each event's particles: id, parent, code, momentum, mass and status. Checks what HepMC3's own reader does.
fn particles(text: &str) -> Vec<Vec<Vec<f64>>> {
    let event = |text: &str| {
        let all = |kind| text.lines().filter_map(move |line: &str| line.strip_prefix(kind)).map(numbers);
        let particles: Vec<_> = all("P ").collect();
        let mut parents: Vec<f64> = Vec::new();
        for (particle, id) in particles.iter().zip(1..) {
            let (id, parent) = (f64::from(id), particle[1]);
            assert!(particle[0] == id && parent < id, "{text}");
            if parent != 0.0 && !parents.contains(&parent) {
                parents.push(parent);
                assert!(
                    parent > 0.0 || parent == -(parents.len() as f64) && all("V ").any(|v| v[0] == parent),
                    "{text}"
                );
            }
        }
        assert_eq!(numbers(text)[1..3], [parents.len() as f64, particles.len() as f64], "{text}");
        assert!(!text.contains("  "), "{text}");
        assert!(text.rfind("\nA ") < text.find("\nP "));
        assert!(
            all("A ").all(|owner| (-(parents.len() as f64)..=particles.len() as f64).contains(&owner[0]))
        );
        particles
    };
    text.split("\nE ").skip(1).map(event).collect()
}

/// With a card that decays nothing.
fn converted(text: &str) -> String {
    Folder::with(text).decay("out.hepmc", "--decay 'z > e+ e-'").text
}

fn assert_same_particles(hepmc3: &str, les_houches: &[Event]) {
    let records = particles(hepmc3);
    assert_eq!(
        records.iter().map(Vec::len).collect::<Vec<_>>(),
        les_houches.iter().map(|e| e.rows.len() + 2).collect::<Vec<_>>()
    );
    for (particle, row) in
        records.iter().flat_map(|record| &record[2..]).zip(les_houches.iter().flat_map(|event| &event.rows))
    {
        assert_eq!(
            [particle[2], particle[8]],
            [row.code, if row.status == -1 { 21 } else { row.status }].map(f64::from)
        );
        (0..4).for_each(|axis| assert_close(particle[3 + axis], row.momentum[axis], 1e-10));
    }
}

#[test]
fn both_formats_give_the_same_decays() {
    let (text, flags) = (TOP_PAIR.file(20), "--decay 't > w+ b, w+ > ta+ vt' --decay 't~ > w- b~, w- > j j'");
    let expected = events(&decay(&text, flags).text);
    let direct = Folder::with(&text).decay("out.hepmc", flags).text;
    assert_same_particles(&direct, &expected);
    let from_hepmc3 = decay(converted(&text), flags).text;
    assert_same_particles(&from_hepmc3, &expected);

    let back = [(converted(&text), flags), (direct, ""), (from_hepmc3, "")];
    for (text, flags) in back {
        let written = Folder::with(&text).decay("out.lhe", flags).text;
        assert_eq!(numbers_after(&written, "<init>")[..4], [2212.0, 2212.0, 7000.0, 7000.0]);
        assert_close(numbers_after(&written, "<init>")[10], expected[0].weight, 1e-10);
        for (event, expected) in events(&written).iter().zip(&expected) {
            event.assert_decayed();
            assert_close(event.weight, expected.weight, 1e-10);
            let labels = |event: &Event| -> Vec<_> {
                event.rows.iter().map(|r| (r.code, r.status, r.mothers, r.colours, r.spin)).collect()
            };
            assert_eq!(labels(event), labels(expected));
        }
    }
}

#[test]
fn fields_stay_one_space_apart_when_signs_change() {
    // Near threshold and boosted, new masses turn some tops around.
    let rows = ["21 -1 0 0 1 2 0 0 200 200 0 0 9", "21 -1 0 0 2 3 0 0 -162 162 0 0 9"].map(String::from);
    let (energy, size) = (180.0_f64, (180.0_f64.powi(2) - 175.0_f64.powi(2)).sqrt());
    let (gamma, gamma_beta, along) = (362.0 / 360.0, 38.0 / 360.0, 19.0);
    let top = |sign: f64, start: &str| {
        let (x, z) = (sign * (size * size - along * along).sqrt(), sign * along);
        format!(
            "{start} {x} 0 {} {} 175 0 9",
            gamma * z + gamma_beta * energy,
            gamma * energy + gamma_beta * z
        )
    };
    let rows = [&rows[..], &[top(1.0, "6 1 1 2 1 0"), top(-1.0, "-6 1 1 2 0 3")]].concat();
    let undecayed = converted(&file(&event(&rows).repeat(20)));
    assert!(particles(&undecayed)[0][5][5] < 0.0);
    assert!(particles(&decay(undecayed, "").text).iter().any(|record| record[5][5] > 0.0));
}

#[test]
fn weights_keep_their_names() {
    let tags = "<rwgt><wgt id='mu up'>6</wgt><wgt id='mu up'>7</wgt></rwgt><weights>8</weights></event>";
    let text = TOP_PAIR.file(2).replace("</event>", tags);
    let hepmc3 = converted(&text);
    assert_mentions(&hepmc3, &["\nW Default\\|mu_up\\|mu_up_2\\|weight_3\n"]);
    assert_eq!(numbers_after(&hepmc3, "MM\nW"), [500.0, 6.0, 7.0, 8.0]);
    assert_eq!(
        numbers_after(&hepmc3, "GenCrossSection")[2..],
        [-1.0, -1.0, 500.0, 2.0, 500.0, 2.0, 500.0, 2.0]
    );
    assert_eq!(numbers_after(&Folder::with(hepmc3).decay("out.lhe", "").text, "<wgt id=\"mu_up\">"), [6.0]);

    let uneven = Folder::with(text.replacen("<weights>8</weights>", "", 1));
    uneven.assert_fails("\"$SPINDECAY\" decay in -o out.hepmc", &["event 2,", "list of weights"]);
}

#[test]
fn particles_follow_those_that_they_come_from() {
    let hepmc3 = Folder::with(shuffled_with_beams()).decay("out.hepmc", "").text;
    let statuses: Vec<_> = particles(&hepmc3)[0].iter().map(|particle| particle[8]).collect();
    assert_eq!(statuses[..6], [4.0, 4.0, 21.0, 21.0, 2.0, 2.0]);
}

#[test]
fn a_showered_record_is_decayed_at_its_last_copies() {
    let decayed = decay(showered(1), &format!("{DILEPTON} --set 'branching_ratio w+ > l+ vl 0.2'"));
    let record = &particles(&decayed.text)[0];
    assert_eq!(record.len(), 18);
    for last_copy in &record[7..9] {
        assert_eq!(last_copy[8], 2.0);
        let products = || record.iter().filter(|particle| particle[1] == last_copy[0]);
        (5..7).for_each(|column| assert_close(products().map(|p| p[column]).sum(), last_copy[column], 1e-12));
    }
    let kept = SHOWERED
        .lines()
        .filter(|line| !["E", "W", "A 0", "P 8", "P 9"].iter().any(|start| line.starts_with(start)));
    assert_mentions(
        &decayed.text,
        &kept.chain([HEAD, "T spindecay", "A 11 flow1 504\n"]).collect::<Vec<_>>(),
    );
    let found =
        [numbers_after(&decayed.text, "MM\nW"), numbers_after(&decayed.text, "GenCrossSection")].concat();
    let expected = [0.02, 0.03, 5.0, 0.02, 10.0, 20.0, 6.0, 0.03];
    assert_eq!(found.len(), expected.len());
    found.iter().zip(expected).for_each(|(&found, expected)| assert_close(found, expected, 1e-10));
}

/// Pythia 8 takes a top's products to its last copy by one boost, and the W's from the hard process to the W's own.
#[test]
fn reweight_undoes_pythias_boosts() {
    let flags = format!("{DILEPTON} --set spin_weights=true --set spinmode=onshell --set mass_t=175");
    let hard = decay(TOP_PAIR.file(1), &flags).text;
    let rows = events(&hard).remove(0).rows;
    let moved = |from: Four, to: Four, momentum: Four| {
        let velocity: Four = std::array::from_fn(|at| (from[at] - to[at]) / (from[3] + to[3]));
        let half = [velocity[0], velocity[1], velocity[2], 1.0];
        into(half, into(half, momentum))
    };
    let kicked = |momentum: Four| into([0.3, -0.4, 0.2, 1.0], momentum);
    let mut lines: Vec<String> = Vec::new();
    let mut add = |mother: i32, code: i32, momentum: Four, status: i32| {
        let [x, y, z, e] = momentum;
        lines.push(format!(
            "P {} {mother} {code} {x:e} {y:e} {z:e} {e:e} {:e} {status}",
            lines.len() + 1,
            (e * e - dot(momentum, momentum)).max(0.0).sqrt()
        ));
        lines.len() as i32
    };
    for row in &rows[..2] {
        add(0, row.code, row.momentum, 21);
    }
    let mut pending: Vec<(usize, i32, Four)> =
        (2..4).map(|index| (index, -1, rows[index].momentum)).collect();
    while let Some((index, mother, momentum)) = pending.pop() {
        let row = &rows[index];
        let first = add(mother, row.code, momentum, if row.status == 2 { 22 } else { 1 });
        if row.status == 2 {
            let last = add(first, row.code, kicked(momentum), 62);
            let products = (0..rows.len()).filter(|&product| rows[product].mothers[0] == index + 1);
            pending.extend(products.map(|product| {
                (product, last, moved(row.momentum, kicked(momentum), rows[product].momentum))
            }));
        }
    }
    lines.insert(2, "V -1 0 [1,2]".into());
    let folder = Folder::with(format!(
        "{HEAD}E 1 9 {}\nU GEV MM\nW 1 1\n{}\n{TAIL}",
        lines.len() - 1,
        lines.join("\n")
    ));
    let found = numbers_after(&folder.output_of(&format!("spindecay reweight in -o - {flags}")), "MM\nW")[2];
    assert_close(found, named_weights(&hard, "spin_none")[0] / events(&hard)[0].weight, 1e-6);
}

#[test]
fn reweight_undoes_the_boosts_of_a_decay_after_the_shower() {
    let flags = format!("{DILEPTON} --set spin_weights=true");
    let expected = numbers_after(&decay(showered(1), &flags).text, "MM\nW");
    let folder = Folder::with(decay(showered(1), DILEPTON).text);
    let found = numbers_after(&folder.output_of(&format!("spindecay reweight in -o - {flags}")), "MM\nW");
    assert_eq!([found.len(), expected.len()], [5; 2]);
    found.into_iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected, 1e-6));
}

#[test]
fn reading_then_writing_changes_nothing() {
    let joined = showered(2) + "\n" + &showered(300);
    for text in [showered(0), joined.replace('\n', "\r\n"), format!("\u{feff}{joined}"), joined] {
        let copy = decay(&text, "--decay 'z > e+ e-'").text;
        assert_eq!(
            copy.split_inclusive('\n').filter(|line| !line.starts_with("T spindecay")).collect::<String>(),
            text
        );
    }
}

#[test]
fn stripping_a_decay_renumbers_what_follows() {
    let decayed = decay(showered(1), "").text;
    let anew =
        decay(&decayed, "--set redecay=true --set earlier_branching_ratio=1 --decay 't > w+ b, w+ > e+ ve'")
            .text;
    let (before, after) = (&particles(&decayed)[0], &particles(&anew)[0]);
    assert!(
        before[14..]
            .iter()
            .map(|particle| &particle[2..])
            .eq(after[10..14].iter().map(|particle| &particle[2..]))
    );
    assert_eq!(
        after[14..].iter().map(|p| [p[1], p[2]]).collect::<Vec<_>>(),
        [[8.0, 5.0], [8.0, 24.0], [16.0, 12.0], [16.0, -11.0]]
    );
    assert_mentions(&anew, &["A 11 flow2 503\n", "A 15 flow1 504\n"]);
}

#[test]
fn a_mixed_samples_cross_section_has_the_mean_factor() {
    let text = mixed(400);
    let hepmc3 = Folder::with(&text).decay("out.hepmc", "--decay 't > w+ b'").text;
    for decayed in [Folder::with(text).decay("out.hepmc", MIXED), decay(hepmc3, MIXED)] {
        assert_eq!(particles(&decayed.text).len(), 500);
        assert_close(numbers_after(&decayed.text, "MM\nW")[0], 500.0 * W_Z_FACTOR, 1e-10);
        assert_close(numbers_after(&decayed.text, "GenCrossSection")[0], 500.0 * mean_factor(400), 1e-10);
    }
}

#[test]
fn a_les_houches_head_gets_the_last_cross_section() {
    let text = showered(300).replacen("5.0e+02", "9.0e+02", 299);
    let decayed = Folder::with(text).decay("out.lhe", "");
    assert_eq!(numbers_after(&decayed.text, "<init>")[10], 500.0);
    assert_mentions(&decayed.messages, &["500 pb before", "no shower"]);
    let events = events(&decayed.text);
    assert!(events.len() == 300 && events.iter().all(|event| event.rows.len() == 12));
    events.iter().for_each(Event::assert_decayed);
}

#[test]
fn faults_are_named_with_their_line() {
    let faults = [
        ("E 7 5 10", "E 7 5 11", "says 11 particles, but the event has 10"),
        ("U MEV", "U TEV", "neither GEV nor MEV"),
        ("W 2.0", "W two", "a weight is `two`"),
        ("P 7 1", "P 8 1", "particle 8 stands where particle 7 should"),
        ("P 7 1", "P 7 -9", "there is no vertex -9"),
        ("P 7 1 2101 0", "P 7 1 2101 nan", "px is `nan`"),
        ("[3,4]", "[3;4]", "must be listed as in [1,2]"),
    ];
    for (old, new, message) in faults {
        let text = showered(1).replace(old, new);
        let first = text.find(new).unwrap() + new.len();
        assert_refused(
            &text,
            "",
            &[&format!("in: event 1, line {}: ", line_of(&text[..first], new)), message],
        );
    }
    assert_refused(showered(1).replace('\n', "\r"), "", &["CR alone"]);
    assert_refused(showered(1).replace("P 3 1", "P 3 5"), "", &["cycle"]);
    assert_refused(
        "\nHepMC::Version 2.06.09\nHepMC::IO_GenEvent-START_EVENT_LISTING\nE 1\n",
        "",
        &["HepMC2"],
    );
}

#[test]
fn a_truncated_file_is_refused_or_salvaged() {
    let text = showered(3);
    let (whole, end) = (decay(&text, "").text, text.len() - TAIL.len());
    for length in [text.rfind("\nE ").unwrap() + 2, text.rfind("P 10").unwrap(), end - 1] {
        assert_refused(&text[..length], "", &["event 3,", "truncated"]);
        let salvaged = decay(&text[..length], "--salvage").text;
        assert!(salvaged.ends_with(TAIL) && particles(&salvaged) == particles(&whole)[..2]);
    }
    for length in [end, end + 10] {
        let mended = decay(&text[..length], "");
        assert_eq!(mended.text, whole);
        assert_mentions(&mended.messages, &["warning", "last line"]);
    }
}
