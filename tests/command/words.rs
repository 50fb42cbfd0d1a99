//! What the command says to a new user.

use crate::folder::{Folder, assert_mentions, decay};
use crate::sample::{DILEPTON, TOP_PAIR};

#[test]
fn the_summary_is_short_and_starts_with_its_warnings() {
    let messages = |flag: &str| decay(TOP_PAIR.file(50), &format!("--set mass_t=170 {flag}")).messages;
    let (brief, quiet) = (messages(""), messages("--quiet"));
    assert!(brief.lines().count() <= 10 && !brief.contains("born"), "{brief}");
    assert!(quiet.lines().all(|line| line.starts_with("warning")) && quiet.contains("mass_t"));
    assert!(brief.split_once('\n').unwrap().1.starts_with(&quiet));
    assert_mentions(&messages("--verbose"), &["g g > t t~", "born: ", "warning"]);
    assert_eq!(decay(TOP_PAIR.file(5), "--quiet").messages, "");
}

#[test]
fn a_mistyped_command_gets_a_suggestion_only_if_it_is_close() {
    let folder = Folder::with("");
    for (word, words) in
        [("decai in", "did you mean `decay`?"), ("run in", "the commands are"), ("in", "is missing")]
    {
        let run = folder.command(&format!("\"$SPINDECAY\" {word} -o out")).output().unwrap();
        assert_eq!(run.status.code(), Some(2));
        assert_mentions(&String::from_utf8_lossy(&run.stderr), &[words]);
    }
}

#[test]
fn the_help_leads_to_the_settings_and_weigh_takes_a_card() {
    let folder = Folder::with(decay(TOP_PAIR.file(2), DILEPTON).bytes);
    folder.succeed(
        "\"$SPINDECAY\" --help | grep 'spindecay settings' && \"$SPINDECAY\" settings | grep '^seed  *1 '",
    );
    folder.write("card", "set mass_w 79");
    let weights = |flags: &str| folder.succeed(&format!("\"$SPINDECAY\" weigh in {flags}")).stdout;
    assert_eq!(weights("--card card"), weights("--set mass_w=79"));
    folder.write("card", "set sead 1");
    folder.assert_fails("\"$SPINDECAY\" weigh in --card card", &["card, line 1"]);
}
