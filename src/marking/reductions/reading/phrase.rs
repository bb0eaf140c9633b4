//! A term with the remarks around it. This file only offers places where the one may end and the others begin: the
//! language's parser says which of them leave a term.

use super::vocabulary::{Vocabulary, words};
use crate::marking::text::cleaned::{COMMENT, Cleaned};
use crate::marking::text::prose::is_common_word;
use crate::marking::text::rewrite::head;
use crate::marking::text::rule_names::RuleNames;
use crate::semantics::Span;

/// What may stand between an arrow and its term.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lead {
    pub end: usize,
    pub kind: LeadKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LeadKind {
    /// Names that could be nothing else, as in `--> DoArith: 9`.
    Names,
    /// Names that could be variables, as in `--> (add) 9`.
    PlainNames,
    /// The `β` of `→β`.
    Tag,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Phrase {
    /// The term, and any remark on its first or last line.
    pub span: Span,
    pub lead: Option<Lead>,
    /// Lines below it that hold only a comment or rule names.
    pub notes: Vec<Span>,
    /// A line that touches it and was left out, although it looks like code.
    pub unread: Option<Span>,
}

/// How readily a reading is taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likelihood {
    /// The longest of these that parses is what the phrase says.
    Likely,
    /// It takes what looks like a rule's name for code, or the reverse.
    Possible,
}

/// One way to part the term from its remarks.
pub struct Reading<'t> {
    pub term: Span,
    pub likelihood: Likelihood,
    /// Only a space parts the term from a remark that names no rule.
    pub is_loose: bool,
    /// It is the reading before it, without a sentence's punctuation.
    pub drops_punctuation: bool,
    /// Words in the term that would start a remark, unless the term binds them.
    pub doubtful: Vec<&'t str>,
}

/// A place where a remark may start.
struct Cut<'t> {
    at: usize,
    /// The word that makes it look like a remark. With none, it is one only if it cannot be read as code.
    word: Option<&'t str>,
    is_loose: bool,
}

/// `text` up to the bracket that closes its first.
fn bracketed(text: &str) -> &str {
    let mut depth = 0;
    let end = text.find(|next| {
        depth += i32::from("([{".contains(next)) - i32::from(")]}".contains(next));
        depth == 0
    });
    &text[..end.unwrap_or(text.len())]
}

const SIGNS: &str = "#%-;:←<|";

/// The places in some code where a remark may start.
struct Cuts<'t, 'r> {
    whole: &'t Cleaned,
    rules: &'r RuleNames,
    vocabulary: Option<&'r Vocabulary>,
    code: Span,
    /// The last is where a remark starts by all appearances, or else the end.
    likely: Vec<Cut<'t>>,
    possible: Vec<usize>,
}

impl<'t, 'r> Cuts<'t, 'r> {
    /// Each costs a parse.
    const MOST: usize = 4;

    fn find(whole: &'t Cleaned, code: Span, rules: &'r RuleNames, vocabulary: Option<&'r Vocabulary>) -> Self {
        let shape = &whole.shape[code.clone()];
        let mut cuts = Self { whole, rules, vocabulary, code: code.clone(), likely: Vec::new(), possible: Vec::new() };
        let mut end = None;
        let mut depth = 0usize;
        for (offset, next) in shape.char_indices() {
            let (before, at) = (&shape[..offset], code.start + offset);
            let is_outside = depth == 0 && end.is_none();
            depth = (depth + usize::from("([{⟨".contains(next))).saturating_sub(usize::from(")]}⟩".contains(next)));
            let is_spaced = before.ends_with(|last: char| last.is_whitespace() || last == COMMENT);
            let starts_word =
                next.is_alphabetic() && !before.ends_with(|last: char| last.is_alphanumeric() || "_$.".contains(last));
            let may_start = "([{".contains(next) || starts_word || (is_spaced && SIGNS.contains(next));
            let is_wide = before.ends_with("  ") || before.ends_with('\t');
            if offset == 0 {
                continue;
            } else if is_outside && may_start && cuts.consider(at, before, next) {
                end = Some(at);
            } else if (shape[offset..].starts_with("by ") && is_spaced) || (is_wide && !next.is_whitespace()) {
                // A language's brackets need not be these, nor come in pairs.
                cuts.offer_names(at);
            }
        }
        cuts.possible.extend(end.map(|_| code.end));
        cuts.likely.push(Cut { at: end.unwrap_or(code.end), word: None, is_loose: false });
        cuts.possible.retain(|&at| cuts.likely.iter().all(|cut| cut.at != at));
        cuts
    }

    fn offer_names(&mut self, at: usize) {
        let rest = head(&self.whole.text[at..self.code.end], 200);
        let is_list = |(length, _)| length == rest.len() || at + rest.len() < self.code.end;
        if self.rules.leading(rest).is_some_and(is_list) && self.possible.last() != Some(&at) {
            if self.possible.len() == Self::MOST {
                self.possible.remove(0);
            }
            self.possible.push(at);
        }
    }

    fn is_variable(&self, word: &str) -> bool {
        self.vocabulary.is_some_and(|vocabulary| vocabulary.has_name(word))
    }

    fn is_known(&self, word: &str) -> bool {
        self.vocabulary.map_or(word.len() == 1, |vocabulary| vocabulary.has(word))
    }

    /// Notes a cut before `next` if a remark may start there, and says whether one surely does.
    fn consider(&mut self, at: usize, before: &str, next: char) -> bool {
        let (whole, rules) = (self.whole, self.rules);
        let is_spaced = before.ends_with(|last: char| last.is_whitespace() || last == COMMENT);
        let is_wide = before.ends_with("  ") || before.ends_with('\t');
        let is_bracket = "([{".contains(next);
        let is_sign = SIGNS.contains(next);
        let rest = head(&whole.shape[at..self.code.end], 200);
        let rest = rest.trim_start_matches(|next: char| is_sign && (SIGNS.contains(next) || next == ' '));
        let first = words(rest).next().unwrap_or_default();
        let names = rules.leading(rest);
        if self.is_variable(first) && first != "by" && names.is_some() && is_spaced {
            self.offer_names(at);
        }
        let names = names.filter(|_| !self.is_variable(first) || first == "by");
        // A list that is cut short by the look ahead is one all the same.
        let is_long_list = || is_bracket && rules.leading(&rest[1..]).is_some_and(|(_, is_sure)| is_sure);
        let is_list = !self.is_variable(first) && (names.is_some_and(|(_, is_sure)| is_sure) || is_long_list());
        // Where juxtaposition applies a function, such a remark would parse.
        let is_english = |word| ["the", "is", "we", "since", "because"].contains(&word) && !self.is_variable(word);
        if is_list || (is_bracket && is_spaced && !whole.is_verbatim && words(bracketed(rest)).any(is_english)) {
            return true;
        }
        let ends_in_bracket = || whole.shape[self.code.clone()].trim_end_matches(['.', ',']).ends_with([')', ']', '}']);
        let cut = if names.is_some_and(|(length, is_sure)| is_sure || length == rest.len()) {
            Some(Cut { at, word: Some(first), is_loose: false })
        } else if is_bracket && is_spaced && ends_in_bracket() {
            let is_apart = (before.ends_with("   ") || before.ends_with('\t')) && !whole.is_verbatim;
            let inside = bracketed(rest);
            let word = words(inside).take(8).find(|word| !self.is_known(word)).or(is_apart.then_some(""));
            (word.is_some() || inside.contains(['=', '>', '→', '⟶'])).then_some(Cut { at, word, is_loose: false })
        } else if is_spaced && !is_bracket && rest.starts_with(first) && !first.is_empty() && !self.is_known(first) {
            let more = rest[first.len()..].strip_prefix(' ');
            let goes_on = more.is_some_and(|more| more.starts_with(char::is_alphabetic));
            let is_loose = !is_wide && !is_sign;
            (!is_loose || goes_on || is_common_word(first)).then_some(Cut { at, word: Some(first), is_loose })
        } else {
            (is_wide && "#%←".contains(next)).then_some(Cut { at, word: None, is_loose: false })
        };
        self.likely.extend(cut.filter(|_| self.likely.len() < Self::MOST));
        false
    }

    fn add_readings(&self, likelihood: Likelihood, readings: &mut Vec<Reading<'t>>) {
        let whole = self.whole;
        let mut add = |end: usize, likelihood, is_loose, doubtful: Vec<&'t str>| {
            let term = whole.code(self.code.start..end);
            let bare = whole.shape[term.clone()].strip_suffix(['.', ',', ':']);
            let bare = bare.map(|bare| whole.code(term.start..term.start + bare.len()));
            for (term, drops_punctuation) in [(Some(term), false), (bare, true)] {
                let Some(term) = term.filter(|term| !term.is_empty()) else { continue };
                readings.push(Reading { term, likelihood, is_loose, drops_punctuation, doubtful: doubtful.clone() });
            }
        };
        for (index, cut) in self.likely.iter().enumerate().rev() {
            add(cut.at, likelihood, cut.is_loose, self.likely[..index].iter().filter_map(|cut| cut.word).collect());
        }
        for &end in self.possible.iter().rev() {
            add(end, Likelihood::Possible, false, Vec::new());
        }
    }
}

impl Phrase {
    pub fn new(span: Span) -> Self {
        Self { span, ..Self::default() }
    }

    /// Takes in more lines, and so whatever stands between.
    pub fn extend_to(&mut self, end: usize) {
        self.span.end = end;
        self.notes.clear();
    }

    /// The ways to read it: the likely ones first, and among those from the longest term to the shortest.
    pub fn readings<'t>(
        &self,
        whole: &'t Cleaned,
        rules: &RuleNames,
        vocabulary: Option<&Vocabulary>,
    ) -> Vec<Reading<'t>> {
        let mut readings = Vec::new();
        let mut add = |start: usize, likelihood| {
            Cuts::find(whole, whole.code(start..self.span.end), rules, vocabulary)
                .add_readings(likelihood, &mut readings);
        };
        let is_code = |lead: &Lead| {
            let text = &whole.text[self.span.start..lead.end];
            let is_own = |vocabulary: &Vocabulary| words(text).any(|word| vocabulary.has_name(word));
            let is_arrows = |vocabulary: &Vocabulary| lead.kind == LeadKind::Tag && vocabulary.has_tag(text);
            lead.kind != LeadKind::Names && vocabulary.is_some_and(|own| is_own(own) && !is_arrows(own))
        };
        match self.lead.filter(|lead| !is_code(lead)) {
            Some(lead) if lead.kind != LeadKind::Names && vocabulary.is_none() => {
                add(self.span.start, Likelihood::Likely);
                add(lead.end, Likelihood::Possible);
            }
            Some(lead) => {
                add(lead.end, Likelihood::Likely);
                add(self.span.start, Likelihood::Possible);
            }
            None => add(self.span.start, Likelihood::Likely),
        }
        readings.sort_by_key(|reading| reading.likelihood);
        readings
    }

    /// What is written around `term`, each with whether it is a comment.
    pub fn remarks(&self, whole: &Cleaned, term: &Span) -> Vec<(Span, bool)> {
        let tag = self.lead.filter(|lead| lead.kind == LeadKind::Tag);
        let before = tag.map_or(self.span.start, |tag| tag.end.min(term.start))..term.start;
        let parts = [before, term.end..self.span.end].into_iter().chain(self.notes.iter().cloned());
        parts.flat_map(|part| remarks_in(whole, part)).collect()
    }
}

/// The comments in `span` and the text between them, each with whether it is a comment.
pub fn remarks_in(whole: &Cleaned, span: Span) -> Vec<(Span, bool)> {
    let mut remarks = Vec::new();
    let mut from = span.start;
    for comment in whole.comments(span.clone()) {
        remarks.extend([(whole.trimmed(from..comment.start), false), (comment.clone(), true)]);
        from = comment.end;
    }
    remarks.push((whole.trimmed(from..span.end), false));
    remarks.retain(|(remark, _)| !remark.is_empty());
    remarks
}
