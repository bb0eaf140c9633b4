//! mini-Scala, through the binary.

mod common;

use std::collections::BTreeSet;

use common::{Outcome, steplab};
use fastrand::Rng;
use serde_json::Value;

fn scala(args: &[&str], program: &str) -> Outcome {
    steplab(&[args, &["--lang", "scala", "-"]].concat(), program)
}

const PRELUDE: &str = "trait List case class Nil() case class Cons(Int, List)\n";

/// A well-typed `Int` expression, in which `x` is a `var`, `y` an `Int` and `f` a function.
fn generate(rng: &mut Rng, depth: u32) -> String {
    const FORMS: &[&str] = &[
        "(# + #)",
        "(# - #)",
        "(x = #)",
        "f(#)",
        "(if (# < #) # else #)",
        "(if (# == #) # else #)",
        "{ val y: Int = #; # }",
        "{ lazy val y: Int = #; # + y }",
        "{ var x: Int = #; # }",
        "{ def f(y: Int): Int = x = y; # }",
        "{ val f: Int => Int = (y: Int) => #; # }",
        "{ val b: Boolean = true; if (b) (y: Int) => # else f }(#)",
        "(Cons(#, Nil()) match { case Nil() => # case Cons(y, _) => # })",
    ];
    if depth == 0 {
        return ["x", "y", "1", "-2"][rng.usize(..4)].to_owned();
    }
    let pieces = FORMS[rng.usize(..FORMS.len())].split('#').map(str::to_owned);
    pieces.reduce(|text, piece| text + &generate(rng, depth - 1) + &piece).unwrap()
}

fn programs() -> impl Iterator<Item = String> {
    let scope = "var x: Int = 0; lazy val y: Int = x = x + 1; def f(n: Int): Int = n + x";
    (0..80).map(move |seed| format!("{PRELUDE}{scope}; {}", generate(&mut Rng::with_seed(seed), 3)))
}

fn collect_rules(derivation: &Value, rules: &mut BTreeSet<String>) {
    rules.extend(derivation["rule"].as_str().map(str::to_owned));
    derivation["premises"].as_array().unwrap().iter().for_each(|premise| collect_rules(premise, rules));
}

#[test]
fn every_rule_fires() {
    let mut fired = BTreeSet::new();
    for program in programs() {
        for step in scala(&["trace", "--json"], &program).json() {
            fired.extend(step["rules"].as_array().into_iter().flatten().map(|rule| rule.as_str().unwrap().to_owned()));
        }
        for judgment in ["type", "eval"] {
            collect_rules(&scala(&["derive", "--json", "--judgment", judgment], &program).result(), &mut fired);
        }
    }
    let listed = steplab(&["rules", "--lang", "scala", "--json"], "").json();
    assert_eq!(fired, listed.iter().map(|entry| entry["rule"].as_str().unwrap().to_owned()).collect());
}

#[test]
fn small_and_big_steps_agree_in_value_and_memory() {
    let mut compared = 0;
    for program in programs() {
        let trace = scala(&["trace", "--json"], &program).json();
        let [.., last, result] = &trace[..] else { panic!("{program}") };
        let big = scala(&["derive", "--json", "--judgment", "eval", "--depth", "0"], &program).result();
        let (_, outcome) = big["conclusion"].as_str().unwrap().rsplit_once(" ⇒ ").unwrap();
        let (value, memory) = outcome.strip_suffix('}').unwrap().split_once(", {").unwrap();
        assert_eq!(result["value"], value, "{program}");
        // A judgment shows the newest cells, and a thunk as a pair.
        let cells = memory.split(", ").filter_map(|cell| cell.split_once(" ↦ "));
        for (address, contents) in cells.filter(|(name, _)| last["memory"].get(name).is_some()) {
            let small = last["memory"][address].as_str().unwrap();
            assert!(small == contents || (small.starts_with("thunk(") && contents.starts_with('(')), "{program}");
            compared += 1;
        }
    }
    assert!(compared > 20);
}

#[test]
fn printed_states_without_addresses_are_programs_with_the_same_value() {
    let program = format!(
        "{PRELUDE}def sum(l: List): Int = l match {{ case Nil() => 0 case Cons(n, r) => n - (0 - sum(r)) }}
        ((g: List => Int) => g(Cons(1 + 1, Cons(-3, Nil()))))(sum)"
    );
    let trace = scala(&["trace", "--json"], &program).json();
    assert!(trace.len() > 10);
    for state in trace.iter().filter_map(|step| step["state"].as_str()) {
        assert_eq!(scala(&["run"], state).text(), "-1\n", "{state}");
    }
}

#[test]
fn printed_states_parse_back() {
    for program in programs() {
        let key = scala(&["trace", "--format", "steps"], &program).stdout;
        assert!(key.lines().count() > 3, "{program}");
        let verdict = scala(&["check"], &key);
        assert_eq!(verdict.status, 0, "{key}{}", verdict.text());
    }
}

#[test]
fn memory_lists_a_captured_variable_once() {
    let entries = "var calls: Int = 0\ndef sum(): Int = calls\n\
        val get: () => Int = { var own: Int = 1; () => own }\n:mem\n";
    let shown = steplab(&["--lang", "scala"], entries).stdout;
    assert!(shown.contains("← calls\n") && shown.contains("← own in get\n"), "{shown}");
}

#[test]
fn deep_and_long_programs_run() {
    let build = "def up(n: Int): List = if (n == 0) Nil() else Cons(n, up(n - 1)); up(1000000)";
    let long = format!("val x: Int = 0; {} x{}", "val x: Int = x + 1;".repeat(100_000), " + 1".repeat(100_000));
    for semantics in ["small", "big"] {
        let list = scala(&["run", "--semantics", semantics], &format!("{PRELUDE}{build}")).stdout;
        assert!(list.starts_with("Cons(1000000, Cons(999999, ") && list.contains('…'));
        assert_eq!(scala(&["run", "--semantics", semantics], &long).text(), "200000\n");
    }
    let broken = format!("{}1 +{}", "{ val x: Int = f(".repeat(1000), "); x }".repeat(1000));
    assert_eq!(scala(&["run", "--json"], &broken).result()["status"], "syntax-error");
}

#[test]
fn errors_name_the_cause() {
    for (program, cause) in [
        ("val x = 1; x", "needs a type"),
        ("def f(x: Int) = x; 1", "needs a result type"),
        ("2 > 1", "swap the operands"),
        ("var total: Int = 1; total += 5", "write `total = total + 5`"),
        ("var t: Int = 1; if (true) t -= 2 + 3 else 0", "write `t = t - (2 + 3)`"),
        ("var t: Int = 1; t--", "write `t = t - 1`"),
        ("val n: Int = 1; -n", "write `0 - n`"),
        ("def f(e: => Int): Int = e; 1", "no by-name parameters"),
        ("(test: => Boolean, n: Int) => n", "`test: () => Boolean`, and call it as `test()`"),
        ("1 +", "expected an expression, but"),
        ("1; 2", "a second expression"),
        ("trait T case class A() extends T; 1", "no `extends`"),
        ("trait T case class A(x: Int); 1", "have no names"),
        ("Nil() match { case _ => 1 }", "no `case _`"),
        ("Nil() match { case Nil() => 1 case C() => 2 }", "no case for `Cons`, and an extra case for `C`"),
        ("val l: List = { trait List case class A(); A() }; 1", "expected `List`, found `List_2`"),
    ] {
        let error = scala(&["run"], &format!("{PRELUDE}{program}")).stderr;
        assert!(error.contains(cause), "{program}: {error}");
    }
}
