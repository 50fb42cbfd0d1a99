//! The sample that one of a file's weights stands for. `spin` takes its states from amplitudes and not from the decays,
//! so it must know what the weight changes in them.

use crate::error::{Error, ErrorKind, Result};
use crate::files::decay::REWEIGHT_COMMENT;
use crate::report::StateChange;
use crate::settings::{CardSource, POLARISATION_PREFIX, SPIN_WEIGHTS, Settings, TERM_PREFIX, helicities};
use crate::text::quoted;
use crate::text::statements::{first_word, statements};
use crate::text::values::name_and_value;

/// Gives the settings the weight's parameters, and returns what else it does to a state. One for scales or parton
/// densities does neither.
pub(super) fn adopt_weight(settings: &mut Settings, name: &str) -> Result<StateChange> {
    let refusal =
        |cause: &str| Error::new(ErrorKind::Options, format!("the weight {} {cause}", quoted(name)));
    take_earlier_definitions(settings, name)?;
    let points = settings.options.reweights.iter().chain(&settings.sample.input_points);
    if let Some(point) = points.into_iter().find(|point| point.id == name).cloned() {
        *settings = settings.with_variant(&point.variant);
        settings.values =
            settings.values_with(&point.changes).map_err(|fault| refusal(&fault.to_string()))?;
        Ok(StateChange::None)
    } else if settings.sample.unknown_points.iter().any(|id| id == name) {
        Err(refusal(
            "is for other couplings, which the header does not give; `set reweight` with its name gives them",
        ))
    } else if let Some(index) = SPIN_WEIGHTS.iter().position(|&known| known == name) {
        Ok([StateChange::Unpolarised, StateChange::Uncorrelated, StateChange::Diagonal][index].clone())
    } else if name.starts_with(TERM_PREFIX) || name.starts_with(POLARISATION_PREFIX) {
        let parent = |label: &str| {
            let (code, states) = label.split_once(':')?;
            Some((code.parse().ok()?, helicities(states).ok()?))
        };
        let labels =
            name.strip_prefix(POLARISATION_PREFIX).and_then(|labels| labels.split('_').map(parent).collect());
        labels
            .map(StateChange::Projected)
            .ok_or_else(|| refusal("is a term of a sum, and has no spin state; `plot` takes it"))
    } else {
        Ok(StateChange::None)
    }
}

/// Obeys the lines of the header's cards that gave the weight its meaning, unless this run's card has its own.
fn take_earlier_definitions(settings: &mut Settings, name: &str) -> Result<()> {
    let lacks_point = settings.options.reweights.iter().all(|point| point.id != name);
    let lacks_frame = settings.options.weight_frame.is_none();
    let defines = |statement: &String| match name_and_value(first_word(statement).1) {
        (setting, value) if setting.eq_ignore_ascii_case("reweight") => {
            lacks_point && name_and_value(value).0 == name
        }
        (setting, _) => lacks_frame && setting.eq_ignore_ascii_case("polarization_frame"),
    };
    let cards = settings.sample.earlier_cards.iter().map(|card| card.text.replace(REWEIGHT_COMMENT, ""));
    let lines = cards.flat_map(|card| statements(&card)).map(|statement| statement.text);
    let text = lines.filter(defines).collect::<Vec<_>>().join("\n");
    settings.read_all(None, &[(&text, CardSource::Flag("the header's card"))])
}
