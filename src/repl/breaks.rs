//! Setting, listing and deleting breakpoints.

use super::Repl;
use super::commands::number;
use crate::debugger::Breakpoint;
use crate::engine::is_address;
use crate::semantics::words::{quoted, suggestion};
use crate::semantics::{Diagnostic, Judgment, Names, Result};

impl Repl<'_> {
    /// The names in the run's code, and those that are bound.
    pub(super) fn known_names(&mut self) -> Vec<String> {
        let mut names =
            self.timeline().map(|timeline| timeline.machine().inspector().names().variables).unwrap_or_default();
        if !self.is_stepping() {
            names.extend(self.workspace().session.names());
        }
        names
    }

    /// Only a machine knows what can change, so outside a run one is started on a program that every language has.
    fn watchable_names(&mut self) -> Result<Names> {
        let entry = self.entry("0");
        match self.paused() {
            Some(machine) => Ok(machine.inspector().names()),
            None => Ok(self.session().start(&entry)?.inspector().names()),
        }
    }

    fn add(&mut self, breakpoint: Breakpoint) -> Result<()> {
        let breakpoints = &mut self.state.breakpoints;
        let existing = breakpoints.iter().find(|(_, known)| *known == breakpoint).map(|&(number, _)| number);
        let number = existing.unwrap_or(breakpoints.last().map_or(1, |(number, _)| number + 1));
        self.output.say(format!("Breakpoint {number} is set on {breakpoint}."));
        breakpoints.extend(existing.is_none().then_some((number, breakpoint)));
        Ok(())
    }

    pub(super) fn add_breakpoint(&mut self, argument: &str) -> Result<()> {
        if argument.is_empty() {
            if self.state.breakpoints.is_empty() {
                self.output.say("There are no breakpoints.");
            }
            self.state
                .breakpoints
                .iter()
                .for_each(|(number, breakpoint)| self.output.say(format!("{number}  {breakpoint}")));
            return Ok(());
        }
        let (file, line) = argument.rsplit_once(':').map_or((None, argument), |(file, line)| (Some(file), line));
        let breakpoint = match line.parse() {
            Ok(line) => self.line_breakpoint(file, line)?,
            Err(_) => self.named_breakpoint(argument)?,
        };
        self.add(breakpoint)
    }

    fn line_breakpoint(&self, file: Option<&str>, line: usize) -> Result<Breakpoint> {
        let files = &self.state.files;
        let is_meant = |name: &str| file.is_none_or(|file| file.rsplit(['/', '\\']).next() == Some(name));
        let mut named = files.iter().rev().filter_map(|source| Some((source.name.as_ref()?, &source.text)));
        let Some((name, text)) = named.find(|(name, _)| is_meant(name)) else {
            return Err(Diagnostic::usage("a breakpoint on a line needs its file to be loaded")
                .hint("use `:load FILE` or `:step @FILE` first"));
        };
        let lines = text.lines().count();
        if !(1..=lines).contains(&line) {
            return Err(Diagnostic::usage(format!("{name} has no line {line}; its lines go from 1 to {lines}")));
        }
        let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        let mut tokens = self.state.language.lexicon().code_tokens(text);
        let next = tokens.find(|token| token.start >= start && !matches!(token.text, ")" | "}"));
        let lines_on = next.map(|token| text[start..token.start].matches('\n').count());
        if lines_on != Some(0) {
            return Err(Diagnostic::usage(format!("no step can happen on line {line} of {name}"))
                .hints(lines_on.map(|count| format!("the next line with code is {}", line + count))));
        }
        Ok(Breakpoint::Line { file: name.clone(), line })
    }

    fn named_breakpoint(&mut self, argument: &str) -> Result<Breakpoint> {
        let (language, variables) = (self.state.language.clone(), self.known_names());
        let (kind, name) =
            argument.split_once(' ').filter(|(kind, _)| matches!(*kind, "rule" | "function")).unwrap_or(("", argument));
        let name = name.trim();
        if kind != "rule" && variables.iter().any(|variable| variable == name) {
            return Ok(Breakpoint::Call(name.to_owned()));
        }
        if kind == "rule" || (kind.is_empty() && language.rule(name).is_some()) {
            return self.registry.step_rule(&*language, name).map(Breakpoint::Rule);
        }
        let rules = language.rules().iter().filter(|entry| entry.judgment == Judgment::Step).map(|entry| entry.rule.0);
        let hint = suggestion(name, variables.iter().map(String::as_str).chain(rules));
        Err(Diagnostic::usage(format!("there is no rule or function called {}", quoted(name)))
            .hint(hint.unwrap_or("a function must be declared, or be part of the program being stepped".to_owned())))
    }

    pub(super) fn watch(&mut self, target: &str) -> Result<()> {
        let Names { variables, watchable, fields } = self.watchable_names()?;
        let target = target.trim_start_matches('*');
        let has = |names: &[String], name: &str| names.iter().any(|known| known == name);
        let mut path = target.split('.');
        let start = path.next().unwrap_or_default();
        let unknown = |kind: &str, name: &str, known: &[String]| {
            Diagnostic::usage(format!("there is no {kind} called {}", quoted(name))).hints(suggestion(name, known))
        };
        if let Some(field) = path.find(|field| !has(&fields, field)) {
            return Err(unknown("field", field, &fields));
        }
        let target = match start {
            _ if has(&watchable, start) || is_address(start) || (start.is_empty() && !target.is_empty()) => {
                target.to_owned()
            }
            _ if has(&fields, target) => format!(".{target}"),
            _ if has(&variables, start) => {
                return Err(Diagnostic::usage(format!(
                    "{} cannot change, so there is nothing to watch",
                    quoted(start)
                )));
            }
            _ => return Err(unknown("variable", start, &[watchable, fields].concat())),
        };
        self.add(Breakpoint::Watch(target))
    }

    pub(super) fn delete(&mut self, argument: &str) -> Result<()> {
        let numbers: Vec<u64> = argument.split_whitespace().map(number).collect::<Result<_>>()?;
        let breakpoints = &mut self.state.breakpoints;
        if let Some(missing) =
            numbers.iter().find(|&&wanted| breakpoints.iter().all(|&(number, _)| number as u64 != wanted))
        {
            return Err(Diagnostic::usage(format!("there is no breakpoint {missing}")).hint("`:break` lists them"));
        }
        let deleted =
            breakpoints.extract_if(.., |(number, _)| numbers.is_empty() || numbers.contains(&(*number as u64))).count();
        self.output.say(format!("Deleted {}.", crate::semantics::words::counted(deleted, "breakpoint")));
        Ok(())
    }
}
