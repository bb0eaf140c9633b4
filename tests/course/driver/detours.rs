//! Where JavaScripty's small steps leave the rules: to print, by a habit of the course's own interpreter, or by a bug.

use super::javascripty::PRINTER;
use super::{bug, say, throw};
use crate::step::{Halt, Step, Stepper, to_boolean};
use crate::term::Expr::{self, *};
use crate::term::{Mode, Name, Type};

const UNWRITTEN: &str = "java.lang.UnsupportedOperationException";
const REQUIREMENT: &str = "java.lang.IllegalArgumentException: requirement failed";

pub fn skips(e: &Expr, x: Name) -> bool {
    match e {
        Object(_) | Field(..) | Call(..) | Function(_) if bug("substitution-unwritten") => throw(UNWRITTEN),
        Variable(_) if bug("substitution-lacks-variables") => throw(UNWRITTEN),
        Object(fields) => bug("field-binds") && fields.iter().any(|(f, _)| *f == x),
        Function(f) if bug("exists-for-forall") => f.parameters.is_empty(),
        Function(f) => bug("substitution-skips-anonymous") && f.name.is_none(),
        Declare(_, y, ..) => bug("shadow-hides-initialiser") && *y == x,
        _ => false,
    }
}

pub fn detour(stepper: &mut Stepper, e: &Expr) -> Option<Step> {
    planted(stepper, e).or_else(|| habit(stepper, e))
}

/// None of these may raise an alarm.
fn habit(stepper: &mut Stepper, e: &Expr) -> Option<Step> {
    let printer = PRINTER.get().unwrap();
    match e {
        Print(v) if stepper.is_value(v) => say(printer.pretty(v, &stepper.memory)),
        // Java's numbers as text, and its text as numbers.
        Binary("+", v1, v2) if let (Text(s), Number(n), 3, ..2024) = (&**v1, &**v2, printer.lab, printer.year) => {
            let digits = if n.fract() == 0.0 { format!("{n:.0}") } else { printer.pretty(v2, &[]) };
            return Some(Ok(Text(format!("{s}{digits}"))));
        }
        Unary("-", v) if **v == Text(String::new()) && printer.year < 2024 => return Some(Ok(Number(f64::NAN))),
        // The fields of 2016 run in another order.
        Object(fields) if printer.year == 2016 && fields.iter().filter(|(_, e)| !stepper.is_value(e)).count() > 1 => {
            let mut fields = fields.clone();
            let first = fields.iter().position(|(_, e)| !stepper.is_value(e))?;
            return Some(stepper.step(&fields[first].1).map(|next| {
                fields[first].1 = next;
                fields.reverse();
                Object(fields)
            }));
        }
        _ => {}
    }
    None
}

fn planted(stepper: &mut Stepper, e: &Expr) -> Option<Step> {
    let is_value = |e: &Expr| stepper.is_value(e);
    let to = |e: Expr| Some(Ok(e));
    let boxed = |e: &Expr| Box::new(e.clone());
    let step_right = |stepper: &mut Stepper, op: Name, v1: &Expr, e2: &Expr| {
        Some(stepper.step(e2).map(|e2| Binary(op, boxed(v1), Box::new(e2))))
    };
    match e {
        _ if bug("step-unwritten") => throw("scala.NotImplementedError: an implementation is missing"),
        Binary(op, v1, e2) if is_value(v1) => match (*op, &**v1, &**e2) {
            ("===" | "!==", Function(_), _) if !is_value(e2) && bug("function-left-of-equals") => {
                step_right(stepper, op, v1, e2)
            }
            (",", ..) if is_value(e2) && bug("sequence-steps-values") => throw("java.lang.AssertionError: Gremlins"),
            ("&&" | "||", ..) if !is_value(e2) && bug("no-short-circuit") => step_right(stepper, op, v1, e2),
            _ if !is_value(e2) => None,
            (">=", ..) if bug("at-least-reversed") => Some(stepper.step(&Binary("<=", v1.clone(), e2.clone()))),
            (">=", ..) if bug("at-least-missing") => throw(REQUIREMENT),
            ("-", ..) if bug("minus-unwritten") => throw(REQUIREMENT),
            ("/", ..) if bug("division-loops") => to(e.clone()),
            ("*", ..) if bug("product-hangs") => loop {
                std::thread::park();
            },
            ("<", Text(s1), Text(s2)) if bug("compare-to-is-minus-one") => {
                let letters = s1.bytes().zip(s2.bytes()).map(|(a, b)| i32::from(a) - i32::from(b));
                let order = letters.chain([s1.len() as i32 - s2.len() as i32]).find(|&order| order != 0);
                to(Bool(order == Some(-1)))
            }
            ("===", Number(n), Text(s)) if bug("loose-equality") => to(Bool(n.to_string() == *s)),
            ("+", Text(s), Bool(b)) if bug("boolean-to-string") => to(Text(format!("{s}{}", u8::from(*b)))),
            (_, Text(s), _) | (_, _, Text(s)) if "-*/".contains(op) && is_word(s) && bug("to-number-throws") => {
                throw("TypeError: not a number")
            }
            _ => None,
        },
        Binary(op, e1, e2) if !is_value(e2) && "+-*/".contains(op) && bug("right-to-left") => {
            step_right(stepper, op, e1, e2)
        }
        Binary(..) if bug("left-operand-stuck") => Some(Err(Halt::Stuck)),
        Unary("-", v) if matches!(&**v, Text(s) if is_word(s)) && bug("to-number-throws") => {
            throw("TypeError: not a number")
        }
        Unary("!", v) if is_nan(v) && bug("nan-is-true") => to(Bool(false)),
        If(v, e2, _) if is_nan(v) && bug("nan-is-true") => to((**e2).clone()),
        If(e1, e2, e3) if !is_value(e1) && bug("branch-too-early") => Some(stepper.step(e1).map(|test| match test {
            _ if !stepper.is_value(&test) => If(Box::new(test), e2.clone(), e3.clone()),
            _ if to_boolean(&test) => (**e2).clone(),
            _ => (**e3).clone(),
        })),
        Print(v) if is_value(v) && bug("print-is-silent") => to(Undefined),
        Field(owner, f) if let Object(fields) = &**owner => match fields.iter().find(|(own, _)| own == f) {
            Some((_, field)) if bug("field-too-early") => to(field.clone()),
            _ => (is_value(owner) && bug("field-unwritten")).then_some(Err(Halt::Stuck)),
        },
        Object(fields) if bug("all-fields-at-once") && !fields.iter().all(|(_, e)| is_value(e)) => {
            let step = |(f, e): &(Name, Expr)| Ok((*f, if stepper.is_value(e) { e.clone() } else { stepper.step(e)? }));
            Some(fields.iter().map(step).collect::<Result<_, _>>().map(Object))
        }
        Call(callee, arguments) if let Function(f) = &**callee => {
            let is_ready = arguments.iter().all(is_value);
            let is_plain = f.parameters.iter().all(|(_, mode, _)| *mode == Mode::Const);
            if is_ready && bug("call-unwritten") {
                throw(UNWRITTEN);
            } else if !is_ready && bug("argument-stuck") {
                return Some(Err(Halt::Stuck));
            }
            let by_name = !is_ready && is_plain && bug("arguments-by-name");
            let forgets_itself = is_ready && f.name.is_some() && bug("recursion-forgets-itself");
            let copies = is_ready && !is_plain && f.parameters[0].1 == Mode::Var && bug("var-parameter-has-no-cell");
            let bindings = f.parameters.iter().zip(arguments);
            let body = || bindings.fold(f.body.clone(), |body, ((x, ..), e)| body.substitute(e, x, skips));
            (by_name || forgets_itself || copies).then(|| Ok(body()))
        }
        Call(v, arguments) if is_value(v) && !is_value(&arguments[0]) && bug("call-error-late") => {
            Some(stepper.step(&arguments[0]).map(|argument| Call(v.clone(), vec![argument])))
        }
        Unary("-", v)
            if let Number(n) = **v
                && bug("zero-has-no-sign") =>
        {
            to(Number(0.0 - n))
        }
        Cast(_, v) if **v == Null && matches!(e, Cast(Type::Named("Null"), _)) && bug("null-cast-stuck") => {
            Some(Err(Halt::Stuck))
        }
        Print(v) if matches!(&**v, Text(s) if s.starts_with('[')) && bug("brackets-misprinted") => {
            say("WRONG");
            to(Undefined)
        }
        Cast(_, e1) if !is_value(e1) && bug("cast-too-early") => to((**e1).clone()),
        Cast(_, v) if matches!(**v, Address(_)) && bug("cast-unchecked") => to((**v).clone()),
        Assign(_, e2) if matches!(**e2, Deref(_)) && bug("location-on-the-right") => Some(Err(Halt::Stuck)),
        Assign(e1, v) if matches!(**e1, Deref(_)) && is_value(v) && bug("assignment-is-lost") => to((**v).clone()),
        _ => None,
    }
}

fn is_word(text: &str) -> bool {
    text.parse::<f64>().is_err()
}

fn is_nan(v: &Expr) -> bool {
    matches!(v, Number(n) if n.is_nan())
}
