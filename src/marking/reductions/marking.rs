//! Marks every problem of a file, under one reading of its lines.

use std::rc::Rc;

use super::follow::{Followed, follow};
use super::reading::{Definitions, Parsers, Phrase, Problem, Start, Work};
use super::seek::Effort;
use super::written::{FORMAT, Requirements, Written, unreadable, without_arrow};
use crate::lang::Registry;
use crate::marking::assignment::Assignment;
use crate::marking::text::cleaned::{Cleaned, Excerpt};
use crate::marking::verdict::{Status, Verdict};
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Diagnostic, Fault, Language, Place, Result, RunContext, Silence, Span};

/// The term that a reduction is to start from, which it then need not repeat.
#[derive(Clone)]
pub struct SetTerm {
    pub excerpt: Excerpt,
    pub definitions: Definitions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineStanding {
    Right,
    /// It cannot be read, or does not follow from the line before it.
    Wrong,
    /// It is not there yet, or cannot be judged.
    Open,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "the site's editors use it"))]
pub struct LineMark {
    /// The term after an arrow.
    pub place: Place,
    pub standing: LineStanding,
    pub message: Option<String>,
}

/// The verdict on one piece of work.
pub struct Mark {
    pub verdict: Verdict,
    /// The assignment's problems that it answers.
    pub answers: Vec<usize>,
    /// The language that it was run in, and whether the file named that.
    pub language: Option<(Rc<dyn Language>, bool)>,
    pub work: Option<Problem>,
    pub followed: Option<Followed>,
    /// Only where they are asked for.
    pub lines: Vec<LineMark>,
    /// Where it starts in the file.
    pub offset: usize,
    /// The numbers of the lines that its terms are on.
    pub work_lines: Vec<usize>,
}

impl Mark {
    pub fn of(verdict: Verdict) -> Self {
        Self {
            verdict,
            answers: Vec::new(),
            language: None,
            work: None,
            followed: None,
            lines: Vec::new(),
            offset: 0,
            work_lines: Vec::new(),
        }
    }

    pub fn has_steps(&self) -> bool {
        self.work.as_ref().is_some_and(|problem| !problem.steps.is_empty())
    }

    /// How many arrows were found right.
    pub fn accepted(&self) -> usize {
        self.verdict.step.saturating_sub(usize::from(self.verdict.status != Status::Correct))
    }
}

pub struct Marking<'a> {
    pub whole: Rc<Cleaned>,
    pub parsers: &'a Parsers<'a>,
    pub registry: &'a Registry,
    /// Those that a comment may name.
    pub possible: &'a [Rc<dyn Language>],
    pub requirements: Requirements,
    pub assignment: Option<&'a Assignment>,
    pub set_term: Option<&'a Excerpt>,
}

/// Whether `comment` holds only the name of `language`.
pub fn names_language(comment: &str, language: &dyn Language) -> bool {
    let unspaced = |text: &str| text.replace(char::is_whitespace, "");
    let mut names = language.aliases().iter().copied().chain([language.name()]);
    comment.len() < 80 && names.any(|name| unspaced(&language.lexicon().comment(name)) == unspaced(comment))
}

impl Marking<'_> {
    pub fn marks(&self, work: &[Work], effort: &mut Effort) -> Vec<Mark> {
        let has_arrows = work.iter().any(|item| !matches!(item, Work::Stray(_)));
        // Results alone hide no step that could have been misread.
        let is_result = |item: &Work| matches!(item, Work::Stray(term) if self.parsers.is_final(&self.whole, term));
        if self.assignment.is_some() && work.len() > 1 && work.iter().all(is_result) {
            return Vec::new();
        }
        // A comment above all the work names the language of all of it.
        let first = work.first().map_or(0, |item| item.span().start);
        let mut named = self.named_in(0..first).filter(|_| !self.whole.is_verbatim);
        let mut marks = Vec::new();
        for item in work {
            let alone;
            let offset = self.whole.place(item.span()).span.start;
            let problem = match item {
                Work::Problem(problem) => problem,
                Work::Stray(start) if work.len() == 1 => {
                    alone = Problem { start: start.clone(), ..Problem::default() };
                    &alone
                }
                Work::Stray(stray) => {
                    marks.push(Mark { offset, ..self.stray(stray, has_arrows, named.as_ref()) });
                    continue;
                }
            };
            let Phrase { span, notes, .. } = &problem.start;
            let after_term = self.whole.code(span.clone()).end..notes.last().unwrap_or(span).end;
            named = self.named_in(after_term).or(named);
            let mut mark = self.mark(problem, named.as_ref(), effort);
            if problem.is_in_prose && mark.verdict.status != Status::Correct {
                // A sentence may quote one step of a longer reduction, and need not be read as it was meant.
                if mark.verdict.stops_early && work.len() > 1 {
                    continue;
                }
                let message = format!("line {} has a step inside a sentence", self.whole.place(span).line());
                let why = format!("read as a reduction, it fails: {}", mark.verdict.message);
                mark.verdict =
                    Verdict::unreadable(mark.verdict.step, &Diagnostic::syntax(self.whole.place(span), message))
                        .notes([why, FORMAT.to_owned()]);
            }
            let terms = problem.steps.iter().filter_map(|step| step.target.as_ref()).chain([&problem.start]);
            let work_lines = terms.flat_map(|term| self.lines_of(&term.span)).collect();
            marks.push(Mark { offset, work_lines, ..mark });
        }
        marks
    }

    fn lines_of(&self, span: &Span) -> std::ops::RangeInclusive<usize> {
        self.whole.place(span).line()..=self.whole.place(&(span.end..span.end)).line()
    }

    /// The language that the last comment in `span` which names one names.
    fn named_in(&self, span: Span) -> Option<Rc<dyn Language>> {
        let named = |comment: &Span| {
            self.possible.iter().find(|language| names_language(&self.whole.text[comment.clone()], &***language))
        };
        self.whole.comments(span).iter().rev().find_map(named).cloned()
    }

    /// A term with no arrow is an unsolved problem if the assignment has it, and otherwise anyone's guess.
    fn stray(&self, stray: &Phrase, has_arrows: bool, named: Option<&Rc<dyn Language>>) -> Mark {
        let problem = Problem { start: stray.clone(), ..Problem::default() };
        let unsolved =
            self.assignment.filter(|_| has_arrows).map(|_| self.mark(&problem, named, &mut Effort::for_text(0)));
        unsolved
            .filter(|mark| !mark.answers.is_empty())
            .unwrap_or_else(|| Mark::of(without_arrow(self.whole.place(&stray.span))))
    }

    fn start(&self, problem: &Problem, named: Option<&Rc<dyn Language>>) -> Result<Start> {
        match self.set_term.filter(|_| problem.lacks_start) {
            Some(term) => self.parsers.start_at(term.clone(), problem.start.span.start, named),
            None => self.parsers.start(&self.whole, &problem.start, named),
        }
    }

    /// The mark on a problem whose first term does not run.
    fn unstarted(&self, problem: &Problem, named: Option<&Rc<dyn Language>>, error: &Diagnostic) -> Mark {
        let span = &problem.start.span;
        // `2 + 2 = 4` is a reduction with an arrow that is not known, and no faulty assignment.
        if problem.steps.is_empty() && error.fault != Fault::Limit {
            return Mark::of(without_arrow(self.whole.place(span)));
        }
        let language = self.parsers.language_of(&self.parsers.excerpt(&self.whole, span.clone()), named);
        let mut verdict = unreadable(error, &*language, true);
        // A name that nothing binds, say, is the term's fault and not the format's.
        if self.parsers.state(&self.whole, &problem.start, true).is_ok() && !verdict.is_limit {
            let line = self.whole.place(span).line();
            verdict.message = format!("the term on line {line} cannot be run in {}: {error}", language.name());
        }
        Mark { language: Some((language, named.is_some())), work: Some(problem.clone()), ..Mark::of(verdict) }
    }

    fn mark_from(&self, problem: &Problem, start: Start, is_named: bool, effort: &mut Effort) -> Mark {
        let answers = self.assignment.map_or(Vec::new(), |assignment| assignment.numbers_of(&start));
        let language = Some((Rc::clone(&start.language), is_named));
        let written = Written::new((&self.whole, problem), self.parsers, self.registry, self.requirements, &start);
        let (verdict, followed) = follow(&written, start, effort);
        Mark { answers, language, work: Some(problem.clone()), followed: Some(followed), ..Mark::of(verdict) }
    }

    pub fn mark(&self, problem: &Problem, named: Option<&Rc<dyn Language>>, effort: &mut Effort) -> Mark {
        let mut others = Vec::new();
        let mut mark = match self.start(problem, named) {
            Ok(start) => {
                let (term, language) = (start.excerpt.span.clone(), Rc::clone(&start.language));
                let mark = self.mark_from(problem, start, named.is_some(), effort);
                if mark.verdict.status != Status::Correct && !mark.verdict.is_limit && !problem.lacks_start {
                    others = self.parsers.other_starts(&self.whole, &problem.start, &term, &language);
                }
                mark
            }
            Err(error) => self.unstarted(problem, named, &error),
        };
        for start in others {
            let other = self.mark_from(problem, start, named.is_some(), effort);
            if other.accepted() > mark.accepted() {
                mark = other;
            }
        }
        if mark.verdict.status != Status::Correct
            && let Some(verdict) = self.failed_definition(problem)
        {
            mark.verdict = Verdict { step: mark.verdict.step, ..verdict };
        }
        mark
    }

    /// The verdict on a definition that `problem` uses and that could not be made.
    fn failed_definition(&self, problem: &Problem) -> Option<Verdict> {
        let terms = problem.steps.iter().filter_map(|step| step.target.as_ref()).chain([&problem.start]);
        let mut texts = terms.map(|term| &self.whole.text[term.span.clone()]);
        let (name, error) = texts.find_map(|text| self.parsers.definitions.failure_in(text))?;
        let line = error.place.as_ref().map_or(0, Place::line);
        let message = format!("the definition of {} on line {line} cannot be used: {error}", quoted(name));
        Some(Verdict { message, ..Verdict::unreadable(0, error) })
    }

    /// Marks each step of `mark`'s problem. After a wrong term, the next is judged from that.
    pub fn mark_each_line(&self, mark: &mut Mark, effort: &mut Effort) {
        let (Some(problem), Some((language, _))) = (&mark.work, &mark.language) else { return };
        let mut rest = &problem.steps[..];
        let mut later: Option<Mark> = None;
        let mut lines = Vec::new();
        while !rest.is_empty() {
            let Mark { verdict, followed, .. } = later.as_ref().unwrap_or(mark);
            let right = followed.as_ref().map_or(0, |followed| followed.right);
            let right = if verdict.status == Status::Correct { rest.len() } else { right };
            for (index, step) in rest.iter().enumerate().take(right + 1) {
                let span = step.target.as_ref().map_or(step.arrow.span.clone(), |term| term.span.clone());
                let message = Some(verdict.clone().discreetly().message);
                let (standing, message) = match followed {
                    _ if index < right => (LineStanding::Right, None),
                    Some(_) if verdict.is_limit => (LineStanding::Open, message),
                    Some(_) if !span.is_empty() => (LineStanding::Wrong, message),
                    _ => (LineStanding::Open, None),
                };
                lines.push(LineMark { place: self.whole.place(&span), standing, message });
            }
            let start = rest.get(right).and_then(|step| step.target.clone()).unwrap_or_default();
            rest = rest.get(right + 1..).unwrap_or_default();
            let after = Problem { start, steps: rest.to_vec(), ..Problem::default() };
            later = (!rest.is_empty()).then(|| self.mark(&after, Some(language), effort));
        }
        mark.lines = lines;
    }

    /// Whether `language` may take the step at which a long reduction fails, found without reading those before it.
    fn may_get_further(&self, problem: &Problem, followed: &Followed, language: &Rc<dyn Language>) -> bool {
        const LONG: usize = 20;
        let Followed { right, reached, .. } = followed;
        if *right < LONG || reached.machine.steps() != *right as u64 {
            return true;
        }
        let Ok(mut start) = self.start(problem, Some(language)) else { return false };
        let run = start.machine.run_to(*right as u64, &mut RunContext::new(self.parsers.limits(), &mut Silence));
        let steps = problem.steps.iter().skip(*right).take(1).cloned().collect();
        let next = Problem { start: problem.start.clone(), steps, ..Problem::default() };
        let mark = self.mark_from(&next, start, true, &mut Effort::slight());
        run.is_ok() && (mark.verdict.status == Status::Correct || mark.followed.is_some_and(|own| own.right > 0))
    }

    /// Says so if work that fails is right in another edition or level, or gets further there.
    pub fn look_elsewhere(&self, mark: &mut Mark, effort: &mut Effort) {
        let (Some(problem), Some((language, is_named)), false) = (&mark.work, &mark.language, mark.verdict.is_limit)
        else {
            return;
        };
        if mark.verdict.status == Status::Correct {
            return;
        }
        let is_relative = |other: &&Rc<dyn Language>| {
            other.name() != language.name() && other.edition().is_some() && other.extensions() == language.extensions()
        };
        let mut marks = Vec::new();
        for other in self.registry.all().iter().filter(is_relative) {
            let parsers = Parsers { languages: std::slice::from_ref(other), ..*self.parsers };
            let marking = Marking { whole: Rc::clone(&self.whole), parsers: &parsers, assignment: None, ..*self };
            if mark.followed.as_ref().is_none_or(|followed| marking.may_get_further(problem, followed, other)) {
                marks.push((other, marking.mark(problem, Some(other), effort)));
            }
        }
        let is_right = |mark: &Mark| mark.verdict.status == Status::Correct;
        let best = marks.iter().map(|(_, mark)| (is_right(mark), mark.accepted())).max();
        let better = marks.iter().filter(|(_, other)| Some((is_right(other), other.accepted())) == best);
        let better: Vec<_> =
            better.filter(|(_, other)| is_right(other) || other.accepted() > mark.accepted()).collect();
        let name = language.name();
        if let Some((first, found)) = better.first() {
            // One language for each edition is enough to find one's own by.
            let mut others: Vec<&Rc<dyn Language>> = better.iter().map(|(other, _)| *other).collect();
            others.dedup_by_key(|other| other.edition());
            let describe =
                |other: &&Rc<dyn Language>| match other.edition().filter(|_| other.edition() != language.edition()) {
                    Some(edition) => format!("{} (the {edition} edition)", other.name()),
                    None => other.name().to_owned(),
                };
            let others = listed(&others.iter().map(describe).collect::<Vec<_>>(), "and");
            let what = if is_right(found) { "this reduction" } else { "this step" };
            let note =
                format!("read as {name}, but {what} is right in {others}; `--lang {}` marks it so", first.name());
            mark.verdict.notes.push(note.into());
        } else if !is_named && self.possible.len() > 1 {
            mark.verdict.notes.push(format!("read as {name}; `--lang` chooses another language").into());
        }
    }
}
