//! `steplab type` and `steplab derive`.

use std::cell::RefCell;
use std::rc::Rc;

use clap::{Args, ValueEnum};

use super::context::{Context, Job, Status};
use super::flags::{Format, Formatting, Input};
use super::program_output::{Destination, ProgramOutput};
use crate::documents::{self, DRAWN_DEPTH};
use crate::marking::derivations::derive_goal;
use crate::render::json::{self, ProgramReport};
use crate::render::{export, outlines};
use crate::semantics::{
    Derivation, Diagnostic, Entry, Fault, JudgmentKind, Language, Recorder, Result, RunContext, Source,
};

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
        Ok(context
            .conclude(ProgramReport { language: language.name(), answer, error, ..ProgramReport::default() }, json))
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum JudgmentFlag {
    Type,
    Eval,
}

impl JudgmentFlag {
    fn kind(self) -> JudgmentKind {
        match self {
            Self::Type => JudgmentKind::Type,
            Self::Eval => JudgmentKind::Eval,
        }
    }
}

/// Print the derivation of a program's type or value, or of any judgment
#[derive(Args)]
#[command(after_help = "Examples:
  steplab derive --judgment eval -e 'const x = 1; x + 2'
  steplab derive --lang stlc --goal 'x:Nat |- succ x : ?' --format indented")]
pub struct Derive {
    #[command(flatten)]
    input: Input,
    /// The judgment to derive, with `?` for what is to be found
    #[arg(long, value_name = "JUDGMENT", group = "Input", conflicts_with = "judgment", allow_hyphen_values = true)]
    goal: Option<String>,
    #[command(flatten)]
    formatting: Formatting,
    /// Which derivation [default: type, where the language has types]
    #[arg(long, value_enum)]
    judgment: Option<JudgmentFlag>,
    /// Levels of premises to draw [default: 16 as text, otherwise all]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Fold and clip nothing, so that `check` can read the tree back
    #[arg(long, conflicts_with = "depth")]
    full: bool,
    /// Write JSON without nesting: a line for each judgment, with the ids of its premises
    #[arg(long)]
    flat: bool,
}

/// A language, and what came of deriving in it.
type Attempt = (Rc<dyn Language>, Result<(Derivation, Result<()>)>);

/// Runs `work` with the program's own output dropped.
fn quietly<T>(context: &mut Context, work: impl FnOnce(&mut RunContext) -> T) -> T {
    let limits = context.limits();
    let console = &RefCell::new(&mut context.console);
    let mut output = ProgramOutput { console, destination: Destination::Dropped, limits };
    work(&mut RunContext::new(limits, &mut output))
}

/// Derives `goal` in the first language that can, or else says why not in the first that can read it.
fn attempt_goal(context: &mut Context, goal: &str, recorder: &dyn Fn() -> Recorder) -> Attempt {
    let named = context.named_family(None);
    let family = if named.is_empty() { context.registry.default_family() } else { named };
    let entry = Entry::program(Source::typed(goal), context.limits());
    let mut attempts: Vec<Attempt> = Vec::new();
    context.console.begin_run();
    for language in family {
        let derived = quietly(context, |running| derive_goal(&*language, &entry, recorder(), running));
        let is_final = match &derived {
            Ok((_, outcome)) => outcome.is_ok(),
            Err(error) => matches!(error.fault, Fault::Limit | Fault::Interrupted),
        };
        if is_final {
            return (language, derived);
        }
        attempts.push((language, derived));
    }
    let is_read = |(_, derived): &Attempt| derived.as_ref().err().is_none_or(|error| error.fault != Fault::Syntax);
    attempts.swap_remove(attempts.iter().position(is_read).unwrap_or(0))
}

impl Derive {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let (format, screen) = context.format("derive", &self.formatting, &[Format::Indented, Format::Braces])?;
        if self.flat && format != Format::Json {
            return Err(Diagnostic::usage("`--flat` goes with `--json`"));
        }
        let is_for_screen = format == Format::Text && screen.wraps;
        let is_whole =
            self.full || matches!(format, Format::Indented | Format::Braces) || (self.goal.is_some() && !is_for_screen);
        let depth = self.depth.unwrap_or(if format == Format::Text && !is_whole { DRAWN_DEPTH } else { usize::MAX });
        let limits = context.limits();
        let recorder = || {
            let recorder = Recorder::to_depth(depth).within(&limits);
            if is_whole { recorder.whole() } else { recorder }
        };
        let (language, derived) = match &self.goal {
            Some(goal) => attempt_goal(context, goal, &recorder),
            None => self.attempt_program(context, recorder()),
        };
        let (derivation, outcome) = match derived {
            Ok(derived) => derived,
            Err(error) => {
                let report =
                    ProgramReport { language: language.name(), error: Some(error), ..ProgramReport::default() };
                return Ok(context.conclude(report, format == Format::Json));
            }
        };
        match format {
            Format::Json if self.flat => context.console.write(&json::flat_derivation(&derivation)),
            Format::Json => context.console.write(&json::derivation(&derivation)),
            Format::Latex => {
                context.console.write(&export::latex_derivation(&*language, &derivation, self.formatting.paper())?)
            }
            Format::Indented => context.console.write(&outlines::indented(&derivation)),
            Format::Braces => context.console.write(&outlines::braces(&derivation)),
            _ => context.draw(screen, |page| page.derivation(&derivation)),
        }
        Ok(outcome.map_or_else(|error| context.fail(&error, Some(language.name())), |()| Status::Success))
    }

    fn attempt_program(&self, context: &mut Context, recorder: Recorder) -> Attempt {
        let judgment = self.judgment.map(JudgmentFlag::kind);
        let job = context.job_for(&self.input, judgment);
        context.warn_about(&job);
        let Job { language, entry } = job;
        let session = language.session();
        let derived = entry.and_then(|entry| {
            quietly(context, |running| {
                documents::derive_into(&*language, &*session, &entry, judgment, recorder, running)
            })
        });
        (language, derived)
    }
}
