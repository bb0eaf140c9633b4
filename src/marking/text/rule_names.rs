//! Finds the names of rules in what a student wrote beside a term.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rewrite::head;
use crate::semantics::Language;
use crate::semantics::words::nearest;

/// Words that may open a list of names, and those that may only join one.
#[rustfmt::skip]
const OPENERS: [&str; 13] = [
    "by", "via", "using", "use", "used", "rule", "rules", "apply", "applying", "applied", "from", "reason", "justification",
];
const JOINERS: [&str; 9] = ["and", "then", "with", "the", "in", "inside", "under", "over", "within"];
/// A clause with one of these may well name a rule that the step does not use.
#[rustfmt::skip]
const HEDGES: [&str; 18] = [
    "not", "no", "never", "next", "later", "before", "after", "instead", "than", "cannot", "can't", "doesn't", "don't",
    "isn't", "would", "will", "yet", "unlike",
];

/// A name without its letter case, its hyphens or its subscripts.
fn normalised(name: &str) -> String {
    let digit = |next: char| match next {
        '₀'..='₉' => char::from(b'0' + (next as u32 - '₀' as u32) as u8),
        _ => next,
    };
    name.chars().filter(|next| !" -_".contains(*next)).map(digit).flat_map(char::to_lowercase).collect()
}

pub fn same_name(first: &str, second: &str) -> bool {
    first == second || normalised(first) == normalised(second)
}

/// The first word of a name made of several, such as the `Do` of `DoNeg` or the `E` of `E-App`.
fn first_hump(name: &str) -> Option<&str> {
    let starts_hump = |&(_, next): &(usize, char)| next.is_uppercase() || next.is_numeric() || "-_".contains(next);
    name.char_indices().skip(1).find(starts_hump).map(|(at, _)| &name[..at])
}

fn is_one_of(word: &str, words: &[&str]) -> bool {
    words.iter().any(|own| own.eq_ignore_ascii_case(word))
}

/// The names in one remark, each with how many times it stands in a row.
#[derive(Clone, Default)]
pub struct Given {
    pub runs: Vec<(String, usize)>,
    /// The remark holds nothing else, so it claims to be the step's chain.
    pub is_list: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Nothing but a rule is spelt like this.
    Name,
    /// A rule with an everyday name, such as `add`.
    PlainName,
    Times(usize),
    Word,
    /// A number, an operator or a letter.
    Other,
}

#[derive(Clone, Copy)]
struct Token<'t> {
    kind: Kind,
    text: &'t str,
    /// The punctuation and space before it.
    gap: &'t str,
    end: usize,
}

impl Token<'_> {
    fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::PlainName)
    }

    fn is_link(&self) -> bool {
        is_one_of(self.text, &OPENERS) || is_one_of(self.text, &JOINERS)
    }
}

/// The next run of characters that could be a name: the gap before it, and itself.
fn next_chunk(text: &str) -> Option<(&str, &str)> {
    let separates = |next: char| next.is_whitespace() || ",;:.()[]{}<>/&|*×^→⟶".contains(next);
    let start = text.find(|next| !separates(next) && !"-_+".contains(next))?;
    let length = text[start..].find(|next| separates(next) || next == '+').unwrap_or(text.len() - start);
    Some((&text[..start], &text[start..start + length]))
}

/// The rules of some languages, as people spell them.
pub struct RuleNames {
    known: FxHashMap<String, &'static str>,
    humps: FxHashSet<&'static str>,
}

impl RuleNames {
    pub fn of(languages: &[Rc<dyn Language>]) -> Self {
        let names = || languages.iter().flat_map(|language| language.rules()).map(|entry| entry.rule.name);
        Self {
            known: names().map(|name| (normalised(name), name)).collect(),
            humps: names().filter_map(first_hump).collect(),
        }
    }

    fn kind(&self, word: &str) -> Kind {
        if let Some(name) = self.known.get(&normalised(head(word, 80))) {
            return if first_hump(name).is_some() { Kind::Name } else { Kind::PlainName };
        }
        let is_misspelt = |hump: &str| {
            let rest = word[hump.len()..].trim_start_matches(['-', '_']);
            // A variable may well be `add1` or `E2`, and a word `do-it`.
            (self.humps.contains(hump) && rest.starts_with(char::is_uppercase) && rest.contains(char::is_lowercase))
                || (word.len() > 5 && nearest(word, self.known.values()).is_some())
        };
        if word.starts_with(char::is_alphabetic) && first_hump(word).is_some_and(is_misspelt) {
            Kind::Name
        } else if word.chars().filter(|next| next.is_alphabetic()).nth(1).is_some() {
            Kind::Word
        } else {
            Kind::Other
        }
    }

    /// The length of the name that `text` starts with, if it is written as several words: `Do Plus Number`.
    fn spaced_name(&self, text: &str, first: &str) -> Option<usize> {
        let (mut end, mut longest) = (first.len(), None);
        for _ in 0..4 {
            let Some((" ", word)) = next_chunk(head(&text[end..], 80)) else { break };
            if word.starts_with(char::is_lowercase) {
                break;
            }
            end += 1 + word.len();
            longest = self.known.contains_key(&normalised(&text[..end])).then_some(end).or(longest);
        }
        longest
    }

    fn tokens<'t>(&self, text: &'t str) -> impl Iterator<Item = Token<'t>> {
        let mut previous: Option<Token> = None;
        std::iter::from_fn(move || {
            let at = previous.map_or(0, |token| token.end);
            let (gap, chunk) = next_chunk(&text[at..])?;
            let start = at + gap.len();
            let rest = &text[start..];
            let could_start = chunk.starts_with(char::is_alphabetic) && chunk.len() < 40;
            let mut word = &rest[..could_start.then(|| self.spaced_name(rest, chunk)).flatten().unwrap_or(chunk.len())];
            let mut kind = self.kind(word);
            let trimmed = word.trim_end_matches(|next: char| !next.is_alphanumeric());
            if kind != Kind::Other && !self.known.contains_key(&normalised(word)) && !trimmed.is_empty() {
                (word, kind) = (trimmed, self.kind(trimmed));
            }
            // In `[DoCall] twice(1)`, the word starts the term.
            let is_apart = gap.contains([']', ')', '}']) || rest[word.len()..].starts_with('(');
            let in_words = if word == "twice" { Some("2") } else { word.strip_prefix(['x', 'X']) };
            let count = in_words.filter(|_| !is_apart).or(gap.contains(['*', '×']).then_some(word));
            let count = count.and_then(|count| count.parse().ok());
            if let Some(count) = count.filter(|&count| count > 0 && previous.is_some_and(|token| token.is_name())) {
                kind = Kind::Times(count);
            }
            // What follows `by` is meant as a name, unless it starts a sentence.
            let is_alone = next_chunk(&rest[word.len()..]).is_none();
            if kind == Kind::Word
                && previous.is_some_and(|token| token.text.eq_ignore_ascii_case("by"))
                && (is_alone || word.starts_with(char::is_uppercase))
                && !is_one_of(word, &OPENERS)
            {
                kind = Kind::Name;
            }
            let mut end = start + word.len().max(if word.len() < chunk.len() { chunk.len() } else { 0 });
            // `DoArith(Times)` says which operator, but `SearchIf(DoNot)` is a chain.
            if matches!(kind, Kind::Name | Kind::PlainName)
                && let Some((inside, _)) =
                    head(&text[end..], 24).strip_prefix('(').and_then(|rest| rest.split_once(')'))
                && next_chunk(inside).is_none_or(|(_, chunk)| self.kind(chunk) != Kind::Name && !chunk.starts_with('x'))
            {
                end += inside.len() + 2;
            }
            previous = Some(Token { kind, text: word, gap, end });
            previous
        })
    }

    /// The length of the list of names that `text` starts with, and whether it is surely one and not a variable.
    pub fn leading(&self, text: &str) -> Option<(usize, bool)> {
        let (mut end, mut is_sure, mut previous) = (None, false, "");
        for token in self.tokens(text) {
            let opens = is_one_of(token.text, &OPENERS) && token.text != previous;
            let joins = is_one_of(token.text, &JOINERS) && !previous.is_empty();
            let is_parted =
                token.gap.contains([';', '.', '\n']) || (previous.is_empty() && token.gap.contains(['*', '-', '+']));
            if is_parted || !(token.is_name() || matches!(token.kind, Kind::Times(_)) || opens || joins) {
                break;
            }
            let is_marked = token.gap.contains(['[', '{', '_', '^']) || is_one_of(previous, &OPENERS);
            is_sure |=
                token.kind == Kind::Name || (token.is_name() && (is_marked || text[token.end..].starts_with(':')));
            if !(opens || joins) || if end.is_some() { token.text.starts_with("rule") } else { token.is_name() } {
                end = Some(token.end);
            }
            previous = token.text;
        }
        let end = end?;
        let mut open =
            text[..end].matches(['(', '[', '{']).count().saturating_sub(text[..end].matches([')', ']', '}']).count());
        let mut rest = &text[end..];
        while open > 0 {
            (rest, open) = (rest.trim_start().strip_prefix([')', ']', '}'])?, open - 1);
        }
        let rest =
            rest.strip_prefix([':', ',']).or(rest.strip_prefix('.').filter(|rest| rest.is_empty())).unwrap_or(rest);
        Some((text.len() - rest.len(), is_sure))
    }

    /// Whether `text` is a list of names and nothing else.
    pub fn is_label(&self, text: &str) -> bool {
        self.leading(text.trim()).is_some_and(|(length, _)| length == text.trim().len())
    }

    /// The same, where it cannot be a term instead.
    pub fn is_all_names(&self, text: &str) -> bool {
        self.leading(text.trim()) == Some((text.trim().len(), true))
    }

    /// Whether `remark` says anything of rules before it says anything else.
    pub fn opens(&self, remark: &str) -> bool {
        let first = self.tokens(remark).next();
        first.is_some_and(|token| !token.gap.contains('>') && (token.is_name() || token.is_link()))
    }

    /// The rules that `remark` says the step uses.
    pub fn given(&self, remark: &str) -> Given {
        let mut tokens: Vec<Token> = self.tokens(remark).collect();
        // A word such as `MyRule` that stands among names, or alone, is meant as one.
        let is_compound = |token: &Token| {
            token.text.len() > 4
                && token.text.starts_with(char::is_uppercase)
                && token.text.contains(char::is_lowercase)
                && token.text.chars().skip(1).any(char::is_uppercase)
        };
        let is_word = |token: &Token| token.kind == Kind::Word && !token.is_link();
        let is_list = !tokens.iter().any(|token| is_word(token) && !is_compound(token));
        tokens.iter_mut().filter(|token| is_list && is_word(token)).for_each(|token| token.kind = Kind::Name);
        let has_other_name = tokens.iter().any(|token| token.is_name() && !token.is_link());
        // A premise written out, as in `SearchIf: 1 < 2 -> true`, stands for the rest of the chain.
        let has_premise = tokens.iter().any(|token| !token.is_name() && token.gap.contains(['>', '→', '⟶']));
        let mut given = Given { runs: Vec::new(), is_list: is_list && !has_premise };
        let ends_clause = |token: &Token| {
            token.gap.contains([',', ';', ':', '.']) || is_one_of(token.text, &["since", "because", "but", "so", "as"])
        };
        for (number, clause) in tokens.chunk_by(|_, next| !ends_clause(next)).enumerate() {
            if !is_list && clause.iter().any(|token| is_one_of(token.text, &HEDGES)) {
                continue;
            }
            for (index, token) in clause.iter().enumerate() {
                let is_announced = (number == 0 && clause.len() == 1)
                    || (index > 0 && is_one_of(clause[index - 1].text, &["by", "rule"]))
                    || clause.get(index + 1).is_some_and(|next| next.text == "rule");
                let counts = token.kind == Kind::Name
                    || (token.is_name() && (is_list || is_announced) && !(token.is_link() && has_other_name));
                match (token.kind, given.runs.last_mut()) {
                    (Kind::Times(times), Some((_, count))) => *count = count.saturating_add(times - 1),
                    _ if counts => given.runs.push((token.text.to_owned(), 1)),
                    _ => {}
                }
            }
        }
        given
    }
}
