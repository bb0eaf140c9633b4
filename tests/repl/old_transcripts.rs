//! Formats 1 and 2. People keep their transcripts, so the files in `fixtures` are never to be updated.

use std::fs;

use crate::common::{Outcome, steplab};
use crate::desk::Desk;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/repl/fixtures");

/// A name without a format is in format 1.
fn fixture(name: &str) -> String {
    let format = if name.starts_with("format-") { "" } else { "format-1/" };
    fs::read_to_string(format!("{FOLDER}/{format}{name}")).unwrap().replace("\r\n", "\n")
}

/// A desk with `text` as `a.session`, and the program that the fixtures read.
fn desk_with(text: &str) -> Desk {
    let desk = Desk::new();
    desk.write("a.session", text).write("bank.jsy", fixture("bank.jsy"));
    desk
}

fn replay_changed(name: &str, old: &str, new: &str) -> Outcome {
    let text = fixture(&format!("{name}.session"));
    assert!(text.contains(old), "{name} has no {old:?}");
    desk_with(&text.replacen(old, new, 1)).run(&["replay", "a.session"], "")
}

#[test]
fn every_released_transcript_replays() {
    let outcome = steplab(&["replay", FOLDER], "");
    assert_eq!((outcome.status, outcome.stdout.matches(": ok, ").count()), (0, 59), "{}", outcome.text());
}

#[test]
fn a_changed_value_output_step_number_rule_or_term_fails() {
    for (name, old, new) in [
        ("stepping", "\n4321\n", "\n4322\n"),
        ("stepping", "\n4321\n", "\n43 21\n"),
        ("stepping", "\n'done1'\n", "\n'done 1'\n"),
        ("stepping", "\n'done1'\n", "\n"),
        ("stepping", "\n1139\n", "\n1139\n1139\n"),
        ("stepping", "\n1139\n", "\n"),
        ("stepping", "  23  Search", "  24  Search"),
        ("stepping", "> DoIfFalse", "> DoIfTrue"),
        ("stepping", "> SearchConst > DoEquality", "> DoEquality"),
        ("stepping", "(3 * [fact](2))", "(3 * [fact](1))"),
        ("stepping", "│ DoArith  3 - 1 ⟶ 2", "│ DoSeq  3 - 1 ⟶ 2"),
        ("stepping", "│ DoArith  3 - 1 ⟶ 2", "│ DoArith  3 - 1 ⟶ 4"),
        ("stepping", "    3 * □", "    4 * □"),
        ("stepping", " 62  steps", " 63  steps"),
        ("stepping", "│ 51", "│ 52"),
        ("stepping", "[TypeErrorCall]", "[TypeErrorEquality1]"),
        ("stepping", "type error: `nope`", "runtime error: `nope`"),
        ("memory", "\n15\n", "\n16\n"),
        ("memory", "memory: a3 = 437", "memory: a3 = 438"),
        ("memory", "a3 = 437   ← total", "a3 = 400   ← total"),
        ("memory", "437: number", "437: string"),
        ("memory", "[TypeAssignVar]", "[TypeAssignField]"),
        ("memory", "Breakpoint 1: writes", "Breakpoint 2: writes"),
        ("refused-then", "6 + 4", "7 + 4"),
        ("lessons/08-rules", "─ EvalArith", "─ EvalSeq"),
        ("lessons/16-records", "top → 49", "top → 48"),
        ("lessons/16-records", "T  prints: 3", "T  prints: 4"),
        ("format-2/latest", "\n60\n", "\n61\n"),
        ("format-2/latest", "1  steps", "2  steps"),
        ("format-2/latest", "a1 = 1   ← total", "a1 = 2   ← total"),
        ("format-2/latest", "step> :goto 14", "jsy5> :goto 14"),
        ("format-2/derivations", "TypeArith", "TypeSeq"),
        ("format-2/derivations", "count > 2 : bool", "count > 2 : string"),
        ("format-2/lessons/15-watching", "   8  SearchDecl", "   9  SearchDecl"),
    ] {
        let outcome = replay_changed(name, old, new);
        assert!(outcome.status == 1 && outcome.stdout.contains("differs for 1 of"), "{new:?}: {}", outcome.text());
    }
}

#[test]
fn layout_and_wording_are_not_held_against_it() {
    for (name, old, new) in [
        ("stepping", " +\n                  ^^^^^^^^^^\n      [plus]", " + [plus]"),
        ("stepping", "SearchCall1\n      > DoCall", "SearchCall1 >\n  DoCall"),
        ("stepping", "is not declared here", "is unknown,\nsorry"),
        ("stepping", "Type a program to run it", "Programs are run"),
        ("stepping", "does not apply to", "is no use for"),
        ("stepping", "Calling a named function", "A call"),
        ("lessons/25-quiz", "Right.", "Well done!"),
        ("format-2/derivations", "needs a precedence", "is ambiguous"),
        ("format-2/derivations", "sums: a language", "warning: gone since\nsums: a language"),
    ] {
        let outcome = replay_changed(name, old, new);
        assert_eq!(outcome.status, 0, "{new:?}: {}", outcome.text());
    }
}

#[test]
fn what_was_refused_then_is_passed_over_with_a_remark() {
    let outcome = desk_with(&fixture("refused-then.session")).run(&["replay", "a.session"], "");
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn what_was_code_then_is_no_command_now() {
    let text = "# steplab session 1\nstack> :n\n...> Return ; |> f\nstack: ∅\nstack> quit\npanic: x\nruntime error: x\n\
                stack> 1\nstack: top → 1 :: ∅\n";
    let outcome = steplab(&["replay", "-"], text);
    assert!(outcome.status == 0 && outcome.stdout.contains("`stack> quit` is passed over"), "{outcome:?}");
}

#[test]
fn a_quiz_that_would_now_be_longer_or_shorter_does_not_swallow_what_follows() {
    for answers in ["quiz> DoPlus\nNo.\n", "quiz>\nquiz>\nquiz> const x = 2\nNo.\n"] {
        let desk = desk_with(&format!(
            "# steplab session 1\njsy3> const x = 1\nx = 1\njsy3> :quiz 1 + 2\n{answers}jsy3> x\n1\n"
        ));
        desk.assert_replays("a.session");
        desk.run(&["replay", "--update", "a.session"], "");
        assert!(desk.read("a.session").ends_with("jsy3> x\n1\n"));
    }
}

#[test]
fn replaying_restores_the_state_and_the_paused_run() {
    let memory = desk_with(&fixture("memory.session")).session("jsy3", &[":replay a.session", "total + a.read()"]);
    assert_eq!(memory.last(), "452: number");
    let unfinished = fixture("refused-then.session").split("step> :continue").next().unwrap().to_owned();
    assert!(desk_with(&unfinished).session("jsy3", &[":replay a.session", ":show"]).last().starts_with("   2  "));
}

#[test]
fn an_update_migrates_and_loses_no_input() {
    for name in [
        "hand-written.session",
        "memory.session",
        "refused-then.session",
        "lessons/15-watching.session",
        "format-2/latest.session",
        "format-2/derivations.session",
    ] {
        let (old, desk) = (fixture(name), desk_with(&fixture(name)));
        assert_eq!(desk.run(&["replay", "--update", "a.session"], "").status, 0);
        let new = desk.read("a.session");
        assert!(new.starts_with("# steplab session 3\n"));
        let mut kept = old
            .lines()
            .skip(1)
            .filter(|line| !line.contains('│'))
            .filter(|line| ["jsy", "step>", "...>", "# "].iter().any(|start| line.starts_with(start)));
        assert_eq!(kept.find(|line| !new.contains(line.trim_end())), None);
        assert_eq!(desk.run(&["replay", "a.session"], "").stdout.lines().count(), 1);
        desk.assert_replays("a.session");
    }
    let desk = desk_with("jsy3> :step 1 + 2\n...> :continue\n");
    desk.run(&["replay", "--update", "a.session"], "");
    assert!(desk.read("a.session").ends_with("step> :continue\n   1  DoPlusNumber\n3\n"));
}

#[test]
fn what_was_about_the_run_last_stepped_gets_that_run_back_and_says_so_when_it_is_saved() {
    let old = fixture("format-2/latest.session");
    let desk = desk_with(old.split("jsy3> :stats").next().unwrap());
    let saved = desk.session("jsy3", &[":replay a.session"]).text;
    assert!(
        saved.contains("60\njsy3> :revisit\nBack in the run of `1 + 2`, at step 1.\njsy3> :why\n3 = 1 + 2"),
        "{saved}"
    );
    let desk = desk_with("jsy3> :trace 1 + 2\njsy3> 3 * 4\njsy3> :why\n");
    desk.run(&["replay", "--update", "a.session"], "");
    assert!(desk.read("a.session").ends_with("3 * 4 ⟶ 12\n"), "a file of inputs alone means what they do today");
}
