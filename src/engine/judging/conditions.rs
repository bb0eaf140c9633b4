//! Side conditions, in the rules' words or not: `5 = 2 + 3`, `x ∈ dom(Γ)`, `1 is not a function`.

use super::maps::{WrittenBinding, WrittenMap, without_mode};
use super::phrase::Phrase;
use crate::engine::calculus::Mode;
use crate::engine::outline::is_address;

/// A condition may look at one of its parts once for each of the others, so its length is bounded.
const MOST_TOKENS: usize = 4000;
const ORDERS: &[&str] = &["<", "<=", "≤", ">", ">=", "≥"];

/// What a language knows of the terms in a side condition. Each answer is nothing where the text has no meaning.
pub trait Meanings {
    /// The value of a calculation, in a spelling that is the same for equal values.
    fn calculate(&self, calculation: &Phrase) -> Option<String>;

    /// Whether two types, or two values, are the same.
    fn are_same(&self, first: &Phrase, second: &Phrase) -> Option<bool>;

    /// Whether `subject` is a `function`, is `printed`, is in `ℤ`, has `no function types` and so on.
    fn has_quality(&self, subject: &Phrase, quality: &str) -> Option<bool>;
}

pub enum SideCondition {
    Settled(bool),
    /// That a map has `binding`, or that it has not.
    LookUp {
        map: WrittenMap,
        binding: WrittenBinding,
        is_wanted: bool,
    },
}

impl SideCondition {
    pub fn read(phrase: &Phrase, meanings: &dyn Meanings) -> Option<Self> {
        let phrase = &phrase.bare();
        if phrase.len() > MOST_TOKENS {
            return None;
        }
        membership(phrase, meanings)
            .or_else(|| in_words(phrase, meanings).map(Self::Settled))
            .or_else(|| equation(phrase, meanings))
            .or_else(|| comparison(phrase, meanings).map(Self::Settled))
    }

    /// A map that is only named, as in `Γ(x) = number`, is the `environment` or the `memory` of the node's conclusion.
    pub fn holds(
        &self,
        environment: Option<&WrittenMap>,
        memory: Option<&WrittenMap>,
        meanings: &dyn Meanings,
    ) -> bool {
        let (map, binding, is_wanted) = match self {
            Self::Settled(truth) => return *truth,
            Self::LookUp { map, binding, is_wanted } => (map, binding, *is_wanted),
        };
        let name = binding.name.text();
        let memory = memory.filter(|_| is_address(name));
        let base = memory.or(environment).filter(|_| map.base.is_some());
        let found = map.get(name).or_else(|| base?.get(name));
        let agrees = |found: &WrittenBinding| match (&binding.value, &found.value) {
            (None, _) => true,
            (Some(value), found_value) => {
                (binding.mode == Mode::Const || binding.mode == found.mode)
                    && found_value.as_ref().is_some_and(|found| are_equal(value, found, meanings) == Some(true))
            }
        };
        found.is_some_and(agrees) == is_wanted
    }
}

/// A map, where a lone word must look like the name of one and not of a function.
fn map(phrase: &Phrase) -> Option<WrittenMap> {
    let is_name = |name: &str| !name.starts_with(|first: char| first.is_ascii_lowercase()) || name.starts_with("env");
    let map = WrittenMap::read(phrase).ok().filter(|_| !phrase.is_empty())?;
    map.base.as_ref().is_none_or(|base| is_name(base.text())).then_some(map)
}

/// `x ∈ dom(Γ)`, `x: τ ∈ Γ`, `+ ∈ {+, -}` or `1 ∈ ℤ`, or the opposite.
fn membership(phrase: &Phrase, meanings: &dyn Meanings) -> Option<SideCondition> {
    let at = *phrase.find(&["∈", "∉", "in", "notin"]).last()?;
    let (mut element, set) = phrase.around(at);
    let is_negated = ["not", "!"].contains(&element.token(at.saturating_sub(1))) && at > 1;
    element = element.part(0..at - usize::from(is_negated));
    let is_wanted = matches!(phrase.token(at), "∈" | "in") && !is_negated;
    let name_alone =
        || element.word().map(|_| WrittenBinding { mode: Mode::Const, name: element.clone(), value: None });
    if set.token(0) == "dom" {
        return Some(SideCondition::LookUp { map: map(&set.after(1))?, binding: name_alone()?, is_wanted });
    }
    if let Some(binding) = WrittenBinding::read(&element.bare()).or_else(|| WrittenBinding::read(&element)) {
        return Some(SideCondition::LookUp { map: map(&set)?, binding, is_wanted });
    }
    let listed = set.inside(&["{"]).filter(|items| items.find(&[":", "↦"]).is_empty() && !element.is_empty());
    let is_element = |item: &Phrase| item.text() == element.text() || are_equal(item, &element, meanings) == Some(true);
    let is_in = listed.map(|items| items.split(&[","]).iter().any(is_element));
    match is_in.or_else(|| meanings.has_quality(&element, set.text())) {
        Some(is_in) => Some(SideCondition::Settled(is_in == is_wanted)),
        None => Some(SideCondition::LookUp { map: map(&set)?, binding: name_alone()?, is_wanted }),
    }
}

/// `1 is not a function`, `neither 1 nor 2 is a function` or `number has no function types`.
fn in_words(phrase: &Phrase, meanings: &dyn Meanings) -> Option<bool> {
    let (subject, predicate) = phrase.around(*phrase.find(&["is", "has"]).last()?);
    let is_negated = predicate.token(0) == "not";
    let words: Vec<&str> = predicate.tokens().skip_while(|word| ["not", "a", "an"].contains(word)).collect();
    let has_it = |subject: &Phrase| meanings.has_quality(subject, &words.join(" "));
    match subject.after(1).cut(&["nor"]).filter(|_| subject.token(0) == "neither") {
        Some((first, second)) => Some(!has_it(&first)? & !has_it(&second)?),
        None => Some(has_it(&subject)? != is_negated),
    }
}

/// `5 = 2 + 3`, `Γ(x) = τ`, `1 ≠ 0` or `1 ≠ str`.
fn equation(phrase: &Phrase, meanings: &dyn Meanings) -> Option<SideCondition> {
    let (sides, is_wanted) = match phrase.cut(&["≠", "!=", "/="]) {
        Some((left, right)) => (vec![left, right], false),
        None => (phrase.split(&["="]), true),
    };
    let look_up = |application: &Phrase, value: &Phrase| {
        let (before, name) = application.last_brackets(&["("])?;
        let (mode, value) = without_mode(value);
        name.word()?;
        meanings.are_same(&value, &value)?;
        let binding = WrittenBinding { mode: mode.unwrap_or(Mode::Const), name, value: Some(value) };
        Some(SideCondition::LookUp { map: map(&before)?, binding, is_wanted })
    };
    let are_all_equal = match &sides[..] {
        [] | [_] => return None,
        [left, right] if let Some(condition) = look_up(left, right).or_else(|| look_up(right, left)) => {
            return Some(condition);
        }
        [left, right]
            if right.word().is_some_and(|word| word.trim_end_matches(|c: char| !c.is_ascii_alphabetic()) == "str") =>
        {
            meanings.has_quality(left, "string")?
        }
        _ => sides.windows(2).try_fold(true, |all, pair| Some(all & are_equal(&pair[0], &pair[1], meanings)?))?,
    };
    Some(SideCondition::Settled(are_all_equal == is_wanted))
}

/// `1 < 2`, also with a sign that the language lacks.
fn comparison(phrase: &Phrase, meanings: &dyn Meanings) -> Option<bool> {
    let at = *phrase.find(&[ORDERS, &["==", "===", "!=="]].concat()).first()?;
    let (left, right) = phrase.around(at);
    let integer = |side: &Phrase| meanings.calculate(side)?.parse::<i64>().ok();
    let order = integer(&left).zip(integer(&right)).map(|(left, right)| left.cmp(&right));
    match (phrase.token(at), order) {
        ("<", Some(order)) => Some(order.is_lt()),
        ("<=" | "≤", Some(order)) => Some(order.is_le()),
        (">", Some(order)) => Some(order.is_gt()),
        (">=" | "≥", Some(order)) => Some(order.is_ge()),
        ("==", _) => are_equal(&left, &right, meanings),
        _ => meanings.calculate(phrase)?.parse().ok(),
    }
}

fn are_equal(first: &Phrase, second: &Phrase, meanings: &dyn Meanings) -> Option<bool> {
    // In `false = (1 = 2)`, a side is an equation itself.
    let truth = |side: &Phrase| {
        let (left, right) = side.inside(&["("])?.cut(&["="])?;
        Some((meanings.calculate(&left)? == meanings.calculate(&right)?).to_string())
    };
    let value = |side: &Phrase| meanings.calculate(side).or_else(|| truth(side));
    let calculated = value(first).and_then(|first| Some(first == value(second)?));
    calculated.or_else(|| meanings.are_same(first, second))
}
