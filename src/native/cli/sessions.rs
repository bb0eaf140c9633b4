//! The REPL, `steplab debug` and `steplab replay`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Context as _;
use similar::{Algorithm, ChangeTag};

use super::context::{Context, Job, Status};
use super::flags::Input;
use crate::native::console::Console;
use crate::native::{draft, files, paths, terminal};
use crate::render::Page;
use crate::repl::{self, Agreement, Exchange, Played, Repl, Transcript};
use crate::semantics::words::counted;
use crate::semantics::{Diagnostic, Limits, Markup, Result, Source, Style};

/// The lines in which an exchange's output differs, numbered as in its file.
fn draw_difference(page: &mut Page, name: &str, exchange: &Exchange, played: &Played) {
    const CONTEXT: usize = 2;
    const LONGEST_ALIGNED: usize = 2000;
    page.line(
        &Markup::styled(Style::Heading, format!("{name}:{}: ", exchange.line))
            .and(exchange.echo().next().unwrap_or_default()),
    );
    if exchange.prompt != played.prompt {
        page.line(&Markup::styled(Style::Error, format!("      the prompt is `{}>` here", played.prompt)));
    }
    let expected: Vec<&str> = exchange.output.iter().map(|line| line.trim_end()).collect();
    let actual: Vec<&str> = played.output.lines().map(str::trim_end).collect();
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

/// Reads and performs entries until the input ends, after doing `first`.
fn interact(mut repl: Repl, console: &mut Console, first: impl FnOnce(&mut Repl, &mut Console)) -> anyhow::Result<()> {
    let is_terminal = io::stdin().is_terminal();
    if is_terminal { Console::catch_ctrl_c() } else { Console::end_at_ctrl_c() }.context("cannot catch Ctrl-C")?;
    console.always_wraps = true;
    console.has_person = is_terminal;
    if is_terminal {
        repl.greet(console);
    }
    first(&mut repl, console);
    if is_terminal {
        terminal::read_terminal(&mut repl, console).context("cannot read from the terminal")?;
    } else {
        terminal::read_pipe(&mut repl, console).context("cannot read standard input")?;
    }
    repl.finish(console);
    Ok(())
}

fn open(context: &mut Context, job: Option<Job>, path: Option<&Path>, steps: bool) -> Result<Status> {
    let chosen = job.as_ref().map(|job| job.language.clone()).or(context.language.clone());
    let language = chosen.unwrap_or(context.registry.first());
    let entry = job.map(|job| job.entry).transpose()?;
    // A transcript must carry a rule file, so the session begins with the entry that reads it.
    let loaded = context.registry.loaded(&language).and_then(|loaded| loaded.files.first()?.name.clone());
    let is_named = context.registry.named(language.name()).is_ok_and(|named| std::rc::Rc::ptr_eq(&named, &language));
    let rule_file = loaded.or((!is_named).then(|| format!("{}.rules", language.name())));
    let mut repl =
        Repl::new(context.registry.clone(), if rule_file.is_some() { context.registry.first() } else { language });
    context.flags.0.iter().try_for_each(|&(name, value)| repl.preset(name, value))?;
    rule_file.iter().for_each(|file| repl.prepare(&mut context.console, &format!(":lang {file}")));
    let start = |repl: &mut Repl, console: &mut Console| {
        let path = path.filter(|&path| path != Path::new("-"));
        entry.iter().for_each(|entry| repl.start_with(console, &entry.source, path, steps));
    };
    interact(repl, &mut context.console, start).map_err(|error| Diagnostic::usage(format!("{error:#}")))?;
    Ok(Status::Success)
}

pub fn repl(context: &mut Context, file: Option<&Path>) -> Result<Status> {
    let job = file.map(|file| context.job(Some(file), None, None));
    open(context, job, file, false)
}

pub fn debug(context: &mut Context, input: &Input) -> Result<Status> {
    let job = context.job_for(input, None);
    // A program that cannot start is the end of it: there is no step 0 to open at.
    if let Ok(Err(error)) = job.entry.as_ref().map(|entry| job.language.session().start(entry)) {
        return Ok(context.fail(&error, Some(job.language.name())));
    }
    open(context, Some(job), input.file.as_deref(), true)
}

pub fn replay(context: &mut Context, paths: &[PathBuf], update: bool) -> Status {
    let mut status = Status::Success;
    for path in paths {
        let found = paths::files_under(path, &|file| files::extension(file) == "session").and_then(|found| {
            let none = || Diagnostic::usage(format!("there is no .session file in {}", path.display()));
            Some(found).filter(|found| !found.is_empty()).ok_or_else(none)
        });
        for file in found.inspect_err(|error| status = status.max(context.fail(error, None))).unwrap_or_default() {
            status = status.max(replay_file(context, &file, update).unwrap_or_else(|error| context.fail(&error, None)));
        }
    }
    status
}

/// Replaces a transcript, and keeps its kind of line end.
fn rewrite(path: &Path, text: &str) -> Result<()> {
    if path == Path::new("-") {
        return Err(Diagnostic::usage("`--update` needs a file to rewrite"));
    }
    let old = if path.is_file() { std::fs::read(path).unwrap_or_default() } else { Vec::new() };
    let count = |end: u8| old.iter().filter(|&&byte| byte == end).count();
    draft::write(path, &if 2 * count(b'\r') > count(b'\n') { text.replace('\n', "\r\n") } else { text.to_owned() })
}

fn replay_file(context: &mut Context, path: &Path, update: bool) -> Result<Status> {
    let (name, limits) = (path.display().to_string(), context.limits().for_transcripts());
    let text = match path == Path::new("-") {
        true => files::read_from(io::stdin(), "standard input", &limits),
        false => files::read(path, &limits),
    }?;
    // Passing would hide that a redirection or a download has failed.
    if text.trim().is_empty() {
        return Err(Diagnostic::usage(format!("{name} is empty, so there is nothing to replay")));
    }
    let source = Source::new(Some(name.clone()), text);
    let (transcript, ceiling) = (Transcript::parse(&source)?, context.flags.over(Limits::widest()));
    let console = &mut context.console;
    let played = repl::replay(console, &transcript, path, ceiling);
    for (exchange, played) in transcript.exchanges.iter().zip(&played) {
        match played.agreement {
            Agreement::Differs if !update => console.show(|page| draw_difference(page, &name, exchange, played)),
            Agreement::PassedOver => console.show(|page| {
                let entry = exchange.echo().next().unwrap_or_default();
                page.line(&format!("{name}:{}: `{entry}` is {}", exchange.line, Played::PASSED_OVER).into())
            }),
            _ => {}
        }
    }
    let differences = played.iter().filter(|played| played.agreement == Agreement::Differs).count();
    let inputs = counted(played.len(), "input");
    let again = |transcript: &Transcript| repl::replay(console, transcript, path, ceiling);
    let updated = if update { repl::updated(&source, transcript, played, again)? } else { None };
    let (style, verdict, status) = match (updated, differences) {
        (Some(text), _) => {
            rewrite(path, &text)?;
            (Style::Success, format!("updated, {differences} of {inputs} changed"), Status::Success)
        }
        (None, 0) => (Style::Success, format!("ok, {inputs}"), Status::Success),
        (None, _) => (Style::Error, format!("the output differs for {differences} of {inputs}"), Status::Wrong),
    };
    console.show(|page| page.line(&Markup::from(format!("{name}: ")).with(style, verdict)));
    console.flush();
    Ok(status)
}
