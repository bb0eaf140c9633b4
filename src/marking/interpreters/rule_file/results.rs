//! Whether what an interpreter printed is a result. Each host language has its own way to print one.

use std::collections::BTreeMap;

use crate::marking::interpreters::reference::entry;
use crate::marking::interpreters::testing::course::LIMITS;
use crate::semantics::{Comparer, Language, Leaf, Tree};

pub enum Value {
    Number(f64),
    Bool(bool),
    Text(String),
    /// Names, each with a number.
    Store(BTreeMap<String, String>),
    /// Any other closed term.
    Term(Tree),
    /// Such as a closure.
    Opaque,
}

impl Value {
    /// From the text that we print for it.
    pub fn of(ours: &str, language: &dyn Language) -> Self {
        let text = || serde_json::from_str(ours).ok().map(Self::Text);
        let term = || closed_term(ours, language).map(Self::Term);
        let store = || Some(bindings(ours)).filter(|all| 2 * all.len() == words(ours).count()).map(Self::Store);
        let plain = number(ours).map(Self::Number).or(ours.parse().ok().map(Self::Bool));
        plain.or_else(text).or_else(term).or_else(store).unwrap_or(Self::Opaque)
    }

    /// The same for a line that a program prints, where a string has no quotes.
    pub fn of_line(ours: &str) -> Self {
        let plain = number(ours).map(Self::Number).or(ours.parse().ok().map(Self::Bool));
        plain.unwrap_or_else(|| Self::Text(serde_json::from_str(ours).unwrap_or_else(|_| ours.to_owned())))
    }

    /// Whether every interpreter prints it in much the same way.
    pub fn is_plain(&self) -> bool {
        match self {
            Self::Number(_) | Self::Bool(_) | Self::Text(_) => true,
            Self::Store(bindings) => !bindings.is_empty(),
            Self::Term(_) | Self::Opaque => false,
        }
    }

    /// Whether it is the same in every host language: one with 32-bit integers, say.
    pub fn is_portable(&self) -> bool {
        let is_small = |number: f64| !number.is_finite() || number.abs() < f64::from(1 << 30);
        match self {
            Self::Number(number) => is_small(*number),
            Self::Store(bindings) => bindings.values().filter_map(|text| number(text)).all(is_small),
            Self::Bool(_) | Self::Text(_) | Self::Term(_) | Self::Opaque => true,
        }
    }

    /// Whether `lines` end in it. Nothing if there is no telling.
    pub fn is_last_of(&self, lines: &[&str], language: &dyn Language) -> Option<bool> {
        let last = lines.last().copied().unwrap_or_default();
        match self {
            Self::Number(_) | Self::Bool(_) => Some(self.is_line(last)),
            Self::Text(text) => Some(self.is_line(last) || (text.trim().is_empty() && lines.is_empty())),
            Self::Store(ours) => {
                let is_ours = |theirs: BTreeMap<String, String>| {
                    let same = |(own, other): (&String, &String)| number(own) == number(other);
                    theirs.keys().eq(ours.keys()) && ours.values().zip(theirs.values()).all(same)
                };
                let all = bindings(&lines.join("\n"));
                let is_store = !all.is_empty() || words(last).all(|word| word.ends_with("Map"));
                is_store.then(|| is_ours(bindings(last)) || is_ours(all))
            }
            Self::Term(ours) => {
                let theirs = closed_term(last, language).or_else(|| closed_term(without_type(last), language))?;
                Some(Comparer::exact().same(&theirs, ours))
            }
            Self::Opaque => None,
        }
    }

    /// Whether `line` is this number, boolean or string, perhaps with its type after it.
    pub fn is_line(&self, line: &str) -> bool {
        [line, without_type(line)].into_iter().any(|line| match self {
            Self::Number(ours) => {
                number(line).is_some_and(|own| own.total_cmp(ours).is_eq() || (own.is_nan() && ours.is_nan()))
            }
            Self::Bool(ours) => truth(line) == Some(*ours),
            Self::Text(ours) => {
                let quoted = line.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
                line == ours.trim()
                    || quoted == Some(ours)
                    || serde_json::from_str(line).is_ok_and(|own: String| own == *ours)
            }
            Self::Store(_) | Self::Term(_) | Self::Opaque => false,
        })
    }
}

pub fn is_number_or_boolean(line: &str) -> bool {
    number(line).is_some() || truth(line).is_some()
}

/// Whether a line says that something went wrong.
pub fn reports_error(line: &str) -> bool {
    let line = line.to_lowercase();
    ["error", "exception", "stuck", "panic", "fail"].iter().any(|word| line.contains(word))
}

fn without_type(line: &str) -> &str {
    line.rsplit_once(" : ").map_or(line, |(value, _)| value)
}

/// ML writes `~1` for `-1`.
fn number(text: &str) -> Option<f64> {
    text.replace(['~', '−'], "-").parse().ok()
}

fn truth(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "true" | "#t" | "#true" => Some(true),
        "false" | "#f" | "#false" => Some(false),
        _ => None,
    }
}

fn closed_term(text: &str, language: &dyn Language) -> Option<Tree> {
    let tree = language.parse_tree(&entry(text, &LIMITS)).ok()?;
    // A closure that is printed without its environment has free names, and so does a word such as `function`.
    let is_closed = tree.nodes.iter().all(|node| node.leaf != Some(Leaf::Name));
    is_closed.then_some(tree)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '-' | '.' | '~' | '−'));
    parts.filter(|part| part.contains(char::is_alphanumeric)).map(|part| part.trim_end_matches('-'))
}

/// Each name that has a number after it, as in `x = 1`, `{'x': 1}` and `∅[x ↦ 1]`.
fn bindings(text: &str) -> BTreeMap<String, String> {
    let words: Vec<&str> = words(text).collect();
    let pairs = words.windows(2).filter(|pair| number(pair[0]).is_none() && number(pair[1]).is_some());
    pairs.map(|pair| (pair[0].to_owned(), pair[1].to_owned())).collect()
}
