//! What a grammar has without saying so: its lists and contexts, `ℤ` and its like, and the values that get substituted.

use indexmap::IndexSet;

use super::merge::Merged;
use super::rows::{Word, words};
use crate::rule_files::terms::grammar::{Alternative, Grammar, ListForm, NUMBER, Sort, SortId};
use crate::rule_files::terms::spelling::{is_bracket, spellings};

pub const NUMBER_SETS: [&str; 4] = ["ℤ", "ℕ", "ℝ", "ℚ"];

/// In a sort with the empty alternative, a form that starts or ends with that sort adds an item to a list.
pub fn lists(grammar: &mut Grammar) {
    for sort in 0..grammar.sorts.len() {
        let Some(nil) = grammar.empty_list(sort) else { continue };
        for Alternative { kind, holes } in grammar.sorts[sort].alternatives.clone() {
            let row = &grammar.forms[kind].row;
            let is_rest = |&hole: &usize| grammar.sorts[holes[hole]].has(kind) && grammar.sorts[holes[hole]].has(nil);
            let rests: Vec<usize> = (0..holes.len()).filter(is_rest).collect();
            let beside = match rests[..] {
                [0] if row[0].terminal.is_none() => 1,
                [last] if last + 1 == holes.len() && row[row.len() - 1].terminal.is_none() => row.len() - 2,
                _ => continue,
            };
            let is_separator = holes.len() > 1 && row[beside].terminal.is_some() && !is_bracket(&row[beside].text);
            let list = ListForm { nil, older: rests[0], separator: is_separator.then_some(beside), is_sequence: false };
            grammar.forms[kind].list.get_or_insert(list);
        }
    }
}

/// Makes a sort of each of `ℤ`, `ℕ`, `ℝ`, `ℚ` and `𝔹` that a rule has, unless the grammar uses it.
pub fn sets(grammar: &mut Grammar, merged: &Merged) {
    let has_numbers = grammar.sorts.iter().any(|sort| sort.has(NUMBER));
    let numbers = NUMBER_SETS.map(|name| (name, Vec::from_iter(has_numbers.then_some(NUMBER))));
    for (name, kinds) in numbers.into_iter().chain([("𝔹", grammar.truths.into_iter().flatten().collect())]) {
        let is_taken = grammar.sort_of(name).is_some() || grammar.terminal(name).is_some();
        if !is_taken && !kinds.is_empty() && merged.rule_lines().any(|line| line.as_str().contains(name)) {
            let alternatives = kinds.into_iter().map(|kind| Alternative { kind, holes: Vec::new() }).collect();
            grammar.sorts.push(Sort { name: name.to_owned(), alternatives, is_hidden: true, ..Sort::default() });
        }
    }
}

/// The sorts of the value and the name in each `[v/x]`, `[x ↦ v]` and `[x := v]` that extends no map.
fn substitutions(grammar: &Grammar, words: &[Word]) -> Vec<(SortId, SortId)> {
    let mut found = Vec::new();
    for (at, window) in words.windows(4).enumerate() {
        let [open, left, sign, right] = window else { continue };
        let is_body = |word: &Word, bracket: &str| {
            word.is(bracket) || word.sort.is_some_and(|sort| grammar.empty_map(sort).is_none())
        };
        let next = words[at..].iter().skip_while(|word| !word.is("]") && !word.is("}")).nth(1);
        let has_body = match at.checked_sub(1).filter(|_| !open.is_spaced).map(|before| &words[before]) {
            Some(before) if before.sort.is_some() || before.is("]") => is_body(before, ")"),
            before => before.is_some_and(|before| before.is(")")) || next.is_some_and(|next| is_body(next, "(")),
        };
        let pair = match spellings(&sign.text)[0] {
            _ if !has_body || !(open.is("[") || open.is("{")) => None,
            "/" => left.sort.zip(right.sort),
            "↦" | ":=" => right.sort.zip(left.sort),
            _ => None,
        };
        found.extend(pair.filter(|&(_, name)| grammar.is_names(name)));
    }
    found
}

/// A value that a rule puts in place of a name may then stand wherever that name could.
pub fn substituted_values(grammar: &mut Grammar, merged: &Merged) {
    let lines = merged.rule_lines().filter(|line| line.as_str().contains(['[', '{']));
    let lines = lines.filter_map(|line| words(grammar, line).ok());
    let pairs: IndexSet<(SortId, SortId)> = lines.flat_map(|words| substitutions(grammar, &words)).collect();
    for (value, name) in pairs {
        let Some(namespace) = grammar.namespace(name).filter(|&namespace| grammar.has_binders(namespace)) else {
            continue;
        };
        for sort in 0..grammar.sorts.len() {
            if !grammar.sorts[sort].has(namespace) || grammar.is_names(sort) {
                continue;
            }
            let is_new = |each: &&Alternative| grammar.sorts[sort].running().all(|own| own.kind != each.kind);
            let new: Vec<Alternative> = grammar.sorts[value].alternatives.iter().filter(is_new).cloned().collect();
            // Putting a term for a name does not make the term a value.
            let is_subset = grammar.sorts[sort].alternatives.iter().all(|own| grammar.sorts[value].has(own.kind));
            if !is_subset {
                grammar.sorts[sort].substituted.extend(new);
            }
        }
    }
}

/// Marks the sorts each of whose terms has the hole in it.
pub fn contexts(grammar: &mut Grammar) {
    let Some(hole) = grammar.hole else { return };
    let reaches_hole = |sort: SortId| grammar.reachable(&[sort]).iter().any(|&inner| grammar.sorts[inner].has(hole));
    let mut found: Vec<bool> = (0..grammar.sorts.len()).map(reaches_hole).collect();
    let lacks_hole =
        |found: &[bool], each: &Alternative| each.kind != hole && !each.holes.iter().any(|&sort| found[sort]);
    while let Some(sort) = (0..found.len())
        .find(|&sort| found[sort] && grammar.sorts[sort].alternatives.iter().any(|each| lacks_hole(&found, each)))
    {
        found[sort] = false;
    }
    for (sort, is_context) in grammar.sorts.iter_mut().zip(found) {
        sort.is_context = is_context;
    }
}
