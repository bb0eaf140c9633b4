//! How deep a parser will have to go, told from the tokens before it starts.
//!
//! pest guards its own stack on a few targets only, so the limit is kept here.

use std::rc::Rc;

use crate::semantics::{Brackets, Lexicon, Limits, Result, Source, Token, TokenKind};

/// The forms of a language that nest without brackets, as `x => x => …` does.
pub struct BareForms {
    /// Each opener with its closers. One that has none runs as far as the form around it.
    pub openers: &'static [(&'static str, &'static [&'static str])],
    /// Whether every such form within the innermost bracket has ended between these two tokens.
    pub all_end: fn(&Token, &Token) -> bool,
}

impl BareForms {
    pub const NONE: Self = Self { openers: &[], all_end: |_, _| false };
}

/// So many forms without brackets count as one level, where the stack can be made as large as they need.
const BARE_PER_LEVEL: usize = if cfg!(target_family = "wasm") { 1 } else { 32 };

/// At least so many fit in the parser stack that one bracket takes.
const BARE_PER_STACK_LEVEL: usize = if cfg!(target_family = "wasm") { 1 } else { 4 };

/// The bare forms that are open, innermost last: each one's closers, and how many brackets lie around it.
#[derive(Default)]
struct OpenForms(Vec<(&'static [&'static str], usize)>);

impl OpenForms {
    fn feed(&mut self, forms: &BareForms, (before, token): (&Token, &Token), brackets: usize) {
        // After a dot, a keyword is a field's name.
        if before.text == "." && token.kind == TokenKind::Keyword {
            return;
        }
        if (forms.all_end)(before, token) {
            self.close_from(brackets);
        }
        if forms.openers.iter().any(|(_, closers)| closers.contains(&token.text)) {
            let mut here = self.0.iter().enumerate().rev().take_while(|(_, (_, around))| *around == brackets);
            // Looking only so far keeps this linear. To miss a closer is to count too much, which is safe.
            let innermost = here.by_ref().take(64).find(|(_, (closers, _))| !closers.is_empty());
            if let Some((index, _)) = innermost.filter(|(_, (closers, _))| closers.contains(&token.text)) {
                self.0.truncate(index);
            }
        }
        let opened = forms.openers.iter().find(|(opener, _)| *opener == token.text);
        self.0.extend(opened.map(|&(_, closers)| (closers, brackets)));
    }

    fn close_from(&mut self, brackets: usize) {
        while self.0.pop_if(|(_, around)| *around >= brackets).is_some() {}
    }
}

/// How many brackets' worth of stack the parser needs. Refuses a source that is too large or nests too deeply.
pub fn depth(source: &Rc<Source>, lexicon: &Lexicon, forms: &BareForms, limits: &Limits) -> Result<usize> {
    if source.text.len() > limits.source_bytes() {
        return Err(limits.source_too_large());
    }
    let (mut brackets, mut bare) = (Brackets::default(), OpenForms::default());
    let (mut count, mut deepest) = (0, 0);
    let mut before = Token { kind: TokenKind::Symbol, text: "", start: 0 };
    for token in lexicon.tokens(&source.text) {
        let mut comments = 0;
        if matches!(token.kind, TokenKind::Comment | TokenKind::UnclosedComment) {
            comments = if lexicon.comments_nest { token.text.matches(lexicon.block_comment.0).count() } else { 0 };
        } else {
            bare.feed(forms, (&before, &token), brackets.open.len());
            brackets.feed(lexicon, &token);
            bare.close_from(brackets.open.len() + 1);
            // Walking a tree takes stack for each level, and a level takes two tokens everywhere but in `!!!…`.
            count += 1 + usize::from([before, token].iter().all(|token| matches!(token.text, "!" | "-")));
            before = token;
        }
        let unbracketed = bare.0.len() + comments;
        deepest = deepest.max(brackets.open.len() + unbracketed.div_ceil(BARE_PER_STACK_LEVEL));
        if (brackets.open.len() + unbracketed / BARE_PER_LEVEL) as u64 > limits.nesting {
            return Err(limits.nested_too_deeply().at(source.place(token.span())));
        }
        if count > limits.tokens() {
            return Err(limits.too_many_tokens());
        }
    }
    Ok(deepest)
}
