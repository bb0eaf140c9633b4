//! From text to linked commands.

use std::rc::Rc;

use pest::iterators::Pair;

use super::grammar::{Grammar, Rule};
use super::other_projects::resemblance;
use super::syntax::{Code, Command, Node, Program};
use super::syntax_errors::WORDING;
use super::value::wrapped;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Entry, Fault, Result, Source, with_stack};
use crate::syntax::parsing::{self, part, span_of};

/// The commands of an entry, as pest found them.
pub fn commands(entry: &Entry) -> Result<Pair<'_, Rule>> {
    let source =
        parsing::parse::<Grammar, _>(Rule::source, &entry.source, &WORDING, &entry.limits).map_err(|error| {
            if error.fault == Fault::Syntax {
                error.hints(resemblance(&entry.source.text).map(str::to_owned))
            } else {
                error
            }
        })?;
    Ok(part(&mut source.into_inner()))
}

/// Adds an entry to `code`.
pub fn entry(code: &mut Code, entry: &Entry) -> Result<Program> {
    link(code, &entry.source, commands(entry)?)
}

/// Adds the commands of `program`, which was parsed from `source`.
pub fn link(code: &mut Code, source: &Rc<Source>, program: Pair<Rule>) -> Result<Program> {
    Linker { code, source }.program(program, Program::EMPTY)
}

pub fn integer(literal: &Pair<Rule>, source: &Rc<Source>) -> Result<i64> {
    literal.as_str().parse().ok().filter(|&integer| wrapped(integer) == integer).ok_or_else(|| {
        Diagnostic::syntax(
            source.place(span_of(literal)),
            format!("{} does not fit in 63 bits", quoted(literal.as_str())),
        )
        .hint(format!("integers run from {} to {}", i64::MIN / 2, i64::MAX / 2))
    })
}

/// The programs inside a function, a conditional or a loop.
pub fn blocks(command: Pair<'_, Rule>) -> impl Iterator<Item = Pair<'_, Rule>> {
    command.into_inner().filter(|inner| inner.as_rule() == Rule::program)
}

struct Linker<'a> {
    code: &'a mut Code,
    source: &'a Rc<Source>,
}

impl Linker<'_> {
    /// The commands of `program`, followed by `after`.
    fn program(&mut self, program: Pair<Rule>, after: Program) -> Result<Program> {
        let commands = program.into_inner();
        let count = commands.len();
        let first = self.code.reserve(count);
        let nth = |index: usize| if index < count { Program(first.0 + index as u32) } else { after };
        with_stack(|| {
            commands.enumerate().try_for_each(|(index, command)| self.command(command, nth(index), nth(index + 1)))
        })?;
        Ok(nth(0))
    }

    fn command(&mut self, pair: Pair<Rule>, at: Program, next: Program) -> Result<()> {
        let mut place = self.source.place(span_of(&pair));
        let command = match pair.as_rule() {
            Rule::integer => Command::Integer(integer(&pair, self.source)?),
            Rule::boolean => Command::Boolean(pair.as_str() == "True"),
            Rule::text => Command::Debug,
            Rule::trace => Command::Trace,
            Rule::add => Command::Add,
            Rule::multiply => Command::Multiply,
            Rule::divide => Command::Divide,
            Rule::and => Command::And,
            Rule::or => Command::Or,
            Rule::not => Command::Not,
            Rule::less => Command::Less,
            Rule::equal => Command::Equal,
            Rule::call => Command::Call,
            Rule::return_ => Command::Return,
            Rule::assign => Command::Assign(self.code.intern(part(&mut pair.into_inner()).as_str())),
            Rule::function => Command::Function { body: self.program(part(&mut blocks(pair)), Program::EMPTY)? },
            Rule::conditional => {
                place.span.end = place.span.start + "?".len();
                let mut branches = blocks(pair);
                let then = self.program(part(&mut branches), next)?;
                Command::If { then, otherwise: self.program(part(&mut branches), next)? }
            }
            Rule::while_ => {
                place.span.end = place.span.start + "While".len();
                let mut parts = blocks(pair);
                let test = self.code.reserve(1);
                let condition = self.program(part(&mut parts), test)?;
                let body = self.program(part(&mut parts), at)?;
                let command = Command::If { then: body, otherwise: next };
                self.code.define(test, Node { command, next }, place.clone());
                Command::While { condition, test, body }
            }
            _ => Command::Fetch(self.code.intern(pair.as_str())),
        };
        self.code.define(at, Node { command, next }, place);
        Ok(())
    }
}
