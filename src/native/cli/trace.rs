//! `steplab trace`.

use std::cell::RefCell;

use super::arguments::{Format, Functions, Semantics, Trace};
use super::run::{Destination, ProgramOutput};
use super::{Context, Job, Status, format_for};
use crate::documents::{self, Document, Filter, TRACE_STEPS};
use crate::lang::Registry;
use crate::render::Page;
use crate::render::json::{self, Report};
use crate::semantics::{
    Answer, Diagnostic, Judgment, Language, Limits, Markup, Result, RunContext, Style, ViewOptions,
};

/// Asking for late steps says that the run is long, so the default limit moves to take them in.
fn default_steps(trace: &Trace) -> u64 {
    const UNSHOWN_TAIL: u64 = 100_000_000;
    trace.to.map_or(trace.from.unwrap_or(0).saturating_add(TRACE_STEPS), |to| to.saturating_add(UNSHOWN_TAIL))
}

fn filter(trace: &Trace, registry: &Registry, language: &dyn Language) -> Result<Filter> {
    let only = trace.only.iter().map(|name| registry.step_rule(language, name.trim())).collect::<Result<_>>()?;
    Ok(Filter { only, from: trace.from.unwrap_or(0), to: trace.to })
}

fn check_usage(trace: &Trace, format: Format) -> Result<()> {
    let is_filtered = trace.from.is_some() || trace.to.is_some() || !trace.only.is_empty();
    Err(match trace.from.zip(trace.to) {
        _ if trace.semantics == Semantics::Big => Diagnostic::usage("a big-step evaluation has no steps to trace")
            .hint("draw it with `steplab derive --judgment eval`"),
        _ if is_filtered && format == Format::Steps => {
            Diagnostic::usage("an answer key has every step, so it takes no `--only`, `--from` or `--to`")
        }
        Some((from, to)) if from > to => Diagnostic::usage(format!("`--from {from}` lies after `--to {to}`")),
        _ => return Ok(()),
    })
}

impl Context {
    pub(super) fn trace(&mut self, trace: &Trace) -> Result<Status> {
        let format = format_for("trace", &trace.formatting, &[Format::Html, Format::Steps])?;
        check_usage(trace, format)?;
        let Job { language, entry } = self.job_for(&trace.input, Some(Judgment::Step));
        let filter = filter(trace, &self.registry, &*language)?;
        let limits = self.flags.over(Limits { steps: default_steps(trace), ..Limits::default() });
        let full_functions = trace.functions == Functions::Full;
        let options = if format == Format::Json {
            ViewOptions::DATA
        } else {
            ViewOptions { full_functions, ..ViewOptions::SCREEN }
        };
        let was_inferred = self.named_family(trace.input.file.as_deref()).len() != 1;

        let mut page = Page::new(self.console.screen());
        let console = RefCell::new(&mut self.console);
        let write = |text: &str| console.borrow_mut().write(text);
        let mut output = ProgramOutput {
            console: &console,
            destination: Destination::held_if(format == Format::Json, Destination::Dropped),
            limits,
        };
        let context = &mut RunContext::new(limits, &mut output);
        let mut report = Report { language: language.name(), steps: Some(0), ..Report::default() };
        let outcome = entry.and_then(|entry| {
            let mut machine = language.session().start(&entry)?;
            let (text, outcome) = match format {
                Format::Steps => documents::answer_key(language, &entry, full_functions, context)?,
                Format::Latex | Format::Html => {
                    let document = if format == Format::Html {
                        Document::Html
                    } else {
                        Document::Latex { fragment: trace.formatting.fragment }
                    };
                    documents::export_run(&*language, &mut *machine, (&filter, options), document, context)
                }
                _ => {
                    if format == Format::Text && was_inferred {
                        page.line(&Markup::styled(Style::Faint, format!("language: {}", language.name())));
                    }
                    let outcome =
                        documents::walk(&mut *machine, &filter, (options, page.screen.colour), context, |moment, _| {
                            match format {
                                Format::Json => page.text = json::moment(&moment),
                                _ => page.moment(&moment, false),
                            }
                            write(&page.text);
                            page.text.clear();
                            console.borrow_mut().poll(moment.number)
                        });
                    (report.steps, report.answer) = (Some(machine.steps()), machine.answer(Answer::BUDGET));
                    report.answer.value.take_if(|_| outcome.is_err());
                    report
                        .answer
                        .value
                        .iter()
                        .filter(|_| format == Format::Text)
                        .for_each(|value| page.verbatim(value));
                    (page.text, outcome)
                }
            };
            write(&text);
            outcome
        });
        let report = Report { error: outcome.err(), output: output.held(), ..report };
        Ok(self.conclude(report, format == Format::Json))
    }
}
