//! `steplab test --each`, and the grade of one interpreter.

use std::collections::HashMap;

use libtest_mimic::Trial;
use serde_json::Value;

use crate::common::desk::Desk;
use crate::common::{Outcome, steplab_with};
use crate::{assert_has, this_program, trials};

pub fn trials() -> Vec<Trial> {
    trials![
        a_class_gets_a_row_for_each_student,
        a_second_run_tests_only_what_has_changed,
        everyone_gets_the_same_programs,
        gradescope_gets_a_point_for_each_rule,
        one_interpreter_gets_a_sheet_too,
        a_folder_without_students_is_refused,
    ]
}

/// Tests mini-Scala drivers, each of which takes more arguments from the file `own` in its folder.
fn test(desk: &Desk, flags: &[&str]) -> Outcome {
    let program = this_program();
    let command = ["--", &program, "driver", "scala", "--own", "--debug", "--keep-going", "{dir}"];
    let cache = desk.path(".cache");
    let variables = [("XDG_CACHE_HOME", cache.to_str().unwrap())];
    steplab_with(
        desk.folder(),
        &variables,
        &[&["test", "--lang", "scala", "--count", "5"], flags, &command].concat(),
        "",
    )
}

fn rows(sheet: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(sheet.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn a_class_gets_a_row_for_each_student() {
    let desk = Desk::new();
    desk.write("class/ada/own", "").write("class/José/own", "--bug=lazy-is-by-name");
    desk.write("class/cy/own", "--bug=lazy-is-by-name --bug=match-unwritten").write("class/di/broken", "");
    desk.write("class/ed.zip", "").write("class/notes.txt", "").write("class/Desktop.ini", "");
    let build = format!("\"{}\" child build", this_program());
    let outcome = test(&desk, &["--each", "class", "--build", &build, "-o", "grades.csv"]);
    assert_has(&outcome, 1, &["5 students: 1 correct, 2 wrong, 1 not built, 1 unusable", "leaves out class"]);
    let commonest =
        outcome.stderr.split("The commonest faults:").nth(1).unwrap().split_whitespace().collect::<Vec<_>>();
    assert_eq!(commonest[..3], ["EvalForce", "2", "students,"]);

    let [jose, ada, cy, di, ed] = &rows(&desk.read("grades.csv"))[..] else { panic!("{}", desk.read("grades.csv")) };
    let cells = |row: &HashMap<String, String>, columns: &str| {
        columns.split(' ').map(|own| &*row[own]).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(cells(ada, "score points status EvalForce"), "46 46 correct passed");
    assert_eq!(cells(jose, "status EvalForce EvalMatch TypeIf"), "wrong failed passed passed");
    assert_eq!(cells(cy, "EvalForce EvalMatch EvalConstruct TypeIf"), "failed failed blocked passed");
    assert_eq!(cells(di, "score status TypeIf"), "0 not-built blocked");
    assert!(di["message"].contains("own: no such file") && jose["file"].ends_with("José"), "{di:?}");
    assert!(ed["score"] == "0" && ed["message"].contains("not a folder"), "{ed:?}");
    for row in [jose, cy] {
        assert_eq!(row["score"], row.values().filter(|cell| *cell == "passed").count().to_string());
    }
}

fn a_second_run_tests_only_what_has_changed() {
    let desk = Desk::new();
    desk.write("class/a/own", "--log=../../a.log").write("class/b/own", "--log=../../b.log --bug=lazy-is-by-name");
    let statuses = |flags: &[&str]| {
        ["a.log", "b.log"].iter().for_each(|log| _ = desk.write(log, ""));
        let outcome = test(&desk, &[&["--each", "class", "--json"], flags].concat());
        let statuses: Vec<Value> = outcome.json().iter().map(|student| student["status"].clone()).collect();
        (statuses, ["a.log", "b.log"].map(|log| !desk.read(log).is_empty()))
    };
    assert_eq!(statuses(&[]), (vec!["correct".into(), "wrong".into()], [true, true]));
    assert_eq!(statuses(&[]), (vec!["correct".into(), "wrong".into()], [false, false]));
    desk.write("class/b/own", "--log=../../b.log");
    assert_eq!(statuses(&[]), (vec!["correct".into(), "correct".into()], [false, true]));
    assert_eq!(statuses(&["--fresh"]).1, [true, true]);
}

fn everyone_gets_the_same_programs() {
    let desk = Desk::new();
    desk.write("class/a/own", "--log=../../a.log").write("class/b/own", "--log=../../b.log --bug=dynamic-scope");
    assert_has(&test(&desk, &["--each", "class", "--jobs", "1"]), 1, &["46 of 46 rules passed", "EvalCall failed"]);
    let (right, wrong) = (desk.read("a.log"), desk.read("b.log"));
    assert!(right.lines().count() > 150 && right.lines().all(|program| wrong.lines().any(|own| own == program)));
}

fn gradescope_gets_a_point_for_each_rule() {
    let desk = Desk::new();
    desk.write("submission/own", "--bug=lazy-is-by-name");
    let results = |flags: &[&str]| -> Value {
        test(&desk, &[&["--each", "submission", "--format", "gradescope", "-o", "results.json"], flags].concat());
        serde_json::from_str(&desk.read("results.json")).unwrap()
    };
    let graded = results(&[]);
    let tests = graded["tests"].as_array().unwrap();
    let failed = tests.iter().find(|test| test["name"] == "EvalForce").unwrap();
    assert!(tests.len() == 46 && failed["score"] == 0.0 && failed["max_score"] == 1.0 && failed["number"].is_string());
    assert!(failed["output"].as_str().unwrap().contains("lazy val"), "{failed}");
    assert_eq!(graded["score"], tests.iter().map(|test| test["score"].as_f64().unwrap()).sum::<f64>());

    let unbuilt = results(&["--build", "exit 3"]);
    assert!(unbuilt["score"] == 0.0 && unbuilt["output"].as_str().unwrap().contains("exit status 3"), "{unbuilt}");
}

fn one_interpreter_gets_a_sheet_too() {
    let desk = Desk::new();
    assert_eq!(test(desk.write("own", ""), &["--excel", "-o", "x.csv"]).status, 0);
    let sheet = std::fs::read_to_string(desk.path("x.csv")).unwrap();
    assert_eq!(rows(sheet.strip_prefix('\u{feff}').unwrap())[0]["score"], "46");
}

fn a_folder_without_students_is_refused() {
    let desk = Desk::new();
    assert_has(&test(desk.write("class/a.ml", ""), &["--each", "class"]), 2, &["no folder in class"]);
    assert_has(&test(&desk, &["--each", "lost"]), 2, &["cannot read lost"]);
    assert_has(&test(&desk, &["--build", "exit 4"]), 2, &["the build fails with exit status 4"]);
}
