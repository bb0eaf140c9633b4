//! `:define`, typed or in a file.

use std::rc::Rc;

use crate::repl::context::Context;
use crate::semantics::words::{counted, listed};
use crate::semantics::{Diagnostic, Entry, LAST_VALUE, Result, Source};

const COMMAND: &str = ":define";

/// The name and the term of `NAME = TERM`.
fn parts(argument: &str) -> Result<(&str, &str)> {
    let is_whole = |(name, term): &(&str, &str)| name.split_whitespace().count() == 1 && !term.trim().is_empty();
    let parts = argument.split_once('=').filter(is_whole).map(|(name, term)| (name.trim(), term));
    parts.ok_or_else(|| Diagnostic::usage("write `:define NAME = TERM`"))
}

pub fn define(context: &mut Context, argument: &str) -> Result<()> {
    let (name, term) = parts(argument)?;
    let entry = context.entry(term.trim());
    // `:define four = it` keeps the last value.
    let workspace = &context.state.workspaces.current;
    let is_last_value = term.trim() == LAST_VALUE && !workspace.session.names().iter().any(|name| name == LAST_VALUE);
    let source = workspace.last_value.clone().filter(|_| is_last_value).unwrap_or(Rc::clone(&entry.source));
    let entry = Entry { source, ..entry };
    context.state.workspaces.current.define(name, &entry)?;
    context.output.say(format!("{name} is defined."));
    Ok(())
}

fn is_definition(line: &str) -> bool {
    line.strip_prefix(COMMAND).is_some_and(|rest| rest.starts_with(char::is_whitespace))
}

/// The term of the definition that `lines` start with, in its place in `file`, with its name and its number of lines.
fn read<'l>(context: &Context, file: &Entry, lines: &[&'l str], before: usize) -> Result<(&'l str, Entry, usize)> {
    let head = lines[0];
    let whole_line = || {
        let start = file.source.text.split_inclusive('\n').take(before).map(str::len).sum();
        file.source.place(start..start + head.len())
    };
    let is_name = |(name, _): &(&str, &str)| name.split_whitespace().count() == 1;
    let Some((name, first)) = head[COMMAND.len()..].split_once('=').filter(is_name) else {
        return Err(Diagnostic::usage("write `:define NAME = TERM`").at(whole_line()));
    };
    let mut text = " ".repeat(head[..head.len() - first.len()].chars().count()) + first;
    let entry = |text: &str| Entry { source: Source::excerpt(file.source.name.clone(), text, before), ..file.clone() };
    let language = context.state.language();
    let mut count = 1;
    for line in lines[1..].iter().take_while(|line| !is_definition(line)) {
        let is_indented = line.starts_with([' ', '\t']) && !line.trim().is_empty();
        if !is_indented
            && !text.trim().is_empty()
            && !language.check_syntax(&entry(&text)).is_err_and(|error| error.unfinished)
        {
            break;
        }
        text.extend(["\n", line]);
        count += 1;
    }
    Ok((name.trim(), entry(&text), count))
}

/// Makes the definitions in `file`, and gives the program that is left, unless they were all that it had.
pub fn take_from(context: &mut Context, file: &Entry) -> Result<Option<Entry>> {
    let language = context.state.language();
    let mut lines: Vec<&str> = file.source.text.split('\n').collect();
    if !lines.iter().any(|line| is_definition(line)) || language.check_syntax(file).is_ok() {
        return Ok(Some(file.clone()));
    }
    let mut names = Vec::new();
    for index in 0..lines.len() {
        if is_definition(lines[index]) {
            let (name, term, count) = read(context, file, &lines[index..], index)?;
            let place =
                term.source.place(term.source.text.len() - term.source.text.trim_start().len()..term.source.text.len());
            let placed = |error: Diagnostic| if error.place.is_some() { error } else { error.at(place) };
            context.state.workspaces.current.define(name, &term).map_err(placed)?;
            names.push(name);
            lines[index..index + count].fill("");
        }
    }
    const MOST_LISTED: usize = 30;
    let defined = if names.len() > MOST_LISTED { counted(names.len(), "name") } else { listed(&names, "and") };
    context.output.say(format!("{defined} {} defined.", if names.len() == 1 { "is" } else { "are" }));
    let source: Rc<Source> = Source::new(file.source.name.clone(), lines.join("\n"));
    let has_program = language.lexicon().code_tokens(&source.text).next().is_some();
    Ok(has_program.then(|| Entry { source, ..file.clone() }))
}
