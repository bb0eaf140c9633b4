//! The forgiving tokenizer of a rule file's programs, and the summary of their syntax.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use super::reader::terminals;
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

pub fn lexicon(Rules { grammar, program, .. }: &Rules) -> Lexicon {
    let all = terminals(grammar, &[*program]).into_iter().flat_map(|id| spellings(&grammar.terminals[id]));
    let (keywords, mut symbols): (Vec<&str>, Vec<&str>) = all.partition(|text| word_length(text) > 0);
    symbols.retain(|text| text.chars().count() > 1);
    symbols.sort_by_key(|text| std::cmp::Reverse(text.len()));
    let has_strings = grammar.reachable(&[*program]).iter().any(|&sort| grammar.sorts[sort].has(STRING));
    Lexicon {
        line_comment: (!symbols.iter().any(|text| text.starts_with("//"))).then_some("//"),
        block_comment: ("/*", "*/"),
        comments_nest: false,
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
