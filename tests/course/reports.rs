//! What a report tells apart, what it puts together, and what it counts as passed.

use libtest_mimic::Trial;
use serde_json::Value;

use crate::common::desk::Desk;
use crate::common::{steplab, steplab_with};
use crate::{assert_has, test, this_program, trials};

pub fn trials() -> Vec<Trial> {
    trials![
        three_bugs_in_one_rule_are_three_findings,
        only_the_last_failures_can_be_retested,
        an_error_is_no_pass_where_its_form_is_missing,
        a_missing_case_of_a_helper_is_one_finding,
        a_wrong_type_error_is_laid_to_a_typing_rule,
        a_parser_that_refuses_most_programs_is_told_so,
    ]
}

const SCALA: &str = "driver scala --debug --keep-going";

fn scala_findings(bugs: &str) -> Vec<Value> {
    test("--lang scala --count 0 --json", &format!("{SCALA} {bugs} {{dir}}")).json()
}

fn three_bugs_in_one_rule_are_three_findings() {
    let findings = scala_findings("--bug=cases-by-position --bug=cases-may-be-missing --bug=branches-may-differ");
    assert!(findings.iter().all(|finding| finding["suspects"][0] == "TypeMatch"), "{findings:#?}");
    let expects = |words: &str| findings.iter().any(|finding| finding["expected"].as_str().unwrap().contains(words));
    assert!(findings.iter().any(|finding| finding["kind"] == "rejects"), "{findings:#?}");
    assert!(expects("no case for") && expects("found `Boolean`"), "{findings:#?}");
    for finding in &findings {
        let passing = finding["passing"].as_str().unwrap();
        assert!(passing.contains("match") && findings.iter().all(|other| other["program"] != passing), "{finding}");
    }
}

fn only_the_last_failures_can_be_retested() {
    let (desk, program) = (Desk::new(), this_program());
    let test = |flags: &str, bugs: &str| {
        let words = format!("test --lang scala {flags} -- PROGRAM {SCALA} {bugs} {{dir}}");
        let words: Vec<&str> =
            words.split_whitespace().map(|word| if word == "PROGRAM" { &program } else { word }).collect();
        steplab_with(desk.folder(), &[("XDG_CACHE_HOME", desk.path("cache").to_str().unwrap())], &words, "")
    };
    assert_has(&test("--retest", ""), 2, &["no test of scala is on record"]);
    assert_has(&test("--count 0", "--bug=lazy-is-by-name --bug=any-traits-are-equal"), 1, &["2 findings"]);
    let partly = test("--retest", "--log=log --bug=lazy-is-by-name");
    assert_has(&partly, 1, &["1. EvalForce", "1 finding in", "Passing now: "]);
    assert!(!desk.read("log").contains("def "), "{}", desk.read("log"));
    assert_has(&test("--retest", ""), 0, &["No findings"]);
    assert_has(&test("--retest", ""), 0, &["Nothing failed last time"]);
}

fn an_error_is_no_pass_where_its_form_is_missing() {
    let sheet = test("--lang stack --count 0 --csv", "driver stack --bug=only-arithmetic").stdout;
    let [rules, cells] = [0, 1].map(|row| sheet.lines().nth(row).unwrap().split(',').collect::<Vec<_>>());
    let passed: Vec<&str> =
        rules.iter().zip(cells).filter(|(_, cell)| *cell == "passed").map(|(rule, _)| *rule).collect();
    assert!(passed.contains(&"add") && passed.contains(&"divByZero"), "{passed:?}");
    let missing = ["assign", "fetch", "call", "ret", "while", "pushFun"];
    assert!(!passed.iter().any(|rule| missing.iter().any(|start| rule.starts_with(start))), "{passed:?}");
}

fn a_missing_case_of_a_helper_is_one_finding() {
    let outcome =
        test("--lang jsy4 --count 0", "driver jsy4-2014 --bug=substitution-lacks-variables --debug --keep-going {dir}");
    assert_has(&outcome, 1, &["1 finding in", "the fault may be in substitution", "also      DoCall"]);
    assert!(!outcome.stdout.contains("Not written yet"), "{}", outcome.stdout);
}

fn a_wrong_type_error_is_laid_to_a_typing_rule() {
    for (bug, rule) in [("--bug=match-is-ill-typed", "TypeMatch"), ("--bug=match-fails", "EvalMatch")] {
        let findings = scala_findings(bug);
        assert!(!findings.is_empty() && findings.iter().all(|finding| finding["suspects"][0] == rule), "{findings:#?}");
    }
}

fn a_parser_that_refuses_most_programs_is_told_so() {
    let outcome = test("--lang scala", &format!("{SCALA} --bug=early-parser {{dir}}"));
    assert_has(&outcome, 2, &["most programs cannot be judged", "the course's parser refuses it"]);
    let braces = steplab(&["test", "--lang", "stack", "--", "x", "-encodedCommand", "", "-inputFormat", "xml"], "");
    assert_has(&braces, 2, &["PowerShell", "quotes"]);
}
