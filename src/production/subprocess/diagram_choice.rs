//! From the settings and the `generate` lines to the diagrams of one subprocess.

use std::borrow::Cow;
use std::sync::Arc;

use super::ambiguity::{single_top_ambiguity, top_pair_ambiguity};
use super::line_matching::{
    Beyond, Flavours, MatchingLine, legs_under, lines_of_decay, matching_lines, step_of,
};
use super::loops::{self, Origin};
use crate::amplitude::{Diagrams, OrderLimit, Process, Resonance, Rules, WEIGHTED};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, partons};
use crate::production::helicity::Braces;
use crate::settings::{NamedLeg, ProcessLine, WrittenDecay};
use crate::setup::Setup;
use crate::text::quoted;

const NO_LINE_FITS: &str = "no `generate` line fits it, so the lines' orders and exclusions do not apply; a `generate` line in \
                            the card replaces them";

/// Diagrams, and how they came to be chosen.
pub(super) struct Choice {
    pub diagrams: Diagrams,
    pub description: String,
    pub warning: Option<&'static str>,
    pub lines: Vec<ProcessLine>,
}

/// Returns `None` if the process has no diagram that the settings allow.
pub(super) fn choose(process: &Process, process_id: i32, setup: &Setup) -> Result<Option<Choice>> {
    let settings = &setup.settings;
    let all_lines = if process.is_collision() {
        Cow::from(&settings.sample.processes)
    } else {
        Cow::from(lines_of_decay(process.legs[0].pdg, &settings.sample.processes))
    };
    let mut lines = matching_lines(process, process_id, &all_lines);
    if let Some(fault) = &settings.sample.unread_process {
        return refuse(format!("{fault}; a `generate` line in the card replaces it"));
    }
    lines.retain(|found| {
        !found.line.is_polarised() || !Braces::all(found.line, process, &settings.sample.frame).is_empty()
    });
    if let Some(line) = all_lines.iter().find(|line| lines.is_empty() && line.is_polarised()) {
        return refuse(format!("its particles do not fit the polarised process {}", quoted(&line.text)));
    }
    let mut origin = Origin::of(process, &mut lines, settings)?;
    let candidates_for = |is_loop: bool| {
        let mut candidates = candidates(process, &lines, setup)?;
        for Candidate { rules, resonances, .. } in candidates.iter_mut().filter(|_| is_loop) {
            loops::adapt_rules(rules);
            resonances.retain(|resonance| loops::keeps_resonance(resonance, process, &lines, &setup.model));
        }
        Ok::<_, Error>(candidates)
    };
    if !Arc::ptr_eq(&setup.point.model, &setup.drawn_model) {
        // A weight compares loops with loops, and trees with trees.
        origin = origin.settled_by(|is_loop| {
            let candidates = candidates_for(is_loop)?;
            candidates
                .iter()
                .find_map(|candidate| candidate.diagrams(process, &setup.drawn_model).transpose())
                .transpose()
        });
    }
    origin.first(|is_loop| choose_among(&candidates_for(is_loop)?, process, &lines, origin, setup))
}

/// Takes the first candidate that has diagrams.
fn choose_among(
    candidates: &[Candidate],
    process: &Process,
    lines: &[MatchingLine],
    origin: Origin,
    setup: &Setup,
) -> Result<Option<Choice>> {
    let is_collision = process.is_collision();
    for model in
        [&setup.model].into_iter().chain(std::iter::once_with(|| setup.model.with_quark_mixing()).flatten())
    {
        let mut found =
            candidates.iter().filter_map(|candidate| candidate.diagrams(process, model).transpose());
        let Some(diagrams) = found.next().transpose()? else { continue };
        let warning = if let Some(warning) = origin.warning(process, &diagrams, lines) {
            Some(warning)
        } else if lines.is_empty() {
            let misfit = is_collision && has_no_line(process, setup);
            top_pair_ambiguity(&diagrams)
                .or_else(|| single_top_ambiguity(&diagrams))
                .or(misfit.then_some(NO_LINE_FITS))
        } else if found.next().is_some() {
            Some("several `generate` lines fit, and the first is used; label them with the events' `@N`")
        } else if is_collision && !lines[0].has_beams(process, Flavours::AnyParton) {
            Some("its `generate` line has other incoming particles, and is used all the same")
        } else {
            // At NLO, top pairs are taken out of t W by means that its line does not show.
            top_pair_ambiguity(&diagrams).filter(|_| lines.iter().any(|found| found.beyond.emissions > 0))
        };
        let description = describe(&diagrams, !lines.is_empty(), !Arc::ptr_eq(model, &setup.model));
        let lines = lines.iter().map(|found| found.line.clone()).collect();
        return Ok(Some(Choice { diagrams, description, warning, lines }));
    }
    Ok(None)
}

fn refuse<T>(message: String) -> Result<T> {
    Err(Error::new(ErrorKind::NoAmplitude, message))
}

/// Whether a line should have fitted. One that names the products of a parent does not once `redecay` has removed them.
fn has_no_line(process: &Process, setup: &Setup) -> bool {
    let lines = &setup.settings.sample.processes;
    let names_products =
        |line: &ProcessLine| line.outgoing.len() + 2 + usize::from(line.nlo) > process.legs.len();
    !(lines.is_empty() || setup.settings.options.redecay && lines.iter().any(names_products))
}

/// The readings of a process, in the order in which they are tried.
fn candidates(process: &Process, lines: &[MatchingLine], setup: &Setup) -> Result<Vec<Candidate>> {
    let of_line = |found: &MatchingLine| Candidate::of(process, Some(found.line), found.beyond, setup);
    let mut candidates: Vec<Candidate> = lines.iter().map(of_line).collect::<Result<_>>()?;
    if lines.is_empty() {
        // The settings' orders are meant for the Born process, which this may exceed.
        for decayed in [0, legs_under(process, |_| true)] {
            for emissions in [0, 1] {
                candidates.push(Candidate::of(process, None, Beyond { emissions, decayed }, setup)?);
            }
        }
    }
    candidates.dedup();
    Ok(candidates)
}

/// One reading of a process.
#[derive(PartialEq)]
struct Candidate {
    rules: Rules,
    resonances: Vec<Resonance>,
    implied_limits: Vec<OrderLimit>,
}

impl Candidate {
    fn of(process: &Process, line: Option<&ProcessLine>, beyond: Beyond, setup: &Setup) -> Result<Self> {
        let mut rules = rules_of(process, line, beyond, setup);
        if let Some(line) = line.filter(|_| rules.is_lowest_order) {
            let legs = line.incoming.iter().chain(&line.outgoing);
            rules.lowest_sought = first_weight_sought(legs, &rules, &setup.model) + beyond.emissions as u32;
        }
        let as_step = |resonance: &Resonance| {
            let written = line.and_then(|line| step_of(line, resonance, process));
            if let Some(step) = written.filter(|step| step.is_polarised()) {
                return refuse(format!(
                    "the polarisation in the step {} of its line is not supported",
                    quoted(&step.spelling())
                ));
            }
            let rules = written.map_or_else(Rules::default, |written| rules_of_step(written, &setup.model));
            let is_decayed = resonance.products & !beyond.decayed == 0;
            Ok(Resonance { rules: is_decayed.then_some(rules), ..resonance.clone() })
        };
        // The card may state any order, and an emission has a power of the one that is corrected.
        let zeros = line.iter().flat_map(|line| &line.implied_zeros);
        let unstated = zeros.filter(|&order| rules.orders.iter().all(|limit| limit.name != *order));
        let limit = |order: &String| {
            let is_corrected = line.is_some_and(|line| line.perturbed.contains(order));
            OrderLimit {
                name: order.clone(),
                least: 0,
                most: if is_corrected { beyond.emissions as u32 } else { 0 },
            }
        };
        let implied_limits = unstated.map(limit).collect();
        Ok(Self {
            resonances: process.resonances.iter().map(as_step).collect::<Result<_>>()?,
            rules,
            implied_limits,
        })
    }

    /// If the implied limits leave no diagram, the events come from a version of MadGraph that implies none.
    fn diagrams(&self, process: &Process, model: &Arc<Model>) -> Result<Option<Diagrams>> {
        let find = |rules| {
            Diagrams::find(Process { rules, resonances: self.resonances.clone(), ..process.clone() }, model)
        };
        let mut rules = self.rules.clone();
        rules.orders.extend_from_slice(&self.implied_limits);
        match find(rules)? {
            None if !self.implied_limits.is_empty() => find(self.rules.clone()),
            found => Ok(found),
        }
    }
}

fn rules_of_step(step: &WrittenDecay, model: &Model) -> Rules {
    let lowest_sought = first_weight_sought(step.products.iter().chain([&step.parent]), &step.rules, model);
    Rules { is_lowest_order: step.rules.orders.is_empty(), lowest_sought, ..step.rules.clone() }
}

/// Where MadGraph starts its search for the lowest Σ hierarchy × order. It keeps any diagram below that too, such as
/// a contact term beside a gluon's exchange.
fn first_weight_sought<'a>(legs: impl Iterator<Item = &'a NamedLeg>, rules: &Rules, model: &Model) -> u32 {
    let lowest = |codes: &[i32]| codes.iter().filter_map(|&code| model.hierarchy(code)).min();
    let mut of_legs: Vec<u32> = legs.filter_map(|leg| lowest(&leg.codes)).collect();
    of_legs.sort_unstable();
    let of_vertices = of_legs.get(2..).unwrap_or_default();
    let required: Vec<u32> = rules.required_s_channels.iter().filter_map(|codes| lowest(codes)).collect();
    let others = &of_vertices[..of_vertices.len().saturating_sub(2 * required.len())];
    let sum = |weights: &[u32]| weights.iter().map(|&weight| weight.min(u16::MAX.into())).sum::<u32>();
    sum(of_vertices).max(2 * sum(&required) + sum(others))
}

fn rules_of(process: &Process, line: Option<&ProcessLine>, beyond: Beyond, setup: &Setup) -> Rules {
    let card = &setup.settings.sample.diagrams;
    let mut rules = line.map(|line| line.rules.clone()).unwrap_or_default();
    fn replace<T: Clone>(list: &mut Vec<T>, card: &[T]) {
        if !card.is_empty() {
            *list = card.to_vec();
        }
    }
    replace(&mut rules.required_s_channels, &card.required_s_channels);
    replace(&mut rules.forbidden_s_channels, &card.forbidden_s_channels);
    replace(&mut rules.forbidden_propagators, &card.forbidden_propagators);
    card.orders.iter().for_each(|limit| rules.limit(&limit.name, limit.least, limit.most));

    // An emission adds a power of the strong coupling or, if it may be a photon, of either.
    let more = beyond.emissions as u32;
    let has_photon = process.legs.iter().any(|leg| partons::is_electroweak_emission(leg.pdg))
        && line.is_none_or(|line| line.perturbed != ["qcd"]);
    for (limits, power) in [(&mut rules.orders, more), (&mut rules.squared_orders, 2 * more)] {
        limits.retain(|limit| limit.name == WEIGHTED || setup.settings.catalogue.has_order(&limit.name));
        for OrderLimit { name, least, most } in limits {
            let (surely, perhaps) = match (name.as_str(), has_photon) {
                ("qcd" | WEIGHTED, false) => (1, 1),
                ("qcd" | "qed", true) => (0, 1),
                (WEIGHTED, true) => (1, 2),
                _ => (0, 0),
            };
            (*least, *most) =
                (*least + surely * power * u32::from(*least > 0), most.saturating_add(perhaps * power));
        }
    }
    rules.is_lowest_order = line.is_none_or(|line| line.seeks_lowest_order) && card.orders.is_empty();
    rules
}

fn describe(diagrams: &Diagrams, from_line: bool, mixed: bool) -> String {
    let Process { rules, resonances, .. } = &diagrams.process;
    let names = |codes: &[i32], separator| {
        codes.iter().map(|&code| diagrams.model.name(code)).collect::<Vec<_>>().join(separator)
    };
    let [qcd, qed] = diagrams
        .qcd_and_qed_orders()
        .map(|(least, most)| if least == most { least.to_string() } else { format!("{least}..{most}") });
    let mut parts = Vec::from_iter(rules.has_quark_loop.then(|| "quark loops".to_owned()));
    parts.push(format!("QCD={qcd} QED={qed}"));
    let others = rules.orders.iter().filter(|limit| !matches!(limit.name.as_str(), "qcd" | "qed"));
    let spelt = |power: &'static str| {
        move |OrderLimit { name, least, most }: &OrderLimit| match (name.to_uppercase() + power, *least) {
            (name, 0) => format!("{name}<={most}"),
            (name, least) if least == *most => format!("{name}=={most}"),
            (name, least) => format!("{name}>{}", least - 1),
        }
    };
    parts.extend(others.map(spelt("")));
    parts.extend(rules.squared_orders.iter().filter(|_| !diagrams.squares.is_empty()).map(spelt("^2")));
    parts.extend(
        resonances.iter().map(|resonance| format!("resonant {}", diagrams.model.name(resonance.pdg))),
    );
    parts.extend(rules.required_s_channels.iter().map(|codes| format!("s-channel {}", names(codes, " or "))));
    let forbidden =
        [("s-channel", &rules.forbidden_s_channels), ("propagator", &rules.forbidden_propagators)];
    let listed = forbidden.into_iter().filter(|(_, codes)| !codes.is_empty());
    parts.extend(listed.map(|(kind, codes)| format!("no {kind} {}", names(codes, " "))));
    parts.extend(mixed.then(|| "measured CKM matrix".to_owned()));
    let reason = match (from_line, *rules == Rules { is_lowest_order: true, ..Rules::default() }) {
        (true, _) => "its generate line",
        (false, false) => "the settings",
        (false, true) => "most QCD vertices",
    };
    format!("{} ({reason})", parts.join(", "))
}
