//! ⟨S, E, T, P⟩ ⟶ ⟨S′, E′, T′, P′⟩, one arm for each rule. A slice pattern shows the stack with its top on the right.

use super::configuration::Configuration;
use super::rules::{self, Operator};
use super::syntax::{Code, Command, Node, Program};
use super::value::Value::{self, Boolean, Integer};
use super::value::{Closure, wrapped};
use crate::engine::heap::Ref;
use crate::semantics::{Rule, RunContext};

/// The rule and the remaining program; or the rule that panics, with the configuration left as it was.
pub type Fired = Result<(Rule, Program), Rule>;

impl Configuration {
    /// Takes the step for the first command of `program`. The run must not have ended.
    #[inline(always)]
    pub fn step(&mut self, code: &Code, program: Program, context: &mut RunContext) -> Fired {
        let &Node { ref command, next: rest } = &code[program];
        match *command {
            Command::Integer(n) => self.replace(0, Integer(n), rules::PUSH, rest),
            Command::Boolean(b) => self.replace(0, Boolean(b), rules::PUSH, rest),
            Command::Function { .. } => {
                let closure = Closure { link: self.records.len() as u32, captured: Ref::NIL, function: program };
                self.replace(0, Value::Closure(closure), rules::PUSH_FUN, rest)
            }
            Command::Trace => {
                let v = self.stack.pop().ok_or(rules::TRACE_ERR)?;
                context.print(&v.to_string());
                Ok((rules::TRACE, rest))
            }
            Command::Debug => {
                context.print(code.text(program));
                Ok((rules::DEBUG, rest))
            }
            Command::Add => {
                let (x, y) = self.integers(&rules::ADD)?;
                self.replace(2, Integer(wrapped(x + y)), rules::ADD.rule, rest)
            }
            Command::Multiply => {
                let (x, y) = self.integers(&rules::MUL)?;
                self.replace(2, Integer(wrapped(x.wrapping_mul(y))), rules::MUL.rule, rest)
            }
            Command::Divide => match self.integers(&rules::DIV)? {
                (_, 0) => Err(rules::DIV_BY_ZERO),
                (x, y) => self.replace(2, Integer(wrapped(x / y)), rules::DIV.rule, rest),
            },
            Command::And => {
                let (x, y) = self.booleans(&rules::AND)?;
                self.replace(2, Boolean(x && y), rules::AND.rule, rest)
            }
            Command::Or => {
                let (x, y) = self.booleans(&rules::OR)?;
                self.replace(2, Boolean(x || y), rules::OR.rule, rest)
            }
            Command::Not => match self.stack[..] {
                [.., Boolean(x)] => self.replace(1, Boolean(!x), rules::NOT, rest),
                [.., _] => Err(rules::NOT_ERR1),
                [] => Err(rules::NOT_ERR2),
            },
            Command::Less => {
                let (x, y) = self.integers(&rules::LT)?;
                self.replace(2, Boolean(x < y), rules::LT.rule, rest)
            }
            Command::Equal => {
                let (x, y) = self.integers(&rules::EQ)?;
                self.replace(2, Boolean(x == y), rules::EQ.rule, rest)
            }
            Command::If { then, otherwise } => match self.stack[..] {
                [.., Boolean(true)] => self.consume(rules::IF_TRUE, then),
                [.., Boolean(false)] => self.consume(rules::IF_FALSE, otherwise),
                [.., _] => Err(rules::IF_ERR1),
                [] => Err(rules::IF_ERR2),
            },
            Command::While { condition, .. } => Ok((rules::WHILE, condition)),
            Command::Fetch(x) => {
                let v = self.fetch(x).ok_or(rules::FETCH_ERR1)?;
                self.replace(0, v, rules::FETCH, rest)
            }
            Command::Assign(x) => {
                let v = self.stack.pop().ok_or(rules::ASSIGN_ERR)?;
                self.update(x, v);
                Ok((rules::ASSIGN, rest))
            }
            Command::Call => match self.stack[..] {
                [.., Value::Closure(closure)] => {
                    self.enter(closure, program, &context.limits);
                    self.consume(rules::CALL, code.body(closure.function))
                }
                [.., _] => Err(rules::CALL_ERR1),
                [] => Err(rules::CALL_ERR2),
            },
            Command::Return => match self.stack[..] {
                _ if !self.is_in_call() => Err(rules::RET_ERR3),
                [Value::Closure(closure)] if self.is_local(closure) => {
                    self.stack[0] = Value::Closure(self.merge(closure));
                    Ok((rules::RET1, self.leave(code)))
                }
                [Value::Closure(_)] => Ok((rules::RET2, self.leave(code))),
                [_] => Ok((rules::RET3, self.leave(code))),
                [] => Ok((rules::RET4, self.leave(code))),
                [.., _, _] => Err(rules::RET_ERR1),
            },
            Command::End => match self.stack[..] {
                [] => Ok((rules::RET5, self.leave(code))),
                [.., _] => Err(rules::RET_ERR2),
            },
        }
    }

    /// The `x` and `y` of `x :: y :: S`.
    fn integers(&self, operator: &Operator) -> Result<(i64, i64), Rule> {
        match self.stack[..] {
            [.., Integer(y), Integer(x)] => Ok((x, y)),
            [.., _, Integer(_)] => Err(operator.errors[1]),
            [.., _, _] => Err(operator.errors[0]),
            [_] => Err(operator.errors[2]),
            [] => Err(operator.errors[3]),
        }
    }

    fn booleans(&self, operator: &Operator) -> Result<(bool, bool), Rule> {
        match self.stack[..] {
            [.., Boolean(y), Boolean(x)] => Ok((x, y)),
            [.., _, Boolean(_)] => Err(operator.errors[1]),
            [.., _, _] => Err(operator.errors[0]),
            [_] => Err(operator.errors[2]),
            [] => Err(operator.errors[3]),
        }
    }

    /// A step that puts `result` in place of the top `operands` values.
    fn replace(&mut self, operands: usize, result: Value, rule: Rule, rest: Program) -> Fired {
        self.stack.truncate(self.stack.len() - operands);
        self.stack.push(result);
        Ok((rule, rest))
    }

    /// A step that uses up the top value.
    fn consume(&mut self, rule: Rule, rest: Program) -> Fired {
        self.stack.pop();
        Ok((rule, rest))
    }
}
