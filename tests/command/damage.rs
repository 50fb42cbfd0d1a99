//! Zeroed blocks, lists of weights that do not fit, and compressed streams with large windows.

use std::io::Write;

use spindecay::{ErrorKind, Event, EventReader, FileError};

use crate::folder::{Folder, assert_mentions, assert_refused, decay};
use crate::output::events;
use crate::sample::{TOP_PAIR, file, line_of};

const BLOCK: usize = 4096;

fn weight_block(ids: impl IntoIterator<Item = usize>) -> String {
    let tags: String = ids.into_iter().map(|id| format!("<wgt id='{id}'> 4.9e+02 </wgt>\n")).collect();
    format!("<rwgt>\n{tags}</rwgt>\n</event>")
}

/// Every command and interface reads a file as this does.
fn read_all(folder: &Folder) -> Result<(), FileError> {
    let mut reader = EventReader::open(folder.path("in"))?;
    while reader.read(&mut Event::default())?.is_some() {}
    Ok(())
}

#[test]
fn no_zeroed_block_among_the_events_goes_unnoticed() {
    let weighted = TOP_PAIR.file(4).replace("</event>", &weight_block(0..100));
    for lhe in [TOP_PAIR.file(20), weighted] {
        let hepmc = Folder::with(&lhe).decay("out.hepmc", "--decay 'z > e+ e-'").text;
        for (text, first_event) in [(&lhe, "<event>"), (&hepmc, "E 1 ")] {
            let folder = Folder::with(text);
            read_all(&folder).unwrap();
            let (first, last) = (text.find(first_event).unwrap(), text.trim_end().rfind('\n').unwrap());
            // Blocks that start or end with a line are the likeliest to leave a file that reads well.
            let line_starts = text.match_indices('\n').map(|(at, _)| at + 1).step_by(3);
            let starts =
                line_starts.flat_map(|at| [at, at.saturating_sub(BLOCK)]).chain((first..last).step_by(101));
            for start in starts.filter(|start| (first..last).contains(start)) {
                let mut bytes = text.clone().into_bytes();
                bytes[start..text.len().min(start + BLOCK)].fill(0);
                folder.write("in", bytes);
                let error = read_all(&folder).expect_err(&format!("zeros from byte {start} passed"));
                assert_eq!(error.kind(), ErrorKind::Format, "{error}");
            }
        }
    }
}

#[test]
fn a_zeroed_block_is_named_with_its_line_and_can_be_salvaged() {
    let sound = TOP_PAIR.file(3).replace("</event>", &weight_block(1..3));
    let at = sound.rfind("<wgt id='2'").unwrap();
    let text = format!("{}{}{}", &sound[..at], "\0".repeat(600), &sound[at..]);
    assert_refused(&text, "", &[&format!("in: event 3, line {}: ", line_of(&text, "\0")), "NUL bytes"]);
    assert_eq!(events(&decay(&text, "--salvage").text), events(&decay(&sound, "").text)[..2]);
    assert_refused(sound.replace("DECAY 6 1.7", &"\0".repeat(600)), "", &["in: line 8: ", "NUL bytes"]);
    // A tape's padding follows the last line.
    assert_eq!(events(&decay(sound + &"\0".repeat(600), "").text).len(), 3);
}

#[test]
fn a_weight_that_an_event_repeats_or_lacks_gets_a_warning() {
    let with_ids = |lists: &[&[usize]]| {
        let event = |(index, ids): (usize, &&[usize])| {
            TOP_PAIR.event(index).replace("</event>", &weight_block(ids.iter().copied()))
        };
        file(&lists.iter().enumerate().map(event).collect::<String>())
    };
    assert!(!decay(with_ids(&[&[1, 2], &[2, 1]]), "").messages.contains("warning"));
    let messages = decay(with_ids(&[&[1, 2], &[1, 2, 2], &[1], &[1], &[1, 2, 3]]), "").messages;
    assert_mentions(
        &messages,
        &[
            "event 2, ",
            "the weight `2` 2 times",
            "(2 times): in: event 3, ",
            "lacks the weight `2`",
            "weight `3`",
        ],
    );

    let declared = "<initrwgt>\n<weight id='a'>a</weight>\n<weight id='b'>b</weight>\n</initrwgt>\n</header>";
    let listed = TOP_PAIR
        .file(3)
        .replace("</header>", declared)
        .replace("</event>", "<weights>1 2</weights>\n</event>");
    assert!(!decay(&listed, "").messages.contains("warning"));
    let (start, end) = listed.rsplit_once("1 2<").unwrap();
    assert_mentions(&decay(format!("{start}1<{end}"), "").messages, &["event 3, ", "lacks the weight `b`"]);

    let hepmc = Folder::with(&listed).decay("out.hepmc", "").text;
    let (start, end) = hepmc.rsplit_once("MM\nW ").unwrap();
    assert_mentions(
        &decay(format!("{start}MM\nW 1 {end}"), "").messages,
        &["event 3, ", "4 weights, but the sample has 3"],
    );
}

#[test]
fn a_long_zstd_window_is_read_or_named_as_a_limit() {
    let text = TOP_PAIR.file(3);
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(31).unwrap();
    encoder.write_all(text.as_bytes()).unwrap();
    let packed = encoder.finish().unwrap();
    assert_eq!(decay(&packed, "").text, decay(&text, "").text);
    Folder::with(packed).assert_fails(
        "ulimit -v 976562; \"$SPINDECAY\" decay in -o out",
        &["the limit of 520 MiB", "zstd -dc --long=31"],
    );
}
