//! Answers about a state, for the debugger and for `:why`.

use super::objects::slot;
use super::search::{mode_of, propagates};
use super::side_judgments;
use super::text::{Strings, quote};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{
    BinderId, Center, Closure, Datum, Inspect, Mode, NodeId, Shape, Site, Substitution, Symbol, TypeId,
};
use crate::lang::javascripty::features::Feature::{Conversions, Memory};
use crate::lang::javascripty::rules::vocabulary::*;
use crate::lang::javascripty::syntax::terms::{
    BinaryOp, Expr, Frame, Hole, JavaScripty, Program, Snapshot, Term, UnaryOp,
};
use crate::semantics::{Candidate, Condition, Operand, Rule, STEPS, TermKind, VALUE, with_stack};

impl Inspect for JavaScripty {
    fn callee(program: &Program, frame: &Frame, value: Value) -> Option<(Closure, Option<BinderId>)> {
        let Expr::Call(callee, _) = program[frame.node] else { return None };
        let closure = if frame.hole == Hole::Call1 { value } else { frame.held }.as_function()?;
        let variable = if let Expr::Variable(binder, _) = program[callee] { Some(binder) } else { None };
        (!matches!(value, Value::TypeError)).then_some((closure, variable))
    }

    fn assignee(frame: &Frame) -> Option<Value> {
        (frame.hole == Hole::Assign2).then_some(frame.held)
    }

    fn reads_cell(program: &Program, frame: &Frame, value: Value) -> bool {
        matches!(
            (frame.hole, &program[frame.node], value),
            (Hole::Whole, _, Value::Variable(_) | Value::Field(..))
                | (_, Expr::Field(..) | Expr::Unary(UnaryOp::Cast(_), _) | Expr::Print(_), Value::Address(_))
        )
    }

    fn parts(snapshot: &Snapshot, value: Value) -> Vec<(Option<Symbol>, Value)> {
        value.fields(snapshot.program, snapshot.heap).map(|(name, field)| (Some(name), field)).collect()
    }

    fn as_condition(program: &Program, value: Value) -> Option<bool> {
        (program.tables.dialect.has(Conversions) || matches!(value, Value::Bool(_))).then(|| value.to_boolean())
    }

    fn binds_parameter(program: &Program, node: NodeId) -> bool {
        matches!(program[node], Expr::Declare { value, .. } if matches!(program[value], Expr::Variable(BinderId::NONE, _)))
    }

    fn has_memory(program: &Program) -> bool {
        program.tables.dialect.has(Memory)
    }

    fn field_names(program: &Program) -> Vec<String> {
        let literals =
            program.nodes().filter_map(|expr| if let Expr::Object(fields) = expr { Some(fields.keys()) } else { None });
        literals.flatten().map(|&name| program[name].to_owned()).collect()
    }

    fn is_mutable_type(program: &Program, ty: TypeId) -> bool {
        Self::has_memory(program) && program.tables.types.borrow().fields(ty).is_some()
    }

    fn conditions(before: &Snapshot, rule: Rule, after: &Snapshot) -> Vec<Condition> {
        side_judgments::of_step(before, rule, after)
    }

    fn search_conditions(before: &Snapshot, level: usize) -> Vec<Condition> {
        side_judgments::of_search(before, level)
    }

    fn other_names(snapshot: &Snapshot, level: usize) -> Vec<Rule> {
        side_judgments::other_names(snapshot, level)
    }

    fn candidate(snapshot: &Snapshot, site: Site) -> Candidate {
        let program = snapshot.program;
        let expr = &program[site.node];
        let text = snapshot.brief(site.term());
        // A variable in the code is `*a1` in the term, or `a1.f` if it is a `ref` parameter that stands for a field.
        if let Some(location) = snapshot.location_at(&site) {
            let (kind, cell) = match location {
                Value::Field(cell, _) => (FIELD_READ, Some(cell)),
                other => (DEREFERENCE, other.as_location().map(|(cell, _)| cell)),
            };
            let cell = cell.map(|cell| operand(snapshot, kind.roles[0], Term::Value(Value::Address(cell))));
            return Candidate { form: kind.name, text, operands: Vec::from_iter(cell) };
        }
        let kind = match *expr {
            Expr::Unary(UnaryOp::Neg, _) => NEGATION,
            Expr::Unary(UnaryOp::Not, _) => NOT,
            Expr::Unary(..) => CAST,
            Expr::Binary(op, ..) => binary_form(op),
            Expr::Print(_) => PRINT,
            Expr::If(..) => CONDITIONAL,
            Expr::Declare { binder, .. } => match program[binder].mode {
                Mode::Var => VAR,
                Mode::Name => NAME,
                Mode::Ref => REF,
                _ => CONST,
            },
            Expr::Call(..) => CALL,
            Expr::Object(_) => OBJECT,
            Expr::Field(..) => FIELD_READ,
            _ => ASSIGNMENT,
        };
        let describe = |(position, code)| {
            let role = kind.roles[usize::min(position, kind.roles.len() - 1)];
            let term = snapshot.operand(&site, position, code);
            let mut operand = (role != REST).then(|| operand(snapshot, role, term))?;
            let in_place = quality_in_place(snapshot, &site, position, term, &operand.qualities);
            operand.qualities.extend(in_place);
            let fails = matches!(snapshot.center, Center::Redex(redex, v) if propagates(program, &redex, v));
            operand.qualities.extend((fails && matches!(term, Term::Level(_))).then_some(FAILS));
            Some(operand)
        };
        Candidate {
            form: kind.name,
            text,
            operands: expr.children().into_iter().enumerate().filter_map(describe).collect(),
        }
    }
}

/// What `term`, with the qualities `own`, is only as the operand of `site` at `position`.
fn quality_in_place(
    snapshot: &Snapshot,
    site: &Site,
    position: usize,
    term: Term,
    own: &[&str],
) -> Option<&'static str> {
    let program = snapshot.program;
    let mode = match (&program[site.node], term) {
        (&Expr::Unary(UnaryOp::Cast(t), _), Term::Value(a @ Value::Address(_))) => {
            let has = |&(f, _): &(Symbol, TypeId)| slot(program, snapshot.heap, a, f).is_some();
            return program.tables.types.borrow().fields(t)?.iter().all(has).then_some(HAS_THE_FIELDS);
        }
        (Expr::Binary(BinaryOp::Plus, ..), _) => return own.contains(&STRING).then_some(JOINS),
        (&Expr::Declare { binder, .. }, _) => program[binder].mode,
        (&Expr::Call(callee, _), _) => {
            let f = as_value(snapshot, snapshot.operand(site, 0, callee))?.as_function()?;
            mode_of(program, f, position.checked_sub(1)?)
        }
        _ => return None,
    };
    let is_ready = mode == Mode::Name || own.contains(if mode == Mode::Ref { &LOCATION } else { &VALUE });
    (!is_ready).then_some(REDEX)
}

fn operand(snapshot: &Snapshot, role: &'static str, term: Term) -> Operand {
    let images = if let Term::Value(v) = term { images(snapshot, v) } else { Vec::new() };
    Operand { images, ..Operand::new(role, snapshot.brief(term), qualities(snapshot, term)) }
}

/// The conversions of `v` that change it, and what it points to.
fn images(snapshot: &Snapshot, v: Value) -> Vec<(&'static str, String)> {
    let strings = &mut Strings::new(snapshot.program, snapshot.heap);
    // Elsewhere `toBoolean` has rules of its own, so it is a side judgment.
    let converts = snapshot.program.tables.dialect.has(Conversions);
    let mut images = Vec::from_iter(converts.then(|| ("toBoolean", v.to_boolean().to_string())));
    if !matches!(v, Value::Number(_)) {
        images.push(("toNumber", snapshot.brief_value(Value::Number(v.to_number(strings)))));
    }
    if !v.is_string() {
        images.push(("toString", quote(&strings.prefix(v, 60), false)));
    }
    if let Value::Address(a) = v {
        images.push(("M", snapshot.brief_value(snapshot.heap.get(a))));
    }
    images
}

fn binary_form(op: BinaryOp) -> TermKind {
    match op {
        BinaryOp::Comma | BinaryOp::Semicolon => SEQUENCE,
        BinaryOp::And => AND,
        BinaryOp::Or => OR,
        BinaryOp::Eq | BinaryOp::Ne => EQUALITY,
        BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => INEQUALITY,
        BinaryOp::Plus => SUM,
        BinaryOp::Minus | BinaryOp::Times | BinaryOp::Divide => ARITHMETIC,
    }
}

fn qualities(snapshot: &Snapshot, term: Term) -> Vec<&'static str> {
    let Some(v) = as_value(snapshot, term) else { return vec![STEPS] };
    let mut qualities = match v {
        Value::TypeError => return vec![TYPE_ERROR],
        Value::Variable(_) => return vec![STEPS, LOCATION, VARIABLE_LOCATION],
        Value::Field(Ref::NIL, _) => return vec![STEPS, NULL_FIELD],
        Value::Field(..) => return vec![STEPS, LOCATION, FIELD_LOCATION],
        Value::Number(_) => vec![NUMBER],
        Value::Text(..) | Value::Joined(..) => vec![STRING],
        Value::Null => vec![NULL],
        Value::Address(_) => vec![ADDRESS],
        Value::Function(closure) => {
            let function = snapshot.program[closure.code].function();
            let mode = match mode_of(snapshot.program, closure, 0) {
                Mode::Name => BY_NAME,
                Mode::Var => BY_VAR,
                Mode::Ref => BY_REF,
                _ => BY_VALUE,
            };
            vec![FUNCTION, mode, if function.name.is_some() { NAMED } else { ANONYMOUS }]
        }
        _ => Vec::new(),
    };
    qualities.extend([VALUE, if v.to_boolean() { TRUE } else { FALSE }]);
    qualities
}

/// The value or location value that `term` is, be it evaluated or still code.
fn as_value(snapshot: &Snapshot, term: Term) -> Option<Value> {
    let program = snapshot.program;
    let substitution = Substitution::new(snapshot);
    match substitution.shape(term) {
        Shape::Value(v) => Some(v),
        Shape::Node(site) => match program[site.node] {
            _ if site.level.is_some() => None,
            Expr::Literal(v) => Some(v),
            Expr::Field(e, f)
                if let Shape::Value(Value::Address(a)) = substitution.shape(Term::Code(e, site.scope)) =>
            {
                Some(Value::Field(a, f))
            }
            Expr::Function(_) => Some(Value::Function(Closure { code: site.node, env: Ref::NIL, ordinal: 0 })),
            Expr::Object(ref fields) if !program.tables.dialect.has(Memory) => {
                let is_value = |&e| with_stack(|| as_value(snapshot, Term::Code(e, site.scope)).is_some());
                fields.values().all(is_value).then_some(Value::Object(site.node, Ref::NIL))
            }
            _ => None,
        },
    }
}
