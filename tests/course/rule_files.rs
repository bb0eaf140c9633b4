//! `steplab test` with a rule file as its language. The interpreter is `steplab run` on a copy with one change.

use libtest_mimic::Trial;

use crate::common::Outcome;
use crate::common::desk::Desk;
use crate::{assert_has, long_trial, this_program, trials};

/// A built-in rule file, a text in it, what takes its place, and the rules of which the finding must name one.
const CHANGES: [(&str, &str, &str, &str); 10] = [
    ("fae", "σ'[x ↦ v1] ⊢ e2", "σ[x ↦ v1] ⊢ e2", "App"),
    ("fae", "⇒ n1 × n2", "⇒ n1 + n2", "Mul"),
    ("arith", "if false then t2 else t3 ⟶ t3", "if false then t2 else t3 ⟶ t2", "E-IfFalse"),
    ("arith", "pred (succ nv1) ⟶ nv1", "pred (succ nv1) ⟶ 0", "E-PredSucc"),
    ("arith", "⟶ iszero t1'", "⟶ true", "E-IsZero"),
    ("stlc", "Γ ⊢ t3 : T\n", "Γ ⊢ t3 : T3\n", "T-If"),
    ("stlc", "Γ ⊢ t2 : T11\n", "Γ ⊢ t2 : T2\n", "T-App"),
    ("imp", "⟨false and b, σ⟩ ⟶ false", "⟨false and b, σ⟩ ⟶ b", "AndFalse"),
    ("imp", "n = n1 op n2", "n = n2 op n1", "Op"),
    ("imp", "t = n1 cmp n2", "t = n2 cmp n1", "Cmp"),
];

pub fn trials() -> Vec<Trial> {
    let right = ["arith", "fae", "imp", "stlc", "lambda", "jsy3"].map(|name| {
        long_trial(format!("rule_files::right {name}"), name == "arith", move || {
            let outcome = test(name, "", "");
            assert_has(&outcome, 0, &["No findings"]);
            assert!(!outcome.text().contains("Not seen to work"), "{}", outcome.text());
        })
    });
    let changed = CHANGES.iter().enumerate().map(|(index, &(name, old, new, rules))| {
        long_trial(format!("rule_files::changed {name} {rules}"), index == 0, move || {
            let outcome = test(name, old, new);
            let names_rule = |finding: &serde_json::Value| rules.split(' ').any(|rule| finding["suspects"][0] == rule);
            assert!(outcome.status == 1 && outcome.json().iter().all(names_rule), "{}", outcome.text());
        })
    });
    let others = trials![an_interpreter_may_print_in_its_own_way, what_cannot_be_compared_is_no_pass];
    right.into_iter().chain(changed).chain(others).collect()
}

fn test(name: &str, old: &str, new: &str) -> Outcome {
    let rules = std::fs::read_to_string(format!("{}/grammars/{name}.rules", env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert!(rules.contains(old), "{old}");
    let desk = Desk::new();
    desk.write("right.rules", &rules).write("own.rules", rules.replacen(old, new, 1));
    let command = [env!("CARGO_BIN_EXE_steplab"), "run", "--lang", "own.rules", "--max-steps", "2000", "{}"];
    desk.run(&[&["test", "--json", "--count", "10", "--lang", "right.rules", "--"][..], &command].concat(), "")
}

const SUMS: &str = "
n ::= <integer>
v ::= n | true | false
e ::= v | add e e | zero e

eval e ⇓ v

judgment e ⇓ v

  ----- Value
  v ⇓ v

  e1 ⇓ n1    e2 ⇓ n2    n = n1 + n2
  --------------------------------- Add
  add e1 e2 ⇓ n

  e ⇓ 0
  ------------- Zero
  zero e ⇓ true

  e ⇓ n    n ≠ 0
  -------------- NonZero
  zero e ⇓ false
";

/// An interpreter of `SUMS` as one might write it in Python, where a boolean is a number if `is_lax`.
pub fn sums(program: &str, is_lax: bool) -> String {
    fn value<'t>(words: &mut impl Iterator<Item = &'t str>, is_lax: bool) -> Option<Result<f64, bool>> {
        let word = words.next()?;
        let mut number = |is_lax_here: bool| {
            value(words, is_lax)?.or_else(|truth| is_lax_here.then_some(f64::from(truth)).ok_or(())).ok()
        };
        Some(match word {
            "add" => Ok(number(is_lax)? + number(is_lax)?),
            "zero" => Err(number(false)? == 0.0),
            _ => word.parse().map_err(|_| word == "true"),
        })
    }
    match value(&mut program.split([' ', '(', ')', '\n']).filter(|word| !word.is_empty()), is_lax) {
        Some(Ok(number)) => format!("parsed\n{number:?}"),
        Some(Err(truth)) => if truth { "True" } else { "False" }.to_owned(),
        None => "TypeError: not a number".to_owned(),
    }
}

fn an_interpreter_may_print_in_its_own_way() {
    let desk = Desk::new();
    let test = |way| {
        desk.write("sums.rules", SUMS)
            .run(&["test", "--lang", "sums.rules", "--", &this_program(), "child", "sums", way], "")
    };
    assert_has(&test("strict"), 0, &["No findings", "4 of 4 rules passed"]);
    assert_has(&test("lax"), 1, &["1. Add: the run goes on where it should end in an error", "── Add"]);
}

fn what_cannot_be_compared_is_no_pass() {
    let outcome = crate::test("--lang lambda", "child chat");
    assert_has(&outcome, 2, &["does not print what an interpreter of lambda", "not printed as a term"]);
    let desk = Desk::new();
    desk.write("types.rules", "e ::= a\nT ::= A\n\ntype e : T\n\njudgment e : T\n\n  ----- Only\n  a : A\n");
    assert_has(&desk.run(&["test", "--lang", "types.rules", "--", "x"], ""), 2, &["no `run` or `eval` line"]);
}
