//! Gathers the lines of a file into problems, each a first term and its steps.

use std::rc::Rc;

use super::arrows::{Arrow, Claim};
use super::gap::{Gap, Paragraph};
use super::lines::{CutLine, Grouping, Piece, lines};
use super::parsers::Parsers;
use super::phrase::{Phrase, Reading};
use crate::marking::text::cleaned::Cleaned;
use crate::marking::text::prose::{Prose, is_ellipsis, prose};
use crate::semantics::{Comparer, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct WrittenStep {
    /// How many arrows the problem has up to this one.
    pub number: usize,
    pub arrow: Arrow,
    /// The term before the arrow, if it is written again in other words.
    pub restated: Option<Phrase>,
    /// Nothing for an ellipsis that ends the problem.
    pub target: Option<Phrase>,
    /// A line before it that was passed over, but may have been meant as a step.
    pub passed_over: Option<Span>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem {
    pub start: Phrase,
    pub steps: Vec<WrittenStep>,
    /// The same as [`WrittenStep::passed_over`], after the last step.
    pub passed_over: Option<Span>,
    /// It stands inside a sentence, so it may be a remark.
    pub is_in_prose: bool,
    /// No term stands before its first arrow, so `start` is only where one was looked for.
    pub lacks_start: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Work {
    Problem(Problem),
    /// Code that no arrow leads to or from.
    Stray(Phrase),
}

impl Work {
    /// Its first term or line.
    pub fn span(&self) -> &Span {
        match self {
            Self::Problem(Problem { start, .. }) | Self::Stray(start) => &start.span,
        }
    }
}

/// The work in `whole`.
pub fn problems(whole: &Rc<Cleaned>, parsers: &Parsers, grouping: Grouping) -> Vec<Work> {
    let gap = Gap::new(whole, parsers, grouping, None);
    let mut gatherer = Gatherer { whole, parsers, grouping, work: Vec::new(), open: None, gap };
    for line in lines(whole, parsers, grouping) {
        match line {
            CutLine::Empty => gatherer.gap.part(),
            CutLine::Heading => gatherer.gap.head(),
            CutLine::Title(span) => gatherer.gap.add_prose(span),
            CutLine::Pieces(pieces) => gatherer.add_line(pieces),
        }
    }
    gatherer.close_gap(None, false);
    let mut work = gatherer.work;
    drop_restatements(whole, parsers, &mut work);
    work
}

struct Gatherer<'a> {
    whole: &'a Rc<Cleaned>,
    parsers: &'a Parsers<'a>,
    grouping: Grouping,
    work: Vec<Work>,
    /// The problem being read, and what is known of its next step before the term.
    open: Option<(Problem, Option<Phrase>)>,
    gap: Gap<'a>,
}

impl Gatherer<'_> {
    fn add_line(&mut self, mut pieces: Vec<Piece>) {
        let mut is_in_prose = false;
        if let [Piece::Text(first), Piece::Arrow(arrow), ..] = &mut pieces[..]
            && !self.gap.awaits_term()
            && self.grouping != Grouping::Whole
        {
            let names = self.parsers.rules().leading(&self.whole.text[first.clone()]);
            let is_term = || {
                self.parsers.start(self.whole, &Phrase::new(first.clone()), None).is_ok()
                    && !self.whole.text[first.clone()].starts_with(['[', '('])
            };
            if let Some((length, true)) = names
                && !is_term()
            {
                arrow.names.push(first.start..first.start + length);
                *first = self.whole.trimmed(first.start + length..first.end);
            } else if prose(&self.whole.shape[first.clone()], self.parsers.lexicon()) > Prose::No
                && self.gap.is_prose(first)
            {
                let Some(term) = self.term_in(first, true) else { return self.gap.pass_over(first.clone()) };
                is_in_prose = !self.whole.text[first.start..term.start].trim_end().ends_with([':', '=']);
                if is_in_prose && !self.is_between_problems() {
                    return self.gap.pass_over(first.clone());
                }
                self.gap.part();
                *first = term;
            }
        }
        let mut follows_text = false;
        for piece in pieces {
            match piece {
                Piece::Text(span) if span.is_empty() => {}
                Piece::Text(span) => {
                    self.add_text(span);
                    follows_text = true;
                }
                Piece::Arrow(arrow) => {
                    self.add_arrow(arrow, follows_text);
                    if let Some((problem, _)) = self.open.as_mut().filter(|(problem, _)| problem.steps.is_empty()) {
                        problem.is_in_prose |= is_in_prose;
                    }
                }
            }
        }
    }

    fn add_text(&mut self, span: Span) {
        let code = self.whole.code(span.clone());
        let shape = &self.whole.shape[code.clone()];
        let last = shape.rsplit(char::is_whitespace).next().unwrap_or_default();
        // Dots after a term or on a line of their own stand for an arrow too. In the stack language they can be code.
        let is_code = || {
            last.starts_with('.')
                && last != shape
                && self.parsers.state(self.whole, &Phrase::new(span.clone()), false).is_ok_and(|(_, term)| term == code)
        };
        let is_target = last == shape && self.gap.awaits_term();
        if !is_ellipsis(last)
            || self.grouping == Grouping::Strict
            || is_target
            || self.gap.arrow.is_none() && self.gap.phrases.is_empty()
            || is_code()
            || self.gap.is_prose(&code) && last != shape
        {
            return self.gap.add(span);
        }
        let dots = code.end - last.len()..code.end;
        self.gap.add(self.whole.trimmed(span.start..dots.start));
        self.add_arrow(Arrow { span: dots.start..dots.start, ..Arrow::default() }, false);
        self.gap.add(dots);
    }

    fn add_arrow(&mut self, mut arrow: Arrow, follows_text: bool) {
        // An arrow may be repeated where a line is broken.
        if let Some(earlier) = self.gap.arrow.as_mut().filter(|_| !follows_text && self.gap.is_bare)
            && self.whole.text[earlier.span.end..arrow.span.start].contains('\n')
            && matches!(self.grouping, Grouping::Lines | Grouping::Paragraphs)
        {
            earlier.names.append(&mut arrow.names);
            if arrow.claim == Claim::AnySteps {
                earlier.claim = arrow.claim;
            }
            return;
        }
        self.close_gap(Some(arrow), follows_text);
    }

    /// The span of a phrase that no parser takes.
    fn unless_read(&self, phrase: &Phrase) -> Option<Span> {
        self.parsers.state(self.whole, phrase, false).is_err().then(|| phrase.span.clone())
    }

    /// Whether no problem is under way.
    fn is_between_problems(&self) -> bool {
        let last = self.gap.phrases.first().filter(|_| self.gap.arrow.is_some() && !self.gap.is_headed);
        last.is_none_or(|last| self.is_final(&last.phrase))
    }

    fn is_final(&self, phrase: &Phrase) -> bool {
        self.parsers.is_final(self.whole, phrase)
    }

    /// The program that a sentence such as `Reduce 1 + 2:` ends with.
    fn term_in(&self, sentence: &Span, touches_arrow: bool) -> Option<Span> {
        let shape = &self.whole.shape[sentence.clone()];
        let starts = shape.match_indices([' ', ':']).map(|(at, _)| sentence.start + at + 1).take(24);
        starts.map(|start| self.whole.trimmed(start..sentence.end)).find(|term| {
            let is_words = prose(&self.whole.shape[term.clone()], self.parsers.lexicon()) > Prose::Perhaps
                || self.whole.shape[term.clone()].chars().all(|next| next.is_alphabetic() || " :.,".contains(next));
            let steps = |start: super::parsers::Start| {
                start.machine.ending().is_none()
                    && (!touches_arrow || start.excerpt.span.end == self.whole.code(term.clone()).end)
            };
            let follows_word = !self.whole.shape[sentence.start..term.start]
                .trim_end()
                .ends_with(|last: char| "+-*/<>(?;&|".contains(last));
            !is_words
                && follows_word
                && self.parsers.start(self.whole, &Phrase::new(term.clone()), None).is_ok_and(steps)
        })
    }

    /// Deals with all that stands between one arrow and the `next`, or the end.
    fn close_gap(&mut self, mut next: Option<Arrow>, is_on_its_line: bool) {
        let mut gap = std::mem::replace(&mut self.gap, Gap::new(self.whole, self.parsers, self.grouping, None));
        let mut target = gap.take_target();
        let mut phrases = std::mem::take(&mut gap.phrases);
        let passed_over = gap.passed_over.clone();
        let is_start = next.is_some() && phrases.len() == 1;
        if let (Some(target), Some(below)) =
            (&mut target, phrases.first().filter(|below| !below.is_parted && !is_start))
        {
            target.unread = target.unread.take().or_else(|| self.unless_read(&below.phrase));
        }
        if let (Some(arrow), Some((problem, restated))) = (gap.arrow.take(), &mut self.open) {
            add_step(self.whole, problem, arrow, restated.take(), target.clone().unwrap_or_default());
        }
        let last_term = target.filter(|_| !gap.is_headed);
        let mut start = next.as_ref().and_then(|_| self.take_start(&mut phrases, last_term.is_some()));
        let mut restated = None;
        let mut lacks_start = false;
        if let (Some(candidate), Some(last), Some(arrow)) = (&start, &last_term, &mut next) {
            let Paragraph { phrase, is_parted } = candidate;
            if is_same_term(self.whole, self.parsers, phrase, last) {
                if let Ok((_, term)) = self.parsers.state(self.whole, phrase, true) {
                    arrow.names.extend(phrase.remarks(self.whole, &term).into_iter().map(|(span, _)| span));
                }
                start = None;
            } else if self.parsers.start(self.whole, phrase, None).is_err() && !self.is_final(last) {
                if !is_on_its_line {
                    phrases.extend(start.take());
                } else if !is_parted || self.parsers.state(self.whole, phrase, true).is_ok() {
                    restated = start.take().map(|start| start.phrase);
                }
            }
        } else if let Some(arrow) = next.as_ref().filter(|_| start.is_none()) {
            let is_due = last_term.as_ref().is_none_or(|last| gap.last_prose.is_some() && self.is_final(last));
            let found = gap.last_prose.as_ref().filter(|_| is_due).and_then(|sentence| self.term_in(sentence, false));
            let missing = (last_term.is_none() && (self.open.is_none() || gap.last_prose.is_some()))
                .then(|| gap.last_prose.clone().unwrap_or(arrow.span.start..arrow.span.start));
            lacks_start = found.is_none();
            start = found.or(missing).map(|span| Paragraph { phrase: Phrase::new(span), is_parted: true });
        }
        let unmarked = start.as_ref().filter(|start| !start.is_parted && !is_on_its_line);
        let passed_over = phrases.first().or(unmarked).map(|first| first.phrase.span.clone()).or(passed_over);
        if let Some((problem, pending)) = &mut self.open {
            problem.passed_over = passed_over.filter(|_| last_term.is_some());
            *pending = restated;
        }
        if start.is_some() || next.is_none() {
            self.work.extend(self.open.take().map(|(problem, _)| Work::Problem(problem)));
            let strays =
                phrases.into_iter().filter(|stray| self.is_work(stray, last_term.as_ref())).collect::<Vec<_>>();
            self.work.extend(strays.into_iter().map(|stray| Work::Stray(stray.phrase)));
            self.open = start.map(|start| (Problem { start: start.phrase, lacks_start, ..Problem::default() }, None));
        }
        self.gap.follow(next);
    }

    /// The last of `phrases`, together with those before it if it needs their declarations.
    fn take_start(&self, phrases: &mut Vec<Paragraph>, may_continue: bool) -> Option<Paragraph> {
        let mut last = phrases.pop()?;
        let runs = |phrase: &Phrase| self.parsers.start(self.whole, phrase, None).is_ok();
        if phrases.is_empty() || runs(&last.phrase) {
            let above = phrases.last().filter(|_| !last.is_parted).and_then(|above| self.unless_read(&above.phrase));
            last.phrase.unread = last.phrase.unread.or(above);
            return Some(last);
        }
        let paragraph = phrases.iter().rposition(|earlier| earlier.is_parted).unwrap_or(0);
        let from = |first: usize| Phrase {
            span: phrases[first].phrase.span.start..last.phrase.span.end,
            ..last.phrase.clone()
        };
        let firsts = (0..phrases.len()).rev().take(4).chain([paragraph, 0]);
        // If nothing runs, the error in the whole paragraph is the one to show.
        let fallback = (!may_continue && !last.is_parted).then_some(paragraph);
        let Some(first) = firsts.into_iter().find(|&first| runs(&from(first))).or(fallback) else { return Some(last) };
        let start = Paragraph { phrase: from(first), is_parted: phrases[first].is_parted };
        phrases.truncate(first);
        Some(start)
    }

    /// Whether a phrase without an arrow has to be accounted for: a name, a number or the result again need not be.
    fn is_work(&self, stray: &Paragraph, last_term: Option<&Phrase>) -> bool {
        let Paragraph { phrase, is_parted } = stray;
        let shape = &self.whole.shape[self.whole.code(phrase.span.clone())];
        let is_alone = self.work.is_empty() && self.gap.arrow.is_none() && last_term.is_none() && self.open.is_none();
        if last_term.is_some_and(|last| is_same_term(self.whole, self.parsers, phrase, last)) {
            return false;
        }
        match self.parsers.start(self.whole, phrase, None) {
            Ok(start) if start.machine.ending().is_some() => is_alone || !is_parted,
            Ok(_) => !shape.chars().all(|next| next.is_alphabetic() || next == ' ') || is_alone,
            Err(_) => {
                is_alone
                    || self.parsers.state(self.whole, phrase, false).is_err()
                    || !shape.starts_with(char::is_alphabetic)
                    || shape.contains([';', '\n'])
            }
        }
    }
}

/// Adds the step to `target`. Dots between two arrows make them one starred arrow.
fn add_step(whole: &Cleaned, problem: &mut Problem, mut arrow: Arrow, mut restated: Option<Phrase>, target: Phrase) {
    let number = problem.steps.last().map_or(0, |step| step.number) + usize::from(!arrow.span.is_empty());
    if let Some(mut dots) = problem.steps.pop_if(|step| step.target.is_none()) {
        dots.arrow.names.append(&mut arrow.names);
        arrow = Arrow { span: dots.arrow.span.start..arrow.span.end, claim: Claim::AnySteps, ..dots.arrow };
        restated = dots.restated;
    }
    let target = Some(target).filter(|target| !is_ellipsis(&whole.shape[whole.code(target.span.clone())]));
    problem.steps.push(WrittenStep { number, arrow, restated, target, passed_over: problem.passed_over.take() });
}

fn is_same_term(whole: &Rc<Cleaned>, parsers: &Parsers, first: &Phrase, second: &Phrase) -> bool {
    let text = |phrase: &Phrase| &whole.text[whole.code(phrase.span.clone())];
    let tree = |phrase| parsers.state(whole, phrase, true).ok().map(|(tree, _)| tree);
    // Where juxtaposition applies a function, a remark in brackets parses too.
    let is_first = |reading: &Reading| !reading.is_loose && whole.text[reading.term.clone()] == *text(first);
    text(first) == text(second)
        || second.readings(whole, parsers.rules(), None).iter().any(is_first)
        || tree(first).zip(tree(second)).is_some_and(|(first, second)| Comparer::of_programs().same(&first, &second))
}

/// Leaves out what only states a problem that is then solved, and the name or number that heads a file.
fn drop_restatements(whole: &Rc<Cleaned>, parsers: &Parsers, work: &mut Vec<Work>) {
    let starts: Vec<Phrase> = work
        .iter()
        .filter_map(|item| if let Work::Problem(problem) = item { Some(problem.start.clone()) } else { None })
        .collect();
    let tree = |phrase: &Phrase| parsers.state(whole, phrase, true).ok().map(|(tree, _)| tree);
    let trees = std::cell::LazyCell::new(|| starts.iter().take(1000).filter_map(tree).collect::<Vec<_>>());
    let mut is_heading = !starts.is_empty();
    work.retain(|item| {
        let Work::Stray(stray) = item else {
            is_heading = false;
            return true;
        };
        let shape = &whole.shape[stray.span.clone()];
        let is_inert = || match parsers.start(whole, stray, None) {
            Ok(start) => {
                start.machine.ending().is_some() || shape.chars().all(|next| next.is_alphanumeric() || next == ' ')
            }
            Err(_) => shape.starts_with(char::is_alphabetic) && !shape.contains(['=', ';']),
        };
        let is_restated =
            || tree(stray).is_some_and(|stray| trees.iter().any(|start| Comparer::of_programs().same(start, &stray)));
        !((is_heading && is_inert()) || is_restated())
    });
}
