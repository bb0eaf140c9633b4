//! Where an entry's program comes from: its own text, or a file.

use std::path::PathBuf;
use std::rc::Rc;

use super::languages;
use crate::lang::{Registry, is_rule_file, lowest_fitting};
use crate::marking::interpreters;
use crate::repl::context::{Context, Origin, ProgramArgument, State};
use crate::repl::host::{FileKind, Host};
use crate::repl::log::{ProgramFile, Recording};
use crate::repl::paths;
use crate::semantics::{
    Diagnostic, Entry, JudgmentKind, LAST_VALUE, Language, Limits, Machine, Result, Session, Source,
};

/// A file's real path and its text. In a transcript only an ordinary file will do, as a pipe could block for ever.
pub fn read_file(host: &dyn Host, origin: &Origin, spelling: &str, limits: &Limits) -> Result<(PathBuf, String)> {
    let path = paths::resolve(host, spelling, origin.transcript());
    if !origin.is_typed() && host.kind(&path) == Some(FileKind::Other) {
        return Err(Diagnostic::usage(format!("cannot read {spelling}: it is not an ordinary file")));
    }
    Ok((host.real_path(&path), host.read(&path, spelling, limits)?))
}

/// The current language, unless the file's extension or contents call for another.
fn language_for(registry: &Registry, current: &Rc<dyn Language>, spelling: &str, entry: &Entry) -> Rc<dyn Language> {
    // Someone who has chosen a language of another edition stays in that edition.
    let registry = registry.following(&**current);
    let family = registry.with_extension(&paths::extension(spelling));
    let is_from_rules = !registry.all().iter().any(|language| Rc::ptr_eq(language, current));
    if family.is_empty() || (is_from_rules && current.check_syntax(entry).is_ok()) {
        return Rc::clone(current);
    }
    let lowest = lowest_fitting(&family, entry);
    let is_kin = family.iter().any(|language| Rc::ptr_eq(language, current));
    let stays = is_kin && (current.check_syntax(entry).is_ok() || lowest.check_syntax(entry).is_err());
    if stays { Rc::clone(current) } else { lowest }
}

/// The language in which a file of `code` would run, if the current one cannot read it.
pub fn language_for_paste(state: &State, code: &str) -> Option<Rc<dyn Language>> {
    let (current, entry) = (state.language(), state.entry(code));
    current.check_syntax(&entry).err().filter(|error| !error.unfinished)?;
    let other = language_for(&state.registry, &current, &format!("paste.{}", current.extensions().first()?), &entry);
    state.workspaces.of(Rc::clone(&other)).session.start(&entry).is_ok().then_some(other)
}

/// What `:load` needs to read `text`, the file at `spelling`, in the current language.
pub fn keeping_language(state: &State, spelling: &str, text: &str) -> String {
    let current = state.language();
    match Rc::ptr_eq(&language_for(&state.registry, &current, spelling, &state.entry(text)), &current) {
        true => spelling.to_owned(),
        false => format!("{spelling} as {}", current.name()),
    }
}

/// Reads the file that an entry spells just before its last `bytes_after` bytes.
pub fn read_text(context: &mut Context, spelling: &str, bytes_after: usize) -> Result<Entry> {
    let (path, text) = match context.origin.attachment(None) {
        Some(text) => (None, text),
        // Whether a file can be read is not the same from one day to the next, so a failure is not recorded.
        None => read_file(context.output.host, context.origin, spelling, &context.limits())
            .map(|(path, text)| (Some(path), text))
            .inspect_err(|_| context.recording = Recording::Never)?,
    };
    let source = Source::new(Some(paths::file_name(spelling)), text);
    let spelling = spelling.to_owned();
    context.reads.program =
        Some(ProgramFile { spelling, bytes_after, path, source: Rc::clone(&source), language: None });
    Ok(Entry { source, ..context.entry("") })
}

/// A course's answer file that does not show its program has it beside it, under the same name.
fn program_beside(context: &Context, spelling: &str, entry: &Entry) -> Option<String> {
    let (stem, rest) = spelling.rsplit_once(".ans").filter(|_| paths::extension(spelling) == "ans")?;
    interpreters::program_in(&entry.source, None, &context.state.registry)?.err()?;
    let beside = format!("{stem}.{}{rest}", interpreters::PROGRAM_EXTENSION);
    let path = paths::resolve(context.output.host, &beside, context.origin.transcript());
    (context.origin.attachment(None).is_some() || context.output.host.kind(&path).is_some()).then_some(beside)
}

/// Reads `FILE` or `FILE as L`, and switches to the language that it needs.
pub fn read_program(context: &mut Context, argument: &str) -> Result<Entry> {
    let is_language = |name: &str| is_rule_file(name) || context.state.registry.named(name).is_ok();
    let split = argument.rsplit_once(" as ").filter(|(_, name)| is_language(name.trim()));
    let (spelling, chosen) = split.map_or((argument, None), |(file, name)| (file.trim_end(), Some(name.trim())));
    let mut entry = read_text(context, spelling, argument.len() - spelling.len())?;
    let beside = program_beside(context, spelling, &entry);
    if let Some(beside) = &beside {
        entry = read_text(context, beside, argument.len() - spelling.len())?;
    }
    let spelling = beside.as_deref().unwrap_or(spelling);
    let named = chosen.map(|chosen| languages::workspace_named(context, chosen)).transpose()?;
    let current = named.as_ref().map_or(context.state.language(), |workspace| Rc::clone(&workspace.language));
    // The file may be what a course's driver printed, with the program somewhere in it.
    let read_in = |registry: &Registry| match interpreters::program_in(&entry.source, Some(&current), registry) {
        Some(found) => found.map(|program| (program.language, program.source)),
        None => Ok((language_for(registry, &current, spelling, &entry), Rc::clone(&entry.source))),
    };
    // A transcript is played in no edition, so that it replays the same for everyone.
    let registry = &context.state.registry;
    let (mut language, mut source) = read_in(&registry.without_edition())?;
    if let Some(file) = &mut context.reads.program
        && context.origin.is_typed()
        && chosen.is_none()
        && registry.edition().is_some()
    {
        let in_replay = language;
        (language, source) = read_in(registry)?;
        file.language = (!Rc::ptr_eq(&language, &in_replay)).then(|| language.name());
    }
    let (entry, name) = (Entry { source, ..entry }, paths::file_name(spelling));
    if languages::enter(context, named.unwrap_or_else(|| context.state.workspaces.of(language))) {
        context.output.say(format!("Switched to {} for {name}.", context.state.language().name()));
    }
    context.state.debugger.files.push(Rc::clone(&entry.source));
    Ok(entry)
}

/// A command's code, or the file that `@FILE` names.
pub fn program(context: &mut Context, argument: &str) -> Result<Entry> {
    match argument.strip_prefix('@') {
        Some(file) => read_program(context, file.trim_start()),
        None => Ok(context.entry(argument)),
    }
}

/// Remembers `argument`, whose file has just been read, for `:reload`.
pub fn note_program(context: &mut Context, argument: &str, is_stepped: bool) {
    // A transcript's paths start from its own folder, and a typed `:reload` does not.
    let is_played = context.origin.transcript().is_some();
    let text = match context.reads.program.as_ref().filter(|_| is_played) {
        Some(ProgramFile { path: Some(path), bytes_after, .. }) => {
            format!("{}{}", path.display(), &argument[argument.len() - bytes_after..])
        }
        _ => argument.to_owned(),
    };
    context.state.last_program = Some(ProgramArgument { text, is_stepped });
}

/// Whether `entry` has one of `names` as a word.
pub fn mentions(language: &dyn Language, entry: &Entry, names: &[String]) -> bool {
    language.lexicon().code_tokens(&entry.source.text).any(|token| names.iter().any(|name| name == token.text))
}

/// `session`, in which the last value has its name if `entry` uses that. A session with declarations sees to it itself.
pub fn session_for(context: &mut Context, session: &Rc<dyn Session>, entry: &Entry) -> Rc<dyn Session> {
    let (workspace, name) = (&context.state.workspaces.current, LAST_VALUE.to_owned());
    let language = &*workspace.language;
    let is_typed = entry.source.name.is_none();
    let value =
        workspace.last_value.as_ref().filter(|_| is_typed && mentions(language, entry, std::slice::from_ref(&name)));
    let named =
        value.and_then(|value| session.define(&name, &Entry { source: Rc::clone(value), ..entry.clone() }).ok());
    let takes_it = |named: &Rc<dyn Session>| !language.has(JudgmentKind::Step) || named.start(entry).is_ok();
    match named.filter(|named| !session.names().contains(&name) && takes_it(named)) {
        Some(named) => {
            context.output.excuse();
            named
        }
        None => Rc::clone(session),
    }
}

/// Pauses `entry` at step 0, after warning of what it probably does not mean.
pub fn start(context: &mut Context, session: &dyn Session, entry: &Entry) -> Result<Box<dyn Machine>> {
    let machine = session.start(entry)?;
    context.state.language().warnings(entry).iter().for_each(|warning| context.output.warn(warning));
    Ok(machine)
}
