//! The sets of diagrams that generators split into several samples, where nothing says which sample an event is from.

use crate::amplitude::{Diagrams, Process, members};
use crate::model::pdg;

/// Whether a process with one top and no named resonance has this propagator: in the t channel for `None`, and
/// else in the s channel, with or without the top among its products.
fn has_propagator(diagrams: &Diagrams, species: i32, leads_to_top: Option<bool>) -> bool {
    let Process { legs, resonances, .. } = &diagrams.process;
    let tops: Vec<usize> = (0..legs.len()).filter(|&leg| pdg::is_top(legs[leg].pdg)).collect();
    let (&[top], []) = (&tops[..], &resonances[..]) else { return false };
    diagrams.propagators().any(|(code, s)| code == species && s.map(|s| s >> top & 1 == 1) == leads_to_top)
}

pub(super) fn top_pair_ambiguity(diagrams: &Diagrams) -> Option<&'static str> {
    let Diagrams { process, model, .. } = diagrams;
    let threshold = |products| members(products).map(|leg| model.mass(process.legs[leg].pdg)).sum::<f64>();
    let can_resonate = |products| threshold(products) < model.mass(pdg::TOP);
    let has_resonant_top =
        diagrams.propagators().any(|(code, products)| code == pdg::TOP && products.is_some_and(can_resonate));
    (has_resonant_top && has_propagator(diagrams, pdg::TOP, Some(false)))
        .then_some("its diagrams include top pairs; for a t W sample without them, `set forbid_s_channel` to the other top")
}

pub(super) fn single_top_ambiguity(diagrams: &Diagrams) -> Option<&'static str> {
    let has_external_w = diagrams.process.legs.iter().any(|leg| leg.pdg.abs() == pdg::W);
    (!has_external_w
        && [Some(true), None].into_iter().all(|channel| has_propagator(diagrams, pdg::W, channel)))
    .then_some(
        "both s- and t-channel single-top diagrams are used; \
         `set require_s_channel w+ | w-` or `set forbid_s_channel w+ w-` chooses one",
    )
}
