mod decays;
mod headers;
mod settings;
mod typing;

use super::Settings;

fn card(text: &str) -> Settings {
    Settings::from_card(text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_refused(text: &str, parts: &[&str]) {
    let message = Settings::from_card(text).expect_err(text).to_string();
    for part in parts {
        assert!(message.contains(part), "{message:?} lacks {part:?}");
    }
}

/// All that the settings say, without where and how it was written.
fn meaning(mut settings: Settings) -> String {
    settings.card_text.clear();
    settings.decays.iter_mut().for_each(|line| line.origin.clear());
    format!("{settings:?}")
}
