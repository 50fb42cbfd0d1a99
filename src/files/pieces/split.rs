//! A file to pieces that know their place in it.

use std::hash::Hasher;
use std::path::Path;

use memchr::memmem;
use rustc_hash::FxHasher;

use super::place::{FirstEvents, PiecePlace};
use crate::error::Result;
use crate::event::Event;
use crate::files::error::{file_failure, refusal};
use crate::files::input::EventKinds;
use crate::files::output::{self, Closed, Output};
use crate::formats::{Batch, Kind, Purpose, Reader};

/// As many as a whole run infers pole masses from.
const FIRST_EVENTS: u64 = 100;
const CHUNK_LENGTH: usize = 96 << 10;

/// What was split.
pub(crate) struct SplitReport {
    pub input: String,
    pub events: u64,
    /// The input did not end properly.
    pub warning: Option<String>,
}

/// Writes the pieces into `folder`, which is made if need be.
pub(crate) fn split(input: &Path, pieces: u64, folder: &Path) -> Result<SplitReport> {
    let mut reader = Reader::open(input)?;
    let name = reader.name().to_owned();
    let mut again = reader
        .reopen()
        .ok_or_else(|| refusal(format!("{name} is a pipe, and `split` reads its input twice")))?;
    if PiecePlace::of(&reader)?.is_some() {
        return Err(refusal(format!("{name} is a piece already; split the whole sample into more pieces")));
    }
    let Survey { places, first_events, later_kinds, tail, warning } =
        survey(&mut reader, &mut again, pieces)?;
    let mut reader = again.reopen().ok_or_else(|| file_failure(format!("cannot read {name} again")))?;
    std::fs::create_dir_all(folder)
        .map_err(|error| file_failure(format!("cannot make {}: {error}", folder.display())))?;

    let ending = reader.kind().extension();
    let is_plain = input.extension().is_some_and(|end| Kind::of_extension(&end.to_string_lossy()).is_some());
    let (gz, digits) = (if is_plain { "" } else { ".gz" }, pieces.to_string().len().max(3));
    let (mut batch, mut index, mut whole) = (Batch::default(), 0, Vec::new());
    for place in &places {
        let path = folder.join(format!("piece_{:0digits$}.{ending}{gz}", place.piece));
        output::check_distinct(&[input], &[&path])?;
        let (mut output, mut text) =
            (Output::create(&path)?, place.head(&reader, &first_events, &later_kinds));
        // One event more, for the end of the last one's group.
        for taken in 0..=place.events {
            if index == batch.len() {
                index = 0;
                if !reader.next(&mut batch)? {
                    break;
                }
            }
            let event = batch.event(index);
            let (group_end, start) = event.before.split_at(group_end(event.before).unwrap_or(0));
            text.extend_from_slice(if taken > 0 { group_end } else { &[] });
            if taken < place.events {
                text.extend_from_slice(start);
                text.extend_from_slice(event.text);
                index += 1;
            }
            if text.len() > CHUNK_LENGTH {
                output.write_text(std::mem::take(&mut text))?;
            }
        }
        if place.piece == pieces {
            text.extend_from_slice(&tail);
        } else {
            reader.translation(reader.kind())?.write_tail(&[], &mut text);
        }
        output.write_text(text)?;
        whole.push(output.close()?);
    }
    whole.into_iter().try_for_each(Closed::publish)?;
    Ok(SplitReport { input: name, events: reader.events(), warning })
}

/// Where the `</eventgroup>` in the text between two events ends.
fn group_end(between: &[u8]) -> Option<usize> {
    const END: &[u8] = b"</eventgroup>";
    memmem::find(between, END).map(|at| at + END.len())
}

/// What a first reading shows.
struct Survey {
    /// The pieces, which never part a group of events.
    places: Vec<PiecePlace>,
    first_events: FirstEvents,
    later_kinds: FirstEvents,
    tail: Vec<u8>,
    warning: Option<String>,
}

fn survey(reader: &mut Reader, again: &mut Reader, pieces: u64) -> Result<Survey> {
    let translation = reader.translation(reader.kind())?;
    let mut codec = translation.unscaled_codec();
    let (mut first_events, mut event, mut digest) =
        (FirstEvents::default(), Event::default(), FxHasher::default());
    let mut kinds = EventKinds::default();
    let mut later_kinds = FirstEvents::default();
    let units = for_each_in_unit(reader, |batch, index, _| {
        digest.write(batch.event(index).text);
        // The decay of its piece reports a fault.
        if codec.read(batch.event(index), Purpose::Inspect, &mut event).is_ok() {
            let is_new_kind = kinds.add(&event);
            if batch.events_before(index) < FIRST_EVENTS {
                first_events.add(&event);
            } else if is_new_kind {
                later_kinds.add(&event);
            }
        }
    })?;
    if units < pieces {
        return Err(refusal(format!(
            "{} has only {units} events or groups for {pieces} pieces",
            reader.name()
        )));
    }
    let mut starts = vec![0];
    let mut wanted = (1..pieces).map(|piece| piece * units / pieces).peekable();
    if units == reader.events() {
        starts.extend(wanted);
    } else {
        for_each_in_unit(again, |batch, index, unit| {
            starts.extend(wanted.next_if_eq(&unit).map(|_| batch.events_before(index)));
        })?;
    }
    starts.push(reader.events());
    let mut tail = Vec::new();
    let warning = reader.write_tail(&*translation, &mut tail);
    let place = |(piece, ends): (u64, &[u64])| PiecePlace {
        sample: digest.finish(),
        piece,
        pieces,
        events_before: ends[0],
        events: ends[1] - ends[0],
    };
    Ok(Survey {
        places: (1..).zip(starts.windows(2)).map(place).collect(),
        first_events,
        later_kinds,
        tail,
        warning,
    })
}

/// Visits each event with the index of its unit, which is a group or a lone event. Returns the number of units.
fn for_each_in_unit(reader: &mut Reader, mut visit: impl FnMut(&Batch, usize, u64)) -> Result<u64> {
    let (mut batch, mut units, mut in_group) = (Batch::default(), 0, false);
    while reader.next(&mut batch)? {
        for index in 0..batch.len() {
            let before = batch.event(index).before;
            if !in_group || group_end(before).is_some() {
                units += 1;
                in_group = memmem::find(before, b"<eventgroup").is_some();
            }
            visit(&batch, index, units - 1);
        }
    }
    Ok(units)
}
