//! `steplab counterexample`. The size bounds each search, so that none depends on the time.

use insta::assert_snapshot;

use crate::{is_thorough, steplab, with_rules};

fn search(arguments: &[&str]) -> crate::Outcome {
    steplab(&[&["counterexample", "--seconds", "280"], arguments].concat(), "")
}

#[test]
fn each_planted_bug_is_found_at_its_smallest_size() {
    let planted = [
        ("app-range", "changes type", 7),
        ("lookup-always-nat", "changes type", 6),
        ("no-argument-step", "gets stuck", 7),
        ("either-side", "two rules apply", 13),
        ("swapped-operands", "disagree", 5),
    ];
    for (name, fault, size) in planted.into_iter().skip(usize::from(!is_thorough())) {
        let outcome = search(&["--json", "--lang", &format!("buggy/{name}.rules"), "--size", &size.to_string()]);
        let found = outcome.result();
        assert_eq!((outcome.status, &found["status"], &found["size"]), (1, &"found".into(), &size.into()), "{name}");
        assert!(found["fault"].as_str().unwrap().starts_with(fault), "{found}");
    }
}

#[test]
fn a_finding_comes_with_its_trace_and_a_search_says_how_far_it_looked() {
    let searches: [&[&str]; 6] = [
        &["--lang", "buggy/lookup-always-nat.rules"],
        &["--lang", "buggy/swapped-operands.rules"],
        &["--lang", "jsy3.rules", "--against", "jsy3-no-short-circuit"],
        &["--lang", "stlc", "--size", "5"],
        &["--lang", "lambda", "--against", "lambda-by-name", "--size", "11", "--json"],
        &["--lang", "jsy3"],
    ];
    let shown = searches.map(|arguments| {
        let outcome = search(arguments);
        format!("$ {}\n{}exit {}\n", arguments.join(" "), outcome.text(), outcome.status)
    });
    assert_snapshot!(shown.join("\n"));
}

#[test]
fn every_closed_program_is_tried_once() {
    fn count(size: usize, bound: [bool; 2]) -> usize {
        let names = if size == 1 { bound.iter().filter(|&&is_bound| is_bound).count() } else { 0 };
        let functions =
            if size > 2 { count(size - 2, [true, bound[1]]) + count(size - 2, [bound[0], true]) } else { 0 };
        names
            + functions
            + (1..size.saturating_sub(1)).map(|left| count(left, bound) * count(size - 1 - left, bound)).sum::<usize>()
    }
    // `v` derives the functions a second time.
    let outcome = with_rules(
        "extends lambda.rules\nt ::= ... | w\nw ::= λx. v",
        &["counterexample", "--json", "--size", "9", "--seconds", "280"],
    );
    assert_eq!(outcome.result()["tried"], (1..=9).map(|size| count(size, [false; 2])).sum::<usize>());
}

#[test]
fn rules_that_overlap_only_in_what_they_print_are_found() {
    let rules = "t ::= a | b\nrun t ⟶* b\njudgment t ⟶ t'\n  --- Quiet\n  a ⟶ b\n\n  --- Same\n  a ⟶ b\n";
    let none = with_rules(rules, &["counterexample"]);
    assert_eq!(
        (none.status, &*none.stdout),
        (0, "No counterexample among 2 programs, which are all that the search can make.\n")
    );
    let found =
        with_rules(&format!("{rules}\n  print a\n  --- Loud\n  a ⟶ b\n"), &["counterexample", "--json"]).result();
    assert_eq!(
        found["fault"],
        "two rules apply to `a`: Quiet gives `b` and prints nothing, and Loud gives `b` and prints `a`"
    );
}
