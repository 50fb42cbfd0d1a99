//! `spindecay plot`: a page of the distributions of decayed files.

use std::path::{Path, PathBuf};

use super::output::{self, Output};
use super::{Done, arguments, tell};
use crate::formats::{Reader, is_standard_stream};
use crate::report::{self, Measured};

pub(super) fn run(arguments: &arguments::Plot) -> Done<()> {
    let arguments::Plot { inputs, output: page, json, labels } = arguments;
    check(arguments)?;
    // A wrong name must not wait for the files before it to be read.
    let readers = inputs.iter().map(|input| Reader::open(input)).collect::<Done<Vec<_>>>()?;
    let page = page.as_deref().map(Output::create).transpose()?;
    let json = json.as_deref().map(Output::create).transpose()?;

    let mut files = Vec::new();
    for (index, mut reader) in readers.into_iter().enumerate() {
        let file = Measured::read(&mut reader, labels.get(index).map(String::as_str))?;
        if file.undecayed_events > 0 {
            let (count, name) = (file.undecayed_events, &file.name);
            tell(&format!("warning: {name}: {count} events have no decayed top, W or Z and are left out"));
        }
        files.push(file);
    }

    let page = page.map(|output| report::page(&files).map(|text| (output, text))).transpose()?;
    let json = json.map(|output| (output, report::json(&files)));
    let mut whole = Vec::new();
    for (mut output, text) in page.into_iter().chain(json) {
        output.write_text(text.into_bytes())?;
        whole.push(output.close()?);
    }
    whole.into_iter().try_for_each(output::Closed::publish)
}

fn check(arguments: &arguments::Plot) -> Done<()> {
    let inputs: Vec<&Path> = arguments.inputs.iter().map(PathBuf::as_path).collect();
    let outputs: Vec<&Path> = arguments.output.iter().chain(&arguments.json).map(PathBuf::as_path).collect();
    let labels = arguments.labels.len();
    if labels != 0 && labels != inputs.len() {
        return Err(format!("give one --label for each input, or none: {labels} for {}", inputs.len()));
    }
    for (paths, role) in [(&inputs, "input"), (&outputs, "output")] {
        if paths.iter().filter(|path| is_standard_stream(path)).count() > 1 {
            return Err(format!("only one {role} can be `-`"));
        }
    }
    // As in `-o *.lhe`, which would replace the first of the files.
    if let Some(path) = outputs.iter().find(|path| matches!(output::kind_of(path), Ok(Some(_)))) {
        return Err(format!("{} is named like an event file; a report ends in .html", path.display()));
    }
    output::check_distinct(&inputs, &outputs)
}
