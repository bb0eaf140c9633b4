//! Builds and runs a student's interpreter.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io};

use tempfile::TempDir;

use super::flags::{FILE, FOLDER, Test};
use crate::marking::interpreters::{self, Capture, Ending};
use crate::native::children::{self, Strays};
use crate::native::console::Console;
use crate::native::files;
use crate::semantics::words::{clipped, counted};
use crate::semantics::{Diagnostic, Result};

/// Runs the command of `--build`, if there is one, in `folder`.
pub fn build(test: &Test, folder: &Path, console: &mut Console) -> Result<()> {
    const MOST_BYTES: usize = 16 << 20;
    const SHOWN: usize = 6;
    let Some(line) = &test.build else { return Ok(()) };
    let mut command = shell(line);
    command.current_dir(folder).stdin(Stdio::null());
    let capture =
        children::run(command, test.build_timeout, MOST_BYTES, &mut || console.progress(|| "building…".to_owned()))?;
    let what = match capture.ending {
        Ending::Exited(Some(0)) => return Ok(()),
        Ending::Exited(Some(status)) => format!("fails with exit status {status}"),
        Ending::Exited(None) => "fails: a signal ends it".to_owned(),
        Ending::TimedOut(seconds) => {
            format!("does not end within {}; `--build-timeout` raises that", counted(seconds, "second"))
        }
        Ending::PrintedTooMuch => "prints without end".to_owned(),
    };
    let lines: Vec<&str> =
        capture.output.lines().chain(capture.errors.lines()).filter(|line| !line.trim().is_empty()).collect();
    // A compiler may say where before it says what.
    let first_error =
        lines.iter().position(|line| line.to_lowercase().contains("error")).map(|at| at.saturating_sub(3));
    let shown = lines[first_error.unwrap_or(lines.len().saturating_sub(SHOWN))..].iter().take(SHOWN);
    Err(Diagnostic::usage(format!("the build {what}")).hints(shown.map(|line| clipped(line.trim(), 200))))
}

#[cfg(not(windows))]
fn shell(line: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", line]);
    command
}

#[cfg(windows)]
fn shell(line: &str) -> Command {
    use std::os::windows::process::CommandExt;
    let mut command = Command::new("cmd");
    // cmd.exe knows nothing of the escapes with which other programs' arguments are quoted.
    command.args(["/S", "/C"]).raw_arg(format!("\"{line}\""));
    command
}

/// `word` with `path` for each `mark`. A word with spaces is a command line of its own, as sbt's is, so a path with
/// spaces needs quotes there.
fn filled(word: &str, mark: &str, path: &str) -> String {
    let needs_quotes = word.contains(char::is_whitespace) && path.contains(char::is_whitespace);
    let mut pieces = word.split(mark);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    let mut open = open_quote(&text, None);
    for piece in pieces {
        if needs_quotes && open.is_none() {
            // Between quotes sbt takes a backslash for an escape, and Windows takes either slash.
            text += &format!("\"{}\"", if cfg!(windows) { path.replace('\\', "/") } else { path.to_owned() });
        } else {
            text += path;
        }
        text += piece;
        open = open_quote(piece, open);
    }
    text
}

/// The quote that is open after `text`, given the one that was open before it.
fn open_quote(text: &str, open: Option<char>) -> Option<char> {
    text.chars().filter(|letter| matches!(letter, '"' | '\'')).fold(open, |open, quote| match open {
        None => Some(quote),
        Some(own) => Some(own).filter(|&own| own != quote),
    })
}

pub struct Interpreter<'i> {
    test: &'i Test,
    /// Where the command runs.
    folder: &'i Path,
    console: &'i mut Console,
    strays: &'i Strays,
    progress: String,
    started: Instant,
    /// The fastest and the slowest of the runs that ended by themselves.
    times: Option<(Duration, Duration)>,
}

impl<'i> Interpreter<'i> {
    pub fn new(test: &'i Test, folder: &'i Path, console: &'i mut Console, strays: &'i Strays) -> Self {
        Self { test, folder, console, strays, progress: String::new(), started: Instant::now(), times: None }
    }

    fn time_limit(&self, files: usize, is_patient: bool) -> Duration {
        const FIRST: Duration = Duration::from_secs(30);
        const LEAST: Duration = Duration::from_secs(2);
        const FOR_EACH_FILE: Duration = Duration::from_millis(50);
        let usual = |(_, slowest): (Duration, Duration)| LEAST.max(5 * slowest) * if is_patient { 2 } else { 1 };
        self.test.timeout.or(self.times.map(usual)).unwrap_or(FIRST) + FOR_EACH_FILE * (files as u32 - 1)
    }

    /// The command for `files`, which it writes into `folder`.
    fn command(&self, folder: &Path, files: &[(String, &str)]) -> io::Result<Command> {
        let folder = std::path::absolute(folder)?;
        files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), format!("{text}\n")))?;
        let file = folder.join(&files[0].0);
        let (mark, path) = if self.test.has(FOLDER) { (FOLDER, &folder) } else { (FILE, &file) };
        let fill = |word: &OsString| {
            word.to_str().map_or(word.clone(), |word| filled(word, mark, &path.to_string_lossy()).into())
        };
        let mut command = Command::new(found(&self.test.command[0], self.folder)?);
        command.args(self.test.command[1..].iter().map(fill)).current_dir(self.folder);
        command.stdin(if self.test.has(mark) { Stdio::null() } else { fs::File::open(&file)?.into() });
        Ok(command)
    }
}

/// The file to run for `program` in `folder`. On Windows `sbt` is `sbt.bat`, which only a shell would look for.
fn found(program: &OsString, folder: &Path) -> io::Result<PathBuf> {
    // Elsewhere a relative path starts from the folder that the child is given.
    if !cfg!(windows) {
        return Ok(program.into());
    }
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = [std::path::absolute(folder)?].into_iter().chain(std::env::split_paths(&path));
    let mut files = folders.map(|folder| folder.join(program)).flat_map(|file| {
        let named = file.extension().map(|_| file.clone());
        ["exe", "bat", "cmd"].map(|extension| file.with_added_extension(extension)).into_iter().chain(named)
    });
    Ok(files.find(|file| file.is_file()).unwrap_or_else(|| program.into()))
}

impl interpreters::Command for Interpreter<'_> {
    fn takes_folder(&self) -> bool {
        self.test.has(FOLDER)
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
        if let Ending::Exited(_) = capture.ending {
            let taken = started.elapsed();
            self.times =
                Some(self.times.map_or((taken, taken), |(fastest, slowest)| (fastest.min(taken), slowest.max(taken))));
        } else {
            self.strays.end();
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
