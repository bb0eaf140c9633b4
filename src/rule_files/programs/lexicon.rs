//! The forgiving tokenizer of a rule file's programs, and the summary of their syntax.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use super::parsing::terminals;
use crate::rule_files::solver::code::Rules;
use crate::rule_files::terms::grammar::STRING;
use crate::rule_files::terms::spelling::{plain, spellings, starts_word, word_length};
use crate::semantics::Lexicon;
use crate::semantics::words::interned;

/// `words`, kept for the life of the process. Reading a file again keeps nothing more.
fn kept(words: Vec<&str>) -> &'static [&'static str] {
    static KEPT: Mutex<BTreeSet<&'static [&'static str]>> = Mutex::new(BTreeSet::new());
    let words: Vec<&'static str> = words.into_iter().map(interned).collect();
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    kept.get(&words[..]).copied().unwrap_or_else(|| {
        let leaked: &'static [&'static str] = words.leak();
        kept.insert(leaked);
        leaked
    })
}

pub fn lexicon(Rules { grammar, program, procedures, run, .. }: &Rules) -> Lexicon {
    let written = |id: usize| {
        let typed = grammar.typed.iter().filter(move |typed| typed.terminal == id).map(|typed| &*typed.text);
        spellings(&grammar.terminals[id]).into_iter().chain(typed.filter(|text| word_length(text) == 0))
    };
    let mut own = terminals(grammar, &[*program]);
    let keywords: Vec<&str> = own.iter().flat_map(|&id| written(id)).filter(|text| word_length(text) > 0).collect();
    if let Some(step) = run.as_ref().map(|run| &procedures[run.judgment]) {
        own.extend(terminals(grammar, &step.signatures.concat()));
        own.extend(step.input_row().iter().filter_map(|piece| piece.terminal));
    }
    let mut symbols: Vec<&str> = own.into_iter().flat_map(written).filter(|text| word_length(text) == 0).collect();
    symbols.sort_by_key(|text| std::cmp::Reverse(text.len()));
    let has_strings = grammar.reachable(&[*program]).iter().any(|&sort| grammar.sorts[sort].has(STRING));
    let comments = grammar.comments.as_ref().map(|(opener, closer)| (interned(opener), interned(closer)));
    Lexicon {
        line_comment: (!symbols.iter().any(|text| text.starts_with("//"))).then_some("//"),
        block_comment: comments.unwrap_or(("/*", "*/")),
        comments_nest: comments.is_some(),
        quotes: if has_strings { &['"', '\''] } else { &[] },
        raw_strings: false,
        keywords: kept(keywords),
        symbols: kept(symbols),
        starts_word: |first| starts_word(first) && first != 'λ',
        continues_word: |next| (starts_word(next) && next != 'λ') || matches!(plain(next), '0'..='9' | '\''),
        continues_number: |next| next.is_ascii_digit(),
        brackets: &[("(", ")", 1), ("[", "]", 1), ("{", "}", 1)],
    }
}
