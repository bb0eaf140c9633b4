//! An assignment, once it has been read.

use std::rc::Rc;

use super::outcome::{Outcome, Workbench};
use crate::rule_files::agreement::Reference;
use crate::semantics::Source;

/// The word that a test has in place of the student's term.
pub const ANSWER: &str = "ANSWER";

pub struct Homework {
    /// The TOML that it was read from.
    pub source: Rc<Source>,
    pub title: String,
    pub text: String,
    pub problems: Vec<Problem>,
    /// It is a copy for students, so marking with it must not give answers away.
    pub is_for_students: bool,
}

impl Homework {
    pub fn points(&self) -> f64 {
        self.problems.iter().map(|problem| problem.points).sum()
    }

    /// The rule files that it reads, each once, by their names in it. Those of solutions are among them.
    pub fn rule_files(&self) -> Vec<Rc<Source>> {
        let solutions = self.problems.iter().filter_map(|problem| match &problem.task {
            Task::Rules(task) => Some(&task.solution.as_ref()?.bench.files),
            _ => None,
        });
        each_once(self.students_rule_files().iter().chain(solutions.flatten()))
    }

    /// Those that a student is given.
    pub fn students_rule_files(&self) -> Vec<Rc<Source>> {
        let mut files = Vec::new();
        for problem in &self.problems {
            files.extend(&problem.bench.files);
            if let Task::Counterexample(Property::Differs(other)) = &problem.task {
                files.extend(&other.files);
            }
        }
        each_once(files.into_iter())
    }
}

fn each_once<'f>(files: impl Iterator<Item = &'f Rc<Source>>) -> Vec<Rc<Source>> {
    let mut once: Vec<Rc<Source>> = Vec::new();
    for file in files {
        if once.iter().all(|seen| seen.name != file.name) {
            once.push(Rc::clone(file));
        }
    }
    once
}

pub struct Problem {
    pub text: String,
    pub points: f64,
    /// Its language, definitions and budget.
    pub bench: Workbench,
    pub requires_rules: bool,
    /// Whether the site marks an answer while it is typed.
    #[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "the site's editors use it"))]
    pub has_live_marking: bool,
    /// This copy lacks something that the teacher's marking uses.
    pub is_partial: bool,
    pub task: Task,
    pub solution: Option<String>,
}

pub enum Task {
    Reduce(String),
    Derive(String),
    Value { term: String, expected: Outcome },
    Type { term: String, expected: String },
    Program(Vec<ProgramTest>),
    Counterexample(Property),
    Rules(RulesTask),
    Manual,
}

impl Task {
    /// Its key in the file.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Reduce(_) => "reduce",
            Self::Derive(_) => "derive",
            Self::Value { .. } => "value",
            Self::Type { .. } => "type",
            Self::Program(_) => "program",
            Self::Counterexample(_) => "counterexample",
            Self::Rules(_) => "rules",
            Self::Manual => "manual",
        }
    }
}

pub struct ProgramTest {
    /// Holds [`ANSWER`].
    pub run: String,
    pub gives: String,
    pub expected: Outcome,
    pub is_hidden: bool,
}

pub enum Property {
    Stuck,
    IllTypedButRuns,
    ChangesType,
    Differs(Workbench),
}

pub struct RulesTask {
    /// A students' copy has none.
    pub solution: Option<RulesSolution>,
    pub tests: Vec<RulesTest>,
}

pub struct RulesSolution {
    pub text: String,
    pub bench: Workbench,
    pub reference: Reference,
}

pub struct RulesTest {
    pub run: String,
    pub expected: Outcome,
    pub is_hidden: bool,
}
