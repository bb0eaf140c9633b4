//! What `check` says of a driver's output.

use std::rc::Rc;

use serde::Serialize;

use super::comparison::{Comparison, Difference, Stage, Symptom, Verdict, draw_rows};
use crate::marking::Status;
use crate::render::Page;
use crate::semantics::words::{clipped, counted, listed};
use crate::semantics::{Diagnostic, Fault, Language, Markup, Rule, Style};

pub struct Marking {
    pub status: Status,
    /// The first wrong step, where a wrong type is step 0; otherwise how many steps are right.
    pub step: u64,
    pub line: Option<usize>,
    pub language: Option<&'static str>,
    pub at_fault: Option<Rule>,
    pub is_limit: bool,
    headline: String,
    program: Option<String>,
    difference: Option<Box<Difference>>,
    notes: Vec<String>,
    rules: Option<Rc<dyn Language>>,
    /// The verdict on each program of the output.
    pub problems: Vec<Problem>,
}

#[derive(Serialize)]
pub struct Problem {
    pub status: Status,
    step: u64,
    message: String,
    line: Option<usize>,
}

#[derive(Serialize)]
struct MarkingJson<'m> {
    file: &'m str,
    status: Status,
    step: u64,
    message: String,
    line: Option<usize>,
    lang: Option<&'m str>,
    program: Option<&'m str>,
    at_fault: Option<&'m str>,
    rules: Vec<&'m str>,
    before: Option<&'m str>,
    got: Option<&'m str>,
    expected: Option<&'m str>,
    problems: &'m [Problem],
}

impl Marking {
    pub(super) fn unreadable(reason: Diagnostic) -> Self {
        Self {
            status: Status::Unreadable,
            step: 0,
            line: None,
            language: None,
            at_fault: None,
            is_limit: reason.fault == Fault::Limit,
            headline: reason.message.clone(),
            program: None,
            difference: None,
            notes: reason.hints.clone(),
            rules: None,
            problems: Vec::new(),
        }
    }

    pub(super) fn new(comparison: Comparison, language: Rc<dyn Language>, program: String) -> Self {
        let Comparison { verdict, steps, notes, .. } = comparison;
        let name = language.name();
        let mut marking = match verdict {
            Verdict::Unknown(reason) => Self { step: steps, ..Self::unreadable(reason) },
            Verdict::Agrees => {
                let subject = if steps == 0 { "the output".to_owned() } else { counted(steps, "step") };
                let headline =
                    format!("{subject} {} the rules of {name}", if steps > 1 { "follow" } else { "follows" });
                Self { status: Status::Correct, step: steps, ..Self::unreadable(Diagnostic::usage(headline)) }
            }
            Verdict::Differs(difference) => Self::wrong(difference),
        };
        marking.notes.extend(notes);
        Self { language: Some(name), rules: Some(language), program: Some(program), ..marking }
    }

    fn wrong(difference: Box<Difference>) -> Self {
        let at_fault = difference.suspects.first().copied();
        let advice = at_fault.map_or(String::new(), |rule| format!("; look at {rule}"));
        let mut marking = Self::unreadable(Diagnostic::usage(difference.summary() + &advice));
        let others: Vec<&str> = difference.suspects.iter().skip(1).take(3).map(|rule| rule.name).collect();
        marking
            .notes
            .extend((!others.is_empty()).then(|| format!("If that is right, look at {}.", listed(&others, "and"))));
        marking.notes.extend(difference.helper.iter().map(|helper| helper.advice()));
        if difference.symptom == Symptom::StopsEarly {
            marking.notes.push("An exception goes to standard error unless the driver has `--keep-going`.".to_owned());
        }
        if matches!(difference.stage, Stage::Typing | Stage::Result) && difference.involved.len() > 1 {
            marking
                .notes
                .push("The fault may be in any rule that the program uses; `steplab test` narrows it down.".to_owned());
        }
        let (step, line) = (difference.step(), difference.line);
        Self { status: Status::Wrong, step, line, at_fault, difference: Some(difference), ..marking }
    }

    /// The first of the worst, for an output with a part for each of several programs, some of them named.
    pub(super) fn of_all(mut parts: Vec<(Option<String>, Self)>) -> Self {
        let count = |status| parts.iter().filter(|(_, part)| part.status == status).count();
        let all = parts.len();
        let correct = count(Status::Correct);
        let wrong = count(Status::Wrong);
        let worst = (0..all).rev().max_by_key(|&index| parts[index].1.status).unwrap_or(0);
        let problem = |(_, part): &(_, Self)| Problem {
            status: part.status,
            step: part.step,
            message: part.message(),
            line: part.line,
        };
        let problems = parts.iter().map(problem).collect();
        let (name, marking) = parts.swap_remove(worst);
        let mut marking = Self { problems, ..marking };
        if all > 1 {
            let name = name.unwrap_or_else(|| format!("number {}", worst + 1));
            let unread = all - correct - wrong;
            let counts = format!("{correct} correct, {wrong} wrong, {unread} unreadable");
            marking.notes.push(format!("The output is for {all} programs: {counts}. This one is {name}."));
        }
        marking
    }

    fn rows(&self) -> Vec<(&'static str, Markup)> {
        let Some(difference) = &self.difference else { return Vec::new() };
        let program = self.program.iter().filter(|_| difference.before.is_none());
        let program = program.map(|program| ("program", clipped(program, 2000).into()));
        program.chain(difference.rows().into_iter().map(|(label, body)| (label, around_mark(&body)))).collect()
    }

    /// All that it says, as plain text.
    pub fn message(&self) -> String {
        let rows = self.rows().into_iter().map(|(label, body)| format!("{label}: {}", body.text));
        [self.headline.clone()].into_iter().chain(rows).chain(self.notes.iter().cloned()).collect::<Vec<_>>().join("\n")
    }

    pub fn draw(&self, page: &mut Page, file: &str) {
        let start = Markup::from(format!("{file}: "));
        let line = self.line.map_or(String::new(), |line| format!(" (line {line})"));
        let verdict = match self.status {
            Status::Correct => start.with(Style::Success, "correct"),
            Status::Unreadable => start.with(Style::Error, "unreadable"),
            Status::Wrong => start.with(Style::Error, "wrong").and(format!(" at step {}{line}", self.step)),
        };
        page.paragraph(verdict.and(": ").and(&self.headline));
        draw_rows(page, &self.rows());
        if let Some(entry) = self.rules.as_ref().zip(self.at_fault).and_then(|(language, rule)| language.entry(rule)) {
            page.verbatim("");
            page.rule(entry);
        }
        self.notes.iter().for_each(|note| page.hanging(&"  ".into(), &note.into()));
    }

    pub fn json(&self, file: &str) -> serde_json::Value {
        let difference = self.difference.as_deref();
        let record = MarkingJson {
            file,
            status: self.status,
            step: self.step,
            message: self.message(),
            line: self.line,
            lang: self.language,
            program: self.program.as_deref(),
            at_fault: self.at_fault.map(|rule| rule.name),
            rules: difference.iter().flat_map(|difference| &difference.chain).map(|rule| rule.name).collect(),
            before: difference.and_then(|difference| Some(difference.before.as_ref()?.text.as_str())),
            got: difference.map(|difference| difference.got.text.as_str()),
            expected: difference.map(|difference| difference.expected.text.as_str()),
            problems: &self.problems,
        };
        serde_json::to_value(record).unwrap_or_default()
    }
}

/// A long state, cut down to what is near its mark.
fn around_mark(state: &Markup) -> Markup {
    const BEFORE: usize = 200;
    const MOST: usize = 600;
    let text = &state.text;
    let mark = state.marks.first().map_or(0, |(span, _)| span.start);
    let start = if text.len() > MOST { text.floor_char_boundary(mark.saturating_sub(BEFORE)) } else { 0 };
    let end = text.floor_char_boundary(start + MOST);
    let [before, after] = [start > 0, end < text.len()].map(|is_cut| if is_cut { "…" } else { "" });
    Markup::from(before).then(&state.part(start..end)).and(after)
}
