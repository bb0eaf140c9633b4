//! Tries the condition of a breakpoint: a program that sees the stack and the names, and leaves a boolean on top.

use std::cell::RefCell;

use super::configuration::Configuration;
use super::inspect::{QUOTED, Snapshot};
use super::stack_bottom::EXPOSED;
use super::syntax::{Code, Command, Program};
use super::value::Value;
use super::{panics, parse};
use crate::semantics::words::quoted;
use crate::semantics::{BreakCondition, Limits, Result, RunContext, Silence};

#[derive(Default)]
struct Compiled {
    program: Option<Program>,
    /// Kept only to save allocating it at each try.
    stack: Vec<Value>,
}

/// What a condition runs on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ground {
    Copy,
    /// The run's own configuration, with a copy of its stack, or only of the top of that.
    Lent {
        has_whole_stack: bool,
    },
}

/// Nothing if the condition needs more than `ground` allows.
fn run(
    code: &Code,
    configuration: &mut Configuration,
    mut program: Program,
    ground: Ground,
    limits: &Limits,
) -> Result<Option<bool>> {
    /// No rule tells a stack of this many values from a higher one.
    const SEEN: usize = 2;
    let mut silence = Silence;
    let context = &mut RunContext::new(*limits, &mut silence);
    for steps in 0..BreakCondition::MOST_STEPS {
        match ground {
            Ground::Copy if steps.is_multiple_of(EXPOSED as u64 / 2) => configuration.audit(limits)?,
            Ground::Copy => {}
            Ground::Lent { has_whole_stack } => {
                let assigns = matches!(code[program].command, Command::Assign(_)) && !configuration.is_in_call();
                if assigns || (!has_whole_stack && configuration.stack.len() < SEEN) {
                    return Ok(None);
                }
            }
        }
        if program == Program::EMPTY && !configuration.is_in_call() {
            let snapshot = Snapshot { code, configuration, program };
            return match configuration.stack.last() {
                Some(&Value::Boolean(truth)) => Ok(Some(truth)),
                Some(&other) => Err(BreakCondition::no_truth_value(&quoted(&snapshot.value_text(other, QUOTED)))),
                None => Err(BreakCondition::no_truth_value("an empty stack")),
            };
        }
        match configuration.step(code, program, context) {
            Ok((_, rest)) => program = rest,
            Err(rule) => return Err(panics::diagnose(Snapshot { code, configuration, program }, rule)),
        }
    }
    Err(BreakCondition::too_long())
}

pub fn holds(code: &RefCell<Code>, configuration: &mut Configuration, condition: &mut BreakCondition) -> Result<bool> {
    const TOP: usize = 32;
    let (entry, compiled) = condition.parts::<Compiled>();
    let program = match compiled.program {
        Some(program) => program,
        None => *compiled.program.insert(parse::entry(&mut code.borrow_mut(), entry)?),
    };
    let code = &code.borrow();
    compiled.stack.clear();
    compiled.stack.extend(&configuration.stack[configuration.stack.len().saturating_sub(TOP)..]);
    let ground = Ground::Lent { has_whole_stack: compiled.stack.len() == configuration.height() };
    match configuration.lend(&mut compiled.stack, |lent| run(code, lent, program, ground, &entry.limits))? {
        Some(truth) => Ok(truth),
        None => Ok(run(code, &mut configuration.resumed(), program, Ground::Copy, &entry.limits)? == Some(true)),
    }
}
