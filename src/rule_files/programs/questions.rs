//! Reads a breakpoint's condition: a term of any sort that the rules can evaluate.

use super::building::TermBuilder;
use super::parsing::{Parser, lexer, wide_lexers, wide_productions};
use crate::rule_files::parser::productions::{Part, Stage};
use crate::rule_files::parser::syntax::{Action, Production};
use crate::rule_files::solver::code::{Procedure, Rules};
use crate::rule_files::terms::grammar::SortId;
use crate::rule_files::terms::term::Term;
use crate::semantics::{Entry, JudgmentKind, Result};

/// The judgments of big steps, then those of small steps, then the functions, as far as they have results.
pub fn evaluators(rules: &Rules) -> Vec<usize> {
    let rank = |procedure: &Procedure| match procedure.role {
        _ if procedure.outputs == 0 || procedure.inputs == 0 || procedure.signatures.is_empty() => None,
        Some(JudgmentKind::Eval) => Some(0),
        Some(JudgmentKind::Step) => Some(1),
        Some(_) => None,
        // A function such as `⟦b⟧(σ)` gives a meaning. One that takes no store is a helper, such as `opposite(t)`.
        None => takes_map(rules, procedure).then_some(2),
    };
    let mut ids: Vec<usize> = (0..rules.procedures.len()).filter(|&id| rank(&rules.procedures[id]).is_some()).collect();
    ids.sort_by_key(|&id| rank(&rules.procedures[id]));
    ids
}

fn takes_map(rules: &Rules, procedure: &Procedure) -> bool {
    procedure.signatures[0][..procedure.inputs].iter().any(|&sort| rules.grammar.empty_of(sort).is_some())
}

pub fn read_question(rules: &Rules, entry: &Entry) -> Result<Term> {
    let Rules { grammar, program, procedures, .. } = rules;
    let mut sorts: Vec<SortId> = vec![*program];
    for procedure in evaluators(rules).into_iter().map(|id| &procedures[id]) {
        for sort in procedure.signatures.iter().map(|sorts| sorts[procedure.subject]) {
            sorts.extend((!sorts.contains(&sort)).then_some(sort));
        }
    }
    let mut productions = wide_productions(grammar, Stage::Program);
    let way =
        |(cost, &sort): (u32, &SortId)| Production::plain(grammar, Action::Pass, &[Part::Hole(sort)]).costing(cost);
    productions.push((0..).zip(&sorts).map(way).collect());
    let parser = Parser::new(productions, wide_lexers(grammar, &lexer(grammar, *program, &sorts, [])), "condition");
    let reading = parser.parse(grammar, entry, &(0..entry.source.text.len())).map_err(|failure| failure.error)?;
    Ok(TermBuilder::new(rules, entry).parts(&reading, false)?.terms.remove(0))
}
