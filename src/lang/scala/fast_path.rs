//! The shortcuts of an unwatched run. Each takes exactly the steps of `search.rs` and `step.rs`.

use super::statements::{execute, select};
use super::syntax::{Control, Expr, Frame, Hole, Operator, Program, Scala, Statement};
use super::value::Value;
use crate::engine::heap::Ref;
use crate::engine::{self, BinderId, Binding, Callee, Closure, Common, FastNumbers, FastPath, NodeId};

type Runner<'a> = engine::Runner<'a, Scala>;

impl FastNumbers for Scala {
    type Number = i32;
    type Operator = Operator;

    #[inline(always)]
    fn common(expr: &Expr) -> Common<'_, Self> {
        match *expr {
            Expr::Literal(ref v) => Common::Literal(v),
            Expr::Variable(_, index) => Common::Variable(index),
            Expr::Function(ref function) => Common::Function(&function.captures),
            Expr::Binary(op, e1, e2) => Common::Operator(op, e1, e2),
            Expr::If(e1, e2, e3) => Common::If(e1, e2, e3),
            Expr::Call(e0, ref arguments) => Common::Call(e0, arguments),
            Expr::Assign(x, e) => Common::Assign(x, e),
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
    fn number(n: i32) -> Value {
        Value::Int(n)
    }

    #[inline(always)]
    fn as_number(value: &Value) -> Option<i32> {
        if let Value::Int(n) = *value { Some(n) } else { None }
    }

    #[inline(always)]
    fn calculate(op: Operator, n1: i32, n2: i32) -> Option<i32> {
        match op {
            Operator::Add => Some(n1.wrapping_add(n2)),
            Operator::Sub => Some(n1.wrapping_sub(n2)),
            _ => None,
        }
    }

    #[inline(always)]
    fn compare(op: Operator, n1: i32, n2: i32) -> Option<bool> {
        match op {
            Operator::Equal => Some(n1 == n2),
            Operator::Less => Some(n1 < n2),
            _ => None,
        }
    }

    #[inline(always)]
    fn plain_callee(program: &Program, f: Closure) -> Option<Callee<'_>> {
        // A `def` is named when it is declared.
        let function = program[f.code].function();
        Some(Callee { name: None, parameters: &function.parameters, body: function.body })
    }
}

impl FastPath for Scala {
    const LEFT: Hole = Hole::Left;
    const RIGHT: Hole = Hole::Right;
    const TEST: Hole = Hole::Test;
    const CALLEE: Hole = Hole::Callee;
    const ARGUMENT: Hole = Hole::Argument;
    const ASSIGNED: Hole = Hole::Assigned;

    #[inline(always)]
    fn boolean(truth: bool) -> Value {
        Value::Bool(truth)
    }

    #[inline(always)]
    fn truth(_program: &Program, value: &Value) -> Option<bool> {
        if let Value::Bool(b) = *value { Some(b) } else { None }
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
            _ => runner.stop_at(node, env),
        }
    }
}
