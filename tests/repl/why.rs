//! `:why` and `:why not` tell the truth about every step of some runs.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::steplab;
use crate::desk::{session, unwrapped};

/// A language, a program, and how it ends.
pub const SAMPLES: &[(&str, &str, &str)] = &[
    (
        "jsy3",
        "const f = function f(x) { return x < 1 ? -x : f(x - 1) }; console.log(f(1) + 'a' === 1 + 1 || !0 && 1), (x => x)(1 + 1(2))",
        "runtime-error",
    ),
    ("jsy3", "const x = !((x => x) === 1) ? 1 : 2; x", "runtime-error"),
    ("jsy4", "const f = (a: number, b: string) => ({ a: a + 1, b: b + 'x' }); f(1 + 1, 'a').a < (() => 2)()", "value"),
    (
        "jsy5",
        "var o = { a: 1 + 1 }; const f = (ref x: number) => x = x + 1; f(o.a); o.a = ((name y: number) => y)(1 + 1); \
         ((var z: number) => z)(o.a); <{}><{ a: number }>o; (<{ a: number }>null).a = 1",
        "runtime-error",
    ),
    ("jsy5", "((ref x: number) => x)((<{ a: number }>null).a)", "runtime-error"),
    ("jsy5", "<{ a: number; b: number }>{ a: <number>1 }", "runtime-error"),
    ("stack", "3 |> x : |> n 0 n = ? 1 ; n ; Return ; |> f x f # . 2 4 / While False ; 1 ; 0 1 /", "runtime-error"),
    ("stack", ": : ; Return ; # # True ~ 1 +", "runtime-error"),
    (
        "scala",
        "trait T case class A(Int) case class B(); var c: Int = 1 + 1; lazy val l: Int = c + 1; \
         def f(n: Int): Int = if (n < 1) l else f(n - 1); val d: Int = c = f(1); \
         A(l + c) match { case A(x) => ((y: Int) => y == x)(l) case B() => false }",
        "value",
    ),
];

/// The chain of rules of each step.
fn chains(language: &str, program: &str, status: &str) -> Vec<Vec<String>> {
    let trace = steplab(&["trace", "--json", "--lang", language, "-e", program], "");
    assert_eq!(trace.result()["status"], status, "{}", trace.stdout);
    let chain = |line: &Value| serde_json::from_value(line["rules"].clone()).ok();
    trace.json().iter().skip(1).filter_map(chain).collect()
}

#[test]
fn why_draws_each_rule_of_the_last_step() {
    for (language, program, status) in SAMPLES {
        let chains = chains(language, program, status);
        let typed = session(language, &[format!(":step {program}{}", "\n:step\n:why".repeat(chains.len()))]);
        for (chain, drawn) in chains.iter().zip(typed.answers[1..].chunks(2).map(|pair| &pair[1])) {
            for rule in chain {
                let times = chain.iter().filter(|&other| other == rule).count();
                assert!(drawn.split_whitespace().filter(|word| word == rule).count() >= times, "{chain:?}\n{drawn}");
            }
        }
    }
}

#[test]
fn why_counts_the_search_rules_that_it_leaves_out() {
    let typed = session("jsy3", &[&format!(":step {}true", "!".repeat(41)), "", ":why"]);
    let left_out: usize =
        typed.last().strip_prefix("Leaving out ").unwrap().split(' ').next().unwrap().parse().unwrap();
    assert_eq!(left_out + typed.last().matches("SearchUnary").count(), 40);
}

#[test]
fn why_not_never_claims_something_false() {
    // A rule is told apart by its statement, except for this one, which gives way to the other.
    const GIVING_WAY: [(&str, &str); 1] = [("SearchAssign1", "NullErrorAssignField")];
    let mut gave_way = BTreeSet::new();
    for (language, program, status) in SAMPLES {
        let book = steplab(&["rules", "--json", "--lang", language], "").json();
        let rules: Vec<&str> = book
            .iter()
            .filter(|entry| entry["judgment"] == "step")
            .map(|entry| entry["rule"].as_str().unwrap())
            .collect();
        let questions: String = rules.iter().map(|rule| format!("\n:why not {rule}")).collect();
        let chains = chains(language, program, status);
        let typed = session(language, &[format!(":step {program}{}", (questions + "\n:step").repeat(chains.len()))]);
        for (chain, answers) in chains.iter().zip(typed.answers[1..].chunks(rules.len() + 1)) {
            let next = chain.last().unwrap();
            for (rule, answer) in rules.iter().zip(answers.iter().map(|answer| unwrapped(answer))) {
                let is_used = chain.iter().any(|used| used == rule);
                assert_eq!(answer.contains("does apply"), is_used, "{chain:?}: {answer}");
                assert!(is_used || answer.contains(&format!("The next step is {next},")), "{chain:?}: {answer}");
                if answer.contains(&format!("{rule} has the shape of")) {
                    gave_way.insert((rule.to_string(), next.clone()));
                }
            }
        }
    }
    assert_eq!(gave_way, GIVING_WAY.map(|(rule, next)| (rule.to_owned(), next.to_owned())).into());
}

#[test]
fn why_and_why_not_in_words() {
    let jsy3 = [":step (x => x + '1')(2) * 3", ":why", ":why not DoCallRec", ":why not DoArith", ":why not EvalCall"];
    let steps = ["", ":why", ":why not DoPlusNumber", ":why not DoNeg", "", ":why", ":continue", ":why not DoArith"];
    let jsy5 = [":lang jsy5", ":step ((ref x: number) => x)({ a: 1 }.a)", ":goto 2", ":why not NullErrorGetField"];
    insta::assert_snapshot!(session("jsy3", &[&jsy3[..], &steps, &jsy5].concat()).text);
}
