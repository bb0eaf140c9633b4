//! Text and places in the forms that JavaScript wants.

use serde_json::{Value, json};

use crate::render::Screen;
use crate::render::export::panels::class;
use crate::semantics::{Diagnostic, Markup, Place, Span, Style};

pub fn screen(columns: usize) -> Screen {
    Screen { width: columns.clamp(24, 200), wraps: true, colour: true }
}

pub fn utf16_length(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

/// The byte at which `units` UTF-16 code units of `text` end.
pub fn byte_offset(text: &str, units: usize) -> usize {
    let mut passed = 0;
    let is_past = |&(_, character): &(usize, char)| {
        passed += character.len_utf16();
        passed > units
    };
    text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)
}

/// `[from, to, class]` for each mark.
pub fn marks(text: &str, marks: Vec<(Span, Style)>) -> Value {
    let (markup, mut end) = (Markup { marks, ..text.into() }, 0);
    let mark = |(piece, style): (&str, Option<Style>)| {
        let start = end;
        end += utf16_length(piece);
        Some(json!([start, end, class(style?)]))
    };
    markup.pieces(0..text.len()).filter_map(mark).collect()
}

/// Where `place` is in the editor that holds the file `name`, if it is in that file.
pub fn range(place: Option<&Place>, name: &str) -> Option<Value> {
    let Place { source, span } = place.filter(|place| place.source.name.as_deref() == Some(name))?;
    let from = utf16_length(&source.text[..span.start]);
    Some(json!({ "from": from, "to": from + utf16_length(&source.text[span.clone()]) }))
}

/// A diagnostic for that editor. One about another place stands at the start, and says where it is.
pub fn problem(diagnostic: &Diagnostic, severity: &str, name: &str) -> Value {
    let range = range(diagnostic.place.as_ref(), name);
    let elsewhere = diagnostic.place.iter().filter(|_| range.is_none()).map(|place| format!("at {}", place.position()));
    let hints = diagnostic.hints.iter().map(|hint| format!("hint: {hint}"));
    let lines: Vec<String> = [diagnostic.message.clone()].into_iter().chain(elsewhere).chain(hints).collect();
    let mut problem = range.unwrap_or(json!({ "from": 0, "to": 0 }));
    problem["severity"] = severity.into();
    problem["message"] = lines.join("\n").into();
    problem
}
