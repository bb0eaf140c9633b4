//! `steplab run`.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use clap::Args;

use super::context::{Context, Job, Status};
use super::flags::Semantics;
use super::program_output::{Destination, ProgramOutput};
use crate::debugger::count_rules;
use crate::native::paths;
use crate::render::json::ProgramReport;
use crate::semantics::{Answer, Diagnostic, JudgmentKind, Markup, Recorder, Result, RunContext, Style};

/// Print each program's output, then its value
#[derive(Args)]
#[command(after_help = "Examples:\n  steplab run fib.jsy\n  steplab run --json --max-steps 1000000 homework/*.scala")]
pub struct Run {
    /// Programs, or `-` for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    files: Vec<PathBuf>,
    /// The program itself
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    /// Big steps exist for jsy3, with dynamic scoping, for scala, and where a rule file has them
    #[arg(long, value_enum, default_value_t)]
    semantics: Semantics,
    /// Print a line of JSON for each program
    #[arg(long)]
    json: bool,
    /// Also count the rules, the deepest context and the cells
    #[arg(long)]
    stats: bool,
}

impl Run {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        if self.stats && self.semantics == Semantics::Big {
            return Err(Diagnostic::usage("`--stats` counts small steps, so it does not go with `--semantics big`"));
        }
        let (files, json) = (paths::expanded(&self.files), context.wants_json(self.json));
        let paths: Vec<Option<&Path>> =
            if files.is_empty() { vec![None] } else { files.iter().map(|file| Some(file.as_path())).collect() };
        let mut status = Status::Success;
        for &path in &paths {
            let name = path.filter(|_| paths.len() > 1).map(|path| path.display().to_string());
            if let Some(name) = name.as_ref().filter(|_| !json) {
                context.console.show(|page| page.line(&Markup::styled(Style::Heading, format!("==> {name} <=="))));
            }
            let job = context.job(path, self.text.as_deref(), None);
            context.warn_about(&job);
            let report = ProgramReport { file: name.as_deref(), ..self.run_one(context, job, json) };
            if !json {
                context.console.show(|page| {
                    let ty = report.answer.ty.as_ref().filter(|_| report.steps.is_none() && report.error.is_none());
                    report.answer.value.as_ref().or(ty).iter().for_each(|value| page.verbatim(value));
                    report.stats.iter().for_each(|stats| page.stats(stats));
                });
            }
            status = status.max(context.conclude(report, json));
        }
        Ok(status)
    }

    fn run_one(&self, context: &mut Context, Job { language, entry }: Job, json: bool) -> ProgramReport<'static> {
        let limits = context.limits();
        let console = RefCell::new(&mut context.console);
        let mut output =
            ProgramOutput { console: &console, destination: Destination::held_if(json, Destination::Printed), limits };
        let mut running = RunContext::new(limits, &mut output);
        // A rule file need not have small steps. It is then run by what it has.
        let judgments = [JudgmentKind::Step, JudgmentKind::Eval, JudgmentKind::Type];
        let judgment = match self.semantics {
            Semantics::Big => JudgmentKind::Eval,
            Semantics::Small if self.stats => JudgmentKind::Step,
            Semantics::Small => {
                judgments.into_iter().find(|&judgment| language.has(judgment)).unwrap_or(JudgmentKind::Step)
            }
        };
        let steps = (judgment == JudgmentKind::Step).then_some(0);
        let mut report = ProgramReport { language: language.name(), steps, ..ProgramReport::default() };
        let outcome = entry.and_then(|entry| {
            language.require(judgment)?;
            if judgment != JudgmentKind::Step {
                report.answer = match judgment {
                    JudgmentKind::Eval => language.session().evaluate(&entry, &mut running, &mut Recorder::off()),
                    _ => language.session().type_of(&entry, &mut Recorder::off()),
                }?;
                return Ok(());
            }
            let mut machine = language.session().start(&entry)?;
            let mut outcome = Ok(());
            if self.stats {
                let counted = count_rules(&mut *machine, limits.steps, &mut running);
                (report.stats, outcome) = (Some(counted.0), counted.1);
            }
            let outcome = outcome.and_then(|()| machine.finish(&mut running));
            (report.steps, report.answer) = (Some(machine.steps()), machine.answer(Answer::BUDGET));
            outcome
        });
        report.answer.value.take_if(|_| outcome.is_err());
        ProgramReport { error: outcome.err(), output: output.held(), ..report }
    }
}
