//! The runs that decayed a sample before, and the branching ratio that its weights hold for them.

use std::sync::{Arc, OnceLock};

use crate::decay::{Channels, LineRatio, Selection};
use crate::event::{Particle, status};
use crate::kinematics::Momentum;
use crate::settings::{DecayLine, Settings};
use crate::setup::Setup;
use crate::text::record::{EarlierCard, Program};

/// Starts the comment, in a header's card, that lists the particles which that run found decayed and left alone.
pub(crate) const LEFT_ALONE: &str = "# already decayed:";
/// The comment in the card of a run that wrote other parameters into the header than earlier runs had.
pub(crate) const CHANGED_PARAMETERS: &str = "# this card changed the header's parameters";
/// Starts each comment that records a line's ratio, as in `# applied branching ratio of 6: 0.111`.
const APPLIED_RATIO: &str = "# applied branching ratio of ";

/// The comments that tell a later run which ratios this one applies.
#[cfg(feature = "cli")]
pub(super) fn record_of(channels: &Channels) -> String {
    channels
        .line_ratios()
        .map(|LineRatio { parent, ratio }| format!("{APPLIED_RATIO}{parent}: {ratio:e}\n"))
        .collect()
}

fn recorded_ratios(card: &str) -> Option<Vec<LineRatio>> {
    let ratio = |entry: &str| {
        let (parent, ratio) = entry.split_once(':')?;
        Some(LineRatio { parent: parent.parse().ok()?, ratio: ratio.trim().parse().ok()? })
    };
    card.lines().filter_map(|line| line.trim().strip_prefix(APPLIED_RATIO)).map(ratio).collect()
}

#[derive(Default)]
pub(super) struct EarlierDecays {
    /// The runs that decayed the sample, oldest first, once they are needed. `None` if one of them cannot be read.
    runs: OnceLock<Option<Vec<EarlierRun>>>,
    /// Whether their steps left out any diagram, once that is needed.
    pub has_restricted_decays: OnceLock<bool>,
    /// Whether one of them kept only an interference of polarisations, once that is needed.
    pub is_pure_interference: OnceLock<bool>,
}

/// The generator with its decay chains, or a run with a card.
struct EarlierRun {
    channels: Arc<Channels>,
    /// Whether its branching ratios are in the weights.
    is_scaled: bool,
    replaced_decays: bool,
    is_inclusive: bool,
    /// Its ratios are those that it recorded, and not computed anew.
    is_recorded: bool,
    /// Its ratios came from other parameters than the header now has, or from another rule.
    is_outdated: bool,
    left_alone: Vec<i32>,
}

impl EarlierRun {
    fn decays(&self, code: i32) -> bool {
        self.channels.decays(code) && !self.left_alone.contains(&code)
    }

    fn factor(&self, parents: &[i32]) -> Option<f64> {
        let channels = &self.channels;
        let is_whole = !channels.has_groups() || channels.species.iter().all(|code| parents.contains(code));
        let is_known = !(self.is_outdated && self.is_scaled && !self.is_inclusive);
        (is_whole && is_known)
            .then(|| if self.is_scaled { Selection::new(channels, parents).factor } else { 1.0 })
    }
}

impl EarlierDecays {
    /// `inner` lists the products that have decays of their own.
    pub fn factor(&self, setup: &Setup, parents: &[i32], inner: &[i32]) -> Option<f64> {
        earlier_factor(self.runs.get_or_init(|| earlier_runs(setup)).as_ref()?, parents, inner)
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
        let made = parents.iter().zip(&makers).filter(|(_, maker)| **maker == index);
        let made: Vec<i32> = made.map(|(&code, _)| code).collect();
        // The event does not show which products such a run found undecayed.
        let follows_another = makers.iter().any(|&maker| maker < index);
        if follows_another && !run.is_inclusive && inner.iter().any(|&code| run.decays(code)) {
            return None;
        }
        factor *= if made.is_empty() { 1.0 } else { run.factor(&made)? };
    }
    Some(factor)
}

fn earlier_runs(setup: &Setup) -> Option<Vec<EarlierRun>> {
    let settings = &setup.settings;
    let has_chains = settings.sample.processes.iter().any(|line| !line.decays.is_empty());
    let generator = has_chains.then(|| generator_run(setup));
    let mut runs: Vec<EarlierRun> = generator.into_iter().collect::<Option<_>>()?;
    for card in &settings.sample.earlier_cards {
        if card.text.contains(CHANGED_PARAMETERS) {
            runs.iter_mut().for_each(|run| run.is_outdated |= !run.is_recorded);
        }
        runs.push(card_run(settings, card)?);
    }
    Some(runs)
}

fn card_run(settings: &Settings, card: &EarlierCard) -> Option<EarlierRun> {
    let is_ours = card.program == Program::Spindecay;
    let card = Some(&card.text).filter(|_| card.program != Program::Other)?;
    let mut earlier = Settings::default();
    earlier.model_choice.clone_from(&settings.model_choice);
    earlier.read_for_earlier_card(settings, card).ok()?;
    let listed =
        card.lines().filter_map(|line| line.strip_prefix(LEFT_ALONE)).flat_map(str::split_whitespace);
    let recorded = recorded_ratios(card)?;
    // A line such as `decay all` held only the particles that the sample had.
    let row = |line: &LineRatio| Particle::new(line.parent, status::OUTGOING, Momentum::default(), 0.0);
    earlier.sample.kinds = vec![recorded.iter().map(row).collect()];
    earlier.sample.has_all_kinds = !recorded.is_empty();
    let Setup { mut channels, point, .. } = Setup::new(&earlier).ok()?;
    if !recorded.is_empty() {
        channels = Arc::new(channels.with_line_ratios(&recorded)?);
    }
    Some(EarlierRun {
        is_recorded: !recorded.is_empty(),
        is_outdated: is_ours && recorded.is_empty() && !channels.has_ratios_of_first_releases(&point.model),
        channels,
        is_scaled: earlier.options.scale_weights,
        replaced_decays: earlier.options.redecay,
        is_inclusive: earlier.options.decays.is_empty(),
        left_alone: listed.filter_map(|code| code.parse().ok()).collect(),
    })
}

fn generator_run(setup: &Setup) -> Option<EarlierRun> {
    let settings = &setup.settings;
    let chains = settings.sample.processes.iter().enumerate().flat_map(|(group, line)| {
        line.decays.iter().map(move |decay| DecayLine {
            decay: decay.clone(),
            group: Some(group as u32),
            origin: String::new(),
        })
    });
    let mut lines: Vec<DecayLine> = chains.collect();
    let all_alike =
        settings.sample.processes.iter().all(|line| line.decays == settings.sample.processes[0].decays);
    lines.retain(|line| !all_alike || line.group == Some(0));
    (!lines.is_empty() && !settings.sample.cut_decays).then_some(())?;
    let channels = Arc::new(Channels::new(&setup.point, settings, &lines).ok()?);
    Some(EarlierRun {
        channels,
        is_scaled: true,
        replaced_decays: false,
        is_inclusive: false,
        is_recorded: false,
        is_outdated: false,
        left_alone: Vec::new(),
    })
}
