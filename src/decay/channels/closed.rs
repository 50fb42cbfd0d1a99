//! What to tell the user about a written decay that has no open channel.

use std::sync::Arc;

use crate::amplitude::Rules;
use crate::model::{Model, pdg};
use crate::rates::final_states;
use crate::settings::{NamedLeg, WrittenDecay};
use crate::steps::step_diagrams;
use crate::text::quoted;

/// For a parent without a width.
pub(super) fn why_stable(model: &Model, parent: i32) -> String {
    let name = model.species_name(parent);
    if model.was_width_computed(parent) {
        format!(
            "the computed width of the {name} is zero, since it has no open decay to two or three particles; `set width_{name} VALUE` gives it one"
        )
    } else {
        format!(
            "the {name} has no width; `set width_{name}` gives one, and `auto` computes that of its two- and three-body decays"
        )
    }
}

/// Why a step cannot have the hadrons or the set of channels that it names, if it cannot.
pub(super) fn why_unmeasured(model: &Model, written: &WrittenDecay, parent: i32) -> Option<String> {
    let is_hadron = |code: &i32| !model.has(*code);
    let names_hadrons =
        written.products.iter().any(|leg| !leg.codes.is_empty() && leg.codes.iter().all(is_hadron));
    if is_hadron(&parent) {
        Some(format!("the decay of the {} is left to the shower", model.name(parent)))
    } else if model.is_real_tau(parent) || !(names_hadrons || written.tau_class().is_some()) {
        None
    } else if pdg::is_tau(parent) {
        let mass = model.mass(parent);
        Some(format!("the tau's measured channels need its real mass, and the model gives it {mass} GeV"))
    } else {
        Some("only a tau decays to hadrons".into())
    }
}

pub(super) fn why_closed(model: &Arc<Model>, written: &WrittenDecay, parent: i32) -> String {
    let decay = quoted(&written.spelling());
    let has_diagram = |model: &Arc<Model>, products: &[NamedLeg], rules: &Rules| {
        let states = final_states(model, parent, products).unwrap_or_default();
        states
            .iter()
            .any(|state| step_diagrams(model, parent, state, 0, rules).is_ok_and(|found| found.is_some()))
    };
    let fault = if has_diagram(model, &written.products, &written.rules) {
        return format!("every final state of {decay} is closed with these masses and branching ratios");
    } else if has_diagram(model, &written.products, &Rules::default()) {
        return format!("{decay} has no diagram with these orders and exclusions");
    } else if model
        .with_quark_mixing()
        .is_some_and(|mixed| has_diagram(mixed, &written.products, &written.rules))
    {
        return format!(
            "every final state of {decay} is closed with this CKM matrix (`set ckm measured` mixes the quarks)"
        );
    } else if final_states(model, parent, &written.products).is_ok_and(|states| states.is_empty()) {
        format!("{decay} does not conserve charge")
    } else if model.is_real_tau(parent) {
        format!("{decay} is no measured channel of the tau, and no vertex of the {} allows it", model.title)
    } else {
        format!("no vertex of the {} allows {decay}", model.title)
    };
    // The likeliest slip is a particle in place of its antiparticle.
    let repairs = (0..written.products.len()).rev().map(|slip| {
        let mut repaired = written.clone();
        let NamedLeg { name, codes, .. } = &mut repaired.products[slip];
        codes.iter_mut().for_each(|code| *code = model.antiparticle(*code));
        *name = match (name.strip_suffix('~'), name.strip_suffix('+'), name.strip_suffix('-')) {
            (Some(stem), ..) => stem.to_owned(),
            (_, Some(stem), _) => format!("{stem}-"),
            (.., Some(stem)) => format!("{stem}+"),
            _ => format!("{name}~"),
        };
        repaired
    });
    let mut valid = repairs.filter(|repaired| has_diagram(model, &repaired.products, &Rules::default()));
    valid
        .next()
        .map_or(fault.clone(), |repaired| format!("{fault}; did you mean {}?", quoted(&repaired.spelling())))
}
