//! A premise or a conclusion of a rule, in pieces that each know what they are.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The language's own syntax, and mathematical signs.
    Syntax,
    Metavariable,
    /// Words, and the name of a function on terms.
    English,
    /// What stands between a judgment's inputs and its outputs, such as `⟶`.
    Relation,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Formula {
    pub pieces: Vec<(String, Role)>,
}

/// The words of one language's rule book.
pub struct Notation {
    /// Stems, which may take subscripts and primes.
    pub metavariables: &'static [&'static str],
    /// Functions on terms, such as `toNumber`.
    pub functions: &'static [&'static str],
    /// What an operand must be to match a pattern: a metavariable's stem, or a whole pattern such as `true`.
    pub sorts: &'static [(&'static str, &'static str)],
}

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

fn is_decoration(character: char) -> bool {
    !character.is_ascii() && (subscript(character).is_some() || primes(character) > 0)
}

/// A metavariable without its subscripts and primes.
pub fn stem(metavariable: &str) -> &str {
    metavariable.trim_end_matches(is_decoration)
}

impl Notation {
    /// Reads a formula as a rule table writes it: `«…»` holds English, and `‹…›` an operand of the pattern.
    pub fn formula(&self, written: &str) -> Formula {
        let (mut pieces, mut rest) = (Vec::new(), written);
        while let Some(first) = rest.chars().next() {
            let is_word = first.is_alphabetic() && !"λℤ𝔹ℂ".contains(first);
            let length = match first {
                '«' => rest.find('»').map_or(rest.len(), |end| end + '»'.len_utf8()),
                _ if is_word => {
                    rest.find(|next: char| !next.is_alphabetic() && !is_decoration(next)).unwrap_or(rest.len())
                }
                _ => first.len_utf8(),
            };
            let (piece, after) = rest.split_at(length);
            pieces.extend(match first {
                '‹' | '›' => None,
                '«' => Some((piece.trim_matches(['«', '»']).to_owned(), Role::English)),
                '⟶' | '⇓' | '⇒' | '⇝' => Some((piece.to_owned(), Role::Relation)),
                _ if self.metavariables.contains(&stem(piece)) => Some((piece.to_owned(), Role::Metavariable)),
                _ if self.functions.contains(&piece) => Some((piece.to_owned(), Role::English)),
                _ => Some((piece.to_owned(), Role::Syntax)),
            });
            rest = after;
        }
        Formula { pieces }
    }

    pub(super) fn sort_of(&self, pattern: &str) -> Option<&'static str> {
        self.sorts.iter().find(|(known, _)| *known == stem(pattern)).map(|&(_, sort)| sort)
    }
}

impl Formula {
    /// Each `f(x)` in it, where `x` is a metavariable alone.
    pub fn applications(&self) -> impl Iterator<Item = (&str, &str)> {
        self.pieces.windows(4).filter_map(|window| match window {
            [(function, Role::English | Role::Metavariable), (open, _), (argument, Role::Metavariable), (close, _)]
                if open == "(" && close == ")" =>
            {
                Some((function.as_str(), argument.as_str()))
            }
            _ => None,
        })
    }

    pub fn metavariables(&self) -> impl Iterator<Item = &str> {
        self.pieces.iter().filter(|(_, role)| *role == Role::Metavariable).map(|(name, _)| name.as_str())
    }

    /// The formula with each metavariable replaced, if `meaning` knows them all.
    pub fn filled<'m>(&'m self, meaning: impl Fn(&str) -> Option<&'m str>) -> Option<String> {
        self.pieces
            .iter()
            .map(|(text, role)| if *role == Role::Metavariable { meaning(text) } else { Some(text.as_str()) })
            .collect()
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces.iter().try_for_each(|(text, _)| out.write_str(text))
    }
}

/// Cuts a rule's sentence at its backquotes.
pub fn phrases(sentence: &str) -> impl Iterator<Item = (&str, Role)> {
    sentence.split('`').zip([Role::English, Role::Syntax].into_iter().cycle())
}
