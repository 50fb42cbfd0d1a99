//! What a Les Houches header says about the model and the process. A header need not be XML.

use std::ops::Range;

use super::names::Unknown;
use super::process::{MAX_PROCESSES, read_process};
use super::text::{first_word, lines, quoted, statements, without_comment};
use super::values::{not_negative, number};
use super::{Parsed, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Input, Source, pdg};

/// Elements whose text looks like settings but does not describe the events: the cards of earlier decays,
/// and the parameters of other weights.
const FOREIGN_ELEMENTS: [&str; 4] = ["spindecay", "madspin", "initrwgt", "reweight_card"];

impl Settings {
    /// Takes what a Les Houches header gives: SLHA blocks, `define` and `generate` lines, shower masses and
    /// polarised beams. Call it before `read_card`, whose lines may use the header's labels.
    /// On failure the settings are as they were.
    pub fn read_header(&mut self, header: &[u8]) -> Result<()> {
        let mut updated = self.clone();
        let located = |fault| Error::new(ErrorKind::Card, format!("the header's {fault}"));
        updated.read_elements(&own_text(header)).map_err(located)?;
        *self = updated;
        Ok(())
    }

    fn read_elements(&mut self, header: &str) -> Parsed<()> {
        match element(header, "slha").or_else(|| element(header, "mgparamcard")) {
            Some(slha) => self.read_slha(&plain_text(slha), true)?,
            None => self.read_slha(&header.replace('<', "\n<").replace(['>', '['], "\n"), false)?,
        }
        if let Some(masses) = element(header, "montecarlomasses") {
            self.read_shower_masses(&plain_text(masses))?;
        }
        if let Some(card) = element(header, "mg5proccard") {
            self.read_process_card(&plain_text(card));
        }
        if let Some(card) = element(header, "mgruncard") {
            self.polarised_beams |= declares_polarised_beams(card)?;
        }
        Ok(())
    }

    fn read_shower_masses(&mut self, table: &str) -> Parsed<()> {
        for line in lines(table) {
            let mut words = without_comment(line).split_whitespace();
            if let Some(code @ 1..) = words.next().and_then(|code| code.parse().ok())
                && pdg::is_standard(code)
            {
                let located = |fault| format!("<MonteCarloMasses> line {}: {fault}", quoted(line.trim()));
                let mass = not_negative(words.next().unwrap_or_default()).map_err(located)?;
                self.inputs.set(Input::ShowerMass(code), mass, Source::Header);
            }
        }
        Ok(())
    }

    /// A line that cannot be read gets a note, since the events themselves may be fine.
    fn read_process_card(&mut self, card: &str) {
        let mut processes = Vec::new();
        for statement in statements(card) {
            let mut add = |line, starts_anew| {
                if starts_anew {
                    processes.clear();
                }
                if processes.len() >= MAX_PROCESSES {
                    return Err(format!("there are more than {MAX_PROCESSES} processes"));
                }
                read_process(line, &self.labels, Unknown::Skip).map(|process| processes.push(process))
            };
            let outcome = match first_word(&statement.text) {
                ("generate", line) => add(line, true),
                ("add", rest) if first_word(rest).0 == "process" => add(first_word(rest).1, false),
                ("define", definition) => self.labels.define(definition, Unknown::Skip),
                _ => Ok(()),
            };
            if let Err(fault) = outcome {
                self.note(format!("the header's line {} is not used: {fault}", quoted(&statement.text)));
            }
        }
        if !self.card_has_processes {
            self.polarised_beams |= processes.iter().any(|&(_, polarised_beams)| polarised_beams);
            self.processes = processes.into_iter().map(|(process, _)| process).collect();
        }
    }
}

/// The header in lower case, without the foreign elements.
fn own_text(header: &[u8]) -> String {
    let lower_case = |&byte: &u8| if byte.is_ascii() { char::from(byte.to_ascii_lowercase()) } else { ' ' };
    let mut text: String = header.iter().map(lower_case).collect();
    for name in FOREIGN_ELEMENTS {
        let mut kept = String::new();
        let mut rest = text.as_str();
        while let Some(content) = content_range(rest, name) {
            kept.push_str(&rest[..content.start]);
            rest = &rest[content.end..];
        }
        if !kept.is_empty() {
            text = kept + rest;
        }
    }
    text
}

/// The content of the first element of this name that has any.
fn element<'a>(mut text: &'a str, name: &str) -> Option<&'a str> {
    loop {
        let range = content_range(text, name)?;
        let content = &text[range.clone()];
        if !content.trim().is_empty() {
            return Some(content);
        }
        text = &text[range.end..];
    }
}

fn content_range(text: &str, name: &str) -> Option<Range<usize>> {
    let opening = format!("<{name}");
    let mut start = 0;
    loop {
        start += text[start..].find(&opening)? + opening.len();
        if text[start..].starts_with(|next: char| next == '>' || next.is_whitespace()) {
            start += text[start..].find('>')? + 1;
            if !text[..start].ends_with("/>") {
                return Some(start..start + text[start..].find(&format!("</{name}"))?);
            }
        }
    }
}

fn plain_text(content: &str) -> String {
    content.replace("<![cdata[", "").replace("]]>", "").replace("&gt;", ">").replace("&lt;", "<")
}

/// Looks for `80.0 = polbeam1 ! comment`.
fn declares_polarised_beams(run_card: &str) -> Parsed<bool> {
    let mut polarised = false;
    for line in lines(run_card) {
        let entry = line.split(['!', '#']).next().unwrap_or_default();
        if let Some((value, name)) = entry.split_once('=')
            && matches!(name.trim(), "polbeam1" | "polbeam2")
        {
            let located = |fault| format!("run card line {}: {fault}", quoted(line.trim()));
            polarised |= number(value.trim()).map_err(located)? != 0.0;
        }
    }
    Ok(polarised)
}
