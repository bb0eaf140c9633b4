//! `steplab check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::check_output::{self, Marked, Work};
use super::context::{Context, Status};
use super::homework::{ClassFlags, Printing, is_homework, mark_class};
use crate::marking::interpreters;
use crate::marking::{Assignment, HORIZON, Marker, Requirements, Verdict};
use crate::native::files;
use crate::native::paths::{self, Found};
use crate::render::sheet::SheetForm;
use crate::semantics::{Diagnostic, Limits, Result, Source};

const HELP: &str = "A reduction is a term, and then an arrow for each step. Rule names are optional:
  (1 + 2) * 7
  --> 3 * 7   by SearchBinary1, DoPlusNumber
  --> 21      by DoArith

Examples:
  steplab check homework.txt
  steplab check --lang jsy4 --assignment sheet.txt --csv class/
  steplab check --assignment hw.toml --feedback pages --output grades.csv class/";

/// Mark written reductions and derivations, a whole homework, or what your own interpreter printed
#[derive(Args)]
#[command(after_help = HELP)]
pub struct Check {
    /// Files, folders of them, or `-` for standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Mark against SHEET: an assignment in TOML, or a list of terms to reduce, one on each line
    #[arg(long, value_name = "SHEET")]
    assignment: Option<PathBuf>,
    /// Demand the name of each step's rule
    #[arg(long)]
    require_rules: bool,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
    /// Print a grade sheet: a row for each file, and a column for each problem
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// The same grade sheet, in the form that Excel opens with its accents intact
    #[arg(long, conflicts_with = "json")]
    excel: bool,
    /// What to print
    #[arg(long, value_enum, conflicts_with_all = ["json", "csv", "excel"])]
    format: Option<Format>,
    #[command(flatten)]
    class: ClassFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
    Excel,
    /// The results.json of one student, whose file or folder is the path
    Gradescope,
}

impl Check {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let printing = self.printing(context);
        match self.assignment.as_deref().filter(|sheet| is_homework(sheet)) {
            Some(homework) => mark_class(context, (homework, self.require_rules), &self.files, &self.class, printing),
            None if printing == Printing::Gradescope || self.class.is_any_given() => {
                let flags = "`--feedback`, `--marks` and `--format gradescope`";
                Err(Diagnostic::usage(format!("{flags} need an assignment in TOML, as in `--assignment hw.toml`")))
            }
            None => self.mark_files(context, printing),
        }
    }

    fn printing(&self, context: &Context) -> Printing {
        let extension = context.output_extension();
        match self.format {
            Some(Format::Text) => Printing::Text,
            Some(Format::Json) => Printing::Json,
            Some(Format::Gradescope) => Printing::Gradescope,
            _ if self.excel => Printing::Sheet(SheetForm::Excel),
            Some(Format::Csv) => Printing::Sheet(SheetForm::Plain),
            Some(Format::Excel) => Printing::Sheet(SheetForm::Excel),
            None if self.csv || (!self.json && extension.as_deref() == Some("csv")) => {
                Printing::Sheet(SheetForm::Plain)
            }
            None if context.wants_json(self.json) => Printing::Json,
            None => Printing::Text,
        }
    }

    /// Gives each file a verdict of its own.
    fn mark_files(&self, context: &mut Context, printing: Printing) -> Result<Status> {
        let assignment = self.assignment.as_deref().map(|sheet| read_assignment(context, sheet)).transpose()?;
        let columns = assignment.as_ref().map(|assignment| assignment.problems.len());
        let steps = context.flags.0.iter().find(|(name, _)| *name == "max-steps").map(|&(_, steps)| steps);
        let requirements = Requirements { every_step: assignment.is_some(), rule_names: self.require_rules, steps };
        let registry = context.registry.clone();
        let marker = Marker::new(&registry, context.limits(), requirements, assignment);
        let paths = paths::expanded_to_folders(&self.files);
        let mut rows = Vec::new();
        for found in self.files_in(&paths)? {
            if context.console.broken().is_some() {
                break;
            }
            let marked = self.mark(context, &marker, found);
            if printing == Printing::Json {
                context.console.write(&marked.json());
            } else if printing == Printing::Text {
                context.console.show(|page| marked.draw(page));
            }
            context.console.flush();
            rows.push(marked.into_row());
        }
        if let Printing::Sheet(form) = printing {
            context.console.write(&check_output::grade_sheet(&rows, columns, form));
        } else if printing == Printing::Text && paths.iter().any(|path| path.is_dir()) {
            context.console.show(|page| check_output::summary(page, &rows, columns));
        }
        Ok(rows.iter().map(|row| row.exit).max().unwrap_or(Status::Success))
    }

    /// The files that `paths` name or hold. A folder may also hold the sheet, the rules and an earlier grade sheet.
    fn files_in(&self, paths: &[PathBuf]) -> Result<Vec<Found>> {
        let sheet = self.assignment.as_deref().and_then(|sheet| sheet.canonicalize().ok());
        let is_work = |entry: &Path| {
            let is_hidden = entry.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            let is_teachers = ["csv", "rules"].contains(&&*files::extension(entry))
                || (sheet.is_some() && entry.canonicalize().ok() == sheet);
            // Reading a pipe that lies in the folder would never end.
            let is_file = entry.is_file() || !entry.exists();
            !is_hidden && (entry.is_dir() || (is_file && !is_teachers))
        };
        let folders: HashSet<&Path> = paths.iter().map(PathBuf::as_path).filter(|path| path.is_dir()).collect();
        let mut seen = HashSet::new();
        let mut all = Vec::new();
        for path in paths {
            // A shell's `**` names each folder and then what it holds.
            let is_inside_another = path.ancestors().skip(1).any(|outer| folders.contains(outer));
            let mut found = paths::walk(path, &is_work);
            if found.is_empty() && paths.len() == 1 {
                return Err(nothing_in(path));
            }
            if found.is_empty() {
                found.push(Found { path: path.clone(), obstacle: Some(nothing_in(path)) });
            }
            let is_overlapping = is_inside_another || path.is_dir();
            all.extend(found.into_iter().filter(|found| seen.insert(found.path.clone()) || !is_overlapping));
        }
        Ok(all)
    }

    fn mark(&self, context: &Context, marker: &Marker, found: Found) -> Marked {
        let file = &*found.path;
        let name = file.display().to_string();
        let source = match found.obstacle.map_or_else(|| context.read(file), Err) {
            Ok(source) => source,
            Err(error) => {
                let work = Work::Written(Verdict::unreadable(0, &error).into());
                return Marked { name, work, exit: Status::of(Some(&error)) };
            }
        };
        // What a driver printed answers no sheet, and names no rules.
        let may_be_printed = (self.assignment.is_none() && !self.require_rules) || files::extension(file) == "ans";
        let work = if may_be_printed && interpreters::is_output(&source) {
            Work::Printed(mark_output(context, file, &source))
        } else {
            Work::Written(marker.mark(&source, &context.named_family(Some(file))))
        };
        Marked { name, exit: work.exit(), work }
    }
}

fn nothing_in(folder: &Path) -> Diagnostic {
    Diagnostic::usage(format!("there is nothing to mark in {}", folder.display()))
}

fn read_assignment(context: &Context, sheet: &Path) -> Result<Assignment> {
    let mut languages = context.named_family(Some(sheet));
    if languages.is_empty() {
        languages = context.registry.default_family();
        // The stack language goes last, since it can run almost any line.
        languages
            .extend(context.registry.principal().into_iter().filter(|language| language.edition().is_none()).rev());
    }
    Assignment::read(&context.read(sheet)?, &languages, &context.limits())
}

/// An answer file that does not show its program has it beside it, under the same name.
fn mark_output(context: &Context, file: &Path, source: &Source) -> interpreters::Marking {
    let beside =
        Some(file.with_extension(interpreters::PROGRAM_EXTENSION)).filter(|path| path != file && path.is_file());
    let beside = beside.and_then(|path| context.read(&path).ok());
    let limits = context.flags.over(Limits { steps: HORIZON, ..Limits::default() });
    interpreters::mark(source, beside.as_deref(), context.language.as_deref(), &context.registry, &limits)
}
