//! The command line: arguments in, text and an exit status out.

mod arguments;
mod check;
mod counterexample;
mod derive;
mod rules;
mod run;
mod sessions;
mod test;
mod trace;

use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Format, Formatting, Input, LimitFlags, Verb};
use crate::lang::{Registry, lowest_fitting};
use crate::native::console::{Colour, Console};
use crate::native::files;
use crate::render::json::{self, Report};
use crate::semantics::words::{nearest, quoted};
use crate::semantics::{Diagnostic, Entry, Fault, Judgment, Language, Limits, Result, Source};

/// An exit status. Of several, the greatest is reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success,
    Wrong,
    Usage,
    Limit,
}

impl Status {
    fn of(error: Option<&Diagnostic>) -> Self {
        match error.map(|error| error.fault) {
            None | Some(Fault::Interrupted) => Self::Success,
            Some(Fault::Syntax | Fault::Type | Fault::Runtime) => Self::Wrong,
            Some(Fault::Usage) => Self::Usage,
            Some(Fault::Limit) => Self::Limit,
        }
    }
}

/// What every verb has to hand.
struct Context {
    console: Console,
    registry: Registry,
    language: Option<Rc<dyn Language>>,
    flags: LimitFlags,
}

/// A program to work on. Even one that could not be read has a language to report.
struct Job {
    language: Rc<dyn Language>,
    entry: Result<Entry>,
}

/// Clap takes an unknown first word for the REPL's file, so it cannot suggest a command itself.
fn mistyped_verb() -> Option<Diagnostic> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let command = Arguments::command();
    let verb = nearest(&word, command.get_subcommands().map(clap::Command::get_name))?;
    let is_slip = verb != word && word.chars().all(char::is_alphabetic) && !Path::new(&word).exists();
    is_slip.then(|| {
        Diagnostic::usage(format!("there is no command or file {}", quoted(&word)))
            .hint(format!("did you mean `steplab {verb}`?"))
    })
}

/// Runs the `steplab` command with the process's arguments.
pub fn main() -> ExitCode {
    let parsed = Arguments::try_parse();
    if !parsed.as_ref().is_ok_and(|arguments| arguments.file.is_none())
        && let Some(error) = mistyped_verb()
    {
        Console::new(Colour::Auto).complain(|page| page.diagnostic(&error, None));
        return ExitCode::from(Status::Usage as u8);
    }
    let Arguments { verb, file, lang, color, limits } = parsed.unwrap_or_else(|error| error.exit());
    let registry = Registry::default();
    let language = lang.and_then(|name| registry.named(&name).ok());
    let mut context = Context { console: Console::new(color), registry, language, flags: limits };
    let outcome = context.dispatch(verb, file.as_deref());
    let mut status = outcome.unwrap_or_else(|error| context.fail(&error, None));
    context.console.flush();
    match context.console.broken() {
        Some(error) if error.kind() == ErrorKind::BrokenPipe => status = Status::Success,
        Some(error) => status = context.fail(&files::cannot("write to", "standard output", error), None),
        None => {}
    }
    ExitCode::from(status as u8)
}

impl Context {
    fn dispatch(&mut self, verb: Option<Verb>, file: Option<&Path>) -> Result<Status> {
        let Some(verb) = verb else { return self.repl(file) };
        if let Some(file) = file {
            return Err(Diagnostic::usage(format!("{} must come after the command", file.display())));
        }
        match verb {
            Verb::Run(run) => self.run(&run),
            Verb::Trace(trace) => self.trace(&trace),
            Verb::Type { input, json } => Ok(self.type_of(&input, json)),
            Verb::Derive(derive) => self.derive(&derive),
            Verb::Debug(input) => self.debug(&input),
            Verb::Check(check) => self.check(&check),
            Verb::Test(test) => self.test(&test),
            Verb::Counterexample(search) => self.counterexample(&search),
            Verb::Exercise(exercise) => self.exercise(&exercise),
            Verb::Replay { paths, update } => Ok(self.replay(&paths, update)),
            Verb::Rules(rules) => self.rules(&rules),
            Verb::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Arguments::command(), "steplab", &mut script);
                self.console.write(&String::from_utf8_lossy(&script));
                Ok(Status::Success)
            }
        }
    }

    fn limits(&self) -> Limits {
        self.flags.over(Limits::default())
    }

    fn read(&self, path: &Path) -> Result<Rc<Source>> {
        if path == Path::new("-") {
            return files::read_from(io::stdin().lock(), "standard input", &self.limits()).map(Source::typed);
        }
        files::read_source(path, &self.limits())
    }

    /// The languages that `--lang` or the file's extension allows; none if neither says.
    fn named_family(&self, path: Option<&Path>) -> Vec<Rc<dyn Language>> {
        self.language.clone().map_or_else(
            || self.registry.with_extension(&path.map(files::extension).unwrap_or_default()),
            |language| vec![language],
        )
    }

    /// Reads a program and finds its language, preferring one that has rules for `judgment`.
    fn job(&mut self, path: Option<&Path>, text: Option<&str>, judgment: Option<Judgment>) -> Job {
        let source = path.map_or_else(|| Ok(Source::typed(text.unwrap_or_default())), |path| self.read(path));
        let entry = source.map(|source| Entry::program(source, self.limits()));
        let mut family = self.named_family(path);
        if family.is_empty() {
            family = self.registry.default_family();
        }
        let mut language = entry.as_ref().map_or(family[0].clone(), |entry| lowest_fitting(&family, entry));
        if let (Some(judgment), Ok(entry)) = (judgment.filter(|&judgment| !language.has(judgment)), &entry) {
            let fits = |other: &Rc<dyn Language>| other.has(judgment) && other.check_syntax(entry).is_ok();
            language = family.into_iter().find(fits).unwrap_or(language);
        }
        self.console.begin_run();
        Job { language, entry }
    }

    fn job_for(&mut self, input: &Input, judgment: Option<Judgment>) -> Job {
        self.job(input.file.as_deref(), input.text.as_deref(), judgment)
    }

    /// Reports an error on standard error.
    fn fail(&mut self, error: &Diagnostic, language: Option<&str>) -> Status {
        if error.fault != Fault::Interrupted {
            self.console.complain(|page| page.diagnostic(error, language));
        }
        Status::of(Some(error))
    }

    /// Ends the work on one program: with a line of JSON, or with its error if it has one.
    fn conclude(&mut self, report: Report, json: bool) -> Status {
        let status = Status::of(report.error.as_ref());
        match &report.error {
            Some(error) if !json || status == Status::Usage => return self.fail(error, Some(report.language)),
            _ if json => self.console.write(&json::report(report)),
            _ => {}
        }
        status
    }
}

/// The chosen format, if `verb` can write it.
fn format_for(verb: &str, formatting: &Formatting, extra: &[Format]) -> Result<Format> {
    let format = formatting.format();
    if formatting.fragment && format != Format::Latex {
        return Err(Diagnostic::usage("`--fragment` goes with `--format latex`"));
    }
    let is_known = matches!(format, Format::Text | Format::Json | Format::Latex) || extra.contains(&format);
    if is_known {
        Ok(format)
    } else {
        Err(Diagnostic::usage(format!("`{verb}` cannot write that format"))
            .hint(format!("see `steplab {verb} --help`")))
    }
}
