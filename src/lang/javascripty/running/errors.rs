//! The errors that end a run, in a student's words.

use super::operators::Operators;
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{self, Center, Halt, NodeId, Symbol};
use crate::lang::javascripty::features::Feature::FunctionEquality;
use crate::lang::javascripty::syntax::terms::{Expr, Frame, Hole, JavaScripty, Program, Snapshot, Term};
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Diagnostic, Fault, Rule};

type Fired = engine::Fired<JavaScripty>;

fn error(program: &Program, rule: Rule, node: NodeId, message: String) -> Diagnostic {
    Diagnostic::new(Fault::Runtime, message).by(rule).at(program.place(node))
}

fn shown(run: &Operators, v: Value) -> String {
    quoted(&Snapshot::still(run.program, &run.store.heap).brief_value(v))
}

/// The marker `typeerror` for the term at `node`, where `v` is to blame. The error waits until the marker is out.
pub fn marker(run: &mut Operators, rule: Rule, node: NodeId, v: Value) -> Value {
    run.store.error = Some(if v.is_function() {
        let message = format!("{} is a function, and `===` and `!==` cannot compare functions", shown(run, v));
        let later = format!("only {} compares them", run.program.tables.dialect.names_with(&[FunctionEquality]));
        error(run.program, rule, node, message).hint(later)
    } else {
        not_a_function(run, rule, node, v)
    });
    Value::TypeError
}

fn not_a_function(run: &Operators, rule: Rule, node: NodeId, v: Value) -> Diagnostic {
    let place = run.program.place(node);
    let runs_on = place.source.text[place.span].lines().skip(1).any(|line| line.trim_start().starts_with('('));
    let hint =
        runs_on.then(|| "a line that starts with `(` continues the line before it; end that one with `;`".into());
    error(run.program, rule, node, format!("{} is not a function, so it cannot be called", shown(run, v))).hints(hint)
}

/// The operand `v` does not suit its operator, in a dialect that would not convert it.
pub fn operand_error(run: &Operators, rule: Rule, frame: Frame, v: Value) -> Fired {
    let kind = |v: Value| match v {
        Value::Number(_) => "a number",
        Value::Bool(_) => "a boolean",
        Value::Function(_) => "a function",
        _ => "a string",
    };
    let needs = match (frame.hole, &run.program[frame.node]) {
        (Hole::Binary1, Expr::Binary(op, ..)) => {
            let kinds = if op.takes_strings() { "a number or a string" } else { "a number" };
            format!("the left operand of `{}` must be {kinds}", op.symbol())
        }
        (_, Expr::Binary(op, ..)) => {
            format!("the right operand of `{}` must be {}, as the left is", op.symbol(), kind(frame.held))
        }
        (_, Expr::Unary(..)) => "the operand of `-` must be a number".to_owned(),
        _ => return Err(Halt { error: not_a_function(run, rule, frame.node, v), marker: Some("typeerror") }),
    };
    let found = if matches!(v, Value::Undefined) {
        "it is `undefined`".to_owned()
    } else {
        format!("{} is {}", shown(run, v), kind(v))
    };
    let hint = "this edition converts only to booleans; in jsy3, of the 2014 and 2016 editions, operands convert to numbers and strings too";
    Err(Halt {
        error: error(run.program, rule, frame.node, format!("{needs}, but {found}")).hint(hint),
        marker: Some("typeerror"),
    })
}

pub fn null_error(program: &Program, rule: Rule, frame: Frame, verb: &str, f: Symbol) -> Fired {
    let message = format!("cannot {verb} the field {} of `null`", quoted(&program[f]));
    Err(Halt { error: error(program, rule, frame.node, message), marker: Some("nullerror") })
}

pub fn failed_cast(run: &Operators, rule: Rule, frame: Frame, a: Ref, missing: &[Symbol]) -> Fired {
    let missing: Vec<String> = missing.iter().map(|&f| quoted(&run.program[f])).collect();
    let object = shown(run, run.store.heap.get(a));
    let message = format!("the cast fails: the object {object} has no field {}", listed(&missing, "or"));
    Err(Halt { error: error(run.program, rule, frame.node, message), marker: Some("typeerror") })
}

/// No rule applies. A well-typed program gets here only through the hole in down-casts.
pub fn stuck(run: &Operators, frame: Frame, v: Value) -> Fired {
    let snapshot = Snapshot { center: Center::Redex(frame, v), ..Snapshot::still(run.program, &run.store.heap) };
    let message = format!(
        "the run is stuck: no rule applies to {}, because a down-cast gave a field the wrong type",
        quoted(&snapshot.brief(Term::Level(0)))
    );
    let hint = "DoCastObj checks only the names of fields, so casting up and then down can change what type a field seems to have";
    Err(Diagnostic::new(Fault::Runtime, message).at(run.program.place(frame.node)).hint(hint).stuck().into())
}
