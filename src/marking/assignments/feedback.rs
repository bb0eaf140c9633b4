//! What a student is told. Nothing here shows a right answer or a hidden test.

use super::mark::{ProblemMark, Standing};
use super::paper::{points_phrase, statement};
use super::problem::{Homework, Problem, Task};
use super::student::StudentMarks;
use crate::render::article::{Article, Block, ListedLine};
use crate::render::gradescope::{self, GradescopeTest};
use crate::render::sheet::points_text;
use crate::semantics::{Place, Source, file_name};

/// Such as `2 of 4 points`.
pub fn earned(score: f64, points: f64) -> String {
    format!("{} of {}", points_text(score), points_phrase(points))
}

/// What the student has earned, of the points that have been marked.
pub fn total(homework: &Homework, student: &StudentMarks) -> String {
    let waiting = student.marks.iter().zip(&homework.problems).filter(|(mark, _)| mark.share.is_none());
    let waiting = waiting.fold(0.0, |sum, (_, problem)| sum + problem.points);
    let earned = earned(student.score(homework), homework.points());
    if waiting > 0.0 { format!("{earned}, with {} left to a person", points_text(waiting)) } else { earned }
}

/// Each mistake that has a line.
fn placed_remarks(mark: &ProblemMark) -> Vec<(&Place, String)> {
    let verdict = &mark.verdict;
    match &verdict.tree {
        Some(tree) if !tree.wrong_nodes.is_empty() => {
            tree.wrong_nodes.iter().map(|node| (&node.place, node.message.clone())).collect()
        }
        _ => verdict.place.iter().map(|place| (place, verdict.text())).collect(),
    }
}

/// The student's own lines, with each remark under the line that it is about. Gives whether any found its line.
fn listing(answer: &std::rc::Rc<Source>, mark: &ProblemMark) -> (Block, bool) {
    const MOST_LINES: usize = 5000;
    let mut remarks = placed_remarks(mark);
    remarks.retain(|(place, _)| place.source.name == answer.name && !mark.is_by_hand);
    let numbered = (answer.place(0..0).line()..).zip(answer.text.trim_end().lines());
    let mut lines = Vec::new();
    for (number, text) in numbered.skip_while(|(_, text)| text.trim().is_empty()).take(MOST_LINES) {
        let own = remarks.iter().filter(|(place, _)| place.line() == number);
        lines.push(ListedLine { number, text: text.to_owned(), remarks: own.map(|(_, text)| text.clone()).collect() });
    }
    let has_remarks = lines.iter().any(|line| !line.remarks.is_empty());
    (Block::Listing(lines), has_remarks)
}

fn outcome(mark: &ProblemMark, problem: &Problem) -> String {
    match mark.score(problem.points) {
        Some(score) => earned(score, problem.points),
        None => format!("{}, not marked yet", points_phrase(problem.points)),
    }
}

fn remarks_on_files(student: &StudentMarks) -> impl Iterator<Item = String> {
    let waiting = student.for_a_person.iter().map(|name| format!("{name} needs a person"));
    waiting.chain(student.unmarked.iter().cloned())
}

pub fn page(homework: &Homework, student: &StudentMarks) -> Article {
    let mut blocks = vec![Block::Remark(format!("{}: {}", file_name(&student.name), total(homework, student)))];
    blocks.extend(remarks_on_files(student).map(Block::Remark));
    for (index, problem) in homework.problems.iter().enumerate() {
        let mark = &student.marks[index];
        blocks.push(Block::Heading(format!("Problem {}: {}", index + 1, outcome(mark, problem))));
        let (asked, shown) = statement(problem);
        blocks
            .extend([&problem.text, &asked].into_iter().filter(|text| !text.is_empty()).cloned().map(Block::Paragraph));
        blocks.extend((!shown.is_empty()).then_some(Block::Code(shown)));
        let (work, has_remarks) = student.answers[index].as_ref().map(|answer| listing(&answer.source, mark)).unzip();
        blocks.extend(work);
        match mark.standing() {
            _ if mark.is_by_hand => blocks.push(Block::Remark("A person gave this mark.".to_owned())),
            _ if has_remarks == Some(true) => {}
            Standing::Manual => blocks.push(Block::Remark(mark.verdict.text())),
            standing => blocks.push(Block::Remark(format!("{}: {}", standing.word(), mark.verdict.text()))),
        }
    }
    Article { title: homework.title.clone(), blocks }
}

/// Gradescope's `results.json`. What is left to a person counts for nothing there, since its rubric adds that.
pub fn gradescope_results(homework: &Homework, student: &StudentMarks) -> String {
    let mut tests = Vec::new();
    for (number, (problem, mark)) in (1..).zip(homework.problems.iter().zip(&student.marks)) {
        let score = mark.score(problem.points);
        let is_manual = score.is_none() && matches!(problem.task, Task::Manual);
        let at = mark.verdict.place.as_ref().filter(|place| place.source.name.is_some());
        let at = at.map(|place| format!("{}: ", place.position())).unwrap_or_default();
        tests.push(GradescopeTest {
            name: format!("Problem {number}"),
            score: score.unwrap_or(0.0),
            max_score: if is_manual { 0.0 } else { problem.points },
            output: if mark.is_by_hand { "A person gave this mark.".to_owned() } else { at + &mark.verdict.text() },
        });
    }
    let summary = format!("{}: {}", homework.title, total(homework, student));
    let output: Vec<String> = std::iter::once(summary).chain(remarks_on_files(student)).collect();
    gradescope::results(&tests, &output.join("\n"))
}

/// The results to leave in case the marking is killed.
pub fn gradescope_fallback(homework: &Homework) -> String {
    const REASON: &str = "The marking did not finish, so this is no judgment of your work. Please tell your teacher.";
    let unmarked = |(number, problem): (usize, &Problem)| GradescopeTest {
        name: format!("Problem {number}"),
        score: 0.0,
        max_score: if matches!(problem.task, Task::Manual) { 0.0 } else { problem.points },
        output: "not marked".to_owned(),
    };
    let tests: Vec<GradescopeTest> = (1..).zip(&homework.problems).map(unmarked).collect();
    gradescope::results(&tests, REASON)
}
