//! Sorts the lines between two arrows into terms, rule names and prose.

use std::rc::Rc;

use super::arrows::Arrow;
use super::lines::Grouping;
use super::parsers::{Parsers, Syntax};
use super::phrase::Phrase;
use crate::marking::text::cleaned::Cleaned;
use crate::marking::text::prose::{Prose, is_ellipsis, prose};
use crate::semantics::Span;

/// Past this many lines a term runs to the end of its paragraph, so that reading stays linear.
const MOST_PARSED_LINES: usize = 40;

pub struct Paragraph {
    pub phrase: Phrase,
    /// An empty line or a sentence stands between it and the term before.
    pub is_parted: bool,
}

pub struct Gap<'a> {
    whole: &'a Rc<Cleaned>,
    parsers: &'a Parsers<'a>,
    grouping: Grouping,
    /// The arrow that it follows, whose term is the first phrase.
    pub arrow: Option<Arrow>,
    pub phrases: Vec<Paragraph>,
    pub last_prose: Option<Span>,
    /// A sentence that seems to hold a term.
    pub passed_over: Option<Span>,
    /// A new problem is announced in it.
    pub is_headed: bool,
    /// It holds nothing but rule names so far.
    pub is_bare: bool,
    /// What to take for the arrow's term if nothing better comes.
    stand_in: Option<Span>,
    /// A heading came while the arrow was still without its term.
    lacks_term: bool,
    is_parted: bool,
    /// How many lines the last phrase has, while more may be added to it.
    open_lines: Option<usize>,
}

impl<'a> Gap<'a> {
    pub fn new(whole: &'a Rc<Cleaned>, parsers: &'a Parsers<'a>, grouping: Grouping, arrow: Option<Arrow>) -> Self {
        Self {
            whole,
            parsers,
            grouping,
            arrow,
            phrases: Vec::new(),
            last_prose: None,
            passed_over: None,
            is_headed: false,
            is_bare: true,
            stand_in: None,
            lacks_term: false,
            is_parted: true,
            open_lines: None,
        }
    }

    pub fn follow(&mut self, arrow: Option<Arrow>) {
        self.arrow = arrow;
    }

    pub fn awaits_term(&self) -> bool {
        self.arrow.is_some() && self.phrases.is_empty() && !self.lacks_term
    }

    /// Takes an empty line.
    pub fn part(&mut self) {
        self.is_parted = true;
    }

    /// Takes the heading of a problem.
    pub fn head(&mut self) {
        self.lacks_term |= self.awaits_term();
        (self.is_headed, self.is_bare, self.is_parted) = (true, false, true);
        (self.open_lines, self.last_prose) = (None, None);
    }

    pub fn add_prose(&mut self, span: Span) {
        if self.whole.shape[span.clone()].contains(|next: char| next.is_ascii_digit() || "+*<>=\"".contains(next))
            && !self.is_headed
        {
            self.passed_over.get_or_insert(span.clone());
        }
        if self.awaits_term() {
            self.stand_in.get_or_insert(span.clone());
        }
        (self.last_prose, self.is_bare, self.is_parted, self.open_lines) = (Some(span), false, true, None);
    }

    pub fn is_prose(&self, span: &Span) -> bool {
        let (whole, is_due) = (self.whole, self.awaits_term());
        let verdict = |span: &Span| prose(&whole.shape[span.clone()], self.parsers.lexicon());
        if verdict(span) == Prose::No || is_ellipsis(&whole.shape[whole.code(span.clone())]) {
            return false;
        }
        match self.parsers.state(whole, &Phrase::new(span.clone()), is_due) {
            Ok((_, term)) if is_due => {
                verdict(&term) == Prose::Surely && !whole.shape[term].starts_with(|first: char| !first.is_alphabetic())
            }
            Ok((_, term)) => {
                verdict(&term) > Prose::Perhaps
                    && whole.shape[term].starts_with(|first: char| first.is_alphanumeric() || first == '(')
            }
            Err(Syntax::Unfinished) => {
                verdict(span) > Prose::Perhaps || !whole.shape[span.clone()].contains(['(', '{', '=', '⟨'])
            }
            Err(_) => true,
        }
    }

    /// Takes a line, or the part of one beside an arrow.
    pub fn add(&mut self, mut span: Span) {
        let Self { whole, parsers, .. } = *self;
        let is_due = self.awaits_term();
        if is_due && let Some((length, is_sure)) = parsers.rules.leading(&whole.text[span.clone()]) {
            let (names, rest) = (span.start..span.start + length, whole.trimmed(span.start + length..span.end));
            let is_comment = whole.code(names.clone()).is_empty();
            let is_whole = whole.shape[names.clone()] == whole.text[names.clone()];
            // A name alone may be a variable after all, which shows when no term follows.
            if is_whole && !is_comment && (is_sure || (rest.is_empty() && self.grouping != Grouping::Whole)) {
                self.stand_in = Some(span.clone());
                self.arrow.iter_mut().for_each(|arrow| arrow.names.push(names.clone()));
                span = rest;
                if span.is_empty() || self.is_prose(&span) {
                    return;
                }
            }
        }
        if span.is_empty() {
            return;
        } else if self.grouping == Grouping::Whole {
            return self.open(span);
        }
        let code = whole.code(span.clone());
        let names = parsers.rules.leading(&whole.text[code.clone()]).filter(|&(_, is_sure)| is_sure);
        if code.is_empty() || (names.is_some() && !is_due && !self.is_unfinished()) {
            match (self.phrases.last_mut(), &mut self.arrow) {
                (Some(last), _) if self.open_lines.is_some() && !self.is_parted => last.phrase.notes.push(span),
                (None, Some(arrow)) if is_due => arrow.names.push(span),
                _ if code.is_empty() => {}
                _ => self.add_prose(span),
            }
        } else if self.continues(&span) {
            let last = self.phrases.last_mut().map(|last| &mut last.phrase);
            last.into_iter().for_each(|last| *last = Phrase::new(last.span.start..span.end));
            (self.open_lines, self.is_parted) = (self.open_lines.map(|lines| lines + 1), false);
        } else if self.is_prose(&span) {
            self.add_prose(span);
        } else {
            self.open(span);
        }
    }

    fn open(&mut self, span: Span) {
        self.phrases.push(Paragraph { phrase: Phrase::new(span), is_parted: self.is_parted });
        (self.open_lines, self.is_parted, self.is_bare, self.last_prose) = (Some(1), false, false, None);
    }

    fn is_unfinished(&self) -> bool {
        let last = self.phrases.last().filter(|_| self.open_lines.is_some_and(|lines| lines <= MOST_PARSED_LINES));
        last.is_some_and(|last| self.parsers.syntax(self.whole, &last.phrase.span, true) == Syntax::Unfinished)
    }

    /// Whether `line` is more of the last term.
    fn continues(&self, line: &Span) -> bool {
        let Self { whole, parsers, .. } = *self;
        let (Some(lines), Some(Paragraph { phrase: last, .. })) = (self.open_lines, self.phrases.last()) else {
            return false;
        };
        let shape = &whole.shape[whole.code(last.span.clone())];
        if is_ellipsis(shape) {
            return false;
        } else if lines > MOST_PARSED_LINES {
            return !self.is_parted || prose(&whole.shape[line.clone()], parsers.lexicon()) < Prose::Probably;
        }
        let joined = || parsers.syntax(whole, &(last.span.start..line.end), false);
        match parsers.state(whole, last, true) {
            Err(Syntax::Unfinished) => joined() > Syntax::Broken || !(self.is_parted || self.is_prose(line)),
            Err(_) => !self.is_parted && !self.is_prose(line),
            // Nothing follows a remark.
            Ok((_, term)) if term.end < whole.code(last.span.clone()).end && !shape.ends_with(',') => false,
            Ok(_) if self.is_parted => {
                shape.ends_with(';') && !self.is_prose(line) && self.grouping == Grouping::Paragraphs
            }
            Ok(_) => {
                let is_statement = self.grouping == Grouping::Paragraphs || shape.ends_with([';', ',']);
                let is_fragment = || {
                    parsers.syntax(whole, line, false) == Syntax::Broken
                        && whole.shape[line.clone()]
                            .contains(|next: char| next.is_alphanumeric() || "\"∅⟩".contains(next))
                };
                let is_wordy = prose(&whole.shape[line.clone()], parsers.lexicon()) > Prose::Perhaps;
                ((is_statement && !self.is_prose(line)) || (!is_wordy && is_fragment())) && joined() > Syntax::Broken
            }
        }
    }

    /// Removes the arrow's term. Gives an empty phrase if there is none, and nothing if there is no arrow.
    pub fn take_target(&mut self) -> Option<Phrase> {
        let arrow = self.arrow.as_mut()?;
        if !self.phrases.is_empty() && !self.lacks_term {
            return Some(self.phrases.remove(0).phrase);
        }
        let span = self.stand_in.clone().unwrap_or(arrow.span.end..arrow.span.end);
        arrow.names.retain(|names| names.start != span.start);
        self.last_prose.take_if(|prose| *prose == span);
        self.passed_over = None;
        Some(Phrase::new(span))
    }
}
