//! What `steplab test` can be told.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum, value_parser};

use crate::native::cli::context::Context;
use crate::semantics::{Diagnostic, Result};

pub const FILE: &str = "{}";
pub const FOLDER: &str = "{dir}";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TestFormat {
    Text,
    Json,
    /// A grade sheet, with a column for each rule
    Csv,
    /// Gradescope's results.json, for one student
    Gradescope,
    /// What `--each` reads from the process that tests one student
    #[value(hide = true)]
    Grade,
}

/// Find the wrong rules in a student's own interpreter
#[derive(Args)]
#[command(after_help = "Examples:
  steplab test --lang jsy4 -- sbt \"run --debug --keep-going {dir}\"
  steplab test --lang fae.rules -- python3 interp.py \"{}\"
  steplab test --lang stack --each class --build \"ocamlopt interp_02.ml -o interp\" -o grades.csv -- ./interp

The commands run with your own rights.")]
pub struct Test {
    /// The interpreter and its arguments, in which `{}` is a program's file and `{dir}` a folder of them. With neither,
    /// the program goes to standard input
    #[arg(required = true, trailing_var_arg = true)]
    pub(super) command: Vec<OsString>,
    /// Run only the programs that failed in the last test in this folder
    #[arg(long, conflicts_with_all = ["each", "csv", "excel", "count", "seed"])]
    pub(super) retest: bool,
    /// A shell command to run once beforehand
    #[arg(long, value_name = "COMMAND")]
    pub(super) build: Option<String>,
    /// Test in each folder of CLASS, and grade each student
    #[arg(long, value_name = "CLASS")]
    pub(super) each: Option<PathBuf>,
    /// How many students to test at once [default: one for each processor]
    #[arg(long, value_name = "N", requires = "each", value_parser = value_parser!(u16).range(1..=256))]
    pub(super) jobs: Option<u16>,
    /// Test every student again, even one whose folder has not changed since an earlier run
    #[arg(long, requires = "each")]
    pub(super) fresh: bool,
    /// What to write [default: text, or what the extension of --output says]
    #[arg(long, value_enum)]
    format: Option<TestFormat>,
    /// Print a line of JSON for each finding, or with --each for each student
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// The same as `--format csv`
    #[arg(long, conflicts_with_all = ["format", "json"])]
    csv: bool,
    /// The grade sheet in the form that Excel opens with accents intact
    #[arg(long, conflicts_with = "json")]
    pub(super) excel: bool,
    /// The same seed gives the same generated programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,
    /// How many programs to generate [default: 60, or 300 with `{dir}`]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(0..=100_000))]
    pub(super) count: Option<u32>,
    /// The time limit of one run [default: 30 for the first, then five times the slowest so far, and at least 2]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
    /// The time limit of one build
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "300")]
    pub(super) build_timeout: Duration,
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("it must be a number from 0.001 to 86400")
}

impl Test {
    pub(super) fn format(&self, context: &Context) -> Result<TestFormat> {
        let is_sheet = self.csv || self.excel || (!self.json && context.output_extension().as_deref() == Some("csv"));
        let format = match self.format {
            Some(format) => format,
            None if is_sheet => TestFormat::Csv,
            None if context.wants_json(self.json) => TestFormat::Json,
            None => TestFormat::Text,
        };
        match format {
            _ if self.excel && format != TestFormat::Csv => {
                Err(Diagnostic::usage("`--excel` goes with `--format csv`"))
            }
            TestFormat::Csv | TestFormat::Gradescope | TestFormat::Grade if self.retest => {
                Err(Diagnostic::usage("a grade needs a whole test, and `--retest` runs only the last failures"))
            }
            _ => Ok(format),
        }
    }

    pub(super) fn has(&self, mark: &str) -> bool {
        self.command.iter().any(|word| word.to_string_lossy().contains(mark))
    }

    pub(super) fn check_command(&self) -> Result<()> {
        if self.has(FILE) && self.has(FOLDER) {
            return Err(Diagnostic::usage("the command has both `{}` and `{dir}`; give one of them"));
        }
        // This is what PowerShell passes for a block, which is what it takes bare braces for.
        if self.command.iter().any(|word| word == "-encodedCommand")
            && self.command.iter().any(|word| word == "-inputFormat")
        {
            return Err(Diagnostic::usage("PowerShell has taken the braces in the command for a block")
                .hint("put them in quotes: \"{}\" or \"{dir}\""));
        }
        Ok(())
    }

    /// The flags by which another process tests one student in the same way.
    pub(super) fn flags_for_one(&self) -> Vec<String> {
        let mut flags =
            vec![format!("--seed={}", self.seed), format!("--build-timeout={}", self.build_timeout.as_secs_f64())];
        flags.extend(self.count.map(|count| format!("--count={count}")));
        flags.extend(self.timeout.map(|timeout| format!("--timeout={}", timeout.as_secs_f64())));
        flags.extend(self.build.as_ref().map(|build| format!("--build={build}")));
        flags
    }
}
