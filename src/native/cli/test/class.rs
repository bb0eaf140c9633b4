//! `steplab test --each`. Every student is tested by a process of their own, so that none can spoil another's test.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use tempfile::TempDir;

use super::flags::{Test, TestFormat};
use super::kept;
use crate::marking::interpreters::{Class, Course, Grade, Progress};
use crate::native::cli::context::{Context, Status};
use crate::native::{children, files, paths};
use crate::render::json;
use crate::semantics::words::{clipped, counted, listed};
use crate::semantics::{Diagnostic, Fault, Result};

/// How to test one student.
struct Examiner<'e> {
    test: &'e Test,
    program: PathBuf,
    language: &'static str,
    flags: Vec<String>,
    /// Of this program, the language and the flags.
    digest: u64,
    scratch: TempDir,
    is_stopped: AtomicBool,
}

/// A grade and whether an earlier run gave it, or why there is none.
type Outcome = std::result::Result<(Grade, bool), (Fault, String)>;

impl<'e> Examiner<'e> {
    fn new(test: &'e Test, context: &Context, course: &dyn Course) -> Result<Self> {
        let program = std::env::current_exe().map_err(|error| files::cannot("find", "steplab's own file", &error))?;
        let cannot = |error| files::cannot("write programs to", std::env::temp_dir().display(), &error);
        let loaded = context.language.as_ref().and_then(|language| context.registry.loaded(language));
        let language = course.language().name();
        let lang = context.lang_flag.as_deref().filter(|_| loaded.is_some()).unwrap_or(language);
        let mut flags = test.flags_for_one();
        flags.push(format!("--lang={lang}"));
        flags.extend(context.flags.0.iter().map(|(name, value)| format!("--{name}={value}")));
        let rules: Vec<&str> = loaded.iter().flat_map(|loaded| &loaded.files).map(|file| file.text.as_str()).collect();
        Ok(Self {
            digest: kept::digest((kept::fingerprint(&program), rules, &flags, &test.command)),
            scratch: TempDir::with_prefix("steplab-").map_err(cannot)?,
            is_stopped: AtomicBool::new(false),
            test,
            program,
            language,
            flags,
        })
    }

    /// Of all that a student's grade depends on, with any file that the commands name, such as a script for the class.
    fn digest(&self, folder: &Path) -> u64 {
        let words = self.test.command.iter().filter_map(|word| word.to_str()).chain(self.test.build.as_deref());
        let names = words.flat_map(|word| word.split([' ', '"', '\'', '=']).chain([word]));
        let named: Vec<u64> = names
            .map(|name| folder.join(name))
            .filter(|path| path.is_file())
            .map(|path| kept::fingerprint(&path))
            .collect();
        kept::digest((self.digest, kept::fingerprint(folder), named))
    }

    fn grade(&self, folder: &Path) -> Outcome {
        if !self.test.fresh
            && let Some(grade) = kept::grade(folder, self.language, self.digest(folder))
        {
            return Ok((grade, true));
        }
        let grade = self.test_anew(folder).map_err(|error| (error.fault, error.message.clone()))?;
        // A failure to build or to start may lie with this machine, so it is tried again next time.
        if grade.progress == Progress::Tested {
            kept::keep_grade(folder, self.language, self.digest(folder), &grade);
        }
        Ok((grade, false))
    }

    fn test_anew(&self, folder: &Path) -> Result<Grade> {
        const MOST_BYTES: usize = 16 << 20;
        if !folder.is_dir() {
            return Err(Diagnostic::usage("this is not a folder; unpack it into one"));
        }
        let mut each = OsString::from("--each=");
        each.push(folder);
        let mut command = Command::new(&self.program);
        command.args(["test", "--format=grade"]).args(&self.flags).arg(each).arg("--").args(&self.test.command);
        // What it leaves behind if it is ended goes with the scratch folder.
        command.env(if cfg!(windows) { "TMP" } else { "TMPDIR" }, self.scratch.path());
        command.env_remove("STEPLAB_EDITION").stdin(Stdio::null());
        let mut poll = || match self.is_stopped.load(Ordering::Relaxed) {
            true => Err(Diagnostic::new(Fault::Interrupted, "interrupted")),
            false => Ok(()),
        };
        let capture = children::run(command, Duration::MAX, MOST_BYTES, &mut poll)?;
        serde_json::from_str(&capture.output).map_err(|_| {
            let said = capture.errors.lines().find_map(|line| line.strip_prefix("error: "));
            Diagnostic::usage(clipped(said.unwrap_or("the test was ended before it gave a grade"), 400))
        })
    }
}

/// The folders of the class, and the archives that should have been folders.
fn students(class: &Path, context: &mut Context) -> Result<Vec<PathBuf>> {
    let is_student = |path: &PathBuf| {
        !path.is_file() || ["zip", "tar", "gz", "tgz", "7z", "rar"].contains(&&*files::extension(path))
    };
    let (students, mut others): (Vec<PathBuf>, Vec<PathBuf>) =
        paths::entries_of(class)?.into_iter().partition(is_student);
    if !students.iter().any(|path| path.is_dir()) {
        let error = Diagnostic::usage(format!("there is no folder in {}", class.display()));
        return Err(error.hint("`--each` takes a folder that holds a folder for each student"));
    }
    others.retain(|path| !["csv", "rules"].contains(&&*files::extension(path)));
    if !others.is_empty() {
        let names: Vec<String> = others.iter().map(|path| path.display().to_string()).collect();
        let warning =
            Diagnostic::usage(format!("only folders are students, so this leaves out {}", listed(&names, "and")));
        context.console.complain(|page| page.warning(&warning));
    }
    Ok(students)
}

pub fn test_each(
    test: &Test,
    context: &mut Context,
    class: &Path,
    course: &dyn Course,
    format: TestFormat,
) -> Result<Status> {
    let students = students(class, context)?;
    let examiner = Examiner::new(test, context, course)?;
    let jobs = test.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel::<(usize, Outcome)>();
    let mut waiting: Vec<Option<Grade>> = vec![None; students.len()];
    let mut graded = Class(Vec::new());
    let mut done = 0;
    let mut kept = 0;
    std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, jobs.min(students.len())) {
            let (examiner, students, next) = (&examiner, &students, &next);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for index in
                    indices.take_while(|&index| index < students.len() && !examiner.is_stopped.load(Ordering::Relaxed))
                {
                    let _ = sender.send((index, examiner.grade(&students[index])));
                }
            });
        }
        while context.console.progress(|| format!("{done} of {}…", counted(students.len(), "student"))).is_ok() {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok((index, outcome)) => {
                    let untested =
                        |(fault, message)| Grade::untested(Progress::Unusable, &Diagnostic::new(fault, message), &[]);
                    done += 1;
                    kept += usize::from(matches!(outcome, Ok((_, true))));
                    waiting[index] = Some(outcome.map_or_else(untested, |(grade, _)| grade));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            // Students are shown in order, whichever is done first.
            while let Some(grade) = waiting.get_mut(graded.0.len()).and_then(Option::take) {
                let name = students[graded.0.len()].display().to_string();
                match format {
                    TestFormat::Text => context.console.show(|page| grade.draw(page, &name)),
                    TestFormat::Json => context.console.write(&json::line(&grade.json(&name))),
                    TestFormat::Csv | TestFormat::Gradescope | TestFormat::Grade => {}
                }
                graded.0.push((name, grade));
            }
        }
        examiner.is_stopped.store(true, Ordering::Relaxed);
    });
    if graded.0.len() < students.len() {
        let all = counted(students.len(), "student");
        context.console.complain(|page| {
            page.paragraph(format!("Interrupted after {done} of {all}. The same command goes on from there."))
        });
        return Ok(Status::Limit);
    }
    if kept > 0 {
        let folders = counted(kept, "unchanged folder");
        context.console.complain(|page| {
            page.paragraph(format!("An earlier run gave the grades of {folders}; `--fresh` tests all again."))
        });
    }
    if format == TestFormat::Csv {
        context.console.write(&test.sheet(&graded, course.language()));
    }
    if format == TestFormat::Text {
        context.console.show(|page| {
            page.verbatim("");
            graded.draw_summary(page);
        });
    } else {
        context.console.complain(|page| graded.draw_summary(page));
    }
    Ok(if graded.0.iter().all(|(_, grade)| grade.is_faultless()) { Status::Success } else { Status::Wrong })
}
