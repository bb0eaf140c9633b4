//! Written nodes, each judged alone, and goals.

use super::steplab;

/// The message of each wrong node.
fn objections(language: &str, tree: &str) -> Vec<String> {
    let outcome = steplab(&["check", "--json", "--lang", language, "-"], tree);
    let result = outcome.result();
    let nodes = result["wrong_nodes"].as_array().unwrap_or_else(|| panic!("{outcome:?}"));
    assert_eq!(outcome.status, i32::from(!nodes.is_empty()), "{outcome:?}");
    nodes.iter().map(|node| node["message"].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_blames(language: &str, tree: &str, wanted: &str) {
    let objections = objections(language, tree);
    assert!(matches!(&objections[..], [only] if only.contains(wanted)), "{objections:#?}");
}

#[test]
fn a_message_says_what_is_there_and_what_the_rule_needs() {
    let cases = [
        (
            "∅ ⊢ 1 + 2 ⇒ 4 by Add { ∅ ⊢ 1 ⇒ 1 by Num {}; ∅ ⊢ 2 ⇒ 2 by Num {} }",
            "Add gives `3` from these premises, but the conclusion has `4`",
        ),
        ("∅ ⊢ 1 + 2 ⇒ 3 by Add { ∅ ⊢ 1 ⇒ 1 by Num {} }", "which is `∅ ⊢ 2 ⇒ ?` here, and the tree does not have it"),
        (
            "∅ ⊢ 1 + 2 ⇒ 3 by Add { ∅ ⊢ 1 ⇒ 1 by Num {}; ∅[x ↦ 1] ⊢ 2 ⇒ 2 by Num {} }",
            "Add needs `∅` in its premise `σ ⊢ e2 ⇒ n2`, but the tree has `∅[x ↦ 1]`",
        ),
        ("∅ ⊢ 1 + 2 ⇒ 3 by Add { ∅ ⊢ 2 ⇒ 2 by Num {}; ∅ ⊢ 1 ⇒ 1 by Num {} }", "in this order"),
        ("∅ ⊢ 1 ⇒ 1 by Num { ∅ ⊢ 2 ⇒ 2 by Num {} }", "Num does not ask for the premise `∅ ⊢ 2 ⇒ 2`"),
        ("∅ ⊢ 1 ⇒ 1 by Var {}", "Var does not fit this conclusion: `1` does not match `x`"),
        ("∅ ⊢ y ⇒ 1 by Var {}", "`∅` has no entry for `y`"),
    ];
    for (tree, wanted) in cases {
        assert_blames("knots.rules", tree, wanted);
    }
}

#[test]
fn an_earlier_rule_wins_although_its_premise_is_not_written() {
    let tree = "∅ ⊢ ifz 0 then 1 else 2 ⇒ 2 by Other { ∅ ⊢ 0 ⇒ 0 by Num {}; ∅ ⊢ 2 ⇒ 2 by Num {} }";
    assert_blames("knots.rules", tree, "the first rule that applies is Zero, and it gives `1`");
}

#[test]
fn any_fresh_address_will_do() {
    assert!(objections("holes.rules", "⟨new 1, ∅[@1 ↦ 0]⟩ → ⟨@7, ∅[@1 ↦ 0][@7 ↦ 1]⟩ by New {}").is_empty());
    assert_blames("holes.rules", "⟨new 1, ∅[@1 ↦ 0]⟩ → ⟨@1, ∅[@1 ↦ 1]⟩ by New {}", "New gives");
    let named = steplab(&["derive", "--lang", "holes.rules", "--goal", "⟨new 1, ∅⟩ → ⟨@7, ∅[@7 ↦ 1]⟩"], "");
    assert_eq!(named.status, 0, "{named:?}");
}

#[test]
fn what_is_derived_is_accepted() {
    let goals = [
        ("inferred.rules", "∅ ⊢ λf. (λx. f) (λy. y) : ?"),
        ("subtypes.rules", "∅ ⊢ (λr:{b:Top}. r.b) {a = yes, b = {c = yes}} : ?"),
        ("holes.rules", "⟨{1, new 2, 3 + 4}, ∅⟩ → ?"),
        ("knots.rules", "∅ ⊢ def f(x) = ifz x then 0 else f(0) in f(1) ⇒ ?"),
        ("endless.rules", "? ⇓ found"),
    ];
    for (language, goal) in goals {
        for format in ["text", "braces"] {
            let derived =
                steplab(&["derive", "--max-depth", "1000", "--format", format, "--lang", language, "--goal", goal], "");
            assert_eq!(derived.status, 0, "{derived:?}");
            assert_eq!(objections(language, &derived.stdout), Vec::<String>::new(), "{}", derived.stdout);
        }
    }
}
