//! The commands that show rules and derivations.

use std::rc::Rc;

use super::loading::{mentions, program, session_for};
use crate::marking::derivations::derive_goal;
use crate::render::{Page, Screen};
use crate::repl::context::{Context, State};
use crate::repl::facts::Fact;
use crate::repl::output::Muted;
use crate::repl::run::Latest;
use crate::repl::settings::number;
use crate::semantics::words::{counted, quoted};
use crate::semantics::{Derivation, Diagnostic, JudgmentKind, Markup, Recorder, Result, RuleEntry, RunContext, Style};
use crate::{debugger, documents};

/// The first word of `text`, and the rest.
pub fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn rule(context: &Context, name: &str) -> Result<RuleEntry> {
    let language = context.state.language();
    language.rule(name).cloned().ok_or_else(|| context.state.registry.unknown_rule(&*language, name))
}

pub fn show_rule(context: &mut Context, name: &str) -> Result<()> {
    let entry = rule(context, name)?;
    context.output.explain(|page| page.rule(&entry));
    Ok(())
}

pub fn show_rules(context: &mut Context, word: &str) -> Result<()> {
    let language = context.state.language();
    if word == "all" {
        context.output.explain(|page| page.rule_book(&*language));
    } else if Page::new(Screen::TRANSCRIPT).rule_list(&*language, word) {
        context.output.explain(|page| _ = page.rule_list(&*language, word));
    } else {
        let error = Diagnostic::usage(format!("{} finds no rule of {}", quoted(word), language.name()));
        return Err(error
            .hints(context.state.registry.rule_elsewhere(&*language, word))
            .hint("`:rules` lists them all"));
    }
    if word.is_empty() {
        let more = "`:rule NAME` draws one, `:rules WORD` finds some, and `:rules all` draws them all.";
        context.output.remark(Markup::styled(Style::Faint, more));
    }
    Ok(())
}

fn show_derivation(context: &mut Context, derivation: &Derivation, has_failed: bool) {
    let language = context.state.language();
    context.output.show_as(|| Fact::derivation(derivation, &*language, has_failed), |page| page.derivation(derivation));
}

pub fn why(context: &mut Context, argument: &str) -> Result<()> {
    context.name_run();
    let (limits, timeline) = (context.limits(), context.state.debugger.timeline()?);
    match first_word(argument) {
        ("not", name) if !name.is_empty() => {
            let sentences = debugger::why_not(timeline.machine(), &rule(context, name)?, &limits);
            sentences.into_iter().for_each(|sentence| context.output.remark(sentence));
        }
        ("", _) => {
            let no_step = || match timeline.machine().ending() {
                Some(_) => Diagnostic::usage("the run has taken no step, so there is none to explain"),
                None => Diagnostic::usage("no step has been taken yet").hint("take one with `:step`"),
            };
            let before = timeline.machine_at(timeline.position().checked_sub(1).ok_or_else(no_step)?, &limits)?;
            let language = context.state.language();
            let (derivation, omitted) = debugger::why(&*language, &*before, &limits)
                .ok_or_else(|| Diagnostic::usage(format!("steplab cannot explain the steps of {}", language.name())))?;
            if omitted > 0 {
                context.output.say(format!("Leaving out {} further out:", counted(omitted, "Search rule")));
            }
            show_derivation(context, &derivation, false);
        }
        _ => return Err(Diagnostic::usage("write `:why`, or `:why not RULE`")),
    }
    Ok(())
}

/// What `--judgment` and `--depth` ask for.
type DeriveOptions = (Option<JudgmentKind>, Option<usize>);

/// The options at the start of `:derive`'s argument, and the rest.
pub fn derive_options(mut argument: &str) -> Result<(DeriveOptions, &str)> {
    let (mut judgment, mut depth) = (None, None);
    while let (flag @ ("--judgment" | "--depth"), rest) = first_word(argument) {
        let value;
        (value, argument) = first_word(rest);
        match (flag, value) {
            ("--depth", _) => depth = Some(number(value)? as usize),
            (_, "type") => judgment = Some(JudgmentKind::Type),
            (_, "eval") => judgment = Some(JudgmentKind::Eval),
            _ => return Err(Diagnostic::usage("`--judgment` is `type` or `eval`")),
        }
    }
    Ok(((judgment, depth), argument))
}

/// Whether `code` is a judgment to derive, and not a program.
pub fn is_goal(state: &State, code: &str) -> bool {
    const RELATIONS: [&str; 5] = ["⊢", "|-", "⇓", "⟶", "-->"];
    let (language, entry) = (state.language(), state.entry(code.trim()));
    let Err(as_program) = language.check_syntax(&entry) else { return false };
    let Some(mut judge) = language.judge(&entry.limits).filter(|_| !code.starts_with('@')) else { return false };
    match judge.read(&entry) {
        Ok(judgment) => judgment.kind.is_some(),
        // It is neither, so this only decides whose error is shown.
        Err(_) if as_program.unfinished => false,
        Err(_) => code.trim_end().ends_with('?') || RELATIONS.iter().any(|sign| code.contains(sign)),
    }
}

pub fn derive(context: &mut Context, argument: &str) -> Result<()> {
    let ((judgment, depth), code) = derive_options(argument)?;
    let (entry, depth) = (program(context, code)?, depth.unwrap_or(context.state.settings.depth));
    let (language, session) = (context.state.language(), session_for(context, &context.state.session(), &entry));
    let has_goal = is_goal(context.state, &entry.source.text);
    if has_goal && judgment.is_some() {
        return Err(Diagnostic::usage("a goal says which judgment it is, so it takes no `--judgment`"));
    }
    let workspace = &context.state.workspaces.current;
    let defined: Vec<String> = workspace.definitions.iter().map(|(name, _)| name.clone()).collect();
    let goal = match has_goal && mentions(&*language, &entry, &defined) {
        // Without `let`, a definition could be read as a side condition.
        true => {
            let above: String = workspace.definition_lines().lines().map(|line| format!("let {line}\n")).collect();
            context.entry(&(above + &entry.source.text))
        }
        false => entry.clone(),
    };
    let mut muted = Muted::new(context.output);
    let run = &mut RunContext::new(entry.limits, &mut muted);
    let (derivation, outcome) = match has_goal {
        true => derive_goal(&*language, &goal, Recorder::to_depth(depth), run)?,
        false => documents::derive(&*language, &*session, &entry, (judgment, depth), run)?,
    };
    show_derivation(context, &derivation, outcome.is_err());
    context.state.debugger.set_latest(Latest::Derivation(Rc::new(derivation), entry.source));
    outcome
}
