//! What a declaration and a match bind, for the small-step and the big-step rules alike.

use super::syntax::{Cases, Expr, MachineState, Program, Statement};
use super::value::Value::{self, *};
use crate::engine::heap::Ref;
use crate::engine::{BinderId, NodeId};
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Fault};

/// `env` with what `statement` declares. `v` is the value of a `val`'s or a `var`'s initialiser.
pub fn execute(
    program: &Program,
    store: &mut MachineState,
    statement: Statement,
    v: Value,
    env: Ref,
    is_global: bool,
) -> Ref {
    let (x, v) = match statement {
        Statement::Val(x, _) => (x, v),
        Statement::LazyVal(x, e) => (x, Location(store.allocate(x, Thunk(e, env)))),
        Statement::Var(x, _) => {
            store.name(program, v, x);
            (x, Location(store.allocate(x, v)))
        }
        Statement::Def(x, code) => (x, store.close(code, &program[code].function().captures, env)),
        Statement::Trait(t) => {
            let declare = |env, &x| store.declare(program, env, x, Constructor(x), is_global);
            return program.tables.constructors(t).iter().fold(env, declare);
        }
    };
    store.declare(program, env, x, v, is_global)
}

/// Whether there is a case for constructor `x` with a name for each of `fields`, as there is in a checked program.
pub fn has_case(program: &Program, store: &MachineState, cases: &Cases, x: BinderId, fields: Ref) -> bool {
    let case = cases.positions.get(&program[x].name).map(|&position| &cases.written[position]);
    case.is_some_and(|case| case.fields.len() == store.heap.iter(fields).count())
}

/// The body of the case for constructor `x`, and `env` with that case's names bound to `fields`.
pub fn select(
    program: &Program,
    store: &mut MachineState,
    cases: &Cases,
    x: BinderId,
    fields: Ref,
    env: Ref,
) -> (NodeId, Ref) {
    let case = &cases.written[cases.positions[&program[x].name]];
    let names = case.fields.iter().zip((0..case.fields.len() as u32).rev());
    (case.body, names.fold(env, |env, (&name, index)| store.bind(env, name, store.heap.nth(fields, index))))
}

/// A checked program never gets here, but a written judgment need not be well typed.
#[cold]
pub fn no_rule(program: &Program, node: NodeId) -> Diagnostic {
    let place = program.place(node);
    let message = match program[node] {
        Expr::Free(x) => format!("{} is not in the environment", quoted(&program[x])),
        _ => format!("the parts of {} have values of the wrong kinds", quoted(&place.source.text[place.span.clone()])),
    };
    Diagnostic::new(Fault::Runtime, message).at(place).stuck()
}
