//! Exercises, their answer keys, and those keys with one step spoiled, in every language.

mod common;

use common::{steplab, steplab_in};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const LANGUAGES: [&str; 5] = ["jsy3", "jsy4", "jsy5", "stack", "scala"];

fn exercises(language: &str, extra: &[&str]) -> Vec<String> {
    let outcome = steplab(&[&["exercise", "--lang", language], extra].concat(), "");
    assert_eq!(outcome.status, 0, "{language} {extra:?}: {outcome:?}");
    outcome.stdout.lines().map(str::to_owned).collect()
}

fn state_and_rules(line: &str) -> (&str, &str) {
    line.rsplit_once("    by ").unwrap()
}

/// The key itself, and spoiled copies with the step at which each must be refused.
fn variants(key: &str, other_rules: [&str; 2]) -> Vec<(String, Option<usize>)> {
    let lines: Vec<&str> = key.lines().collect();
    let mut variants = vec![(key.to_owned(), None)];
    for step in 1..lines.len() {
        let mut spoil = |line: String| {
            variants.push(([&lines[..step], &[line.as_str()], &lines[step + 1..]].concat().join("\n"), Some(step)));
        };
        let (state, rules) = state_and_rules(lines[step]);
        let other = other_rules.iter().find(|&&other| !rules.ends_with(other)).unwrap();
        spoil(format!("{state} by {other}"));
        spoil(String::new());
        // A digit that stands alone is a number, and not part of an address or a name.
        let is_number = |&(at, _): &(usize, &str)| state[..at].ends_with(' ');
        if let Some((at, _)) = state.match_indices(|next: char| next.is_ascii_digit()).find(is_number) {
            spoil(format!("{}77{}", &state[..at], &state[at..]));
        }
    }
    variants
}

fn keys_are_accepted_and_spoiled_ones_refused(language: &str, seed: u64) {
    let other_rules = match language {
        "stack" => ["push", "pushFun"],
        "scala" => ["DoVal", "DoMatch"],
        _ => ["DoNot", "DoSeq"],
    };
    let mut cases = Vec::new();
    for program in exercises(language, &["--seed", &seed.to_string(), "--count", "5"]) {
        let key = steplab(&["trace", "--format", "steps", "--lang", language, "-"], &program).stdout;
        assert!((4..=13).contains(&key.lines().count()), "{key}");
        cases.extend(variants(&key, other_rules));
    }
    let folder = tempfile::tempdir().unwrap();
    let names: Vec<String> = (0..cases.len()).map(|index| index.to_string()).collect();
    let mut args = vec!["check", "--json"];
    for (name, (text, _)) in names.iter().zip(&cases) {
        std::fs::write(folder.path().join(name), text).unwrap();
        args.push(name);
    }
    let verdicts = steplab_in(folder.path(), &args, "").json();
    assert_eq!(verdicts.len(), cases.len());
    for (verdict, (text, spoiled)) in verdicts.iter().zip(&cases) {
        match spoiled {
            None => assert_eq!(verdict["status"], "correct", "{verdict}\n{text}"),
            Some(step) => {
                assert!(verdict["status"] == "wrong" && verdict["step"] == *step, "{step}: {verdict}\n{text}")
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(6, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        max_shrink_iters: 0,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_key_is_accepted_and_a_spoiled_step_is_found(seed: u64) {
        for language in LANGUAGES {
            keys_are_accepted_and_spoiled_ones_refused(language, seed);
        }
    }
}

/// Teachers hand out seeds, so the file holds what the first release printed and must never change.
#[test]
fn a_seed_gives_the_exercises_that_it_always_has() {
    let pinned = include_str!("check/seeded-exercises.txt").replace('\r', "");
    let runs: Vec<_> = pinned.split("$ ").filter_map(|run| run.split_once('\n')).collect();
    assert_eq!(runs.len(), 15);
    for (flags, expected) in runs {
        let arguments: Vec<&str> = std::iter::once("exercise").chain(flags.split(' ')).collect();
        assert_eq!(steplab(&arguments, "").stdout, expected, "{flags}");
    }
}

#[test]
fn exercises_are_distinct() {
    let make = |seed| exercises("jsy5", &["--seed", seed, "--count", "50"]);
    assert_ne!(make("1"), make("2"));
    assert_eq!(make("1").into_iter().collect::<std::collections::BTreeSet<_>>().len(), 50);
}

#[test]
fn only_a_small_step_rule_has_exercises() {
    assert_eq!(steplab(&["exercise", "--lang", "jsy4", "--rule", "TypeNeg"], "").status, 2);
}

#[test]
fn every_small_step_rule_has_an_exercise() {
    let mut missing = Vec::new();
    for language in LANGUAGES {
        let rules = steplab(&["rules", "--lang", language, "--format", "json"], "").json();
        for rule in rules.iter().filter(|rule| rule["judgment"] == "step").map(|rule| rule["rule"].as_str().unwrap()) {
            let program = steplab(&["exercise", "--lang", language, "--rule", rule, "--seed", "1", "--count", "1"], "");
            let trace = steplab(&["trace", "--json", "--lang", language, "-"], &program.stdout);
            if !trace.stdout.contains(&format!("\"{rule}\"")) {
                missing.push(format!("{language} {rule}"));
            }
        }
    }
    assert!(missing.is_empty(), "{missing:?}");
}
