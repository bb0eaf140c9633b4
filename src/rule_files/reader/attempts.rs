//! Reads a file, and again with other comments if `//` or `#so` is no part of its language.

use std::rc::Rc;

use indexmap::IndexMap;

use super::assemble::{Assembled, assemble};
use super::merge::{Merged, ReadFile, merge};
use super::outline::{Comments, Text};
use crate::rule_files::terms::grammar::Grammar;
use crate::semantics::{Diagnostic, Result, Source};

/// Where `sign` starts what looks like a comment in `text`.
fn comment_at(text: &str, sign: &str) -> Option<usize> {
    text.match_indices(sign).map(|(at, _)| at).find(|&at| {
        let is_opener =
            sign == "//" || text[at + 1..].starts_with(|next: char| next.is_ascii_alphabetic() || next == '#');
        is_opener && text[..at].chars().next_back().is_none_or(char::is_whitespace)
    })
}

/// Where the grammar has `sign` as it would start a comment, though no rule and no precedence has it.
fn unused(merged: &Merged, grammar: &Grammar, sign: &str) -> Option<Text> {
    let levels = merged.precedence.iter().map(|(_, line)| line);
    if merged.rule_lines().chain(levels).any(|line| line.as_str().contains(sign)) {
        return None;
    }
    let bodies = merged.sorts.values().flat_map(|sort| &sort.bodies);
    bodies.chain(merged.judgments.iter().map(|each| &each.head)).find_map(|text| {
        let rest = &text.as_str()[comment_at(text.as_str(), sign)?..];
        let own = rest.split(['\n', '|']).next().unwrap_or_default();
        // `e // e` and `#l e` are forms.
        let is_form = own[sign.len()..]
            .split_whitespace()
            .take_while(|&word| word != "means")
            .all(|word| grammar.sort_of(word).is_some());
        (!is_form).then(|| text.slice(own))
    })
}

pub fn read_file(file: Rc<Source>, read: ReadFile) -> Result<(Merged, Assembled)> {
    let mut files: IndexMap<String, Option<Rc<Source>>> = IndexMap::new();
    let mut attempt = |comments: Comments| {
        let mut read_once = |path: &str| match files.get(path) {
            Some(known) => Ok(known.clone()),
            None => read(path).inspect(|found| _ = files.insert(path.to_owned(), found.clone())),
        };
        let result =
            merge(Rc::clone(&file), &mut read_once, comments).and_then(|merged| Ok((assemble(&merged)?, merged)));
        let has =
            |sign: &str| files.values().flatten().chain([&file]).any(|each| comment_at(&each.text, sign).is_some());
        (
            result.map(|(assembled, merged)| (merged, assembled)),
            Comments { slashes: has("//"), touching_hashes: has("#") },
        )
    };
    let (strict, present) = attempt(Comments::default());
    let (merged, mut assembled) = match strict {
        Ok(read) => read,
        Err(error) => {
            let mut errors = vec![error];
            for comments in present.choices() {
                match attempt(comments).0 {
                    Ok(read) => return Ok(read),
                    Err(error) => errors.push(error),
                }
            }
            return Err(likeliest(errors));
        }
    };
    let suspects = ["//", "#"].map(|sign| unused(&merged, &assembled.rules.grammar, sign));
    if suspects.iter().any(Option::is_some) {
        if let (Ok(read), _) =
            attempt(Comments { slashes: suspects[0].is_some(), touching_hashes: suspects[1].is_some() })
        {
            return Ok(read);
        }
        let warning = |text: Text| {
            text.mistake("this looks like a comment, but it is read as a part of the grammar")
                .hint("start a comment with `# `, or put a terminal in quotes")
        };
        assembled.warnings.extend(suspects.into_iter().flatten().map(warning));
    }
    Ok((merged, assembled))
}

/// The error of the reading with comments, unless `//` is an operator of the language.
fn likeliest(mut errors: Vec<Diagnostic>) -> Diagnostic {
    // A sign between two metavariables of a precedence line is the language's own.
    let is_operator = |error: &Diagnostic| {
        let lines = error.place.iter().flat_map(|place| place.source.text.lines());
        lines.filter(|line| line.starts_with("left ") || line.starts_with("right ")).any(|line| {
            let rest = comment_at(line, "//").map(|at| line[at + 2..].trim_start());
            rest.is_some_and(|rest| rest.split_whitespace().next() == line.split_whitespace().nth(1))
        })
    };
    errors.swap_remove(usize::from(errors.len() > 1 && !is_operator(&errors[0])))
}
