//! `:compare`: one program under two languages, or under one language's small and big steps.

use std::rc::Rc;

use super::languages;
use super::loading::{program, read_text};
use super::rules::first_word;
use super::surroundings::{Surroundings, surroundings};
use crate::debugger::{Parting, Timeline, first_partings};
use crate::lang::{Registry, is_rule_file};
use crate::repl::context::Context;
use crate::repl::facts::Fact;
use crate::repl::output::Muted;
use crate::semantics::words::{clipped, counted, grouped};
use crate::semantics::{
    Answer, Diagnostic, Entry, Fault, Language, Limits, Machine, Markup, Recorder, Result, RunContext, Style,
};

/// The two names at the start of `argument`, perhaps with `and` or `vs` between them, and the rest.
pub fn two_languages<'a>(argument: &'a str, registry: &Registry) -> Option<([&'a str; 2], &'a str)> {
    let is_language =
        |name: &str| is_rule_file(name) || registry.names().iter().any(|known| known.eq_ignore_ascii_case(name));
    let (first, rest) = first_word(argument);
    let (second, code) = match first_word(rest) {
        ("and" | "vs" | "with", rest) => first_word(rest),
        other => other,
    };
    let first = first.trim_end_matches(',');
    (is_language(first) && is_language(second)).then_some(([first, second], code))
}

/// A heading, then what a run prints, then its result or its error.
struct Column {
    lines: Vec<String>,
    has_failed: bool,
}

impl Column {
    fn of(context: &mut Context, heading: &str, run: impl FnOnce(&mut RunContext) -> Result<Answer>) -> Result<Self> {
        let limits = context.limits();
        let mut muted = Muted::new(context.output);
        let outcome = run(&mut RunContext::new(limits, &mut muted));
        let mut lines = vec![heading.to_owned()];
        lines.extend(muted.first_lines.iter().map(|line| format!("prints: {line}")));
        lines.push(match &outcome {
            Ok(answer) => clipped(answer.value.as_deref().unwrap_or_default(), 400),
            Err(error) if error.fault == Fault::Interrupted => return Err(error.clone()),
            Err(error) => format!("error: {error}"),
        });
        Ok(Self { lines, has_failed: outcome.is_err() })
    }

    fn facts(&self) -> Vec<Fact> {
        let mut facts: Vec<Fact> = self.lines.iter().map(|line| Fact::drawn(|page| page.paragraph(line))).collect();
        if self.has_failed {
            facts.pop();
            facts.push(Fact::error(&Diagnostic::usage("")));
        }
        facts
    }
}

fn show(context: &mut Context, columns: &[Column; 2]) {
    let lines = columns.each_ref().map(|column| column.lines.clone());
    context.output.show_as(|| Fact::Columns(columns.each_ref().map(Column::facts)), |page| page.side_by_side(&lines));
}

fn finished(mut machine: Box<dyn Machine>, run: &mut RunContext) -> Result<Answer> {
    machine.finish(run).map(|()| machine.answer(Answer::SCREEN_BUDGET))
}

pub fn compare(context: &mut Context, argument: &str) -> Result<()> {
    if let Some((names, code)) = two_languages(argument, &context.state.registry) {
        return compare_languages(context, names, code);
    }
    let entry = program(context, argument)?;
    let (language, session) = (context.state.language(), context.state.session());
    let two = "to run it under two languages, write `:compare L1 L2 EXPR`";
    let Some([small, big]) = language.rival_semantics() else {
        let others = context.state.registry.all().iter().filter(|other| other.rival_semantics().is_some());
        let hints = others.take(1).map(|other| format!("`:lang {}` has dynamic scoping too", other.name()));
        return Err(Diagnostic::usage(format!("{} has no second scoping to compare", language.name()))
            .hints(hints)
            .hint(two));
    };
    let names_one = context.state.registry.names().contains(&first_word(argument).0);
    language.check_syntax(&entry).map_err(|error| error.hints(names_one.then(|| two.to_owned())))?;
    let columns = [
        Column::of(context, small, |run| finished(session.start(&entry)?, run))?,
        Column::of(context, big, |run| session.evaluate(&entry, run, &mut Recorder::off()))?,
    ];
    show(context, &columns);
    Ok(())
}

fn compare_languages(context: &mut Context, names: [&str; 2], code: &str) -> Result<()> {
    if code.is_empty() {
        return Err(Diagnostic::usage("`:compare` needs a program after the two languages"));
    }
    // Reading a rule file here must not replace a language of its name that is in use.
    let registry = context.state.registry.clone();
    let read = names.map(|name| languages::language_named(context, name));
    context.state.registry = registry;
    let [first, second] = read;
    let languages = [first?, second?];
    let entry = match code.strip_prefix('@') {
        Some(file) => read_text(context, file.trim_start(), 0)?,
        None => context.entry(code),
    };
    let Surroundings { entry, sessions } = surroundings(context, &languages, entry)?;
    match sessions.each_ref().map(|session| session.start(&entry)) {
        [Ok(first), Ok(second)] => show_partings(context, names, &languages, [first, second], &entry)?,
        [Err(first), Err(second)] if first.message == second.message => return Err(first),
        [Err(_), Err(_)] => context.output.say("Neither takes the program."),
        [Err(_), _] => context.output.say(format!("They part before any step: only {} takes the program.", names[1])),
        [_, Err(_)] => context.output.say(format!("They part before any step: only {} takes the program.", names[0])),
    }
    let mut column = |side: usize| Column::of(context, names[side], |run| finished(sessions[side].start(&entry)?, run));
    let columns = [column(0)?, column(1)?];
    show(context, &columns);
    Ok(())
}

fn show_partings(
    context: &mut Context,
    names: [&str; 2],
    languages: &[Rc<dyn Language>; 2],
    machines: [Box<dyn Machine>; 2],
    entry: &Entry,
) -> Result<()> {
    let limits = Limits { steps: context.state.settings.trace_steps().min(entry.limits.steps), ..entry.limits };
    let forks = machines.each_ref().map(|machine| machine.fork());
    let Parting { in_rules, in_effect, steps, have_ended } =
        first_partings(languages, forks, &mut RunContext::new(limits, &mut Muted::new(context.output)))?;
    let mut timelines = machines.map(Timeline::new);
    let by_name = in_rules.filter(|&step| Some(step) != in_effect);
    let headings = [
        by_name
            .map(|step| (step, format!("They part at step {}, by other rules to the same state. From", grouped(step)))),
        in_effect.map(|step| {
            let opening = if by_name.is_some() { "What they do first differs" } else { "They part" };
            (step, format!("{opening} at step {}. From", grouped(step)))
        }),
    ];
    for (step, heading) in headings.into_iter().flatten() {
        context.output.say(Markup::styled(Style::Heading, heading));
        show_step(context, &mut timelines[0], step - 1, &limits)?;
        for (name, timeline) in names.iter().zip(&mut timelines) {
            context.output.say(Markup::styled(Style::Heading, format!("in {name}:")));
            show_step(context, timeline, step, &limits)?;
        }
    }
    if in_effect.is_none() {
        let extent = if have_ended {
            format!("to the end, after {}", counted(steps, "step"))
        } else {
            format!("for the first {}", counted(steps, "step"))
        };
        let what = if in_rules.is_some() { "Their states agree" } else { "They take the same steps" };
        context.output.say(format!("{what} {extent}."));
    }
    Ok(())
}

/// Shows step `number` of a run, or why it has no such step.
fn show_step(context: &mut Context, timeline: &mut Timeline, number: u64, limits: &Limits) -> Result<()> {
    timeline.seek(number, &mut RunContext::new(*limits, &mut Muted::new(context.output)))?;
    match timeline.machine().ending().filter(|_| timeline.position() < number) {
        Some(Ok(())) => context.output.say("      the run has ended"),
        Some(Err(error)) => {
            context.output.show(|page| page.hanging(&"      ".into(), &format!("no step: {error}").into()))
        }
        None => {
            let step = timeline.current_step(context.state.settings.view(), limits)?;
            context.output.show(|page| page.step(&step, false));
        }
    }
    Ok(())
}
