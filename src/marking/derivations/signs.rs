//! The signs by which text shows that it is meant as a judgment, whatever its language.

use crate::marking::text::prose::is_common_word;
use crate::semantics::{primes, subscript};

/// Longest first, where one starts another.
const STEP_ARROWS: [&str; 9] = ["--->", "-->", "->", "⟶", "→", "⟼", "~>", "⇝", "↪"];
/// Those of big steps that people write in reductions too.
const DOUBLE_ARROWS: [&str; 4] = ["==>", "=>", "⇒", "⟹"];
const RESULT_SIGNS: [&str; 9] = ["⇓", "==>", "=>", "⇒", "⟹", "↓", "\\Downarrow", "evalto", ":"];

/// Where the first turnstile of `text` starts.
pub fn turnstile(text: &str) -> Option<usize> {
    let ascii = text.match_indices("|-").map(|(at, _)| at).find(|&at| !text[at..].starts_with("|->"));
    [ascii, text.find('⊢'), text.find("\\vdash")].into_iter().flatten().min()
}

/// Whether `text` has a sign that no reduction has.
pub fn has_tree_sign(text: &str) -> bool {
    turnstile(text).is_some() || text.contains('⇓') || text.contains("\\Downarrow")
}

pub fn starts_with_step_arrow(text: &str) -> bool {
    STEP_ARROWS.iter().chain(&DOUBLE_ARROWS).any(|arrow| text.starts_with(arrow))
}

pub fn has_double_arrow(text: &str) -> bool {
    DOUBLE_ARROWS.iter().any(|arrow| text.contains(arrow))
}

/// Whether `line` may belong to a reduction.
pub fn has_step(line: &str) -> bool {
    before_step_arrow(line).is_some() || has_double_arrow(line) || line.trim_start().starts_with(['=', '≡'])
}

/// What stands before the first arrow of a step.
pub fn before_step_arrow(text: &str) -> Option<&str> {
    STEP_ARROWS.iter().find_map(|arrow| Some(text.split_once(arrow)?.0))
}

/// The arrow or colon that `text` starts with.
pub fn leading_relation(text: &str) -> Option<&'static str> {
    STEP_ARROWS.into_iter().chain(RESULT_SIGNS).find(|sign| text.starts_with(sign))
}

/// The arrow or colon that `text` ends with.
pub fn trailing_relation(text: &str) -> Option<&'static str> {
    STEP_ARROWS.into_iter().chain(RESULT_SIGNS).find(|sign| text.ends_with(sign))
}

/// Whether `text` has a sign of any judgment. A colon counts only with a space before it.
pub fn has_relation(text: &str) -> bool {
    let is_there = |sign: &&str| text.contains(if *sign == ":" { " :" } else { sign });
    has_tree_sign(text) || STEP_ARROWS.iter().chain(&RESULT_SIGNS).any(is_there)
}

/// Whether `text`, which the language cannot read, is a heading or a remark, and no attempt at a judgment.
pub fn is_remark(text: &str) -> bool {
    let has_words = text.split(|next: char| !next.is_alphabetic()).any(|word| word.len() > 2 || is_common_word(word));
    let is_numbering = text.len() <= 8 && text.ends_with(['.', ')', ':']);
    !has_relation(text) && !text.contains(['=', '∈', '∉', '≠', '≤', '≥']) && (has_words || is_numbering)
}

pub fn continues_name(next: char) -> bool {
    next.is_alphanumeric() || matches!(next, '_' | '\'') || primes(next) > 0
}

/// One spelling for `Γ₁′`, `Γ_1'` and `Γ1'`, and for `𝒟` and `D`.
pub fn plain_name(name: &str) -> String {
    let mut plain = String::with_capacity(name.len());
    for next in name.chars() {
        match next {
            '_' | '{' | '}' => {}
            '𝒟' | '𝓓' => plain.push('D'),
            '∗' | '⋆' | '★' => plain.push('*'),
            _ if next.is_ascii() => plain.push(next),
            _ if primes(next) > 0 => plain.extend(std::iter::repeat_n('\'', primes(next))),
            _ => plain.push(subscript(next).unwrap_or(next)),
        }
    }
    plain
}

/// The name of the part of a derivation that `text` refers to, as `D1`, `see 𝒟₁`, `(*)` and `[2]` do.
pub fn part_name(text: &str) -> Option<String> {
    const LONGEST: usize = 40;
    if text.len() > LONGEST || (text.ends_with(')') && !text.contains('(')) {
        return None;
    }
    let is_bracket = |next: char| "()[] ".contains(next);
    let mut inner = text.trim_matches(is_bracket);
    for word in ["see ", "See ", "by ", "from ", "subtree ", "Subtree ", "tree ", "Tree ", "part ", "Part ", "Lemma "] {
        inner = inner.strip_prefix(word).unwrap_or(inner).trim_matches(is_bracket);
    }
    let name = plain_name(inner);
    let letters = name.chars().filter(|next| next.is_alphabetic()).count();
    let is_mark = name.chars().all(|next| "*†‡#♠♣♦♥".contains(next) || next.is_ascii_digit());
    let is_word = name.chars().all(continues_name) && name.starts_with(char::is_uppercase);
    let is_short = letters == 1 || name.ends_with(|next: char| next.is_ascii_digit());
    let is_set_off = inner != text && name.chars().all(continues_name) && letters <= 3;
    let is_bare_number = inner == text && name.chars().all(|next| next.is_ascii_digit());
    (!name.is_empty() && !is_bare_number && (is_mark || (is_word && is_short) || is_set_off)).then_some(name)
}

/// `text` without the marks that Markdown puts round code, formulas and emphasis.
pub fn undressed(text: &str) -> &str {
    let mut text = text.trim();
    let wrappers = [("`", "`"), ("**", "**"), ("$", "$"), ("\\(", "\\)"), ("<code>", "</code>")];
    while let Some(inner) = wrappers.iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close)) {
        text = inner.trim();
    }
    text
}

/// `text` without its white space, for comparing what two places say.
pub fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Each character of `text` outside strings, with its offset and the number of brackets around it.
pub fn outside_strings(text: &str) -> impl Iterator<Item = (usize, char, usize)> {
    let mut resume = 0;
    let mut depth = 0_usize;
    let mut strings_close = true;
    text.char_indices().filter_map(move |(at, next)| {
        match next {
            _ if at < resume => return None,
            '"' if strings_close => match string_length(&text[at..]) {
                Some(length) => resume = at + length,
                None => strings_close = false,
            },
            '(' | '[' | '{' | '⟨' => {
                depth += 1;
                return Some((at, next, depth - 1));
            }
            ')' | ']' | '}' | '⟩' => depth = depth.saturating_sub(1),
            _ => {}
        }
        Some((at, next, depth))
    })
}

/// The length of the string that `text` starts with, if it is closed on its line.
pub fn string_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    for (at, next) in text.bytes().enumerate().skip(1).take_while(|&(_, next)| next != b'\n') {
        if next == b'"' && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = next == b'\\' && !is_escaped;
    }
    None
}
