//! What `steplab test` says of a command that cannot be used, and what its report holds.

use libtest_mimic::Trial;

use crate::common::steplab;
use crate::{assert_has, test, trials};

pub fn trials() -> Vec<Trial> {
    trials![
        bad_usage_runs_nothing,
        a_command_that_fails_is_quoted,
        a_silent_starter_is_told_about_its_main,
        another_edition_is_named,
        a_finding_shows_its_program_and_its_rule,
        unwritten_rules_are_listed_together,
        no_command_of_the_repl_starts_a_process,
    ]
}

fn bad_usage_runs_nothing() {
    assert_has(&test("--json", "driver stack"), 2, &["`--lang`"]);
    assert_has(&test("--lang stack", "driver stack {} {dir}"), 2, &["both"]);
    let missing = steplab(&["test", "--lang", "stack", "--", "no-such-interpreter < x"], "");
    assert_has(&missing, 2, &["no such command", "no shell"]);
}

fn a_command_that_fails_is_quoted() {
    assert_has(&test("--lang jsy3", "child fail"), 2, &["exit status 3", "Lab3.scala does not compile"]);
    assert_has(&test("--lang scala", "child chat"), 2, &["does not print what an interpreter of scala"]);
}

fn a_silent_starter_is_told_about_its_main() {
    assert_has(&test("--lang stack", "driver stack --no-main"), 2, &["prints nothing", "`let _ = main ()`"]);
}

fn another_edition_is_named() {
    for (language, driver, right) in [
        ("jsy5", "jsy5-2016 --debug", "jsy5-2016"),
        ("jsy5-2016", "jsy5-2014", "jsy5"),
        ("jsy4", "jsy4-2018 --debug", "jsy4-2016"),
        ("jsy3", "jsy3-2024 --debug", "jsy3-2024"),
        ("jsy3-2024", "jsy3-2015", "jsy3"),
        ("jsy3", "jsy4-2014 --debug", "jsy4"),
    ] {
        let outcome = test(&format!("--lang {language}"), &format!("driver {driver} --keep-going {{dir}}"));
        assert_has(&outcome, 2, &["speaks another", &format!("`--lang {right}`")]);
    }
}

fn a_finding_shows_its_program_and_its_rule() {
    let run = |flags| test(flags, "driver scala --bug=lazy-is-by-name --debug --keep-going {dir}");
    let [finding] = &run("--lang scala --count 0 --json").json()[..] else { panic!("not one finding") };
    let [program, expected, got] = ["program", "expected", "got"].map(|key| finding[key].as_str().unwrap());
    assert_eq!(steplab(&["run", "--lang", "scala", "-e", program], "").stdout.trim(), expected);
    assert_ne!(got, expected);
    assert_has(&run("--lang scala --count 0"), 1, &[program, "── EvalForce", "1 finding in", "of 46 rules passed"]);
}

fn unwritten_rules_are_listed_together() {
    let outcome = test("--lang stack --count 0", "driver stack --bug=while-unwritten --bug=debug-unwritten");
    let list = outcome.stdout.split("Not written yet").nth(1).unwrap_or_default();
    let rules: Vec<&str> = list.lines().skip(1).map_while(|line| line.split_whitespace().next()).collect();
    assert_eq!((outcome.status, rules), (1, vec!["debug", "while"]), "{}", outcome.stdout);
}

/// A transcript can do only what the REPL can.
fn no_command_of_the_repl_starts_a_process() {
    let desk = crate::common::desk::Desk::new();
    let command = format!("{} child mark started", crate::this_program());
    desk.write("a.session", format!("jsy3> :test --lang stack -- {command}\njsy3> :! {command}\n"));
    desk.run(&["replay", "--update", "a.session"], "");
    assert_eq!(desk.read("a.session").matches("error").count(), 2);
    assert_eq!(desk.names(), ["a.session"]);
    desk.run(&["test", "--lang", "stack", "--", &crate::this_program(), "child", "mark", "started"], "");
    assert_eq!(desk.names(), ["a.session", "started"]);
}
