mod decays;
mod every_word;
mod headers;
mod settings;
mod typing;

use super::Settings;
use crate::setup::Setup;

fn card(text: &str) -> Settings {
    Settings::from_card(text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_refused(text: &str, parts: &[&str]) {
    let message =
        Settings::from_card(text).and_then(|settings| Setup::new(&settings)).err().expect(text).to_string();
    for part in parts {
        assert!(message.contains(part), "{message:?} lacks {part:?}");
    }
}

/// All that the settings say, without where and how it was written.
fn meaning(mut settings: Settings) -> String {
    settings.options.card_text.clear();
    settings.statements.clear();
    settings.options.decays.iter_mut().for_each(|line| line.origin.clear());
    format!("{settings:?}")
}

/// The final particles of each channel, sorted.
fn finals(settings: &Settings) -> Vec<Vec<i32>> {
    let channels = Setup::new(settings).unwrap().channels;
    let mut all: Vec<_> = (0..channels.all.len()).map(|channel| channels.finals(channel)).collect();
    all.sort();
    all
}
