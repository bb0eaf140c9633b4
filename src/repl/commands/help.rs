//! `:help`.

use super::command::{Command, Group};
use super::spelling::{meant_by, named};
use super::table::GROUPS;
use crate::render::Page;
use crate::repl::context::Context;
use crate::semantics::words::{interned, nearest};
use crate::semantics::{Diagnostic, Markup, Result, Style};

/// What `:help` takes besides commands and rules.
pub fn help_topics() -> impl Iterator<Item = &'static str> {
    GROUPS.iter().map(|group| interned(&group.title.to_lowercase())).chain(["syntax", "all"])
}

/// On one screen of 80 by 24, with the prompts above and below.
fn draw_overview(page: &mut Page) {
    const FIRST_STEPS: [(&str, &str); 4] = [
        (":step EXPR", "start stepping; Enter takes a step, and `:back` undoes one"),
        (":why", "draw the last step's derivation"),
        (":load FILE", "run a file"),
        (":tutorial", "list the lessons"),
    ];
    page.paragraph("Type a program to run it, or a command, such as");
    page.table(&FIRST_STEPS.map(|(usage, summary)| (Markup::from("  ").with(Style::Keyword, usage), summary.into())));
    let row = |group: &Group| {
        let names: Vec<String> = group.commands.iter().map(|command| format!(":{}", command.name)).collect();
        (Markup::styled(Style::Heading, group.title), Markup::styled(Style::Keyword, names.join(" ")))
    };
    page.table(&GROUPS.iter().map(row).collect::<Vec<_>>());
    page.paragraph(
        "`:help step` explains a command, `:help stepping` a group, and `:help all` all of them. `:help syntax` sums up \
         the language, and `:help RULE` draws a rule.",
    );
    page.paragraph(
        "A prefix that is one command's alone will do, and so will :s step, :n next, :c continue, :b break, :t type, \
         :l load, :r reload, :h help and :q quit.",
    );
}

fn draw_group(page: &mut Page, group: &Group) {
    let row = |command: &Command| (Markup::from("  ").with(Style::Keyword, command.synopsis()), command.summary.into());
    page.paragraph(Markup::styled(Style::Heading, group.title));
    page.table(&group.commands.iter().map(row).collect::<Vec<_>>());
}

pub fn help(context: &mut Context, topic: &str) -> Result<()> {
    if topic.is_empty() {
        context.output.explain(draw_overview);
        return Ok(());
    }
    let word = topic.trim_start_matches(':');
    // The stack language has rules such as `trace`, so a word may be both.
    let is_explained = word == topic && about_language(context, topic);
    let groups: Vec<&Group> =
        GROUPS.iter().filter(|group| topic == "all" || group.title.eq_ignore_ascii_case(topic)).collect();
    let command = match named(word) {
        None if is_explained => return Ok(()),
        None if !groups.is_empty() => {
            context.output.explain(|page| groups.iter().for_each(|group| draw_group(page, group)));
            return Ok(());
        }
        _ => meant_by(word).map_err(|unknown| unknown_topic(context, topic, unknown))?,
    };
    context.output.remark(Markup::styled(Style::Keyword, command.synopsis()).and(": ").and(command.summary));
    if !command.details.is_empty() {
        context.output.remark(command.details);
    }
    Ok(())
}

/// Shows the syntax or a rule, if `topic` is one of those.
fn about_language(context: &mut Context, topic: &str) -> bool {
    let language = context.state.language();
    if topic == "syntax" {
        let summary = language.syntax_summary();
        context.output.explain(|page| summary.lines().for_each(|line| page.verbatim(line)));
        return true;
    }
    language.rule(topic).inspect(|entry| context.output.explain(|page| page.rule(entry))).is_some()
}

/// The error for a topic that is neither a command nor a rule, in terms of the one that it is more like.
fn unknown_topic(context: &Context, topic: &str, as_command: Diagnostic) -> Diagnostic {
    let (language, registry) = (context.state.language(), &context.state.registry);
    let is_like_rule = registry.rule_elsewhere(&*language, topic).is_some()
        || nearest(topic, language.rules().iter().map(|entry| entry.rule.name)).is_some();
    match is_like_rule && !topic.starts_with(':') {
        true => registry.unknown_rule(&*language, topic),
        false => as_command.hint("`:help` also takes a rule's name, or `syntax`"),
    }
}
