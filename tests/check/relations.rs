//! Reductions and quizzes in rule files that leave a choice: of the step, or of a fresh address.

use serde_json::Value;

use crate::common::{Outcome, steplab_in};

const BETA: &str = "x ::= <name>
t ::= x | λx. t  binds x in t | t t
left t t
run t ⟶* t'
relation t ⟶ t'
  --- Beta
  (λx. t1) t2 ⟶ [x ↦ t2]t1

  t1 ⟶ t1'
  --- Fun
  t1 t2 ⟶ t1' t2

  t2 ⟶ t2'
  --- Arg
  t1 t2 ⟶ t1 t2'

  t ⟶ t'
  --- Body
  λx. t ⟶ λx. t'
";

const CELLS: &str = "n ::= <integer>
l ::= <address>
e ::= n | l | new e | e + e
v ::= n | l
s ::= ∅ | s[l ↦ v]  maps l to v
left e + e
right new e
run ⟨e, ∅⟩ ⟶* ⟨v, s⟩
judgment ⟨e, s⟩ ⟶ ⟨e', s'⟩
  l ∉ dom(s)
  --- (new cell)
  ⟨new v, s⟩ ⟶ ⟨l, s[l ↦ v]⟩

  ⟨e, s⟩ ⟶ ⟨e', s'⟩
  --- (in new)
  ⟨new e, s⟩ ⟶ ⟨new e', s'⟩

  --- (op +)
  ⟨v + e, s⟩ ⟶ ⟨e, s⟩

  ⟨e1, s⟩ ⟶ ⟨e1', s'⟩
  --- (op -)
  ⟨e1 + e2, s⟩ ⟶ ⟨e1' + e2, s'⟩
";

fn run(rules: &str, arguments: &[&str], input: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.rules"), rules).unwrap();
    steplab_in(folder.path(), &[arguments, &["--lang", "own.rules"]].concat(), input)
}

#[track_caller]
fn assert_marked(rules: &str, text: &str, status: &str, phrases: &[&str]) {
    let verdict: Value = run(rules, &["check", "--json", "-"], text).result();
    let message = verdict["message"].as_str().unwrap();
    assert!(verdict["status"] == status && phrases.iter().all(|phrase| message.contains(phrase)), "{text}\n{verdict}");
}

const TWO_REDEXES: &str = "(λx. a) ((λy. y) b)";
const OMEGA: &str = "((λx. x x) (λx. x x))";

#[test]
fn any_step_of_a_relation_is_right() {
    let marked = |steps: &str, status, phrases| assert_marked(BETA, &format!("{TWO_REDEXES} {steps}"), status, phrases);
    marked("--> a by Beta", "correct", &[]);
    marked("--> (λx. a) b by Arg, Beta --> a", "correct", &[]);
    marked("--> (λx. a) b by Fun, Beta --> a", "wrong", &["does not use Fun"]);
    marked("--> (λx. a) y --> a", "wrong", &["none of the 2 possible steps"]);
    marked("--> (λx. a) b", "wrong", &["stops before"]);
}

#[test]
fn a_star_of_a_relation_takes_any_path() {
    let marked = |steps: &str, status, phrases| assert_marked(BETA, &format!("{TWO_REDEXES} {steps}"), status, phrases);
    marked("-->* (λx. a) b --> a", "correct", &["1 step skipped"]);
    marked("-->* a by Arg, Beta", "correct", &[]);
    marked("-->* a by Body", "wrong", &["no step here uses Body"]);
    marked("-->* b", "wrong", &["no choice of steps"]);
    marked("--> ...", "wrong", &["never ends"]);
    assert_marked(BETA, &format!("(λx. a) {OMEGA} --> (λx. a) {OMEGA} --> ..."), "correct", &[]);
    assert_marked(BETA, &format!("{OMEGA} ((λy. y) b) -->* {OMEGA} b --> ..."), "correct", &[]);
    assert_marked(BETA, &format!("{OMEGA} -->* a"), "wrong", &[]);
}

#[test]
fn a_judgment_names_the_rule_that_it_overrules() {
    let rules = BETA.replace("relation", "judgment");
    assert_marked(
        &rules,
        &format!("{TWO_REDEXES} --> (λx. a) b --> a"),
        "wrong",
        &["Arg", "Beta comes first", "`relation`"],
    );
}

#[test]
fn a_quiz_takes_any_step_of_a_relation_and_goes_on_from_it() {
    let quiz = |answers: &str| run(BETA, &[], &format!(":quiz {TWO_REDEXES}\n{answers}")).text();
    assert!(quiz("Arg, Beta\n(λx. a) b\nBeta\na\n").contains("Score: 4 of 4"));
    assert!(quiz("Beta\n(λx. a) b\nBeta\na\n").contains("Score: 4 of 4"));
    assert!(quiz("Beta\na\n").contains("Score: 2 of 2"));
    assert!(quiz("Body\nb\n").contains("Score: 0 of 2"));
}

#[test]
fn a_fresh_address_is_any_that_is_not_in_use() {
    let start = "new new 1 --> ⟨new @7, ∅[@7 ↦ 1]⟩   (in new), (new cell)";
    assert_marked(CELLS, &format!("{start}\n--> ⟨@1, ∅[@1 ↦ @7][@7 ↦ 1]⟩ by new cell"), "correct", &[]);
    assert_marked(CELLS, &format!("{start}\n--> ⟨@7, ∅[@7 ↦ @7]⟩"), "wrong", &[]);
    assert_marked(CELLS, &format!("{start}\n--> ⟨@7, ∅[@7 ↦ @1][@1 ↦ 1]⟩"), "wrong", &[]);
    assert_marked(CELLS, "new 1 + 2 --> ⟨@3 + 2, ∅[@3 ↦ 1]⟩ (op -) (new cell) --> ⟨2, ∅[@3 ↦ 1]⟩ op +", "correct", &[]);
    assert_marked(CELLS, "1 + 2 --> ⟨2, ∅⟩ by (op -)", "wrong", &["does not use (op -)"]);
    let unreachable = "new 1 + new 2 + 3 -->* ⟨3, ∅[@5 ↦ 2][@4 ↦ 1]⟩";
    assert_marked(CELLS, unreachable, "correct", &[]);
    assert_marked(CELLS, &unreachable.replace("↦ 1", "↦ 2"), "wrong", &[]);
}

#[test]
fn a_term_may_be_spelt_like_a_rule() {
    let rules = "t ::= skip | stop | t; t
right t; t
run t ⟶* stop
judgment t ⟶ t'
  --- skip
  skip ⟶ stop

  --- stop
  stop; t ⟶ t
";
    assert_marked(rules, "stop; skip\n→ skip\n→ stop\n\nskip\n→ stop  skip\n", "correct", &["2 problems"]);
    assert_marked(rules, "stop; skip\n→ skip  stop\n→ stop (stop)\n", "wrong", &["does not use stop"]);
}

#[test]
fn a_run_that_grows_for_a_while_does_not_pass_for_endless() {
    let verdict = |text: &str| {
        let arguments = ["check", "--json", "--lang", "jsy3.rules", "-"];
        steplab_in(std::path::Path::new("."), &arguments, text).result()["status"].clone()
    };
    assert_eq!(verdict("(function f(n) { return n < 1 ? 0 : n + f(n - 1) })(600)\n--> ...\n"), "wrong");
    assert_eq!(verdict("(function f(n) { return n + f(n - 1) })(600)\n--> ...\n"), "correct");
}

#[test]
fn an_endless_run_of_a_relation_blames_the_run_and_not_its_last_search() {
    let outcome =
        run(BETA, &["run", "--max-steps", "400", "-e", "(λx. g (g (g (g (x x))))) (λx. g (g (g (g (x x)))))"], "");
    assert!(outcome.status == 3 && !outcome.stderr.contains("rules high"), "{}", outcome.stderr);
}
