//! Which rule to look at, given the step that should have been taken and what came instead.

use super::dump;
use super::edition::Edition;
use super::equality::{counterpart, same, same_around};
use super::follower::{ExpectedStep, Follower};
use super::term::{Form, Operator, State, Term};
use crate::marking::interpreters::comparison::{Difference, Helper, distinct};
use crate::semantics::{Limits, Rule};

/// The rules about a form, in any edition: those that reduce it, those that step its later parts, and its typing rules.
fn rules_about(form: &Form) -> [&'static str; 3] {
    use Operator::{And, Div, Eq, Ge, Gt, Le, Lt, Minus, Ne, Or, Plus, Seq, Times};
    const RIGHT: &str = "SearchBinary2 SearchBinaryArith2";
    match form {
        Form::Neg => ["DoNeg", "SearchUnary", "TypeNeg"],
        Form::Not => ["DoNot", "SearchUnary", "TypeNot"],
        Form::Cast(_) => ["DoCast DoCastObj", "SearchUnary", "TypeCast"],
        Form::Binary(Seq) => ["DoSeq", RIGHT, "TypeSeq"],
        Form::Binary(And) => ["DoAndTrue DoAndFalse", RIGHT, "TypeAndOr"],
        Form::Binary(Or) => ["DoOrTrue DoOrFalse", RIGHT, "TypeAndOr"],
        Form::Binary(Eq | Ne) => ["DoEquality", "SearchBinary2 SearchEquality2", "TypeEquality"],
        Form::Binary(Lt | Le | Gt | Ge) => [
            "DoInequalityNumber DoInequalityNumber1 DoInequalityString",
            RIGHT,
            "TypeInequalityNumber TypeInequalityString",
        ],
        Form::Binary(Plus) => ["DoPlusNumber DoPlusString1 DoArith DoPlusString", RIGHT, "TypeArith TypePlusString"],
        Form::Binary(Minus | Times | Div) => ["DoArith", RIGHT, "TypeArith"],
        Form::Print => ["DoPrint", "SearchPrint", "TypePrint"],
        Form::If => ["DoIfTrue DoIfFalse", "SearchIf", "TypeIf"],
        Form::Declare(..) => {
            ["DoConst DoDecl DoConstDecl", "SearchConst SearchDecl SearchConstDecl", "TypeConst TypeDecl TypeConstDecl"]
        }
        Form::Function(signature) => match (&signature.name, &signature.returns) {
            (Some(_), _) => ["", "", "TypeRecFunction TypeFunctionRec"],
            (None, Some(_)) => ["", "", "TypeFunctionAnn"],
            (None, None) => ["", "", "TypeFunction"],
        },
        Form::Call => ["DoCall DoCallRec", "SearchCall2", "TypeCall"],
        Form::Object(_) => ["DoObject", "SearchObject", "TypeObject"],
        Form::Field(_) => ["DoGetField", "SearchGetField", "TypeGetField"],
        Form::Assign => {
            ["DoAssignVar DoAssignField", "SearchAssign1 SearchAssign2", "TypeAssign TypeAssignVar TypeAssignField"]
        }
        _ => ["", "", ""],
    }
}

pub fn typing_rules(edition: &Edition, term: &Term) -> Vec<Rule> {
    edition.rules(rules_about(&term.form)[2])
}

/// What a driver showed in place of a step.
pub enum Evidence<'t> {
    /// A wrong term.
    Term(&'t Term),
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
    let terms: Vec<&Term> = step.terms().collect();
    let last = step.chain.len() - 1;
    let (level, rivals) = match *evidence {
        Evidence::Term(got) => {
            let (level, got) = divergence(step, &terms, got);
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
    let reduced_it = !matches!(evidence, Evidence::Term(got) if only_stepped_a_part(terms[likeliest.min(terms.len() - 1)], divergence(step, &terms, got).1));
    if likeliest == last && reduced_it && step.error.is_none() && !matches!(evidence, Evidence::Effect) {
        difference.helper = helper(step.redex(), edition);
    }
    difference.chain.clone_from(&step.chain);
}

/// How far down the chain `got` keeps all that the Search rules leave alone, and the part of it at that level.
fn divergence<'t>(step: &ExpectedStep, terms: &[&Term], mut got: &'t Term) -> (usize, &'t Term) {
    for (level, &index) in step.path.iter().enumerate() {
        match counterpart(terms[level], index, got) {
            Some(inner) if same_around(terms[level], got, terms[level + 1]) => got = inner,
            _ => return (level, got),
        }
    }
    (step.path.len(), got)
}

fn only_stepped_a_part(term: &Term, got: &Term) -> bool {
    term.parts.iter().any(|part| same_around(term, got, part))
}

/// The rules that seem to have been used on `term`, in place of the right one.
fn rivals(edition: &Edition, term: &Term, got: &Term, is_redex: bool) -> Vec<Rule> {
    let [reducing, searching, _] = rules_about(&term.form);
    let decides = matches!(term.form, Form::If | Form::Binary(Operator::And | Operator::Or));
    match (only_stepped_a_part(term, got), is_redex) {
        (true, _) => edition.rules(searching),
        (false, true) if !decides => Vec::new(),
        (false, false) if same_kind(term, got) => Vec::new(),
        (false, _) => edition.rules(reducing),
    }
}

fn same_kind(term: &Term, other: &Term) -> bool {
    std::mem::discriminant(&term.form) == std::mem::discriminant(&other.form)
}

/// The level of the term that an error's message dumps, as in `in evaluating e` or `MatchError: e (of class …)`.
fn named_level(terms: &[&Term], message: &str) -> Option<usize> {
    const MOST_STARTS: usize = 8;
    let message = message.rsplit_once(" (of class ").map_or(message, |(message, _)| message).trim_end();
    let starts = message.match_indices(' ').map(|(at, _)| &message[at + 1..]).filter(|rest| dump::starts_as_term(rest));
    let named = starts.take(MOST_STARTS).find_map(|text| dump::terms(text, &[]).next())?.value;
    terms.iter().position(|term| same(term, &named))
}

/// The shared function that the run of `program` relies on. A conversion says more than a substitution.
pub fn helper_in_run(edition: &Edition, program: &Term, limits: &Limits) -> Option<Helper> {
    const MOST_STEPS: usize = 100;
    let mut follower = Follower::at(edition, &State::without_memory(program.clone()), limits).ok()?;
    let steps = std::iter::from_fn(|| follower.step().ok()?.filter(|step| step.error.is_none())).take(MOST_STEPS);
    steps.filter_map(|step| helper(step.redex(), edition)).min_by_key(|helper| *helper == Helper::Substitution)
}

/// The shared function that reducing `redex` relies on.
fn helper(redex: &Term, edition: &Edition) -> Option<Helper> {
    let kind = |term: &Term| match &term.form {
        Form::Number(number) if number.is_nan() => "NaN",
        Form::Number(_) => "a number",
        Form::Text(_) => "a string",
        Form::Bool(_) => "a boolean",
        Form::Undefined => "`undefined`",
        _ => "a function",
    };
    let conversion = |name, operands: &[Term], own: &[&str]| {
        let given = operands.iter().map(kind).find(|kind| !own.contains(kind))?;
        Some(Helper::Conversion(name, given))
    };
    let substitution = |body: &Term| (!body.parts.is_empty()).then_some(Helper::Substitution);
    let strings = redex.parts.iter().filter(|part| matches!(part.form, Form::Text(_))).count();
    match redex.form {
        Form::Declare(..) => substitution(&redex.parts[1]),
        Form::Call => substitution(redex.parts[0].parts.first()?),
        Form::Not | Form::If | Form::Binary(Operator::And | Operator::Or) => {
            conversion("toBoolean", &redex.parts[..1], &["a boolean"])
        }
        _ if !edition.lab.converts() => None,
        Form::Binary(Operator::Seq | Operator::Eq | Operator::Ne) => None,
        Form::Binary(Operator::Plus) if strings > 0 => conversion("toStr", &redex.parts, &["a string"]),
        Form::Binary(Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge) if strings == 2 => None,
        Form::Neg | Form::Binary(_) => conversion("toNumber", &redex.parts, &["a number", "NaN"]),
        _ => None,
    }
}
