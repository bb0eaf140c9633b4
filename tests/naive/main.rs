//! Compares the machine with a second JavaScripty stepper that shares no code with it and really substitutes.

#[path = "../common/mod.rs"]
mod common;
mod generate;
mod step;
mod term;

use std::fmt::Write;

use common::{steplab, steplab_in};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use step::{Halt, Stepper};
use term::{Expr, Name};

const MOST_STEPS: usize = 60;
const LONGEST_STATE: usize = 4000;
const PROGRAMS_IN_A_CASE: u64 = 10;

/// A program, and the naive stepper's first steps on it.
struct Run {
    program: String,
    /// Each step's chain, and the state after it with all of its memory.
    steps: Vec<(Vec<Name>, String)>,
    has_ended: bool,
}

fn naive_run(level: u8, seed: u64) -> Run {
    let mut e = generate::program(level, seed);
    let mut stepper = Stepper { level, memory: Vec::new(), chain: Vec::new() };
    let mut run = Run { program: e.to_string(), steps: Vec::new(), has_ended: false };
    loop {
        run.has_ended = stepper.is_value(&e) || matches!(e, Expr::Marker(_));
        if run.has_ended || run.steps.len() == MOST_STEPS || e.to_string().len() > LONGEST_STATE {
            return run;
        }
        e = match stepper.step(&e) {
            Ok(next) => next,
            Err(Halt::Abort(marker)) => Expr::Marker(marker),
            Err(Halt::Stuck) => panic!("{} gets stuck at {e}", run.program),
        };
        let mut state = e.to_string();
        for (a, contents) in stepper.memory.iter().enumerate() {
            write!(state, "{} {} = {contents}", if a == 0 { " |" } else { "," }, Expr::Address(a)).unwrap();
        }
        run.steps.push((std::mem::take(&mut stepper.chain), state));
    }
}

/// Checks all of `sequences` in one call. Each must be right, or right as far as it goes.
fn assert_accepted(language: &str, sequences: &[(String, &Run)]) {
    let folder = tempfile::tempdir().unwrap();
    let names: Vec<String> = (0..sequences.len()).map(|index| index.to_string()).collect();
    let mut args = vec!["check", "--json", "--lang", language];
    for (name, (text, _)) in names.iter().zip(sequences) {
        std::fs::write(folder.path().join(name), text).unwrap();
        args.push(name);
    }
    let verdicts = steplab_in(folder.path(), &args, "").json();
    assert_eq!(verdicts.len(), sequences.len());
    for (verdict, (text, run)) in verdicts.iter().zip(sequences) {
        let is_right_so_far = !run.has_ended && verdict["step"] == run.steps.len() + 1;
        assert!(verdict["status"] == "correct" || is_right_so_far, "{verdict}\n{text}");
    }
}

/// The machine's own states, after checking that their chains are the naive stepper's.
fn traced_states(language: &str, run: &Run) -> Vec<String> {
    let most = run.steps.len().max(1).to_string();
    let mut lines = steplab(&["trace", "--json", "--lang", language, "--max-steps", &most, "-"], &run.program).json();
    let result = lines.pop().unwrap();
    let has_marker =
        run.steps.last().is_some_and(|(_, state)| state.starts_with("typeerror") || state.starts_with("nullerror"));
    let status = match run.has_ended {
        true if has_marker => "runtime-error",
        true => "value",
        false => "limit",
    };
    assert!(result["status"] == status || run.steps.is_empty(), "{result}\n{}", run.program);
    for (line, (chain, _)) in lines[1..].iter().zip(&run.steps) {
        assert_eq!(line["rules"], Value::from(chain.clone()), "{line}\n{}", run.program);
    }
    lines.iter().take(run.steps.len() + 1).map(|line| line["state"].as_str().unwrap().to_owned()).collect()
}

fn agree(level: u8, seed: u64) {
    let language = format!("jsy{level}");
    let runs: Vec<Run> = (0..PROGRAMS_IN_A_CASE).map(|index| naive_run(level, seed.wrapping_add(index))).collect();
    let mut sequences = Vec::new();
    for run in &runs {
        let lines = run.steps.iter().map(|(chain, state)| format!("\n--> {state} by {}", chain.join(", ")));
        sequences.push((run.program.clone() + &lines.collect::<String>(), run));
        let states = traced_states(&language, run);
        sequences.push((states.join("\n--> "), run));
        // A printed state without addresses is a program, and goes on as the naive stepper does from there.
        let middle = states.len() / 2;
        let has_memory = run.steps[..middle].iter().any(|(_, state)| state.contains(" | "));
        // Once its cast is gone, `null` no longer has an object's type.
        let is_program = !has_memory && !states[middle].contains("error") && !states[middle].contains("null");
        if run.has_ended && is_program {
            let last = run.steps.last().map_or(&run.program, |(_, state)| state);
            sequences.push((format!("{}\n-->* {last}", states[middle]), run));
        }
    }
    assert_accepted(&language, &sequences);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(12, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        // A smaller seed is no smaller a program.
        max_shrink_iters: 0,
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn jsy3_steps_as_its_handout_says(seed: u64) {
        agree(3, seed);
    }

    #[test]
    fn jsy4_steps_as_its_handout_says(seed: u64) {
        agree(4, seed);
    }

    #[test]
    fn jsy5_steps_as_its_handout_says(seed: u64) {
        agree(5, seed);
    }
}
