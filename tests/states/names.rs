//! A name means the same on every line, and a failed entry leaves none behind.

use crate::session;

#[test]
fn a_failed_entry_leaves_nothing_to_watch_or_suggest() {
    for (language, failing, next) in [
        ("jsy5", "var ghost = 1 + true", ":step 1 + 1"),
        ("scala", "var ghost: Int = 1 + true", ":step 1 + 1"),
        ("stack", "1 |> ghost 1 True +", ":step 1 1 +"),
    ] {
        let after = [next, ":watch ghost", ":break ghost", ":watch ghosts", ":abort", "ghosts"];
        let clean = session(language, &after).stderr;
        let haunted = session(language, &[&[failing], &after[..]].concat()).stderr;
        assert!(clean.contains("ghost") && haunted.ends_with(&clean), "{clean}\n----\n{haunted}");
    }
}

#[test]
fn types_and_constructors_of_one_name_keep_their_numbers() {
    let scala = session(
        "scala",
        &[
            "trait T case class A()",
            "val old: T = A()",
            "trait T case class A()",
            ":type A()",
            ":type old",
            "A()",
            "old",
        ],
    );
    let jsy5 = session(
        "jsy5",
        &[
            "interface T { next: T }",
            "const old = <T>null",
            "interface T { next: T; n: number }",
            ":type <T>null",
            ":type old",
            ":type { newer: <T>null, older: old }",
            ":type { older: old, newer: <T>null }",
        ],
    );
    insta::assert_snapshot!(scala.text() + &jsy5.text());
}

#[test]
fn a_big_step_shows_closures_with_the_whole_environment() {
    let program = "val y: Int = 1; val unused: Int = 2; ((x: Int) => x + y)(3)";
    let shown = crate::common::steplab(&["derive", "--judgment", "eval", "--lang", "scala", "-e", program], "").stdout;
    assert!(shown.contains("⇒ ⟨λx. x + y, [y ↦ 1, unused ↦ 2]⟩, {}"), "{shown}");
    assert!(shown.contains("EvalAdd  [y ↦ 1, unused ↦ 2, x ↦ 3], {} ⊢ x + y ⇒ 4"), "{shown}");
}

#[test]
fn a_closure_from_an_earlier_entry_says_that_names_are_left_out() {
    let lines =
        ["val y: Int = 1", "val unused: Int = 2", "val f: Int => Int = (x: Int) => x + y", ":derive --judgment eval f"];
    let shown = session("scala", &lines).text();
    assert!(shown.contains("⟨λx. x + y, […, y ↦ 1]⟩"), "{shown}");
}

#[test]
fn a_break_finds_a_function_under_any_of_its_names() {
    let program = "const u = x => x + 1; const v = u; const apply = f => f(1); apply(v)";
    let shown = session("jsy3", &[&format!(":step {program}"), ":break v", ":continue"]).text();
    assert!(shown.contains("Breakpoint 1: calls of v\n   5  DoCall"), "{shown}");
}

#[test]
fn out_leaves_a_call_whose_body_has_become_its_argument() {
    let program = "((name y: number) => y)(1 + 2 + 3) * (4 + 5)";
    let shown = session("jsy5", &[&format!(":step {program}"), ":step", ":out"]).text();
    assert!(shown.contains("6 * (4 + 5)"), "{shown}");
}

#[test]
fn why_not_answers_for_each_enclosing_term_outermost_first() {
    let shown = session("jsy3", &[":step (1 + 2) + (3 + 4)", ":why not SearchBinaryArith2"]).text();
    insta::assert_snapshot!(shown);
}

#[test]
fn a_derivation_numbers_a_pattern_as_it_does_its_constructor() {
    let entry = ":derive --depth 0 trait T case class A(); trait U case class A(); A() match { case A() => 1 }";
    let shown = session("scala", &[entry]).stdout;
    assert!(shown.contains("A_2() match { case A_2() => 1 }"), "{shown}");
}
