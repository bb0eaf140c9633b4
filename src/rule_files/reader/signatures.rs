//! Reads the `judgment` and `function` lines.

use super::merge::Merged;
use super::outline::Text;
use super::rows::{Word, row, words};
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::grammar::Grammar;
use crate::rule_files::terms::spelling::{ARROWS, word_length};
use crate::semantics::Result;

const MOST_SIGNATURES: usize = u64::BITS as usize;
const MOST_PROCEDURES: usize = 500;

/// The functions in the order of their declarations, and then the judgments.
pub fn procedures(grammar: &mut Grammar, merged: &Merged) -> Result<Vec<Procedure>> {
    let mut procedures = Vec::new();
    let heads = merged.functions.values().map(|(head, _)| head).chain(merged.judgments.iter().map(|each| &each.head));
    for (index, head) in heads.enumerate() {
        if procedures.len() == MOST_PROCEDURES {
            return Err(head.mistake(format!("a language has at most {MOST_PROCEDURES} judgments and functions")));
        }
        if index < merged.functions.len() {
            procedures.push(function(grammar, head)?);
        } else {
            judgment(grammar, head, merged.judgments[index - merged.functions.len()].is_relation, &mut procedures)?;
        }
    }
    Ok(procedures)
}

fn function(grammar: &mut Grammar, head: &Text) -> Result<Procedure> {
    let mut words = words(grammar, head)?;
    let is_sort = |argument: &[Word]| matches!(argument, [only] if only.sort.is_some());
    match &mut words[..] {
        [name, open, arguments @ .., close, equals, result]
            if word_length(&name.text) > 0
                && (open.is("(") && close.is(")") && equals.is("=") && result.sort.is_some())
                && (arguments.is_empty() || arguments.split(|word| word.is(",")).all(is_sort)) =>
        {
            name.sort = None;
        }
        _ => {
            let stranger = words.iter().skip(1).find(|word| word.sort.is_none() && word_length(&word.text) > 0);
            let error = match stranger {
                Some(word) => head.mistake_at(&word.span, format!("there is no sort `{}`", word.text)),
                None => head.mistake("this does not give a function's name and sorts"),
            };
            return Err(error.hint("write it as in `function f(v, n) = b`, with the cases on indented lines below"));
        }
    }
    let (row, sorts) = row(grammar, head, &words)?;
    Ok(Procedure {
        is_function: true,
        inputs: sorts.len() - 1,
        outputs: 1,
        signatures: vec![sorts],
        row,
        ..Procedure::default()
    })
}

fn judgment(grammar: &mut Grammar, head: &Text, is_relation: bool, procedures: &mut Vec<Procedure>) -> Result<()> {
    let words = words(grammar, head)?;
    let (row, sorts) = row(grammar, head, &words)?;
    if sorts.is_empty() || sorts.len() == row.len() {
        let error = head.mistake("a judgment needs a metavariable, and a sign or a word to know it by");
        return Err(error.hint("write it as in `judgment e ⟶ e'` or `judgment e val`, with sorts that are declared"));
    }
    let has_shape = |known: &&mut Procedure| {
        !known.is_function && known.row.iter().map(|piece| piece.terminal).eq(row.iter().map(|piece| piece.terminal))
    };
    if let Some(known) = procedures.iter_mut().find(has_shape) {
        known.is_relation |= is_relation;
        if !known.signatures.contains(&sorts) {
            known.signatures.push(sorts);
        }
        return match known.signatures.len() > MOST_SIGNATURES {
            true => Err(head.mistake(format!("a judgment has at most {MOST_SIGNATURES} signatures"))),
            false => Ok(()),
        };
    }
    let arrow =
        row.iter().rposition(|piece| piece.terminal.is_some_and(|id| ARROWS.contains(&&*grammar.terminals[id])));
    let inputs = row[..arrow.unwrap_or(row.len())].iter().filter(|piece| piece.terminal.is_none()).count();
    procedures.push(Procedure {
        inputs,
        outputs: sorts.len() - inputs,
        signatures: vec![sorts],
        row,
        arrow,
        is_relation,
        ..Procedure::default()
    });
    Ok(())
}
