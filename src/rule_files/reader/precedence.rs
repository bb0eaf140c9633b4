//! Finds each form's edges, and gives it its level.

use indexmap::IndexSet;

use super::notes::Written;
use super::outline::Text;
use super::rows::{Word, expanded, span_of, words};
use crate::rule_files::terms::grammar::{Form, Grammar, Level, SortId, row_text};
use crate::rule_files::terms::term::Kind;
use crate::semantics::Result;
use crate::semantics::words::{quoted, suggestion};

/// The forms that can be reached from `sort` through first and last holes.
fn reached(grammar: &Grammar, sort: SortId) -> IndexSet<Kind> {
    let (mut sorts, mut kinds) = (IndexSet::from([sort]), IndexSet::new());
    for index in 0.. {
        let Some(&sort) = sorts.get_index(index) else { break };
        for alternative in &grammar.sorts[sort].alternatives {
            let row = &grammar.forms[alternative.kind].row;
            kinds.insert(alternative.kind);
            sorts.extend(alternative.holes.first().filter(|_| row[0].terminal.is_none()));
            sorts.extend(alternative.holes.last().filter(|_| row[row.len() - 1].terminal.is_none()));
        }
    }
    kinds
}

pub fn apply(
    grammar: &mut Grammar,
    table: &[(bool, Text)],
    operators: &[Option<Vec<Word>>],
    all: &[Written],
) -> Result<()> {
    let reach: Vec<_> = (0..grammar.sorts.len()).map(|sort| reached(grammar, sort)).collect();
    for written in all {
        let is_edge = |word: Option<&Word>| {
            word.and_then(|word| word.sort).is_some_and(|sort| reach[sort].contains(&written.kind))
        };
        let form = &mut grammar.forms[written.kind];
        form.has_left_edge |= is_edge(written.words.first());
        form.has_right_edge |= is_edge(written.words.last());
    }
    let mut listings: Vec<Option<Text>> = vec![None; grammar.forms.len()];
    for (level, (groups_left, line)) in (1..).zip(table) {
        for entry in words(grammar, line)?.split(|word| word.is("|")) {
            let place = if entry.is_empty() { line.clone() } else { line.part(span_of(entry)) };
            for row in expanded(entry, operators) {
                let kind = listed_form(grammar, &place, &row)?;
                if let Some(earlier) = listings[kind].replace(place.clone()) {
                    let (form, line) = (quoted(&row_text(&grammar.forms[kind].row)), earlier.place.line());
                    let error = place.mistake(format!(
                        "the form {form} is already listed on line {line}, as {}",
                        quoted(earlier.as_str())
                    ));
                    return Err(
                        error.hint("a form has one level, whatever the sorts of its holes; keep one of the two")
                    );
                }
                let form = &mut grammar.forms[kind];
                (form.level, form.groups_left, form.is_listed) = (level, *groups_left, true);
            }
        }
    }
    for written in all {
        let form = &mut grammar.forms[written.kind];
        if form.is_listed || !form.has_left_edge {
            continue;
        }
        if form.has_right_edge {
            let row = written.shown();
            let error = written.mistake(format!(
                "{row} needs a precedence: nothing says how it groups with itself and its neighbours"
            ));
            let inner = row.trim_matches('`');
            let is_replaced =
                table.first().is_some_and(|(_, line)| !std::rc::Rc::ptr_eq(&line.code, &written.text.code));
            return Err(error
                .hint(format!(
                    "add a line `left {inner}` or `right {inner}`; such lines go from the loosest to the tightest"
                ))
                .hints(is_replaced.then(|| {
                    "a file with any such line replaces the whole table, so list the old forms in it too".to_owned()
                })));
        }
        (form.level, form.groups_left) = (table.len() as Level + 1, true);
    }
    Ok(())
}

fn listed_form(grammar: &Grammar, place: &Text, row: &[Word]) -> Result<Kind> {
    let terminal = |word: &Word| if word.sort.is_some() { Some(None) } else { grammar.terminal(&word.text).map(Some) };
    let shape: Option<Vec<_>> = row.iter().map(terminal).collect();
    shape.filter(|shape| shape.len() > 1).and_then(|shape| grammar.form_of(&shape)).ok_or_else(|| {
        let with_edges = || grammar.forms.iter().filter(|form| form.has_edge());
        let has = |form: &Form, word: &Word| {
            form.row.iter().any(|piece| piece.terminal.is_some() && Some(piece.terminal) == terminal(word))
        };
        let rows: Vec<String> = with_edges().map(|form| row_text(&form.row)).collect();
        let whole = with_edges().find(|form| row.iter().all(|word| word.sort.is_some() || has(form, word)));
        let whole = whole.filter(|_| row.iter().any(|word| word.sort.is_none())).map(|form| row_text(&form.row));
        let hint = whole
            .map(|text| format!("write the whole form, as in `{text}`"))
            .or_else(|| suggestion(place.as_str(), &rows));
        let hint = hint.unwrap_or_else(|| {
            "list whole forms as the grammar has them, with `|` between: `left e + e | e - e`".to_owned()
        });
        place.mistake(format!("the grammar has no form {} to give a precedence", quoted(place.as_str()))).hint(hint)
    })
}
