//! Programs run by rules that need a search.

use super::steplab;

/// The value, or else the type, that a program ends with; or the error's message.
fn result(file: &str, program: &str) -> String {
    let outcome = steplab(&["run", "--json", "--lang", file, "-"], program);
    assert!(!outcome.stdout.is_empty(), "{outcome:?}");
    let result = outcome.result();
    let text = [&result["value"], &result["type"]].into_iter().find_map(|part| part.as_str());
    text.map_or_else(|| result["status"].as_str().unwrap().to_owned(), str::to_owned)
}

#[track_caller]
fn assert_says(arguments: &[&str], input: &str, status: i32, wanted: &[&str]) {
    let outcome = steplab(arguments, input);
    assert_eq!(outcome.status, status, "{outcome:?}");
    for part in wanted {
        assert!(outcome.text().contains(part), "no {part:?} in\n{}", outcome.text());
    }
}

#[test]
fn unknowns_are_solved_by_unification() {
    assert_eq!(result("inferred.rules", "λf. λx. f (f x)"), "('a → 'a) → 'a → 'a");
    assert_eq!(result("inferred.rules", "λx. λy. λz. x z (y z)"), "('a → 'b → 'c) → ('a → 'b) → 'a → 'c");
    assert_eq!(result("inferred.rules", "(λx. x) (λx. x) 1"), "int");
    assert_says(&["run", "--lang", "inferred.rules", "-"], "λx. x x", 1, &["nothing can be a part of itself"]);
}

#[test]
fn subsumption_neither_loops_nor_misses_a_type() {
    assert_eq!(result("subtypes.rules", "(λr:{a:{}}. yes) {a = {x = yes}, b = yes}"), "yes");
    assert_eq!(result("subtypes.rules", "yes yes"), "type-error");
    assert_eq!(result("subtypes.rules", "{a = yes, b = yes}.c"), "type-error");
}

#[test]
fn a_search_turns_fair_and_never_denies_what_it_has_not_seen() {
    let run = ["run", "--max-steps", "40", "--lang", "endless.rules", "-"];
    assert_says(&["run", "--max-depth", "1000", "--lang", "endless.rules", "-"], "Z", 0, &["found"]);
    assert_says(&run, "S(S(S(Z)))", 3, &["ran out of room", "rules high, and there may be a larger one"]);
}

#[test]
fn a_context_marks_its_hole_and_names_the_part_that_is_stuck() {
    let marked = "   0  ⟨{1, 2 + (3 + 4)}.2, ∅⟩\n                ^^^^^\n   1  Context > Add\n";
    assert_says(&["trace", "--lang", "holes.rules", "-"], "{1, 2 + (3 + 4)}.2", 0, &[marked, "\n9\n"]);
    assert_says(&["run", "--lang", "holes.rules", "-"], "{1, new ({} + 2)}", 1, &["no rule applies to `⟨{} + 2, ∅⟩`"]);
    assert_eq!(result("holes.rules", "{1, 2}.3"), "runtime-error");
}

#[test]
fn sequences_bind_and_are_substituted_at_once() {
    assert_eq!(result("holes.rules", "(fun (x, y) {y, x})(1, 2)"), "{2, 1}");
    assert_eq!(result("holes.rules", "(fun (x) fun (x, y) x)(1)"), "fun (x, y) x");
    assert_eq!(
        result("holes.rules", "(fun (x, z) fun (y) {x, z})(fun () y, fun () x)"),
        "fun (y') {fun () y, fun () x}"
    );
    assert_eq!(result("holes.rules", "(fun (x, y) x)(1)"), "runtime-error");
}

#[test]
fn a_cycle_prints_finitely_and_equals_its_unfolding() {
    assert_eq!(result("knots.rules", "def f(x) = ifz x then 0 else x + f(x + -1) in f(100)"), "5050");
    assert_eq!(result("knots.rules", "def f(x) = f in f"), "⟨λx. f, μσ.(∅[f ↦ ⟨λx. f, σ⟩])⟩");
    let equal = |other: &str| {
        steplab(&["derive", "--lang", "knots.rules", "--goal", &format!("∅ ⊢ def f(x) = f in f ⇒ {other}")], "")
    };
    assert_eq!(equal("⟨λx. f, ∅[f ↦ ⟨λx. f, μσ.(∅[f ↦ ⟨λx. f, σ⟩])⟩]⟩").status, 0);
    assert_eq!(equal("⟨λx. f, ∅[f ↦ ⟨λx. f, ∅⟩]⟩").status, 1);
}

#[test]
fn a_large_map_keeps_its_order_when_old_keys_change() {
    let count = 200;
    let first: String = (0..count).map(|key| format!("x{key} := {key}; ")).collect();
    let again: String =
        (0..count).step_by(7).map(|key| format!("x{key} := x{key} + 1000; y{key} := x{key}; ")).collect();
    let mut wanted = "∅".to_owned();
    for key in 0..count {
        wanted += &format!("[x{key} ↦ {}]", if key % 7 == 0 { key + 1000 } else { key });
    }
    wanted.extend((0..count).step_by(7).map(|key| format!("[y{key} ↦ {}]", key + 1000)));
    assert_eq!(result("imp", &(first + &again + "skip")), wanted);
}

#[test]
fn counterexample_looks_for_runs_that_end_differently() {
    assert_says(&["counterexample", "--lang", "coin.rules"], "", 1, &["two runs end differently", "heads or tails"]);
    assert_says(&["counterexample", "--lang", "lambda-beta", "--size", "9"], "", 0, &[]);
}

#[test]
fn aimed_loops_go_round() {
    let sheet = steplab(&["exercise", "--kind", "reduce", "--lang", "imp", "--rule", "While", "--count", "5"], "");
    let programs: Vec<&str> = sheet.stdout.lines().filter(|line| line.contains("while")).collect();
    assert_eq!(programs.len(), 5, "{sheet:?}");
    for program in programs {
        let program = program.trim_start_matches(|next: char| next.is_ascii_digit() || ". ".contains(next));
        let trace = steplab(&["trace", "--lang", "imp", "-"], program);
        assert!(trace.stdout.matches("While\n").count() >= 2, "{program}: {trace:?}");
    }
}
