//! `steplab trace`.

use std::cell::RefCell;

use clap::{Args, ValueEnum};

use super::context::{Context, Job, Status};
use super::flags::{Format, Formatting, Input, Semantics};
use super::program_output::{Destination, ProgramOutput};
use crate::documents::{self, Document, Filter, TRACE_STEPS};
use crate::lang::Registry;
use crate::render::json::{self, ProgramReport};
use crate::render::{Page, Screen};
use crate::semantics::{
    Answer, Diagnostic, JudgmentKind, Language, Limits, Markup, Result, RunContext, Style, ViewOptions,
};

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Functions {
    #[default]
    Short,
    Full,
}

/// Print every step with its rules
#[derive(Args)]
#[command(
    after_help = "Examples:\n  steplab trace -e '(1 + 2) * 3'\n  steplab trace --only DoCallRec --from 40000 --to 40100 fib.jsy"
)]
pub struct Trace {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    formatting: Formatting,
    /// Show only the steps that use one of these rules
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    only: Vec<String>,
    /// The first step to show
    #[arg(long, value_name = "N")]
    from: Option<u64>,
    /// The last step to show
    #[arg(long, value_name = "N")]
    to: Option<u64>,
    /// Write functions as `[name]`, or in full
    #[arg(long, value_enum, default_value_t)]
    functions: Functions,
    /// Where a state is laid out, show all of it
    #[arg(long)]
    no_fold: bool,
    /// Only small steps can be traced; `derive --judgment eval` shows big ones
    #[arg(long, value_enum, default_value_t)]
    semantics: Semantics,
}

impl Trace {
    /// Asking for late steps says that the run is long, so the default limit moves to take them in.
    fn default_steps(&self) -> u64 {
        const UNSHOWN_TAIL: u64 = 100_000_000;
        self.to.map_or(self.from.unwrap_or(0).saturating_add(TRACE_STEPS), |to| to.saturating_add(UNSHOWN_TAIL))
    }

    fn filter(&self, registry: &Registry, language: &dyn Language) -> Result<Filter> {
        let only = self.only.iter().map(|name| registry.step_rule(language, name.trim())).collect::<Result<_>>()?;
        Ok(Filter { only, from: self.from.unwrap_or(0), to: self.to })
    }

    fn check_usage(&self, format: Format) -> Result<()> {
        let is_filtered = self.from.is_some() || self.to.is_some() || !self.only.is_empty();
        Err(match self.from.zip(self.to) {
            _ if self.semantics == Semantics::Big => Diagnostic::usage("a big-step evaluation has no steps to trace")
                .hint("draw it with `steplab derive --judgment eval`"),
            _ if is_filtered && format == Format::Steps => {
                Diagnostic::usage("an answer key has every step, so it takes no `--only`, `--from` or `--to`")
            }
            Some((from, to)) if from > to => Diagnostic::usage(format!("`--from {from}` lies after `--to {to}`")),
            _ => return Ok(()),
        })
    }

    fn view(&self, format: Format, screen: Screen) -> ViewOptions {
        let options = match format {
            Format::Json => return ViewOptions::DATA,
            // A script may be reading, so each term keeps to its line.
            Format::Text if !screen.wraps => ViewOptions::SCREEN,
            _ if self.no_fold => ViewOptions::WHOLE,
            _ => ViewOptions::FOLDED,
        };
        ViewOptions { full_functions: self.functions == Functions::Full, ..options }
    }

    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let (format, screen) = context.format("trace", &self.formatting, &[Format::Html, Format::Steps])?;
        self.check_usage(format)?;
        let job = context.job_for(&self.input, Some(JudgmentKind::Step));
        let filter = self.filter(&context.registry, &*job.language)?;
        context.warn_about(&job);
        let Job { language, entry } = job;
        let limits = context.flags.over(Limits { steps: self.default_steps(), ..Limits::default() });
        let options = self.view(format, screen);
        let was_inferred = context.named_family(self.input.file.as_deref()).len() != 1;

        let console = RefCell::new(&mut context.console);
        let destination = Destination::held_if(format == Format::Json, Destination::Dropped);
        let mut output = ProgramOutput { console: &console, destination, limits };
        let running = &mut RunContext::new(limits, &mut output);
        let mut report = ProgramReport { language: language.name(), steps: Some(0), ..ProgramReport::default() };
        let outcome = entry.and_then(|entry| {
            let mut machine = language.session().start(&entry)?;
            let mut export =
                |document| documents::export_run(&*language, &mut *machine, (&filter, options), document, running);
            let (text, outcome) = match format {
                Format::Html => export(Document::Html),
                Format::Latex => export(Document::Latex(self.formatting.paper())),
                Format::Steps => {
                    documents::answer_key(&context.registry, language, &entry, options.full_functions, running)?
                }
                _ => {
                    let mut page = Page::new(screen);
                    if format == Format::Text && was_inferred {
                        page.line(&Markup::styled(Style::Faint, format!("language: {}", language.name())));
                    }
                    let outcome = documents::walk(&mut *machine, &filter, options, running, |step, _| {
                        match format {
                            Format::Json => page.text = json::step(&step),
                            _ => page.step(&step, false),
                        }
                        let mut console = console.borrow_mut();
                        console.write(&page.text);
                        page.text.clear();
                        console.poll(step.number)
                    });
                    (report.steps, report.answer) = (Some(machine.steps()), machine.answer(Answer::BUDGET));
                    report.answer.value.take_if(|_| outcome.is_err());
                    if let (Format::Text, Some(value)) = (format, &report.answer.value) {
                        page.verbatim(value);
                    }
                    (page.text, outcome)
                }
            };
            console.borrow_mut().write(&text);
            outcome
        });
        let report = ProgramReport { error: outcome.err(), output: output.held(), ..report };
        Ok(context.conclude(report, format == Format::Json))
    }
}
