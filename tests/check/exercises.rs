//! `steplab exercise`.

use crate::common::steplab;
use crate::{exercises, is_thorough, verdicts};

/// Teachers hand out seeds, so the file holds what the first release printed and must never change.
#[test]
fn a_seed_gives_the_exercises_that_it_always_has() {
    let pinned = include_str!("seeded-exercises.txt").replace('\r', "");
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
    assert_eq!(make("1").lines().collect::<std::collections::BTreeSet<_>>().len(), 50);
}

#[test]
fn only_a_small_step_rule_has_exercises() {
    assert_eq!(steplab(&["exercise", "--lang", "jsy4", "--rule", "TypeNeg"], "").status, 2);
}

#[test]
fn every_small_step_rule_has_an_exercise_that_its_key_solves() {
    let editions = ["jsy4-2016", "jsy5-2016", "jsy3-2024", "jsy4-2024", "jsy5-2024"];
    for language in ["jsy3", "jsy4", "jsy5", "stack", "scala"].into_iter().chain(editions) {
        let rules = steplab(&["rules", "--lang", language, "--format", "json"], "").json();
        let rules = rules.iter().filter(|rule| rule["judgment"] == "step").map(|rule| rule["rule"].as_str().unwrap());
        let key = |rule: &str| {
            let key = exercises(language, &["--rule", rule, "--seed", "1", "--answers"]);
            assert!(key.split([' ', ',', '\n']).any(|word| word == rule), "{language} {rule}: {key}");
            key
        };
        // The rules for errors come last, and are slow to find an exercise for.
        let (stride, most) = if is_thorough() { (1, usize::MAX) } else { (5, 3) };
        let keys: Vec<String> = rules.step_by(stride).take(most).map(key).collect();
        for verdict in verdicts(&["--require-rules"], keys.iter().map(|key| (".txt", key.as_str()))) {
            assert_eq!(verdict["status"], "correct", "{language}: {verdict}");
        }
    }
}
