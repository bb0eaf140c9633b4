//! The stack language, through the binary.

mod common;

use std::collections::BTreeSet;

use common::{Outcome, steplab};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn stack(command: &str, flags: &[&str], program: &str) -> Outcome {
    steplab(&[&[command, "--lang", "stack"], flags, &["-"]].concat(), program)
}

fn output(flags: &[&str], program: &str) -> String {
    let outcome = stack("run", flags, program);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    outcome.stdout
}

#[test]
fn every_rule_fires() {
    let operators = ["+", "*", "/", "<", "=", "&&", "||", "~", ".", "#", "|> x", "? ; ;", "Return"];
    let stacks = ["", "1", "1 1", "True True", "1 True", "True 1"];
    let others = "0 1 /,x,While False ; ; \"a\" 1 |> x x,: ; #,: 1 ; #,: Return ; #,: 1 Return ; #,\
        : 1 2 Return ; #,: : ; Return ; #,: ; : Return ; #";
    let programs = operators.iter().flat_map(|operator| stacks.map(|values| format!("{values} {operator}")));
    let fired: BTreeSet<String> = programs
        .chain(others.split(',').map(str::to_owned))
        .flat_map(|program| stack("trace", &["--json"], &program).json())
        .filter_map(|step| Some(step["rules"][0].as_str()?.to_owned()))
        .collect();
    let listed = steplab(&["rules", "--lang", "stack", "--json"], "").json();
    assert_eq!(fired, listed.iter().map(|entry| entry["rule"].as_str().unwrap().to_owned()).collect());
}

#[test]
fn recursion_goes_a_million_deep() {
    assert_eq!(output(&[], ": |> n 0 n = ? 0 Return ; -1 n + f # 1 + Return ; ; |> f 1000000 f # ."), "1000000\n");
}

#[test]
fn a_loop_that_makes_closures_runs_in_flat_memory() {
    let program = ": |> n : n Return ; Return ; |> make 0 |> i While 300000 i < ; i make # # 1 + |> i ; i .";
    assert_eq!(output(&["--max-memory", "1"], program), "300000\n");
}

#[test]
fn runaway_programs_end_at_a_limit() {
    let chain = ": |> f : f ; Return ; |> wrap 0 While True ; wrap # ;";
    for (flag, program) in
        [("--max-memory", "While True ; 1 ;"), ("--max-memory", chain), ("--max-depth", ": f # ; |> f f #")]
    {
        let outcome = stack("run", &[flag, "2"], program);
        assert!(outcome.status == 3 && outcome.stderr.contains(flag), "{outcome:?}");
    }
}

#[test]
fn long_and_deep_sources_work() {
    assert_eq!(output(&[], &format!("0 {} .", "1 + ".repeat(500_000))), "500000\n");
    let variables: String = (0..100_000).map(|index| format!("{index} |> v{index} ")).collect();
    assert_eq!(output(&[], &format!("{variables} : {variables} : v77 . ; Return ; # #")), "77\n");
    for opener in [": ", "True ? ", "While "] {
        assert_eq!(stack("run", &["--json"], &format!("{}@", opener.repeat(1000))).result()["status"], "syntax-error");
    }
}

#[test]
fn errors_teach() {
    #[rustfmt::skip]
    let programs = [
        "1 2 - .", "1 2 > .", "1 |> myVar", "def SQUARE |> N ;", "True ? 1 . ;", "1 . ;", "(a (b) c)", "1 |> 2", "1 @",
        "4611686018427387904", "True 1 +", "0 1 /", "While 1 ; ;", "5 : 1 Return ; #", ": 1 ; #", "true",
        ": y ; |> g : 2 |> y g # ; #", ": : 1 |> y : y ; |> h : h Return ; Return ; # Return ; # # #",
    ];
    insta::assert_snapshot!(programs.map(|program| stack("run", &[], program).stderr).join("\n"));
}

#[test]
fn a_tall_stack_outlives_its_entry_whole() {
    let push = "0 |> i While 5000 i < ; i 1 i + |> i ;";
    let entries = format!("{push}\n: ; #\n{}\n.\n.\n", "+ ".repeat(4999));
    let shown = steplab(&["--lang", "stack"], entries).text();
    for expected in ["4992 more", "still holds 5,000 values", "\n12497500\n", "the stack is empty"] {
        assert!(shown.contains(expected), "{expected}\n{shown}");
    }
}

/// Programs, spaced as the printer spaces them.
fn program() -> impl Strategy<Value = String> {
    let words = vec!["1", "-2", "True", "False", "+", "<", "~", ".", "x", "|> x", "#", "Return", "\"a ;\""];
    let command = prop::sample::select(words).prop_map(str::to_owned).prop_recursive(3, 24, 4, |command| {
        let block =
            prop::collection::vec(command, 0..4).prop_map(|commands| [commands, vec![";".into()]].concat().join(" "));
        prop_oneof![
            block.clone().prop_map(|body| format!(": {body} #")),
            (block.clone(), block.clone()).prop_map(|(then, otherwise)| format!("True ? {then} {otherwise}")),
            (block.clone(), block).prop_map(|(condition, body)| format!("While False {condition} {body}")),
        ]
    });
    prop::collection::vec(command, 1..5).prop_map(|commands| format!("1 |> x {}", commands.join(" ")))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn printed_programs_parse_back(program in program()) {
        let steps = stack("trace", &["--json", "--max-steps", "12"], &program).json();
        prop_assert_eq!(&steps[0]["state"], &program);
        for state in steps.iter().filter_map(|step| step["state"].as_str()) {
            prop_assert_eq!(&stack("trace", &["--json", "--max-steps", "1"], state).json()[0]["state"], state);
        }
    }
}

#[test]
fn the_courses_other_languages_are_named() {
    for (program, project) in [
        ("def TWICE dup + ;\n4 #TWICE .", Some("first")),
        ("3 dup * .", Some("first")),
        ("(squares) def SQUARE |> X X X * ; 2 #SQUARE", Some("first")),
        ("push 4 assign N lookup N trace", Some("third")),
        ("push true\ntrace", Some("third")),
        ("fun F begin return end", Some("third")),
        ("4 |> N", None),
        (": |> a a a ; |> dup (def TWICE) 1 dup # -", None),
    ] {
        let said = stack("run", &[], program).stderr;
        let named = ["first", "third"].into_iter().find(|nth| said.contains(&format!("course's {nth} project")));
        assert!(!said.is_empty() && named == project, "{program}: {said}");
    }
}

#[test]
fn bindings_may_be_written_as_pairs() {
    let status = |bindings: &str| stack("check", &[], &format!("1 |> x 2 |> y -->* ⟨∅, {bindings}, ∅, ε⟩")).status;
    for right in ["[(x, 1), (y, 2)]", "[ (y,2); (x,1) ]", "[x = 1, y = 2]", "[x ↦ 1, y ↦ 2]"] {
        assert_eq!(status(right), 0, "{right}");
    }
    for wrong in ["[(x, 1)]", "[(x, 1), (y, 3)]"] {
        assert_eq!(status(wrong), 1, "{wrong}");
    }
}
