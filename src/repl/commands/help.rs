//! The part of `:help` that is about the current language.

use crate::repl::context::Context;
use crate::semantics::Diagnostic;
use crate::semantics::words::nearest;

/// Shows the syntax or a rule, if `topic` is one of those.
pub fn about_language(context: &mut Context, topic: &str) -> bool {
    let language = context.state.language();
    if topic == "syntax" {
        let summary = language.syntax_summary();
        context.output.explain(|page| summary.lines().for_each(|line| page.verbatim(line)));
        return true;
    }
    language.rule(topic).inspect(|entry| context.output.explain(|page| page.rule(entry))).is_some()
}

/// The error for a topic that is neither a command nor a rule, in terms of the one that it is more like.
pub fn unknown_topic(context: &Context, topic: &str, as_command: Diagnostic) -> Diagnostic {
    let (language, registry) = (context.state.language(), &context.state.registry);
    let is_like_rule = registry.rule_elsewhere(&*language, topic).is_some()
        || nearest(topic, language.rules().iter().map(|entry| entry.rule.name)).is_some();
    match is_like_rule && !topic.starts_with(':') {
        true => registry.unknown_rule(&*language, topic),
        false => as_command.hint("`:help` also takes a rule's name, or `syntax`"),
    }
}
