//! `steplab assignment`.

use std::path::PathBuf;

use clap::Args;

use super::autograder::autograder;
use super::reading::{is_homework, read_homework};
use crate::marking::assignments::{paper, students_copy};
use crate::native::cli::context::{Context, Status};
use crate::render::export::{Paper, latex_sheet};
use crate::semantics::{Diagnostic, Result};

/// Make an assignment's sheet, its key, a copy for students, or an autograder
#[derive(Args)]
#[command(after_help = "The extension of --output says what to write; without it, Markdown is printed.

Examples:
  steplab assignment hw.toml --output sheet.html          or .md, or .tex
  steplab assignment hw.toml --answers --output key.md
  steplab assignment hw.toml --output for-students.toml   with no solution or hidden test
  steplab assignment hw.toml --output autograder.zip      for Gradescope")]
pub struct Assignment {
    /// The assignment, in TOML
    file: PathBuf,
    /// Write the key in place of the sheet
    #[arg(long)]
    answers: bool,
    /// The static Linux binary to put in an autograder [default: this one, if it is such]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

impl Assignment {
    fn check_flags(&self, extension: &str) -> Result<()> {
        let refusal = match extension {
            _ if !is_homework(&self.file) => format!("{} does not end in .toml", self.file.display()),
            "toml" | "zip" if self.answers => format!("`--answers` writes a key, which is not a .{extension} file"),
            "zip" => return Ok(()),
            _ if self.binary.is_some() => "`--binary` goes with `--output autograder.zip`".to_owned(),
            "" | "md" | "txt" | "tex" | "html" | "htm" | "toml" => return Ok(()),
            _ => {
                let error = Diagnostic::usage(format!("`assignment` writes no format that is called .{extension}"));
                return Err(error.hint("use .md, .tex, .html, .toml or .zip"));
            }
        };
        Err(Diagnostic::usage(refusal))
    }

    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let extension = context.output_extension().unwrap_or_default();
        self.check_flags(&extension)?;
        let homework = read_homework(context, &self.file, false)?;
        if homework.is_for_students && (self.answers || extension == "zip") {
            let error = Diagnostic::usage(format!("{} is a copy for students", self.file.display()));
            return Err(error.hint("a key or an autograder is made from the teacher's file"));
        }
        let article = || if self.answers { paper::key(&homework) } else { Ok(paper::sheet(&homework)) };
        let text = match &*extension {
            "zip" => {
                context.write_bytes(&autograder(&homework, self.binary.as_deref())?)?;
                return Ok(Status::Success);
            }
            "toml" => students_copy(&homework),
            "tex" => latex_sheet(&article()?, Paper::default()),
            "html" | "htm" => article()?.html(),
            _ => article()?.markdown(),
        };
        context.console.write(&text);
        Ok(Status::Success)
    }
}
