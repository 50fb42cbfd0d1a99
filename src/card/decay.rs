//! `decay` lines: from a chain of labels to each parent's final states.

use super::names::{Labels, Unknown};
use super::process::{Chain, NamedLeg, WrittenStep};
use super::text::{distance, quoted};
use super::{DecayLine, Parsed};
use crate::model::FinalState;
use crate::model::pdg::{self, W};

/// A top's step, and one for each charge of the W.
const MAX_STEPS: usize = 3;

/// Reads what follows `decay`. A label for several parents gives a line for each.
pub(super) fn read_decay(line: &str, labels: &Labels, origin: &str) -> Parsed<Vec<DecayLine>> {
    let chain = Chain::read(line)?;
    let steps: Vec<WrittenStep> =
        chain.steps.iter().map(|step| read_step(step, labels)).collect::<Parsed<_>>()?;
    if steps.len() > MAX_STEPS {
        return Err("a line holds one parent's decay, and then only that of a top's W".into());
    }
    let mut lines = expand(&steps).map_err(|fault| match nearest_valid(&steps, labels) {
        Some(nearest) => format!("{fault}; did you mean {}?", quoted(&nearest)),
        None => fault,
    })?;
    for line in &mut lines {
        line.group = chain.number;
        line.origin = origin.to_owned();
    }
    Ok(lines)
}

fn read_step(text: &str, labels: &Labels) -> Parsed<WrittenStep> {
    if text.trim().is_empty() {
        return Err("a decay is missing; write one like `t > w+ b, w+ > e+ ve`".into());
    }
    let step = WrittenStep::read(text, labels, Unknown::Refuse)?;
    let [parent] = &step.incoming[..] else {
        return Err("one parent stands before the `>`; write a line for each".into());
    };
    if !parent.codes.iter().any(|&code| pdg::is_parent(code)) {
        let name = quoted(&parent.name);
        return Err(format!("only t, t~, w+, w- and z are decayed here; leave {name} to the shower"));
    }
    if step.incoming.iter().chain(&step.outgoing).any(|leg| leg.polarised) {
        return Err("a decay cannot select a polarisation; remove the braces".into());
    }
    if step.nlo {
        return Err("decays are at leading order; remove the square brackets".into());
    }
    Ok(step)
}

fn expand(steps: &[WrittenStep]) -> Parsed<Vec<DecayLine>> {
    let (first, later) = steps.split_first().expect("a chain has a first step");
    let parents = || pdg::PARENTS.into_iter().filter(|parent| first.incoming[0].codes.contains(parent));
    let has_w_of = |step: &WrittenStep, top: i32| {
        let w = W * top.signum();
        let is_product = first.outgoing.iter().any(|leg| leg.codes.contains(&w));
        pdg::is_top(top) && first.outgoing.len() == 2 && is_product && step.incoming[0].codes.contains(&w)
    };

    let mut lines = Vec::new();
    for parent in parents() {
        let mut final_states = FinalState::all(parent);
        final_states.retain(|state| selects(first, parent, state));
        let mut w_steps = later.iter().filter(|step| has_w_of(step, parent));
        let w_step = w_steps.next();
        if w_steps.next().is_some() {
            return Err("the W has two decays; write a line for each, or use a label".into());
        }
        if final_states.is_empty() {
            continue;
        }
        if let Some(step) = w_step {
            let w = W * parent.signum();
            final_states.retain(|state| selects(step, w, state));
            if final_states.is_empty() {
                return Err(why_forbidden(step));
            }
        }
        let stable_w = pdg::is_top(parent) && first.outgoing.len() == 2 && w_step.is_none();
        lines.push(DecayLine { parent, final_states, stable_w, group: None, origin: String::new() });
    }
    if lines.is_empty() {
        return Err(why_forbidden(first));
    }
    match later.iter().find(|step| !lines.iter().any(|line| has_w_of(step, line.parent))) {
        Some(stray) => {
            let (name, first) = (quoted(&stray.incoming[0].name), quoted(&spelling(first)));
            Err(format!("{name} is not a product of {first}"))
        }
        None => Ok(lines),
    }
}

/// Whether a step names `parent`'s part of a final state.
fn selects(step: &WrittenStep, parent: i32, state: &FinalState) -> bool {
    let w = W * parent.signum();
    let (products, propagator) = match (pdg::is_top(parent), step.outgoing.len()) {
        (false, _) => (&[state.fermion, state.antifermion][..], None),
        (true, 2) => (&[w, state.quark][..], None),
        (true, _) => (&[state.quark, state.fermion, state.antifermion][..], Some(w)),
    };
    fills(&step.outgoing, products, 0) && keeps_the_diagram(step, propagator)
}

/// Whether each product can have a leg of its own. `taken` has a bit for each leg in use.
fn fills(legs: &[NamedLeg], products: &[i32], taken: u64) -> bool {
    let Some((product, others)) = products.split_first() else {
        return taken.count_ones() as usize == legs.len();
    };
    let free = legs.iter().enumerate().filter(|(index, _)| taken >> index & 1 == 0);
    free.filter(|(_, leg)| leg.codes.contains(product))
        .any(|(index, _)| fills(legs, others, taken | 1 << index))
}

/// A decay has one diagram, which the step's orders and exclusions may keep or lose.
fn keeps_the_diagram(step: &WrittenStep, propagator: Option<i32>) -> bool {
    let choice = &step.diagrams;
    let vertices = 1 + u32::from(propagator.is_some());
    let is_among = |codes: &[i32]| propagator.is_some_and(|code| codes.contains(&code));
    choice.qcd_order.is_none_or(|(least, _)| least == 0)
        && choice.qed_order.is_none_or(|(_, most)| vertices <= most)
        && choice.required_s_channels.iter().all(|codes| is_among(codes))
        && !is_among(&choice.forbidden_s_channels)
        && !(propagator.is_some() && choice.forbidden_propagators.iter().any(|code| code.abs() == W))
}

fn why_forbidden(step: &WrittenStep) -> String {
    let mut charges = vec![0];
    for leg in &step.outgoing {
        let with_leg = |&sum: &i32| leg.codes.iter().map(move |&code| sum + pdg::charge_thirds(code));
        charges = charges.iter().flat_map(with_leg).collect();
        charges.sort_unstable();
        charges.dedup();
    }
    let decay = quoted(&spelling(step));
    if !step.incoming[0].codes.iter().any(|&parent| charges.contains(&pdg::charge_thirds(parent))) {
        format!("{decay} does not conserve charge")
    } else if step.diagrams != Default::default() {
        format!("{decay} has no diagram with these orders and exclusions")
    } else if step.outgoing.len() > 2 {
        format!("{decay} is not a leading-order decay")
    } else {
        format!("no Standard Model vertex allows {decay}")
    }
}

fn spelling(step: &WrittenStep) -> String {
    let products: Vec<&str> = step.outgoing.iter().map(|leg| leg.name.as_str()).collect();
    format!("{} > {}", step.incoming[0].name, products.join(" "))
}

/// The valid chain that the smallest change of one name gives or, failing that, the closest single channel.
fn nearest_valid(steps: &[WrittenStep], labels: &Labels) -> Option<String> {
    let spell = |steps: &[WrittenStep]| steps.iter().map(spelling).collect::<Vec<_>>().join(", ");
    let mut trial: Vec<WrittenStep> =
        steps.iter().map(|step| WrittenStep { diagrams: Default::default(), ..step.clone() }).collect();
    if expand(&trial).is_ok() {
        return Some(spell(&trial));
    }
    let mut repairs = Vec::new();
    // A later word is likelier to be the slip than an earlier one, and the parent least of all.
    for index in (0..steps.len()).rev().filter(|&index| steps[index].outgoing.len() <= 3) {
        for position in (usize::from(index == 0)..=steps[index].outgoing.len()).rev() {
            for name in labels.names().filter(|&name| name != "all") {
                let codes = labels.codes(name, Unknown::Skip).ok()?;
                let leg = NamedLeg { name: name.to_owned(), codes, polarised: false };
                let typed = std::mem::replace(leg_at(&mut trial[index], position), leg);
                if expand(&trial).is_ok() {
                    repairs.push((distance(&typed.name, name), spell(&trial)));
                }
                *leg_at(&mut trial[index], position) = typed;
            }
        }
    }
    if let Some((_, repair)) = repairs.into_iter().min_by_key(|repair| repair.0) {
        return Some(repair);
    }
    let typed = spell(steps);
    let parent = pdg::PARENTS.into_iter().find(|parent| steps[0].incoming[0].codes.contains(parent))?;
    let channels = FinalState::all(parent).into_iter().flat_map(|state| channel_spellings(parent, state));
    channels.min_by_key(|channel| distance(&typed, channel))
}

/// The parent, then the products.
fn leg_at(step: &mut WrittenStep, position: usize) -> &mut NamedLeg {
    if position == 0 { &mut step.incoming[0] } else { &mut step.outgoing[position - 1] }
}

fn channel_spellings(parent: i32, state: FinalState) -> [String; 2] {
    let [name, quark, w] = [parent, state.quark, W * parent.signum()].map(pdg::name);
    let start = if pdg::is_top(parent) { format!("{name} > {w} {quark}, {w}") } else { name };
    let [fermion, antifermion] = [state.fermion, state.antifermion].map(pdg::name);
    [format!("{start} > {antifermion} {fermion}"), format!("{start} > {fermion} {antifermion}")]
}
