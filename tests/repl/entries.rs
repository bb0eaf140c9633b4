//! Entries: where they end, and what they leave behind.

use insta::assert_snapshot;

use crate::common::steplab;
use crate::desk::{Desk, session};

#[test]
fn an_entry_that_fails_changes_nothing() {
    let jsy5 =
        ["var x = 1", "const o = { a: 1 }", "x = 2; o.a = 2; const y = 3; (<{ a: number }>null).a", "x + o.a", "y"];
    let typed = session("jsy5", &jsy5);
    assert_eq!(typed.answers[3], "2: number\n");
    assert!(typed.last().contains("`y` is not declared"));
    assert_eq!(session("jsy3", &["const x = 1", "const x = 2; x(x)", "x"]).last(), "1");
    assert_eq!(session("stack", &["1 |> x 7", "2 |> x 8 True +", "x"]).last(), "stack: top → 1 :: 7 :: ∅");
}

#[test]
fn an_entry_that_hits_a_limit_or_is_abandoned_changes_nothing() {
    let endless = "def f(n: Int): Int = f(x = n + 1)";
    assert_eq!(session("scala", &["var x: Int = 1", endless, ":set max-steps 500", "f(1)", "x"]).last(), "1: Int");
    assert_eq!(session("jsy5", &["var x = 1", ":step x = 2; x = 3", "", ":abort", "x"]).last(), "1: number");
}

#[test]
fn each_language_keeps_its_own_environment() {
    let lines = ["const x = 3", ":lang jsy4", "const x = 4", ":lang stack", "5", ":lang jsy3", "x", ":reset", ":env"];
    let typed = session("jsy3", &[&lines[..], &[":lang jsy4", "x"]].concat());
    assert_eq!([&typed.answers[6], &typed.answers[8], typed.last()], ["3\n", "No name is bound.\n", "4: number"]);
}

#[test]
fn only_unfinished_input_continues() {
    let jsy3 =
        ["function f(n) {", "  // note", "", "  return n +", "    1", "}", "f(", "1)", "- 1", "/* a", ":env */ 2"];
    let more = ["true ?", "1", ": 2", ":step (1 +", "2)", ":continue", "1 + )", "'open", "(1 +", ":env"];
    let stack = [":lang stack", ": |> n", "  n Return", "; |> id", "\"two", ":env\"", "True ? 1 ;", "2 ;"];
    assert_snapshot!(session("jsy3", &[&jsy3[..], &more, &stack].concat()).text);
}

#[test]
fn unfinished_input_at_the_end_is_reported() {
    assert!(steplab(&[], "(1 +").stderr.contains("the end of the input"));
}

#[test]
fn a_trait_can_be_typed_line_by_line() {
    let lines = ["trait Shape", "case class Dot()", "case class Line(Int)", "case class Pair(Shape, Shape)"];
    let usage = ["Pair(Dot(), Line(2)) match {", "case Dot() => 0", "case Line(n) => n", "case Pair(a, b) => 7", "}"];
    assert_eq!(session("scala", &[&lines[..], &usage].concat()).last(), "7: Int");
}

#[test]
fn in_the_stack_language_a_colon_also_opens_a_function() {
    let lines = [
        "4 |> step",
        ": step Return ; |> f",
        ":1 Return; |> g",
        ":step f #",
        ":continue",
        ":contniue",
        ":g # Return; #",
    ];
    assert_snapshot!(session("stack", &lines).text);
}

#[test]
fn slips_get_suggestions() {
    let names = ["const total = 1", "totl", ":stpe 1", ":re", ":zzz", ":lang jsy", ":lang Scale", ":help contniue"];
    let arguments = [":rule doarth", ":set max-step 5", ":set depth x", ":env 1", ":type", ":type 1", ":why", ":back"];
    assert_snapshot!(session("jsy3", &[names, arguments].concat()).text);
}

#[test]
fn every_command_in_the_help_has_help_of_its_own_and_survives_odd_arguments() {
    let help = session("jsy3", &[":help all"]);
    let commands: Vec<&str> =
        help.last().lines().filter_map(|line| line.strip_prefix("  :")?.split_whitespace().next()).collect();
    assert!(commands.len() > 30, "{commands:?}");
    let explained = session("jsy3", &commands.iter().map(|name| format!(":help {name}")).collect::<Vec<_>>());
    for (name, answer) in commands.iter().zip(&explained.answers) {
        assert!(answer.starts_with(&format!(":{name}")), "{answer}");
    }
    let arguments =
        ["", "0", "-1", "18446744073709551615", "99999999999999999999", "@", ".", "é", "not", "--depth", "a1.", "x:"];
    for (language, program) in [("jsy5", "var x = 1; x + 2"), ("stack", "1 2 +"), ("scala", "1 + 2 + 3")] {
        let usable = commands.iter().filter(|name| !["quit", "tutorial", "quiz", "check"].contains(name));
        let lines: Vec<String> = usable
            .flat_map(|name| arguments.map(|argument| format!(":abort\n:step {program}\n:{name} {argument}")))
            .chain([":abort".to_owned(), ":abort".to_owned()])
            .collect();
        assert_eq!(session(language, &lines).last(), "No run is paused.");
    }
}

#[test]
fn nothing_runs_after_quit() {
    let outcome = steplab(&[], "1 + 1\n:quit\n2 + 2\n");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, "2\n"));
}

#[test]
fn loading_a_file_switches_to_its_language() {
    let desk = Desk::new();
    desk.write("my file.jsy", "var n = 2\n").write("one.scala", "val n: Int = 1\n");
    assert_eq!(desk.session("jsy3", &[":load my file.jsy", "n = n + 1"]).last(), "3: number");
    assert_eq!(desk.session("jsy3", &[":load 'one.scala'", "n"]).last(), "1: Int");
    assert!(desk.run(&["one.scala"], "n + 1\n").stdout.ends_with("2: Int\n"));
}

#[test]
fn functions_are_abbreviated_unless_asked_for_in_full() {
    let lines = ["const f = x => 1", "const g = f", "const f = x => 2", ":step g(f)", ":set functions full", ":back 0"];
    assert_snapshot!(session("jsy3", &lines).text);
}
