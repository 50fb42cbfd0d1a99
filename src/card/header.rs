//! What a Les Houches header says about the model and the process. A header need not be XML.

use std::ops::Range;

use super::cuts::run_card_entries;
use super::decay::read_process;
use super::names::Unknown;
use super::process::MAX_PROCESSES;
use super::text::{first_word, lines, quoted, statements, without_comment};
use super::values::{boolean, not_negative, number, numbers, positive};
use super::{Frame, Parsed, Settings};
use crate::model::{Input, Slha, Source, WidthScheme, pdg};

/// Elements whose text looks like settings but does not describe the events: the cards of earlier decays,
/// and the parameters of other weights.
const FOREIGN_ELEMENTS: [&str; 4] = ["spindecay", "madspin", "initrwgt", "reweight_card"];

/// The statements of the process card, in their own letter case.
pub(super) fn process_card(header: &str) -> Vec<String> {
    let card =
        elements(header, &header.to_ascii_lowercase(), "mg5proccard").into_iter().next().unwrap_or_default();
    statements(&plain_text(card.1)).into_iter().map(|statement| statement.text).collect()
}

impl Settings {
    /// Takes an ASCII header, once the model is chosen.
    pub(super) fn read_elements(&mut self, whole: &str) -> Parsed<()> {
        let lower_case = whole.to_ascii_lowercase();
        let header = &without(lower_case.clone(), &FOREIGN_ELEMENTS);
        let slha = match element(header, "slha").or_else(|| element(header, "mgparamcard")) {
            Some(slha) => Slha::read(&plain_text(slha), true)?,
            None => Slha::read(
                &without(header.clone(), &["mg5proccard"]).replace('<', "\n<").replace(['>', '['], "\n"),
                false,
            )?,
        };
        self.take_slha(slha)?;
        if let Some(masses) = element(header, "montecarlomasses") {
            self.read_shower_masses(&plain_text(masses))?;
        }
        let statements = process_card(header);
        self.read_process_card(&statements);
        self.values.widths = width_scheme(&statements);
        for (name, value) in run_card_entries(element(header, "mgruncard").unwrap_or_default()) {
            self.read_run_entry(name, value)
                .map_err(|fault| format!("run card entry {}: {fault}", quoted(name)))?;
        }
        for (_, declarations) in elements(whole, &lower_case, "initrwgt") {
            self.read_declared_weights(&plain_text(declarations));
        }
        let mut cards = ["madspin", "spindecay"].map(|name| elements(whole, &lower_case, name)).concat();
        cards.sort_unstable();
        self.earlier_cards = cards.into_iter().map(|(_, card)| plain_text(card)).collect();
        Ok(())
    }

    fn read_run_entry(&mut self, name: &str, value: &str) -> Parsed<()> {
        match name {
            "polbeam1" | "polbeam2" => {
                self.beam_polarisations[usize::from(name == "polbeam2")] = number(value)?.clamp(-100.0, 100.0)
            }
            "bwcutoff" => (self.bw_cut, self.sample_window) = (positive(value)?, positive(value)?),
            "me_frame" => {
                self.sample_frame = Frame::of_legs(
                    numbers(value)?.iter().fold(0, |bits, &leg| bits | 1 << (leg as u32).min(63)),
                )
            }
            "cut_decays" => self.sample_cut_decays = boolean(value).unwrap_or(true),
            "parton_shower" => {
                self.is_w_first = ["herwigpp", "herwig7"].iter().any(|name| value.contains(name))
            }
            _ => {}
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
                self.values.inputs.set(Input::ShowerMass(code), mass, Source::Header);
            }
        }
        Ok(())
    }

    /// A line that cannot be read only matters once an amplitude is needed.
    fn read_process_card(&mut self, statements: &[String]) {
        for statement in statements {
            let outcome = match first_word(statement) {
                ("generate", line) => self.add_process(line, true, Unknown::Skip),
                ("add", rest) if first_word(rest).0 == "process" => {
                    self.add_process(first_word(rest).1, false, Unknown::Skip)
                }
                ("define", definition) => self.labels.define(definition, Unknown::Skip),
                ("import", _) => self.count_flavours(),
                _ => Ok(()),
            };
            if let Err(fault) = outcome {
                self.unread_process =
                    Some(format!("the header's line {} cannot be read: {fault}", quoted(statement)));
            }
        }
    }

    /// With each model that it imports, MadGraph counts a massless b among the partons.
    fn count_flavours(&mut self) -> Parsed<()> {
        if self.values.inputs.get(Input::Mass(pdg::BOTTOM)).is_some_and(|mass| mass.0 == 0.0) {
            self.labels.define("p = p 5 -5", Unknown::Skip)?;
            self.labels.define("j = j 5 -5", Unknown::Skip)?;
        }
        Ok(())
    }

    pub(super) fn add_process(&mut self, line: &str, starts_anew: bool, policy: Unknown) -> Parsed<()> {
        if starts_anew {
            (self.processes, self.unread_process) = (Vec::new(), None);
        }
        if self.processes.len() >= MAX_PROCESSES {
            return Err(format!("there are more than {MAX_PROCESSES} processes"));
        }
        read_process(line, &self.labels, policy).map(|process| self.processes.push(process))
    }
}

fn width_scheme(statements: &[String]) -> WidthScheme {
    let last_value = |option: &str| {
        statements.iter().rev().find_map(|statement| {
            let (name, value) = first_word(statement.strip_prefix("set ")?);
            (name == option).then(|| value.is_empty() || boolean(first_word(value).0) == Ok(true))
        })
    };
    match (last_value("complex_mass_scheme"), last_value("zerowidth_tchannel")) {
        (Some(true), _) => WidthScheme::ComplexMass,
        (_, Some(false)) => WidthScheme::AllPropagators,
        _ => WidthScheme::Timelike,
    }
}

/// Where the content of each element of this name starts, and that content in its own letter case.
fn elements<'a>(text: &'a str, lower_case: &str, name: &str) -> Vec<(usize, &'a str)> {
    let (mut found, mut start) = (Vec::new(), 0);
    while let Some(range) = content_range(&lower_case[start..], name) {
        found.push((start + range.start, &text[start + range.start..start + range.end]));
        start += range.end;
    }
    found
}

/// A header in lower case, without these elements.
fn without(mut text: String, names: &[&str]) -> String {
    for name in names {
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
    let bare = content.replace("<![cdata[", "").replace("<![CDATA[", "").replace("]]>", "");
    bare.replace("&gt;", ">").replace("&lt;", "<").replace("&amp;", "&")
}
