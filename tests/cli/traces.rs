//! A trace for a script keeps each term on a line, and one for a person is laid out.

use serde_json::{Value, json};

use crate::common::steplab;

fn long_program() -> String {
    (0..30).map(|n| format!("const value{n} = {n} + 1;\n")).chain(["value0".into()]).collect()
}

fn first_step(flags: &[&str]) -> String {
    steplab(&[&["trace", "--lang", "jsy3", "--from", "1", "--to", "1", "-"], flags].concat(), long_program()).stdout
}

#[test]
fn a_pipe_gets_a_term_on_a_line() {
    let whole = long_program().replacen("0 + 1", "1", 1).replace('\n', " ");
    assert_eq!(first_step(&[]).lines().nth(1).map(str::trim), Some(whole.as_str()));
}

#[test]
fn a_width_lays_out_and_folds() {
    insta::assert_snapshot!(first_step(&["--width", "40"]));
    assert_eq!(
        first_step(&["--width", "40", "--no-fold"])
            .lines()
            .filter(|line| line.trim_start().starts_with("const"))
            .count(),
        30
    );
    assert_eq!(steplab(&["trace", "--json", "--width", "40", "-e", "1"], "").status, 2);
}

#[cfg(unix)]
#[test]
fn a_terminal_gets_it_laid_out_and_folded() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_steplab"));
    command.args(["trace", "--color", "never", "--to", "0", "-e", &long_program()]).env_remove("STEPLAB_EDITION");
    let shown = rexpect::session::spawn_command(command, Some(300_000)).unwrap().exp_eof().unwrap();
    assert!(shown.contains("const value1 = 1 + 1;\r\n") && shown.contains("more statements"), "{shown}");
}

#[test]
fn a_warning_goes_to_standard_error_and_changes_nothing_else() {
    let program = "console.log('x is', 5)";
    for verb in [&["run"][..], &["run", "--json"], &["trace"], &["type"], &["derive"]] {
        let outcome = steplab(&[verb, &["-e", program]].concat(), "");
        assert!(outcome.status == 0 && !outcome.stdout.contains("warning"), "{outcome:?}");
        assert_eq!(outcome.stderr.matches("warning: ").count(), 1, "{outcome:?}");
    }
    assert_eq!(steplab(&["run", "-e", program], "").stdout, "5\nundefined\n");
}

#[test]
fn a_flat_derivation_is_the_nested_one() {
    fn nested(lines: &[Value], id: &Value) -> Value {
        let mut node = lines.iter().find(|line| line["id"] == *id).unwrap().clone();
        node["premises"] = node["premises"].as_array().unwrap().iter().map(|id| nested(lines, id)).collect();
        node.as_object_mut().unwrap().remove("id");
        node
    }
    for flags in [["-e", "const x = 1; x + -x"], ["-e", "(x: number) => !x"], ["--depth=1", "-e(1 + 2) * 3"]] {
        let derive = |more: &[&str]| steplab(&[&["derive", "--json"], &flags[..], more].concat(), "");
        assert_eq!(nested(&derive(&["--flat"]).json(), &json!(0)), derive(&[]).result());
    }
}

#[test]
fn a_very_deep_derivation_can_be_written_either_way() {
    let program = "(function f(n) { return n < 1 ? 0 : f(n - 1) })(200)";
    let flat = steplab(&["derive", "--json", "--flat", "-e", program], "").json();
    let nested = steplab(&["derive", "--json", "-e", program], "").stdout;
    assert!(flat.len() > 1800 && nested.matches("\"premises\"").count() == flat.len());
}

#[test]
fn an_answer_key_shows_a_negation_that_is_still_to_be_done() {
    let key = steplab(&["trace", "--format", "steps", "-e", "-1"], "").stdout;
    assert_eq!(key, "-(1)\n--> -1    by DoNeg\n");
}
