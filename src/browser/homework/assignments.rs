//! A document's assignment.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::task::{ShownStanding, ShownVerdict, Task};
use crate::browser::languages::FilesRead;
use crate::browser::outside::Outside;
use crate::lang::Registry;
use crate::marking::assignments::answers::{Answer, split};
use crate::marking::assignments::paper::statement;
use crate::marking::assignments::{Defaults, Homework, Problem, Task as Kind, load, mark_answer};
use crate::semantics::{Diagnostic, Result, Source, file_name};

struct LoadedAssignment {
    file: String,
    files: FilesRead,
    homework: Result<Homework>,
}

/// Keeps the last assignment for as long as its files are the same, since loading one tries all its problems.
#[derive(Default)]
pub struct Assignments(Option<LoadedAssignment>);

impl Assignments {
    pub fn get(&mut self, file: &str, registry: &Registry, outside: &Outside) -> Result<&Homework> {
        self.0.take_if(|last| last.file != file || !last.files.are_unchanged(outside));
        let loaded = self.0.get_or_insert_with(|| {
            let mut files = FilesRead::default();
            let source = files.read(file, outside).ok_or_else(|| Diagnostic::usage(format!("there is no file {file}")));
            let read = &mut |path: &str| Ok(files.read(path, outside));
            let homework = source.and_then(|source| load(&source, read, registry, &Defaults::default()));
            LoadedAssignment { file: file.to_owned(), files, homework }
        });
        loaded.homework.as_ref().map_err(Diagnostic::clone)
    }
}

pub fn problem_at(homework: &Homework, index: usize) -> Result<&Problem> {
    homework.problems.get(index).ok_or_else(|| Diagnostic::usage(format!("there is no problem {}", index + 1)))
}

/// The page's editor for a problem, and the goal or the term that this starts from.
fn editor_of(problem: &Problem) -> (&'static str, Option<&String>) {
    match &problem.task {
        Kind::Derive(goal) => ("tree", Some(goal)),
        Kind::Reduce(term) => ("reduction", Some(term)),
        Kind::Value { .. } | Kind::Type { .. } | Kind::Program(_) | Kind::Counterexample(_) => ("term", None),
        Kind::Rules(_) => ("rules", None),
        Kind::Manual => ("prose", None),
    }
}

pub fn task_of(problem: &Problem) -> Task {
    let given = editor_of(problem).1.cloned();
    Task {
        language: problem.bench.language.clone(),
        program: given.as_ref().map(|term| problem.bench.entry(term)),
        given,
        definitions: problem.bench.definitions.clone(),
        requires_rules: problem.requires_rules,
        limits: problem.bench.limits,
        is_problem: true,
    }
}

pub fn describe(homework: &Homework) -> Value {
    let described = |problem: &Problem| {
        let (instruction, given) = statement(problem);
        let is_manual = matches!(problem.task, Kind::Manual);
        json!({
            "editor": editor_of(problem).0,
            "text": problem.text.trim(),
            "instruction": instruction,
            "given": given.trim(),
            "definitions": if is_manual { "" } else { problem.bench.definitions.as_str() },
            "language": problem.bench.name,
            "points": problem.points,
            "marksLive": problem.has_live_marking,
        })
    };
    let problems: Value = homework.problems.iter().map(described).collect();
    let files = homework.students_rule_files();
    let named = files.iter().filter_map(|file| Some((file_name(file.name.as_deref()?), file.text.as_str())));
    let rule_files: BTreeMap<&str, &str> = named.collect();
    json!({ "title": homework.title, "text": homework.text.trim(), "problems": problems, "ruleFiles": rule_files })
}

pub fn score(problem: &Problem, answer: String, registry: &Registry) -> Value {
    let answer = Answer::from(Source::typed(answer));
    let mark = mark_answer(problem, &answer, registry);
    let score = mark.score(problem.points);
    let mut verdict = ShownVerdict::from(&mark.verdict);
    if score.is_none() || answer.is_blank() {
        verdict.standing = ShownStanding::Open;
    }
    json!({ "standing": verdict.standing, "message": verdict.message, "score": score })
}

/// The answer to each problem in an answer file.
pub fn answers_in(homework: &Homework, text: String) -> Result<Value> {
    let found = split(&Source::typed(text), homework.problems.len(), None);
    if found.is_empty() {
        return Err(Diagnostic::usage("this file has no heading of a problem").hint("write one as `Problem 1`"));
    }
    let answer_to = |number: usize| {
        let own = found.iter().filter(|(headed, _)| *headed == number);
        Vec::from_iter(own.map(|(_, answer)| answer.text())).join("\n")
    };
    Ok((1..=homework.problems.len()).map(answer_to).collect())
}
