//! Marks a class against an assignment.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;

use super::overrides::Overrides;
use super::reading::read_homework;
use super::results::{self, Scores};
use crate::marking::assignments::student::{StudentMarks, mark_student};
use crate::marking::assignments::{Homework, Standing, feedback};
use crate::native::cli::context::{Context, Status};
use crate::native::{draft, files, paths, submissions};
use crate::render::sheet::SheetForm;
use crate::semantics::{Diagnostic, Result};

#[derive(Args)]
pub struct ClassFlags {
    /// With a .toml assignment, write a page for each student into DIR: their work, with each mistake in place
    #[arg(long, value_name = "DIR", requires = "assignment")]
    feedback: Option<PathBuf>,
    /// With a .toml assignment, take the marks in this edited grade sheet in place of steplab's own
    #[arg(long, value_name = "FILE", requires = "assignment")]
    marks: Option<PathBuf>,
}

impl ClassFlags {
    pub fn is_any_given(&self) -> bool {
        self.feedback.is_some() || self.marks.is_some()
    }
}

/// What `check` prints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Printing {
    Text,
    Json,
    Sheet(SheetForm),
    Gradescope,
}

/// The files and folders that are the teacher's, though they may lie among the students'.
fn teachers_own(homework: &Homework, assignment: &Path, flags: &ClassFlags) -> HashSet<PathBuf> {
    let names = homework.rule_files().into_iter().filter_map(|file| file.name.clone());
    let rule_files = names.map(|name| files::folder(assignment).join(name));
    let own = rule_files.chain([assignment.to_owned()]).chain(flags.feedback.clone());
    own.filter_map(|path| path.canonicalize().ok()).collect()
}

/// Each entry of a folder is one student, and so is any other path.
fn students_in(paths: &[PathBuf], teachers: &HashSet<PathBuf>) -> Result<Vec<PathBuf>> {
    let is_students = |entry: &PathBuf| {
        let is_export_list = entry.file_name().is_some_and(|name| name == "submission_metadata.yml");
        let is_sheet = ["csv", "toml"].contains(&&*files::extension(entry)) && entry.is_file();
        // A link to one of the teacher's files is a student's doing, and gets a row.
        let is_teachers = !entry.is_symlink() && entry.canonicalize().is_ok_and(|real| teachers.contains(&real));
        !(is_export_list || is_sheet || is_teachers)
    };
    let mut students = Vec::new();
    for path in paths::expanded_to_folders(paths) {
        if path.is_dir() {
            students.extend(paths::entries_of(&path)?.into_iter().filter(is_students));
        } else {
            students.push(path);
        }
    }
    let mut seen = HashSet::new();
    students.retain(|student| seen.insert(student.clone()));
    if students.is_empty() {
        return Err(Diagnostic::usage(format!("there is nothing to mark in {}", paths[0].display())));
    }
    Ok(students)
}

/// Writes students' pages, each under a name of its own.
struct Pages<'p> {
    folder: &'p Path,
    /// In lower case, since some systems do not tell `Ada` from `ada`.
    names: HashSet<String>,
}

impl Pages<'_> {
    fn write(&mut self, homework: &Homework, path: &Path, student: &StudentMarks) -> Result<()> {
        let stem = if path.is_dir() { path.file_name() } else { path.file_stem() };
        let stem = stem.map_or("student".into(), |stem| stem.to_string_lossy());
        let mut names =
            (1..).map(|count| if count == 1 { format!("{stem}.html") } else { format!("{stem}-{count}.html") });
        let name = names.find(|name| self.names.insert(name.to_lowercase())).unwrap_or_default();
        draft::write(&self.folder.join(name), &feedback::page(homework, student).html())
    }
}

fn exit_status(student: &StudentMarks) -> Status {
    match student.standing() {
        Standing::Manual | Standing::Correct => Status::Success,
        Standing::Unreadable | Standing::Wrong => Status::Wrong,
    }
}

pub fn mark_class(
    context: &mut Context,
    (assignment, requires_rules): (&Path, bool),
    paths: &[PathBuf],
    flags: &ClassFlags,
    printing: Printing,
) -> Result<Status> {
    let homework = read_homework(context, assignment, requires_rules)?;
    let students = match (printing, paths) {
        (Printing::Gradescope, [only]) => vec![only.clone()],
        (Printing::Gradescope, _) => {
            return Err(Diagnostic::usage("`--format gradescope` marks one student, at one path"));
        }
        _ => students_in(paths, &teachers_own(&homework, assignment, flags))?,
    };
    if let Some(missing) = students.iter().find(|&path| path != Path::new("-") && path.symlink_metadata().is_err()) {
        return Err(files::cannot("read", missing.display(), &std::io::ErrorKind::NotFound.into()));
    }
    students.iter().try_for_each(|student| context.spare(student))?;
    let overrides = flags.marks.as_deref().map(|sheet| Overrides::read(context, sheet, &homework, &students));
    let overrides = overrides.transpose()?;
    let mut pages = flags.feedback.as_deref().map(|folder| Pages { folder, names: HashSet::new() });
    if let Some(Pages { folder, .. }) = pages {
        std::fs::create_dir_all(folder).map_err(|error| files::cannot("write", folder.display(), &error))?;
    }
    let mut class: Vec<Scores> = Vec::new();
    let mut status = Status::Success;
    for path in &students {
        if context.console.broken().is_some() {
            break;
        }
        let name = path.display().to_string();
        let mut student = mark_student(&homework, name, &submissions::handed_in(path), &context.registry);
        if let Some(overrides) = &overrides {
            let changes = overrides.apply(&homework, path, &mut student);
            context.console.complain(|page| changes.iter().for_each(|change| page.paragraph(change)));
        }
        if let Some(pages) = &mut pages {
            pages.write(&homework, path, &student)?;
        }
        match printing {
            Printing::Text => context.console.show(|page| results::draw(page, &homework, &student)),
            Printing::Json => context.console.write(&results::json_line(&homework, &student)),
            Printing::Gradescope => context.console.write(&feedback::gradescope_results(&homework, &student)),
            Printing::Sheet(_) => context.console.complain(|page| results::draw_files(page, &student, true)),
        }
        context.console.flush();
        status = status.max(exit_status(&student));
        class.push(Scores::of(&homework, &student));
    }
    match printing {
        Printing::Sheet(form) => context.console.write(&results::grade_sheet(&homework, &class, form)),
        Printing::Text if class.len() > 1 => context.console.show(|page| results::summary(page, &homework, &class)),
        Printing::Text | Printing::Json | Printing::Gradescope => {}
    }
    Ok(status)
}
