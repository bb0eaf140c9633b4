//! `:check`, and `:derive` with a goal.

use crate::desk::{Desk, session, unwrapped};

#[test]
fn check_marks_the_lines_up_to_an_empty_one_a_command_or_a_file() {
    let desk = Desk::new();
    desk.write("work.txt", "1 + 2 * 3\n--> 3 * 3\n");
    let entries = [
        ":check 1 + 2 * 3",
        "--> 1 + 6",
        "--> 7",
        "",
        ":check",
        "2 * 3",
        "--> 5",
        ":check @work.txt",
        ":check",
        "",
        "6 * 7",
    ];
    let typed = desk.session("jsy3", &entries);
    for (answer, start) in typed.answers.iter().zip([
        "correct",
        "wrong at step 1",
        "work.txt: wrong at step 1",
        "error: there is nothing",
        "42",
    ]) {
        assert!(answer.starts_with(start), "{}", typed.text);
    }
}

#[test]
fn what_derive_draws_for_a_goal_check_takes_and_a_slip_in_it_is_found() {
    for (language, goal, right, wrong) in [
        ("stlc", "x:Bool |- if x then 0 else succ 0 : ?", "succ 0 : Nat", "succ 0 : Bool"),
        ("jsy4", "x: number |- x + 1 < 2 : ?", "1 : number", "1 : string"),
    ] {
        let tree = session(language, &[format!(":derive {goal}")]).last().to_owned();
        let marked = |tree: &str| unwrapped(session(language, &[":check", tree, ""]).last());
        assert!(marked(&tree).starts_with("correct"), "{tree}\n{}", marked(&tree));
        assert!(marked(&tree.replacen(right, wrong, 1)).starts_with("wrong"), "{tree}");
    }
}

#[test]
fn goals_and_work_may_use_defined_names() {
    let typed = session("stlc", &[":define not = \\b:Bool. if b then false else true", ":derive |- not true : ?"]);
    assert!(typed.last().contains("T-App") && !typed.last().contains("error"), "{}", typed.text);
    let typed = session("lambda", &[":define id = \\x. x", ":check id id", "--> id", ""]);
    assert!(typed.last().starts_with("correct"), "{}", typed.text);
}

#[test]
fn a_goal_with_no_derivation_or_a_slip_gets_its_own_error() {
    let typed = session("stlc", &[":derive x:Bool |- x : Nat", ":derive x:Bool |- x ) : ?"]);
    assert!(
        typed.answers.iter().all(|answer| answer.contains("error") && !answer.contains("`:` cannot")),
        "{}",
        typed.text
    );
}
