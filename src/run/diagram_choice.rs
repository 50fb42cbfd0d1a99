//! From the settings and the `generate` lines to the diagrams of one subprocess.

use super::setup::Setup;
use crate::amplitude::{Diagrams, Process, Rules};
use crate::card::{DiagramChoice, ProcessLine};
use crate::model::{Ckm, Mixing, pdg};

/// Diagrams, and how they came to be chosen.
pub(super) struct Choice {
    pub diagrams: Diagrams,
    pub description: String,
    pub warning: Option<&'static str>,
}

/// Returns `None` if the process has no diagram that the settings allow.
pub(super) fn choose(process: &Process, process_id: i32, setup: &Setup) -> Option<Choice> {
    let lines = matching_lines(process, process_id, &setup.settings.processes);
    let mut candidates: Vec<Rules> =
        lines.iter().map(|line| rules_of(process, Some(line), setup, 0)).collect();
    if lines.is_empty() {
        // A limit on the strong coupling is meant for the Born process, and this may be an emission.
        candidates.extend([0, 1].map(|emissions| rules_of(process, None, setup, emissions)));
    }
    candidates.dedup();

    let is_diagonal = setup.model.mixing == Mixing::new(Ckm::Identity);
    let mixings = [Some(setup.model.mixing), is_diagonal.then(|| Mixing::new(Ckm::Measured))];
    mixings.into_iter().flatten().find_map(|mixing| {
        let with_rules = |rules: &Rules| Process { rules: rules.clone(), mixing, ..process.clone() };
        let mut found = candidates.iter().filter_map(|rules| Diagrams::find(with_rules(rules), &setup.model));
        let diagrams = found.next()?;
        let warning = if lines.is_empty() {
            ambiguity(&diagrams)
        } else {
            found.next().map(
                |_| "several `generate` lines fit, and the first is used; label them with the events' `@N`",
            )
        };
        let description = describe(&diagrams, !lines.is_empty(), mixing != setup.model.mixing);
        Some(Choice { diagrams, description, warning })
    })
}

struct MatchingLine<'a> {
    line: &'a ProcessLine,
    /// The vertices of the decays that the event has and the line has not.
    decay_vertices: u32,
}

/// The lines that could have made these legs, or these resonances and the other legs.
fn matching_lines<'a>(process: &Process, process_id: i32, lines: &'a [ProcessLine]) -> Vec<MatchingLine<'a>> {
    let outgoing = || process.legs.iter().enumerate().filter(|(_, leg)| !leg.incoming);
    let legs: Vec<i32> = outgoing().map(|(_, leg)| leg.pdg).collect();
    let enclosing =
        |products: u16| process.resonances.iter().filter(move |r| products & !r.products == 0).count();
    let free_legs = outgoing().filter(|&(index, _)| enclosing(1 << index) == 0).map(|(_, leg)| leg.pdg);
    let outermost = process.resonances.iter().filter(|r| enclosing(r.products) == 1).map(|r| r.pdg);
    let undecayed: Vec<i32> = free_legs.chain(outermost).collect();

    // A header's `j` may lack a flavour that its events have, so the second attempt takes any parton for any other.
    let attempts = [(&legs, false), (&undecayed, false), (&legs, true), (&undecayed, true)];
    let found = attempts.into_iter().map(|(codes, any_parton)| {
        let decay_vertices = (legs.len() - codes.len()) as u32;
        let fitting =
            lines.iter().filter(|line| fits(&line.outgoing, codes, usize::from(line.nlo), any_parton));
        fitting.map(|line| MatchingLine { line, decay_vertices }).collect::<Vec<_>>()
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

fn rules_of(process: &Process, line: Option<&MatchingLine<'_>>, setup: &Setup, emissions: u32) -> Rules {
    let (card, none) = (&setup.settings.diagrams, DiagramChoice::default());
    let header = line.map_or(&none, |found| &found.line.diagrams);
    fn either<T: Clone>(card: &[T], header: &[T]) -> Vec<T> {
        if card.is_empty() { header } else { card }.to_vec()
    }

    // A limit on the strong coupling becomes one on the electroweak couplings, which an emission leaves alone.
    let incoming = process.legs.iter().filter(|leg| leg.incoming).count();
    let born_legs = line
        .map_or(process.legs.len() as u32 - emissions, |found| (incoming + found.line.outgoing.len()) as u32);
    let couplings = born_legs.saturating_sub(2);
    let (qcd, qed) = (card.qcd_order.or(header.qcd_order), card.qed_order.or(header.qed_order));
    let qed_order = (qcd.is_some() || qed.is_some()).then(|| {
        let ((least_qcd, most_qcd), (least, most)) =
            (qcd.unwrap_or((0, couplings)), qed.unwrap_or((0, couplings)));
        let extra = line.map_or(0, |found| found.decay_vertices);
        let (least, most) =
            (least.max(couplings.saturating_sub(most_qcd)), most.min(couplings.saturating_sub(least_qcd)));
        (least.saturating_add(extra), most + extra)
    });
    Rules {
        qed_order,
        required_s_channels: either(&card.required_s_channels, &header.required_s_channels),
        forbidden_s_channels: either(&card.forbidden_s_channels, &header.forbidden_s_channels),
        forbidden_propagators: either(&card.forbidden_propagators, &header.forbidden_propagators),
    }
}

/// Generators split these sets of diagrams into samples, and nothing says which sample this is.
fn ambiguity(diagrams: &Diagrams) -> Option<&'static str> {
    let process = diagrams.process();
    let count = |is_wanted: fn(i32) -> bool| process.legs.iter().filter(|leg| is_wanted(leg.pdg)).count();
    if count(pdg::is_top) != 1 || !process.resonances.is_empty() {
        return None;
    }
    let top = process.legs.iter().position(|leg| pdg::is_top(leg.pdg))?;
    let has = |species, s_channel_with_top: Option<bool>| {
        diagrams
            .propagators()
            .any(|(code, s)| code == species && s.map(|s| s.products >> top & 1 == 1) == s_channel_with_top)
    };
    if has(pdg::TOP, Some(false)) {
        Some(
            "its diagrams include top pairs; for a t W sample without them, `set forbid_s_channel` to the other top",
        )
    } else if has(pdg::W, Some(true)) && has(pdg::W, None) && count(|code| code.abs() == pdg::W) == 0 {
        Some(
            "both s- and t-channel single-top diagrams are used; \
             `set require_s_channel w+ | w-` or `set forbid_s_channel w+ w-` chooses one",
        )
    } else {
        None
    }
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
