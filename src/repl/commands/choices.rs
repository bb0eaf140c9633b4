//! `:choices` and `:choose`, for a language in which every derivation counts.

use super::stepping::{self, resume_unfinished};
use crate::debugger::Tracer;
use crate::repl::context::Context;
use crate::repl::output::Muted;
use crate::repl::settings::number;
use crate::semantics::words::counted;
use crate::semantics::{Choice, Diagnostic, Markup, Result, RunContext, Silence, Style};

/// The steps that can come next. A run that is deterministic has its one.
fn choices(context: &mut Context) -> Result<Vec<Choice>> {
    let (limits, machine) = (context.limits(), context.state.debugger.unfinished()?.machine());
    let mut choices = machine.choices(&mut RunContext::new(limits, &mut Muted::new(context.output)))?;
    if choices.is_empty() {
        let only = machine.fork().step_with_chain(&mut RunContext::new(limits, &mut Silence));
        choices.extend(only.map(|_| Choice { machine: machine.fork() }));
    }
    if choices.is_empty() {
        return Err(Diagnostic::usage("no step can come next").hint("`:step` says why the run is stuck"));
    }
    Ok(choices)
}

pub fn list(context: &mut Context, _: &str) -> Result<()> {
    let choices = choices(context)?;
    let (limits, options) = (context.limits(), context.state.settings.view());
    let (next, count) = (context.named_timeline()?.next_choice(), choices.len());
    for (index, Choice { mut machine }) in choices.into_iter().enumerate() {
        let redex = machine.view(&options).term;
        let mut tracer = Tracer::new(&*machine, options);
        let Some(step) = tracer.step(&mut *machine, &[], &mut RunContext::new(limits, &mut Silence))? else { continue };
        let remark = if index == next && count > 1 { "   (what `:step` takes)" } else { "" };
        let heading = Markup::styled(Style::Rule, step.chain_text()).with(Style::Faint, remark);
        context.output.show(|page| page.choice(index + 1, &heading, &redex, &step.state.term));
        context.output.check_room(0)?;
    }
    context.output.note(if count > 1 { "`:choose N` takes one." } else { "That is the only step." });
    Ok(())
}

pub fn choose(context: &mut Context, argument: &str) -> Result<()> {
    let wanted = number(argument)?;
    let mut choices = choices(context)?;
    let Some(index) =
        usize::try_from(wanted).ok().and_then(|wanted| wanted.checked_sub(1)).filter(|&index| index < choices.len())
    else {
        let message = format!("there is no choice {wanted}: {} can come next", counted(choices.len(), "step"));
        return Err(Diagnostic::usage(message).hint("`:choices` lists them"));
    };
    resume_unfinished(context)?;
    if choices.len() > 1 {
        context.state.debugger.run_mut()?.timeline.choose(index, choices.swap_remove(index).machine);
    }
    stepping::step(context, "")
}
