//! Answers about a state, for the debugger and for `:why`.

use super::rules::small::*;
use super::rules::vocabulary::*;
use super::syntax::{BinaryOp, Control, Expr, Frame, Hole, JavaScripty, Level, Program, Snapshot, Term, UnaryOp};
use super::text::{Strings, quote};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{BinderId, Center, Closure, Datum, Inspect, Mode, Shape, Site, Symbol, TermPrinter, TypeId};
use crate::semantics::{Candidate, Operand, Rule, STEPS, VALUE, ViewOptions};

impl Inspect for JavaScripty {
    fn callee(program: &Program, frame: &Frame, value: Value) -> Option<(Closure, Option<BinderId>)> {
        let Expr::Call(callee, _) = program[frame.node] else { return None };
        let closure = if frame.hole == Hole::Callee { value } else { frame.held }.as_function()?;
        let variable = if let Expr::Variable(binder, _) = program[callee] { Some(binder) } else { None };
        (!matches!(value, Value::TypeError)).then_some((closure, variable))
    }

    fn assignee(frame: &Frame) -> Option<Value> {
        (frame.hole == Hole::Assigned).then_some(frame.held)
    }

    fn parts(snapshot: &Snapshot, value: Value) -> Vec<(Option<Symbol>, Value)> {
        value.fields(snapshot.program, snapshot.heap).map(|(name, field)| (Some(name), field)).collect()
    }

    fn has_memory(program: &Program) -> bool {
        program.level() == Level::Jsy5
    }

    fn field_names(program: &Program) -> Vec<String> {
        let literals =
            program.nodes().filter_map(|expr| if let Expr::Object(fields) = expr { Some(fields.keys()) } else { None });
        literals.flatten().map(|&name| program[name].to_owned()).collect()
    }

    fn is_mutable_type(program: &Program, ty: TypeId) -> bool {
        Self::has_memory(program) && program.tables.types.borrow().fields(ty).is_some()
    }

    fn conditions(before: &Snapshot, rule: Rule, after: &Snapshot) -> Vec<String> {
        let Center::Redex(frame, v) = before.center else { return Vec::new() };
        let program = before.program;
        let text = |v: Value| before.brief_value(v);
        let result = after.brief(Term::Level(after.frames.len()));
        let converts = program.level() == Level::Jsy3;
        let strings = || Strings::new(program, before.heap);
        let to_number =
            |v: Value| format!("toNumber({}) = {}", text(v), text(Value::Number(v.to_number(&mut strings()))));
        let to_string = |v: Value| format!("toString({}) = {}", text(v), quote(&strings().prefix(v, 60), false));
        let to_boolean = || converts.then(|| format!("toBoolean({}) = {}", text(v), v.to_boolean()));
        let contents = |cell: Ref| format!("M({}) = {}", before.heap.address(cell), text(before.heap.get(cell)));
        let operands = if frame.hole == Hole::Right { vec![frame.held, v] } else { vec![v] };
        let mut conditions: Vec<String> = match rule {
            DoPlusString1 | DoPlusString2 => operands.into_iter().filter(|v| !v.is_string()).map(to_string).collect(),
            DoNeg | DoArith | DoPlusNumber | DoInequalityNumber1 | DoInequalityNumber2 => {
                operands.into_iter().filter(|v| !matches!(v, Value::Number(_))).map(to_number).collect()
            }
            DoNot | DoAndTrue | DoAndFalse | DoOrTrue | DoOrFalse | DoIfTrue | DoIfFalse => {
                to_boolean().into_iter().collect()
            }
            DoPrint => vec![format!("{} is printed", text(v))],
            TypeErrorCall => return vec![format!("{} is not a function", text(v))],
            TypeErrorEquality1 | TypeErrorEquality2 => return vec![format!("{} is a function", text(v))],
            DoDeref | DoGetField | DoCastObj | TypeErrorCastObj => {
                v.as_location().map(|(cell, _)| contents(cell)).into_iter().collect()
            }
            _ => Vec::new(),
        };
        if frame.hole == Hole::Right && !matches!(v, Value::TypeError) {
            let redex = before.brief(Term::Level(before.frames.len()));
            let is_test = matches!(after.center, Center::Control(Control::Value(Value::Bool(_))));
            conditions.push(if is_test { format!("{result} = ({redex})") } else { format!("{result} = {redex}") });
        }
        conditions
    }

    fn candidate(snapshot: &Snapshot, site: Site) -> Candidate {
        let program = snapshot.program;
        let expr = &program[site.node];
        let text = snapshot.brief(site.level.map_or(Term::Code(site.node, site.scope), Term::Level));
        // A `ref` parameter that stands for `a1.f` is a variable in the code, but a field read in the term.
        if let (Expr::Variable(..), Some((_, Term::Value(Value::Field(cell, _))))) =
            (expr, site.level.and_then(|level| snapshot.frame(level)))
        {
            let owner = Operand { role: OWNER, text: snapshot.heap.address(cell), qualities: vec![ADDRESS, VALUE] };
            return Candidate { form: FIELD_READ, text, operands: vec![owner] };
        }
        let (form, roles): (&str, &[&str]) = match *expr {
            Expr::Unary(UnaryOp::Neg, _) => (NEGATION, &[OPERAND]),
            Expr::Unary(UnaryOp::Not, _) => (NOT, &[OPERAND]),
            Expr::Unary(..) => (CAST, &[OPERAND]),
            Expr::Binary(op, ..) => (binary_form(op), &[LEFT, RIGHT]),
            Expr::Print(_) => (PRINT, &[OPERAND]),
            Expr::If(..) => (CONDITIONAL, &[CONDITION, BRANCH]),
            Expr::Declare { binder, .. } => {
                (if program[binder].mode == Mode::Var { VAR } else { CONST }, &[INITIALIZER, REST])
            }
            Expr::Call(..) => (CALL, &[CALLEE, ARGUMENT]),
            Expr::Object(_) => (OBJECT, &[FIELD]),
            Expr::Field(..) => (FIELD_READ, &[OWNER]),
            Expr::Assign(..) => (ASSIGNMENT, &[LEFT, RIGHT]),
            _ => (DEREFERENCE, &[]),
        };
        let describe = |(position, code)| {
            let role = roles[usize::min(position, roles.len() - 1)];
            let term = snapshot.operand(&site, position, code);
            (role != REST).then(|| Operand { role, text: snapshot.brief(term), qualities: qualities(snapshot, term) })
        };
        Candidate { form, text, operands: expr.children().into_iter().enumerate().filter_map(describe).collect() }
    }
}

fn binary_form(op: BinaryOp) -> &'static str {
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
        Value::Variable(_) => return vec![LOCATION, VARIABLE_LOCATION],
        Value::Field(Ref::NIL, _) => return vec![NULL_FIELD],
        Value::Field(..) => return vec![LOCATION, FIELD_LOCATION],
        Value::Number(_) => vec![NUMBER],
        Value::Text(..) | Value::Joined(..) => vec![STRING],
        Value::Null => vec![NULL],
        Value::Address(_) => vec![ADDRESS],
        Value::Function(closure) => {
            let function = snapshot.program.function(closure.code);
            let mode = match function.mode {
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
    match TermPrinter::new(snapshot, &ViewOptions::BRIEF).shape(term) {
        Shape::Value(v) => Some(v),
        Shape::Node(site) => match program[site.node] {
            _ if site.level.is_some() => None,
            Expr::Literal(v) => Some(v),
            Expr::Function(_) => Some(Value::Function(Closure { code: site.node, env: Ref::NIL, ordinal: 0 })),
            Expr::Object(ref fields) if program.level() == Level::Jsy4 => {
                let is_value =
                    |&e| crate::semantics::with_stack(|| as_value(snapshot, Term::Code(e, site.scope)).is_some());
                fields.values().all(is_value).then_some(Value::Object(site.node, Ref::NIL))
            }
            _ => None,
        },
    }
}
