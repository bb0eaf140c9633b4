//! Deep, wide and explosive input.

use crate::common::steplab;
use crate::{checked, wrong_nodes};

const DEPTH: usize = 50_000;
const COUNTING: &str = "n ::= <integer>

judgment n counted

  --------- Zero
  0 counted

  n > 0    n1 = n - 1    n1 counted
  --------------------------------- Next
  n counted
";

fn assert_deep_tree_is_correct(text: &str) {
    let folder = tempfile::tempdir().unwrap();
    let rules = folder.path().join("counting.rules");
    std::fs::write(&rules, COUNTING).unwrap();
    let result = checked(rules.to_str().unwrap(), &[], text);
    assert_eq!(
        (result["status"].as_str(), result["nodes"].as_u64()),
        (Some("correct"), Some(DEPTH as u64 + 1)),
        "{result}"
    );
}

fn upwards(line: impl Fn(usize) -> String) -> String {
    (1..=DEPTH).map(line).collect()
}

#[test]
fn deep_bars_do_not_overflow() {
    assert_deep_tree_is_correct(&format!(
        "0 counted\n{}",
        upwards(|number| format!("------ Next\n{number} counted\n"))
    ));
}

#[test]
fn deep_braces_do_not_overflow() {
    let opened = upwards(|number| format!("{} counted by Next {{\n", DEPTH + 1 - number));
    assert_deep_tree_is_correct(&format!("{opened}0 counted by Zero {{}}{}", "}".repeat(DEPTH)));
}

#[test]
fn deep_fractions_do_not_overflow() {
    let closed = upwards(|number| format!("}}{{{number}\\ counted}}\n"));
    assert_deep_tree_is_correct(&format!("{}0\\ counted{closed}", "\\frac{".repeat(DEPTH)));
}

#[test]
fn deep_numbered_lines_do_not_overflow() {
    let lines = upwards(|number| format!("{number}. {number} counted   Next {}\n", number - 1));
    assert_deep_tree_is_correct(&format!("0. 0 counted   Zero\n{lines}"));
}

#[test]
fn a_tree_that_is_too_deep_to_indent_reads_back() {
    for format in
        [&["--format", "indented"][..], &["--format", "braces"], &["--full"], &["--format", "latex", "--full"]]
    {
        let program = ["derive", "--lang", "imp", "-e", "x := 0; while x < 60 do x := x + 1"];
        let text = steplab(&[&program, format].concat(), "").stdout;
        assert_eq!(checked("imp", &[], &text)["nodes"], 487, "{format:?}");
        assert_eq!(checked("imp", &[], &text)["status"], "correct", "{format:?}");
    }
}

#[test]
fn abbreviations_and_macros_that_double_end_at_a_limit() {
    let names: String = (1..60).map(|number| format!("T{number} = T{0} -> T{0}\n", number - 1)).collect();
    let doubling = format!("T0 = Nat\n{names}\n------- T-Var\nx:T59 |- x : T59\n");
    for text in [doubling.as_str(), "\\def\\a{\\a\\a} \\frac{}{\\a}"] {
        let outcome = steplab(&["check", "--lang", "stlc", "--max-source", "1", "-"], text);
        assert_eq!(outcome.status, 3, "{}", outcome.text());
    }
}

#[test]
fn a_part_that_is_used_twice_is_judged_once() {
    let sums = (1..8).scan("1".to_owned(), |sum, number| {
        *sum = format!("({sum}) + ({sum})");
        Some(format!("{}. |- {sum} : number   TypeArith {number}, {number}\n", number + 1))
    });
    let result = checked("jsy4", &[], &format!("1. |- 1 : number   TypeBool\n{}", sums.collect::<String>()));
    assert_eq!((result["nodes"].as_u64(), wrong_nodes(&result).len()), (Some(8), 1), "{result}");
}
