//! Puts the marks of a file in the order of its sheet, and sums them up.

use std::rc::Rc;

use super::marking::Mark;
use super::written::FORMAT;
use crate::marking::assignment::{Assignment, text_of};
use crate::marking::verdict::{Status, TreeVerdict, Verdict};
use crate::semantics::words::{counted, interned, quoted};
use crate::semantics::{Diagnostic, Source};

/// The verdict on a line that has `problem` with an arrow after it, and is none of `read_lines`.
fn passed_over_step(problem: &str, source: &Rc<Source>, read_lines: &[usize]) -> Option<Verdict> {
    let unspaced = |text: &str| text.replace(char::is_whitespace, "");
    let problem = unspaced(problem);
    let mut start = 0;
    for line in source.text.split_inclusive('\n') {
        let place = source.place(start..start + line.trim_end().len());
        start += line.len();
        let has_arrow = |(_, rest): (&str, &str)| rest.contains(['→', '⟶']) || rest.contains("->");
        if unspaced(line).split_once(&problem).is_some_and(has_arrow) && !read_lines.contains(&place.line()) {
            let message =
                format!("line {} may be the reduction of this problem, but it is not read as one", place.line());
            return Some(Verdict::unreadable(0, &Diagnostic::syntax(place, message)).note(FORMAT));
        }
    }
    None
}

/// A verdict for each of the assignment's problems, and then one for each other piece of work that is not right.
pub fn in_order_of(assignment: &Assignment, marks: Vec<Mark>, source: &Rc<Source>) -> Vec<Verdict> {
    let read_lines: Vec<usize> = marks.iter().flat_map(|mark| &mark.work_lines).copied().collect();
    let (answers, others): (Vec<Mark>, Vec<Mark>) = marks.into_iter().partition(|mark| !mark.answers.is_empty());
    let (unread, mut others): (Vec<Mark>, Vec<Mark>) =
        others.into_iter().partition(|mark| mark.verdict.status == Status::Unreadable);
    let mut unread = unread.into_iter();
    let mut verdicts = Vec::new();
    for (number, problem) in assignment.problems.iter().enumerate() {
        let given = answers.iter().filter(|mark| mark.answers.contains(&number));
        // What could not be read may be the problem that seems to be missing.
        let verdict = given.map(|mark| &mark.verdict).max_by_key(|verdict| verdict.status).cloned();
        let missing = || {
            let wrong = || Verdict::wrong(0, format!("there is no reduction of {}", quoted(text_of(problem))));
            passed_over_step(text_of(problem), source, &read_lines).unwrap_or_else(wrong)
        };
        verdicts.push(verdict.or_else(|| unread.next().map(|mark| mark.verdict)).unwrap_or_else(missing));
    }
    others.retain(|mark| mark.verdict.status == Status::Wrong);
    let extra =
        others.into_iter().chain(unread).map(|mark| mark.verdict.note("this is not a problem of the assignment"));
    verdicts.extend(extra);
    verdicts
}

/// The verdict on a file of `problems`: that on the first wrong one, or else the first unreadable one.
pub fn summed_up(problems: &[Verdict], source: &Rc<Source>) -> Verdict {
    let worst = problems.iter().map(|verdict| verdict.status).max();
    let verdict = match (problems, problems.iter().position(|verdict| Some(verdict.status) == worst)) {
        ([only], _) => return only.clone(),
        (_, None) => {
            let start = source.text.len() - source.text.trim_start().len();
            let message = "there is no reduction here: no term has an arrow after it";
            Verdict::unreadable(0, &Diagnostic::syntax(source.place(start..source.text.len()), message)).note(FORMAT)
        }
        (_, Some(_)) if worst == Some(Status::Correct) => all_correct(problems),
        (_, Some(index)) => {
            let first = problems[index].clone();
            Verdict { message: format!("problem {}: {}", index + 1, first.message), discreet: None, ..first }
        }
    };
    Verdict { tree: all_trees(problems), ..verdict }
}

fn all_correct(problems: &[Verdict]) -> Verdict {
    let mut languages: Vec<&str> = problems.iter().filter_map(|verdict| verdict.language).collect();
    languages.sort_unstable();
    languages.dedup();
    let languages = interned(&languages.join(", "));
    let arrows = problems.iter().map(|verdict| verdict.step).sum();
    let rewritings = problems.iter().map(|verdict| verdict.rewritings).sum();
    let skipped = problems.iter().map(|verdict| verdict.skipped).sum();
    let all = Verdict::solved(arrows, rewritings, skipped, languages);
    let size = match all_trees(problems).map(|trees| counted(trees.nodes, "node")) {
        None => all.message.clone(),
        Some(nodes) if arrows == 0 => format!("{nodes} in {languages}"),
        Some(nodes) => format!("{nodes} and {}", all.message),
    };
    Verdict { message: format!("{}, {size}", counted(problems.len(), "problem")), ..all }
}

fn all_trees(problems: &[Verdict]) -> Option<TreeVerdict> {
    let mut all: Option<TreeVerdict> = None;
    for tree in problems.iter().filter_map(|verdict| verdict.tree.as_ref()) {
        let all = all.get_or_insert_default();
        all.nodes += tree.nodes;
        all.wrong_nodes.extend(tree.wrong_nodes.iter().cloned());
        all.drawings.extend(tree.drawings.iter().cloned());
    }
    all
}
