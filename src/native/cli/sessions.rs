//! The REPL, `steplab debug` and `steplab replay`.

use std::path::{Path, PathBuf};

use similar::{Algorithm, ChangeTag};

use super::flags::Input;
use super::{Context, Job, Status};
use crate::native::files;
use crate::render::Page;
use crate::repl::Repl;
use crate::repl::transcript::{Exchange, Transcript};
use crate::semantics::words::counted;
use crate::semantics::{Diagnostic, Limits, Markup, Result, Source, Style};

/// The transcripts in `path`, in order: itself, or the `.session` files in and under it.
fn transcripts_in(path: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    if !path.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let listing = std::fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = listing.map_err(|error| files::cannot("read", path.display(), &error))?;
    entries.sort();
    // A link to a folder is not followed, since it could lead round in a circle.
    entries.retain(|entry| if entry.is_dir() { !entry.is_symlink() } else { files::extension(entry) == "session" });
    entries.iter().try_for_each(|entry| transcripts_in(entry, found))
}

/// The lines in which an exchange's output differs, numbered as in its file.
fn draw_difference(page: &mut Page, name: &str, exchange: &Exchange, actual: &str) {
    const CONTEXT: usize = 2;
    const LONGEST_ALIGNED: usize = 2000;
    page.line(
        &Markup::styled(Style::Heading, format!("{name}:{}: ", exchange.line))
            .and(exchange.echo().next().unwrap_or_default()),
    );
    let expected: Vec<&str> = exchange.output.iter().map(|line| line.trim_end()).collect();
    let actual: Vec<&str> = actual.lines().map(str::trim_end).collect();
    // Aligning is quadratic, so only a stretch from the first difference on is shown.
    let same = expected
        .iter()
        .zip(&actual)
        .take_while(|(expected, actual)| expected == actual)
        .count()
        .saturating_sub(CONTEXT);
    let stretch = |length: usize| same..length.min(same + LONGEST_ALIGNED);
    let operations =
        similar::capture_diff(Algorithm::Myers, &expected, stretch(expected.len()), &actual, stretch(actual.len()));
    for change in similar::group_diff_ops(operations, CONTEXT)
        .iter()
        .flatten()
        .flat_map(|operation| operation.iter_changes(&expected, &actual))
    {
        let number = change.old_index().map_or(String::new(), |index| exchange.output_lines[index].to_string());
        let (sign, style) = match change.tag() {
            ChangeTag::Equal => (' ', Style::Faint),
            ChangeTag::Delete => ('-', Style::Error),
            ChangeTag::Insert => ('+', Style::Success),
        };
        page.line(&Markup::styled(style, format!("{number:>5} {sign} {}", change.value())));
    }
}

impl Context {
    pub(super) fn repl(&mut self, file: Option<&Path>) -> Result<Status> {
        let job = file.map(|file| self.job(Some(file), None, None));
        self.open_repl(job, file, false)
    }

    pub(super) fn debug(&mut self, input: &Input) -> Result<Status> {
        let job = self.job_for(input, None);
        // A program that cannot start is the end of it: there is no step 0 to open at.
        if let Ok(Err(error)) = job.entry.as_ref().map(|entry| job.language.session().start(entry)) {
            return Ok(self.fail(&error, Some(job.language.name())));
        }
        self.open_repl(Some(job), input.file.as_deref(), true)
    }

    fn open_repl(&mut self, job: Option<Job>, path: Option<&Path>, steps: bool) -> Result<Status> {
        let language =
            job.as_ref().map(|job| job.language.clone()).or(self.language.clone()).unwrap_or(self.registry.first());
        let entry = job.map(|job| job.entry).transpose()?;
        let mut repl = Repl::new(&mut self.console, self.registry.clone(), language);
        self.flags.0.iter().try_for_each(|&(name, value)| repl.preset(name, value))?;
        let first = entry.map(|entry| (entry.source, path.filter(|&path| path != Path::new("-"))));
        repl.interact(first, steps).map_err(|error| Diagnostic::usage(format!("{error:#}")))?;
        Ok(Status::Success)
    }

    pub(super) fn replay(&mut self, paths: &[PathBuf], update: bool) -> Status {
        let mut status = Status::Success;
        for path in paths {
            let mut found = Vec::new();
            let listed = transcripts_in(path, &mut found);
            let is_empty =
                found.is_empty().then(|| Diagnostic::usage(format!("there is no .session file in {}", path.display())));
            if let Some(error) = listed.err().or(is_empty) {
                status = status.max(self.fail(&error, None));
            }
            for file in found {
                status = status.max(self.replay_file(&file, update).unwrap_or_else(|error| self.fail(&error, None)));
            }
        }
        status
    }

    fn replay_file(&mut self, path: &Path, update: bool) -> Result<Status> {
        let name = path.display().to_string();
        let limits = files::for_transcripts(&self.limits());
        let text = if path == Path::new("-") {
            files::read_from(std::io::stdin(), "standard input", &limits)
        } else {
            files::read(path, &limits)
        }?;
        // Passing would hide that a redirection or a download has failed.
        if text.trim().is_empty() {
            return Err(Diagnostic::usage(format!("{name} is empty, so there is nothing to replay")));
        }
        let mut transcript = Transcript::parse(&Source::new(Some(name.clone()), text))?;
        let played = Repl::replay_afresh(&mut self.console, &transcript, path, self.flags.over(Limits::widest()));
        let (mut differences, mut prompts_differ) = (0, false);
        for (exchange, played) in transcript.exchanges.iter_mut().zip(played) {
            prompts_differ |= exchange.prompt != played.prompt;
            if !exchange.expects(&played.output) {
                differences += 1;
                if !update {
                    self.console.show(|page| draw_difference(page, &name, exchange, &played.output));
                }
            }
            (exchange.prompt, exchange.output) =
                (played.prompt.to_owned(), played.output.lines().map(str::to_owned).collect());
        }
        let is_rewritten = update && (differences > 0 || prompts_differ);
        if is_rewritten {
            if path == Path::new("-") {
                return Err(Diagnostic::usage("`--update` needs a file to rewrite"));
            }
            crate::native::draft::write(path, &transcript.text())?;
        }
        let inputs = counted(transcript.exchanges.len(), "input");
        let (style, verdict, status) = match differences {
            _ if is_rewritten => {
                (Style::Success, format!("updated, {differences} of {inputs} changed"), Status::Success)
            }
            0 => (Style::Success, format!("ok, {inputs}"), Status::Success),
            _ => (Style::Error, format!("the output differs for {differences} of {inputs}"), Status::Wrong),
        };
        self.console.show(|page| page.line(&Markup::from(format!("{name}: ")).with(style, verdict)));
        self.console.flush();
        Ok(status)
    }
}
