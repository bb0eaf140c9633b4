//! `:info`, which takes what gdb's and GHCi's do.

use super::{breaks, looking, rules};
use crate::repl::context::Context;
use crate::repl::run::{Latest, title};
use crate::semantics::words::{counted, grouped, quoted, suggestion};
use crate::semantics::{Diagnostic, JudgmentKind, LAST_VALUE, Markup, Result, Style};

pub const INFO_TOPICS: [&str; 7] = ["breakpoints", "watchpoints", "locals", "args", "frame", "stack", "source"];

fn overview(context: &mut Context) {
    let (debugger, language) = (&context.state.debugger, context.state.language());
    let mut rows = vec![("language", language.name().to_owned())];
    if let Latest::Derivation(_, source) = &debugger.latest {
        rows.push(("derivation", title(source)));
    }
    rows.push(match &debugger.run {
        None => ("run", "none".to_owned()),
        Some(run) => {
            let standing = match run.timeline.machine().ending() {
                None if run.is_paused => "paused",
                None => "cut short",
                Some(Ok(())) => "ended",
                Some(Err(_)) => "failed",
            };
            let label = if run.is_paused || debugger.latest_run().is_some() { "run" } else { "earlier run" };
            (label, format!("{}, {standing} at step {}", run.title(), grouped(run.timeline.position())))
        }
    });
    rows.extend(debugger.set_aside.iter().map(|run| ("set aside", format!("{}, for `:revisit`", run.title()))));
    rows.push(("in scope", counted(context.state.session().names().len(), "name")));
    rows.push(("breakpoints", debugger.breakpoints.len().to_string()));
    let row = |(label, text): (&str, String)| (Markup::styled(Style::Faint, label), Markup::from(text));
    let rows: Vec<_> = rows.into_iter().map(row).collect();
    context.output.show(|page| page.table(&rows));
}

/// The lines of `:env` that bind `name`: those in which no other bound name comes before it.
fn lines_binding(context: &Context, name: &str) -> Vec<String> {
    let (session, language) = (context.state.session(), context.state.language());
    let names = session.names();
    let is_bound = |word: &&str| names.iter().any(|known| known == word);
    let words = |line: &str| -> Vec<String> {
        language.lexicon().code_tokens(line).map(|token| token.text).filter(is_bound).map(str::to_owned).collect()
    };
    let lines = session.bindings();
    let own: Vec<String> =
        lines.iter().filter(|line| words(line).first().is_some_and(|first| first == name)).cloned().collect();
    // A constructor is listed with its type.
    if own.is_empty() {
        lines.into_iter().filter(|line| words(line).iter().any(|word| word == name)).take(1).collect()
    } else {
        own
    }
}

pub fn info(context: &mut Context, subject: &str) -> Result<()> {
    let lines = lines_binding(context, subject);
    if !lines.is_empty() {
        context.output.show_whole(|page, wraps| lines.iter().for_each(|line| page.binding(&line.into(), wraps)));
        return Ok(());
    }
    let language = context.state.language();
    match subject {
        "" => overview(context),
        "b" | "br" | "break" | "breakpoints" | "watch" | "watchpoints" => breaks::list(context),
        "locals" | "args" | "variables" | "scope" => return looking::show_environment(context, ""),
        "f" | "frame" => return looking::show_calls(context, "1"),
        "s" | "stack" => return looking::show_calls(context, ""),
        "source" | "line" => return looking::list(context, ""),
        LAST_VALUE if language.has(JudgmentKind::Type) => return looking::show_type(context, subject),
        _ if language.rule(subject).is_some() => return rules::show_rule(context, subject),
        _ => {
            let names = context.state.session().names();
            let rules = language.rules().iter().map(|entry| entry.rule.name);
            let hint = suggestion(subject, names.iter().map(String::as_str).chain(INFO_TOPICS).chain(rules));
            let error = Diagnostic::usage(format!("{} is no name in scope, rule or topic", quoted(subject)));
            return Err(error.hint(hint.unwrap_or(format!("the topics are {}", INFO_TOPICS.join(", ")))));
        }
    }
    Ok(())
}
