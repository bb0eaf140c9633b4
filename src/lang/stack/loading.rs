//! From a written configuration to one that can take a step.

use std::rc::Rc;

use pest::iterators::Pair;

use super::configuration::Configuration;
use super::grammar::Rule;
use super::inspect::Snapshot;
use super::parse;
use super::syntax::{Code, Command, Node, Program};
use super::tree::{contents, state};
use super::value::{Closure, Value};
use crate::engine::heap::Ref;
use crate::semantics::{Diagnostic, Entry, Limits, Result, Source, with_stack};
use crate::syntax::parsing::{part, span_of};

/// ⟨S, E, T, P⟩, with the code that it refers to.
pub struct Loaded {
    pub code: Code,
    pub configuration: Configuration,
    /// Oldest first.
    pub output: Vec<String>,
    pub program: Program,
}

impl Loaded {
    /// A program alone starts with nothing. `panic` is no configuration.
    pub fn read(entry: &Entry) -> Result<Option<Self>> {
        let mut written = state(entry)?;
        if written.as_rule() == Rule::panic {
            return Ok(None);
        }
        let (code, configuration) = (Code::default(), Configuration::default());
        let mut loader = Loader { code, configuration, source: &entry.source, limits: entry.limits };
        let mut output = Vec::new();
        if written.as_rule() == Rule::configuration {
            let mut parts = contents(written);
            loader.stack(part(&mut parts))?;
            loader.environment(part(&mut parts))?;
            // No rule looks at the trace, so its older lines may be left open.
            output = contents(part(&mut parts))
                .rev()
                .skip(1)
                .map(|line| line.as_str().trim_matches('"').to_owned())
                .collect();
            written = part(&mut parts);
        }
        let program = loader.program(written)?;
        Ok(Some(Self { code: loader.code, configuration: loader.configuration, output, program }))
    }

    pub fn snapshot(&self) -> Snapshot<'_> {
        Snapshot { code: &self.code, configuration: &self.configuration, program: self.program }
    }
}

struct Loader<'a> {
    code: Code,
    configuration: Configuration,
    source: &'a Rc<Source>,
    limits: Limits,
}

impl Loader<'_> {
    fn known<'t>(&self, pair: Pair<'t, Rule>) -> Result<Pair<'t, Rule>> {
        if pair.as_rule() != Rule::wildcard {
            return Ok(pair);
        }
        let error =
            Diagnostic::syntax(self.source.place(span_of(&pair)), "a step cannot start from a part that is left open");
        Err(error.hint("write the configuration before the arrow in full"))
    }

    fn program(&mut self, pair: Pair<Rule>) -> Result<Program> {
        let pair = self.known(pair)?;
        parse::link(&mut self.code, self.source, pair)
    }

    fn stack(&mut self, list: Pair<Rule>) -> Result<()> {
        let mut items = contents(list).rev();
        self.known(part(&mut items))?;
        for item in items {
            let value = self.value(item)?;
            self.configuration.stack.push(value);
        }
        Ok(())
    }

    fn environment(&mut self, list: Pair<Rule>) -> Result<()> {
        let mut items = contents(list).rev();
        self.bind(part(&mut items))?;
        items.try_for_each(|record| self.enter(record).map(drop))
    }

    fn bind(&mut self, bindings: Pair<Rule>) -> Result<()> {
        for binding in contents(self.known(bindings)?) {
            let mut parts = contents(binding);
            let name = self.code.intern(part(&mut parts).as_str());
            let value = self.value(part(&mut part(&mut parts.rev()).into_inner()))?;
            self.configuration.update(name, value);
        }
        Ok(())
    }

    /// Pushes `[i, B, P]` as a record. Gives a closure that has its link and its program, and has captured nothing.
    fn enter(&mut self, triple: Pair<Rule>) -> Result<Closure> {
        let place = self.source.place(span_of(&triple));
        let mut parts = contents(self.known(triple)?);
        let link = parse::integer(&self.known(part(&mut parts))?, self.source)?;
        let link = u32::try_from(link)
            .map_err(|_| Diagnostic::syntax(place.clone(), "a link is the position of a record, counted from 0"))?;
        let bindings = part(&mut parts);
        let body = self.program(part(&mut parts))?;
        // One command serves as both the `:` that made the closure and the `#` that the record returns past.
        let function = self.code.reserve(1);
        self.code.define(function, Node { command: Command::Function { body }, next: body }, place);
        let closure = Closure { link, captured: Ref::NIL, function };
        self.configuration.enter(closure, function, &self.limits);
        self.bind(bindings).map(|()| closure)
    }

    fn value(&mut self, pair: Pair<Rule>) -> Result<Value> {
        let pair = self.known(pair)?;
        Ok(match pair.as_rule() {
            Rule::integer => Value::Integer(parse::integer(&pair, self.source)?),
            Rule::boolean => Value::Boolean(pair.as_str() == "True"),
            _ => {
                // It captures its bindings as a run's closure does: from a record that is about to go.
                let closure = with_stack(|| self.enter(pair))?;
                let closure = self.configuration.merge(closure);
                self.configuration.leave(&self.code);
                Value::Closure(closure)
            }
        })
    }
}
