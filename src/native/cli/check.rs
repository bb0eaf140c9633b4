//! `steplab check` and `steplab exercise`.

use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use serde::Serialize;

use super::{Context, Status};
use crate::lang::lowest_fitting;
use crate::render::json;
use crate::semantics::{Entry, Markup, Result, Style};
use crate::tutor::{self, Verdict};

/// Check hand-written reduction sequences
#[derive(Args)]
#[command(after_help = "Example:\n  steplab check --lang jsy4 --json homework/*.txt")]
pub struct Check {
    /// Files of lines such as `--> 3 * 7   by SearchBinary2, DoArith`, or `-` for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
}

/// Make up short reduction exercises
#[derive(Args)]
#[command(after_help = "Example:\n  steplab exercise --lang jsy5 --rule DoCallRef --seed 7 --count 3")]
pub struct Exercise {
    /// A rule that each exercise must use
    #[arg(long)]
    rule: Option<String>,
    /// The same seed gives the same exercises
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many to make
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1000))]
    count: u16,
}

#[derive(Serialize)]
struct Record<'a> {
    file: &'a str,
    status: tutor::Status,
    step: usize,
    message: String,
    line: Option<usize>,
}

impl Context {
    pub(super) fn check(&mut self, &Check { ref files, json: as_json }: &Check) -> Result<Status> {
        let statuses = files.iter().map(|file| {
            let source = self.read(file);
            if let Some(source) = source.as_ref().ok().filter(|source| crate::course::is_output(source)) {
                let (marking, name) = (self.mark_output(file, source), file.display().to_string());
                if as_json {
                    self.console.write(&json::line(&marking.json(&name)));
                } else {
                    self.console.show(|page| marking.draw(page, &name));
                }
                return match marking.status {
                    tutor::Status::Correct => Status::Success,
                    _ if marking.is_limit => Status::Limit,
                    _ => Status::Wrong,
                };
            }
            let (verdict, status) = self.verdict(file, source);
            let style = if verdict.status == tutor::Status::Correct { Style::Success } else { Style::Error };
            let name = file.display().to_string();
            if as_json {
                let line = verdict.place.as_ref().map(|place| place.line());
                let record =
                    Record { file: &name, status: verdict.status, step: verdict.step, message: verdict.text(), line };
                self.console.write(&json::line(&serde_json::json!(record)));
            } else {
                self.console.show(|page| {
                    let step = if verdict.status == tutor::Status::Wrong {
                        format!(" at step {}", verdict.step)
                    } else {
                        String::new()
                    };
                    page.paragraph(
                        Markup::from(format!("{name}: "))
                            .with(style, verdict.status.word())
                            .and(step)
                            .and(": ")
                            .and(&verdict.message),
                    );
                    verdict.place.iter().for_each(|place| page.place(place));
                    verdict.notes.iter().for_each(|note| page.hanging(&"  ".into(), note));
                });
            }
            self.console.flush();
            status
        });
        Ok(statuses.max().unwrap_or(Status::Success))
    }

    fn verdict(&self, file: &Path, source: Result<std::rc::Rc<crate::semantics::Source>>) -> (Verdict, Status) {
        let source = match source {
            Ok(source) => source,
            Err(error) => return (Verdict::unreadable(0, &error), Status::of(Some(&error))),
        };
        let named = self.named_family(Some(file));
        let (possible, family) = if named.is_empty() {
            (self.registry.all().to_vec(), self.registry.default_family())
        } else {
            (named.clone(), named)
        };
        let verdict = tutor::check(&source, &possible, &|entry: &Entry| lowest_fitting(&family, entry), &self.limits());
        let status = match verdict.status {
            tutor::Status::Correct => Status::Success,
            _ if verdict.is_limit => Status::Limit,
            _ => Status::Wrong,
        };
        (verdict, status)
    }

    pub(super) fn exercise(&mut self, exercise: &Exercise) -> Result<Status> {
        let language = self.language.clone().unwrap_or(self.registry.first());
        let rule = exercise.rule.as_ref().map(|name| self.registry.step_rule(&*language, name)).transpose()?;
        let seed = exercise.seed.unwrap_or_else(|| fastrand::u64(..));
        let exercises = tutor::exercises(&*language, rule, seed, exercise.count.into(), &self.limits())?;
        self.console.show(|page| exercises.iter().for_each(|text| page.verbatim(text)));
        Ok(Status::Success)
    }
}
