//! `steplab type` and `steplab derive`.

use std::cell::RefCell;

use clap::{Args, ValueEnum};

use super::context::{Context, Job, Status};
use super::flags::{Format, Formatting, Input};
use super::program_output::{Destination, ProgramOutput};
use crate::documents::{self, DRAWN_DEPTH};
use crate::render::export;
use crate::render::json::{self, Report};
use crate::semantics::{Diagnostic, JudgmentKind, Recorder, Result, RunContext};

/// Print a program's type
#[derive(Args)]
#[command(after_help = "Example:\n  steplab type -e '(x: number) => x < 1'")]
pub struct Type {
    #[command(flatten)]
    input: Input,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Type {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let json = context.wants_json(self.json);
        let job = context.job_for(&self.input, Some(JudgmentKind::Type));
        context.warn_about(&job);
        let Job { language, entry } = job;
        let answer = entry.and_then(|entry| {
            language.require(JudgmentKind::Type)?;
            language.session().type_of(&entry, &mut Recorder::off())
        });
        let error = answer.as_ref().err().cloned();
        let answer = answer.unwrap_or_default();
        answer.ty.iter().filter(|_| !json).for_each(|ty| context.console.show(|page| page.verbatim(ty)));
        Ok(context.conclude(Report { language: language.name(), answer, error, ..Report::default() }, json))
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum JudgmentFlag {
    Type,
    Eval,
}

/// Print a typing or big-step derivation
#[derive(Args)]
#[command(after_help = "Example:\n  steplab derive --judgment eval -e 'const x = 1; x + 2'")]
pub struct Derive {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    formatting: Formatting,
    /// Which derivation [default: type, where the language has types]
    #[arg(long, value_enum)]
    judgment: Option<JudgmentFlag>,
    /// Levels of premises to draw [default: 16 as text, otherwise all]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Write JSON without nesting: a line for each judgment, with the ids of its premises
    #[arg(long)]
    flat: bool,
}

impl Derive {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let (format, screen) = context.format("derive", &self.formatting, &[])?;
        if self.flat && format != Format::Json {
            return Err(Diagnostic::usage("`--flat` goes with `--json`"));
        }
        let judgment = self.judgment.map(|flag| match flag {
            JudgmentFlag::Type => JudgmentKind::Type,
            JudgmentFlag::Eval => JudgmentKind::Eval,
        });
        let job = context.job_for(&self.input, judgment);
        context.warn_about(&job);
        let Job { language, entry } = job;
        let depth = self.depth.unwrap_or(if format == Format::Text { DRAWN_DEPTH } else { usize::MAX });
        let limits = context.limits();
        let console = &RefCell::new(&mut context.console);
        let mut output = ProgramOutput { console, destination: Destination::Dropped, limits };
        let running = &mut RunContext::new(limits, &mut output);
        let derived = entry
            .and_then(|entry| documents::derive(&*language, &*language.session(), &entry, (judgment, depth), running));
        let (derivation, outcome) = match derived {
            Ok(derived) => derived,
            Err(error) => {
                let report = Report { language: language.name(), error: Some(error), ..Report::default() };
                return Ok(context.conclude(report, format == Format::Json));
            }
        };
        match format {
            Format::Json if self.flat => context.console.write(&json::flat_derivation(&derivation)),
            Format::Json => context.console.write(&json::derivation(&derivation)),
            Format::Latex => {
                context.console.write(&export::latex_derivation(&*language, &derivation, self.formatting.paper())?)
            }
            _ => context.draw(screen, |page| page.derivation(&derivation)),
        }
        Ok(outcome.map_or_else(|error| context.fail(&error, Some(language.name())), |()| Status::Success))
    }
}
