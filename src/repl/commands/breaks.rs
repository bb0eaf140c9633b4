//! Setting, listing and deleting breakpoints.

use super::command::split_condition;
use crate::debugger::{Breakpoint, Trigger};
use crate::engine::is_address;
use crate::repl::context::Context;
use crate::repl::settings::number;
use crate::semantics::words::{counted, quoted, suggestion};
use crate::semantics::{Diagnostic, JudgmentKind, Names, Result, file_name};

/// Only a machine knows what can change, so outside a run one is started on a program that every language has.
fn watchable_names(context: &mut Context) -> Result<Names> {
    let entry = context.entry("0");
    match context.state.debugger.paused() {
        Some(machine) => Ok(machine.inspector().names()),
        None => Ok(context.state.session().start(&entry)?.inspector().names()),
    }
}

/// Refuses a condition that could be true nowhere.
fn check_condition(context: &mut Context, code: &str) -> Result<()> {
    let language = context.state.language();
    if language.lexicon().code_tokens(code).next().is_none() {
        return Err(Diagnostic::usage("`if` needs a condition after it").hint("for example, `:break fact if n < 2`"));
    }
    language.check_condition(&context.entry(code))
}

fn add(context: &mut Context, trigger: Trigger, condition: Option<&str>) -> Result<()> {
    condition.map(|code| check_condition(context, code)).transpose()?;
    let breakpoint = Breakpoint { trigger, condition: condition.map(str::to_owned) };
    let number = context.state.debugger.add(breakpoint.clone());
    let stop = if condition.is_some() { "" } else { "." };
    context.output.say(format!("Breakpoint {number} is set on {breakpoint}{stop}"));
    Ok(())
}

pub fn list(context: &mut Context) {
    if context.state.debugger.breakpoints.is_empty() {
        context.output.say("There are no breakpoints.");
    }
    for numbered in &context.state.debugger.breakpoints {
        context.output.say(format!("{}  {}", numbered.number, numbered.breakpoint));
    }
}

pub fn add_breakpoint(context: &mut Context, argument: &str) -> Result<()> {
    if argument.is_empty() {
        list(context);
        return Ok(());
    }
    let (argument, condition) = split_condition(argument);
    let (file, line) = argument.rsplit_once(':').map_or((None, argument), |(file, line)| (Some(file), line));
    let trigger = match line.parse() {
        Ok(line) => line_breakpoint(context, file, line)?,
        Err(_) => named_breakpoint(context, argument)?,
    };
    add(context, trigger, condition)
}

fn line_breakpoint(context: &Context, file: Option<&str>, line: usize) -> Result<Trigger> {
    let files = &context.state.debugger.files;
    let is_meant = |name: &str| file.is_none_or(|file| file_name(file) == name);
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
    let language = context.state.language();
    let mut tokens = language.lexicon().code_tokens(text);
    let next = tokens.find(|token| token.start >= start && !matches!(token.text, ")" | "}"));
    let lines_on = next.map(|token| text[start..token.start].matches('\n').count());
    if lines_on != Some(0) {
        return Err(Diagnostic::usage(format!("no step can happen on line {line} of {name}"))
            .hints(lines_on.map(|count| format!("the next line with code is {}", line + count))));
    }
    Ok(Trigger::Line { file: name.clone(), line })
}

fn named_breakpoint(context: &mut Context, argument: &str) -> Result<Trigger> {
    let (language, variables) = (context.state.language(), context.state.known_names());
    let (kind, name) =
        argument.split_once(' ').filter(|(kind, _)| matches!(*kind, "rule" | "function")).unwrap_or(("", argument));
    let name = name.trim();
    let kind = if language.has_calls_and_cells() { kind } else { "rule" };
    if kind != "rule" && variables.iter().any(|variable| variable == name) {
        return Ok(Trigger::Call(name.to_owned()));
    }
    if kind == "rule" || (kind.is_empty() && language.rule(name).is_some()) {
        return context.state.registry.step_rule(&*language, name).map(Trigger::Rule);
    }
    let rules =
        language.rules().iter().filter(|entry| entry.judgment == JudgmentKind::Step).map(|entry| entry.rule.name);
    let hint = suggestion(name, variables.iter().map(String::as_str).chain(rules));
    Err(Diagnostic::usage(format!("there is no rule or function called {}", quoted(name)))
        .hint(hint.unwrap_or("a function must be declared, or be part of the program being stepped".to_owned())))
}

pub fn watch(context: &mut Context, argument: &str) -> Result<()> {
    let (target, condition) = split_condition(argument);
    let language = context.state.language();
    if !language.has_calls_and_cells() {
        return Err(Diagnostic::usage(format!("steplab cannot tell which steps of {} assign", language.name()))
            .hint("`:break RULE` stops at the rule that assigns"));
    }
    let Names { variables, watchable, fields } = watchable_names(context)?;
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
            return Err(Diagnostic::usage(format!("{} cannot change, so there is nothing to watch", quoted(start))));
        }
        _ => return Err(unknown("variable", start, &[watchable, fields].concat())),
    };
    add(context, Trigger::Watch(target), condition)
}

pub fn delete(context: &mut Context, argument: &str) -> Result<()> {
    let numbers: Vec<u64> = argument.split_whitespace().map(number).collect::<Result<_>>()?;
    let breakpoints = &mut context.state.debugger.breakpoints;
    if let Some(missing) = numbers.iter().find(|&&wanted| breakpoints.iter().all(|known| known.number as u64 != wanted))
    {
        return Err(Diagnostic::usage(format!("there is no breakpoint {missing}")).hint("`:break` lists them"));
    }
    let deleted =
        breakpoints.extract_if(.., |known| numbers.is_empty() || numbers.contains(&(known.number as u64))).count();
    context.output.say(format!("Deleted {}.", counted(deleted, "breakpoint")));
    Ok(())
}
