//! `steplab run`.

use std::cell::RefCell;
use std::path::Path;

use super::arguments::{Run, Semantics};
use super::{Context, Job, Status};
use crate::debugger::count_rules;
use crate::native::console::Console;
use crate::render::harmless;
use crate::render::json::Report;
use crate::semantics::{Answer, Diagnostic, Judgment, Limits, Markup, Observer, Recorder, Result, RunContext, Style};

/// Where a program's output goes.
pub(super) enum Destination {
    Printed,
    /// Held for a line of JSON, with its size in bytes.
    Held(Vec<String>, usize),
    Dropped,
}

impl Destination {
    pub fn held_if(json: bool, otherwise: Self) -> Self {
        if json { Self::Held(Vec::new(), 0) } else { otherwise }
    }
}

pub(super) struct ProgramOutput<'a, 'c> {
    pub console: &'a RefCell<&'c mut Console>,
    pub destination: Destination,
    pub limits: Limits,
}

impl ProgramOutput<'_, '_> {
    pub fn held(self) -> Option<Vec<String>> {
        if let Destination::Held(lines, _) = self.destination { Some(lines) } else { None }
    }
}

impl Observer for ProgramOutput<'_, '_> {
    fn print(&mut self, line: &str) -> Result<()> {
        match &mut self.destination {
            Destination::Printed => {
                let mut console = self.console.borrow_mut();
                let line = if console.is_terminal() { harmless(line, &['\n', '\t']) } else { line.into() };
                console.write(&line);
                console.write("\n");
            }
            Destination::Held(lines, bytes) => {
                // Each line also costs its quotes and comma, so even empty ones add up.
                *bytes += line.len() + 3;
                if *bytes > self.limits.output_bytes() {
                    return Err(self.limits.too_much_output());
                }
                lines.push(line.to_owned());
            }
            Destination::Dropped => {}
        }
        Ok(())
    }

    fn poll(&mut self, steps: u64) -> Result<()> {
        self.console.borrow_mut().poll(steps)
    }
}

impl Context {
    pub(super) fn run(&mut self, run: &Run) -> Result<Status> {
        if run.stats && run.semantics == Semantics::Big {
            return Err(Diagnostic::usage("`--stats` counts small steps, so it does not go with `--semantics big`"));
        }
        let paths: Vec<Option<&Path>> =
            if run.files.is_empty() { vec![None] } else { run.files.iter().map(|file| Some(file.as_path())).collect() };
        let mut status = Status::Success;
        for &path in &paths {
            let name = path.filter(|_| paths.len() > 1).map(|path| path.display().to_string());
            if let Some(name) = name.as_ref().filter(|_| !run.json) {
                self.console.show(|page| page.line(&Markup::styled(Style::Heading, format!("==> {name} <=="))));
            }
            let job = self.job(path, run.text.as_deref(), None);
            let report = Report { file: name.as_deref(), ..self.run_one(job, run) };
            if !run.json {
                self.console.show(|page| {
                    report.answer.value.iter().for_each(|value| page.verbatim(value));
                    report.stats.iter().for_each(|stats| page.stats(stats));
                });
            }
            status = status.max(self.conclude(report, run.json));
        }
        Ok(status)
    }

    fn run_one(&mut self, Job { language, entry }: Job, run: &Run) -> Report<'static> {
        let limits = self.limits();
        let console = RefCell::new(&mut self.console);
        let mut output = ProgramOutput {
            console: &console,
            destination: Destination::held_if(run.json, Destination::Printed),
            limits,
        };
        let mut context = RunContext::new(limits, &mut output);
        let mut report = Report {
            language: language.name(),
            steps: (run.semantics == Semantics::Small).then_some(0),
            ..Report::default()
        };
        let outcome = entry.and_then(|entry| {
            if run.semantics == Semantics::Big {
                language.require(Judgment::Eval)?;
                report.answer = language.session().evaluate(&entry, &mut context, &mut Recorder::off())?;
                return Ok(());
            }
            let mut machine = language.session().start(&entry)?;
            let mut outcome = Ok(());
            if run.stats {
                let counted = count_rules(&mut *machine, limits.steps, &mut context);
                (report.stats, outcome) = (Some(counted.0), counted.1);
            }
            let outcome = outcome.and_then(|()| machine.finish(&mut context));
            (report.steps, report.answer) = (Some(machine.steps()), machine.answer(Answer::BUDGET));
            outcome
        });
        report.answer.value.take_if(|_| outcome.is_err());
        Report { error: outcome.err(), output: output.held(), ..report }
    }
}
