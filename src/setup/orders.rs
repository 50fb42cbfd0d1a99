//! What to say about the coupling orders of the sample and of the decays.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::amplitude::{Rules, WEIGHTED};
use crate::decay::Channels;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::settings::Settings;
use crate::steps::{step_diagrams, with_model_limits};
use crate::text::quoted;

/// A coupling order that the model lacks shows that the sample was made with another.
pub(super) fn check_orders(settings: &Settings, model: &Model, warnings: &mut Vec<String>) -> Result<()> {
    let mut overruled = settings.model_choice.overruled().map(|name| format!("the model {}", quoted(name)));
    for line in &settings.sample.processes {
        let mut limits = line.rules.orders.iter().chain(&line.rules.squared_orders);
        if let Some(limit) = limits.find(|limit| {
            limit.most > 0 && limit.name != WEIGHTED && !settings.catalogue.has_order(&limit.name)
        }) {
            let order = format!("the coupling order {} of {}", limit.name.to_uppercase(), quoted(&line.text));
            if settings.model_choice.of_card.is_none() {
                let remedy =
                    "`set model NAME` names the sample's model, and `set model sm` takes the Standard Model";
                return Err(Error::new(
                    ErrorKind::Card,
                    format!("{order} is not in the {}; {remedy}", model.title),
                ));
            }
            overruled.get_or_insert(order);
        }
    }
    warnings.extend(overruled.map(|what| {
        format!("the card's {} overrules {what}, so the correlations may not be the sample's", model.title)
    }));
    Ok(())
}

/// Names the first step that mixes a model's new coupling orders with diagrams that lack them, though its line is silent
/// on orders. MadSpin may take only the lowest order there.
pub(super) fn new_orders_note(channels: &Channels, model: &Arc<Model>) -> Option<String> {
    let mut new_orders: Vec<&str> = model.theory.orders.iter().map(|order| order.name.as_str()).collect();
    new_orders.retain(|order| !matches!(*order, "qcd" | "qed"));
    // A model may have an order for each operator, whose name extends that of the order which counts them all.
    new_orders.sort_by_key(|order| order.len());
    let mut seen = BTreeSet::new();
    let unnamed = with_model_limits(model, &Rules::default());
    channels.steps.iter().filter(|step| !new_orders.is_empty() && step.rules.orders == unnamed.orders).find_map(|step| {
        let products: Vec<i32> = step.products.iter().map(|product| product.pdg).collect();
        let find = |rules: &Rules| step_diagrams(model, step.parent, &products, 0, rules).ok().flatten();
        let diagrams = seen.insert((step.parent, products.clone())).then(|| find(&step.rules))??;
        let terms = diagrams.interactions().flat_map(|index| &model.theory.interactions[index].terms);
        let present: BTreeSet<&str> =
            terms.flat_map(|term| &term.orders).map(|&(order, _)| model.theory.orders[order].name.as_str()).collect();
        let is_optional = |order: &&&str| {
            let mut without = step.rules.clone();
            without.limit(order, 0, 0);
            present.contains(**order) && find(&without).is_some()
        };
        let order = new_orders.iter().find(is_optional)?.to_uppercase();
        Some(format!(
            "the step {} > {} has all its diagrams, those of the order {order} too, of which MadSpin may keep only the \
             lowest; `{order}=0` on the step leaves them out",
            model.name(step.parent),
            model.names(products.iter().copied())
        ))
    })
}
