//! Text and places in the forms that JavaScript wants.

use serde_json::{Value, json};

use crate::render::Screen;
use crate::render::export::panels::class;
use crate::repl::for_prompt;
use crate::semantics::{Diagnostic, Markup, Place, Span, Style, file_name};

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

fn range(Place { source, span }: &Place) -> Value {
    let from = utf16_length(&source.text[..span.start]);
    json!({ "from": from, "to": from + utf16_length(&source.text[span.clone()]) })
}

fn file_of(place: &Place) -> Option<&str> {
    place.source.name.as_deref().map(file_name)
}

/// Where `place` is in the editor that holds the file `name`, if it is in that file.
pub fn range_in(place: Option<&Place>, name: &str) -> Option<Value> {
    place.filter(|place| file_of(place) == Some(name)).map(range)
}

/// A place with the name of its file, if it is in one.
pub fn file_place(place: &Place) -> Option<Value> {
    let mut found = range(place);
    found["file"] = file_of(place)?.into();
    Some(found)
}

/// A diagnostic's message and hints, for where its place is known already.
pub fn message(diagnostic: &Diagnostic) -> String {
    let diagnostic = for_prompt(diagnostic.clone());
    let hints = diagnostic.hints.iter().map(|hint| format!("\nhint: {hint}"));
    diagnostic.message.clone() + &hints.collect::<String>()
}

/// A diagnostic for the editor that holds the file `name`. One about another file says where it is.
pub fn problem(diagnostic: &Diagnostic, severity: &str, name: &str) -> Value {
    let own = range_in(diagnostic.place.as_ref(), name);
    let elsewhere = diagnostic.place.as_ref().filter(|_| own.is_none());
    let position = elsewhere.map(|place| format!("{}: ", place.position())).unwrap_or_default();
    let mut problem = own.unwrap_or(json!({ "from": 0, "to": 0 }));
    problem["severity"] = severity.into();
    problem["message"] = (position + &message(diagnostic)).into();
    problem["elsewhere"] = elsewhere.and_then(file_place).into();
    problem
}
