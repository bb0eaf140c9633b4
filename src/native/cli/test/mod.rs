//! `steplab test`.

mod class;
mod flags;
mod interpreter;
mod kept;

use std::path::Path;

pub use self::flags::Test;
use self::flags::TestFormat;
use self::interpreter::{Interpreter, build};
use super::context::{Context, Status};
use crate::marking::interpreters::{self, Class, Course, Grade, Options, Progress, TestReport};
use crate::native::children::Strays;
use crate::native::console::Console;
use crate::native::files;
use crate::render::json;
use crate::render::sheet::{self, SheetForm};
use crate::semantics::{Diagnostic, Fault, Language, Result};

impl Test {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let taught =
            "it tests JavaScripty (`jsy3`, `jsy4`, `jsy5` and their editions), `stack`, `scala` and rule files";
        let language =
            context.language.clone().ok_or_else(|| Diagnostic::usage("`test` needs `--lang`").hint(taught))?;
        let mut course = interpreters::course_of(&language, &context.registry)?;
        let format = self.format(context)?;
        self.check_command()?;
        Console::catch_termination();
        #[cfg(unix)]
        if !crate::native::children::ignores_hangup() {
            Console::catch_hangup();
        }
        let strays = Strays::adopt();
        match (&self.each, format) {
            (Some(class), TestFormat::Text | TestFormat::Json | TestFormat::Csv) => {
                class::test_each(self, context, class, &*course, format)
            }
            (None, TestFormat::Text | TestFormat::Json) => self.report(context, &mut *course, &strays, format),
            (folder, _) => {
                let folder = folder.as_deref().unwrap_or(Path::new("."));
                let Some(grade) = self.grade(context, &mut *course, &strays, folder)? else { return Ok(Status::Limit) };
                let status = if grade.is_faultless() { Status::Success } else { Status::Wrong };
                let text = match format {
                    TestFormat::Gradescope => grade.gradescope(),
                    TestFormat::Csv => self.sheet(&Class(vec![(folder.display().to_string(), grade)]), &*language),
                    _ => json::line(&grade),
                };
                context.console.write(&text);
                Ok(status)
            }
        }
    }

    fn sheet(&self, class: &Class, language: &dyn Language) -> String {
        let order: Vec<_> = language.rules().iter().map(|entry| entry.rule).collect();
        sheet::csv(&class.sheet(&order), if self.excel { SheetForm::Excel } else { SheetForm::Plain })
    }

    fn options(&self, is_graded: bool) -> Options {
        Options { seed: self.seed, count: self.count.map(|count| count as usize), is_graded, only: None }
    }

    /// Tests the interpreter in the current folder, for its author.
    fn report(
        &self,
        context: &mut Context,
        course: &mut dyn Course,
        strays: &Strays,
        format: TestFormat,
    ) -> Result<Status> {
        let mut options = self.options(false);
        if self.retest {
            let last = kept::last_failures(course.language())?;
            if last.is_empty() {
                context.console.complain(|page| page.paragraph("Nothing failed last time, so nothing was retested."));
                return Ok(Status::Success);
            }
            options.only = Some(last);
        }
        let here = Path::new(".");
        match build(self, here, &mut context.console) {
            Err(error) if error.fault == Fault::Interrupted => return Ok(Status::Limit),
            built => built?,
        }
        let report =
            interpreters::test(course, &mut Interpreter::new(self, here, &mut context.console, strays), &options)?;
        if report.has_findings() || !report.is_interrupted {
            kept::keep_failures(course.language(), &report.last_failures);
        }
        if format == TestFormat::Json {
            report.records().for_each(|record| context.console.write(&json::line(&record)));
            context.console.complain(|page| report.draw_summary(page));
        } else {
            context.console.show(|page| {
                report.draw_findings(page, course.language());
                report.draw_summary(page);
            });
        }
        Ok(status_of(&report))
    }

    /// Builds and tests the interpreter in `folder`, for a grade. Nothing if that is interrupted.
    fn grade(
        &self,
        context: &mut Context,
        course: &mut dyn Course,
        strays: &Strays,
        folder: &Path,
    ) -> Result<Option<Grade>> {
        std::fs::read_dir(folder).map_err(|error| files::cannot("read", folder.display(), &error))?;
        let tested =
            build(self, folder, &mut context.console).map_err(|error| (Progress::NotBuilt, error)).and_then(|()| {
                let mut interpreter = Interpreter::new(self, folder, &mut context.console, strays);
                interpreters::test(course, &mut interpreter, &self.options(true))
                    .map_err(|error| (Progress::Unusable, error))
            });
        let grade = match tested {
            Ok(report) => (!report.is_interrupted).then(|| Grade::of(&report)),
            Err((_, error)) if error.fault == Fault::Interrupted => None,
            Err((progress, error)) => Some(Grade::untested(progress, &error, &course.rules())),
        };
        if grade.is_none() {
            context.console.complain(|page| page.paragraph("Interrupted, so there is no grade."));
        }
        Ok(grade)
    }
}

fn status_of(report: &TestReport) -> Status {
    match (report.has_findings(), report.is_interrupted) {
        (true, _) => Status::Wrong,
        // A script must not take a test that was cut short for a pass.
        (false, true) => Status::Limit,
        (false, false) => Status::Success,
    }
}
