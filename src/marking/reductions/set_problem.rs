//! Marks the reduction of one term that has been set: for a share of the credit, or line by line.

use std::rc::Rc;

use super::marker::{Marker, Purpose};
use super::marking::{LineMark, LineStanding, Mark, SetTerm};
use super::reading::Definitions;
use super::written::{FORMAT, Requirements};
use crate::lang::Registry;
use crate::marking::position::{HORIZON, Position};
use crate::marking::text::cleaned::Excerpt;
use crate::marking::verdict::{Status, Verdict};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Entry, Language, Limits, Result, Source};

pub struct ReductionMark {
    /// Its message does not give the right term or rule away, though its notes may.
    pub verdict: Verdict,
    /// The steps that are right before the first that is not.
    pub right: usize,
    /// Those, and the steps still to take. Work that is not correct always needs one more than it has right.
    pub needed: usize,
}

#[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "the site's editors use it"))]
pub struct LineMarks {
    /// One for each term after an arrow, in the order of the text.
    pub lines: Vec<LineMark>,
    /// On the whole text, and as discreet as [`ReductionMark::verdict`].
    pub verdict: Verdict,
}

/// The term of `problem` under the definitions above it, and where its run starts.
fn read_problem(language: &Rc<dyn Language>, problem: &Entry) -> Result<(SetTerm, Position)> {
    let (definitions, whole) = Definitions::in_program(problem, &**language);
    let excerpt = Excerpt::new(&whole, whole.trimmed(0..whole.text.len()), &problem.limits);
    let session = definitions.session_at(&**language, whole.text.len());
    let started = language.program_of_state(&excerpt.entry).and_then(|program| session.start(&program));
    let machine = started.map_err(|error| excerpt.relocate(error))?;
    Ok((SetTerm { excerpt, definitions }, Position::new(Rc::clone(language), machine, problem.limits)))
}

/// The mark on the work that starts from `first`, or else what to say of there being none.
fn answer_among(mut marks: Vec<Mark>, first: &Position, set: &SetTerm) -> Mark {
    let is_answer = |mark: &Mark| mark.followed.as_ref().is_some_and(|followed| followed.first.starts_like(first));
    let worst = |marks: &[Mark], is_wanted: &dyn Fn(&Mark) -> bool| {
        let wanted = marks.iter().enumerate().rev().filter(|(_, mark)| is_wanted(mark));
        wanted.max_by_key(|(_, mark)| mark.verdict.status).map(|(index, _)| index)
    };
    if let Some(index) = worst(&marks, &is_answer) {
        return marks.swap_remove(index);
    } else if let Some(index) = worst(&marks, &|mark| mark.verdict.status == Status::Unreadable) {
        return Mark { followed: None, ..marks.swap_remove(index) };
    }
    let term = quoted(set.excerpt.text());
    Mark::of(match marks.first().and_then(|mark| mark.followed.as_ref()) {
        Some(followed) => {
            Verdict::wrong(0, format!("this starts from another term than {term}")).at(followed.place.clone())
        }
        None => Verdict::wrong(0, format!("there is no reduction of {term}")).note(FORMAT),
    })
}

/// Marks `answer` as the reduction of `problem`, which may have definitions above it. The answer may leave out the
/// first term.
pub fn mark_reduction(
    registry: &Registry,
    language: &Rc<dyn Language>,
    problem: &Entry,
    answer: &Rc<Source>,
    requirements: Requirements,
) -> ReductionMark {
    let (set, first) = match read_problem(language, problem) {
        Ok(read) => read,
        Err(error) => return ReductionMark { verdict: Verdict::unreadable(0, &error), right: 0, needed: 1 },
    };
    let marker = Marker::new(registry, problem.limits, requirements, None).setting(set.clone());
    let mark = answer_among(marker.marks(answer, std::slice::from_ref(language), Purpose::Verdict), &first, &set);
    let reached = mark.followed.map_or(first, |followed| followed.reached);
    let right = reached.machine.steps() as usize;
    let horizon = requirements.steps.unwrap_or(HORIZON).min(problem.limits.steps);
    let needed = match mark.verdict.status {
        Status::Correct => right,
        _ => reached.unlikely_end(horizon).map_or(0, |end| end.machine.steps() as usize).max(right + 1),
    };
    // A term that takes no step is still a problem to get right.
    let (right, needed) = if needed == 0 { (1, 1) } else { (right, needed) };
    ReductionMark { verdict: mark.verdict.discreetly(), right, needed }
}

/// Marks each line of `answer`, which must reduce `problem` if there is one. A line after a wrong one is judged from
/// that, where a run can start there.
#[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "the site's editors use it"))]
pub fn mark_lines(
    registry: &Registry,
    language: &Rc<dyn Language>,
    problem: Option<&Entry>,
    answer: &Rc<Source>,
    requirements: Requirements,
    limits: Limits,
) -> Result<LineMarks> {
    let set = problem.map(|problem| read_problem(language, problem)).transpose()?;
    let mut marker = Marker::new(registry, limits, requirements, None);
    if let Some((set, _)) = &set {
        marker = marker.setting(set.clone());
    }
    let mut marks = marker.marks(answer, std::slice::from_ref(language), Purpose::Lines);
    let mut lines: Vec<LineMark> = marks.iter_mut().flat_map(|mark| std::mem::take(&mut mark.lines)).collect();
    let nothing = || Verdict::unreadable(0, &Diagnostic::usage("there is no reduction here yet")).note(FORMAT);
    let verdict = match &set {
        Some((set, first)) => answer_among(marks, first, set).verdict,
        None => marks.into_iter().rev().map(|mark| mark.verdict).max_by_key(|own| own.status).unwrap_or_else(nothing),
    };
    let verdict = verdict.discreetly();
    if let Some(place) = verdict.place.clone().filter(|_| verdict.step == 0)
        && lines.iter().all(|line| line.place.span != place.span)
    {
        lines.push(LineMark { place, standing: LineStanding::Wrong, message: Some(verdict.message.clone()) });
        lines.sort_by_key(|line| line.place.span.start);
    }
    Ok(LineMarks { lines, verdict })
}
