//! `derive --goal`.

use crate::common::steplab;

fn assert_derived(language: &str, goal: &str, status: i32, words: &str) {
    let outcome =
        steplab(&["derive", "--lang", language, "--format", "indented", "--max-steps", "1000", "--goal", goal], "");
    assert!(outcome.status == status && outcome.text().contains(words), "{goal}: {outcome:?}");
}

#[test]
fn a_goal_starts_from_its_own_context_and_memory() {
    assert_derived("jsy4", "f: (number) => bool |- f(1) : ?", 0, "⊢ f(1) : bool    by TypeCall");
    assert_derived("jsy3", "[y -> 2, f -> x => x * y] |- f(4) ⇓ ?", 0, "⊢ f(4) ⇓ 8    by EvalCall");
    assert_derived("jsy5", "*a3 + 1 | a3 = 4 --> ?", 0, "⟨[a3 ↦ 4], *a3 + 1⟩ ⟶ ⟨[a3 ↦ 4], 4 + 1⟩");
    assert_derived("scala", "[x ↦ a2], {a2 ↦ 1} ⊢ x = x + 1 ⇒ ?", 0, "⇒ 2, {a2 ↦ 2}    by EvalAssign");
}

#[test]
fn a_result_that_is_given_must_be_the_one_that_is_found() {
    assert_derived("jsy4", "|- 1 < 2 : bool", 0, "TypeInequalityNumber");
    assert_derived("jsy4", "|- 1 < 2 : number", 1, "the rules give `bool`");
    assert_derived("jsy3", "1 + 2 --> 4", 1, "the rules give `3`");
    assert_derived("jsy5", "var x = 1; x --> *a9 | a9 = 1", 0, "DoVar");
    assert_derived("stack", "1 2 --> ⟨2 :: ∅, ∅, ∅, 2⟩", 1, "the rules give `⟨1 :: ∅, [], ∅, 2⟩`");
}

#[test]
fn a_goal_with_no_derivation_says_where_the_attempt_fails() {
    assert_derived("jsy4", "|- 1 + true : ?", 1, "expected `number`, found `bool`");
    assert_derived("jsy3", "1 --> ?", 1, "`1` is a value");
    assert_derived("jsy3", "1 + x --> ?", 1, "`x` is a free variable");
    assert_derived("jsy5", "*a1 --> ?", 1, "the memory has no cell `a1`");
    assert_derived("scala", "|- 1 + true ⇒ ?", 1, "values of the wrong kinds");
    assert_derived("scala", "((x: Int) => x)(1, 2) --> ?", 1, "is stuck");
    assert_derived("jsy3", "[] |- (x => x(x))(x => x(x)) ⇓ ?", 3, "steps");
}
