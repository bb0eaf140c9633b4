//! mini-Scala's `run`.

mod syntax;
mod typing;

use std::cell::RefCell;
use std::rc::Rc;

use self::syntax::{Expr, Name, Parameters};
use super::{bug, throw};

fn error(message: &str) -> ! {
    throw(format!("cs320.PLError: [ERROR] {message}"))
}

type Scope = Vec<(Name, Rc<RefCell<Value>>)>;

#[derive(Clone)]
enum Value {
    Int(i32),
    Bool(bool),
    Closure(&'static Parameters, &'static Expr, Scope),
    Constructor(Name),
    Variant(Name, Vec<Value>),
    Delayed(&'static Expr, Scope),
}

fn with(scope: &Scope, bindings: impl IntoIterator<Item = (Name, Value)>) -> Scope {
    scope.iter().cloned().chain(bindings.into_iter().map(|(x, v)| (x, Rc::new(RefCell::new(v))))).collect()
}

fn read(scope: &Scope, x: Name) -> Value {
    cell(scope, x).borrow().clone()
}

fn cell(scope: &Scope, x: Name) -> &RefCell<Value> {
    let missing = || if bug("trait-is-a-value") { throw("java.util.NoSuchElementException") } else { error("unbound") };
    scope.iter().rfind(|(own, _)| *own == x).map_or_else(missing, |(_, cell)| &**cell)
}

fn evaluate(scope: &Scope, e: &'static Expr) -> Value {
    let value = |e: &&'static Expr| evaluate(scope, e);
    match e {
        Expr::Int(n) => Value::Int(*n),
        Expr::Bool(b) => Value::Bool(*b),
        Expr::Name(x) => match read(scope, x) {
            Value::Delayed(e, own) if bug("lazy-is-by-name") => evaluate(&own, e),
            Value::Delayed(e, own) => assign(scope, x, evaluate(&own, e)),
            v => v,
        },
        Expr::Binary(op, e1, e2) => match (*op, value(e1), value(e2)) {
            ("+", Value::Int(m), Value::Int(n)) => Value::Int(m.wrapping_add(n)),
            ("-", Value::Int(m), Value::Int(n)) => Value::Int(m.wrapping_sub(n)),
            ("<", Value::Int(m), Value::Int(n)) => Value::Bool(m < n),
            (_, Value::Int(m), Value::Int(n)) => Value::Bool(m == n),
            _ => error("not a number"),
        },
        Expr::Assign(x, e1) => assign(scope, x, value(e1)),
        Expr::Function(parameters, body) => {
            Value::Closure(parameters, if bug("closure-holds-the-lambda") { e } else { body }, scope.clone())
        }
        Expr::Call(callee, arguments) => match (value(callee), arguments.iter().map(value).collect::<Vec<_>>()) {
            (Value::Closure(parameters, body, own), values) => {
                let own = if bug("dynamic-scope") { scope } else { &own };
                evaluate(&with(own, parameters.iter().map(|(x, _)| *x).zip(values)), body)
            }
            (Value::Constructor(name), values) => Value::Variant(name, values),
            _ => error("not a function"),
        },
        Expr::If([test, yes, no]) => value(if matches!(value(test), Value::Bool(true)) { yes } else { no }),
        Expr::Match(..) if bug("match-fails") => error("no case"),
        Expr::Match(..) if bug("match-unwritten") => throw("scala.NotImplementedError: an implementation is missing"),
        Expr::Match(subject, cases) => {
            let Value::Variant(name, values) = value(subject) else { error("not a variant") };
            let Some((_, names, body)) = cases.iter().find(|(own, ..)| *own == name) else { error("no case") };
            evaluate(&with(scope, names.iter().copied().zip(values)), body)
        }
        Expr::Declare("lazy", x, _, e1, rest) => {
            evaluate(&with(scope, [(*x, Value::Delayed(e1, scope.clone()))]), rest)
        }
        Expr::Declare(_, x, _, e1, rest) => evaluate(&with(scope, [(*x, value(e1))]), rest),
        Expr::Def(f, parameters, _, body, rest) => {
            let scope = with(scope, [(*f, Value::Int(0))]);
            assign(&scope, f, Value::Closure(parameters, body, scope.clone()));
            evaluate(&scope, rest)
        }
        Expr::Trait(_, cases, rest) => {
            evaluate(&with(scope, cases.iter().map(|(x, _)| (*x, Value::Constructor(x)))), rest)
        }
    }
}

fn assign(scope: &Scope, x: Name, v: Value) -> Value {
    cell(scope, x).replace(v.clone());
    v
}

pub fn run(text: &str) -> String {
    if bug("early-parser") && text.contains(':') {
        error("bad syntax");
    }
    let program = syntax::parse(text);
    typing::Scope::default().of(program);
    match evaluate(&Scope::new(), program) {
        Value::Int(n) => n.to_string(),
        Value::Bool(b) => b.to_string(),
        Value::Constructor(name) => format!("<constructor:{name}>"),
        Value::Variant(name, _) => format!("<variant:{name}>"),
        Value::Closure(..) | Value::Delayed(..) => "<function>".to_owned(),
    }
}
