//! What the rule book says before the rules: the grammar, its notes, the functions and how to type the signs.

use super::merge::Merged;
use super::notes::starts_note;
use super::outline::Text;
use super::rows::{Word, words};
use crate::rule_files::solver::code::{Clause, Rules};
use crate::rule_files::terms::grammar::Grammar;
use crate::semantics::{Formula, Preface, Production, Role};

fn english(text: &str) -> (String, Role) {
    (text.to_owned(), Role::English)
}

fn space() -> (String, Role) {
    (" ".to_owned(), Role::Syntax)
}

fn formula(words: &[Word]) -> Formula {
    let mut pieces = Vec::new();
    let is_note = words.first().is_some_and(|first| starts_note(first) && !first.is("means"));
    for (at, word) in words.iter().enumerate() {
        pieces.extend((at > 0 && word.is_spaced).then(space));
        let is_joiner = is_note && ["in", "to", "default"].iter().any(|joiner| word.is(joiner));
        let is_indexed = word.indexed.is_some() && words.iter().any(Word::is_dots) && word.text != "in";
        pieces.push(match word.text.rsplit_once('<').filter(|_| word.is_literal()) {
            Some(("", "name>")) => english("any name"),
            Some((prefix, "name>")) => english(&format!("any name that starts with {prefix}")),
            Some((_, "float>")) => english("any number"),
            Some((_, kind)) => english(&format!("any {}", kind.trim_end_matches('>'))),
            None if starts_note(word) || is_joiner => english(&word.text),
            None if word.sort.is_some() || is_indexed => (word.text.clone(), Role::Metavariable),
            None => (word.text.clone(), Role::Syntax),
        });
    }
    Formula { pieces }
}

/// The parts of a declaration between its bars.
fn parts(grammar: &Grammar, text: &Text) -> Vec<Vec<Word>> {
    let words = words(grammar, text).unwrap_or_default();
    words.split(|word| word.is("|")).filter(|part| !part.is_empty()).map(<[Word]>::to_vec).collect()
}

/// A case, and then its conditions.
fn equation(case: &Clause) -> Formula {
    let mut whole = case.conclusion().formula.clone();
    for (at, condition) in case.lines[..case.lines.len() - 1].iter().enumerate() {
        whole.pieces.extend([space(), english(if at == 0 { "if" } else { "and" }), space()]);
        whole.pieces.extend(condition.formula.pieces.iter().cloned());
    }
    whole
}

pub fn preface(merged: &Merged, Rules { grammar, clauses, procedures, .. }: &Rules) -> Preface {
    let mut preface = Preface::default();
    for (name, sort) in &merged.sorts {
        let mut alternatives = Vec::new();
        for words in sort.bodies.iter().flat_map(|body| parts(grammar, body)) {
            let mut chunks = words.chunk_by(|_, next| !starts_note(next));
            let row = formula(chunks.next().unwrap_or_default());
            for note in chunks {
                preface.remarks.push(Formula { pieces: [&row.pieces[..], &[space()], &formula(note).pieces].concat() });
            }
            alternatives.push(row);
        }
        preface
            .grammar
            .push(Production { sort: Formula { pieces: vec![(name.clone(), Role::Metavariable)] }, alternatives });
    }
    for (level, (groups_left, line)) in merged.precedence.iter().enumerate() {
        let rank = match level {
            _ if merged.precedence.len() == 1 => "Grouping",
            0 => "Loosest, grouping",
            _ => "Tighter, grouping",
        };
        let mut pieces = vec![english(&format!("{rank} to the {}:", if *groups_left { "left" } else { "right" }))];
        for (at, words) in parts(grammar, line).iter().enumerate() {
            pieces.extend((at > 0).then(|| [space(), english("and")]).into_iter().flatten().chain([space()]));
            pieces.extend(formula(words).pieces);
        }
        preface.remarks.push(Formula { pieces });
    }
    for line in &merged.nearest {
        let terminal = formula(&parts(grammar, line).concat()).pieces;
        preface.remarks.push(Formula {
            pieces: [terminal, vec![space(), english("belongs to the nearest form that can take it")]].concat(),
        });
    }
    for words in merged.judgments.iter().map(|each| parts(grammar, &each.head).concat()) {
        let is_short = words.iter().any(|word| word.is("means"))
            && !procedures.iter().flat_map(|each| &each.row).any(|piece| piece.text == "means");
        preface.remarks.extend(is_short.then(|| formula(&words)));
    }
    let cases = |function: usize| clauses.iter().filter(|clause| clause.procedure == function).map(equation).collect();
    preface.functions = (0..merged.functions.len()).map(cases).collect();
    let rows = grammar.forms.iter().map(|form| &form.row).chain(procedures.iter().map(|each| &each.row));
    for piece in rows.flatten().filter(|piece| !piece.text.is_ascii()) {
        let typed = piece.terminal.and_then(|terminal| grammar.ascii_spelling(terminal));
        if let Some(typed) = typed.filter(|_| preface.spellings.iter().all(|(sign, _)| *sign != piece.text)) {
            preface.spellings.push((piece.text.clone(), typed.to_owned()));
        }
    }
    preface
}
