//! The shortcuts of an unwatched run. Each takes exactly the steps of `search.rs` and `step.rs`.

use super::statements::{execute, select};
use super::syntax::{Control, Expr, Frame, Hole, Program, Scala, Statement};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{self, BinderId, Binding, Callee, Closure, Common, FastPath, NodeId};

type Runner<'a> = engine::Runner<'a, Scala>;

impl FastPath for Scala {
    const LEFT: Hole = Hole::Left;
    const RIGHT: Hole = Hole::Right;
    const TEST: Hole = Hole::Test;
    const CALLEE: Hole = Hole::Callee;
    const ARGUMENT: Hole = Hole::Argument;

    #[inline(always)]
    fn common(expr: &Expr) -> Common<'_, Value> {
        match *expr {
            Expr::Literal(ref v) => Common::Literal(v),
            Expr::Variable(_, index) => Common::Variable(index),
            Expr::Function(ref function) => Common::Function(&function.captures),
            Expr::Binary(_, e1, e2) => Common::Operator(e1, e2),
            Expr::If(e1, e2, e3) => Common::If(e1, e2, e3),
            Expr::Call(e0, ref arguments) => Common::Call(e0, arguments),
            _ => Common::Other,
        }
    }

    #[inline(always)]
    fn binding(value: &Value) -> Binding {
        match *value {
            Value::Location(a) => Binding::Cell(a),
            Value::Thunk(..) => Binding::Other,
            _ => Binding::Value,
        }
    }

    #[inline(always)]
    fn goes_right(_expr: &Expr, _v1: &Value) -> bool {
        true
    }

    #[inline(always)]
    fn operate(_runner: &mut Runner, expr: &Expr, v1: &Value, v2: &Value) -> Option<Value> {
        if let (Expr::Binary(op, ..), &Value::Int(n1), &Value::Int(n2)) = (expr, v1, v2) {
            Some(op.apply(n1, n2))
        } else {
            None
        }
    }

    #[inline(always)]
    fn truth(_program: &Program, value: &Value) -> Option<bool> {
        if let Value::Bool(b) = *value { Some(b) } else { None }
    }

    #[inline(always)]
    fn plain_callee(program: &Program, f: Closure) -> Option<Callee<'_>> {
        // A `def` is named when it is declared.
        let function = program[f.code].function();
        Some(Callee { name: None, parameters: &function.parameters, body: function.body })
    }

    fn call_other(runner: &mut Runner, mut frame: Frame, callee: Value) -> Option<Control> {
        let (Value::Constructor(x), Expr::Call(_, arguments)) = (callee, &runner.program[frame.node]) else {
            return runner.stop_in(frame, callee);
        };
        let mut fields = Ref::NIL;
        for &e in arguments {
            frame = Frame { hole: Hole::Argument, index: frame.index + 1, held: Value::Variant(x, fields), ..frame };
            let v = runner.operand(frame, e, frame.env)?;
            fields = runner.store.bind(fields, BinderId::NONE, v);
        }
        Some(Control::Value(Value::Variant(x, fields)))
    }

    fn other(runner: &mut Runner, node: NodeId, env: Ref) -> Option<Control> {
        let program = runner.program;

        match program[node] {
            Expr::Block(ref block) => Some(Control::Code(block.statements[0], env)),
            Expr::Declare { statement: statement @ (Statement::Val(_, e) | Statement::Var(_, e)), rest, is_global } => {
                let v = runner.reduce(Frame::at(Hole::Initializer, node, env), e)?;
                Some(Control::Code(rest, execute(program, runner.store, statement, v, env, is_global)))
            }
            Expr::Match(e, ref cases) => {
                let Value::Variant(x, fields) = runner.reduce(Frame::at(Hole::Subject, node, env), e)? else {
                    unreachable!("a well-typed subject is a variant")
                };
                let (e, env) = select(program, runner.store, cases, x, fields, env);
                Some(Control::Code(e, env))
            }
            Expr::Assign(x, e) if let Expr::Variable(_, index) = program[x] => {
                let held @ Value::Location(a) = runner.store.heap.nth(env, index) else {
                    return runner.stop_at(node, env);
                };
                let v = runner.reduce(Frame { index: 1, held, ..Frame::at(Hole::Assigned, node, env) }, e)?;
                runner.store.write(a, v);
                Some(Control::Value(v))
            }
            _ => runner.stop_at(node, env),
        }
    }
}
