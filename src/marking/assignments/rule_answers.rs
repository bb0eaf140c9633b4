//! Marks a student's rules by what they make of programs.

use std::rc::Rc;

use super::loose_rules::LaidOut;
use super::mark::ProblemMark;
use super::outcome::{Outcome, Workbench};
use super::problem::{RulesSolution, RulesTask, RulesTest};
use crate::lang::is_rule_file;
use crate::marking::verdict::Verdict;
use crate::rule_files::{self, Loaded};
use crate::semantics::words::{counted, quoted};
use crate::semantics::{Diagnostic, Fault, Result, Source, file_name};

/// In a folder of its own, so that no file that it extends has its name.
const ANSWER_FILE: &str = "answer/your.rules";

/// Reads `text`, which can extend only the problem's own language and the built-in ones.
fn loaded(bench: &Workbench, task: &RulesTask, text: String) -> Result<Loaded> {
    let solution = task.solution.as_ref().map(|solution| file_name(&solution.bench.name).trim_end_matches(".rules"));
    let mut given = bench.files.iter();
    let mut read = |path: &str| {
        let name = file_name(path);
        // A language's files extend one another in order, and two may share a name.
        let found =
            given.find(|file| file.name.as_deref().is_some_and(|own| file_name(own).eq_ignore_ascii_case(name)));
        let is_solution = solution.is_some_and(|stem| name.eq_ignore_ascii_case(&format!("{stem}.rules")));
        if found.is_none() && is_solution && rule_files::built_in_file(name).is_some() {
            return Err(Diagnostic::usage(format!("an answer to this problem cannot extend {name}")));
        }
        Ok(found.cloned())
    };
    rule_files::load(Source::new(Some(ANSWER_FILE.to_owned()), text), &mut read)
}

/// Reads `laid_out`. An error has its place in `answer`.
fn loaded_as(bench: &Workbench, task: &RulesTask, answer: &Rc<Source>, laid_out: &LaidOut) -> Result<Loaded> {
    loaded(bench, task, laid_out.text.clone()).map_err(|error| {
        let own = error.place.as_ref().filter(|place| place.source.name.as_deref() == Some(ANSWER_FILE));
        let in_answer = |offset: usize| laid_out.in_answer(offset).min(answer.text.len());
        match own.map(|place| in_answer(place.span.start)..in_answer(place.span.end)) {
            Some(span) => error.at(answer.place(span)),
            None => error,
        }
    })
}

/// The answer as rules that extend the problem's language, or else as a whole rule file.
fn language_of(bench: &Workbench, task: &RulesTask, answer: &Rc<Source>) -> Result<Loaded> {
    let read = |laid_out: LaidOut| loaded_as(bench, task, answer, &laid_out);
    let whole = || read(LaidOut::after("", &answer.text));
    if answer.text.lines().any(|line| line.trim_start().starts_with("extends ")) {
        return whole();
    }
    let base = file_name(&bench.name);
    let first_line = if is_rule_file(base) { format!("extends {base}\n") } else { format!("extends {base}.rules\n") };
    let extension = read(LaidOut::after(&first_line, &answer.text)).or_else(|error| {
        let judgment = loaded(bench, task, first_line.clone())?.judgment_line.ok_or(error)?;
        read(LaidOut::loosely(&first_line, &judgment, &answer.text))
    });
    let starts_runs = |line: &str| ["run ", "eval ", "type "].iter().any(|keyword| line.starts_with(keyword));
    if answer.text.lines().any(starts_runs) { whole().or(extension) } else { extension }
}

fn agrees(students: &Workbench, outcome: &Outcome, expected: &Outcome) -> bool {
    let have_one_type = match (&outcome.ending, &expected.ending) {
        (Ok(own), Ok(right)) => right.ty.is_none() || own.ty == right.ty,
        // A program that should be refused must not get as far as running, and the reverse.
        (Err(own), Err(right)) => (own.fault == Fault::Type) == (right.fault == Fault::Type),
        _ => false,
    };
    have_one_type && students.are_same_ending(outcome, expected) && outcome.printed == expected.printed
}

fn account(outcome: &Outcome) -> String {
    match &outcome.ending {
        Ok(value) if let Some(ty) = value.ty.as_ref().filter(|&ty| *ty != value.shown) => {
            format!("{} of the type {}", outcome.account(), quoted(ty))
        }
        Ok(_) => outcome.account(),
        Err(error) if error.fault == Fault::Type => "has no type".to_owned(),
        // The message could quote a rule of the solution.
        Err(error) => Outcome { ending: Err(Diagnostic::new(error.fault, "")), ..outcome.clone() }.account(),
    }
}

fn difference(students: &Workbench, test: &RulesTest) -> Option<String> {
    let own = match students.run(&test.run) {
        Ok(outcome) if agrees(students, &outcome, &test.expected) => return None,
        Ok(outcome) => account(&outcome),
        Err(error) if error.fault == Fault::Limit => "goes beyond the budget".to_owned(),
        Err(error) => format!("cannot be run ({})", error.message),
    };
    Some(format!("by your rules {} {own}, but by the right ones it {}", quoted(&test.run), account(&test.expected)))
}

/// Runs each of `suspects` in full, until one shows a difference.
fn smallest_difference(
    solution: &RulesSolution,
    students: &Workbench,
    suspects: impl Iterator<Item = Result<String>>,
) -> Result<Option<String>> {
    const MOST_SUSPECTS: usize = 500;
    // The definitions could capture a name that a small program leaves free.
    let without_definitions = |bench: &Workbench| Workbench { definitions: String::new(), ..bench.clone() };
    let (right, students) = (without_definitions(&solution.bench), without_definitions(students));
    for (count, suspect) in suspects.enumerate() {
        if count == MOST_SUSPECTS {
            return Err(Diagnostic::limit("the rules take too many steps on small programs"));
        }
        let run = suspect?;
        let Ok(expected) = right.run(&run) else { continue };
        if let Some(difference) = difference(&students, &RulesTest { run, expected, is_hidden: false }) {
            return Ok(Some(difference));
        }
    }
    Ok(None)
}

pub fn mark_rules(bench: &Workbench, task: &RulesTask, answer: &Rc<Source>) -> ProblemMark {
    let loaded = match language_of(bench, task, answer) {
        Ok(loaded) => loaded,
        Err(error) => return ProblemMark::unreadable(&error),
    };
    let students = Workbench { language: loaded.language, is_rule_file: true, ..bench.clone() };
    if let Some(solution) = &task.solution {
        match smallest_difference(solution, &students, solution.reference.suspects(&loaded.definition)) {
            Ok(Some(difference)) => return Verdict::wrong(0, difference).into(),
            Ok(None) => {}
            Err(error) => return ProblemMark::unreadable(&error),
        }
    }
    for test in &task.tests {
        match difference(&students, test) {
            Some(difference) if test.is_hidden => {
                return ProblemMark::from(Verdict::wrong(0, "the rules fail a hidden test")).for_teacher(difference);
            }
            Some(difference) => return Verdict::wrong(0, difference).into(),
            None => {}
        }
    }
    let tests = counted(task.tests.len(), "test");
    match task.solution.as_ref().map(|solution| &solution.reference) {
        Some(reference) => {
            let size = counted(reference.size(), "node");
            Verdict::correct(0, format!("the rules are right on {tests}, and on every program of up to {size}")).into()
        }
        None if task.tests.is_empty() => ProblemMark::for_a_person("the rules load; this copy has no test for them"),
        None => Verdict::correct(0, format!("the rules are right on {tests}")).into(),
    }
}
