//! What to say about the coupling orders of the sample and of the decays.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::amplitude::{Rules, WEIGHTED};
use crate::decay::Channels;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::settings::Settings;
use crate::steps::{Step, step_diagrams, with_model_limits};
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
    let unnamed = with_model_limits(model, &Rules::default());
    let steps = channels.steps.iter().filter(|step| step.rules.orders == unnamed.orders);
    let (step, order) = first_with_optional_order(steps, new_orders(model), model)?;
    Some(format!(
        "the step {step} has all its diagrams, those of the order {order} too, of which MadSpin may keep only the \
         lowest; `{order}=0` on the step leaves them out"
    ))
}

/// Names the first step in which the order acts that an interference sample keeps some powers of. Even if its line leaves
/// those diagrams out, the total width that its ratio is a share of has them.
pub(super) fn squared_order_warning(
    settings: &Settings,
    channels: &Channels,
    model: &Arc<Model>,
) -> Option<String> {
    let squared = || settings.sample.processes.iter().flat_map(|line| &line.rules.squared_orders);
    let mut orders = new_orders(model);
    orders.retain(|order| squared().any(|limit| limit.name == *order && limit.most > 0));
    let is_settled = |step: &Step| {
        let mut ratios = settings.options.branching_ratios.iter();
        step.rules.orders.iter().any(|limit| limit.most == 0 && orders.contains(&&*limit.name))
            && ratios.any(|ratio| ratio.decay.parent.codes.iter().any(|code| code.abs() == step.parent.abs()))
    };
    let steps = channels.steps.iter().filter(|step| !is_settled(step));
    let (step, order) = first_with_optional_order(steps, orders.clone(), model)?;
    Some(format!(
        "the sample's squared order {order}^2 does not reach the decay {step}, where {order} also changes the diagrams and the \
         total width; for a decay without it, write `{order}=0` on the step and give its ratio with `set branching_ratio`"
    ))
}

fn new_orders(model: &Model) -> Vec<&str> {
    let mut orders: Vec<&str> = model.theory.orders.iter().map(|order| order.name.as_str()).collect();
    orders.retain(|order| !matches!(*order, "qcd" | "qed"));
    // A model may have an order for each operator, whose name extends that of the order which counts them all.
    orders.sort_by_key(|order| order.len());
    orders
}

/// The first step whose particles have diagrams with and without one of these orders, and that order, as they are spelt.
fn first_with_optional_order<'a>(
    steps: impl Iterator<Item = &'a Step>,
    orders: Vec<&str>,
    model: &Arc<Model>,
) -> Option<(String, String)> {
    let mut seen = BTreeSet::new();
    steps.filter(|_| !orders.is_empty()).find_map(|step| {
        let products: Vec<i32> = step.products.iter().map(|product| product.pdg).collect();
        let find = |rules: &Rules| step_diagrams(model, step.parent, &products, 0, rules).ok().flatten();
        let unlimited = Rules { orders: Vec::new(), ..step.rules.clone() };
        let diagrams = seen.insert((step.parent, products.clone())).then(|| find(&unlimited))??;
        let terms = diagrams.interactions().flat_map(|index| &model.theory.interactions[index].terms);
        let present: BTreeSet<&str> = terms
            .flat_map(|term| &term.orders)
            .map(|&(order, _)| model.theory.orders[order].name.as_str())
            .collect();
        let is_optional = |order: &&&str| {
            let mut without = unlimited.clone();
            without.limit(order, 0, 0);
            present.contains(**order) && find(&without).is_some()
        };
        let order = orders.iter().find(is_optional)?.to_uppercase();
        Some((format!("{} > {}", model.name(step.parent), model.names(products.iter().copied())), order))
    })
}
