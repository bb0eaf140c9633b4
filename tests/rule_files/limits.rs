//! Rules that never end, and programs that are long or deep.

use crate::{steplab, with_rules};

fn assert_limit(rules: &str, arguments: &[&str], message: &str) {
    let outcome = with_rules(rules, &[&["run"], arguments].concat());
    assert!(outcome.status == 3 && outcome.stderr.contains(message), "{message}: {}", outcome.text());
}

#[test]
fn a_rule_that_asks_for_its_own_conclusion_is_named() {
    let rules = "extends arith.rules\njudgment t ⟶ t'\n  t ⟶ t'\n  --- Again\n  t ⟶ t'\n";
    assert_limit(rules, &["-e", "0"], "[Again]: this never ends: to work out `0 ⟶ ?`, the rules need `0 ⟶ ?` again");
}

#[test]
fn a_rule_that_asks_ever_larger_questions_ends_at_a_limit() {
    let rules = "t ::= a | [t]\nrun t ⟶* a\njudgment t ⟶ t'\n  [t] ⟶ t'\n  --- Grow\n  t ⟶ t'\n";
    assert_limit(rules, &["--max-depth", "500", "-e", "a"], "[Grow]: the derivation is more than 500 rules high");
    assert_limit(rules, &["--max-memory", "8", "-e", "a"], "more than 8 MiB");
}

#[test]
fn endless_functions_end_at_a_limit() {
    let rules = "extends fae.rules\nfunction f(n) = n\n  f(0) = f(0)\n  f(1) = g(60)\n  f(n) = f(n + 1)\n\
        function g(n) = n\n  g(0) = 1\n  g(n) = g(n - 1) + g(n - 1)\njudgment σ ⊢ e ⇒ v\n  --- Num\n  σ ⊢ n ⇒ f(n)\n";
    assert_limit(rules, &["-e", "0"], "to work out `f(0)`, the rules need `f(0)` again");
    assert_limit(rules, &["--max-steps", "10", "-e", "1"], "2,000,000 units of work");
    assert_limit(rules, &["--max-memory", "8", "-e", "2"], "more than 8 MiB");
}

#[test]
fn what_doubles_ends_at_a_limit() {
    let rules = "t ::= a | [t, t]\nrun t ⟶* a\njudgment t ⟶ t'\n  --- Double\n  t ⟶ [t, t]\n";
    assert_limit(rules, &["--max-memory", "8", "-e", "a"], "more than 8 MiB");
    let trace = with_rules(rules, &["trace", "--max-steps", "70", "--from", "70", "-e", "a"]);
    assert!(trace.status == 3 && trace.stdout.contains('…') && trace.stdout.len() < 10_000, "{}", trace.text());
    assert_limit("extends imp.rules", &["-e", "x := 2; while true do x := x * x"], "more than 300,000 digits");
    assert_limit(
        "extends jsy3.rules",
        &["--max-string", "1000", "-e", "function f(s) { f(s + s) }('a')"],
        "1,000 characters",
    );
}

#[test]
fn a_grammar_with_very_many_readings_ends_at_a_limit() {
    let rules = "e ::= a | [es]\nes ::= e | e es1 es2\nleft e es es\nrun e ⟶* a\njudgment e ⟶ e'\n";
    assert_limit(rules, &["--max-memory", "8", "-e", &format!("[{}]", "a ".repeat(1501))], "more than 8 MiB");
}

#[test]
fn big_steps_count_the_rules_applied_and_the_height() {
    let status = |flag, value| steplab(&["run", "--lang", "fae", flag, value, "-e", "1 + 1 * 1"], "").status;
    assert_eq!([status("--max-steps", "4"), status("--max-steps", "5")], [3, 0]);
    assert_eq!([status("--max-depth", "2"), status("--max-depth", "3")], [3, 0]);
}

/// Each would take more work than a run may do if it took the square of its size.
#[test]
fn long_and_deep_programs_run() {
    let value =
        |language, program: &str| steplab(&["run", "--lang", language, "--max-steps", "100000", "-"], program).text();
    assert_eq!(value("imp", &format!("x := 0; {} skip", "x := 1;".repeat(10_000))), "∅[x ↦ 1]\n");
    assert_eq!(value("fae", &format!("{}0{}", "(1 + ".repeat(3000), ")".repeat(3000))), "3000\n");
    assert_eq!(value("jsy3.rules", "function f(n) { n === 0 ? 0 : 1 + f(n - 1) }(4000)"), "4000\n");
}

#[test]
fn premises_are_shared_between_the_rules_of_one_judgment() {
    let rules = "t ::= no | yes | not t\nv ::= no | yes\neval t ⇓ v\njudgment t ⇓ v\n  --- Value\n  v ⇓ v\n\n  \
        t ⇓ yes\n  --- NotYes\n  not t ⇓ no\n\n  t ⇓ no\n  --- NotNo\n  not t ⇓ yes\n";
    assert_eq!(with_rules(rules, &["run", "--max-steps", "101", "-e", &("not ".repeat(100) + "no")]).text(), "no\n");
}
