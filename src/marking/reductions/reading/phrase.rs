//! A term with the remarks around it, and where the one ends and the others begin.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::marking::text::cleaned::{COMMENT, Cleaned, Excerpt};
use crate::marking::text::prose::is_common_word;
use crate::marking::text::rewrite::head;
use crate::marking::text::rule_names::RuleNames;
use crate::semantics::{Diagnostic, Entry, Language, Leaf, Limits, Result, Source, Span, Tree, TreeNode};

/// A term as a student wrote it.
pub struct Attempt {
    pub tree: Rc<Tree>,
    pub excerpt: Excerpt,
}

/// The words that the terms of one reduction can hold. Any other starts a remark, or is a slip.
pub struct Vocabulary {
    language: Rc<dyn Language>,
    program: FxHashSet<String>,
    /// Error markers and the like, which only the rules mention.
    rules: OnceCell<String>,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| next == 'λ' || (!next.is_alphanumeric() && !"_$".contains(next)))
        .filter(|word| word.starts_with(char::is_alphabetic))
}

impl Vocabulary {
    pub fn new(language: &Rc<dyn Language>, program: &str) -> Self {
        Self {
            language: Rc::clone(language),
            program: words(program).map(str::to_owned).collect(),
            rules: OnceCell::new(),
        }
    }

    /// The first free name in `tree` that is not one of these.
    pub fn strange_word<'t>(&self, tree: &'t Tree) -> Option<&'t TreeNode> {
        let mut names = tree.nodes.iter().filter(|node| node.leaf == Some(Leaf::Name)).take(100);
        names.find(|node| !self.has(node.label.trim_end_matches(['\'', '′'])))
    }

    pub fn has_name(&self, word: &str) -> bool {
        self.program.contains(word) || self.language.lexicon().keywords.contains(&word)
    }

    pub fn has(&self, word: &str) -> bool {
        let Self { language, .. } = self;
        let conclusions = || language.rules().iter().map(|entry| format!("{} ", entry.conclusion)).collect();
        let is_constant = || {
            let entry = Entry::program(Source::typed(word), Limits::default());
            language
                .session()
                .start(&entry)
                .is_ok_and(|machine| machine.fork().ending().is_some_and(|ending| ending.is_ok()))
        };
        // A renamed variable or an address: one letter, and perhaps a number.
        word.chars().skip(1).all(char::is_numeric)
            || self.has_name(word)
            || (word.len() > 3 && words(self.rules.get_or_init(conclusions)).any(|own| own == word))
            || (word.starts_with(char::is_uppercase) && is_constant())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Phrase {
    /// The term, and any remark on its last line.
    pub span: Span,
    /// Lines below it that hold only a comment or rule names.
    pub notes: Vec<Span>,
}

/// A place where a remark may start.
struct Cut<'t> {
    at: usize,
    /// The word that makes it look like a remark. With none, it is one only if it cannot be read as code.
    word: Option<&'t str>,
    /// Only a space parts it from the term.
    is_loose: bool,
}

/// One way to part the term from its remark.
pub struct Reading<'t> {
    pub term: Span,
    pub is_loose: bool,
    /// Words in the term that would start a remark, unless the term binds them.
    doubtful: Vec<&'t str>,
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

/// The places in the last line of `code` where a remark may start, and then the end of what can be the term.
fn cuts<'t>(
    whole: &'t Cleaned,
    code: &Span,
    rules: &RuleNames,
    vocabulary: Option<&Vocabulary>,
) -> (Vec<Cut<'t>>, usize) {
    const MOST: usize = 4;
    let shape = &whole.shape[code.clone()];
    let is_known = |word: &str| vocabulary.map_or(word.len() == 1, |vocabulary| vocabulary.has(word));
    let is_variable = |word: &str| vocabulary.is_some_and(|vocabulary| vocabulary.has_name(word));
    let (mut cuts, mut depth) = (Vec::new(), 0usize);
    for (offset, next) in shape.char_indices() {
        let (before, at) = (&shape[..offset], code.start + offset);
        let is_outside = depth == 0;
        depth = (depth + usize::from("([{⟨".contains(next))).saturating_sub(usize::from(")]}⟩".contains(next)));
        let is_spaced = before.ends_with(|last: char| last.is_whitespace() || last == COMMENT);
        let is_bracket = "([{".contains(next);
        let is_sign = "#%-;:←<|".contains(next);
        let starts_word =
            next.is_alphabetic() && !before.ends_with(|last: char| last.is_alphanumeric() || "_$.".contains(last));
        if offset == 0 || !is_outside || !(is_bracket || starts_word || (is_sign && is_spaced)) {
            continue;
        }
        let rest = head(&whole.shape[at..code.end], 200);
        let rest = if is_sign {
            rest.trim_start_matches(|next: char| "#%-;:←<|".contains(next) || next == ' ')
        } else {
            rest
        };
        let first = words(rest).next().unwrap_or_default();
        let names = rules.leading(rest).filter(|_| !is_variable(first) || first == "by");
        // A list that is cut short by the look ahead is one all the same.
        let is_long_list = is_bracket
            && rules.leading(&rest[rest.len().min(1)..]).is_some_and(|(_, is_sure)| is_sure)
            && !is_variable(first);
        // Where juxtaposition applies a function, such a remark would parse.
        let is_english = |word: &str| ["the", "is", "we", "since", "because"].contains(&word) && !is_variable(word);
        let is_sentence = is_bracket && is_spaced && !whole.is_verbatim && words(bracketed(rest)).any(is_english);
        if is_long_list || is_sentence || names.is_some_and(|(_, is_sure)| is_sure && !is_variable(first)) {
            return (cuts, at);
        }
        let is_wide = before.ends_with("  ") || before.ends_with('\t');
        let cut = if names.is_some_and(|(length, is_sure)| is_sure || length == rest.len()) {
            Some(Cut { at, word: Some(first), is_loose: false })
        } else if is_bracket && is_spaced && shape.trim_end_matches(['.', ',']).ends_with([')', ']', '}']) {
            let is_apart = (before.ends_with("   ") || before.ends_with('\t')) && !whole.is_verbatim;
            let inside = bracketed(rest);
            let word = words(inside).take(8).find(|word| !is_known(word)).or(is_apart.then_some(""));
            (word.is_some() || inside.contains(['=', '>', '→', '⟶'])).then_some(Cut { at, word, is_loose: false })
        } else if is_spaced && !is_bracket && rest.starts_with(first) && !first.is_empty() && !is_known(first) {
            let goes_on =
                rest[first.len()..].strip_prefix(' ').is_some_and(|more| more.starts_with(char::is_alphabetic));
            let is_loose = !is_wide && !is_sign;
            (!is_loose || goes_on || is_common_word(first)).then_some(Cut { at, word: Some(first), is_loose })
        } else {
            (is_wide && "#%←".contains(next)).then_some(Cut { at, word: None, is_loose: false })
        };
        cuts.extend(cut.filter(|_| cuts.len() < MOST));
    }
    (cuts, code.end)
}

impl Phrase {
    pub fn new(span: Span) -> Self {
        Self { span, notes: Vec::new() }
    }

    /// The ways to read it, from the longest term to the shortest.
    pub fn readings<'t>(
        &self,
        whole: &'t Cleaned,
        rules: &RuleNames,
        vocabulary: Option<&Vocabulary>,
    ) -> Vec<Reading<'t>> {
        let code = whole.code(self.span.clone());
        let (cuts, end) = cuts(whole, &code, rules, vocabulary);
        let ends = cuts.iter().map(|cut| (cut.at, cut.is_loose)).chain([(end, false)]).enumerate();
        let mut readings = Vec::new();
        for (count, (end, is_loose)) in ends.collect::<Vec<_>>().into_iter().rev() {
            let doubtful: Vec<&str> = cuts[..count].iter().filter_map(|cut| cut.word).collect();
            let term = whole.code(code.start..end);
            // A sentence's punctuation may follow a term.
            let bare = whole.shape[term.clone()]
                .strip_suffix(['.', ',', ':'])
                .map(|bare| whole.code(term.start..term.start + bare.len()));
            let terms = [Some(term), bare].into_iter().flatten().filter(|term| !term.is_empty());
            readings.extend(terms.map(|term| Reading { term, is_loose, doubtful: doubtful.clone() }));
        }
        readings
    }

    /// The term, as a state of the vocabulary's language.
    pub fn attempt(
        &self,
        whole: &Rc<Cleaned>,
        rules: &RuleNames,
        vocabulary: &Vocabulary,
        limits: &Limits,
    ) -> Result<Attempt> {
        let mut fallback = None;
        for Reading { term, doubtful, .. } in self.readings(whole, rules, Some(vocabulary)) {
            let excerpt = Excerpt::new(whole, term, limits);
            match vocabulary.language.read_state(&excerpt.entry) {
                Ok(tree) => {
                    let is_bound = |word: &&str| {
                        tree.nodes.iter().any(|node| {
                            words(&node.remark).any(|own| own == *word)
                                || (matches!(node.leaf, Some(Leaf::Bound(_))) && node.label == *word)
                        })
                    };
                    let is_whole = doubtful.iter().all(is_bound);
                    let attempt = Attempt { tree: Rc::new(tree), excerpt };
                    if is_whole {
                        return Ok(attempt);
                    }
                    fallback = Some(Ok(attempt));
                }
                Err(error) => fallback = fallback.or(Some(Err(excerpt.relocate(error)))),
            }
        }
        fallback.unwrap_or_else(|| Err(Diagnostic::syntax(whole.place(&self.span), "there is no term here")))
    }

    /// What is written around `term`, each with whether it is a comment.
    pub fn remarks(&self, whole: &Cleaned, term: &Span) -> Vec<(Span, bool)> {
        let parts =
            [self.span.start..term.start, term.end..self.span.end].into_iter().chain(self.notes.iter().cloned());
        parts.flat_map(|part| remarks_in(whole, part)).collect()
    }
}

/// The comments in `span` and the text between them, each with whether it is a comment.
pub fn remarks_in(whole: &Cleaned, span: Span) -> Vec<(Span, bool)> {
    let (mut remarks, mut from) = (Vec::new(), span.start);
    for comment in whole.comments(span.clone()) {
        remarks.extend([(whole.trimmed(from..comment.start), false), (comment.clone(), true)]);
        from = comment.end;
    }
    remarks.push((whole.trimmed(from..span.end), false));
    remarks.retain(|(remark, _)| !remark.is_empty());
    remarks
}
