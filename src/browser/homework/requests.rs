//! The requests about homework. `web/src/protocol.ts` has their types.

use serde::Deserialize;
use serde_json::Value;

use super::assignments::{self, Assignments, problem_at, task_of};
use super::reductions;
use super::task::Task;
use super::trees::{self, FlatTree, TreeFormat};
use crate::browser::languages::Languages;
use crate::browser::outside::Outside;
use crate::marking::assignments::answers::answer_file;
use crate::marking::assignments::students_copy;
use crate::semantics::{Entry, Limits, Result, Source};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum TaskName {
    Free { language: String, given: String },
    Problem { file: String, index: usize },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum HomeworkRequest {
    RulesOf { task: TaskName, conclusion: Option<String> },
    Premises { task: TaskName, conclusion: String, abbreviations: Vec<(String, String)>, rule: String },
    MarkTree { task: TaskName, tree: FlatTree },
    ReadTree { task: TaskName, text: String },
    WriteTree { task: TaskName, tree: FlatTree, format: TreeFormat },
    MarkReduction { task: TaskName, text: String },
    WriteReduction { task: TaskName, text: String },
    Assignment { file: String },
    StudentsCopy { file: String },
    Score { file: String, index: usize, answer: String },
    WriteAnswers { answers: Vec<String> },
    ReadAnswers { file: String, text: String },
}

fn task_named(name: TaskName, languages: &mut Languages, kept: &mut Assignments, outside: &Outside) -> Result<Task> {
    /// It is marked on each key, so a term that never ends must be given up soon.
    const STEPS: u64 = 1_000_000;
    match name {
        TaskName::Free { language, given } => {
            let limits = Limits { steps: STEPS, ..Limits::default() };
            let given = Some(given).filter(|given| !given.trim().is_empty());
            Ok(Task {
                language: languages.chosen(&language, outside)?,
                program: given.as_ref().map(|term| Entry::program(Source::typed(term), limits)),
                given,
                definitions: String::new(),
                requires_rules: false,
                limits,
                is_problem: false,
            })
        }
        TaskName::Problem { file, index } => {
            Ok(task_of(problem_at(kept.get(&file, &languages.registry, outside)?, index)?))
        }
    }
}

pub fn serve_homework(
    request: HomeworkRequest,
    languages: &mut Languages,
    kept: &mut Assignments,
    outside: &Outside,
) -> Result<Value> {
    use HomeworkRequest::*;
    let registry = &languages.registry.clone();
    let mut named = |task| task_named(task, languages, kept, outside);
    match request {
        RulesOf { task, conclusion } => Ok(trees::rules(&named(task)?, conclusion.as_deref())),
        Premises { task, conclusion, abbreviations, rule } => {
            trees::premises(&named(task)?, &conclusion, &abbreviations, &rule)
        }
        MarkTree { task, tree } => trees::mark(&named(task)?, tree),
        ReadTree { task, text } => trees::read(&named(task)?, text),
        WriteTree { task, tree, format } => trees::write(&named(task)?, tree, format, registry).map(Value::from),
        MarkReduction { task, text } => reductions::mark(&named(task)?, text, registry),
        WriteReduction { task, text } => Ok(reductions::as_file(&named(task)?, text, registry).into()),
        Assignment { file } => Ok(assignments::describe(kept.get(&file, registry, outside)?)),
        StudentsCopy { file } => Ok(students_copy(kept.get(&file, registry, outside)?).into()),
        Score { file, index, answer } => {
            Ok(assignments::score(problem_at(kept.get(&file, registry, outside)?, index)?, answer, registry))
        }
        WriteAnswers { answers } => Ok(answer_file(&answers).into()),
        ReadAnswers { file, text } => assignments::answers_in(kept.get(&file, registry, outside)?, text),
    }
}
