//! Decays as they are written, in `decay` lines and in the chains of `generate` lines.

use super::Parsed;
use super::names::{Labels, Unknown};
use super::process::{NamedLeg, WrittenStep};
use super::text::quoted;
use crate::amplitude::Rules;

const MAX_NESTING: usize = 30;
const MAX_STEPS: usize = 100;

/// A step, with the decays of its products.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WrittenDecay {
    pub parent: NamedLeg,
    pub products: Vec<NamedLeg>,
    pub rules: Rules,
    /// It has `[QED]` or the like.
    pub is_loop: bool,
    pub decays: Vec<WrittenDecay>,
}

impl WrittenDecay {
    /// Of the first step.
    pub fn spelling(&self) -> String {
        let products: Vec<&str> = self.products.iter().map(|leg| leg.name.as_str()).collect();
        format!("{} > {}", self.parent.name, products.join(" "))
    }

    pub fn decays_particle(&self, code: i32) -> bool {
        self.parent.codes.contains(&code) || self.decays.iter().any(|later| later.decays_particle(code))
    }

    fn leads_to(&self, decay: &Self) -> bool {
        self.products.iter().any(|leg| leg.codes.iter().any(|code| decay.parent.codes.contains(code)))
    }

    /// Without parentheses a step may belong to a product of the step before. Returns it if it belongs to none.
    fn adopt(&mut self, decay: Self) -> Option<Self> {
        if self.leads_to(&decay) {
            self.decays.push(decay);
            return None;
        }
        self.decays.iter_mut().rev().try_fold(decay, |decay, earlier| earlier.adopt(decay))
    }
}

/// Splits a line into its text and its `@N`.
pub(super) fn without_number(line: &str) -> Parsed<(String, Option<u32>)> {
    let mut pieces = line.split('@');
    let (mut text, mut number) = (pieces.next().unwrap_or_default().to_owned(), None);
    for piece in pieces.map(str::trim_start) {
        let rest = piece.trim_start_matches(|character: char| character.is_ascii_digit());
        let read =
            piece[..piece.len() - rest.len()].parse().map_err(|_| "`@` takes a whole number, as in `@1`")?;
        if number.replace(read).is_some_and(|earlier| earlier != read) {
            return Err("a line has one `@N` at most".into());
        }
        text = text + " " + rest;
    }
    Ok((text, number))
}

/// Splits a chain at the commas that are in no parentheses or braces.
pub(super) fn items(text: &str) -> Parsed<Vec<&str>> {
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0usize);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.checked_sub(1).ok_or("a `)` has no `(`")?,
            ',' if depth == 0 => items.push(text[std::mem::replace(&mut start, at + 1)..at].trim()),
            _ => {}
        }
        if depth > MAX_NESTING || text.matches(',').count() > MAX_STEPS {
            return Err(format!("a chain has more than {MAX_STEPS} steps or {MAX_NESTING} levels"));
        }
    }
    items.push(text[start..].trim());
    if depth > 0 { Err("a `(` has no `)`".into()) } else { Ok(items) }
}

/// Reads `t > w+ b, w+ > e+ ve`, with or without parentheses around it.
pub(super) fn read_chain(text: &str, labels: &Labels, policy: Unknown) -> Parsed<WrittenDecay> {
    let items = items(text)?;
    let mut decay = match items[0].strip_prefix('(').and_then(|inner| inner.rsplit_once(')')) {
        // Orders may follow the parentheses.
        Some((inner, rest)) => read_chain(&format!("{inner} {rest}"), labels, policy)?,
        None => read_step(items[0], labels, policy)?,
    };
    for item in &items[1..] {
        if let Some(stray) =
            decay.adopt(read_chain(item, labels, policy)?).filter(|_| policy == Unknown::Refuse)
        {
            return Err(format!(
                "{} is not a product of {}",
                quoted(&stray.parent.name),
                quoted(&decay.spelling())
            ));
        }
    }
    Ok(decay)
}

fn read_step(text: &str, labels: &Labels, policy: Unknown) -> Parsed<WrittenDecay> {
    if text.is_empty() {
        return Err("a decay is missing; write one like `t > w+ b, w+ > e+ ve`".into());
    }
    let WrittenStep { mut incoming, outgoing, rules, nlo, is_loop_induced } =
        WrittenStep::read(text, labels, policy)?;
    let (Some(parent), []) = (incoming.pop(), &incoming[..]) else {
        return Err("one parent stands before the `>`; write a line for each".into());
    };
    if policy == Unknown::Refuse && outgoing.iter().chain([&parent]).any(|leg| leg.helicities.is_some()) {
        return Err("a decay cannot select a polarisation; remove the braces".into());
    }
    if policy == Unknown::Refuse && !(2..=4).contains(&outgoing.len()) {
        return Err("a step leads to two, three or four particles".into());
    }
    Ok(WrittenDecay {
        parent,
        products: outgoing,
        rules,
        is_loop: nlo || is_loop_induced,
        decays: Vec::new(),
    })
}

/// A `generate` or `add process` line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProcessLine {
    /// The `@N` label.
    pub id: Option<i32>,
    pub incoming: Vec<NamedLeg>,
    pub outgoing: Vec<NamedLeg>,
    pub nlo: bool,
    pub is_loop_induced: bool,
    pub rules: Rules,
    /// Of the outgoing particles.
    pub decays: Vec<WrittenDecay>,
    pub text: String,
}

pub(super) fn read_process(line: &str, labels: &Labels, policy: Unknown) -> Parsed<ProcessLine> {
    let (text, number) = without_number(line)?;
    let items = items(&text)?;
    let WrittenStep { incoming, outgoing, rules, nlo, is_loop_induced } =
        WrittenStep::read(items[0], labels, policy)?;
    let decays = items[1..].iter().map(|item| read_chain(item, labels, policy)).collect::<Parsed<_>>()?;
    let id = number.and_then(|number| number.try_into().ok());
    Ok(ProcessLine { id, incoming, outgoing, nlo, is_loop_induced, rules, decays, text: line.to_owned() })
}
