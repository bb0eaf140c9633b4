//! The contracts that scripts rely on: exit statuses, JSON and which stream gets what.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::common::desk::Desk;
use crate::common::steplab;

const ENDLESS: &str = "(function f(n) { return console.log(n), f(n + 1) })(0)";
const COUNTDOWN: &str = "(function f(n) { return n < 1 ? 0 : 1 + f(n - 1) })(5000)";

#[test]
fn exit_statuses() {
    let cases: &[(&[&str], i32)] = &[
        (&["run", "-e", "-1"], 0),
        (&["run", "--max-steps", "2", "-e", "1 + 2 + 3"], 0),
        (&["run", "-e", "1 +"], 1),
        (&["run", "-e", "1(2)"], 1),
        (&["type", "-e", "1 + true"], 1),
        (&["derive", "-e", "1(2)"], 1),
        (&["debug", "-e", "x"], 1),
        (&["run"], 2),
        (&["run", "missing.jsy"], 2),
        (&["missing.jsy"], 2),
        (&["run", "--lang", "cobol", "-e", "1"], 2),
        (&["run", "--lang", "jsy4", "--semantics", "big", "-e", "1"], 2),
        (&["trace", "--only", "DoNothing", "-e", "1"], 2),
        (&["trace", "--from", "3", "--to", "2", "-e", "1"], 2),
        (&["rules", "DoNothing"], 2),
        (&["replay", "src"], 2),
        (&["run", "--max-steps", "1", "-e", "1 + 2 + 3"], 3),
        (&["trace", "-e", ENDLESS], 3),
    ];
    for &(args, status) in cases {
        let outcome = steplab(args, "");
        assert_eq!((outcome.status, outcome.stderr.is_empty()), (status, status == 0), "{args:?}: {}", outcome.stderr);
    }
}

#[test]
fn a_mistyped_command_gets_a_suggestion_unless_it_is_a_file() {
    let desk = Desk::new();
    for args in [&["rnu"][..], &["rnu", "a.jsy"], &["Run", "-e", "1"]] {
        let outcome = desk.run(args, "");
        assert!(outcome.status == 2 && outcome.stderr.contains("`steplab run`"), "{outcome:?}");
    }
    assert_eq!(desk.write("rnu", "6 * 7").run(&["rnu"], "").stdout, "42\n");
}

#[test]
fn results_and_diagnostics_go_to_different_streams() {
    let outcome = steplab(&["run", "-e", "console.log('hi'), 1(2)"], "");
    assert!(outcome.stdout == "hi\n" && outcome.stderr.contains("TypeErrorCall"), "{outcome:?}");
    assert_eq!(steplab(&["run", "--lang", "stack", "-"], "1 . 2").stdout, "1\n");
}

#[test]
fn json_shapes() {
    let cases: &[&[&str]] = &[
        &["run", "--lang", "jsy4", "-e", "console.log('hi'), 9"],
        &["run", "-e", "1 + 1(2)"],
        &["run", "-e", "1 +"],
        &["run", "--lang", "jsy4", "-e", "!1"],
        &["run", "--semantics", "big", "-e", "1 + 1"],
        &["run", "--max-steps", "7", "-e", ENDLESS],
        &["run", "--stats", "-e", "var x = 1; x + x"],
        &["type", "-e", "1 < 2"],
        &["derive", "--lang", "jsy4", "-e", "-true"],
        &["trace", "--lang", "jsy4", "-e", "(1 + 2) * 3"],
        &["trace", "-e", "var x = 1; console.log(x)"],
        &["trace", "--lang", "stack", "-e", "1 |> x x ."],
    ];
    let shown = cases
        .iter()
        .map(|args| format!("$ {}\n{}", args.join(" "), steplab(&[args, &["--json"][..]].concat(), "").stdout));
    assert_snapshot!(shown.collect::<String>());
}

#[test]
fn several_files_give_a_result_each_and_the_worst_status() {
    let desk = Desk::new();
    desk.write("a.jsy", "1(2)").write("b.stk", "1 .").write("c.sc", "1 + 2");
    let outcome = desk.run(&["run", "--json", "a.jsy", "b.stk", "c.sc"], "");
    let results: Vec<Value> =
        outcome.json().iter().map(|line| json!([line["file"], line["lang"], line["status"]])).collect();
    assert_eq!(
        json!(results),
        json!([["a.jsy", "jsy3", "runtime-error"], ["b.stk", "stack", "value"], ["c.sc", "scala", "value"]])
    );
    assert_eq!((outcome.status, outcome.stderr.as_str()), (1, ""));
    let outcome = desk.run(&["run", "missing.jsy", "c.sc"], "");
    assert!(outcome.status == 2 && outcome.stdout.ends_with("==> c.sc <==\n3\n"), "{outcome:?}");
    assert_eq!(desk.run(&["run", "--json", "--lang", "jsy4", "c.sc"], "").result()["lang"], "jsy4");
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    desk.write("endless.jsy", ENDLESS);
    for command in
        ["run endless.jsy", "trace --max-steps 1000000000 endless.jsy", "trace --json endless.jsy", "< endless.jsy"]
    {
        let outcome = desk.shell(&format!("(\"$0\" {command}; echo $? >&2) | head -n 1"));
        assert_eq!(String::from_utf8_lossy(&outcome.stderr), "0\n", "{command}");
    }
}

#[test]
fn colour_is_for_terminals_unless_asked_for() {
    assert!(!steplab(&["trace", "-e", "1 + 2"], "").stdout.contains('\u{1b}'));
    let coloured = steplab(&["trace", "--color", "always", "-e", "1 + 2"], "").stdout;
    assert!(coloured.contains('\u{1b}') && !coloured.contains('^'), "{coloured}");
}

#[test]
fn filters_keep_the_true_step_numbers() {
    let program = COUNTDOWN.replace("5000", "6");
    let trace = |flags: &[&str]| steplab(&[&["trace", "--json", "-e", &program], flags].concat(), "").json();
    let whole = trace(&[]);
    let such_that = |keep: &dyn Fn(u64, &[Value]) -> bool| -> Vec<Value> {
        let is_kept =
            |line: &&Value| line["step"].as_u64().is_none_or(|step| keep(step, line["rules"].as_array().unwrap()));
        whole.iter().filter(is_kept).cloned().collect()
    };
    assert_eq!(trace(&["--from", "5", "--to", "9"]), such_that(&|step, _| (5..=9).contains(&step)));
    assert_eq!(trace(&["--to", "0"]), such_that(&|step, _| step == 0));
    assert_eq!(trace(&["--from", "900"]), such_that(&|_, _| false));
    assert_eq!(
        trace(&["--only", "searchif,DoCallRec", "--from", "4"]),
        such_that(&|step, rules| step >= 4 && rules.iter().any(|rule| rule == "SearchIf" || rule == "DoCallRec"))
    );
}

#[test]
fn late_steps_can_be_traced_without_raising_the_limit() {
    let trace = steplab(&["trace", "--json", "--from", "20000", "--to", "20000", "-e", COUNTDOWN], "").json();
    assert_eq!((trace.len(), &trace[0]["step"], &trace[1]["value"]), (2, &json!(20000), &json!("5000")));
}

#[test]
fn stats_count_what_the_trace_shows() {
    for (language, program) in [
        ("jsy3", "const f = function f(x) { return x < 1 ? -x : f(x - 1) }; console.log(f(2) + 'a'), 1 + 1(2)"),
        ("jsy4", "const f = (a: number) => ({ a: a + 1 }); f(1 + 1).a < (() => 2)()"),
        ("jsy5", "var o = { a: 1 + 1 }; ((ref x: number) => x = x + 1)(o.a); (<{ a: number }>null).a = 1"),
        ("jsy5-2024", "var a = 1; ((x: ref number, y: number) => x = y)(a, a + 1)"),
        ("stack", "3 |> x : |> n 0 n = ? 1 ; n ; Return ; |> f x f # . 0 1 /"),
        ("scala", "lazy val l: Int = 1 + 1; def f(n: Int): Int = if (n < 1) l else f(n - 1); f(2) + l"),
    ] {
        let mut counts = json!({});
        let trace = steplab(&["trace", "--json", "--lang", language, "-e", program], "").json();
        for rule in trace.iter().filter_map(|line| line["rules"].as_array()).flatten() {
            let count = &mut counts[rule.as_str().unwrap()];
            *count = json!(count.as_u64().unwrap_or(0) + 1);
        }
        let result = steplab(&["run", "--json", "--stats", "--lang", language, "-e", program], "").result();
        assert_eq!(result["stats"]["rules"], counts, "{program}");
    }
}

#[test]
fn a_language_name_is_an_extension() {
    for language in ["jsy3", "jsy4", "jsy5", "stack", "scala"] {
        let file = format!("one.{language}");
        assert_eq!(Desk::new().write(&file, "1").run(&["run", "--json", &file], "").result()["lang"], language);
    }
}

#[test]
fn export_writes_the_whole_run_in_the_format_that_the_extension_names() {
    let desk = Desk::new();
    let exports = ["html", "TEX", "json", "steps", "txt", "doc"].map(|extension| format!(":export run.{extension}\n"));
    let outcome = desk.run(&[], format!(":step (1 + 2) * 3\n\n{}:step\n", exports.concat()));
    assert!(outcome.stderr.contains("names no format") && outcome.stdout.ends_with("9\n"), "{outcome:?}");
    assert_eq!(desk.names(), ["run.TEX", "run.html", "run.json", "run.steps", "run.txt"]);
    for (file, format) in [("html", "html"), ("TEX", "latex"), ("json", "json"), ("steps", "steps"), ("txt", "text")] {
        let traced = desk.run(&["trace", "--lang", "jsy3", "--format", format, "-e", "(1 + 2) * 3"], "");
        assert_eq!(desk.read(&format!("run.{file}")), traced.stdout, "{format}");
    }
}
