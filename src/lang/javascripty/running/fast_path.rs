//! The shortcuts of an unwatched run. Each takes exactly the steps of `search.rs` and `step.rs`.

use super::objects::slot;
use super::operators::inequality;
use super::text::join;
use super::value::Value::{self, *};
use crate::engine::heap::Ref;
use crate::engine::{
    self, BinderId, Binding, Callee, Closure, Common, FastNumbers, FastPath, Mode, NodeId, Symbol, TypeId,
};
use crate::lang::javascripty::features::Feature::{Conversions, Memory, Types};
use crate::lang::javascripty::syntax::terms::BinaryOp::{self, *};
use crate::lang::javascripty::syntax::terms::{
    self, Control, Expr, Fields, Frame, Hole, JavaScripty, Program, UnaryOp,
};

type Runner<'a> = engine::Runner<'a, JavaScripty>;

impl FastNumbers for JavaScripty {
    type Number = f64;
    type Operator = BinaryOp;

    #[inline(always)]
    fn common(expr: &Expr) -> Common<'_, Self> {
        match *expr {
            Expr::Literal(ref v) => Common::Literal(v),
            Expr::Variable(_, index) => Common::Variable(index),
            Expr::Function(ref function) => Common::Function(&function.captures),
            Expr::Binary(op, e1, e2) if !op.is_lazy() => Common::Operator(op, e1, e2),
            Expr::Binary(Comma | Semicolon, e1, e2) => Common::Sequence(e1, e2),
            Expr::Assign(e1, e2) => Common::Assign(e1, e2),
            Expr::If(e1, e2, e3) => Common::If(e1, e2, e3),
            Expr::Call(e0, ref arguments) => Common::Call(e0, arguments),
            _ => Common::Other,
        }
    }

    #[inline(always)]
    fn binding(value: &Value) -> Binding {
        match *value {
            Variable(a) => Binding::Cell(a),
            Field(..) | Thunk(..) => Binding::Other,
            _ => Binding::Value,
        }
    }

    #[inline(always)]
    fn number(n: f64) -> Value {
        Number(n)
    }

    #[inline(always)]
    fn as_number(value: &Value) -> Option<f64> {
        if let Number(n) = *value { Some(n) } else { None }
    }

    #[inline(always)]
    fn calculate(op: BinaryOp, n1: f64, n2: f64) -> Option<f64> {
        // Tests in order of frequency beat a jump table, which the processor guesses badly.
        if op == Plus || op == Minus {
            return Some(n1 + if op == Plus { n2 } else { -n2 });
        }
        matches!(op, Times | Divide).then(|| if op == Times { n1 * n2 } else { n1 / n2 })
    }

    #[inline(always)]
    fn compare(op: BinaryOp, n1: f64, n2: f64) -> Option<bool> {
        match op {
            Lt => Some(n1 < n2),
            Eq | Ne => Some((n1 == n2) == (op == Eq)),
            Le | Gt | Ge => Some(matches!(inequality(op, n1, n2), Bool(true))),
            _ => None,
        }
    }

    #[inline(always)]
    fn plain_callee(program: &Program, f: Closure) -> Option<Callee<'_>> {
        let function = program[f.code].function();
        function.takes_values.then_some(callee_of(function))
    }

    #[inline(always)]
    fn unfolding_callee(program: &Program, f: Closure) -> Option<Callee<'_>> {
        let function = program[f.code].function();
        let takes_a_constant = || matches!(*function.parameters, [x] if program[x].mode == Mode::Const);
        (function.unfolds() && takes_a_constant()).then_some(callee_of(function))
    }
}

impl FastPath for JavaScripty {
    const LEFT: Hole = Hole::Binary1;
    const RIGHT: Hole = Hole::Binary2;
    const TEST: Hole = Hole::If;
    const CALLEE: Hole = Hole::Call1;
    const ARGUMENT: Hole = Hole::Call2;
    const ASSIGNED: Hole = Hole::Assign2;

    #[inline(always)]
    fn boolean(truth: bool) -> Value {
        Bool(truth)
    }

    fn goes_right(op: BinaryOp, v1: &Value) -> bool {
        matches!((v1, op), (Text(..) | Joined(..), Plus) | (Address(_) | Null, Eq | Ne))
    }

    fn operate(runner: &mut Runner, op: BinaryOp, v1: Value, v2: Value) -> Option<Value> {
        let cell = |v: Value| match v {
            Address(a) => Some(a),
            Null => Some(Ref::NIL),
            _ => None,
        };
        let joins = v2.is_string() || (matches!(v2, Number(_)) && runner.program.tables.dialect.has(Conversions));
        match op {
            Plus if v1.is_string() && joins => join(&mut runner.store.heap, v1, v2, runner.limits).ok(),
            Eq | Ne => Some(Bool((cell(v1)? == cell(v2)?) == (op == Eq))),
            _ => None,
        }
    }

    #[inline(always)]
    fn truth(program: &Program, value: &Value) -> Option<bool> {
        if let Bool(b) = *value { Some(b) } else { (!program.tables.dialect.has(Types)).then(|| value.to_boolean()) }
    }

    fn call_other(runner: &mut Runner, frame: Frame, callee: Value) -> Option<Control> {
        let program = runner.program;
        let (Function(f), Expr::Call(_, arguments)) = (callee, &program[frame.node]) else {
            return runner.stop_in(frame, callee);
        };
        let function = program[f.code].function();
        if !function.unfolds() {
            return runner.stop_in(frame, callee);
        }
        runner.step(frame, callee)?;
        if let Some(name) = function.name {
            runner.store.name(program, callee, name);
        }
        let mut env =
            arguments.iter().fold(f.env, |env, &e| runner.store.bind(env, BinderId::NONE, Thunk(e, frame.env)));
        let mut node = function.entry;
        // The declarations that the call has unfolded into, for as long as they take values.
        for &e in arguments {
            let Expr::Declare { binder: x, rest, .. } = program[node] else { break };
            if program[x].mode == Mode::Ref {
                break;
            }
            let declaration = Frame::at(Hole::Decl, node, env);
            let v = runner.operand(declaration, e, frame.env)?;
            runner.step(declaration, v)?;
            runner.store.heap.set(runner.store.heap.skip(env, arguments.len() as u32 - 1), Undefined);
            (node, env) = (rest, declare(runner, env, x, v, false));
        }
        Some(Control::Code(node, env))
    }

    fn other(runner: &mut Runner, node: NodeId, env: Ref) -> Option<Control> {
        let (program, frame) = (runner.program, |hole| Frame::at(hole, node, env));
        match program[node] {
            Expr::Binary(op, e1, e2) => {
                let v1 = runner.operand(frame(Hole::Binary1), e1, env)?;
                let Some(truth) = JavaScripty::truth(program, &v1) else {
                    return runner.stop_in(frame(Hole::Binary1), v1);
                };
                runner.step(frame(Hole::Binary1), v1)?;
                Some(if truth == (op == And) { Control::Code(e2, env) } else { Control::Value(v1) })
            }
            Expr::Declare { binder: x, value: e1, rest: e2, is_global, .. }
                if matches!(program[x].mode, Mode::Const | Mode::Var)
                    && !matches!(program[e1], Expr::Variable(BinderId::NONE, _)) =>
            {
                let v1 = runner.reduce(frame(Hole::Decl), e1)?;
                Some(Control::Code(e2, declare(runner, env, x, v1, is_global)))
            }
            Expr::Field(e1, f) => field(runner, frame(Hole::GetField), e1, f).map(Control::Value),
            Expr::Object(ref fields) if !fields.is_empty() => {
                object(runner, frame(Hole::Object), fields).map(Control::Value)
            }
            Expr::Unary(UnaryOp::Cast(t), e1) => cast(runner, frame(Hole::Unary), t, e1).map(Control::Value),
            _ => runner.stop_at(node, env),
        }
    }
}

#[inline(always)]
fn callee_of(function: &terms::Function) -> Callee<'_> {
    Callee { name: function.name, parameters: &function.parameters, body: function.body }
}

#[inline(always)]
fn declare(runner: &mut Runner, env: Ref, x: BinderId, mut v: Value, is_global: bool) -> Ref {
    if runner.program[x].mode == Mode::Var {
        runner.store.name(runner.program, v, x);
        v = Variable(runner.store.allocate(x, v));
    }
    runner.store.declare(runner.program, env, x, v, is_global)
}

fn field(runner: &mut Runner, frame: Frame, e1: NodeId, f: Symbol) -> Option<Value> {
    let v1 = runner.operand(frame, e1, frame.env)?;
    let Some(slot) = slot(runner.program, &runner.store.heap, v1, f) else { return runner.stop_in(frame, v1) };
    runner.step(frame, v1).map(|()| runner.store.heap.get(slot))
}

fn object(runner: &mut Runner, mut frame: Frame, fields: &Fields) -> Option<Value> {
    let (has_memory, mut values) = (runner.program.tables.dialect.has(Memory), Ref::NIL);
    for (index, &e) in (0..).zip(fields.values()) {
        frame = Frame { index, held: Object(frame.node, values), ..frame };
        let is_the_step = has_memory && index as usize + 1 == fields.len();
        let v = if is_the_step { runner.reduce(frame, e) } else { runner.operand(frame, e, frame.env) }?;
        values = runner.store.bind(values, BinderId::NONE, v);
    }
    let object = Object(frame.node, values);
    Some(if has_memory { Address(runner.store.allocate(BinderId::NONE, object)) } else { object })
}

/// A cast that succeeds, of a type so small that checking it is no work to speak of.
fn cast(runner: &mut Runner, frame: Frame, t: TypeId, e1: NodeId) -> Option<Value> {
    const MOST_FIELDS: usize = 16;
    let v = runner.operand(frame, e1, frame.env)?;
    if let Address(_) = v {
        let (program, heap) = (runner.program, &runner.store.heap);
        let has = |&(f, _): &(Symbol, TypeId)| slot(program, heap, v, f).is_some();
        if !program
            .tables
            .types
            .borrow()
            .fields(t)
            .is_some_and(|fields| fields.len() <= MOST_FIELDS && fields.iter().all(has))
        {
            return runner.stop_in(frame, v);
        }
    }
    runner.step(frame, v).map(|()| v)
}
