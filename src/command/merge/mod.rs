//! `spindecay merge`: pieces of one sample, or independent runs of one process, to one file.
//!
//! The inputs are read twice: all are checked before anything is written.

mod part;
mod pieces;
mod runs;

use std::path::{Path, PathBuf};

use self::part::Part;
use super::output::{self, Output};
use super::{Done, arguments, place, tell};
use crate::event::Event;
use crate::formats::{Batch, Purpose, Reader, Scaling, for_each_joined};
use crate::summary::rounded;

/// What is left to do to a part.
struct Change {
    scaling: Scaling,
    weights: f64,
    /// Of the processes' cross sections, where the scaling does not give them.
    errors: Vec<f64>,
}

pub(super) fn run(arguments: &arguments::Merge) -> Done<()> {
    let inputs: Vec<&Path> = arguments.inputs.iter().map(PathBuf::as_path).collect();
    output::check_distinct(&inputs, &[&arguments.output])?;
    let mut parts = Vec::new();
    for path in inputs {
        if path == Path::new("-") || path.exists() && !path.is_file() {
            return Err(format!("{} is not a file, and `merge` reads its inputs twice", path.display()));
        }
        let before = parts.len();
        for_each_joined(path, |reader| {
            Part::read(reader, path, parts.len() - before).map(|part| parts.push(part))
        })?;
    }
    let kind = output::kind_of(&arguments.output)?.unwrap_or(parts[0].kind);
    if let Some(part) = parts.iter().find(|part| part.kind != kind) {
        return Err(format!("{} is not in the output's format, and `merge` does not convert", part.name));
    }
    let changes = if parts.iter().any(|part| part.place.is_some()) {
        pieces::plan(&mut parts)?
    } else {
        runs::plan(&parts)?
    };

    let mut output = Output::create(&arguments.output)?;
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
            copy_events(reader, &parts[next], &changes[next], &mut output)?;
            next += 1;
            output.write_text(parts[next - 1].ending(next == parts.len()).to_vec())
        })?;
        if next == started {
            return Err(format!("{} changed while it was merged", path.display()));
        }
    }
    output.close()?.publish()?;
    let (events, sample) =
        (parts.iter().map(|part| part.events).sum::<u64>(), changes[0].scaling.apply(&parts[0].sample));
    let total = if sample.processes.is_empty() {
        String::new()
    } else {
        format!(", {} pb", rounded(sample.cross_section()))
    };
    let what = if parts[0].place.is_some() { "pieces" } else { "independent runs" };
    tell(&format!(
        "spindecay: {} {what} -> {}: {events} events{total}",
        parts.len(),
        arguments.output.display()
    ));
    Ok(())
}

fn write_head(reader: &Reader, change: &Change, output: &mut Output) -> Done<()> {
    let mut head = Vec::new();
    reader.translation(reader.kind())?.write_head(reader.head(), None, &change.scaling, &mut head);
    head.drain(place::span(&head).unwrap_or(0..0));
    output.write_text(runs::with_errors(head, &change.errors))
}

fn copy_events(mut reader: Reader, part: &Part, change: &Change, output: &mut Output) -> Done<()> {
    let mut codec = reader.translation(part.kind)?.codec(&change.scaling);
    let (mut batch, mut event) = (Batch::default(), Event::default());
    while reader.next(&mut batch)? {
        let mut text = Vec::new();
        for index in 0..batch.len() {
            let source = batch.event(index);
            let read = codec.read(source, Purpose::Copy, &mut event);
            let written = read.and_then(|_| codec.write(source, &event, change.weights, &mut text));
            written.map_err(|fault| batch.describe(index, fault))?;
        }
        output.write_text(text)?;
    }
    if reader.events() == part.events {
        Ok(())
    } else {
        Err(format!("{} changed while it was merged", part.name))
    }
}
