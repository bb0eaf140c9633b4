//! The slip of using a sort as a map without its `maps` note.

use super::outline::Text;
use crate::rule_files::parser::lexer::{Key, Token};
use crate::rule_files::terms::grammar::{Form, Grammar, Sort, row_text};
use crate::semantics::Diagnostic;

/// The form of `sort` that looks like a map's extension: it has three holes, and the sort's other forms have none.
fn extension<'g>(grammar: &'g Grammar, sort: &Sort) -> Option<&'g Form> {
    let mut with_holes = sort.alternatives.iter().filter(|each| !each.holes.is_empty());
    let only = with_holes.next().filter(|only| only.holes.len() == 3 && with_holes.next().is_none())?;
    Some(&grammar.forms[only.kind])
}

pub fn map_misuse(grammar: &Grammar, text: &Text, tokens: &[Token]) -> Option<Diagnostic> {
    let written = |index: usize| tokens.get(index).map_or("", |token| &text.code[token.span.clone()]);
    tokens.iter().enumerate().find_map(|(index, token)| {
        let Key::Metavariable(sort) = token.keys[0] else { return None };
        let (sort, word) = (&grammar.sorts[sort as usize], written(index));
        let before = |distance: usize| index.checked_sub(distance).map_or("", written);
        let map = sort.alternatives.iter().map(|each| &grammar.forms[each.kind]).find(|form| form.map.is_some());
        let form = extension(grammar, sort);
        let is_used_as_map = (before(2), before(1)) == ("dom", "(")
            || (form.is_some() && (written(index + 1) == "(" || before(1) == "∈"));
        (map.is_none() && is_used_as_map).then(|| {
            let message =
                format!("`{word}` is used as a map here, but the sort `{}` is not declared as one", sort.name);
            text.mistake_at(&token.span, message).hint(note_for(sort, form))
        })
    })
}

fn note_for(sort: &Sort, form: Option<&Form>) -> String {
    let holes =
        form.iter().flat_map(|form| &form.row).filter(|piece| piece.terminal.is_none() && piece.text != sort.name);
    match (form, &holes.collect::<Vec<_>>()[..]) {
        (Some(form), [key, value]) => {
            format!("put a note after its form: `{}  maps {} to {}`", row_text(&form.row), key.text, value.text)
        }
        _ => "a map is declared as in `σ ::= ∅ | σ[x ↦ v]  maps x to v`".to_owned(),
    }
}
