//! From the settings and the `generate` lines to the diagrams of one subprocess.

use crate::amplitude::{Diagrams, Process, Rules};
use crate::card::{DiagramChoice, ProcessLine};
use crate::model::{Ckm, Mixing, pdg};
use crate::setup::Setup;

/// Diagrams, and how they came to be chosen.
pub(super) struct Choice {
    pub diagrams: Diagrams,
    pub description: String,
    pub warning: Option<&'static str>,
}

/// Returns `None` if the process has no diagram that the settings allow.
pub(super) fn choose(process: &Process, process_id: i32, setup: &Setup) -> Option<Choice> {
    let lines = matching_lines(process, process_id, &setup.settings.processes);
    let none = DiagramChoice::default();
    let mut candidates: Vec<Rules> =
        lines.iter().map(|found| rules_of(process, &found.line.diagrams, found.beyond, setup)).collect();
    if lines.is_empty() {
        // The settings' orders are meant for the Born process, which this may exceed.
        let decays = process.legs.iter().filter(|leg| !leg.incoming).count() - undecayed_codes(process).len();
        let guesses = [(0, 0), (1, 0), (0, decays), (1, decays)];
        let beyond = guesses.map(|(emissions, decay_vertices)| Beyond { emissions, decay_vertices });
        candidates.extend(beyond.map(|beyond| rules_of(process, &none, beyond, setup)));
    }
    candidates.dedup();

    let is_diagonal = setup.model.mixing == Mixing::new(Ckm::Identity);
    let mixings = [Some(setup.model.mixing), is_diagonal.then(|| Mixing::new(Ckm::Measured))];
    mixings.into_iter().flatten().find_map(|mixing| {
        let with_rules = |rules: &Rules| Process { rules: rules.clone(), mixing, ..process.clone() };
        let mut found = candidates.iter().filter_map(|rules| Diagrams::find(with_rules(rules), &setup.model));
        let diagrams = found.next()?;
        let warning = if lines.is_empty() {
            top_pair_ambiguity(&diagrams).or_else(|| single_top_ambiguity(&diagrams))
        } else if found.next().is_some() {
            Some("several `generate` lines fit, and the first is used; label them with the events' `@N`")
        } else {
            // At NLO, top pairs are taken out of t W by means that its line does not show.
            top_pair_ambiguity(&diagrams).filter(|_| lines.iter().any(|found| found.beyond.emissions > 0))
        };
        let description = describe(&diagrams, !lines.is_empty(), mixing != setup.model.mixing);
        Some(Choice { diagrams, description, warning })
    })
}

/// What an event has beyond the Born process that its rules were written for.
#[derive(Clone, Copy)]
struct Beyond {
    emissions: usize,
    decay_vertices: usize,
}

struct MatchingLine<'a> {
    line: &'a ProcessLine,
    beyond: Beyond,
}

/// The outermost resonances, and the outgoing legs outside them.
fn undecayed_codes(process: &Process) -> Vec<i32> {
    let enclosing =
        |products: u16| process.resonances.iter().filter(move |r| products & !r.products == 0).count();
    let legs = process.legs.iter().enumerate();
    let free_legs =
        legs.filter(|&(index, leg)| !leg.incoming && enclosing(1 << index) == 0).map(|(_, leg)| leg.pdg);
    let outermost = process.resonances.iter().filter(|r| enclosing(r.products) == 1).map(|r| r.pdg);
    free_legs.chain(outermost).collect()
}

/// The lines that could have made these legs, or these resonances and the other legs.
fn matching_lines<'a>(process: &Process, process_id: i32, lines: &'a [ProcessLine]) -> Vec<MatchingLine<'a>> {
    let legs: Vec<i32> = process.legs.iter().filter(|leg| !leg.incoming).map(|leg| leg.pdg).collect();
    let undecayed = undecayed_codes(process);

    // A header's `j` may lack a flavour that its events have, so the second attempt takes any parton for any other.
    let attempts = [(&legs, false), (&undecayed, false), (&legs, true), (&undecayed, true)];
    let found = attempts.into_iter().map(|(codes, any_parton)| {
        let decay_vertices = legs.len() - codes.len();
        let beyond =
            |line: &ProcessLine| Beyond { emissions: codes.len() - line.outgoing.len(), decay_vertices };
        let fitting =
            lines.iter().filter(|line| fits(&line.outgoing, codes, usize::from(line.nlo), any_parton));
        fitting.map(|line| MatchingLine { line, beyond: beyond(line) }).collect::<Vec<_>>()
    });
    let mut found = found.into_iter().find(|lines| !lines.is_empty()).unwrap_or_default();
    if found.iter().any(|found| found.line.id == Some(process_id)) {
        found.retain(|found| found.line.id == Some(process_id));
    }
    found
}

/// Whether each label can take one of `codes`, with at most `emissions` partons or photons left over.
fn fits(labels: &[Vec<i32>], codes: &[i32], emissions: usize, any_parton: bool) -> bool {
    if !(labels.len()..=labels.len() + emissions).contains(&codes.len()) {
        return false;
    }
    let Some((label, other_labels)) = labels.split_first() else {
        return codes.iter().all(|&code| pdg::is_light_parton(code) || code == pdg::PHOTON);
    };
    let takes = |code: i32| {
        label.contains(&code) || (any_parton && pdg::is_light_parton(code) && label.contains(&pdg::GLUON))
    };
    // Labels that are the same take their codes in order, which avoids trying every permutation.
    let tries = if other_labels.iter().all(|other| other == label) { 1 + emissions } else { codes.len() };
    (0..codes.len()).filter(|&index| takes(codes[index])).take(tries).any(|index| {
        fits(other_labels, &[&codes[..index], &codes[index + 1..]].concat(), emissions, any_parton)
    })
}

fn rules_of(process: &Process, header: &DiagramChoice, beyond: Beyond, setup: &Setup) -> Rules {
    let card = &setup.settings.diagrams;
    fn either<T: Clone>(card: &[T], header: &[T]) -> Vec<T> {
        if card.is_empty() { header } else { card }.to_vec()
    }

    // A limit on the strong coupling becomes one on the electroweak couplings, which a parton's emission leaves alone.
    let couplings = process.legs.len().saturating_sub(2 + beyond.emissions + beyond.decay_vertices) as u32;
    let has_photon = process.legs.iter().any(|leg| leg.pdg == pdg::PHOTON);
    let (decays, photons) =
        (beyond.decay_vertices as u32, if has_photon { beyond.emissions as u32 } else { 0 });
    let (qcd, qed) = (card.qcd_order.or(header.qcd_order), card.qed_order.or(header.qed_order));
    let qed_order = (qcd.is_some() || qed.is_some()).then(|| {
        let ((least_qcd, most_qcd), (least, most)) =
            (qcd.unwrap_or((0, couplings)), qed.unwrap_or((0, couplings)));
        let (least, most) =
            (least.max(couplings.saturating_sub(most_qcd)), most.min(couplings.saturating_sub(least_qcd)));
        (least.saturating_add(decays), most + decays + photons)
    });
    Rules {
        qed_order,
        required_s_channels: either(&card.required_s_channels, &header.required_s_channels),
        forbidden_s_channels: either(&card.forbidden_s_channels, &header.forbidden_s_channels),
        forbidden_propagators: either(&card.forbidden_propagators, &header.forbidden_propagators),
    }
}

/// Whether a process with one top and no named resonance has this propagator: in the t channel for `None`, and
/// else in the s channel, with or without the top among its products.
fn has_propagator(diagrams: &Diagrams, species: i32, leads_to_top: Option<bool>) -> bool {
    let Process { legs, resonances, .. } = diagrams.process();
    let tops: Vec<usize> = (0..legs.len()).filter(|&leg| pdg::is_top(legs[leg].pdg)).collect();
    let (&[top], []) = (&tops[..], &resonances[..]) else { return false };
    diagrams
        .propagators()
        .any(|(code, s)| code == species && s.map(|s| s.products >> top & 1 == 1) == leads_to_top)
}

// Generators split each of the next two sets of diagrams into samples, and nothing says which sample this is.

fn top_pair_ambiguity(diagrams: &Diagrams) -> Option<&'static str> {
    has_propagator(diagrams, pdg::TOP, Some(false))
        .then_some("its diagrams include top pairs; for a t W sample without them, `set forbid_s_channel` to the other top")
}

fn single_top_ambiguity(diagrams: &Diagrams) -> Option<&'static str> {
    let has_external_w = diagrams.process().legs.iter().any(|leg| leg.pdg.abs() == pdg::W);
    (!has_external_w
        && [Some(true), None].into_iter().all(|channel| has_propagator(diagrams, pdg::W, channel)))
    .then_some(
        "both s- and t-channel single-top diagrams are used; \
         `set require_s_channel w+ | w-` or `set forbid_s_channel w+ w-` chooses one",
    )
}

fn describe(diagrams: &Diagrams, from_line: bool, mixed: bool) -> String {
    let Process { rules, resonances, legs, .. } = diagrams.process();
    let names = |codes: &[i32], separator| {
        codes.iter().map(|&code| pdg::name(code)).collect::<Vec<_>>().join(separator)
    };
    let ((least, most), couplings) = (diagrams.qed_orders(), legs.len() as u32 - 2);
    let mut parts = vec![if least == most {
        format!("QCD={} QED={least}", couplings - least)
    } else {
        format!("QCD={}..{} QED={least}..{most}", couplings - most, couplings - least)
    }];
    parts.extend(resonances.iter().map(|resonance| format!("resonant {}", pdg::name(resonance.pdg))));
    parts.extend(rules.required_s_channels.iter().map(|codes| format!("s-channel {}", names(codes, " or "))));
    let forbidden =
        [("s-channel", &rules.forbidden_s_channels), ("propagator", &rules.forbidden_propagators)];
    let listed = forbidden.into_iter().filter(|(_, codes)| !codes.is_empty());
    parts.extend(listed.map(|(kind, codes)| format!("no {kind} {}", names(codes, " "))));
    parts.extend(mixed.then(|| "measured CKM matrix".to_owned()));
    let reason = match (from_line, *rules == Rules::default()) {
        (true, _) => "its generate line",
        (false, false) => "the settings",
        (false, true) => "most QCD vertices",
    };
    format!("{} ({reason})", parts.join(", "))
}
