//! In every language and every notation that `derive` writes, a true tree is correct, and one slip costs one node
//! and the one below it.

use serde_json::Value;

use crate::common::steplab;
use crate::{checked, derived, wrong_nodes};

const FORMATS: [&[&str]; 5] = [
    &["--full", "--width", "400"],
    &["--full", "--width", "20"],
    &["--format", "indented"],
    &["--format", "braces"],
    &["--format", "latex", "--width", "40"],
];

/// A result, and a wrong one to put for it.
const SWAPS: [(&str, &str); 8] = [
    ("number", "string"),
    ("string", "number"),
    ("bool", "number"),
    ("Nat", "Bool"),
    ("Bool", "Nat"),
    ("Int", "Unit"),
    ("true", "false"),
    ("false", "true"),
];

fn seeds() -> std::ops::Range<u64> {
    0..if std::env::var_os("STEPLAB_THOROUGH").is_some() { 12 } else { 1 }
}

fn goals(language: &str, kind: &str, seed: u64) -> Vec<String> {
    let seed = seed.to_string();
    let flags = ["exercise", "--lang", language, "--kind", kind, "--seed", &seed, "--count", "2"];
    let sheet = steplab(&flags, "");
    assert_eq!(sheet.status, 0, "{language} {kind}: {}", sheet.text());
    if kind != "reduce" {
        let key = steplab(&[&flags[..], &["--answers"]].concat(), "").stdout;
        assert_eq!(checked(language, &[], &key)["status"], "correct", "{key}");
        return sheet.stdout.lines().map(str::to_owned).collect();
    }
    // A step starts from a whole state, as the first line of a reduction does.
    let first_state = |program: &str| {
        let key = steplab(&["trace", "--lang", language, "--format", "steps", "-e", program], "").stdout;
        let state = key.lines().find(|line| !line.starts_with("//") && !line.starts_with("(*")).unwrap();
        format!("{} --> ?", state.split("    ").next().unwrap().trim())
    };
    sheet.stdout.lines().map(first_state).collect()
}

/// Each result that ends a judgment of `text`, by its offset, with another to put there.
fn slips(text: &str) -> Vec<(usize, &str, String)> {
    let digits = ["1", "2", "3", "4", "5", "6", "7", "8"].map(|digit| (digit, "9"));
    let mut found = Vec::new();
    for (old, new) in SWAPS.into_iter().chain(digits) {
        for (at, _) in text.match_indices(old) {
            let before = text[..at].trim_end_matches(['\\', ' ']);
            let after = &text[at + old.len()..];
            let is_result = [" :", "⇓", "⟶", "⇒", "arrow}$"].iter().any(|sign| before.ends_with(sign));
            let is_last = ["\n", "  ", " by ", "}}"].iter().any(|end| after.starts_with(end));
            let line = text[..at].rsplit('\n').next().unwrap();
            if is_result && is_last && !line.starts_with("\\slwhere") {
                found.push((at, old, new.to_owned()));
            }
        }
    }
    found
}

/// Whether `blamed` are the rules of a node that ends in `result` and of the one below it, or one of these.
fn is_local(blamed: &[Value], node: &Value, below: &Value, result: &str) -> bool {
    let rules: Vec<&Value> = blamed.iter().map(|wrong| &wrong["rule"]).collect();
    let own = &node["rule"];
    let is_here = [vec![own], vec![below], vec![own, below], vec![below, own]].contains(&rules);
    let mut premises = node["premises"].as_array().into_iter().flatten();
    (is_here && node["conclusion"].as_str().unwrap().ends_with(result))
        || premises.any(|premise| is_local(blamed, premise, own, result))
}

fn hold(languages: &[&str], kind: &str) {
    let mut spoiled = 0;
    for (language, seed) in languages.iter().flat_map(|language| seeds().map(move |seed| (language, seed))) {
        let mut random = fastrand::Rng::with_seed(seed);
        for goal in goals(language, kind, seed) {
            let tree: Value = serde_json::from_str(&derived(language, &goal, &["--json"])).unwrap();
            for format in FORMATS {
                let text = derived(language, &goal, format);
                let result = checked(language, &["--require-rules"], &text);
                assert!(
                    result["status"] == "correct" && result["nodes"].as_u64() > Some(0),
                    "{language}\n{text}\n{result}"
                );
                let Some((at, old, new)) = random.choice(slips(&text)) else { continue };
                let text = [&text[..at], &new, &text[at + old.len()..]].concat();
                let result = checked(language, &[], &text);
                assert_eq!(result["status"], "wrong", "{language}\n{text}\n{result}");
                assert!(is_local(&wrong_nodes(&result), &tree, &Value::Null, old), "{language}\n{text}\n{result}");
                spoiled += 1;
            }
        }
    }
    assert!(spoiled >= languages.len(), "only {spoiled} trees were spoiled");
}

#[test]
fn typing_derivations_read_back_and_a_slip_stays_local() {
    hold(&["jsy4", "jsy5", "jsy4-2016", "jsy5-2016", "jsy4-2024", "jsy5-2024", "scala", "stlc"], "type");
}

#[test]
fn big_steps_read_back_and_a_slip_stays_local() {
    hold(&["jsy3", "scala", "fae", "imp"], "eval");
}

#[test]
fn small_steps_read_back_and_a_slip_stays_local() {
    hold(
        &["jsy3", "jsy4", "jsy5", "jsy3-2024", "jsy4-2024", "jsy5-2024", "scala", "stack", "arith", "stlc", "imp"],
        "reduce",
    );
    hold(&["jsy4-2016", "jsy5-2016", "jsy3.rules"], "reduce");
}

/// These have no number or truth value to spoil, so the result gets a further binder.
#[test]
fn lambda_steps_read_back_and_a_slip_is_found() {
    for language in ["lambda", "lambda-by-name", "lambda-normal", "lambda-beta"] {
        for (goal, format) in seeds().flat_map(|seed| goals(language, "reduce", seed)).zip(FORMATS.iter().cycle()) {
            let text = derived(language, &goal, format);
            assert_eq!(checked(language, &["--require-rules"], &text)["status"], "correct", "{language}\n{text}");
            let text = derived(language, &goal, &["--format", "indented"]);
            let text = text.replacen('⟶', "⟶ λstray.", 1);
            let result = checked(language, &[], &text);
            assert!(result["status"] == "wrong" && wrong_nodes(&result).len() == 1, "{language}\n{text}\n{result}");
        }
    }
}

#[test]
fn what_is_cut_over_lines_or_holds_no_number_reads_back() {
    let long = "trait T case class A(Int) case class B(Int); var x: Int = 0; val y: Int = x = x + 1; \
        val iffy: Int = 2; A(y) match { case A(n) => x = n + iffy case B(n) => n }";
    for (language, goal) in [
        ("scala", format!("|- {long} : ?")),
        ("scala", format!("|- {long} ⇒ ?")),
        ("jsy3.rules", "-undefined --> ?".to_owned()),
        ("jsy3.rules", "undefined === false --> ?".to_owned()),
        (
            concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rule_files/fixtures/handouts/contexts.rules"),
            "⟨∅, let r = 1 in r⟩ → ?".to_owned(),
        ),
    ] {
        for format in FORMATS.into_iter().chain([&["--format", "latex"][..]]) {
            let text = derived(language, &goal, format);
            let result = checked(language, &["--require-rules"], &text);
            assert_eq!(result["status"], "correct", "{text}\n{result}");
        }
    }
}
