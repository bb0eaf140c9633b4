//! Makes one judgment of a step and those that end in another shape, so that a run has only one to ask.

use super::outline::Text;
use super::sorts::MOST_SORTS;
use crate::rule_files::programs::notation::LastStep;
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::grammar::{Form, Grammar, Piece, Sort, row_text};
use crate::semantics::Result;

fn have_one_shape(first: &[Piece], second: &[Piece]) -> bool {
    first.iter().map(|piece| piece.terminal).eq(second.iter().map(|piece| piece.terminal))
}

/// The judgment that steps from the inputs of `last` to a state of their own shape, if `last` does not.
pub fn step_beside(procedures: &[Procedure], last: usize) -> Option<usize> {
    let own = &procedures[last];
    let is_square = |each: &Procedure| have_one_shape(each.input_row(), each.output_row());
    let start = |each: &'_ Procedure| each.arrow.map(|arrow| each.row[..=arrow].to_vec()).unwrap_or_default();
    let has_inputs = |each: &Procedure| {
        each.signatures.iter().any(|sorts| own.signatures.iter().any(|own| own[..each.inputs] == sorts[..each.inputs]))
    };
    let is_step = |each: &Procedure| is_square(each) && have_one_shape(&start(each), &start(own)) && has_inputs(each);
    procedures.iter().position(is_step).filter(|_| !own.output_row().is_empty() && !is_square(own))
}

/// Gives `step` the outputs of each judgment that stands beside it. `line` is the `run` line, which names one of them.
pub fn join(grammar: &mut Grammar, procedures: &mut [Procedure], step: usize, line: &Text) -> Result<Vec<LastStep>> {
    let sort = grammar.sorts.len();
    if sort == MOST_SORTS {
        return Err(
            line.mistake(format!("a language has at most {MOST_SORTS} sorts, and its last states count as one"))
        );
    }
    let others: Vec<usize> = (0..procedures.len()).filter(|&id| step_beside(procedures, id) == Some(step)).collect();
    let name = others.iter().map(|&id| row_text(procedures[id].output_row())).collect::<Vec<_>>().join(" | ");
    grammar.sorts.push(Sort { name: format!("last state {name}"), is_hidden: true, ..Sort::default() });
    let filler = grammar.forms.len();
    grammar.forms.push(Form { is_silent: true, signatures: vec![(1 << sort, Vec::new())], ..Form::default() });
    let mut last_steps = Vec::new();
    for id in others {
        let last = &procedures[id];
        let signatures = last
            .signatures
            .iter()
            .map(|sorts| (1 << sort, sorts[last.inputs..].iter().map(|hole| 1 << hole).collect()));
        last_steps.push(LastStep { procedure: id, step, state: grammar.forms.len(), filler });
        grammar.forms.push(Form {
            row: last.output_row().to_vec(),
            is_last_state: true,
            signatures: signatures.collect(),
            binders: vec![Vec::new(); last.outputs],
            ..Form::default()
        });
        let ending = |sorts: &Vec<usize>| [&sorts[..last.inputs], &vec![sort; last.inputs]].concat();
        let signatures: Vec<_> = last.signatures.iter().map(ending).collect();
        procedures[step].is_relation |= procedures[id].is_relation;
        procedures[step].signatures.extend(signatures);
        procedures[step].signatures.truncate(u64::BITS as usize);
    }
    Ok(last_steps)
}
