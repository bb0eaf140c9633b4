//! Where the handouts are silent or the course's own interpreter departs from them, so that no answer is called wrong.

use super::edition::{Edition, Lab};
use super::follower::Follower;
use super::nodes::{Parameter, Term, Type, same_parameters};
use super::state::State;
use crate::engine::Mode;
use crate::lang::javascripty_trees::{BinaryOp, Construct, TypeConstruct};
use crate::semantics::{Limits, with_stack};

/// Whether Java and JavaScript make the same number of `text`.
fn is_plain(text: &str) -> bool {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_decimal = text.strip_prefix('-').unwrap_or(text).splitn(2, '.').all(digits);
    is_decimal
        || (text.starts_with(char::is_alphabetic) && text.chars().all(|part| part.is_alphanumeric() || part == ' '))
}

/// Whether Java's and JavaScript's ways to write `number` agree, once a final `.0` is dropped.
fn is_small_and_whole(number: f64) -> bool {
    number.fract() == 0.0 && number.abs() < 1e7 && !(number == 0.0 && number.is_sign_negative())
}

/// What is unsettled about reducing `redex` in a run of `program`.
pub fn step(redex: Term, program: Term, lab: Lab) -> Option<&'static str> {
    let operands = || redex.parts().into_iter().map(Term::construct);
    let strings = operands().filter(|form| matches!(form, Construct::Text(_))).count();
    let has_odd_string = operands().any(|form| matches!(form, Construct::Text(text) if !is_plain(&text)));
    match redex.construct() {
        Construct::Binary(BinaryOp::Eq | BinaryOp::Ne) => {
            let has_nan = |part: Term| part.has(|form| matches!(form, Construct::Number(number) if number.is_nan()));
            let shares = program.has(|form| matches!(form, Construct::Variable(_) | Construct::Object));
            (shares && redex.parts().into_iter().all(has_nan))
                .then_some("whether a NaN that is held somewhere equals itself")
        }
        Construct::Call => {
            let signature = redex.parts()[0].signature()?;
            let hides_name = signature.parameters.iter().any(|parameter| Some(&*parameter.name) == signature.name);
            hides_name.then_some("which wins when a parameter has its function's name")
        }
        _ if !lab.converts() => None,
        Construct::Binary(BinaryOp::Plus) if strings > 0 => operands()
            .any(|form| matches!(form, Construct::Number(number) if !is_small_and_whole(number)))
            .then_some("how such a number is written as a string"),
        Construct::Binary(BinaryOp::Comma | BinaryOp::And | BinaryOp::Or) => None,
        Construct::Binary(BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge) if strings == 2 => None,
        Construct::Neg | Construct::Binary(_) => has_odd_string.then_some("what number such a string converts to"),
        _ => None,
    }
}

/// What is unsettled about the type of `program`, which we find `is_well_typed` or not.
pub fn typing(state: &State, lab: Lab, is_well_typed: bool) -> Option<&'static str> {
    let program = state.term();
    let mut interfaces: Vec<(&str, Type)> = Vec::new();
    let declarations = program.all().filter(|term| term.construct() == Construct::Interface);
    let declared = declarations.filter_map(|term| Some((term.declared_name(), term.ty()?)));
    for (name, body) in declared.chain(state.lowered_interfaces()) {
        if !interfaces.iter().any(|&(own, known)| own == name && known.is_same(body)) {
            interfaces.push((name, body));
        }
    }
    if interfaces.len() > 1 && program.has(|form| matches!(form, Construct::Cast)) {
        return Some("casts where there are several interfaces");
    }
    if !is_well_typed {
        let is_refused_only_by_us =
            lab.has_memory() && lab.year != 2024 && refers_to_constant(program, &mut Vec::new());
        return is_refused_only_by_us.then_some("passing a constant by reference");
    }
    (lab == Lab::new(4, 2014) && names_parameters_differently(program))
        .then_some("whether the names of parameters count in a function type")
}

/// Whether two function types that may be compared differ only in the names of their parameters.
pub fn names_parameters_differently(program: Term) -> bool {
    let mut lists: Vec<Vec<Parameter>> = program.types().filter_map(|ty| Some(ty.signature()?.0)).collect();
    let compares = |construct: Construct| {
        matches!(construct, Construct::If | Construct::Assign | Construct::Binary(BinaryOp::Eq | BinaryOp::Ne))
    };
    if lists.is_empty() && !program.has(compares) {
        return false;
    }
    lists.extend(program.signatures().map(|signature| signature.parameters));
    let mut seen: Vec<&[Parameter]> = Vec::new();
    lists.iter().any(|own| match seen.iter().find(|other| same_parameters(own, other)) {
        Some(other) => own.iter().zip(other.iter()).any(|(own, other)| own.name != other.name),
        None => {
            seen.push(own);
            false
        }
    })
}

/// Whether a variable that cannot be assigned to may be bound by `ref`. `scope` says of each whether it can be.
fn refers_to_constant(term: Term, scope: &mut Vec<(String, Binding)>) -> bool {
    let lookup = |term: Term| match term.construct() {
        Construct::Variable(name) => scope.iter().rfind(|(own, _)| own == name).map(|(_, binding)| *binding),
        _ => None,
    };
    let is_constant = |&term: &Term| lookup(term).is_some_and(|binding| !binding.is_mutable);
    let parts = term.parts();
    let found = match term.construct() {
        Construct::Declare(Mode::Ref) => is_constant(&parts[0]),
        Construct::Call => {
            let by_reference =
                lookup(parts[0]).map_or_else(|| may_take_reference(parts[0]), |callee| callee.may_take_reference);
            by_reference && parts[1..].iter().any(is_constant)
        }
        _ => false,
    };
    let Some((&last, others)) = parts.split_last().filter(|_| !found) else { return found };
    if others.iter().any(|&part| with_stack(|| refers_to_constant(part, scope))) {
        return true;
    }
    let outside = scope.len();
    let mut bind = |name: &str, mode, may_take_reference| {
        scope
            .push((name.to_owned(), Binding { is_mutable: matches!(mode, Mode::Var | Mode::Ref), may_take_reference }));
    };
    if let Construct::Declare(mode) = term.construct() {
        bind(term.declared_name(), mode, may_take_reference(parts[0]));
    } else if let Some(signature) = term.signature() {
        let may = may_take_reference(term);
        signature.name.into_iter().for_each(|name| bind(name, Mode::Const, may));
        signature.parameters.iter().for_each(|own| bind(&own.name, own.mode, may));
    }
    let found = with_stack(|| refers_to_constant(last, scope));
    scope.truncate(outside);
    found
}

#[derive(Clone, Copy)]
struct Binding {
    is_mutable: bool,
    may_take_reference: bool,
}

/// Whether `term` mentions a `ref` parameter anywhere.
fn may_take_reference(term: Term) -> bool {
    let any = |parameters: &[Parameter]| parameters.iter().any(|parameter| parameter.mode == Mode::Ref);
    term.signatures().any(|signature| any(&signature.parameters))
        || term.types().filter_map(Type::signature).any(|(parameters, _)| any(&parameters))
}

/// Whether the printers of 2014 and 2015 can print `ty`.
pub fn is_printable(ty: Type, lab: Lab) -> bool {
    ty.all().all(|ty| match ty.construct() {
        TypeConstruct::Object => !ty.fields().is_empty(),
        TypeConstruct::Function(modes) => !modes.is_empty() || lab.has_memory(),
        TypeConstruct::Base(_) | TypeConstruct::Interface(_) => true,
    })
}

/// The first thing that is unsettled in the run of `program`, for where no states show which way a driver went.
pub fn run(edition: &Edition, program: &State, limits: &Limits) -> Option<&'static str> {
    const MOST_STEPS: usize = 10_000;
    let lab = edition.lab;
    let mut follower = Follower::at(edition, program, limits).ok()?;
    for _ in 0..MOST_STEPS {
        let Some(next) = follower.step().ok()? else {
            return (!follower.has_value()).then_some("what follows a cast up and then down");
        };
        let redex = next.redex();
        let question = match redex.construct() {
            Construct::Print if redex.parts()[0].address().is_some() => Some("how an address is printed"),
            _ => step(redex, program.term(), lab),
        };
        if question.is_some() || next.error.is_some() {
            return question;
        }
    }
    None
}
