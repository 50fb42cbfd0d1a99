//! What to tell the user about a written decay that has no open channel.

use std::sync::Arc;

use super::ratios::final_states;
use super::widths::step_diagrams;
use crate::amplitude::Rules;
use crate::card::{NamedLeg, WrittenDecay, quoted};
use crate::model::Model;

pub(super) fn why_closed(model: &Arc<Model>, written: &WrittenDecay, parent: i32) -> String {
    let decay = quoted(&written.spelling());
    let has_diagram = |model: &Arc<Model>, products: &[NamedLeg], rules: &Rules| {
        let states = final_states(model, parent, products).unwrap_or_default();
        states.iter().any(|state| {
            step_diagrams(model, parent, state, |_| false, rules).is_ok_and(|found| found.is_some())
        })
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
