//! Reads a person's marks from a grade sheet, as a spreadsheet saves one.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::marking::assignments::Homework;
use crate::marking::assignments::student::StudentMarks;
use crate::native::cli::context::Context;
use crate::native::files;
use crate::render::harmless;
use crate::render::sheet::points_text;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Result, file_name};

/// For each student who has a row, the score in each problem's cell.
pub struct Overrides(HashMap<PathBuf, Vec<Option<f64>>>);

/// A spreadsheet that writes decimal commas parts its cells with semicolons.
fn separator(text: &str) -> u8 {
    let first_line = text.lines().next().unwrap_or_default();
    let count = |separator: &u8| first_line.bytes().filter(|byte| byte == separator).count();
    [b'\t', b';', b','].into_iter().max_by_key(count).unwrap_or(b',')
}

/// The student whom a row names: by the whole path, or else by its last part if only one has that.
fn student_named<'s>(cell: &str, students: &'s [PathBuf]) -> Option<&'s PathBuf> {
    let name = |path: &Path| harmless(&path.to_string_lossy(), &[]).replace('\\', "/");
    let cell = cell.replace('\\', "/");
    let spellings = [&*cell, cell.trim_start_matches('\'')];
    let is_alike = |path: &&PathBuf| spellings.iter().any(|cell| file_name(cell) == file_name(&name(path)));
    let alike: Vec<&PathBuf> = students.iter().filter(is_alike).collect();
    let exact = alike.iter().find(|path| spellings.contains(&&*name(path)));
    exact.or(alike.first().filter(|_| alike.len() == 1)).copied()
}

fn score(cell: &str, points: f64) -> std::result::Result<Option<f64>, String> {
    if cell.is_empty() {
        return Ok(None);
    }
    match cell.replace(',', ".").parse::<f64>() {
        // The sheet shows points to two decimals.
        Ok(score) if (0.0..=points + 0.005).contains(&score) => Ok(Some(score.abs().min(points))),
        _ => Err(format!("{} is not a mark from 0 to {}", quoted(cell), points_text(points))),
    }
}

impl Overrides {
    /// The sheet may be the file that the new one replaces, so a row with no student is then an error.
    pub fn read(context: &mut Context, path: &Path, homework: &Homework, students: &[PathBuf]) -> Result<Self> {
        let text = files::read(path, &context.limits())?;
        let at = |line: u64, message: String| Diagnostic::usage(format!("{}:{line}: {message}", path.display()));
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator(&text)).flexible(true).trim(csv::Trim::All);
        let mut reader = builder.from_reader(text.as_bytes());
        let titles = reader.headers().map_err(|error| at(1, error.to_string()))?.clone();
        let column = |title: &str| titles.iter().position(|own| own.eq_ignore_ascii_case(title));
        let columns: Vec<_> =
            (1..=homework.problems.len()).map(|number| column(&format!("problem {number}"))).collect();
        let Some(names) = column("file").filter(|_| columns.iter().any(Option::is_some)) else {
            let error = at(1, "this is not a grade sheet".to_owned());
            return Err(error.hint("it needs a column `file` and one such as `problem 1`, as `--csv` writes them"));
        };
        let mut rows = HashMap::new();
        for row in reader.records() {
            let row = row.map_err(|error| at(error.position().map_or(1, csv::Position::line), error.to_string()))?;
            let line = row.position().map_or(1, csv::Position::line);
            let name = row.get(names).unwrap_or_default();
            if name.is_empty() {
                continue;
            }
            let Some(student) = student_named(name, students) else {
                let error = at(line, format!("{} is not among the students being marked", quoted(name)));
                if context.is_output(path) {
                    return Err(error.hint("the new sheet would lose this row, so write it to another file"));
                }
                context.console.complain(|page| page.warning(&error));
                continue;
            };
            let mut scores = Vec::new();
            for (number, (column, problem)) in (1..).zip(columns.iter().zip(&homework.problems)) {
                let cell = column.and_then(|column| row.get(column)).unwrap_or_default();
                scores.push(score(cell, problem.points).map_err(|why| at(line, format!("problem {number}: {why}")))?);
            }
            if rows.insert(student.clone(), scores).is_some() {
                return Err(at(line, format!("{} has a second row", quoted(name))));
            }
        }
        Ok(Self(rows))
    }

    /// Puts in the sheet's marks that differ from steplab's, and gives a note on each that replaces one.
    pub fn apply(&self, homework: &Homework, path: &Path, student: &mut StudentMarks) -> Vec<String> {
        let mut notes = Vec::new();
        let given = self.0.get(path).into_iter().flatten();
        for (number, ((given, mark), problem)) in (1..).zip(given.zip(&mut student.marks).zip(&homework.problems)) {
            let own = mark.score(problem.points).map(points_text);
            let Some(given) = given.filter(|&given| Some(points_text(given)) != own) else { continue };
            let (name, shown) = (&student.name, points_text(given));
            notes.extend(own.map(|own| format!("note: {name}, problem {number}: the sheet's {shown} replaces {own}")));
            mark.share = Some(if problem.points > 0.0 { given / problem.points } else { 1.0 });
            mark.is_by_hand = true;
        }
        notes
    }
}
