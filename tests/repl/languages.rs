//! Editions and rule files in the REPL.

use insta::assert_snapshot;

use crate::common::steplab_with;
use crate::desk::{Desk, session};

#[test]
fn lang_names_the_edition() {
    assert_snapshot!(session("jsy3", &[":lang", ":lang jsy4-2024", ":lang"]).text);
}

#[test]
fn a_transcript_replays_the_same_whatever_the_edition() {
    let desk = Desk::new();
    desk.write("a.jsy", "1 + true");
    let under = |edition: &str, arguments: &[&str], input: &str| {
        let outcome = steplab_with(desk.folder(), &[("STEPLAB_EDITION", edition)], arguments, input);
        assert_eq!(outcome.status, 0, "{}", outcome.text());
        outcome.stdout
    };
    for (saved_under, expected) in [("", "Switched to jsy3 "), ("2024", "Switched to jsy3-2024 ")] {
        assert!(under(saved_under, &[], "1\n:lang stack\n:load a.jsy\n:save --force a.session\n").contains(expected));
        for edition in ["", "2016", "2024"] {
            under(edition, &["replay", "a.session"], "");
            assert!(!under(edition, &[], ":replay a.session\n").contains("differs"));
        }
    }
}

#[test]
fn a_file_stays_in_the_edition_of_the_current_language() {
    let desk = Desk::new();
    desk.write("typed.jsy", "((n: number) => n)(1)");
    assert!(desk.session("jsy3-2024", &[":load typed.jsy"]).last().starts_with("Switched to jsy4-2024"));
}

#[test]
fn compare_shows_the_first_step_at_which_two_languages_part() {
    let lines = [
        ":compare jsy3 jsy3-2024 2 * 3 + true",
        ":compare jsy3 jsy3-2024 (1 + 2) * 3",
        ":compare jsy5 jsy5-2024 ((x: number) => x * 2)(3 * 4)",
        ":compare jsy3 jsy4 1 + true",
        ":compare jsy4 vs jsy5 (2 *",
        "3)",
        ":compare jsy3 jsy4 1 + )",
        ":compare jsy4 1",
    ];
    assert_snapshot!(session("jsy3", &lines).text);
}
