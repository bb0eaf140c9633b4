//! Undoes what word processors, PDFs and Markdown do to program text.

use std::rc::Rc;

use super::rewrite::{Edit, Rewritten, Strings, first_line};
use crate::semantics::{Lexicon, Source, subscript};

/// What a character stands for, unless the language has it as a token.
pub(super) fn plain_spelling(character: char) -> Option<&'static str> {
    Some(match character {
        '−' | '–' | '‐' | '‑' | '‒' | '⎯' | '－' => "-",
        '—' | '―' => "--",
        '×' | '∗' | '⋅' | '·' | '⋆' | '✕' | '\u{f0b4}' => "*",
        '÷' | '∕' | '⁄' => "/",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!==",
        '¬' => "!",
        '∧' => "&&",
        '∨' => "||",
        '⇒' => "=>",
        'Ø' | '⌀' => "∅",
        '\u{2329}' | '\u{3008}' | '\u{f0e1}' => "⟨",
        '\u{232a}' | '\u{3009}' | '\u{f0f1}' => "⟩",
        '⋯' | '⋮' => "…",
        '’' => "'",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        '\u{f0b7}' | '◦' | '▪' => "•",
        '✓' | '✔' | '∎' | '□' | '■' => " ",
        '`' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{fe0f}' | '\u{ad}' => "",
        '\u{b}' | '\u{c}' | '\u{2028}' | '\u{2029}' => "\n",
        _ if character.is_whitespace() && !character.is_ascii() => " ",
        _ => return None,
    })
}

#[rustfmt::skip]
const MARKUP: [(&str, &str); 17] = [
    ("&gt;", ">"), ("&lt;", "<"), ("&amp;", "&"), ("&rarr;", "→"), ("&nbsp;", " "), ("&quot;", "\""), ("&times;", "*"),
    ("<br>", "\n"), ("<br/>", "\n"), ("<br />", "\n"), ("<code>", ""), ("</code>", ""), ("<pre>", ""), ("</pre>", ""),
    ("\\*", "*"), ("\\>", ">"), ("\\\n", "\n"),
];

/// The length of the terminal's escape sequence that `text` starts with.
fn colour_code(text: &str) -> Option<usize> {
    let rest =
        text.strip_prefix("\u{1b}[")?.trim_start_matches(|next: char| next.is_ascii_digit() || ";:?".contains(next));
    rest.starts_with(|last: char| last.is_ascii_alphabetic()).then(|| text.len() - rest.len() + 1)
}

pub fn cleaned(text: &Rewritten, lexicon: &Lexicon) -> Rewritten {
    let mut strings = Strings::new(lexicon);
    let (mut is_table_row, mut has_bold) = (false, false);
    text.rewrite(|before, rest| {
        if before.is_empty() || before.ends_with('\n') {
            let line = first_line(rest);
            let content = line.trim();
            if content.starts_with("~~~") || content.strip_prefix("```").is_some_and(|after| !after.contains("```")) {
                return Edit::replace(line.len(), "");
            }
            is_table_row = content.starts_with('|') && content.ends_with('|') && !content.starts_with("||");
            has_bold = content.matches("**").nth(1).is_some() && !lexicon.symbols.contains(&"**");
        }
        let next = rest.chars().next()?;
        if let Some(length) = strings.length(before, rest) {
            let quote = Strings::straight(next).filter(|&quote| quote != next);
            let mut inside = rest[next.len_utf8()..length].chars();
            inside.next_back();
            return Some(quote.map_or(Edit::Keep(length), |quote| {
                Edit::Replace(length, format!("{quote}{}{quote}", inside.as_str()))
            }));
        }
        match next {
            '*' if has_bold && rest.starts_with("**") => Edit::replace(2, ""),
            '\\' if is_table_row && rest.starts_with("\\|") => Edit::replace(2, "|"),
            '|' if is_table_row && !rest.starts_with("||") && !rest.starts_with("|>") && !before.ends_with('|') => {
                Edit::replace(1, "  ")
            }
            // The address `a₁` is `a1`.
            '₀'..='₉' if before.ends_with('a') => {
                Edit::replace(next.len_utf8(), &String::from_iter(subscript(next)))
            }
            '\u{1b}' => colour_code(rest).and_then(|length| Edit::replace(length, "")),
            '&' | '<' | '\\' => Edit::from_table(rest, &MARKUP),
            _ => plain_spelling(next)
                .filter(|_| !lexicon.symbols.iter().chain(lexicon.keywords).any(|token| token.contains(next)))
                .and_then(|spelling| Edit::replace(next.len_utf8(), spelling)),
        }
    })
}

/// `source` as it looks: with plain spaces for special ones, and without what takes no room. So columns are kept.
pub fn as_shown(source: &Rc<Source>) -> Rc<Source> {
    let is_unusual = |next: char| next == '\u{1b}' || (!next.is_ascii() && !next.is_alphanumeric());
    let shown = |rest: &str| match rest.chars().next().filter(|&next| is_unusual(next))? {
        '\u{1b}' => colour_code(rest).map(|length| (length, "")),
        next if next.is_whitespace() && plain_spelling(next) == Some(" ") => Some((next.len_utf8(), " ")),
        next => (plain_spelling(next) == Some("")).then(|| (next.len_utf8(), "")),
    };
    if source.text.match_indices(is_unusual).all(|(at, _)| shown(&source.text[at..]).is_none()) {
        return Rc::clone(source);
    }
    let edit = |_: &str, rest: &str| shown(rest).and_then(|(length, plain)| Edit::replace(length, plain));
    let text = Rewritten::unchanged(&source.text).rewrite(edit).text;
    source.rewritten(text)
}

/// `text` without its typography, where places do not matter.
pub fn plain(text: &str, lexicon: &Lexicon) -> String {
    cleaned(&Rewritten::unchanged(text), lexicon).text
}
