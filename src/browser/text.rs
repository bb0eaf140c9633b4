//! Text and places in the forms that JavaScript wants.

use serde_json::{Value, json};

use crate::render::Screen;
use crate::render::export::panels::class;
use crate::semantics::{Diagnostic, Markup, Place, Span, Style};

pub fn screen(columns: usize) -> Screen {
    Screen { width: columns.clamp(24, 200), wraps: true, colour: true }
}

/// The marks in order, without the parts that an earlier one covers.
fn disjoint(marks: &[(Span, Style)]) -> impl Iterator<Item = (Span, Style)> {
    let mut marks = marks.to_vec();
    marks.sort_by_key(|(span, _)| span.start);
    let mut done = 0;
    marks.into_iter().filter_map(move |(span, style)| {
        let span = span.start.max(done)..span.end;
        done = done.max(span.end);
        (!span.is_empty()).then_some((span, style))
    })
}

/// A screenful can have many thousands of marks, which [`Markup::pieces`] would take quadratic time over.
pub fn pieces(markup: &Markup) -> Value {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (span, style) in disjoint(&markup.marks) {
        pieces.extend((done < span.start).then(|| json!([markup.text[done..span.start]])));
        done = span.end;
        pieces.push(json!([markup.text[span], class(style)]));
    }
    pieces.push(json!([markup.text[done..]]));
    pieces.into()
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
pub fn marks(text: &str, marks: &[(Span, Style)]) -> Value {
    let (mut bytes, mut units) = (0, 0);
    let mut reach = |offset: usize| {
        (bytes, units) = (offset, units + utf16_length(&text[bytes..offset]));
        units
    };
    disjoint(marks).map(|(span, style)| json!([reach(span.start), reach(span.end), class(style)])).collect()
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
