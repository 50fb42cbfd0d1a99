//! Which of the `generate` lines could have made a subprocess.

use crate::amplitude::{LegSet, Process, Resonance, members};
use crate::model::partons;
use crate::settings::{NamedLeg, ProcessLine, WrittenDecay};

/// What an event has beyond the Born process that its rules were written for.
#[derive(Clone, Copy)]
pub(super) struct Beyond {
    pub emissions: usize,
    /// The legs that come from decays of the process's final particles.
    pub decayed: LegSet,
}

pub(super) struct MatchingLine<'a> {
    pub line: &'a ProcessLine,
    pub beyond: Beyond,
}

/// The legs under those resonances that meet a condition.
pub(super) fn legs_under(process: &Process, condition: impl Fn(&Resonance) -> bool) -> LegSet {
    let chosen = process.resonances.iter().filter(|resonance| condition(resonance));
    chosen.fold(0, |legs, resonance| legs | resonance.products)
}

/// The particles that these legs come from directly: the outermost of the `inner` resonances, and the legs outside them.
fn products_of(process: &Process, within: LegSet, inner: impl Fn(LegSet) -> bool) -> Vec<i32> {
    let inner = || {
        process
            .resonances
            .iter()
            .filter(|resonance| resonance.products & !within == 0 && inner(resonance.products))
    };
    let enclosing = |legs: LegSet| inner().filter(|resonance| legs & !resonance.products == 0).count();
    let free_legs = members(within).filter(|leg| enclosing(1 << leg) == 0).map(|leg| process.legs[leg].pdg);
    let outermost = inner().filter(|resonance| enclosing(resonance.products) == 1);
    free_legs.chain(outermost.map(|resonance| resonance.pdg)).collect()
}

/// The step of a line's chains that a resonance is.
pub(super) fn step_of<'a>(
    line: &'a ProcessLine,
    resonance: &Resonance,
    process: &Process,
) -> Option<&'a WrittenDecay> {
    let products = products_of(process, resonance.products, |legs| legs != resonance.products);
    line.steps().find(|step| {
        step.parent.codes.contains(&resonance.pdg) && fits(&step.products, &products, 0, Flavours::Exact)
    })
}

/// What the lines say of the decay of one particle, as lines of their own.
pub(super) fn lines_of_decay(parent: i32, lines: &[ProcessLine]) -> Vec<ProcessLine> {
    let mut found = Vec::new();
    for line in lines {
        for step in line.steps().filter(|step| step.parent.codes.contains(&parent)) {
            let mut rules = step.rules.clone();
            rules.overall_orders.clone_from(&line.rules.overall_orders);
            found.push(ProcessLine {
                incoming: vec![step.parent.clone()],
                outgoing: step.products.clone(),
                seeks_lowest_order: rules.orders.is_empty(),
                decays: step.decays.clone(),
                implied_zeros: Vec::new(),
                nlo: false,
                is_loop_induced: false,
                rules,
                ..line.clone()
            });
        }
        let mut whole = line.clone();
        if line.incoming.len() == 2 {
            // The production, which is left out, holds the parent's propagator and some of the couplings.
            whole.rules.required_s_channels.retain(|choice| !choice.contains(&parent));
            whole.rules.orders.iter_mut().for_each(|limit| limit.least = 0);
            whole.is_loop_induced = false;
        }
        found.push(whole);
    }
    found
}

/// The lines that could have made these legs, or these resonances and the other legs.
pub(super) fn matching_lines<'a>(
    process: &Process,
    process_id: i32,
    lines: &'a [ProcessLine],
) -> Vec<MatchingLine<'a>> {
    let outgoing = process.legs_where(|leg| !leg.incoming);
    let names = |line: &ProcessLine, code| line.outgoing.iter().any(|leg| leg.codes.contains(&code));
    // A line's final particles are the legs, or all outermost resonances, or only those of them that it names.
    let views: [&dyn Fn(&ProcessLine) -> LegSet; 3] = [&|_| 0, &|_| legs_under(process, |_| true), &|line| {
        legs_under(process, |resonance| names(line, resonance.pdg))
    }];
    let attempt = |view: &dyn Fn(&ProcessLine) -> LegSet, flavours| {
        let fitting = lines.iter().filter_map(|line| {
            let decayed = view(line);
            let codes = products_of(process, outgoing, |legs| legs & !decayed == 0);
            let emissions = codes.len().checked_sub(line.outgoing.len())?;
            let is_fit = fits(&line.outgoing, &codes, usize::from(line.nlo), flavours);
            is_fit.then_some(MatchingLine { line, beyond: Beyond { emissions, decayed } })
        });
        Some(fitting.collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    let mut attempts = [Flavours::Exact, Flavours::AnyParton].into_iter();
    let mut found = attempts
        .find_map(|flavours| views.iter().find_map(|view| attempt(view, flavours)))
        .unwrap_or_default();
    prefer(&mut found, |found| found.has_beams(process, Flavours::AnyParton));
    prefer(&mut found, |found| found.line.id == Some(process_id));
    prefer(&mut found, |found| found.has_beams(process, Flavours::Exact));
    found
}

/// Keeps those that meet a condition, if any does.
fn prefer(lines: &mut Vec<MatchingLine>, condition: impl Fn(&MatchingLine) -> bool) {
    if lines.iter().any(&condition) {
        lines.retain(condition);
    }
}

impl MatchingLine<'_> {
    /// An emission may change what comes in.
    pub fn has_beams(&self, process: &Process, flavours: Flavours) -> bool {
        let beams: Vec<i32> = process.legs.iter().filter(|leg| leg.incoming).map(|leg| leg.pdg).collect();
        self.beyond.emissions > 0 || fits(&self.line.incoming, &beams, 0, flavours)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flavours {
    Exact,
    /// A header's `j` may lack a flavour that its events have.
    AnyParton,
}

/// Whether each label can take one of `codes`, with at most `emissions` partons or photons left over.
fn fits(labels: &[NamedLeg], codes: &[i32], emissions: usize, flavours: Flavours) -> bool {
    if !(labels.len()..=labels.len() + emissions).contains(&codes.len()) {
        return false;
    }
    let Some((label, other_labels)) = labels.split_first() else {
        return codes.iter().all(|&code| partons::can_be_emitted(code));
    };
    let takes = |code: i32| {
        label.codes.contains(&code)
            || (flavours == Flavours::AnyParton
                && partons::is_parton(code)
                && partons::is_jet_label(&label.codes))
    };
    // Labels that are the same take their codes in order, which avoids trying every permutation.
    let tries =
        if other_labels.iter().all(|other| other.codes == label.codes) { 1 + emissions } else { codes.len() };
    (0..codes.len()).filter(|&index| takes(codes[index])).take(tries).any(|index| {
        fits(other_labels, &[&codes[..index], &codes[index + 1..]].concat(), emissions, flavours)
    })
}
