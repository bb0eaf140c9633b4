//! Writes assignments as TOML. Comments are not kept, since one may hold a solution.

use std::rc::Rc;

use toml::{Table, Value};

use super::problem::{Homework, Problem, RulesTest, Task};
use crate::semantics::{Fault, Source};

fn table_of(homework: &Homework) -> Table {
    let mut table: Table = homework.source.text.parse().unwrap_or_default();
    table.insert("title".to_owned(), homework.title.as_str().into());
    table.remove("files");
    table
}

/// Each problem's table. It names its language, which may have come from a flag or have been guessed.
fn problem_tables<'t>(table: &'t mut Table, homework: &'t Homework) -> Vec<(&'t mut Table, &'t Problem)> {
    let names_language = table.contains_key("language");
    let listed = table.get_mut("problem").and_then(Value::as_array_mut).into_iter().flatten();
    let mut tables: Vec<_> = listed.filter_map(Value::as_table_mut).zip(&homework.problems).collect();
    for (own, problem) in tables.iter_mut().filter(|_| !names_language) {
        own.insert("language".to_owned(), problem.bench.name.as_str().into());
    }
    tables
}

fn with_files(mut table: Table, files: &[Rc<Source>]) -> String {
    let carried: Table =
        files.iter().filter_map(|file| Some((file.name.clone()?, file.text.as_str().into()))).collect();
    if !carried.is_empty() {
        table.insert("files".to_owned(), carried.into());
    }
    table.to_string()
}

/// The test, with what the solution makes of it.
fn recorded(test: &RulesTest) -> Value {
    let mut table = Table::new();
    let mut record = |key: &str, value: Value| table.insert(key.to_owned(), value);
    record("run", test.run.as_str().into());
    match &test.expected.ending {
        Ok(value) => {
            record("gives", value.shown.as_str().into());
            value.ty.as_deref().and_then(|ty| record("type", ty.into()))
        }
        Err(error) => record("fails", if error.fault == Fault::Type { "type" } else { "run" }.into()),
    };
    if !test.expected.printed.is_empty() {
        record("prints", test.expected.printed.clone().into());
    }
    table.into()
}

/// The assignment with no solution and no hidden test. It carries the rule files that it needs.
pub fn students_copy(homework: &Homework) -> String {
    let mut table = table_of(homework);
    table.insert("for-students".to_owned(), true.into());
    for (own, problem) in problem_tables(&mut table, homework) {
        own.remove("solution");
        own.remove("size");
        let mut is_partial = own.remove("hidden").is_some();
        if let Task::Rules(task) = &problem.task {
            let visible = task.tests.iter().filter(|test| !test.is_hidden);
            own.insert("rules".to_owned(), true.into());
            own.insert("tests".to_owned(), Value::Array(visible.map(recorded).collect()));
            is_partial = true;
        }
        if is_partial {
            own.insert("partial".to_owned(), true.into());
        }
    }
    with_files(table, &homework.students_rule_files())
}

/// The whole assignment, solutions and all, carrying the rule files that `is_carried` picks.
pub fn self_contained_copy(homework: &Homework, is_carried: impl Fn(&str) -> bool) -> String {
    let mut table = table_of(homework);
    for (own, problem) in problem_tables(&mut table, homework) {
        if problem.requires_rules {
            own.insert("require-rules".to_owned(), true.into());
        }
    }
    let mut files = homework.rule_files();
    files.retain(|file| file.name.as_deref().is_some_and(&is_carried));
    with_files(table, &files)
}

/// An assignment of problems of one `kind`, such as `reduce`.
pub fn toml_of_problems(title: &str, language: &str, kind: &str, terms: &[String]) -> String {
    let problem = |term: &String| Value::Table(Table::from_iter([(kind.to_owned(), term.as_str().into())]));
    let mut table = Table::new();
    table.insert("title".to_owned(), title.into());
    table.insert("language".to_owned(), language.into());
    table.insert("problem".to_owned(), Value::Array(terms.iter().map(problem).collect()));
    table.to_string()
}
