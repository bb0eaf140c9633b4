//! Tells a rule's metavariables from its syntax and its English, so that each can have its own typeface.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Syntax,
    Metavariable,
    English,
}

/// Any single letter is a metavariable too, and so is any word with a subscript or a prime.
const METAVARIABLES: &[&str] = &["str", "bop", "uop", "lv", "le", "mut", "mode"];
const METAFUNCTIONS: &[&str] = &["dom", "toNumber", "toBoolean", "toString", "fetch", "update", "merge", "constructor"];
/// Letters that are symbols.
const CONSTANTS: &str = "λℤ𝔹ℂℕ";
/// No language has these as keywords, so from one of them on, a premise is English.
const ENGLISH_OPENERS: &[&str] = &["is", "are", "has", "for", "neither", "an"];

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₘₙ₊₋";
const ON_THE_LINE: &str = "0123456789ijkmn+-";

/// What a subscript character is when written on the line.
pub fn subscript(character: char) -> Option<char> {
    SUBSCRIPTS.chars().zip(ON_THE_LINE.chars()).find(|&(low, _)| low == character).map(|(_, plain)| plain)
}

/// A number as a subscript.
pub fn lowered(number: usize) -> String {
    number.to_string().chars().filter_map(|digit| SUBSCRIPTS.chars().nth(ON_THE_LINE.find(digit)?)).collect()
}

/// How many primes a character stands for.
pub fn primes(character: char) -> usize {
    "′″‴".chars().position(|prime| prime == character).map_or(0, |index| index + 1)
}

pub fn is_decoration(character: char) -> bool {
    subscript(character).is_some() || primes(character) > 0
}

/// Cuts a premise or a conclusion into words and single other characters.
pub fn words(text: &str) -> Vec<(&str, Role)> {
    let (mut words, mut rest, mut is_english) = (Vec::new(), text, false);
    while let Some(first) = rest.chars().next() {
        let is_word = first.is_alphabetic() && !CONSTANTS.contains(first);
        let length = if is_word {
            rest.find(|next: char| !next.is_alphabetic() && !is_decoration(next)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        let (word, after) = rest.split_at(length);
        is_english |= ENGLISH_OPENERS.contains(&word) || (word == "or" && after.starts_with(" an "));
        let is_article = is_english && word == "a" && after.chars().nth(1).is_some_and(char::is_alphabetic);
        let is_variable = word.chars().count() == 1 || word.ends_with(is_decoration) || METAVARIABLES.contains(&word);
        let role = match is_word {
            true if is_variable && !is_article => Role::Metavariable,
            true if is_english || METAFUNCTIONS.contains(&word) => Role::English,
            _ => Role::Syntax,
        };
        words.push((word, role));
        rest = after;
    }
    words
}

/// Cuts a rule's sentence at its backquotes.
pub fn phrases(sentence: &str) -> impl Iterator<Item = (&str, Role)> {
    sentence.split('`').zip([Role::English, Role::Syntax].into_iter().cycle())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_role(text: &str, role: Role) -> Vec<&str> {
        words(text).into_iter().filter(|word| word.1 == role).map(|word| word.0).collect()
    }

    #[test]
    fn keywords_are_not_metavariables() {
        assert_eq!(with_role("const x = e₁′; str bop τ", Role::Metavariable), ["x", "e₁′", "str", "bop", "τ"]);
    }

    #[test]
    fn an_article_is_not_an_address() {
        assert_eq!(with_role("v₁ is a function", Role::English), ["is", "a", "function"]);
        assert_eq!(with_role("a ∉ dom(M)", Role::Metavariable), ["a", "M"]);
    }
}
