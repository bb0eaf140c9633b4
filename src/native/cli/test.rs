//! `steplab test`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};
use std::{fs, io};

use clap::{Args, value_parser};
use tempfile::TempDir;

use super::context::{Context, Status};
use crate::marking::interpreters::{self, Capture, Ending, Options};
use crate::native::console::Console;
use crate::native::{children, files};
use crate::render::json;
use crate::semantics::{Diagnostic, Result};

const FILE: &str = "{}";
const FOLDER: &str = "{dir}";

/// Find the wrong rules in a student's own interpreter
#[derive(Args)]
#[command(after_help = "Examples:
  steplab test --lang jsy4 -- sbt \"run --debug --keep-going {dir}\"
  steplab test --lang stack -- ocaml interp_02.ml")]
pub struct Test {
    /// The interpreter and its arguments, in which `{}` is a program's file and `{dir}` a folder of them. With neither,
    /// the program goes to standard input
    #[arg(required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
    /// Print a line of JSON for each finding
    #[arg(long)]
    json: bool,
    /// The same seed gives the same generated programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs to generate [default: 60, or 300 with `{dir}`]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(0..=100_000))]
    count: Option<u32>,
    /// The time limit of one run [default: 30 for the first, then five times the slowest so far, and at least 2]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("it must be a number from 0.001 to 86400")
}

impl Test {
    pub fn run(&self, context: &mut Context) -> Result<Status> {
        let taught = "it tests JavaScripty (`jsy3`, `jsy4`, `jsy5` and their editions), `stack` and `scala`";
        let language =
            context.language.clone().ok_or_else(|| Diagnostic::usage("`test` needs `--lang`").hint(taught))?;
        let mut course = interpreters::course_of(&language, &context.registry)
            .ok_or_else(|| Diagnostic::usage(format!("`test` has no programs for {}", language.name())).hint(taught))?;
        let has = |mark: &str| self.command.iter().any(|word| word.to_string_lossy().contains(mark));
        if has(FILE) && has(FOLDER) {
            return Err(Diagnostic::usage("the command has both `{}` and `{dir}`; give one of them"));
        }
        Console::catch_termination();
        let as_json = context.wants_json(self.json);
        let mut interpreter = Interpreter {
            test: self,
            takes: [has(FILE), has(FOLDER)],
            console: &mut context.console,
            progress: String::new(),
            started: Instant::now(),
            times: None,
        };
        let options = Options { seed: self.seed, count: self.count.map(|count| count as usize) };
        let report = interpreters::test(&mut *course, &mut interpreter, &options)?;
        if as_json {
            report.records().for_each(|record| context.console.write(&json::line(&record)));
            context.console.complain(|page| report.draw_summary(page));
        } else {
            context.console.show(|page| {
                report.draw_findings(page, &*language);
                report.draw_summary(page);
            });
        }
        Ok(match (report.has_findings(), report.is_interrupted) {
            (true, _) => Status::Wrong,
            // A script must not take a test that was cut short for a pass.
            (false, true) => Status::Limit,
            (false, false) => Status::Success,
        })
    }
}

struct Interpreter<'i> {
    test: &'i Test,
    /// Whether it takes a file, and whether a folder.
    takes: [bool; 2],
    console: &'i mut Console,
    progress: String,
    started: Instant,
    /// The fastest and the slowest of the runs that ended by themselves.
    times: Option<(Duration, Duration)>,
}

impl Interpreter<'_> {
    fn time_limit(&self, files: usize, is_patient: bool) -> Duration {
        const FIRST: Duration = Duration::from_secs(30);
        const LEAST: Duration = Duration::from_secs(2);
        const FOR_EACH_FILE: Duration = Duration::from_millis(50);
        let usual = |(_, slowest): (Duration, Duration)| LEAST.max(5 * slowest) * if is_patient { 2 } else { 1 };
        self.test.timeout.or(self.times.map(usual)).unwrap_or(FIRST) + FOR_EACH_FILE * (files as u32 - 1)
    }

    /// The command for `files`, which it writes into `folder`.
    fn command(&self, folder: &Path, files: &[(String, &str)]) -> io::Result<std::process::Command> {
        files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), format!("{text}\n")))?;
        let file = folder.join(&files[0].0);
        let filled = |word: &OsString| match word.to_str() {
            Some(word) if self.takes[1] => word.replace(FOLDER, &folder.to_string_lossy()).into(),
            Some(word) => word.replace(FILE, &file.to_string_lossy()).into(),
            None => word.clone(),
        };
        let mut command = std::process::Command::new(found(&self.test.command[0]));
        command.args(self.test.command[1..].iter().map(filled));
        command.stdin(if self.takes.contains(&true) { Stdio::null() } else { fs::File::open(&file)?.into() });
        Ok(command)
    }
}

/// On Windows `sbt` is `sbt.bat`, which only a shell would look for.
fn found(program: &OsString) -> PathBuf {
    let path = std::env::var_os("PATH").filter(|_| cfg!(windows)).unwrap_or_default();
    let mut files = std::env::split_paths(&path)
        .flat_map(|folder| ["exe", "bat", "cmd"].map(|extension| folder.join(program).with_added_extension(extension)));
    files.find(|file| cfg!(windows) && file.is_file()).unwrap_or_else(|| program.into())
}

impl interpreters::Command for Interpreter<'_> {
    fn takes_folder(&self) -> bool {
        self.takes[1]
    }

    fn run(&mut self, files: &[(String, &str)], is_patient: bool) -> Result<Capture> {
        const MOST_BYTES: usize = 1 << 20;
        const FOR_EACH_FILE: usize = 1 << 15;
        let cannot = |error| files::cannot("write programs to", std::env::temp_dir().display(), &error);
        let folder = TempDir::with_prefix("steplab-").map_err(cannot)?;
        let command = self.command(folder.path(), files).map_err(cannot)?;
        let (time, started) = (self.time_limit(files.len(), is_patient), Instant::now());
        let Self { console, progress, .. } = self;
        let most_bytes = MOST_BYTES + FOR_EACH_FILE * (files.len() - 1);
        let capture = children::run(command, time, most_bytes, &mut || console.progress(|| progress.clone()))?;
        if let (Ending::Exited(_), taken) = (capture.ending, started.elapsed()) {
            self.times =
                Some(self.times.map_or((taken, taken), |(fastest, slowest)| (fastest.min(taken), slowest.max(taken))));
        }
        Ok(capture)
    }

    fn show_progress(&mut self, text: &str) -> Result<()> {
        self.progress = format!("{text}…");
        self.console.progress(|| self.progress.clone())
    }

    /// With a command that takes 0.1 s, this leaves time for one last run that loops before the minute is over.
    fn is_late(&self) -> bool {
        const USUAL: Duration = Duration::from_secs(50);
        self.started.elapsed() > USUAL.max(self.times.map_or(USUAL, |(fastest, _)| 400 * fastest))
    }
}
