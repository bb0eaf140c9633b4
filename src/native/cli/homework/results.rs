//! A class's marks, for its teacher: as text, JSON or a grade sheet.

use serde_json::{Value, json};

use crate::marking::Verdict;
use crate::marking::assignments::feedback::{earned, total};
use crate::marking::assignments::student::StudentMarks;
use crate::marking::assignments::{Homework, Problem, ProblemMark, Standing};
use crate::marking::drawing::draw_details;
use crate::native::cli::check_output::verdict_json;
use crate::render::sheet::{self, SheetForm, points_text};
use crate::render::{Page, json};
use crate::semantics::words::counted;
use crate::semantics::{Markup, Style};

/// What is kept of a student once their marks have been shown.
pub struct Scores {
    name: String,
    problems: Vec<Option<f64>>,
    total: f64,
    standing: Standing,
}

impl Scores {
    pub fn of(homework: &Homework, student: &StudentMarks) -> Self {
        let scores = student.marks.iter().zip(&homework.problems).map(|(mark, problem)| mark.score(problem.points));
        let name = student.name.clone();
        Self { name, problems: scores.collect(), total: student.score(homework), standing: student.standing() }
    }
}

/// The verdict as whoever holds this copy of the assignment may see it.
fn shown_verdict(homework: &Homework, mark: &ProblemMark) -> Verdict {
    match mark.verdict.clone() {
        _ if mark.is_by_hand => Verdict::correct(0, "a person gave this mark"),
        verdict if homework.is_for_students => verdict,
        verdict => verdict.notes(mark.teachers_notes.clone()),
    }
}

/// A whole number of points is written without a decimal point.
fn number(points: f64) -> Value {
    if points.fract() == 0.0 { json!(points as u64) } else { json!(points) }
}

fn problem_json(homework: &Homework, problem: &Problem, mark: &ProblemMark) -> Value {
    let mut fields = verdict_json(&shown_verdict(homework, mark));
    fields["status"] = json!(mark.standing());
    fields["kind"] = json!(problem.task.kind());
    fields["score"] = json!(mark.score(problem.points).map(number));
    fields["points"] = number(problem.points);
    fields
}

pub fn json_line(homework: &Homework, student: &StudentMarks) -> String {
    let marks = homework.problems.iter().zip(&student.marks);
    let problems: Vec<Value> = marks.map(|(problem, mark)| problem_json(homework, problem, mark)).collect();
    let standing = student.standing();
    let worst = student.marks.iter().position(|mark| mark.standing() == standing && standing > Standing::Correct);
    let worst = worst.map(|index| (index + 1, shown_verdict(homework, &student.marks[index])));
    let message = worst.as_ref().map(|(number, verdict)| format!("problem {number}: {}", verdict.text()));
    json::line(&json!({
        "file": student.name,
        "status": standing,
        "step": worst.as_ref().map_or(0, |(_, verdict)| verdict.step),
        "message": message.unwrap_or_else(|| total(homework, student)),
        "line": worst.as_ref().and_then(|(_, verdict)| Some(verdict.place.as_ref()?.line())),
        "skipped": 0,
        "score": number(student.score(homework)),
        "points": number(homework.points()),
        "problems": problems,
        "for_a_person": student.for_a_person,
        "unmarked": student.unmarked,
    }))
}

/// What was handed in and not marked.
pub fn draw_files(page: &mut Page, student: &StudentMarks, names_student: bool) {
    let label = Markup::from(if names_student { format!("{}: ", student.name) } else { "  ".to_owned() });
    let waiting = student.for_a_person.iter().map(|name| format!("{name} needs a person"));
    waiting.chain(student.unmarked.iter().cloned()).for_each(|remark| page.hanging(&label, &remark.into()));
}

pub fn draw(page: &mut Page, homework: &Homework, student: &StudentMarks) {
    let style = if student.standing() > Standing::Correct { Style::Error } else { Style::Success };
    page.paragraph(Markup::from(format!("{}: ", student.name)).with(style, total(homework, student)));
    draw_files(page, student, false);
    for (number, (problem, mark)) in (1..).zip(homework.problems.iter().zip(&student.marks)) {
        let verdict = shown_verdict(homework, mark);
        let outcome = match mark.score(problem.points) {
            Some(score) if mark.is_by_hand => format!("{}: ", earned(score, problem.points)),
            Some(score) => format!("{}, {}: ", mark.standing().word(), earned(score, problem.points)),
            None => String::new(),
        };
        page.hanging(&format!("  problem {number}: ").into(), &(outcome + &verdict.message).into());
        draw_details(page, &verdict, "    ");
    }
}

pub fn summary(page: &mut Page, homework: &Homework, class: &[Scores]) {
    page.verbatim("");
    for (index, problem) in homework.problems.iter().enumerate() {
        let scores: Vec<f64> = class.iter().filter_map(|student| student.problems[index]).collect();
        let mut parts = Vec::new();
        if !scores.is_empty() {
            let full = scores.iter().filter(|&&score| score >= problem.points).count();
            let mean = scores.iter().sum::<f64>() / scores.len() as f64;
            parts.push(format!("{} on average, {full} with full marks", earned(mean, problem.points)));
        }
        if scores.len() < class.len() {
            parts.push(format!("{} left to a person", class.len() - scores.len()));
        }
        page.paragraph(format!("problem {}: {}", index + 1, parts.join(", ")));
    }
    let mean = class.iter().map(|student| student.total).sum::<f64>() / class.len() as f64;
    let all = format!("{}: {} on average", counted(class.len(), "student"), earned(mean, homework.points()));
    page.paragraph(Markup::styled(Style::Heading, all));
}

pub fn grade_sheet(homework: &Homework, class: &[Scores], form: SheetForm) -> String {
    let mut titles = vec!["file".to_owned()];
    titles.extend((1..=homework.problems.len()).map(|number| format!("problem {number}")));
    titles.extend(["score".to_owned(), "status".to_owned()]);
    let mut rows = vec![titles];
    for student in class {
        let mut row = vec![student.name.clone()];
        row.extend(student.problems.iter().map(|score| score.map(points_text).unwrap_or_default()));
        row.extend([points_text(student.total), student.standing.word().to_owned()]);
        rows.push(row);
    }
    sheet::csv(&rows, form)
}
