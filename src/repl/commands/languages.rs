//! Choosing a language, and reading one from a rule file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::lang::is_rule_file;
use crate::repl::context::Context;
use crate::repl::host::FileKind;
use crate::repl::log::Recording;
use crate::repl::paths;
use crate::repl::run::Debugger;
use crate::repl::transcript::Attachment;
use crate::repl::workspaces::{RuleFile, Workspace};
use crate::rule_files;
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Diagnostic, Language, Markup, Result, Source, Style};

pub const RUN_ABANDONED: &str = "The paused run is abandoned.";

/// Such as `the 2024 edition`.
pub fn edition_of(language: &dyn Language) -> Option<String> {
    let later = language.aliases().iter().filter_map(|alias| Some(alias.rsplit_once('-')?.1));
    let years: Vec<&str> = [language.edition()?].into_iter().chain(later).collect();
    Some(format!("the {} edition{}", listed(&years, "and"), if years.len() > 1 { "s" } else { "" }))
}

fn description(language: &dyn Language) -> String {
    let edition =
        edition_of(language).filter(|_| language.edition().is_some_and(|year| !language.summary().contains(year)));
    language.summary().to_owned() + &edition.map_or(String::new(), |edition| format!(" ({edition})"))
}

pub fn introduction(language: &dyn Language) -> String {
    format!("{}: {}", language.name(), description(language))
}

/// The language in a rule file, read afresh. What it reads goes into the transcript.
fn read_rules(context: &mut Context, name: &str, transcript: Option<&Path>) -> Result<Rc<dyn Language>> {
    let limits = context.limits();
    let (host, origin) = (&*context.output.host, context.origin);
    let (carried, lent) = (&mut context.reads.rule_files, &context.state.lent_files);
    let (is_played, mut is_readable) = (origin.attachments.iter().any(|file| file.name.is_some()), true);
    let from_disk = |name: &str| {
        let path = paths::resolve(host, name, transcript);
        match host.kind(&path) {
            None => Ok(lent.iter().find(|file| file.name.as_deref() == Some(name)).map(|file| file.text.clone())),
            // Messages quote a rule file, and one may come from a stranger, so it cannot name a file of another kind.
            Some(FileKind::File) if is_rule_file(&host.real_path(&path).to_string_lossy()) => {
                host.read(&path, name, &limits).map(Some)
            }
            Some(_) => Err(Diagnostic::usage(format!("cannot read {name}: it is not a file that ends in .rules"))),
        }
    };
    let chosen = context.state.registry.choose(name, &mut |asked| {
        let asked = asked.replace('\\', "/");
        let text = if is_played { Ok(origin.attachment(Some(&asked))) } else { from_disk(&asked) };
        // A built-in file is carried too, or a file of its name could take its place in a replay.
        let built_in = || rule_files::built_in_file(name).filter(|_| asked == name).map(|file| file.text.clone());
        let text = text.map(|text| text.or_else(built_in));
        is_readable &= text.as_ref().is_ok_and(|text| text.is_some() || asked != name);
        let Some(text) = text? else { return Ok(None) };
        if carried.iter().all(|file| file.name.as_ref() != Some(&asked)) {
            carried.push(Attachment { name: Some(asked.clone()), text: text.clone() });
        }
        Ok(Some(Source::new(Some(asked), text)))
    });
    if !is_readable {
        context.recording = Recording::Never;
    }
    chosen
}

/// A workspace for a rule file as it is now, with the definitions made under its last reading.
fn reread(context: &mut Context, name: String, transcript: Option<PathBuf>) -> Result<Workspace> {
    let language = read_rules(context, &name, transcript.as_deref())?;
    for warning in context.state.registry.loaded(&language).iter().flat_map(|loaded| &loaded.warnings) {
        context.output.warn(warning);
    }
    let mut fresh = Workspace::new(language, Some(RuleFile { name, transcript }));
    fresh.rule_texts =
        context.state.registry.loaded(&fresh.language).map(|loaded| loaded.files.clone()).unwrap_or_default();
    let old = context.state.workspaces.all().find(|old| old.is_for_language_of(&fresh));
    for (name, term) in old.map(|old| old.definitions.clone()).unwrap_or_default() {
        if let Err(error) = fresh.define(&name, &context.entry(&term)) {
            context.output.warn(&Diagnostic::usage(format!("{} is no longer defined: {error}", quoted(&name))));
        }
    }
    Ok(fresh)
}

/// The language of a name, or of the path of a rule file.
pub fn language_named(context: &mut Context, spelling: &str) -> Result<Rc<dyn Language>> {
    match paths::portable(spelling) {
        name if is_rule_file(&name) => read_rules(context, &name, context.origin.transcript()),
        _ => context.state.registry.named(spelling),
    }
}

/// The workspace of a language's name, or of the path of a rule file.
pub fn workspace_named(context: &mut Context, spelling: &str) -> Result<Workspace> {
    match paths::portable(spelling) {
        name if is_rule_file(&name) => reread(context, name, context.origin.transcript().map(Path::to_owned)),
        _ => Ok(context.state.workspaces.of(context.state.registry.named(spelling)?)),
    }
}

/// A run, a quiz and breakpoints all belong to the language that is left.
fn forget_run(context: &mut Context) {
    if context.state.debugger.is_paused() {
        context.output.say(RUN_ABANDONED);
    }
    context.state.debugger = Debugger::default();
    context.state.quiz = None;
}

/// Makes `workspace` the current one, and says whether that is a change.
pub fn enter(context: &mut Context, workspace: Workspace) -> bool {
    let is_change = !Rc::ptr_eq(&workspace.language, &context.state.language());
    if is_change {
        forget_run(context);
        context.state.workspaces.enter(workspace);
    }
    is_change
}

fn list(context: &mut Context) {
    let (registry, current) = (&context.state.registry, context.state.language());
    let registry = &registry.without_edition().following(&*current);
    let mut shown = registry.principal();
    for workspace in context.state.workspaces.all() {
        let is_shown = shown.iter().any(|language| Rc::ptr_eq(language, &workspace.language));
        if !is_shown && (workspace.rule_file.is_some() || Rc::ptr_eq(&workspace.language, &current)) {
            shown.push(Rc::clone(&workspace.language));
        }
    }
    let row = |language: &Rc<dyn Language>| {
        let marker = if Rc::ptr_eq(language, &current) { "* " } else { "  " };
        (Markup::from(marker).and(language.name()), description(&**language).into())
    };
    let is_other = |name: &&str| shown.iter().all(|language| language.name() != *name);
    let editions: Vec<&str> = registry.all().iter().map(|language| language.name()).filter(is_other).collect();
    let files: Vec<&str> =
        rule_files::built_in_names().filter(|name| is_other(name) && !editions.contains(name)).collect();
    context.output.explain(|page| {
        page.table(&shown.iter().map(row).collect::<Vec<_>>());
        page.hanging(&Markup::styled(Style::Faint, "Other editions: "), &editions.join(", ").into());
        page.hanging(
            &Markup::styled(Style::Faint, "From rule files: "),
            &format!("{}, or any FILE.rules", files.join(", ")).into(),
        );
    });
}

pub fn switch_language(context: &mut Context, name: &str) -> Result<()> {
    if name.is_empty() {
        list(context);
        return Ok(());
    }
    if name.contains('\\') {
        context.recording = Recording::As(format!(":lang {}", paths::portable(name)));
    }
    let workspace = workspace_named(context, name)?;
    enter(context, workspace);
    context.output.remark(introduction(&*context.state.language()));
    Ok(())
}

/// Reads the current language's rule file again, if it has one.
pub fn reload(context: &mut Context) -> Result<()> {
    let language = context.state.language().name();
    let Some(RuleFile { name, transcript }) = context.state.workspaces.current.rule_file.clone() else { return Ok(()) };
    let workspace =
        reread(context, name.clone(), transcript).map_err(|error| error.hint(format!("{language} stays as it was")))?;
    enter(context, workspace);
    context.output.remark(format!("Read {name} again."));
    Ok(())
}

pub fn reset(context: &mut Context, _: &str) -> Result<()> {
    forget_run(context);
    let current = &mut context.state.workspaces.current;
    let rule_texts = std::mem::take(&mut current.rule_texts);
    *current = Workspace { rule_texts, ..Workspace::new(Rc::clone(&current.language), current.rule_file.take()) };
    context.output.say(format!("{} starts afresh.", current.language.name()));
    Ok(())
}
