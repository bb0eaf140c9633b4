//! Sorts the lines between two arrows into terms, rule names and prose.

use std::rc::Rc;

use super::arrows::Arrow;
use super::lines::Grouping;
use super::parsers::{Parsers, Syntax};
use super::phrase::{Lead, LeadKind, Phrase};
use super::vocabulary::words;
use crate::marking::text::cleaned::Cleaned;
use crate::marking::text::prose::{Prose, is_ellipsis, opens_with_sentence, prose};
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
        self.is_headed = true;
        self.close(None);
    }

    /// Ends the last phrase.
    fn close(&mut self, prose: Option<Span>) {
        self.last_prose = prose;
        self.is_bare = false;
        self.is_parted = true;
        self.open_lines = None;
    }

    /// Takes a sentence with an arrow in it.
    pub fn pass_over(&mut self, span: Span) {
        self.add_prose(span.clone());
        self.passed_over.get_or_insert(span);
    }

    /// Whether a line that is left out may be a part of a term, spoilt by a slip.
    fn may_be_code(&self, line: &Span) -> bool {
        let shape = &self.whole.shape[line.clone()];
        shape.contains(['(', ')', '{', '}', '=', ';', '+', '\\', 'λ'])
            && shape.contains(char::is_alphanumeric)
            && prose(shape, self.parsers.lexicon()) < Prose::Probably
            && !self.parsers.rules().opens(shape)
            && !(shape.starts_with(['(', '[']) && shape.ends_with([')', ']']))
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
        if !self.is_parted
            && self.may_be_code(&span)
            && let Some(last) = self.phrases.last_mut()
        {
            last.phrase.unread.get_or_insert(span.clone());
        }
        self.close(Some(span));
    }

    /// Whether a term that reads like a heading, as `NOT TRUE` does, opens with a name that has been defined.
    fn is_named_term(&self, term: &Span) -> bool {
        let Parsers { definitions, languages, .. } = self.parsers;
        let names = || definitions.session_at(&*languages[0], term.start).names();
        let first = words(&self.whole.text[term.clone()]).next();
        !definitions.is_empty() && names().iter().any(|name| Some(&**name) == first)
    }

    pub fn is_prose(&self, span: &Span) -> bool {
        let (whole, is_due) = (self.whole, self.awaits_term());
        let verdict = |span: &Span| prose(&whole.shape[span.clone()], self.parsers.lexicon());
        if verdict(span) == Prose::No || is_ellipsis(&whole.shape[whole.code(span.clone())]) {
            return false;
        } else if !is_due
            && opens_with_sentence(&whole.shape[span.clone()], self.parsers.lexicon())
            && !self.is_named_term(span)
        {
            return true;
        }
        match self.parsers.state(whole, &Phrase::new(span.clone()), is_due) {
            Ok((_, term)) if is_due => {
                verdict(&term) == Prose::Surely && !whole.shape[term].starts_with(|first: char| !first.is_alphabetic())
            }
            Ok((_, term)) => {
                verdict(&term) > Prose::Perhaps
                    && !self.is_named_term(&term)
                    && whole.shape[term].starts_with(|first: char| first.is_alphanumeric() || first == '(')
            }
            Err(Syntax::Unfinished) => {
                verdict(span) > Prose::Perhaps || !whole.shape[span.clone()].contains(['(', '{', '=', '⟨'])
            }
            Err(_) => true,
        }
    }

    /// What may stand before the term in `span`, which follows the arrow.
    fn lead(&self, span: &Span) -> Option<Lead> {
        let text = &self.whole.text[span.clone()];
        let after_word =
            text.trim_start_matches('_').trim_start_matches(|next: char| next.is_alphanumeric() && next != 'λ');
        let word = &text[..text.len() - after_word.len()];
        let touches = self.arrow.as_ref().is_some_and(|arrow| arrow.span.end == span.start);
        let is_short_word = word.starts_with(|first: char| first.is_alphabetic() || first == '_') && word.len() <= 8;
        let is_greek = word.starts_with(['β', 'η', 'δ']) && word.chars().count() <= 2;
        let names = self.parsers.rules().leading(text).filter(|_| !is_greek);
        let (length, kind) = match names {
            Some((length, true)) => (length, LeadKind::Names),
            Some((length, false)) => (length, LeadKind::PlainNames),
            None if is_greek || (touches && is_short_word && after_word.starts_with(' ')) => {
                (word.len(), LeadKind::Tag)
            }
            None => return None,
        };
        let lead = span.start..span.start + length;
        (self.whole.shape[lead.clone()] == self.whole.text[lead.clone()]).then_some(Lead { end: lead.end, kind })
    }

    /// Takes a line, or the part of one beside an arrow.
    pub fn add(&mut self, span: Span) {
        let Self { whole, parsers, .. } = *self;
        let is_due = self.awaits_term();
        if span.is_empty() {
            return;
        } else if self.grouping == Grouping::Strict {
            return match self.phrases.last_mut().filter(|_| !self.is_parted) {
                Some(last) => last.phrase.extend_to(span.end),
                None => self.open(span),
            };
        } else if is_due && let Some(lead) = self.lead(&span) {
            let rest = whole.code(lead.end..span.end);
            let is_alone = match lead.kind {
                LeadKind::Names => rest.is_empty() || (self.is_prose(&rest) && self.is_prose(&span)),
                LeadKind::PlainNames | LeadKind::Tag => rest.is_empty() && self.grouping != Grouping::Whole,
            };
            // A name alone may be a variable after all, which shows when no term follows.
            let is_keyword = || {
                words(&whole.text[span.clone()]).next().is_some_and(|word| parsers.lexicon().keywords.contains(&word))
            };
            let is_term = || {
                let prefers_code = self.grouping == Grouping::Paragraphs || is_keyword();
                prefers_code && parsers.syntax(whole, &span, true) == Syntax::Complete
            };
            if is_alone && is_term() {
                return self.open(span);
            } else if is_alone {
                self.stand_in = Some(span.clone());
                let names = if rest.is_empty() { span } else { span.start..lead.end };
                return self
                    .arrow
                    .iter_mut()
                    .filter(|_| lead.kind != LeadKind::Tag)
                    .for_each(|arrow| arrow.names.push(names.clone()));
            } else if !rest.is_empty() && (lead.kind != LeadKind::PlainNames || !self.is_prose(&rest)) {
                self.open(span);
                return self.phrases[0].phrase.lead = Some(lead);
            }
        }
        if self.grouping == Grouping::Whole {
            return self.open(span);
        }
        let code = whole.code(span.clone());
        let names = parsers.rules().leading(&whole.text[code.clone()]).filter(|&(_, is_sure)| is_sure);
        if code.is_empty() || (names.is_some() && !is_due && !self.is_unfinished()) {
            match (self.phrases.last_mut(), &mut self.arrow) {
                (Some(last), _) if self.open_lines.is_some() && !self.is_parted => last.phrase.notes.push(span),
                (None, Some(arrow)) if is_due => arrow.names.push(span),
                _ if code.is_empty() => {}
                _ => self.add_prose(span),
            }
        } else if self.continues(&span) {
            let last = self.phrases.last_mut().map(|last| &mut last.phrase);
            last.into_iter().for_each(|last| last.extend_to(span.end));
            self.open_lines = self.open_lines.map(|lines| lines + 1);
            self.is_parted = false;
        } else if self.is_prose(&span) {
            self.add_prose(span);
        } else {
            self.open(span);
        }
    }

    fn open(&mut self, span: Span) {
        let touches = |above: &Span| self.whole.text[above.end..span.start].matches('\n').count() == 1;
        let unread = self.last_prose.take().filter(|above| touches(above) && self.may_be_code(above));
        self.phrases.push(Paragraph { phrase: Phrase { unread, ..Phrase::new(span) }, is_parted: self.is_parted });
        self.open_lines = Some(1);
        self.is_parted = false;
        self.is_bare = false;
    }

    fn is_unfinished(&self) -> bool {
        let last = self.phrases.last().filter(|_| self.open_lines.is_some_and(|lines| lines <= MOST_PARSED_LINES));
        last.is_some_and(|last| self.parsers.state(self.whole, &last.phrase, true).err() == Some(Syntax::Unfinished))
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
        let longer = Phrase { span: last.span.start..line.end, ..last.clone() };
        let joined = || parsers.state(whole, &longer, false).err().unwrap_or(Syntax::Complete);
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
