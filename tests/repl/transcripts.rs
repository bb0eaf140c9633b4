//! `:save`, `:replay` and `steplab replay`.

use std::fs;

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{steplab, steplab_in};
use crate::desk::{Desk, session};

const STALE: &str =
    "# steplab session 3\n# A note.\njsy3> 1 + 1\n3\n\n# Another.\njsy3> 'a' +\n...> 1\n'a1'\n# The end.\n";

#[test]
fn a_later_format_an_empty_file_and_other_text_are_refused() {
    for (text, status, reason) in [
        ("# steplab session 4\njsy3> 1\n1\n", 2, "format `4`"),
        ("", 2, "is empty"),
        ("hello\n", 1, "before any input"),
    ] {
        let outcome = steplab(&["replay", "-"], text);
        assert!(outcome.status == status && outcome.stderr.contains(reason), "{outcome:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn output_that_looks_like_anything_else_survives(
        lines in prop::collection::vec(r"(\\\\|#| |jsy3>|step>|\.\.\.>|# file\||\\n|\\t|\\r|\\u2028|é|x){0,4}", 1..6),
    ) {
        let desk = Desk::new();
        let saved = desk.session("jsy3", &lines.iter().map(|line| format!("console.log('{line}')")).collect::<Vec<_>>());
        desk.write("stale.session", format!("# steplab session 3\njsy3> 1\n2\n{}", saved.text));
        prop_assert_eq!(desk.run(&["replay", "--update", "stale.session"], "").status, 0);
        prop_assert_eq!(desk.read("stale.session"), format!("# steplab session 3\njsy3> 1\n1\n{}", saved.text));
    }
}

#[test]
fn a_difference_is_shown_with_its_line_and_an_update_keeps_the_notes() {
    let desk = Desk::new();
    let outcome = desk.write("a.session", STALE).run(&["replay", "a.session"], "");
    assert_eq!((outcome.status, desk.read("a.session").as_str()), (1, STALE));
    assert_snapshot!(outcome.stdout);
    assert_eq!(desk.run(&["replay", "--update", "."], "").status, 0);
    assert_eq!(desk.read("a.session"), STALE.replace("\n3\n", "\n2\n"));
}

#[test]
fn a_folder_is_replayed_whole_and_one_failure_fails_it() {
    let desk = Desk::new();
    desk.write("all/a.session", STALE).write("all/more/b.SESSION", "stack> 1 .\n1\nstack: ∅\n").write("all/c.txt", "?");
    let outcome = desk.run(&["replay", "all"], "");
    assert!(outcome.status == 1 && outcome.stdout.ends_with("b.SESSION: ok, 1 input\n"), "{outcome:?}");
}

#[test]
fn work_goes_on_from_where_it_was_saved() {
    let desk = Desk::new();
    desk.run(&["--lang", "jsy5"], "var x = 1\n:step x = x + 10\n\n:save a.session\n");
    let resumed = desk.session("jsy3", &[":replay a.session", ":continue", "x"]);
    assert_eq!(resumed.last(), "11: number");
    fs::remove_file(desk.path("a.session")).unwrap();
    desk.assert_replays("typed.session");
}

#[test]
fn a_transcript_that_loads_a_file_replays_from_any_folder() {
    let desk = Desk::new();
    desk.write("course/code/s", "const n = 2\n").write("course/notes/keep", "").write("elsewhere/s", "const n = 9\n");
    steplab_in(&desk.path("course/code"), &[], ":load s as jsy4\nn\n:save ../notes/a.session\n");
    assert!(desk.read("course/notes/a.session").contains(":load ../code/s as jsy4\n"));
    fs::rename(desk.path("course"), desk.path("moved")).unwrap();
    assert_eq!(steplab_in(&desk.path("elsewhere"), &["replay", "../moved/notes/a.session"], "").status, 0);
}

#[test]
fn a_file_that_changed_after_it_was_loaded_is_carried_along() {
    let desk = Desk::new();
    desk.write("n.txt", "const n = 2\n\n  n + 1");
    let saved = desk.session("jsy3", &[":load n.txt", ":export --force n.txt", "n"]);
    assert!(saved.text.starts_with("# file| const n = 2\n"), "{}", saved.text);
    fs::remove_file(desk.path("n.txt")).unwrap();
    desk.assert_replays("typed.session");
}

#[test]
fn a_session_opened_with_a_program_or_limits_replays_without_them() {
    let desk = Desk::new();
    desk.run(&["debug", "--max-steps", "1", "--lang", "jsy4", "-e", "1 + 2 + 3"], ":continue\n:save a.session\n");
    assert!(desk.read("a.session").contains("3 + 3"));
    desk.assert_replays("a.session");
}

#[test]
fn saving_replaces_only_what_this_repl_wrote() {
    let desk = Desk::new();
    let outcome = desk.write("essay", "mine").run(&[], "1\n:save essay\n:save --force\n:save a\n2\n:save a\n");
    assert!(outcome.stderr.contains("--force essay"), "{outcome:?}");
    assert_eq!(desk.names(), ["a", "essay"]);
    assert_eq!([desk.read("essay"), desk.read("a")], ["mine", "# steplab session 3\njsy3> 1\n1\njsy3> 2\n2\n"]);
    desk.run(&[], ":save essay --force\n");
    assert_eq!(desk.read("essay"), "# steplab session 3\n");
}

#[test]
fn replaying_writes_nothing() {
    let desk = Desk::new();
    desk.write("essay", "mine")
        .write("a.session", "jsy3> :trace 1\njsy3> :save b\njsy3> :save --force essay\njsy3> :export c.html\n");
    assert_eq!(desk.run(&["replay", "--update", "a.session"], "").status, 0);
    desk.assert_replays("a.session");
    desk.run(&[], ":replay a.session\n");
    assert_eq!(desk.names(), ["a.session", "essay"]);
    assert_eq!(desk.read("essay"), "mine");
}

#[test]
fn a_transcript_cannot_replay_itself() {
    let desk = Desk::new();
    let outcome = desk.write("a.session", "jsy3> :replay a.session\n").run(&["replay", "a.session"], "");
    assert!(outcome.stdout.contains("may not replay themselves"), "{outcome:?}");
}

#[test]
fn what_could_not_be_read_stays_out_of_the_transcript() {
    assert_eq!(session("jsy3", &[":load missing.jsy", ":replay missing.session", "1"]).text, "jsy3> 1\n1\n");
}

/// Past the size limit a write fails if the signal is ignored, and kills the process if it is not.
#[cfg(unix)]
#[test]
fn a_failed_or_killed_write_leaves_the_old_file_whole() {
    let old = format!("jsy3> '{}'\n", "x".repeat(3000));
    for command in ["\"$0\" replay --update a.session", "printf ':rules all\\n:save --force a.session\\n' | \"$0\""] {
        let desk = Desk::new();
        desk.write("a.session", &old);
        let failed = desk.shell(&format!("ulimit -f 1; trap '' XFSZ; {command}"));
        assert!(String::from_utf8_lossy(&failed.stderr).contains("cannot write a.session"), "{failed:?}");
        assert_eq!(desk.names(), ["a.session"]);
        assert!(!desk.shell(&format!("ulimit -c 0; ulimit -f 1; {command}")).status.success());
        assert_eq!(desk.read("a.session"), old);
    }
}

#[test]
fn format_3_is_compared_exactly() {
    let saved = session("jsy3", &[":step 1 + 2 + 3", "nope"]).text;
    for (old, new) in [("0  1", "0   1"), ("^^^^^", "^^^^"), ("is not declared", "is undeclared"), ("step>", "jsy3>")] {
        let changed = format!("# steplab session 3\n{}", saved.replacen(old, new, 1));
        assert_eq!(steplab(&["replay", "-"], &changed).status, 1, "{changed}");
    }
}

#[test]
fn an_update_keeps_crlf() {
    let desk = Desk::new();
    desk.write("a.session", "jsy3> 2 * 4\r\n9\r\njsy3> 1\r\n1\r\n").run(&["replay", "--update", "a.session"], "");
    assert_eq!(desk.read("a.session"), "# steplab session 3\r\njsy3> 2 * 4\r\n8\r\njsy3> 1\r\n1\r\n");
}

#[test]
fn an_update_never_deletes_an_input() {
    let desk = Desk::new();
    desk.write("a.session", "jsy3> 1\n1\njsy3>2 * 4\n8\n").run(&["replay", "--update", "a.session"], "");
    assert_eq!(desk.read("a.session"), "# steplab session 3\njsy3> 1\n1\njsy3> 2 * 4\n8\n");
    for (header, slip) in
        [(1, "jsy3>2"), (2, "jys3> 2"), (2, "  jsy3> 2"), (2, "JSY3 > 2"), (2, "> 2"), (2, "lesson> 2")]
    {
        let text = format!("# steplab session {header}\njsy3> 1\n1\n{slip}\n2\n");
        let outcome = desk.write("a.session", &text).run(&["replay", "--update", "a.session"], "");
        assert!(outcome.status == 2 && outcome.stderr.contains("a.session:4:1"), "{outcome:?}");
        assert_eq!(desk.read("a.session"), text);
    }
}

#[test]
fn a_folder_s_macos_litter_is_passed_over() {
    let desk = Desk::new();
    desk.write("all/a.session", "jsy3> 1\n1\n").write("all/._a.session", b"\0\x05\x16\x07\0\x02\0\0Mac OS X");
    desk.assert_replays("all");
}

#[test]
fn paths_are_written_with_slashes_and_read_with_either_separator() {
    let desk = Desk::new();
    desk.write("code/n.jsy", "const n = 2\n");
    assert_eq!(desk.session("jsy3", &[":load code\\n.jsy"]).text, "jsy3> :load code/n.jsy\nn = 2\n");
    desk.write("notes/a.session", "# steplab session 3\njsy3> :load ..\\code\\n.jsy\nn = 2\n");
    desk.assert_replays("notes/a.session");
}

#[cfg(unix)]
#[test]
fn saving_writes_through_a_link_even_a_dangling_one() {
    let desk = Desk::new();
    desk.write("n.jsy", "1").write("kept/other", "");
    std::os::unix::fs::symlink("kept/real.session", desk.path("link.session")).unwrap();
    let outcome = desk.run(&[], ":load n.jsy\n:save link.session\n2\n:save link.session\n");
    assert!(outcome.stderr.is_empty() && desk.path("link.session").is_symlink(), "{outcome:?}");
    assert!(desk.read("kept/real.session").ends_with(":load ../n.jsy\n1\njsy3> 2\n2\n"));
    desk.assert_replays("link.session");
}

#[test]
fn a_replay_can_be_quiet_and_be_saved_back_with_its_notes() {
    let desk = Desk::new();
    let old = "# steplab session 3\n# A note.\n# file| const n = 2\njsy3> :load gone.jsy\nn = 2\n# The end.\n";
    let outcome = desk.write("a.session", old).run(&[], ":replay --quiet a.session\nn\n:save a.session\n");
    assert_eq!(outcome.text(), "Replayed 1 input of a.session.\n2\nWrote a.session.\n");
    assert_eq!(desk.read("a.session"), format!("{old}jsy3> n\n2\n"));
}

#[cfg(unix)]
#[test]
fn a_rule_file_s_name_may_hold_what_a_prompt_does() {
    for name in ["a>b", "jsy3> a", "a as b"] {
        let desk = Desk::new();
        desk.write(&format!("{name}.rules"), "extends arith\n");
        desk.run(&[], format!(":lang {name}.rules\npred (succ 0)\n:save a.session\n"));
        assert!(
            desk.run(&["replay", "a.session"], "").stdout.ends_with("ok, 2 inputs\n"),
            "{}",
            desk.read("a.session")
        );
    }
}
