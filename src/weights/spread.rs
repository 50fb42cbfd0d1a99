//! How evenly a weight falls on the events, and the warnings that follow from that.

use std::collections::BTreeSet;

/// Below this share of effective events, a few events carry most of a weight.
const LEAST_EFFECTIVE_SHARE: f64 = 0.05;
/// No weight's name has a space.
const INTERFERENCE: &str = "(size of the spin weight)";
/// A ratio that is closer to 1 differs from it only by rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spread {
    pub name: String,
    events: u64,
    /// Of the weight's ratios to the event's own.
    sum: f64,
    sum_of_squares: f64,
    /// It stands for other parameters, so that a sample which it falls on unevenly was made too far from them.
    is_for_parameters: bool,
    /// Its parameters are not the sample's, but it has been 1 in every event.
    is_idle: bool,
    /// For a term of `expand_in`, the parameters that it has a power of.
    parameters: Vec<String>,
}

impl Spread {
    fn of_spin_state(name: &str) -> Self {
        Self {
            name: name.into(),
            events: 0,
            sum: 0.0,
            sum_of_squares: 0.0,
            is_for_parameters: false,
            is_idle: false,
            parameters: Vec::new(),
        }
    }

    /// For a weight that stands for no parameter point. A term of `expand_in` has powers of these parameters.
    pub(super) fn of_part(name: &str, parameters: Vec<String>) -> Self {
        Self { parameters, ..Self::of_spin_state(name) }
    }

    /// The sizes of an interference sample's spin weights.
    pub(super) fn of_interference() -> Self {
        Self::of_spin_state(INTERFERENCE)
    }

    /// Whether it is that of an interference, and the sample is none.
    pub fn is_unused(&self) -> bool {
        self.name == INTERFERENCE && self.events == 0
    }

    pub(super) fn of_point(name: &str, changes_parameters: bool) -> Self {
        Self { is_for_parameters: true, is_idle: changes_parameters, ..Self::of_spin_state(name) }
    }

    /// The generator may have made one of the input's weights with other diagrams than the sample's.
    pub(super) fn of_input(self) -> Self {
        Self { is_idle: false, ..self }
    }

    pub(super) fn add(&mut self, ratio: f64) {
        self.events += 1;
        self.sum += ratio;
        self.sum_of_squares += ratio * ratio;
        self.is_idle &= (ratio - 1.0).abs() < ROUNDING;
    }

    /// The mean of its ratio to the event's own weight.
    pub fn mean(&self) -> f64 {
        self.sum / self.events.max(1) as f64
    }

    /// The number of unweighted events that have the same statistical power.
    pub fn effective_events(&self) -> f64 {
        if self.sum_of_squares > 0.0 { self.sum * self.sum / self.sum_of_squares } else { 0.0 }
    }

    /// Adds those of another thread.
    #[cfg(feature = "cli")]
    pub fn merge(ours: &mut Vec<Self>, mut theirs: Vec<Self>) {
        // A thread that has weighed no event lacks the weights for spin states.
        if ours.len() < theirs.len() {
            std::mem::swap(ours, &mut theirs);
        }
        for (ours, theirs) in ours.iter_mut().zip(theirs).filter(|(_, theirs)| theirs.events > 0) {
            ours.events += theirs.events;
            ours.sum += theirs.sum;
            ours.sum_of_squares += theirs.sum_of_squares;
            ours.is_idle &= theirs.is_idle;
        }
    }

    /// The warnings for all weights, each with its number of events.
    pub fn warnings(all: &[Self]) -> impl Iterator<Item = (String, u64)> {
        [Self::uneven(all), Self::idle(all), Self::uneven_interference(all), Self::idle_parameters(all)]
            .into_iter()
            .flatten()
    }

    fn uneven(all: &[Self]) -> Option<(String, u64)> {
        let is_uneven = |spread: &&Self| {
            spread.is_for_parameters
                && spread.sum > 0.0
                && spread.effective_events() < LEAST_EFFECTIVE_SHARE * spread.events as f64
        };
        let uneven = all.iter().filter(is_uneven);
        let worst = uneven.clone().min_by(|a, b| a.effective_events().total_cmp(&b.effective_events()))?;
        let others = match uneven.count() - 1 {
            0 => String::new(),
            count => format!(", and of {count} more"),
        };
        let text = format!(
            "a few events carry most of the weight {}{others}: under it the sample is worth {:.0} unweighted events, \
             so its errors are unreliable; generate nearer to that parameter point",
            worst.name,
            worst.effective_events()
        );
        Some((text, worst.events))
    }

    fn uneven_interference(all: &[Self]) -> Option<(String, u64)> {
        let is_uneven =
            |spread: &&Self| spread.effective_events() < LEAST_EFFECTIVE_SHARE * spread.events as f64;
        let spread = all.iter().find(|spread| spread.name == INTERFERENCE).filter(is_uneven)?;
        let text = format!(
            "the interference nearly cancels in the undecayed events, so their spin weights are large and the sample is worth \
             {:.0} unweighted events; `set expand_in` gives the same term from a sample of the whole square",
            spread.effective_events()
        );
        Some((text, spread.events))
    }

    fn idle_parameters(all: &[Self]) -> Option<(String, u64)> {
        let mut idle: BTreeSet<&str> =
            all.iter().flat_map(|term| &term.parameters).map(String::as_str).collect();
        for term in all.iter().filter(|term| term.sum_of_squares > 0.0) {
            idle.retain(|name| term.parameters.iter().all(|parameter| parameter != name));
        }
        let text = format!(
            "every term of `expand_in` with {} is zero, since no diagram has such a vertex; if the sample's coupling orders \
             forbid it, a `generate` line in the card can allow it",
            Vec::from_iter(idle.iter().copied()).join(" or ")
        );
        (!idle.is_empty()).then_some((text, 1))
    }

    fn idle(all: &[Self]) -> Option<(String, u64)> {
        let mut idle = all.iter().filter(|spread| spread.is_idle && spread.events > 0);
        let first = idle.next()?;
        let others = match idle.count() {
            0 => String::new(),
            count => format!(", as are {count} more"),
        };
        let text = format!(
            "the weight {} is 1 in every event{others}, since no diagram has a vertex that it changes; if the sample's \
             coupling orders forbid that vertex, a `generate` line in the card can allow it, and a width needs a \
             pole that is known",
            first.name
        );
        Some((text, first.events))
    }
}

#[cfg(test)]
#[test]
fn only_a_weight_that_few_events_carry_gets_a_warning() {
    let mut spreads = ["even", "peaked"].map(|name| Spread::of_point(name, true));
    for event in 0..1000 {
        spreads[0].add(f64::from(event % 7));
        spreads[1].add(if event < 3 { 1e4 } else { 1.0 });
    }
    assert_eq!(Spread::warnings(&spreads[..1]).count(), 0);
    assert!(
        Spread::warnings(&spreads).any(|(text, _)| text.contains("peaked: under it the sample is worth 3 "))
    );
}
