//! Finds the names of rules in what a student wrote beside a term.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::name_list::{NameList, unbracketed};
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

/// The first word of a name made of several, such as the `Do` of `DoNeg` or the `E` of `E-App`.
fn first_hump(name: &str) -> Option<&str> {
    let starts_hump = |&(_, next): &(usize, char)| next.is_uppercase() || next.is_numeric() || "-_".contains(next);
    let hump = name.char_indices().skip(1).find(starts_hump).map(|(at, _)| &name[..at]);
    hump.filter(|_| name.starts_with(char::is_alphabetic))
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

fn separates(next: char) -> bool {
    next.is_whitespace() || ",;:.()[]{}<>/&|*×^→⟶+".contains(next)
}

/// The 3 of `×3`, and the length of that.
fn repeat_count(text: &str) -> Option<(usize, usize)> {
    let digits = text.strip_prefix(['*', '×'])?.trim_start_matches(' ');
    let rest = digits.trim_start_matches(|next: char| next.is_ascii_digit());
    let count = digits[..digits.len() - rest.len()].parse().ok().filter(|&count| count > 0)?;
    (!rest.starts_with(char::is_alphanumeric)).then_some((count, text.len() - rest.len()))
}

/// The rules of some languages, as people spell them.
pub struct RuleNames {
    list: NameList,
    humps: FxHashSet<&'static str>,
    /// Some name holds an arrow, as `→-Intro` does.
    has_arrows: bool,
    /// Some name starts with a digit, as `19.3a` does.
    has_numbers: bool,
    /// Whether each word that has been asked about is near a name.
    near_names: RefCell<FxHashMap<String, bool>>,
}

fn holds_arrow(name: &str) -> bool {
    name.contains(['>', '=', '→', '⟶', '⇒', '↦', '≡', '↓', '⇝', '↪']) && name.contains(char::is_alphanumeric)
}

impl RuleNames {
    pub fn of(languages: &[Rc<dyn Language>]) -> Self {
        let list = NameList::of(languages.iter().flat_map(|language| language.rules()).map(|entry| entry.rule.name));
        let names = || list.all().map(unbracketed);
        let humps = names().filter_map(first_hump).collect();
        let has_arrows = names().any(holds_arrow);
        let has_numbers = names().any(|name| name.starts_with(char::is_numeric));
        Self { list, humps, has_arrows, has_numbers, near_names: RefCell::default() }
    }

    /// The length of the name with an arrow in it that `text` starts with.
    pub fn arrow_name_at(&self, text: &str) -> Option<usize> {
        let (length, name) = self.has_arrows.then(|| self.list.at_start(text))??;
        let is_spaced_alike = name.contains(' ') || !text[..length].contains(' ');
        (holds_arrow(name) && is_spaced_alike).then_some(length)
    }

    fn is_near_a_name(&self, word: &str) -> bool {
        const MOST_WORDS: usize = 10_000;
        let mut known = self.near_names.borrow_mut();
        if known.len() == MOST_WORDS {
            known.clear();
        }
        *known
            .entry(head(word, 80).to_owned())
            .or_insert_with(|| nearest(word, self.list.all().map(unbracketed)).is_some())
    }

    /// What a word is that no rule is called.
    fn kind(&self, word: &str) -> Kind {
        let is_misspelt = |hump: &str| {
            let rest = word[hump.len()..].trim_start_matches(['-', '_']);
            // A variable may well be `add1` or `E2`, and a word `do-it`.
            (self.humps.contains(hump) && rest.starts_with(char::is_uppercase) && rest.contains(char::is_lowercase))
                || (word.len() > 5 && self.is_near_a_name(word))
        };
        if first_hump(word).is_some_and(is_misspelt) {
            Kind::Name
        } else if word.chars().filter(|next| next.is_alphabetic()).nth(1).is_some() {
            Kind::Word
        } else {
            Kind::Other
        }
    }

    /// The rule's name that starts at `start`, if one does.
    fn name_at(&self, text: &str, start: usize) -> Option<(usize, Kind)> {
        let (length, name) = self.list.at_start(&text[start..])?;
        let is_edge = |next: char| next.is_whitespace() || "()[]{},".contains(next);
        let stands_alone = text[..start].chars().next_back().is_none_or(is_edge)
            && text[start + length..].chars().next().is_none_or(|next| is_edge(next) || ".:".contains(next));
        let kind = if first_hump(unbracketed(name)).is_some() { Kind::Name } else { Kind::PlainName };
        (stands_alone || name.contains(char::is_alphanumeric)).then_some((length, kind))
    }

    /// The length of the word that `text` starts with.
    fn word_length(&self, text: &str) -> usize {
        let ends = |&(at, next): &(usize, char)| at > 0 && separates(next) && !self.list.continues_word(&text[at..]);
        text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
    }

    /// The first token of `text` after `previous`.
    fn token<'t>(&self, text: &'t str, previous: Option<Token>) -> Option<Token<'t>> {
        let from = previous.map_or(0, |token| token.end);
        let follows_name = previous.is_some_and(|token| token.is_name());
        for (offset, next) in text[from..].char_indices().filter(|(_, next)| !next.is_whitespace()) {
            let start = from + offset;
            let token = |length: usize, kind| Token {
                kind,
                text: &text[start..start + length],
                gap: &text[from..start],
                end: start + length,
            };
            if let Some((count, length)) = repeat_count(&text[start..]).filter(|_| follows_name) {
                return Some(token(length, Kind::Times(count)));
            } else if let Some((length, kind)) = self.name_at(text, start) {
                return Some(self.with_operator(text, token(length, kind)));
            } else if !separates(next) && !"-_".contains(next) {
                return Some(self.classed(text, token(self.word_length(&text[start..]), Kind::Other), previous));
            }
        }
        None
    }

    /// Gives its kind to a token that is no rule's name.
    fn classed<'t>(&self, text: &'t str, mut token: Token<'t>, previous: Option<Token>) -> Token<'t> {
        let rest = &text[token.end..];
        let trimmed = token.text.trim_end_matches(|next: char| !next.is_alphanumeric());
        token.text = if trimmed.is_empty() { token.text } else { trimmed };
        let word = token.text;
        token.kind = self.kind(word);
        // In `[DoCall] twice(1)`, the word starts the term.
        let is_apart = token.gap.contains([']', ')', '}']) || rest.starts_with('(');
        let count = if word == "twice" { Some(2) } else { word.strip_prefix(['x', 'X']).and_then(|n| n.parse().ok()) };
        if let Some(count) = count.filter(|&count| count > 0 && !is_apart && previous.is_some_and(|own| own.is_name()))
        {
            token.kind = Kind::Times(count);
        }
        // What follows `by` is meant as a name, unless it starts a sentence.
        let is_alone = rest.chars().all(|next| separates(next) || "-_".contains(next));
        let is_number = self.has_numbers && is_alone && word.starts_with(char::is_numeric);
        let is_word = token.kind == Kind::Word && (is_alone || word.starts_with(char::is_uppercase));
        let follows_by = previous.is_some_and(|token| token.text.eq_ignore_ascii_case("by"));
        if follows_by && (is_number || is_word) && !is_one_of(word, &OPENERS) {
            token.kind = Kind::Name;
        }
        if token.is_name() { self.with_operator(text, token) } else { token }
    }

    /// `DoArith(Times)` says which operator, but `SearchIf(DoNot)` is a chain.
    fn with_operator<'t>(&self, text: &str, mut token: Token<'t>) -> Token<'t> {
        let inside = head(&text[token.end..], 24).strip_prefix('(').and_then(|rest| rest.split_once(')'));
        if let Some((inside, _)) = inside
            && self.token(inside, None).is_none_or(|first| first.kind != Kind::Name && !first.text.starts_with('x'))
        {
            token.end += inside.len() + 2;
        }
        token
    }

    fn tokens<'t>(&self, text: &'t str) -> impl Iterator<Item = Token<'t>> {
        let mut previous: Option<Token> = None;
        std::iter::from_fn(move || {
            previous = Some(self.token(text, previous)?);
            previous
        })
    }

    /// The length of the list of names that `text` starts with, and whether it is surely one and not a variable.
    pub fn leading(&self, text: &str) -> Option<(usize, bool)> {
        let mut end = None;
        let mut is_sure = false;
        let mut previous = "";
        for token in self.tokens(text) {
            let opens = is_one_of(token.text, &OPENERS) && token.text != previous;
            let joins = is_one_of(token.text, &JOINERS) && !previous.is_empty();
            let is_parted = token.gap.contains([';', '.', '\n'])
                || (previous.is_empty() && token.gap.contains(['*', '-', '+', ')', ']', '}', '<', '>']))
                || ["()", "[]", "{}"].iter().any(|empty| token.gap.contains(empty));
            if is_parted || !(token.is_name() || matches!(token.kind, Kind::Times(_)) || opens || joins) {
                break;
            }
            let is_marked = token.gap.contains(['[', '{', '_', '^']) || is_one_of(previous, &OPENERS);
            is_sure |=
                token.kind == Kind::Name || (token.is_name() && (is_marked || text[token.end..].starts_with(':')));
            if !(opens || joins) || token.is_name() || (end.is_some() && token.text.starts_with("rule")) {
                end = Some(token.end);
            }
            previous = token.text;
        }
        let end = end?;
        let opened = text[..end].matches(['(', '[', '{']).count();
        let mut open = opened.saturating_sub(text[..end].matches([')', ']', '}']).count());
        let mut rest = &text[end..];
        while open > 0 {
            rest = rest.trim_start().strip_prefix([')', ']', '}'])?;
            open -= 1;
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
        let has_arithmetic = tokens.iter().any(|token| token.kind == Kind::Other);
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
                // A rule may be called `and`, or `+`.
                let leads_on = clause.get(index + 1).is_some_and(|next| next.is_name() || next.is_link());
                let is_link = token.is_link() && leads_on && (has_other_name || is_one_of(token.text, &OPENERS));
                let is_operator = has_arithmetic && !token.text.contains(char::is_alphabetic);
                let is_plain_name = token.is_name() && !is_link && (is_announced || (is_list && !is_operator));
                let counts = token.kind == Kind::Name || is_plain_name;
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
