//! Marks all that one student handed in.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::answers::{Answer, split};
use super::grading::mark_answer;
use super::headings::number_in_name;
use super::mark::{ProblemMark, Standing, rounded};
use super::problem::{Homework, Problem, Task};
use crate::lang::{Registry, is_rule_file};
use crate::marking::verdict::Verdict;
use crate::semantics::words::counted;
use crate::semantics::{Diagnostic, Source, file_name};

/// Each is marked, so their number is part of a problem's budget.
const MOST_ATTEMPTS: usize = 4;

pub enum Contents {
    Text(Rc<Source>),
    /// A picture, a PDF or the like.
    ForAPerson,
    Unreadable(Diagnostic),
}

pub struct HandedIn {
    pub name: String,
    pub contents: Contents,
}

pub struct StudentMarks {
    pub name: String,
    /// For each problem.
    pub marks: Vec<ProblemMark>,
    /// For each problem, the answer that was marked.
    pub answers: Vec<Option<Answer>>,
    /// The files that only a person can read.
    pub for_a_person: Vec<String>,
    /// What else was handed in and not marked, and why.
    pub unmarked: Vec<String>,
}

impl StudentMarks {
    pub fn score(&self, homework: &Homework) -> f64 {
        let scores = self.marks.iter().zip(&homework.problems).filter_map(|(mark, problem)| mark.score(problem.points));
        rounded(scores.fold(0.0, |sum, score| sum + score))
    }

    /// The worst of its problems'.
    pub fn standing(&self) -> Standing {
        self.marks.iter().map(ProblemMark::standing).max().unwrap_or(Standing::Manual)
    }
}

/// A student's files, sorted out by problem.
struct Sorting<'h> {
    homework: &'h Homework,
    answers: Vec<Vec<Answer>>,
    /// For each problem, a file that is named for it and that could not be marked.
    obstacles: Vec<Option<ProblemMark>>,
    /// Such a file with no problem's name, which may hold any answer.
    obstacle: Option<ProblemMark>,
    for_a_person: Vec<String>,
    unmarked: Vec<String>,
}

impl Sorting<'_> {
    /// The problem that a file or its folder is named for.
    fn problem_named(&self, path: &str) -> Option<usize> {
        let problems = &self.homework.problems;
        let folder = path.rsplit(['/', '\\']).nth(1).filter(|folder| !folder.starts_with(char::is_numeric));
        let numbers = [Some(path), folder].into_iter().flatten().filter_map(number_in_name);
        let mut named = numbers.filter(|number| (1..=problems.len()).contains(number));
        let mut for_rules = (1..).zip(problems).filter(|(_, problem)| matches!(problem.task, Task::Rules(_)));
        let only_for_rules = for_rules.next().filter(|_| for_rules.next().is_none() && is_rule_file(path));
        named.next().or(only_for_rules.map(|(number, _)| number))
    }

    /// Whether the student has handed back a file of the assignment itself.
    fn is_handout(&self, file: &HandedIn, text: &str) -> bool {
        let is_given = || self.homework.students_rule_files().iter().any(|given| given.text.trim() == text.trim());
        file.name.to_lowercase().ends_with(".toml") || (is_rule_file(&file.name) && is_given())
    }

    fn add(&mut self, file: &HandedIn, is_only_file: bool) {
        let problems = self.answers.len();
        let name = &file.name;
        let named = self.problem_named(name);
        let obstacle = match &file.contents {
            Contents::Text(source) if self.is_handout(file, &source.text) => return,
            Contents::Text(source) => {
                // A student's only file is often named for the homework, as `ex3.txt` is.
                let mut found = if is_only_file { split(source, problems, None) } else { Vec::new() };
                if found.len() < 2
                    || found.iter().any(|(_, answer)| answer.is_blank()) && named.is_some()
                    || problems == 1
                {
                    found = split(source, problems, named.or((problems == 1).then_some(1)));
                }
                if found.is_empty() && !source.text.trim().is_empty() {
                    let hint = "give each answer a heading, such as `Problem 2`, or a file, such as problem2.txt";
                    let error = Diagnostic::usage(format!("{} does not say which problem it answers", file_name(name)));
                    self.unmarked.push(error.message.clone());
                    self.obstacle.get_or_insert(ProblemMark::unreadable(&error.hint(hint)));
                }
                for (number, answer) in found {
                    match self.answers.get_mut(number.wrapping_sub(1)) {
                        Some(answers) => answers.extend((!answer.is_blank()).then_some(answer)),
                        None => self.unmarked.push(format!("{name} answers problem {number}, but there is none")),
                    }
                }
                return;
            }
            Contents::ForAPerson => {
                self.for_a_person.push(name.clone());
                ProblemMark::for_a_person(format!("{} needs a person", file_name(name)))
            }
            Contents::Unreadable(error) => {
                self.unmarked.push(error.message.clone());
                Verdict::unreadable(0, error).into()
            }
        };
        let slot = named.filter(|_| !is_only_file).map_or(&mut self.obstacle, |number| &mut self.obstacles[number - 1]);
        slot.get_or_insert(obstacle);
    }
}

/// A fault in the marker itself must not cost the rest of the class their marks.
fn marked_safely(problem: &Problem, answer: &Answer, registry: &Registry) -> ProblemMark {
    let marked = catch_unwind(AssertUnwindSafe(|| mark_answer(problem, answer, registry)));
    marked.unwrap_or_else(|_| ProblemMark::for_a_person("steplab failed on this answer, so it needs a person"))
}

/// Of several answers, the worst counts, so that guessing does not pay. One that cannot be read is taken for notes.
fn mark_attempts(problem: &Problem, attempts: Vec<Answer>, registry: &Registry) -> Option<(ProblemMark, Answer)> {
    let count = attempts.len();
    if count > MOST_ATTEMPTS {
        let error = Diagnostic::usage(format!("there are {count} answers to this problem"));
        return Some((ProblemMark::unreadable(&error), attempts.into_iter().next()?));
    }
    let marked = attempts.into_iter().map(|answer| (marked_safely(problem, &answer, registry), answer));
    let order = |mark: &ProblemMark| (mark.standing() == Standing::Unreadable, mark.share.unwrap_or(0.0));
    let (mut mark, answer) =
        marked.reduce(|worst, next| if order(&next.0) < order(&worst.0) { next } else { worst })?;
    if count > 1 && mark.standing() == Standing::Wrong {
        mark.verdict = mark.verdict.note(format!("there are {}, and the worst counts", counted(count, "answer")));
    }
    Some((mark, answer))
}

/// `files` are named from the student's own folder.
pub fn mark_student(homework: &Homework, name: String, files: &[HandedIn], registry: &Registry) -> StudentMarks {
    let count = homework.problems.len();
    let mut sorting = Sorting {
        homework,
        answers: vec![Vec::new(); count],
        obstacles: vec![None; count],
        obstacle: None,
        for_a_person: Vec::new(),
        unmarked: Vec::new(),
    };
    files.iter().for_each(|file| sorting.add(file, files.len() == 1));
    let Sorting { answers, obstacles, obstacle, for_a_person, unmarked, .. } = sorting;
    let obstacle = obstacle.filter(|_| answers.iter().all(Vec::is_empty));
    let mut student = StudentMarks { name, marks: Vec::new(), answers: Vec::new(), for_a_person, unmarked };
    for ((problem, attempts), own_obstacle) in homework.problems.iter().zip(answers).zip(obstacles) {
        let (mark, answer) = mark_attempts(problem, attempts, registry).unzip();
        let is_manual = matches!(problem.task, Task::Manual);
        // What is written beside a picture may only point to it.
        let has_picture = own_obstacle.as_ref().is_some_and(|own| own.standing() == Standing::Manual);
        let mark = mark.filter(|mark| !has_picture || mark.standing() != Standing::Unreadable);
        let mark = mark.or_else(|| own_obstacle.or(obstacle.clone()).filter(|_| !is_manual));
        let blank = || mark_answer(problem, &Answer::from(Source::typed("")), registry);
        student.marks.push(mark.unwrap_or_else(blank));
        student.answers.push(answer);
    }
    student
}
