//! Which rule to look at, given the step that should have been taken and what came instead.

use std::collections::BTreeSet;

use super::dump;
use super::edition::Edition;
use super::follower::{ExpectedStep, Follower};
use super::nodes::Term;
use super::state::State;
use crate::engine::Mode;
use crate::lang::javascripty_trees::{BinaryOp, Construct, mode_word};
use crate::marking::interpreters::comparison::{Difference, Helper, Symptom, distinct};
use crate::semantics::{Limits, Rule};

/// The rules about a form, in any edition: those that reduce it, those that step its later parts, and its typing rules.
fn rules_about(term: Term) -> [&'static str; 3] {
    use BinaryOp::{And, Comma, Divide, Eq, Ge, Gt, Le, Lt, Minus, Ne, Or, Plus, Times};
    const RIGHT: &str = "SearchBinary2 SearchBinaryArith2";
    match term.construct() {
        Construct::Neg => ["DoNeg", "SearchUnary", "TypeNeg"],
        Construct::Not => ["DoNot", "SearchUnary", "TypeNot"],
        Construct::Cast => ["DoCast DoCastObj", "SearchUnary", "TypeCast"],
        Construct::Binary(Comma) => ["DoSeq", RIGHT, "TypeSeq"],
        Construct::Binary(And) => ["DoAndTrue DoAndFalse", RIGHT, "TypeAndOr"],
        Construct::Binary(Or) => ["DoOrTrue DoOrFalse", RIGHT, "TypeAndOr"],
        Construct::Binary(Eq | Ne) => ["DoEquality", "SearchBinary2 SearchEquality2", "TypeEquality"],
        Construct::Binary(Lt | Le | Gt | Ge) => [
            "DoInequalityNumber DoInequalityNumber1 DoInequalityString",
            RIGHT,
            "TypeInequalityNumber TypeInequalityString",
        ],
        Construct::Binary(Plus) => {
            ["DoPlusNumber DoPlusString1 DoArith DoPlusString", RIGHT, "TypeArith TypePlusString"]
        }
        Construct::Binary(Minus | Times | Divide) => ["DoArith", RIGHT, "TypeArith"],
        Construct::Print => ["DoPrint", "SearchPrint", "TypePrint"],
        Construct::If => ["DoIfTrue DoIfFalse", "SearchIf", "TypeIf"],
        Construct::Declare(_) => {
            ["DoConst DoDecl DoConstDecl", "SearchConst SearchDecl SearchConstDecl", "TypeConst TypeDecl TypeConstDecl"]
        }
        Construct::Function { is_named: true } => ["", "", "TypeRecFunction TypeFunctionRec"],
        Construct::Function { .. } if term.signature().is_some_and(|own| own.returns.is_some()) => {
            ["", "", "TypeFunctionAnn"]
        }
        Construct::Function { .. } => ["", "", "TypeFunction"],
        Construct::Call => ["DoCall DoCallRec", "SearchCall2", "TypeCall"],
        Construct::Object => ["DoObject", "SearchObject", "TypeObject"],
        Construct::Field(_) => ["DoGetField", "SearchGetField", "TypeGetField"],
        Construct::Assign => {
            ["DoAssignVar DoAssignField", "SearchAssign1 SearchAssign2", "TypeAssign TypeAssignVar TypeAssignField"]
        }
        _ => ["", "", ""],
    }
}

pub fn typing_rules(edition: &Edition, term: Term) -> Vec<Rule> {
    edition.rules(rules_about(term)[2])
}

/// What a driver showed in place of a step.
pub enum Evidence<'t> {
    /// A wrong term.
    Term(Term<'t>),
    /// An error, with the text of its message.
    Message(&'t str),
    /// The right term, with the wrong memory or output.
    Effect,
}

/// Fills in the suspects of `difference`. `passed` are the rules that earlier steps used rightly.
pub fn blame(
    difference: &mut Difference,
    edition: &Edition,
    step: &ExpectedStep,
    evidence: &Evidence,
    passed: &[Rule],
) {
    let terms = step.terms();
    let last = step.chain.len() - 1;
    let (level, rivals) = match *evidence {
        Evidence::Term(got) => {
            let (level, got) = step.divergence(got);
            (Some(level), rivals(edition, terms[level], got, level == last))
        }
        Evidence::Message(message) => (named_level(&terms, message), Vec::new()),
        Evidence::Effect => (None, Vec::new()),
    };
    let unproven = || step.chain.iter().position(|rule| !passed.contains(rule)).unwrap_or(last);
    let likeliest = level.unwrap_or_else(|| if let Evidence::Effect = evidence { last } else { unproven() });
    // A message may name the whole term, wherever in it the step failed.
    let sure_level = level.filter(|_| matches!(evidence, Evidence::Term(_)));
    difference.involved = distinct(step.chain[..=sure_level.unwrap_or(last)].iter().copied());
    let others = difference.involved.iter().rev().copied().filter(|_| sure_level.is_none());
    difference.suspects = distinct([step.chain[likeliest]].into_iter().chain(rivals).chain(others));
    let reduced_it = match *evidence {
        Evidence::Term(got) => !only_stepped_a_part(terms[likeliest.min(terms.len() - 1)], step.divergence(got).1),
        Evidence::Message(_) => true,
        Evidence::Effect => false,
    };
    if likeliest == last && reduced_it && step.error.is_none() {
        difference.helper = helper(step.redex(), edition, difference.symptom);
    }
    if likeliest == last && step.error.is_none() {
        difference.facets = vec![(step.chain[last], facet(step.redex()))];
    }
    difference.chain.clone_from(&step.chain);
}

/// What tells apart the cases of one rule: its operator, or the modes of what it binds.
fn facet(term: Term) -> String {
    match term.construct() {
        Construct::Call => {
            let parameters = term.parts()[0].signature().map(|callee| callee.parameters).unwrap_or_default();
            let modes = parameters.iter().map(|parameter| mode_word(parameter.mode));
            modes.collect::<BTreeSet<_>>().into_iter().filter(|&mode| mode != mode_word(Mode::Const)).collect()
        }
        Construct::Field(_) => String::new(),
        construct => construct.label().into(),
    }
}

fn only_stepped_a_part(term: Term, got: Term) -> bool {
    (0..term.parts().len()).any(|index| term.counterpart(index, got).is_some())
}

/// The rules that seem to have been used on `term`, in place of the right one.
fn rivals(edition: &Edition, term: Term, got: Term, is_redex: bool) -> Vec<Rule> {
    let [reducing, searching, _] = rules_about(term);
    let decides = matches!(term.construct(), Construct::If | Construct::Binary(BinaryOp::And | BinaryOp::Or));
    match (only_stepped_a_part(term, got), is_redex) {
        (true, _) => edition.rules(searching),
        (false, true) if !decides => Vec::new(),
        (false, false) if same_kind(term, got) => Vec::new(),
        (false, _) => edition.rules(reducing),
    }
}

fn same_kind(term: Term, other: Term) -> bool {
    std::mem::discriminant(&term.construct()) == std::mem::discriminant(&other.construct())
}

/// The level of the term that an error's message dumps, as in `in evaluating e` or `MatchError: e (of class …)`.
fn named_level(terms: &[Term], message: &str) -> Option<usize> {
    const MOST_STARTS: usize = 8;
    let message = message.rsplit_once(" (of class ").map_or(message, |(message, _)| message).trim_end();
    let starts = message.match_indices(' ').map(|(at, _)| &message[at + 1..]).filter(|rest| dump::starts_as_term(rest));
    let named = starts.take(MOST_STARTS).find_map(|text| dump::terms(text, &[], State::default()).next())?.state;
    terms.iter().position(|term| term.is_same(named.term()))
}

/// The shared function that the run of `program` relies on. A conversion says more than a substitution.
pub fn helper_in_run(edition: &Edition, program: &State, limits: &Limits, symptom: Symptom) -> Option<Helper> {
    const MOST_STEPS: usize = 100;
    let mut follower = Follower::at(edition, program, limits).ok()?;
    let steps = std::iter::from_fn(|| follower.step().ok()?.filter(|step| step.error.is_none())).take(MOST_STEPS);
    steps.filter_map(|step| helper(step.redex(), edition, symptom)).min_by_key(|helper| *helper == Helper::Substitution)
}

/// The shared function that reducing `redex` relies on.
fn helper(redex: Term, edition: &Edition, symptom: Symptom) -> Option<Helper> {
    let kind = |term: Term| match term.construct() {
        Construct::Number(number) if number.is_nan() => "NaN",
        Construct::Number(_) => "a number",
        Construct::Text(_) => "a string",
        Construct::Bool(_) => "a boolean",
        Construct::Undefined => "`undefined`",
        _ => "a function",
    };
    let conversion = |name, operands: &[Term], own: &[&str]| {
        let given = operands.iter().copied().map(kind).find(|kind| !own.contains(kind))?;
        Some(Helper::Conversion(name, given))
    };
    // Substitution is seldom wrong about a body that is one word, but it can lack that case.
    let substitution =
        |body: Term| (!body.parts().is_empty() || symptom == Symptom::Unwritten).then_some(Helper::Substitution);
    let strings = redex.parts().iter().filter(|part| matches!(part.construct(), Construct::Text(_))).count();
    match redex.construct() {
        Construct::Declare(_) => substitution(redex.parts()[1]),
        Construct::Call => substitution(*redex.parts()[0].parts().first()?),
        Construct::Not | Construct::If | Construct::Binary(BinaryOp::And | BinaryOp::Or) => {
            conversion("toBoolean", &redex.parts()[..1], &["a boolean"])
        }
        _ if !edition.lab.converts() => None,
        Construct::Binary(BinaryOp::Comma | BinaryOp::Eq | BinaryOp::Ne) => None,
        Construct::Binary(BinaryOp::Plus) if strings > 0 => conversion("toStr", &redex.parts(), &["a string"]),
        Construct::Binary(BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge) if strings == 2 => None,
        Construct::Neg | Construct::Binary(_) => conversion("toNumber", &redex.parts(), &["a number", "NaN"]),
        _ => None,
    }
}
