//! Verdicts, as `check` shows them.

use super::reductions::marker::FileMarks;
use super::verdict::{Status, Verdict};
use crate::render::Page;
use crate::semantics::words::counted;
use crate::semantics::{Markup, Style};

/// What follows a verdict's message: the place, or on a terminal the student's own tree, and the notes.
pub fn draw_details(page: &mut Page, verdict: &Verdict, indent: &str) {
    let drawings = verdict.tree.iter().flat_map(|tree| &tree.drawings);
    let drawings: Vec<_> = drawings.filter(|_| page.screen.wraps && verdict.status != Status::Correct).collect();
    if drawings.is_empty() {
        verdict.place.iter().for_each(|place| page.place(place));
    }
    drawings.into_iter().for_each(|drawing| page.derivation(drawing));
    verdict.notes.iter().for_each(|note| page.hanging(&indent.into(), note));
}

fn draw_verdict(page: &mut Page, title: &str, verdict: &Verdict) {
    let style = if verdict.status == Status::Correct { Style::Success } else { Style::Error };
    let outcome = match verdict.status {
        Status::Wrong if verdict.step > 0 => format!("wrong at step {}", verdict.step),
        status => status.word().to_owned(),
    };
    page.paragraph(heading(title).with(style, outcome).and(": ").and(&verdict.message));
    draw_details(page, verdict, "  ");
}

fn heading(title: &str) -> Markup {
    if title.is_empty() { Markup::default() } else { format!("{title}: ").into() }
}

/// The verdict on a file called `title`, which may be empty, and on each of its problems that is not right.
pub fn draw_report(page: &mut Page, title: &str, report: &FileMarks) {
    let FileMarks { verdict, problems } = report;
    if problems.len() < 2 || verdict.status == Status::Correct {
        return draw_verdict(page, title, verdict);
    }
    let right = problems.iter().filter(|problem| problem.status == Status::Correct).count();
    let heading = heading(title).with(Style::Error, verdict.status.word());
    page.paragraph(heading.and(format!(": {right} of {} correct", counted(problems.len(), "problem"))));
    for (number, problem) in (1..).zip(problems).filter(|(_, problem)| problem.status != Status::Correct) {
        draw_verdict(page, &format!("problem {number}"), problem);
    }
}
