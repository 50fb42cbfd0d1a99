//! The lines that a decayed sample was made with. Its weights need them where they leave out diagrams.

use super::reader::CardSource;
use crate::settings::{DecayLine, Settings};
use crate::text::statements::{first_word, statements};

impl Settings {
    /// The header's decay chains and its cards' `decay` lines, if some step of theirs leaves out diagrams.
    pub(crate) fn restricted_recorded_decays(&self) -> Option<Vec<DecayLine>> {
        let mut recorded = self.clone();
        recorded.options.decays.clear();
        let is_needed = |text: &String| matches!(&*first_word(text).0.to_lowercase(), "decay" | "define");
        for card in &self.sample.earlier_cards {
            let lines: Vec<String> =
                statements(&card.text).into_iter().map(|line| line.text).filter(is_needed).collect();
            // A card that cannot be read says nothing.
            let _ = recorded.read_all(None, &[(&lines.join("\n"), CardSource::Flag("the header's card"))]);
        }
        let chains = self.sample.processes.iter().flat_map(|line| &line.decays);
        let chains = chains.map(|decay| DecayLine {
            decay: decay.clone(),
            group: None,
            origin: "the header's chain".into(),
        });
        let mut lines: Vec<DecayLine> = Vec::new();
        for line in chains.chain(recorded.options.decays) {
            lines.extend(lines.iter().all(|known| known.decay != line.decay).then_some(line));
        }
        lines.iter().any(|line| line.decay.steps().iter().any(|step| step.is_restricted())).then_some(lines)
    }
}
