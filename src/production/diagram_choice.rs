//! From the settings and the `generate` lines to the diagrams of one subprocess.

use super::polarisation::Braces;
use crate::amplitude::{Diagrams, LegSet, OrderLimit, Process, Resonance, Rules, WEIGHTED, members};
use crate::card::{NamedLeg, ProcessLine, WrittenDecay, quoted};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, pdg};
use crate::setup::Setup;

/// Diagrams, and how they came to be chosen.
pub(super) struct Choice {
    pub diagrams: Diagrams,
    pub description: String,
    pub warning: Option<&'static str>,
    pub lines: Vec<ProcessLine>,
}

/// Returns `None` if the process has no diagram that the settings allow.
pub(super) fn choose(process: &Process, process_id: i32, setup: &Setup) -> Result<Option<Choice>> {
    let (settings, refuse) =
        (&setup.settings, |message: String| Err(Error::new(ErrorKind::NoAmplitude, message)));
    let is_collision = process.is_collision();
    let mut lines = matching_lines(process, process_id, &settings.processes);
    let is_loop =
        |line: &ProcessLine| line.is_loop_induced && is_collision && settings.model_choice.of_card.is_none();
    let all_are_loops = settings.processes.first().filter(|_| settings.processes.iter().all(is_loop));
    if let Some(line) = lines.first().map(|found| found.line).filter(|line| is_loop(line)).or(all_are_loops) {
        return refuse(format!(
            "the process {} is loop-induced, and `set model sm` would take tree amplitudes all the same",
            quoted(&line.text)
        ));
    } else if let Some(fault) = &settings.unread_process {
        return refuse(format!("{fault}; a `generate` line in the card replaces it"));
    }
    let is_polarised =
        |line: &ProcessLine| line.incoming.iter().chain(&line.outgoing).any(|leg| leg.helicities.is_some());
    let can_project = |found: &MatchingLine| {
        !is_polarised(found.line) || !Braces::all(found.line, process, &settings.sample_frame).is_empty()
    };
    lines.retain(can_project);
    if let Some(line) = settings.processes.iter().find(|line| lines.is_empty() && is_polarised(line)) {
        return refuse(format!("its particles do not fit the polarised process {}", quoted(&line.text)));
    }
    let mut candidates: Vec<Candidate> =
        lines.iter().map(|found| Candidate::of(process, Some(found.line), found.beyond, setup)).collect();
    if lines.is_empty() {
        // The settings' orders are meant for the Born process, which this may exceed.
        let guesses = [(0, false), (1, false), (0, true), (1, true)]
            .map(|(emissions, is_decayed)| Beyond { emissions, is_decayed });
        let possible = guesses.into_iter().filter(|own| !own.is_decayed || !process.resonances.is_empty());
        candidates.extend(possible.map(|beyond| Candidate::of(process, None, beyond, setup)));
    }
    candidates.dedup();

    for model in
        [&setup.model].into_iter().chain(std::iter::once_with(|| setup.model.with_quark_mixing()).flatten())
    {
        let with_rules = |Candidate { rules, resonances }: &Candidate| {
            let own = Process { rules: rules.clone(), resonances: resonances.clone(), ..process.clone() };
            Diagrams::find(own, model).transpose()
        };
        let mut found = candidates.iter().filter_map(with_rules);
        let Some(diagrams) = found.next().transpose()? else { continue };
        let warning = if lines.is_empty() {
            top_pair_ambiguity(&diagrams).or_else(|| single_top_ambiguity(&diagrams))
        } else if found.next().is_some() {
            Some("several `generate` lines fit, and the first is used; label them with the events' `@N`")
        } else {
            // At NLO, top pairs are taken out of t W by means that its line does not show.
            top_pair_ambiguity(&diagrams).filter(|_| lines.iter().any(|found| found.beyond.emissions > 0))
        };
        let description =
            describe(&diagrams, !lines.is_empty(), !std::sync::Arc::ptr_eq(model, &setup.model));
        return Ok(Some(Choice {
            diagrams,
            description,
            warning,
            lines: lines.iter().map(|found| found.line.clone()).collect(),
        }));
    }
    Ok(None)
}

/// One reading of a process.
#[derive(PartialEq)]
struct Candidate {
    rules: Rules,
    resonances: Vec<Resonance>,
}

impl Candidate {
    fn of(process: &Process, line: Option<&ProcessLine>, beyond: Beyond, setup: &Setup) -> Self {
        let mut rules =
            rules_of(process, &line.map(|line| line.rules.clone()).unwrap_or_default(), beyond, setup);
        if let Some(line) = line.filter(|_| rules.is_lowest_order) {
            let legs = line.incoming.iter().chain(&line.outgoing);
            rules.lowest_sought = first_weight_sought(legs, &rules, &setup.model) + beyond.emissions as u32;
        }
        let as_step = |own: &Resonance| {
            let written = line
                .and_then(|line| step_of(&line.decays, own.pdg, &products_of(process, Some(own.products))));
            let rules = written.map_or_else(Rules::default, |written| rules_of_step(written, &setup.model));
            Resonance { rules: beyond.is_decayed.then_some(rules), ..own.clone() }
        };
        Self { resonances: process.resonances.iter().map(as_step).collect(), rules }
    }
}

/// The step of a line's chains that takes this parent to these products.
fn step_of<'a>(decays: &'a [WrittenDecay], parent: i32, products: &[i32]) -> Option<&'a WrittenDecay> {
    decays.iter().find_map(|own| {
        let is_it = own.parent.codes.contains(&parent) && fits(&own.products, products, 0, false);
        if is_it { Some(own) } else { step_of(&own.decays, parent, products) }
    })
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

/// What an event has beyond the Born process that its rules were written for.
#[derive(Clone, Copy)]
struct Beyond {
    emissions: usize,
    /// Its resonances are the process's final particles.
    is_decayed: bool,
}

struct MatchingLine<'a> {
    line: &'a ProcessLine,
    beyond: Beyond,
}

/// The outermost resonances within a resonance or the whole process, and the outgoing legs outside them.
fn products_of(process: &Process, resonance: Option<LegSet>) -> Vec<i32> {
    let within = resonance.unwrap_or(process.legs_where(|leg| !leg.incoming));
    let inner =
        || process.resonances.iter().filter(|r| r.products & !within == 0 && Some(r.products) != resonance);
    let enclosing = |products: LegSet| inner().filter(|r| products & !r.products == 0).count();
    let free_legs = members(within).filter(|leg| enclosing(1 << leg) == 0).map(|leg| process.legs[leg].pdg);
    free_legs.chain(inner().filter(|r| enclosing(r.products) == 1).map(|r| r.pdg)).collect()
}

/// The lines that could have made these legs, or these resonances and the other legs.
fn matching_lines<'a>(process: &Process, process_id: i32, lines: &'a [ProcessLine]) -> Vec<MatchingLine<'a>> {
    let legs: Vec<i32> = process.legs.iter().filter(|leg| !leg.incoming).map(|leg| leg.pdg).collect();
    let undecayed = products_of(process, None);

    // A header's `j` may lack a flavour that its events have, so the second attempt takes any parton for any other.
    let attempts = [(&legs, false), (&undecayed, false), (&legs, true), (&undecayed, true)];
    let found = attempts.into_iter().map(|(codes, any_parton)| {
        let is_decayed = legs.len() > codes.len();
        let beyond = |line: &ProcessLine| Beyond { emissions: codes.len() - line.outgoing.len(), is_decayed };
        let fitting =
            lines.iter().filter(|line| fits(&line.outgoing, codes, usize::from(line.nlo), any_parton));
        fitting.map(|line| MatchingLine { line, beyond: beyond(line) }).collect::<Vec<_>>()
    });
    let mut found = found.into_iter().find(|lines| !lines.is_empty()).unwrap_or_default();
    if found.iter().any(|found| found.line.id == Some(process_id)) {
        found.retain(|found| found.line.id == Some(process_id));
    }
    let beams: Vec<i32> = process.legs.iter().filter(|leg| leg.incoming).map(|leg| leg.pdg).collect();
    let has_beams =
        |found: &MatchingLine| found.beyond.emissions > 0 || fits(&found.line.incoming, &beams, 0, false);
    if found.iter().any(has_beams) {
        found.retain(has_beams);
    }
    found
}

/// Whether each label can take one of `codes`, with at most `emissions` partons or photons left over.
fn fits(labels: &[NamedLeg], codes: &[i32], emissions: usize, any_parton: bool) -> bool {
    if !(labels.len()..=labels.len() + emissions).contains(&codes.len()) {
        return false;
    }
    let Some((label, other_labels)) = labels.split_first() else {
        return codes.iter().all(|&code| pdg::is_light_parton(code) || code == pdg::PHOTON);
    };
    let takes = |code: i32| {
        label.codes.contains(&code)
            || (any_parton && pdg::is_light_parton(code) && label.codes.contains(&pdg::GLUON))
    };
    // Labels that are the same take their codes in order, which avoids trying every permutation.
    let tries =
        if other_labels.iter().all(|other| other.codes == label.codes) { 1 + emissions } else { codes.len() };
    (0..codes.len()).filter(|&index| takes(codes[index])).take(tries).any(|index| {
        fits(other_labels, &[&codes[..index], &codes[index + 1..]].concat(), emissions, any_parton)
    })
}

fn rules_of(process: &Process, header: &Rules, beyond: Beyond, setup: &Setup) -> Rules {
    let (card, mut rules) = (&setup.settings.diagrams, header.clone());
    fn replace<T: Clone>(own: &mut Vec<T>, card: &[T]) {
        if !card.is_empty() {
            *own = card.to_vec();
        }
    }
    replace(&mut rules.required_s_channels, &card.required_s_channels);
    replace(&mut rules.forbidden_s_channels, &card.forbidden_s_channels);
    replace(&mut rules.forbidden_propagators, &card.forbidden_propagators);
    card.orders.iter().for_each(|limit| rules.limit(&limit.name, limit.least, limit.most));

    // An emission adds a power of the strong coupling or, if it may be a photon, of either.
    let (more, has_photon) = (beyond.emissions as u32, process.legs.iter().any(|leg| leg.pdg == pdg::PHOTON));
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
    rules.is_lowest_order =
        [header, card].iter().all(|own| own.orders.is_empty() && own.squared_orders.is_empty());
    rules
}

/// Whether a process with one top and no named resonance has this propagator: in the t channel for `None`, and
/// else in the s channel, with or without the top among its products.
fn has_propagator(diagrams: &Diagrams, species: i32, leads_to_top: Option<bool>) -> bool {
    let Process { legs, resonances, .. } = &diagrams.process;
    let tops: Vec<usize> = (0..legs.len()).filter(|&leg| pdg::is_top(legs[leg].pdg)).collect();
    let (&[top], []) = (&tops[..], &resonances[..]) else { return false };
    diagrams.propagators().any(|(code, s)| code == species && s.map(|s| s >> top & 1 == 1) == leads_to_top)
}

// Generators split each of the next two sets of diagrams into samples, and nothing says which sample this is.

fn top_pair_ambiguity(diagrams: &Diagrams) -> Option<&'static str> {
    has_propagator(diagrams, pdg::TOP, Some(false))
        .then_some("its diagrams include top pairs; for a t W sample without them, `set forbid_s_channel` to the other top")
}

fn single_top_ambiguity(diagrams: &Diagrams) -> Option<&'static str> {
    let has_external_w = diagrams.process.legs.iter().any(|leg| leg.pdg.abs() == pdg::W);
    (!has_external_w
        && [Some(true), None].into_iter().all(|channel| has_propagator(diagrams, pdg::W, channel)))
    .then_some(
        "both s- and t-channel single-top diagrams are used; \
         `set require_s_channel w+ | w-` or `set forbid_s_channel w+ w-` chooses one",
    )
}

fn describe(diagrams: &Diagrams, from_line: bool, mixed: bool) -> String {
    let Process { rules, resonances, .. } = &diagrams.process;
    let names = |codes: &[i32], separator| {
        codes.iter().map(|&code| diagrams.model.name(code)).collect::<Vec<_>>().join(separator)
    };
    let [qcd, qed] = diagrams
        .qcd_and_qed_orders()
        .map(|(least, most)| if least == most { least.to_string() } else { format!("{least}..{most}") });
    let mut parts = vec![format!("QCD={qcd} QED={qed}")];
    let others = rules.orders.iter().filter(|limit| !matches!(limit.name.as_str(), "qcd" | "qed"));
    parts.extend(others.map(|limit| format!("{}<={}", limit.name.to_uppercase(), limit.most)));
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
