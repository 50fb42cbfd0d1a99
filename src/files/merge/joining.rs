//! Writes the merged file. The inputs are read twice, and the first reading checks that they belong together.

use std::path::{Path, PathBuf};

use super::change::Change;
use super::overlap::{fingerprint, owners};
use super::part::Part;
use super::{pieces, runs};
use crate::error::Result;
use crate::event::Event;
use crate::files::error::{file_failure, refusal};
use crate::files::output::{self, Output};
use crate::files::pieces::entry_span;
use crate::formats::{Batch, Purpose, Reader, for_each_joined};

/// What was merged.
pub(crate) struct Merged {
    pub parts: usize,
    /// They are the pieces of one sample, and not independent runs.
    pub are_pieces: bool,
    pub events: u64,
    /// In pb, if the inputs state one.
    pub cross_section: Option<f64>,
}

pub(crate) fn merge(inputs: &[PathBuf], destination: &Path) -> Result<Merged> {
    let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    output::check_distinct(&inputs, &[destination])?;
    let mut parts = Vec::new();
    for path in inputs {
        if path == Path::new("-") || path.exists() && !path.is_file() {
            return Err(refusal(format!(
                "{} is not a file, and `merge` reads its inputs twice",
                path.display()
            )));
        }
        let before = parts.len();
        for_each_joined(path, |reader| {
            Part::read(reader, path, parts.len() - before).map(|part| parts.push(part))
        })?;
    }
    let kind = output::kind_of(destination)?.unwrap_or(parts[0].kind);
    if let Some(part) = parts.iter().find(|part| part.kind != kind) {
        return Err(refusal(format!(
            "{} is not in the output's format, and `merge` does not convert",
            part.name
        )));
    }
    let are_pieces = parts.iter().any(|part| part.place.is_some());
    let changes = if are_pieces { pieces::plan(&mut parts)? } else { runs::plan(&parts)? };

    // The pieces of one sample have been checked by their places.
    let owners = owners(parts.iter().filter(|_| !are_pieces).map(|part| &part.witnesses));
    let mut output = Output::create(destination)?;
    let mut next = 0;
    while let Some(Part { path, .. }) = parts.get(next) {
        // One pass serves all the parts that a joined file has in the right order.
        let (mut position, started) = (0, next);
        for_each_joined(path, |mut reader| {
            position += 1;
            if !parts.get(next).is_some_and(|part| part.path == *path && part.position == position - 1) {
                while reader.next(&mut Batch::default())? {}
                return Ok(());
            }
            if next == 0 {
                write_head(&reader, &changes[0], &mut output)?;
            }
            let check = |event: &Event| match owners.get(&fingerprint(event)).filter(|&&owner| owner != next)
            {
                Some(&owner) => Err(refusal(format!(
                    "this event is in {} too, so the runs are not independent",
                    parts[owner].name
                ))),
                None => Ok(()),
            };
            copy_events(reader, &parts[next], &changes[next], check, &mut output)?;
            next += 1;
            output.write_text(parts[next - 1].ending(next == parts.len()).to_vec())
        })?;
        if next == started {
            return Err(file_failure(format!("{} changed while it was merged", path.display())));
        }
    }
    output.close()?.publish()?;
    let sample = changes[0].scaling.apply(&parts[0].sample);
    Ok(Merged {
        parts: parts.len(),
        are_pieces,
        events: parts.iter().map(|part| part.events).sum(),
        cross_section: (!sample.processes.is_empty()).then(|| sample.cross_section()),
    })
}

fn write_head(reader: &Reader, change: &Change, output: &mut Output) -> Result<()> {
    let mut head = Vec::new();
    reader.translation(reader.kind())?.write_head(reader.head(), None, &change.scaling, &mut head);
    head.drain(entry_span(&head).unwrap_or(0..0));
    output.write_text(runs::with_errors(head, &change.errors))
}

fn copy_events(
    mut reader: Reader,
    part: &Part,
    change: &Change,
    check: impl Fn(&Event) -> Result<()>,
    output: &mut Output,
) -> Result<()> {
    let mut codec = reader.translation(part.kind)?.codec(&change.scaling);
    let (mut batch, mut event) = (Batch::default(), Event::default());
    while reader.next(&mut batch)? {
        let mut text = Vec::new();
        for index in 0..batch.len() {
            let source = batch.event(index);
            let read = codec.read(source, Purpose::Copy, &mut event).and_then(|_| Ok(check(&event)?));
            let written = read.and_then(|()| codec.write(source, &event, change.weights, &mut text));
            written.map_err(|fault| batch.locate(index, fault))?;
        }
        output.write_text(text)?;
    }
    if reader.events() == part.events {
        Ok(())
    } else {
        Err(file_failure(format!("{} changed while it was merged", part.name)))
    }
}
