//! Answers about a state, for the debugger and for `:why`.

use super::rules::small::*;
use super::rules::vocabulary::*;
use super::syntax::{Expr, Frame, Hole, Program, Scala, Snapshot, Statement, Term};
use super::value::Value;
use crate::engine::{BinderId, Closure, Datum, Inspect, Shape, Site, Substitution, Symbol, TypeId};
use crate::semantics::{Candidate, Condition, Operand, Rule, STEPS, VALUE, with_stack};

impl Inspect for Scala {
    fn callee(program: &Program, frame: &Frame, value: Value) -> Option<(Closure, Option<BinderId>)> {
        let Expr::Call(callee, _) = program[frame.node] else { return None };
        let closure = frame.held.as_function().or(value.as_function())?;
        Some((closure, if let Expr::Variable(x, _) = program[callee] { Some(x) } else { None }))
    }

    fn assignee(frame: &Frame) -> Option<Value> {
        matches!(frame.hole, Hole::Assigned | Hole::Forced).then_some(frame.held)
    }

    fn reads_cell(program: &Program, frame: &Frame, value: Value) -> bool {
        matches!((&program[frame.node], value), (Expr::Variable(..), Value::Location(_)))
    }

    fn parts(snapshot: &Snapshot, value: Value) -> Vec<(Option<Symbol>, Value)> {
        value.fields(snapshot.heap).into_iter().map(|field| (None, field)).collect()
    }

    fn as_condition(_program: &Program, value: Value) -> Option<bool> {
        if let Value::Bool(truth) = value { Some(truth) } else { None }
    }

    fn has_memory(_program: &Program) -> bool {
        true
    }

    fn field_names(_program: &Program) -> Vec<String> {
        Vec::new()
    }

    fn is_mutable_type(_program: &Program, _ty: TypeId) -> bool {
        false
    }

    fn conditions(_before: &Snapshot, rule: Rule, after: &Snapshot) -> Vec<Condition> {
        let fresh = || Condition::Fact(format!("a{} ∉ dom(M)", after.heap.cells_allocated()));
        Vec::from_iter(matches!(rule, DoVar | DoLazyVal).then(fresh))
    }

    fn candidate(snapshot: &Snapshot, site: Site) -> Candidate {
        let describe = |role, term| Operand::new(role, snapshot.brief(term), qualities(snapshot, term));
        let operand = |role, position, code| describe(role, snapshot.operand(&site, position, code));
        let (form, operands) = match snapshot.program[site.node] {
            Expr::Binary(op, e1, e2) => {
                (op.pick([SUM, DIFFERENCE, EQUALITY, COMPARISON]), vec![operand(LEFT, 0, e1), operand(RIGHT, 1, e2)])
            }
            Expr::If(e1, ..) => (CONDITIONAL, vec![operand(CONDITION, 0, e1)]),
            Expr::Assign(_, e) => (ASSIGNMENT, vec![operand(RIGHT, 1, e)]),
            Expr::Match(e, _) => (MATCH, vec![operand(SUBJECT, 0, e)]),
            Expr::Call(e0, ref arguments) => {
                let arguments = arguments.iter().zip(1..).map(|(&e, position)| operand(ARGUMENT, position, e));
                (CALL, [operand(CALLEE, 0, e0)].into_iter().chain(arguments).collect())
            }
            Expr::Declare { statement, .. } => match statement {
                Statement::Val(_, e) => (VAL, vec![operand(INITIALIZER, 0, e)]),
                Statement::Var(_, e) => (VAR, vec![operand(INITIALIZER, 0, e)]),
                Statement::LazyVal(..) => (LAZY_VAL, Vec::new()),
                Statement::Def(..) => (DEF, Vec::new()),
                Statement::Trait(_) => (TRAIT, Vec::new()),
            },
            _ => match site.level.and_then(|level| snapshot.frame(level)) {
                Some((_, Term::Value(Value::Location(a)))) => {
                    let contents = snapshot.heap.get(a);
                    let qualities = vec![if contents.as_thunk().is_some() { THUNK } else { VALUE }];
                    let text = snapshot.brief_value(contents);
                    let cell = Operand {
                        images: vec![("M", text.clone())],
                        ..Operand::new(CELL, snapshot.heap.address(a), Vec::new())
                    };
                    (DEREFERENCE, vec![cell, Operand::new(CONTENTS, text, qualities)])
                }
                hole => (FORCE, hole.map(|(_, e)| describe(FORCED, e)).into_iter().collect()),
            },
        };
        Candidate { form: form.name, text: snapshot.brief(site.term()), operands }
    }
}

fn qualities(snapshot: &Snapshot, term: Term) -> Vec<&'static str> {
    match kind_of_value(&Substitution::new(snapshot), term) {
        Some(kind) => vec![VALUE, kind],
        None => vec![STEPS],
    }
}

/// What kind of value `term` is, be it evaluated or still code; nothing if it can step.
fn kind_of_value(substitution: &Substitution<Scala>, term: Term) -> Option<&'static str> {
    let program = substitution.snapshot.program;
    let value = match substitution.shape(term) {
        Shape::Value(value) => value,
        Shape::Node(Site { level: Some(_), .. }) => return None,
        Shape::Node(Site { node, scope, .. }) => match program[node] {
            Expr::Literal(value) => value,
            Expr::Function(_) => return Some(LAMBDA),
            Expr::Call(e0, ref arguments) => {
                let kind = |e| with_stack(|| kind_of_value(substitution, Term::Code(e, scope)));
                let is_variant = kind(e0) == Some(CONSTRUCTOR) && arguments.iter().all(|&e| kind(e).is_some());
                return is_variant.then_some(VARIANT);
            }
            _ => return None,
        },
    };
    Some(match value {
        Value::Int(_) => INTEGER,
        Value::Bool(true) => TRUE,
        Value::Bool(false) => FALSE,
        Value::Function(closure) if program[closure.code].function().signature.is_some() => RECURSIVE,
        Value::Function(_) => LAMBDA,
        Value::Constructor(_) => CONSTRUCTOR,
        Value::Variant(..) => VARIANT,
        _ => return None,
    })
}
