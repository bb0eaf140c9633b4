//! Matches text against the names that a language gives its rules, whatever characters those hold.

use rustc_hash::{FxHashMap, FxHashSet};

use super::typography::plain_spelling;
use crate::semantics::{Language, subscript};

const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('⟨', '⟩')];
const GREEK: [(char, &str); 6] =
    [('α', "alpha"), ('β', "beta"), ('δ', "delta"), ('η', "eta"), ('λ', "lambda"), ('μ', "mu")];

/// `op +` for `(op +)`.
pub fn unbracketed(name: &str) -> &str {
    let inside = |(opener, closer): (char, char)| {
        let inside = name.strip_prefix(opener)?.strip_suffix(closer)?.trim();
        let closes_early = inside.find(closer).is_some_and(|at| !inside[..at].contains(opener));
        (!inside.is_empty() && !closes_early).then_some(inside)
    };
    BRACKETS.into_iter().find_map(inside).unwrap_or(name)
}

/// Adds `next` to a name that is kept without its case, its typography or what only parts its words.
fn push_plain(name: &mut String, next: char, after: Option<char>) {
    let is_hyphen = next == '_' || next == '-' || plain_spelling(next) == Some("-");
    let parts_words = is_hyphen && name.ends_with(char::is_alphanumeric) && after.is_some_and(char::is_alphanumeric);
    let greek = GREEK.iter().find(|(letter, _)| *letter == next).map(|(_, spelling)| *spelling);
    match greek.or_else(|| plain_spelling(next)) {
        _ if next.is_whitespace() || parts_words => {}
        Some(spelling) => name.push_str(spelling.trim()),
        None if next == '′' => name.push('\''),
        None if matches!(next, '₀'..='₉') => name.extend(subscript(next)),
        None => name.extend(next.to_lowercase()),
    }
}

/// Each character with the one after it, and where the first ends.
fn with_next(text: &str) -> impl Iterator<Item = (usize, char, Option<char>)> {
    text.char_indices().map(|(at, next)| {
        let end = at + next.len_utf8();
        (end, next, text[end..].chars().next())
    })
}

fn normalised(name: &str) -> String {
    let mut plain = String::new();
    for (_, next, after) in with_next(unbracketed(name)) {
        push_plain(&mut plain, next, after);
    }
    plain
}

/// How near `written` is to `name`: the lower the nearer. Nothing if it is another name.
fn distance(name: &str, written: &str) -> Option<u8> {
    if unbracketed(name) == unbracketed(written) {
        Some(0)
    } else if unbracketed(name).to_lowercase() == unbracketed(written).to_lowercase() {
        Some(1)
    } else {
        (normalised(name) == normalised(written)).then_some(2)
    }
}

/// Whether someone who writes `written` means the rule `name` of `language`: no other of its names is nearer.
pub fn means(language: &dyn Language, name: &str, written: &str) -> bool {
    let is_nearest = |own: u8| {
        let mut others = language.rules().iter().filter_map(|entry| distance(entry.rule.name, written));
        own == 0 || others.all(|other| other >= own)
    };
    distance(name, written).is_some_and(is_nearest)
}

#[derive(Default)]
pub struct NameList {
    /// By their normal forms.
    names: FxHashMap<String, &'static str>,
    /// Every start of a normal form.
    starts: FxHashSet<String>,
    /// The punctuation that some name has between two of its letters or digits, as in `19.3a`.
    joiners: FxHashSet<char>,
}

impl NameList {
    pub fn of(names: impl Iterator<Item = &'static str>) -> Self {
        let mut list = Self::default();
        for name in names {
            let plain = normalised(name);
            list.starts.extend(with_next(&plain).map(|(end, ..)| plain[..end].to_owned()));
            list.names.insert(plain, name);
            let letters: Vec<char> = unbracketed(name).chars().collect();
            let joins = |three: &&[char]| three[0].is_alphanumeric() && three[2].is_alphanumeric();
            list.joiners.extend(letters.windows(3).filter(joins).map(|three| three[1]));
        }
        list.joiners.retain(|joiner| !joiner.is_alphanumeric() && !joiner.is_whitespace());
        list
    }

    pub fn all(&self) -> impl Iterator<Item = &'static str> {
        self.names.values().copied()
    }

    /// Whether `rest` goes on with the word before it.
    pub fn continues_word(&self, rest: &str) -> bool {
        let mut letters = rest.chars();
        let Some(next) = letters.next() else { return false };
        let is_joined = letters.as_str().starts_with(char::is_alphanumeric);
        next.is_alphanumeric()
            || "'′".contains(next)
            || (is_joined && "-_".contains(next))
            || (is_joined && self.joiners.contains(&next) && self.longest(letters.as_str(), false).is_none())
    }

    /// The longest name that `text` starts with, and its length there.
    pub fn at_start(&self, text: &str) -> Option<(usize, &'static str)> {
        self.longest(text, true)
    }

    fn longest(&self, text: &str, minds_joiners: bool) -> Option<(usize, &'static str)> {
        let mut plain = String::new();
        let mut longest = None;
        // `Do Not` is DoNot, but `do not` is English.
        let mut has_lower_case_word = false;
        for (end, next, after) in with_next(text).take(400) {
            push_plain(&mut plain, next, after);
            if next == '\n' || !self.starts.contains(&plain) {
                break;
            } else if next.is_whitespace() {
                has_lower_case_word |= after.is_some_and(char::is_lowercase);
                continue;
            }
            let goes_on = || match minds_joiners {
                true => self.continues_word(&text[end..]),
                false => after.is_some_and(char::is_alphanumeric),
            };
            if let Some(&name) = self.names.get(&plain)
                && !(next.is_alphanumeric() && goes_on())
                && !("-_".contains(next) && after.is_some_and(char::is_alphanumeric))
                && (!has_lower_case_word || name.contains([' ', '-', '_']))
            {
                longest = Some((end, name));
            }
        }
        longest
    }
}
