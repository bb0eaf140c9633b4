//! Compares the machine with a second JavaScripty stepper that shares no code with it and really substitutes.

#[path = "../common/mod.rs"]
mod common;
mod generate;
mod instances;
mod read;
mod step;
mod term;

use std::collections::BTreeSet;
use std::fmt::Debug;

use common::steplab;
use serde_json::Value;
use step::{Halt, Stepper};
use term::{Dialect, Expr, Name, Program};

const MOST_STEPS: usize = 50;
/// Of a term's debugging text. The machine prints any shorter term in full.
const LONGEST_STATE: usize = 8000;

fn is_thorough() -> bool {
    std::env::var_os("STEPLAB_THOROUGH").is_some()
}

fn programs(dialect: Dialect, usually: u64) -> impl Iterator<Item = Program> {
    (0..if is_thorough() { 25 * usually } else { usually }).map(move |seed| generate::program(dialect, seed))
}

/// Unlike `==`, this takes `NaN` for itself and tells `0` from `-0`.
fn tree(term: &impl Debug) -> String {
    format!("{term:?}")
}

struct NaiveStep {
    chain: Vec<Name>,
    state: Expr,
    memory: Vec<Expr>,
}

/// The naive stepper's first steps, and the status that a run of just that many has.
fn naive_run(program: &Program) -> (Vec<NaiveStep>, &'static str) {
    let mut stepper = Stepper::new(program);
    let mut steps = vec![NaiveStep { chain: Vec::new(), state: program.body.clone(), memory: Vec::new() }];
    loop {
        let state = match &steps[steps.len() - 1].state {
            Expr::Marker(_) | Expr::Failure(_) => return (steps, "runtime-error"),
            v if stepper.is_value(v) => return (steps, "value"),
            e if steps.len() > MOST_STEPS || (steps.len() > 1 && tree(e).len() > LONGEST_STATE) => {
                return (steps, "limit");
            }
            e => match stepper.step(e) {
                Ok(next) | Err(Halt::Abort(next)) => next,
                Err(Halt::Stuck) => panic!("{} gets stuck at {e:?}", program.source()),
            },
        };
        steps.push(NaiveStep { chain: std::mem::take(&mut stepper.chain), state, memory: stepper.memory.clone() });
    }
}

fn assert_same_step(program: &Program, line: &Value, step: &NaiveStep) {
    let context = || format!("{line}\n{}", program.source());
    assert_eq!(line["rules"], Value::from(step.chain.clone()), "{}", context());
    let whole = |text: &Value| Some(text.as_str().unwrap().to_owned()).filter(|text| !text.contains('…'));
    if let Some(text) = whole(&line["state"]) {
        assert_eq!(tree(&read::state(program.dialect, &text)), tree(&step.state), "{}", context());
    }
    assert_eq!(line["memory"].as_object().map_or(0, |cells| cells.len()), step.memory.len(), "{}", context());
    for (a, contents) in (1..).zip(&step.memory) {
        if let Some(text) = whole(&line["memory"][format!("a{a}")]) {
            assert_eq!(tree(&read::value(program.dialect, &text)), tree(contents), "{}", context());
        }
    }
}

/// A printed state without addresses is a program, and goes on by the same rules from there.
fn assert_resumes(program: &Program, text: &str, rest: &[NaiveStep]) {
    // Once its cast is gone, `null` no longer has an object's type.
    let has_sign = text
        .match_indices('-')
        .any(|(at, _)| text[at + 1..].starts_with(|next: char| next.is_ascii_digit() || next == 'I'));
    if has_sign || ["error", "null", "…"].iter().any(|word| text.contains(word)) {
        return;
    }
    let mut stepper = steplab::Stepper::new(&program.dialect.name(), text).unwrap_or_else(|error| panic!("{error}"));
    for step in rest {
        assert_eq!(stepper.step().unwrap().unwrap().rules, step.chain, "{text}");
    }
}

fn agree(lab: u8, edition: u16) {
    let (dialect, mut fired) = (Dialect { lab, edition }, BTreeSet::new());
    let name = dialect.name();
    for program in programs(dialect, if lab == 3 { 48 } else { 24 }) {
        let (steps, status) = naive_run(&program);
        let most = (steps.len() - 1).max(1).to_string();
        let mut lines =
            steplab(&["trace", "--json", "--lang", &name, "--max-steps", &most, "-"], program.source()).json();
        let result = lines.pop().unwrap();
        assert_eq!((&result["status"], lines.len()), (&status.into(), steps.len()), "{result}\n{}", program.source());
        lines.iter().zip(&steps).for_each(|(line, step)| assert_same_step(&program, line, step));
        let last_pure = steps[..steps.len().div_ceil(2)].iter().rposition(|step| step.memory.is_empty()).unwrap();
        assert_resumes(&program, lines[last_pure]["state"].as_str().unwrap(), &steps[last_pure + 1..]);
        fired.extend(steps.into_iter().flat_map(|step| step.chain));
    }
    // Agreement shows little unless the programs reach the rules.
    let book = steplab(&["rules", "--json", "--lang", &name], "").json();
    let small: Vec<&str> =
        book.iter().filter(|entry| entry["judgment"] == "step").map(|entry| entry["rule"].as_str().unwrap()).collect();
    let missed: Vec<&&str> = small.iter().filter(|rule| !fired.contains(**rule)).collect();
    assert!(missed.len() <= if is_thorough() { 0 } else { small.len() / 3 }, "{name} never used {missed:?}");
}

macro_rules! dialects {
    ($($test:ident: $lab:literal, $edition:literal;)*) => {$(
        #[test]
        fn $test() {
            agree($lab, $edition);
        }
    )*};
}

dialects! {
    jsy3_steps_as_its_handout_says: 3, 2014;
    jsy4_steps_as_its_handout_says: 4, 2014;
    jsy5_steps_as_its_handout_says: 5, 2014;
    jsy3_2016_steps_as_its_handout_says: 3, 2016;
    jsy4_2016_steps_as_its_handout_says: 4, 2016;
    jsy5_2016_steps_as_its_handout_says: 5, 2016;
    jsy3_2024_steps_as_its_handout_says: 3, 2024;
    jsy4_2024_steps_as_its_handout_says: 4, 2024;
    jsy5_2024_steps_as_its_handout_says: 5, 2024;
}
