//! `steplab check` on sequences written by hand.

use crate::common::{steplab, steplab_in};
use serde_json::Value;

fn verdict(language: &str, text: &str) -> Value {
    let outcome = steplab(&["check", "--json", "--lang", language, "-"], text);
    let verdict = outcome.result();
    assert_eq!(outcome.status == 0, verdict["status"] == "correct", "{outcome:?}");
    verdict
}

#[track_caller]
fn correct(language: &str, text: &str) {
    let verdict = verdict(language, text);
    assert_eq!(verdict["status"], "correct", "{verdict}");
}

#[track_caller]
fn wrong(language: &str, text: &str, step: usize, diagnosis: &str) {
    let verdict = verdict(language, text);
    assert!(verdict["status"] == "wrong" && verdict["step"] == step, "{verdict}");
    assert!(verdict["message"].as_str().unwrap().contains(diagnosis), "{verdict}");
}

const OMEGA: &str = "((x) => x(x))((x) => x(x))";
const COUNTER: &str = "(function f(n) { return f(n + 1) })(0)";

#[test]
fn the_format_is_forgiving() {
    correct("jsy3", "(1 + 2) * (3 + 4)\n--> 3 * (3 + 4)    by SearchBinary1, DoPlusNumber\n--> 3 * 7\n-->* 21\n");
    correct("jsy3", "1+2+3+4+5 -> 3+3+4+5 → ((6)+4)+5 ⟶ 10+5 ⟶* 15 →* 15");
    correct(
        "jsy3",
        "1+2+3+4\r\n--> 3 +\r\n 3 + 4 // why\r\n BY searchbinary1 ×2 > DOPLUSNUMBER\r\n->* 10 by DoPlusNumber",
    );
    correct("jsy3", "'-->' + ' by x' /* --> */ --> '--> by x' by DoPlusString1 // -> by DoNeg");
    correct("jsy3", "const by = 1 + 1; by --> const by = 2; by by DoPlusNumber --> 2");
    correct("jsy3", "0; const by = 1; const x = 2; by; x --> const by = 1; const x = 2; by\nx -->* 2");
    correct("jsy3", "7");
    correct("jsy3", "(1 + 2) * 3\n\u{1b}[1;32m--> 3 * 3\u{1b}[0m\n--> 9");
}

#[test]
fn a_mistake_is_found_whatever_else_its_line_could_be_read_as() {
    wrong("jsy3", "-(6 - 4)\n--> -(2)\n= -2  by DoPlusString1", 2, "wrong rule");
    wrong("jsy3", "1. 2 < 1 || 5 > 2\n2. ⟶ false || 5 > 2   (DoInequalityNumber1)\n3. --> 5 > 2\n4. --> false", 3, "");
    let text =
        "(4 + 8 || 1) * (5 - 3)\n ⟶ [DoArith]\n(12 || 1) * (5 - 3)\n =>\n12 * (5 - 3)   (DoArith)\n ⟶\n12 * 2\n ⟶\n24";
    wrong("jsy3-2024", text, 2, "wrong rule");
}

#[test]
fn terms_are_compared_as_trees() {
    correct("jsy3", "((x) => (y) => x + y)(1) --> function (z) { return 1 + z }");
    wrong("jsy3", "((x) => (y) => (z) => y)(1) --> (y) => (z) => z", 1, "not what the step gives");
    correct("jsy3", "const f = (x) => x; f(f(1)) --> [f](((y) => y)(1)) --> [f](1) --> 1");
    wrong("jsy3", "const f = (x) => x; f(1) --> [g](1)", 1, "no function is abbreviated");
    correct("jsy4", "0, (o: {a: number; b: bool}) => 1 --> (p: {b: bool, a: number}) => 1");
}

#[test]
fn a_bare_negative_is_the_number_or_the_negation() {
    correct("jsy3", "-1 + 2 --> 1");
    correct("jsy3", "-1 + 2 --> -1 + 2 --> 1");
    correct("jsy3", "-1 + -2 --> -1 + -2 by SearchBinaryArith2, DoNeg --> -3");
    correct("jsy3", "-(0 + 1) --> -1");
    wrong("jsy3", "-(1) + 2 --> 1", 1, "two steps");
    wrong("jsy3", "0 - 1 --> -(1)", 1, "not what");
    wrong("jsy3", "-1 + 2 --> -1 + 2 --> -1 + 2 --> 1", 2, "nothing has changed");
}

#[test]
fn addresses_may_be_numbered_freely_but_consistently() {
    let start = "var x = 1; var y = 2; x + y --> var y = 2; *a7 + y";
    correct("jsy5", &format!("{start} --> *a7 + *a1 | a1 = 2, a7 = 1 --> 1 + *a1 -->* 3"));
    wrong("jsy5", &format!("{start} --> *a7 + *a7"), 2, "wrong address");
    wrong("jsy5", &format!("{start} --> *a1 + *a7"), 2, "wrong address");
    wrong("jsy5", &format!("{start} | a7 = 2"), 1, "a7 holds `1`");
    correct("jsy5", "({ o: {} }) -->* a1 | a2 = {}, a1 = { o: a2 }");
}

#[test]
fn mistakes_are_named() {
    wrong("jsy3", "(1 + 2) * (3 + 4) --> 3 * 7", 1, "two steps");
    wrong("jsy3", "(1 + 2) * (3 + 4) --> 21", 1, "3 steps");
    wrong("jsy3", "(1 + 2) * (3 + 4) --> (1 + 2) * 7", 1, "wrong operand");
    wrong("jsy3", "false && 1 < 2 --> false && true", 1, "short circuit");
    wrong("jsy3", "!(true || 1 < 2) --> !(1 < 2)", 1, "short circuit");
    wrong("jsy3", "true ? 1 : 2 --> 2", 1, "wrong branch");
    wrong("jsy3", "const x = 1; const x = 2; x --> const x = 2; 1", 1, "shadowed");
    wrong("jsy3", "const f = (x) => (x) => x; f(1) --> [f](1) --> (x) => 1", 2, "shadowed");
    wrong("jsy3", "const x = 1; const y = 2; y --> const y = 2; 2", 1, "does not substitute");
    wrong("jsy3", "1 + 2 --> 3 by DoArith", 1, "wrong rule");
    wrong("jsy3", "1 + 2 --> 3 by DoPlusNumbr", 1, "did you mean `DoPlusNumber`");
    wrong("jsy4", "1 + 2 + 3 --> 3 + 3 by SearchBinary1", 1, "whole chain");
    wrong("jsy4", "1 + 2 + 3 -->* 6 by DoNeg", 1, "wrong rule");
    wrong("jsy3", "1 + 2 + 3 --> 3 + 3", 2, "stops before the value");
    wrong("jsy3", "1 + 2 --> 3 --> 3", 2, "no step to take");
    wrong("jsy3", "1 + 2 --> 4", 1, "the right step: --> 3    by DoPlusNumber");
    wrong("jsy3", "1 + 2 -->* 4", 1, "ends at step 1 in 3");
}

#[test]
fn mistakes_are_named_in_scala_too() {
    wrong("scala", "(1 + 2) - (3 + 4) --> 3 - 7", 1, "two steps");
    wrong("scala", "(1 + 2) - (3 + 4) --> (1 + 2) - 7", 1, "wrong operand");
    wrong("scala", "if (true) 1 else 2 --> 2", 1, "wrong branch");
    wrong("scala", "val x: Int = 1; val x: Int = 2; x --> val x: Int = 2; 1", 1, "shadowed");
}

#[test]
fn error_markers_are_states() {
    correct("jsy3", "1 + 2(3) --> 1 + typeerror by TypeErrorCall --> typeerror by PropagateBinary2");
    wrong("jsy3", "1 + 2(3) --> 1 + typeerror", 2, "stops before");
    correct("jsy5", "(<{ n: number }>null).n + 1 --> null.n + 1 --> nullerror");
}

#[test]
fn a_star_may_mean_a_later_visit_to_a_term() {
    let program = "var n = 0; const f = function f(): number { return (n = n + 1) < 3 ? f() : n }; f()";
    correct(
        "jsy5",
        &format!("{program} -->* (*a1 = *a1 + 1) < 3 ? [f]() : *a1 --> (*a1 = 2 + 1) < 3 ? [f]() : *a1 -->* 3"),
    );
}

#[test]
fn runaway_programs_get_a_verdict() {
    // Only ten million steps show that a run never ends.
    if crate::is_thorough() {
        correct("jsy3", &format!("{OMEGA} --> {OMEGA} --> {OMEGA} --> …"));
        assert_eq!(steplab(&["check", "-"], format!("{COUNTER} -->* 1 --> 2")).status, 3);
    }
    wrong("jsy3", &format!("{OMEGA} --> {OMEGA}"), 2, "stops before");
    wrong("jsy3", "1 + 2 --> …", 1, "never ends");
    for text in [format!("{OMEGA} -->* 1"), format!("{COUNTER} -->* 1 --> 2")] {
        assert_eq!(steplab(&["check", "--max-steps", "500", "-"], text).status, 3);
    }
}

#[test]
fn a_syntax_error_is_shown_in_its_own_line() {
    let outcome = steplab(&["check", "-"], "1 + 2 + 3\n--> 3 + 3\n--> 6 + * by DoArith");
    assert!(outcome.status == 1 && outcome.stdout.contains("--> 6 + * by DoArith"), "{outcome:?}");
    for (text, step) in [("", 0), ("x + 1 --> 2", 0), ("1 + true --> 2", 0), ("1 + 2 -->", 1), ("1 + 2 --> (3", 1)] {
        let verdict = verdict("jsy4", text);
        assert!(verdict["status"] == "unreadable" && verdict["step"] == step, "{text}: {verdict}");
    }
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a", &b"1 + 2 --> 4"[..]), ("b", b"\0\xff(("), ("d", b"1 + 2 --> 3")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let verdicts = steplab_in(folder.path(), &["check", "--json", "a", "b", "c", "d"], "").json();
    let statuses: Vec<_> = verdicts.iter().map(|verdict| verdict["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, ["wrong", "unreadable", "unreadable", "correct"]);
}

#[test]
fn a_sheets_title_is_no_problem() {
    let folder = tempfile::tempdir().unwrap();
    let titles =
        ["Homework 3", "# Lab 2: small steps", "week three", "Reduce each of these terms.", "Problem 1", "====="];
    for (language, problem, steps) in
        [("jsy3", "1 + 2", "3"), ("stack", "7", "⟨7 :: ∅, [], ∅, ε⟩"), ("lambda", "(λx. x) (λy. y)", "λy. y")]
    {
        std::fs::write(folder.path().join("work"), format!("{problem} --> {steps}")).unwrap();
        for title in titles {
            std::fs::write(folder.path().join("sheet"), format!("{title}\n{problem}\n")).unwrap();
            let outcome = steplab_in(
                folder.path(),
                &["check", "--json", "--lang", language, "--assignment", "sheet", "work"],
                "",
            );
            assert!(outcome.status == 2 && outcome.stderr.contains("sheet:1"), "{language}, {title}: {outcome:?}");
        }
    }
}

#[test]
fn a_problem_that_was_passed_over_is_not_called_missing() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sheet"), "1 + 2 + 3\n4 * 5\n").unwrap();
    let status = |work: &str| {
        let outcome = steplab_in(folder.path(), &["check", "--json", "--assignment", "sheet", "-"], work);
        outcome.result()["problems"][1]["status"].clone()
    };
    assert_eq!(status("1 + 2 + 3\n--> 3 + 3\nand as for the other, 4 * 5 --> 20\n--> 6\n"), "unreadable");
    assert_eq!(status("1 + 2 + 3\n--> 3 + 3\n--> 6\n"), "wrong");
}

#[test]
fn awkward_answer_keys_are_accepted() {
    let long_sum = vec!["1"; 60_000].join(" + ");
    let slow = [OMEGA, COUNTER, &long_sum].map(|program| ("jsy3", program));
    let programs = [
        ("jsy3", ""),
        ("jsy3", "-1 - -(2) // jsy5"),
        ("jsy3", "const NaN = 0 / 0; const a1 = 1; (NaN) => a1"),
        ("jsy4", "1 + 2"),
        ("jsy5", "interface T { n: number } 1 + 2"),
        ("jsy5", "interface T { t: T } const o = <T>{ t: <T>null }; (<{ t: T }>o).t // note"),
        ("jsy5", "(<{ a: number; b: bool }><{ a: number }>{ a: 1, b: 2 }).b ? 1 : 2"),
    ];
    for (language, program) in programs.into_iter().chain(slow.into_iter().filter(|_| crate::is_thorough())) {
        for most in ["2", "20"] {
            let key = steplab(&["trace", "--format", "steps", "--lang", language, "--max-steps", most, "-"], program);
            let outcome = steplab(&["check", "-"], &key.stdout);
            assert_eq!(outcome.status, 0, "{:.300}\n{}", key.text(), outcome.text());
        }
    }
}
