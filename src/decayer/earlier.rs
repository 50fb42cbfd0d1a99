//! The runs that decayed a sample before, and the branching ratio that its weights hold for them.

use crate::card::{DecayLine, Settings};
use crate::decay::{Channels, Selection};
use crate::setup::Setup;

/// Starts the comment, in a header's card, that lists the particles which that run found decayed and left alone.
pub(crate) const LEFT_ALONE: &str = "# already decayed:";

/// The runs that decayed the sample, oldest first, once they are needed. `None` if one of them cannot be read.
#[derive(Default)]
pub(super) struct EarlierDecays(Option<Option<Vec<EarlierRun>>>);

/// The generator with its decay chains, or a run with a card.
struct EarlierRun {
    channels: Channels,
    /// Whether its branching ratios are in the weights.
    is_scaled: bool,
    replaced_decays: bool,
    is_inclusive: bool,
    left_alone: Vec<i32>,
}

impl EarlierRun {
    fn decays(&self, code: i32) -> bool {
        self.channels.decays(code) && !self.left_alone.contains(&code)
    }

    fn factor(&self, parents: &[i32]) -> Option<f64> {
        let channels = &self.channels;
        let is_whole = !channels.has_groups() || channels.species.iter().all(|code| parents.contains(code));
        is_whole.then(|| if self.is_scaled { Selection::new(channels, parents).factor } else { 1.0 })
    }
}

impl EarlierDecays {
    /// `inner` lists the products that have decays of their own.
    pub fn factor(&mut self, setup: &Setup, parents: &[i32], inner: &[i32]) -> Option<f64> {
        earlier_factor(self.0.get_or_insert_with(|| earlier_runs(setup)).as_ref()?, parents, inner)
    }
}

fn earlier_factor(runs: &[EarlierRun], parents: &[i32], inner: &[i32]) -> Option<f64> {
    // A decay is that of the first run that made it, unless a later one replaced it.
    let maker = |&code: &i32| {
        let replacer = runs.iter().rposition(|run| run.replaced_decays && run.decays(code));
        replacer.or_else(|| runs.iter().position(|run| run.decays(code)))
    };
    let makers: Vec<usize> = parents.iter().map(maker).collect::<Option<_>>()?;
    let mut factor = 1.0;
    for (index, run) in runs.iter().enumerate().skip(*makers.iter().min()?) {
        let own = parents.iter().zip(&makers).filter(|(_, maker)| **maker == index);
        let own: Vec<i32> = own.map(|(&code, _)| code).collect();
        // The event does not show which products such a run found undecayed.
        let follows_another = makers.iter().any(|&maker| maker < index);
        if follows_another && !run.is_inclusive && inner.iter().any(|&code| run.decays(code)) {
            return None;
        }
        factor *= if own.is_empty() { 1.0 } else { run.factor(&own)? };
    }
    Some(factor)
}

fn earlier_runs(setup: &Setup) -> Option<Vec<EarlierRun>> {
    let own = &setup.settings;
    let has_chains = own.processes.iter().any(|line| !line.decays.is_empty());
    let generator = has_chains.then(|| generator_run(setup));
    generator.into_iter().chain(own.earlier_cards.iter().map(|card| card_run(own, card))).collect()
}

fn card_run(own: &Settings, card: &str) -> Option<EarlierRun> {
    let mut earlier = Settings::default();
    earlier.model_choice.clone_from(&own.model_choice);
    earlier.read_for_earlier_card(own, card).ok()?;
    let listed =
        card.lines().filter_map(|line| line.strip_prefix(LEFT_ALONE)).flat_map(str::split_whitespace);
    Some(EarlierRun {
        channels: Setup::new(&earlier).ok()?.channels,
        is_scaled: earlier.scale_weights,
        replaced_decays: earlier.redecay,
        is_inclusive: earlier.decays.is_empty(),
        left_alone: listed.filter_map(|code| code.parse().ok()).collect(),
    })
}

fn generator_run(setup: &Setup) -> Option<EarlierRun> {
    let own = &setup.settings;
    let chains = own.processes.iter().enumerate().flat_map(|(group, line)| {
        line.decays.iter().map(move |decay| DecayLine {
            decay: decay.clone(),
            group: Some(group as u32),
            origin: String::new(),
        })
    });
    let mut lines: Vec<DecayLine> = chains.collect();
    let all_alike = own.processes.iter().all(|line| line.decays == own.processes[0].decays);
    lines.retain(|line| !all_alike || line.group == Some(0));
    (!lines.is_empty() && !own.sample_cut_decays).then_some(())?;
    let channels = Channels::new(&setup.decay_model, own, &lines).ok()?;
    Some(EarlierRun {
        channels,
        is_scaled: true,
        replaced_decays: false,
        is_inclusive: false,
        left_alone: Vec::new(),
    })
}
