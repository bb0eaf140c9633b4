//! Users' text in Markdown, where it must stay text.

use super::page::harmless;
use crate::semantics::{Role, phrases};

/// A run of at least `least` backquotes that is longer than any in `text`.
fn backquotes(text: &str, least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// One line of text, in which nothing is markup.
pub fn plain(text: &str) -> String {
    let text = harmless(text, &[]);
    let after_digits = text.trim_start().trim_start_matches(|character: char| character.is_ascii_digit());
    let list_sign = text.len() - after_digits.len();
    let mut escaped = String::new();
    for (at, character) in text.char_indices() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '~' | '$' | '|' => escaped.extend(['\\', character]),
            '-' | '+' | '=' if text[..at].trim().is_empty() => escaped.extend(['\\', character]),
            '.' | ')' if at == list_sign && !text[..at].trim().is_empty() => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Program text within a line.
pub fn code(text: &str) -> String {
    let (text, marks) = (harmless(text, &[]), backquotes(text, 1));
    let space = if text.starts_with('`') || text.ends_with('`') { " " } else { "" };
    if text.is_empty() { String::new() } else { format!("{marks}{space}{text}{space}{marks}") }
}

/// English, with program text between backquotes.
pub fn prose(text: &str) -> String {
    let mut written = String::new();
    for (phrase, role) in phrases(text) {
        written += &match role {
            // Only the start of a line can start a list.
            Role::English if !written.is_empty() => plain(&format!("x{phrase}")).split_off(1),
            Role::English => plain(phrase.trim_start()),
            _ => code(phrase),
        };
    }
    written
}

/// Lines of program text.
pub fn block(text: &str) -> String {
    let fence = backquotes(text, 3);
    format!("{fence}text\n{}\n{fence}\n", harmless(text.trim_end_matches('\n'), &['\n', '\t']))
}
