//! What every verb has to hand: the console, the languages, the limits, and ways to read a program and to report on it.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::rc::Rc;

use super::flags::{Format, Formatting, Input, LimitFlags};
use crate::lang::{Registry, is_rule_file, lowest_fitting};
use crate::native::console::Console;
use crate::native::draft::Draft;
use crate::native::{files, paths};
use crate::render::json::{self, ProgramReport};
use crate::render::{Page, Screen};
use crate::semantics::{Diagnostic, Entry, Fault, JudgmentKind, Language, Limits, Markup, Result, Source, Style};

const EDITION_VARIABLE: &str = "STEPLAB_EDITION";

/// An exit status. Of several, the greatest is reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    Wrong,
    Usage,
    Limit,
}

impl Status {
    pub fn of(error: Option<&Diagnostic>) -> Self {
        match error.map(|error| error.fault) {
            None | Some(Fault::Interrupted) => Self::Success,
            Some(Fault::Syntax | Fault::Type | Fault::Runtime) => Self::Wrong,
            Some(Fault::Usage) => Self::Usage,
            Some(Fault::Limit) => Self::Limit,
        }
    }
}

pub struct Context {
    pub console: Console,
    pub registry: Registry,
    /// What `--lang` chose.
    pub language: Option<Rc<dyn Language>>,
    /// How `--lang` spelt it, which for a rule file is not its name.
    pub lang_flag: Option<String>,
    pub flags: LimitFlags,
    /// Where the console writes, under `--output`.
    output: Option<Draft>,
}

/// A program to work on. Even one that could not be read has a language to report.
pub struct Job {
    pub language: Rc<dyn Language>,
    pub entry: Result<Entry>,
}

impl Context {
    pub fn new(console: Console, flags: LimitFlags) -> Self {
        Self { console, registry: Registry::default(), language: None, lang_flag: None, flags, output: None }
    }

    /// Takes the edition from the flag, or else from the environment.
    pub fn choose_edition(&mut self, flag: Option<&str>) -> Result<()> {
        let variable = std::env::var_os(EDITION_VARIABLE).unwrap_or_default();
        // `set STEPLAB_EDITION=2024 && …` in cmd.exe keeps the space.
        self.registry = match (flag, variable.to_string_lossy().trim()) {
            (Some(edition), _) => self.registry.in_edition(edition)?,
            (None, "") => return Ok(()),
            (None, edition) => (self.registry.in_edition(edition))
                .map_err(|error| error.hint(format!("the variable {EDITION_VARIABLE} asks for it")))?,
        };
        Ok(())
    }

    /// The language that `name` means in a flag: a known name, or the path of a rule file.
    pub fn language_named(&mut self, name: &str) -> Result<Rc<dyn Language>> {
        let limits = self.limits();
        let language = self.registry.choose(name, &mut |path| files::read_rule_file(Path::new(path), &limits))?;
        for warning in self.registry.loaded(&language).iter().flat_map(|loaded| &loaded.warnings) {
            self.console.complain(|page| page.warning(warning));
        }
        Ok(language)
    }

    pub fn choose_language(&mut self, name: &str, has_edition_flag: bool) -> Result<()> {
        let language = self.language_named(name)?;
        if has_edition_flag {
            self.warn_of_edition(&*language, &format!("`--lang {name}`"));
        }
        (self.language, self.lang_flag) = (Some(language), Some(name.to_owned()));
        Ok(())
    }

    /// Says so if `choice` names a language outside the edition that was asked for.
    fn warn_of_edition(&mut self, language: &dyn Language, choice: &str) {
        if let (Some(asked), Some(own)) = (self.registry.edition(), language.edition())
            && self.registry.is_out_of_edition(language)
        {
            let twin = format!("{}-{asked}", language.name().split('-').next().unwrap_or_default());
            let warning = Diagnostic::usage(format!("{choice} means the {own} edition, and not that of {asked}"))
                .hints(self.registry.named(&twin).ok().map(|_| format!("for that one, say `--lang {twin}`")));
            self.console.complain(|page| page.warning(&warning));
        }
    }

    /// Sends standard output to a file, which [`Self::finish`] puts in place.
    pub fn write_to(&mut self, path: &Path) -> Result<()> {
        let draft = Draft::new(path)?;
        let rule_files =
            self.language.iter().filter_map(|language| self.registry.loaded(language)).flat_map(|loaded| &loaded.files);
        rule_files.flat_map(|file| &file.name).try_for_each(|name| draft.spare(Path::new(name)))?;
        self.console.redirect(draft.writer()?);
        self.output = Some(draft);
        Ok(())
    }

    /// The extension of `--output`, in lower case.
    pub fn output_extension(&self) -> Option<String> {
        self.output.as_ref().map(|draft| files::extension(draft.path()))
    }

    /// Whether to write JSON: `--json`, or the extension of `--output`, asks for it.
    pub fn wants_json(&self, flag: bool) -> bool {
        flag || self.output_extension().is_some_and(|extension| Format::of_extension(&extension) == Some(Format::Json))
    }

    /// The format for `verb` to write, and the screen to draw it on if it is text.
    pub fn format(&self, verb: &str, formatting: &Formatting, extra: &[Format]) -> Result<(Format, Screen)> {
        let screen = self.console.screen();
        let screen = formatting.width.map_or(screen, |width| Screen { width: width.into(), wraps: true, ..screen });
        Ok((formatting.format(verb, self.output_extension().as_deref(), extra)?, screen))
    }

    pub fn draw(&mut self, screen: Screen, draw: impl FnOnce(&mut Page)) {
        self.console.write(&Page::drawn(screen, draw));
    }

    /// Sees the output to its end, and gives the status to exit with.
    pub fn finish(mut self, status: Status) -> Status {
        self.console.flush();
        let name = self.output.as_ref().map_or("standard output".into(), |draft| draft.path().display().to_string());
        let written = match (self.console.broken(), self.output.take()) {
            (Some(error), _) if error.kind() == ErrorKind::BrokenPipe => return Status::Success,
            (Some(error), _) => Err(files::cannot("write to", name, error)),
            // A command that has failed with nothing to show leaves the old file alone.
            (None, Some(draft)) if status == Status::Success || !draft.is_empty() => {
                // The process is about to end anyway, and ending now could leave the draft under its own name.
                let _ = Console::catch_ctrl_c();
                draft.keep()
            }
            (None, _) => Ok(()),
        };
        written.map_or_else(|error| self.fail(&error, None), |()| status)
    }

    pub fn limits(&self) -> Limits {
        self.flags.over(Limits::default())
    }

    /// Fails if `input` is where `--output` goes.
    pub fn spare(&self, input: &Path) -> Result<()> {
        self.output.as_ref().map_or(Ok(()), |draft| draft.spare(input))
    }

    pub fn is_output(&self, path: &Path) -> bool {
        self.output.as_ref().is_some_and(|draft| draft.replaces(path))
    }

    /// The folder that the output goes to.
    pub fn output_folder(&self) -> &Path {
        self.output.as_ref().map_or(Path::new("."), |draft| files::folder(draft.path()))
    }

    /// Writes what is not text to the file of `--output`.
    pub fn write_bytes(&self, bytes: &[u8]) -> Result<()> {
        let Some(draft) = &self.output else { return Err(Diagnostic::usage("say where to write, with `--output`")) };
        let mut file = draft.writer()?;
        file.write_all(bytes).map_err(|error| {
            // An empty draft leaves the old file alone.
            let _ = file.set_len(0);
            files::cannot("write", draft.path().display(), &error)
        })
    }

    pub fn read(&self, path: &Path) -> Result<Rc<Source>> {
        if path == Path::new("-") {
            return files::read_from(io::stdin().lock(), "standard input", &self.limits()).map(Source::typed);
        }
        self.spare(path)?;
        files::read_source(path, &self.limits())
    }

    /// The languages that `--lang` or the file's extension allows; none if neither says.
    pub fn named_family(&self, path: Option<&Path>) -> Vec<Rc<dyn Language>> {
        self.language.clone().map_or_else(
            || self.registry.with_extension(&path.map(files::extension).unwrap_or_default()),
            |language| vec![language],
        )
    }

    fn read_program(&self, path: &Path) -> Result<Rc<Source>> {
        let name = path.display().to_string();
        if self.language.is_none() && is_rule_file(&name) {
            let error = Diagnostic::usage(format!("{name} is a rule file, not a program"));
            return Err(error.hint(format!("give it as `--lang {name}`, and a program after it")));
        }
        self.read(path)
    }

    /// Reads a program and finds its language, preferring one that has rules for `judgment`.
    pub fn job(&mut self, path: Option<&Path>, text: Option<&str>, judgment: Option<JudgmentKind>) -> Job {
        let source = path.map_or_else(|| Ok(Source::typed(text.unwrap_or_default())), |path| self.read_program(path));
        let entry = source.map(|source| Entry::program(source, self.limits()));
        let mut family = self.named_family(path);
        if family.is_empty() {
            family = self.registry.default_family();
        }
        let mut language = family[0].clone();
        if let Ok(entry) = &entry {
            language = lowest_fitting(&family, entry);
            let name = entry.source.name.as_deref().unwrap_or("this program");
            if let Some(judgment) = judgment.filter(|&judgment| !language.has(judgment)) {
                let fits = |other: &&Rc<dyn Language>| other.has(judgment) && other.check_syntax(entry).is_ok();
                language = family.iter().find(fits).cloned().unwrap_or(language);
            }
            if family.len() == 1 && self.language.is_none() {
                self.warn_of_edition(&*language, &format!("the extension of {name}"));
            } else if family.len() > 1
                && self.registry.is_out_of_edition(&*language)
                && language.check_syntax(entry).is_ok()
            {
                let (own, edition) = (language.name(), language.edition().unwrap_or_default());
                let note =
                    format!("only a later edition can read {name}, so it is taken as {own}, of the {edition} edition");
                self.console.complain(|page| page.paragraph(Markup::styled(Style::Hint, "note").and(": ").and(note)));
            }
        }
        self.console.begin_run();
        Job { language, entry }
    }

    pub fn job_for(&mut self, input: &Input, judgment: Option<JudgmentKind>) -> Job {
        match input.file.as_deref().map(paths::only_match).transpose() {
            Ok(path) => self.job(path.as_deref(), input.text.as_deref(), judgment),
            Err(error) => Job { language: self.registry.first(), entry: Err(error) },
        }
    }

    /// Reports on standard error what a program is allowed to say, but probably does not mean.
    pub fn warn_about(&mut self, job: &Job) {
        for warning in job.entry.iter().flat_map(|entry| job.language.warnings(entry)) {
            self.console.complain(|page| page.warning(&warning));
        }
    }

    /// Reports an error on standard error.
    pub fn fail(&mut self, error: &Diagnostic, language: Option<&str>) -> Status {
        if error.fault != Fault::Interrupted {
            self.console.complain(|page| page.diagnostic(error, language));
        }
        Status::of(Some(error))
    }

    /// Ends the work on one program: with a line of JSON, or with its error if it has one.
    pub fn conclude(&mut self, report: ProgramReport, json: bool) -> Status {
        let status = Status::of(report.error.as_ref());
        match &report.error {
            Some(error) if !json || status == Status::Usage => return self.fail(error, Some(report.language)),
            _ if json => self.console.write(&json::report(report)),
            _ => {}
        }
        status
    }
}
