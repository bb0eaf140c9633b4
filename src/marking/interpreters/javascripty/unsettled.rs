//! Where the handouts are silent or the course's own interpreter departs from them, so that no answer is called wrong.

use super::edition::{Edition, Lab};
use super::equality::same_parameters;
use super::follower::Follower;
use super::term::{Form, Mode, Operator, Parameter, State, Term, Type};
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
pub fn step(redex: &Term, program: &Term, lab: Lab) -> Option<&'static str> {
    let operands = || redex.parts.iter().map(|part| &part.form);
    let strings = operands().filter(|form| matches!(form, Form::Text(_))).count();
    let has_odd_string = operands().any(|form| matches!(form, Form::Text(text) if !is_plain(text)));
    match &redex.form {
        Form::Binary(Operator::Eq | Operator::Ne) => {
            let has_nan = |part: &Term| part.has(|form| matches!(form, Form::Number(number) if number.is_nan()));
            let shares = program.has(|form| matches!(form, Form::Variable(_) | Form::Object(_)));
            (shares && redex.parts.iter().all(has_nan)).then_some("whether a NaN that is held somewhere equals itself")
        }
        Form::Call => {
            let Form::Function(signature) = &redex.parts[0].form else { return None };
            let hides_name =
                signature.parameters.iter().any(|parameter| Some(&parameter.name) == signature.name.as_ref());
            hides_name.then_some("which wins when a parameter has its function's name")
        }
        Form::Cast(Type::Base("Null")) => Some("how `<Null>null` steps"),
        _ if !lab.converts() => None,
        Form::Binary(Operator::Plus) if strings > 0 => operands()
            .any(|form| matches!(form, Form::Number(number) if !is_small_and_whole(*number)))
            .then_some("how such a number is written as a string"),
        Form::Binary(Operator::Seq | Operator::And | Operator::Or) => None,
        Form::Binary(Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge) if strings == 2 => None,
        Form::Neg | Form::Binary(_) => has_odd_string.then_some("what number such a string converts to"),
        _ => None,
    }
}

/// What is unsettled about the type of `program`, which we find `is_well_typed` or not.
pub fn typing(program: &Term, lab: Lab, is_well_typed: bool) -> Option<&'static str> {
    let mut interfaces: Vec<(&String, &Type)> = Vec::new();
    let declared = program.all().filter_map(|term| match &term.form {
        Form::Interface(name, body) => Some((name, body)),
        _ => None,
    });
    let lowered = program.types().filter_map(|ty| match ty {
        Type::Interface(name, Some(body)) => Some((name, &**body)),
        _ => None,
    });
    for interface in declared.chain(lowered) {
        if !interfaces.contains(&interface) {
            interfaces.push(interface);
        }
    }
    if interfaces.len() > 1 && program.has(|form| matches!(form, Form::Cast(_))) {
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
pub fn names_parameters_differently(program: &Term) -> bool {
    let annotated: Vec<&Vec<Parameter>> = program
        .types()
        .filter_map(|ty| if let Type::Function(parameters, _) = ty { Some(parameters) } else { None })
        .collect();
    let written = program.all().filter_map(|term| match &term.form {
        Form::Function(signature) => Some(&signature.parameters),
        _ => None,
    });
    let compares = !annotated.is_empty()
        || program.has(|form| matches!(form, Form::If | Form::Assign | Form::Binary(Operator::Eq | Operator::Ne)));
    let mut seen: Vec<&Vec<Parameter>> = Vec::new();
    compares
        && annotated.into_iter().chain(written).any(|own| match seen.iter().find(|other| same_parameters(own, other)) {
            Some(other) => own.iter().zip(other.iter()).any(|(own, other)| own.name != other.name),
            None => {
                seen.push(own);
                false
            }
        })
}

/// Whether a variable that cannot be assigned to may be bound by `ref`. `scope` says of each whether it can be.
fn refers_to_constant<'t>(term: &'t Term, scope: &mut Vec<(&'t str, Binding)>) -> bool {
    let lookup = |term: &Term| match &term.form {
        Form::Variable(name) => scope.iter().rev().find(|(own, _)| own == name).map(|(_, binding)| *binding),
        _ => None,
    };
    let is_constant = |term: &Term| lookup(term).is_some_and(|binding| !binding.is_mutable);
    let found = match &term.form {
        Form::Declare(Mode::Ref, _) => is_constant(&term.parts[0]),
        Form::Call => {
            let by_reference = lookup(&term.parts[0])
                .map_or_else(|| may_take_reference(&term.parts[0]), |callee| callee.may_take_reference);
            by_reference && term.parts[1..].iter().any(is_constant)
        }
        _ => false,
    };
    let Some((last, others)) = term.parts.split_last().filter(|_| !found) else { return found };
    if others.iter().any(|part| with_stack(|| refers_to_constant(part, scope))) {
        return true;
    }
    let outside = scope.len();
    let binding =
        |mode, may_take_reference| Binding { is_mutable: matches!(mode, Mode::Var | Mode::Ref), may_take_reference };
    match &term.form {
        Form::Declare(mode, name) => scope.push((name, binding(*mode, may_take_reference(&term.parts[0])))),
        Form::Function(signature) => {
            let may = may_take_reference(term);
            scope.extend(signature.name.iter().map(|name| (name.as_str(), binding(Mode::Const, may))));
            scope.extend(signature.parameters.iter().map(|own| (own.name.as_str(), binding(own.mode, may))));
        }
        _ => {}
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
fn may_take_reference(term: &Term) -> bool {
    let any = |parameters: &[Parameter]| parameters.iter().any(|parameter| parameter.mode == Mode::Ref);
    term.has(|form| matches!(form, Form::Function(signature) if any(&signature.parameters)))
        || term.types().any(|ty| matches!(ty, Type::Function(parameters, _) if any(parameters)))
}

/// Whether the printers of 2014 and 2015 can print `ty`.
pub fn is_printable(ty: &Type, lab: Lab) -> bool {
    ty.all().into_iter().all(|ty| match ty {
        Type::Object(fields) => !fields.is_empty(),
        Type::Function(parameters, _) => !parameters.is_empty() || lab.has_memory(),
        _ => true,
    })
}

/// The first thing that is unsettled in the run of `program`, for where no states show which way a driver went.
pub fn run(edition: &Edition, program: &Term, limits: &Limits) -> Option<&'static str> {
    const MOST_STEPS: usize = 10_000;
    let lab = edition.lab;
    let mut follower = Follower::at(edition, &State::without_memory(program.clone()), limits).ok()?;
    for _ in 0..MOST_STEPS {
        let Some(next) = follower.step().ok()? else {
            return (!follower.has_value()).then_some("what follows a cast up and then down");
        };
        let redex = next.redex();
        let is_work = |term: &Term| !term.parts.is_empty() && !matches!(term.form, Form::Function(_));
        let has = |test: fn(&Term) -> bool| redex.parts.iter().any(test);
        let question = match redex.form {
            Form::Call if next.error.is_some() && redex.parts[1..].iter().any(is_work) => {
                Some("whether the argument runs when the callee is not a function")
            }
            Form::Print if has(|part| matches!(part.form, Form::Address(_))) => Some("how an address is printed"),
            _ => step(redex, program, lab),
        };
        if question.is_some() || next.error.is_some() {
            return question;
        }
    }
    None
}
