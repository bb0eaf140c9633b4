//! The `NAME = TERM` lines of a file, which name terms for the work below them.

use std::rc::Rc;

use super::arrows::{arrow_at, arrows_in};
use super::phrase::Phrase;
use super::terms::TermReader;
use super::vocabulary::words;
use crate::marking::text::cleaned::{Cleaned, Excerpt};
use crate::marking::text::rule_names::RuleNames;
use crate::semantics::{Diagnostic, Entry, Fault, Language, Result, Session, Span};

const SIGNS: [&str; 6] = [":=", "≡", "≜", "≝", "≔", "="];
const OPENERS: [&str; 9] = ["- ", "* ", "• ", "let ", "Let ", "where ", "Where ", "def ", "Define "];
const MOST_DEFINITIONS: usize = 1000;
const MOST_LINES: usize = 20;

#[derive(Clone, Default)]
pub struct Definitions {
    /// Where each ends, and the session that has it and all before it.
    sessions: Vec<(usize, Rc<dyn Session>)>,
    /// All their names and terms.
    pub text: String,
    /// The names of those that could not be made, and why.
    failures: Vec<(String, Diagnostic)>,
}

/// The name that `line` starts with, and where the term after its sign starts.
fn head_of(whole: &Cleaned, line: &Span) -> Option<(Span, usize)> {
    let shape = &whole.shape[line.clone()];
    let named = OPENERS.iter().find_map(|opener| shape.strip_prefix(opener)).unwrap_or(shape).trim_start();
    let after_name = named.trim_start_matches(|next: char| next.is_alphanumeric() || "_'′".contains(next));
    let term = SIGNS.iter().find_map(|sign| after_name.trim_start().strip_prefix(sign))?;
    let name = line.end - named.len()..line.end - after_name.len();
    (!name.is_empty() && !term.starts_with(['=', '>'])).then_some((name, line.end - term.len()))
}

struct Finder<'a> {
    whole: &'a Rc<Cleaned>,
    language: &'a dyn Language,
    terms: &'a TermReader,
    lines: Vec<Span>,
}

impl Finder<'_> {
    fn excerpt(&self, span: Span) -> Excerpt {
        Excerpt::new(self.whole, self.whole.code(span), &self.terms.limits)
    }

    /// Where the first step on a line starts.
    fn step_in(&self, line: &Span) -> Option<usize> {
        let lexicon = self.language.lexicon();
        let opens = arrow_at(&self.whole.shape[line.clone()], lexicon).map(|_| line.start);
        let arrows = || arrows_in(self.whole, line, lexicon, &self.terms.rules);
        opens.or_else(|| arrows().into_iter().find(|arrow| !arrow.is_weak).map(|arrow| arrow.span.start))
    }

    /// Whether the text from line `first` up to the next step is a program already.
    fn starts_program(&self, first: usize) -> bool {
        let parses = |end: usize| self.terms.state(self.language, &self.excerpt(self.lines[first].start..end)).is_ok();
        let step = || self.lines[first..].iter().take(MOST_DEFINITIONS).find_map(|line| self.step_in(line));
        parses(self.lines[first].end) && parses(step().unwrap_or(self.whole.text.len()))
    }

    fn define(&self, session: &dyn Session, name: &Span, term: Span) -> Result<Rc<dyn Session>> {
        let mut failure = None;
        let readings = Phrase::new(term.clone()).readings(self.whole, &self.terms.rules, None);
        let without_semicolon = self.whole.shape[term.clone()].ends_with(';').then(|| term.start..term.end - 1);
        let terms = readings.into_iter().filter(|reading| !reading.is_loose).map(|reading| reading.term);
        for term in terms.chain(without_semicolon) {
            let excerpt = self.excerpt(term);
            match session.define(&self.whole.text[name.clone()], &excerpt.entry) {
                Ok(session) => return Ok(session),
                // What parses is the term, even if it cannot be named.
                Err(error) if error.fault != Fault::Syntax => return Err(excerpt.relocate(error)),
                Err(error) => failure = failure.or(Some(excerpt.relocate(error))),
            }
        }
        let missing = || Diagnostic::syntax(self.whole.place(name), "this definition has no term").unfinished();
        Err(failure.unwrap_or_else(missing))
    }

    /// Whether line `next` is indented under line `first`, and is not the term that a reduction starts from.
    fn hangs_under(&self, first: usize, next: usize) -> bool {
        let indent =
            |index: usize| self.whole.text[..self.lines[index].start].bytes().rev().position(|byte| byte == b'\n');
        let below = self.lines[next + 1..].iter().find(|line| !line.is_empty());
        indent(next) > indent(first).or(Some(self.lines[first].start))
            && head_of(self.whole, &self.lines[next]).is_none()
            && below.is_none_or(|line| self.step_in(line) != Some(line.start))
    }

    /// The definition that starts on line `first`, and its last line.
    fn definition(
        &self,
        session: &dyn Session,
        first: usize,
        name: &Span,
        from: usize,
    ) -> (Result<Rc<dyn Session>>, usize) {
        let mut best = (self.define(session, name, from..self.lines[first].end), first);
        let mut is_unfinished = best.0.as_ref().is_err_and(|error| error.unfinished);
        for (next, line) in self.lines.iter().enumerate().skip(first + 1).take(MOST_LINES) {
            if line.is_empty() || self.step_in(line).is_some() || !(is_unfinished || self.hangs_under(first, next)) {
                break;
            }
            let longer = self.define(session, name, from..line.end);
            is_unfinished = longer.as_ref().is_err_and(|error| error.unfinished);
            if longer.is_ok() {
                best = (longer, next);
            }
        }
        best
    }
}

impl Definitions {
    /// Those above a program, and the program's text without them.
    pub fn in_program(program: &Entry, language: &dyn Language) -> (Self, Rc<Cleaned>) {
        let terms = TermReader::new(Rc::new(RuleNames::of(&[])), program.limits);
        Self::default().and_those_in(Cleaned::verbatim(&program.source, language.lexicon()), language, &terms)
    }

    /// These and the definitions in `whole`, and its text without them.
    pub fn and_those_in(&self, whole: Rc<Cleaned>, language: &dyn Language, terms: &TermReader) -> (Self, Rc<Cleaned>) {
        let sessions = self.sessions.last().map(|(_, session)| (0, Rc::clone(session))).into_iter().collect();
        let mut all = Self { sessions, ..self.clone() };
        // Such a language has declarations of its own.
        if language.has_calls_and_cells() {
            return (all, whole);
        }
        let lines = whole.lines().into_iter().map(|line| whole.code(line)).collect();
        let finder = Finder { whole: &whole, language, terms, lines };
        let mut taken: Vec<Span> = Vec::new();
        let mut program_end = 0;
        for (first, line) in finder.lines.iter().enumerate() {
            let is_free = taken.last().is_none_or(|last| last.end <= line.start) && first >= program_end;
            let Some((name, from)) = head_of(&whole, line).filter(|_| is_free) else { continue };
            if taken.len() + all.failures.len() == MOST_DEFINITIONS {
                break;
            } else if finder.step_in(&(from..line.end)).is_some() {
                continue;
            } else if finder.starts_program(first) {
                let rest = finder.lines[first..].iter().take_while(|line| finder.step_in(line).is_none());
                program_end = first + rest.count();
                continue;
            }
            match finder.definition(&*all.session_at(language, line.start), first, &name, from) {
                (Ok(session), last) => {
                    let span = line.start..finder.lines[last].end;
                    all.text.extend([" ", &whole.text[name.start..span.end]]);
                    all.sessions.push((span.end, session));
                    taken.push(span);
                }
                (Err(error), _) => all.failures.push((whole.text[name].to_owned(), error)),
            }
        }
        let rest = if taken.is_empty() { whole } else { whole.blanked(&taken) };
        (all, rest)
    }

    pub fn is_empty(&self) -> bool {
        self.sessions.is_empty()
    }

    pub fn count_above(&self, offset: usize) -> usize {
        self.sessions.partition_point(|(end, _)| *end <= offset)
    }

    /// The session that has the definitions above `offset`.
    pub fn session_at(&self, language: &dyn Language, offset: usize) -> Rc<dyn Session> {
        let above = &self.sessions[..self.count_above(offset)];
        above.last().map_or_else(|| language.session(), |(_, session)| Rc::clone(session))
    }

    /// A name in `text` whose definition could not be made, and why.
    pub fn failure_in(&self, text: &str) -> Option<&(String, Diagnostic)> {
        self.failures.iter().find(|(name, _)| words(text).any(|word| word == name))
    }
}
