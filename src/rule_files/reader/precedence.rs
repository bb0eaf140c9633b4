//! Finds each form's edges, and gives it its level.

use indexmap::IndexSet;

use super::dotted::collapsed;
use super::notes::Written;
use super::outline::Text;
use super::rows::{Word, expanded, shape, span_of, words};
use crate::rule_files::terms::grammar::{Alternative, Form, Grammar, Level, SortId, row_text};
use crate::rule_files::terms::term::Kind;
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Result};

/// The forms that can be reached from `sort` through first and last holes.
fn reached(grammar: &Grammar, sort: SortId) -> IndexSet<Kind> {
    let mut sorts = IndexSet::from([sort]);
    let mut kinds = IndexSet::new();
    for index in 0.. {
        let Some(&sort) = sorts.get_index(index) else { break };
        for alternative in grammar.sorts[sort].running() {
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
            for row in expanded(&collapsed(line, entry)?, operators) {
                let alike = || all.iter().filter(|written| row.len() > 1 && shape(&written.words) == shape(&row));
                let known = alike().find(|written| written.words[0].sort == row[0].sort).or_else(|| alike().next());
                let kind = known.map(|written| written.kind).ok_or_else(|| unknown_form(grammar, &place, &row))?;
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
                form.level = level;
                form.groups_left = *groups_left;
                form.is_listed = true;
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
        form.level = table.len() as Level + 1;
        form.groups_left = true;
    }
    Ok(())
}

fn unknown_form(grammar: &Grammar, place: &Text, row: &[Word]) -> Diagnostic {
    let terminal = |word: &Word| if word.sort.is_some() { Some(None) } else { grammar.terminal(&word.text).map(Some) };
    let with_edges = || grammar.forms.iter().filter(|form| form.has_edge());
    let has = |form: &Form, word: &Word| {
        form.row.iter().any(|piece| piece.terminal.is_some() && Some(piece.terminal) == terminal(word))
    };
    let rows: Vec<String> = with_edges().map(|form| row_text(&form.row)).collect();
    let whole = with_edges().find(|form| row.iter().all(|word| word.sort.is_some() || has(form, word)));
    let whole = whole.filter(|_| row.iter().any(|word| word.sort.is_none())).map(|form| row_text(&form.row));
    let hint =
        whole.map(|text| format!("write the whole form, as in `{text}`")).or_else(|| suggestion(place.as_str(), &rows));
    let hint = hint.unwrap_or_else(|| {
        "list whole forms as the grammar has them, with `|` between: `left e + e | e - e`".to_owned()
    });
    place.mistake(format!("the grammar has no form {} to give a precedence", quoted(place.as_str()))).hint(hint)
}

/// `nearest else`: a form that another continues with this terminal cannot stand just before it.
pub fn prefer_nearest(grammar: &mut Grammar, line: &Text) -> Result<()> {
    let terminal = match &words(grammar, line)?[..] {
        [only] => grammar.terminal(&only.text),
        _ => None,
    };
    let continues = |short: &Form, long: &Form| {
        let starts_alike = short.row.iter().zip(&long.row).all(|(own, other)| own.terminal == other.terminal);
        starts_alike
            && terminal.is_some()
            && long.row.get(short.row.len()).is_some_and(|next| next.terminal == terminal)
    };
    let forms = &grammar.forms;
    let is_short = |&kind: &Kind| forms[kind].has_right_edge && forms.iter().any(|long| continues(&forms[kind], long));
    let short: Vec<Kind> = (0..forms.len()).filter(is_short).collect();
    if short.is_empty() {
        let error = line.mistake(format!("no form goes on from a shorter one with {}", quoted(line.as_str())));
        return Err(error.hint("write one terminal, as in `nearest else` for `if e then e | if e then e else e`"));
    }
    // `match e with c` always ends in such a form, so the parentheses go round the whole of it.
    let ends_short = |sort: SortId| {
        let goes_on = |each: &Alternative| each.holes.last() == Some(&sort) && forms[each.kind].has_right_edge;
        grammar.sorts[sort].alternatives.iter().all(|each| short.contains(&each.kind) || goes_on(each))
    };
    let all = grammar.sorts.iter().flat_map(|sort| &sort.alternatives);
    let around =
        all.filter(|each| forms[each.kind].has_right_edge && each.holes.last().is_some_and(|&last| ends_short(last)));
    let around: Vec<Kind> = around.map(|each| each.kind).collect();
    for kind in short.into_iter().chain(around) {
        grammar.forms[kind].awaits = terminal;
    }
    Ok(())
}
