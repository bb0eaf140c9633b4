//! The shortcuts of an unwatched run. Each takes a few steps of `step.rs` at once, keeping their operands off the
//! stack, or else changes nothing.

use super::configuration::Configuration;
use super::syntax::{Code, Command, Node, Program};
use super::value::Value::{self, Closure, Integer};
use super::value::wrapped;
use crate::semantics::Limits;

pub const MOST_STEPS: u64 = 4;

/// Takes the steps of `f #` or of `y x op`, or else pushes the operand that it has looked up. Gives the remaining
/// program, and how many steps it took.
#[inline(always)]
pub fn shortcut(state: &mut Configuration, code: &Code, program: Program, limits: &Limits) -> Option<(Program, u64)> {
    let (first, second) = (&code[program], code[program].next);
    match (operand(state, first)?, &code[second]) {
        (Closure(f), Node { command: Command::Call, .. }) => {
            state.enter(f, second, limits);
            Some((code.body(f.function), 2))
        }
        (Integer(y), second) if let Some(Integer(x)) = operand(state, second) => {
            operation(state, code, &code[second.next], x, y)
        }
        (v, _) => {
            state.stack.push(v);
            Some((second, 1))
        }
    }
}

/// What `node` pushes, if it is a number, or a name that is global or among the few of the top record.
#[inline(always)]
fn operand(state: &Configuration, node: &Node) -> Option<Value> {
    const FEW: usize = 8;
    match (&node.command, state.records.last()) {
        (&Command::Integer(n), _) => Some(Integer(n)),
        (&Command::Fetch(name), None) => state.global(name),
        (&Command::Fetch(name), Some(top)) => {
            let locals = Some(state.locals(state.records.len())).filter(|locals| locals.len() <= FEW)?;
            let local = locals.iter().find(|&&(own, _)| own == name);
            local.map(|&(_, v)| v).or_else(|| state.global(name).filter(|_| top.link == 0))
        }
        _ => None,
    }
}

/// `y x` and then `operator`, with the conditional or the assignment that takes its result.
#[inline(always)]
fn operation(state: &mut Configuration, code: &Code, operator: &Node, x: i64, y: i64) -> Option<(Program, u64)> {
    let Node { command: after, next: rest } = &code[operator.next];
    match (&operator.command, after) {
        (Command::Less, &Command::If { then, otherwise }) => Some((if x < y { then } else { otherwise }, 4)),
        (Command::Equal, &Command::If { then, otherwise }) => Some((if x == y { then } else { otherwise }, 4)),
        (Command::Add, &Command::Assign(name)) => {
            state.update(name, Integer(wrapped(x + y)));
            Some((*rest, 4))
        }
        (Command::Add, _) => {
            state.stack.push(Integer(wrapped(x + y)));
            Some((operator.next, 3))
        }
        _ => None,
    }
}
