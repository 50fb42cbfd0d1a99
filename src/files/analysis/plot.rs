//! A page of the distributions of decayed files.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::files::error::refusal;
use crate::files::output::{self, Output, publish_texts};
use crate::formats::{Reader, is_standard_stream};
use crate::report::{self, Measured};

/// What `--weight` calls the events' own.
pub(super) const OWN_WEIGHT: &str = "nominal";

pub(crate) struct PlotOptions {
    pub inputs: Vec<PathBuf>,
    /// One for each input, or none.
    pub labels: Vec<String>,
    /// The weight to take in place of the events' own: one for each input, one for all, or none.
    pub weights: Vec<String>,
    pub page: Option<PathBuf>,
    pub json: Option<PathBuf>,
}

/// Returns the warnings.
pub(crate) fn plot(options: &PlotOptions) -> Result<Vec<String>> {
    let PlotOptions { inputs, labels, weights, page, json } = options;
    check(options)?;
    // A wrong name must not wait for the files before it to be read.
    let readers = inputs.iter().map(|input| Reader::open(input)).collect::<Result<Vec<_>>>()?;
    let page = page.as_deref().map(Output::create).transpose()?;
    let json = json.as_deref().map(Output::create).transpose()?;

    let mut files = Vec::new();
    let mut warnings = Vec::new();
    for (index, mut reader) in readers.into_iter().enumerate() {
        let weight =
            weights.get(index).or(weights.first()).map(String::as_str).filter(|&name| name != OWN_WEIGHT);
        let file = Measured::read(&mut reader, labels.get(index).map(String::as_str), weight)?;
        if file.undecayed_events > 0 {
            let (count, name) = (file.undecayed_events, &file.name);
            warnings
                .push(format!("{name}: {count} events have no decayed top, W, Z or tau and are left out"));
        }
        files.push(file);
    }

    let page = page.map(|output| report::page(&files).map(|text| (output, text))).transpose()?;
    let json = json.map(|output| (output, report::json(&files)));
    publish_texts(page.into_iter().chain(json))?;
    Ok(warnings)
}

fn check(options: &PlotOptions) -> Result<()> {
    let inputs: Vec<&Path> = options.inputs.iter().map(PathBuf::as_path).collect();
    let outputs: Vec<&Path> = options.page.iter().chain(&options.json).map(PathBuf::as_path).collect();
    let labels = options.labels.len();
    if labels != 0 && labels != inputs.len() {
        return Err(refusal(format!(
            "give one --label for each input, or none: {labels} for {}",
            inputs.len()
        )));
    }
    let weights = options.weights.len();
    if weights > 1 && weights != inputs.len() {
        return Err(refusal(format!(
            "give one --weight for all inputs, or one for each: {weights} for {}; a file may be named several times",
            inputs.len()
        )));
    }
    for (paths, role) in [(&inputs, "input"), (&outputs, "output")] {
        if paths.iter().filter(|path| is_standard_stream(path)).count() > 1 {
            return Err(refusal(format!("only one {role} can be `-`")));
        }
    }
    // As in `-o *.lhe`, which would replace the first of the files.
    if let Some(path) = outputs.iter().find(|path| matches!(output::kind_of(path), Ok(Some(_)))) {
        return Err(refusal(format!(
            "{} is named like an event file; a report ends in .html",
            path.display()
        )));
    }
    output::check_distinct(&inputs, &outputs)
}
