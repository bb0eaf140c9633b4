//! Checking, exercises and exports in a language from a rule file.

use crate::{is_thorough, steplab};

fn verdict(language: &str, work: &str) -> (String, u64) {
    let result = steplab(&["check", "--json", "--lang", language, "-"], work).result();
    (result["status"].as_str().unwrap().to_owned(), result["step"].as_u64().unwrap())
}

#[test]
fn check_compares_states_up_to_bound_names_and_the_order_of_maps() {
    let works = [
        ("lambda", "(\\x. \\y. x y) (\\z. y)\n-> \\w. (\\z. y) w", "correct", 1),
        ("lambda", "(\\x. \\y. x y) (\\z. y)\n-> \\y. (\\z. y) y", "wrong", 1),
        ("imp", "x := 1; y := 2\n-->* <y := 2, empty[x |-> 1]>\n--> ⟨skip, ∅[y ↦ 2][x ↦ 1]⟩  by Assign", "correct", 2),
        ("imp", "⟨x := 0 - 1, ∅⟩\n--> ⟨x := -1, ∅⟩\n--> ⟨skip, ∅[x ↦ 1]⟩", "wrong", 2),
        ("stlc", "(λf:Nat->Nat. f 0) (λy:Nat. y)\n→ (λy:Nat. y) 0 → 0", "correct", 2),
        ("jsy3.rules", "1 - -2 * 3\n-> 1 - -6\n-> 7", "correct", 2),
        ("cek.rules", "⟨1 + 2, ∅, mt⟩\n--> ⟨1, ∅, addl(2, ∅, mt)⟩  by Var", "wrong", 1),
    ];
    for (language, work, status, step) in works {
        assert_eq!(verdict(language, work), (status.to_owned(), step), "{work}");
    }
}

#[test]
fn exercises_come_from_the_grammar_and_their_keys_pass_the_check() {
    let languages = ["lambda", "cek.rules", "arith", "stlc", "imp", "jsy3-right-to-left", "references.rules"];
    for language in languages.into_iter().take(if is_thorough() { usize::MAX } else { 2 }) {
        let key = steplab(&["exercise", "--lang", language, "--seed", "1", "--count", "4", "--answers"], "");
        assert_eq!(key.stdout.matches("Problem ").count(), 4, "{}", key.text());
        // The key of a built-in file names its language.
        let flag: &[&str] = if language.ends_with(".rules") { &["--lang", language] } else { &[] };
        let checked = steplab(&[&["check", "-"], flag].concat(), &key.stdout);
        assert_eq!(checked.status, 0, "{}{}", key.stdout, checked.text());
    }
    let aimed = steplab(&["exercise", "--lang", "stlc", "--rule", "E-App1", "--seed", "1", "--answers"], "");
    assert!(aimed.stdout.contains("E-App1"), "{}", aimed.text());
    assert!(steplab(&["exercise", "--lang", "fae"], "").stderr.contains("no `run` line"));
}

#[test]
fn a_long_state_is_laid_out_by_its_statements() {
    let program = "n := 5; while 0 < n do { r := r * n; total := total + r * 1000; n := n - 1 }; done := 1";
    insta::assert_snapshot!(
        steplab(&["trace", "--lang", "imp", "--width", "50", "--to", "4", "-e", program], "").stdout
    );
}

#[test]
fn rules_derivations_and_traces_are_exported() {
    let exported = |arguments: &[&str]| {
        let outcome = steplab(&[arguments, &["--lang", "stlc"]].concat(), "");
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        outcome.stdout
    };
    assert!(exported(&["rules", "--format", "latex"]).contains(r"$T_{11}$\ ${\rightarrow}$\ $T_{12}$"));
    assert!(exported(&["derive", "--format", "latex", "-e", "λx:Nat. x"]).contains(r"\sllabel{T-{}Abs}"));
    assert!(exported(&["trace", "--format", "html", "-e", "(λx:Nat. x) 0"]).contains("E-AppAbs"));
    assert_eq!(exported(&["type", "-e", "λx:Nat. iszero x"]), "Nat → Bool\n");
}
