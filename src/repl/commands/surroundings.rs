//! Gives a program that uses the session's names to another language.

use std::rc::Rc;

use super::loading::{mentions, session_for};
use crate::repl::context::Context;
use crate::repl::output::Muted;
use crate::repl::run::title;
use crate::semantics::{
    Diagnostic, Entry, Fault, LAST_VALUE, Language, Result, RunContext, Session, Source, ViewOptions,
};

/// A program, and where each of two languages runs it.
pub struct Surroundings {
    pub entry: Entry,
    pub sessions: [Rc<dyn Session>; 2],
}

/// Whether `entry` means something else in `session` than on its own.
fn uses_names(language: &dyn Language, session: &dyn Session, entry: &Entry) -> bool {
    // Other languages refuse a name that is not bound, which tells it from one that the program binds itself.
    let finds_out_late = !language.has_calls_and_cells() || session.stack().is_some();
    if finds_out_late {
        mentions(language, entry, &session.names())
    } else {
        language.session().start(entry).is_err() && session.start(entry).is_ok()
    }
}

/// `entry` with the values of the session's names put in, unless it needs more than that, such as a memory.
fn closed(language: &dyn Language, session: &dyn Session, entry: &Entry) -> Option<Entry> {
    let machine = session.start(entry).ok().filter(|_| session.stack().is_none())?;
    let text = machine.view(&ViewOptions { budget: ViewOptions::EXACT.budget, ..ViewOptions::DATA }).term.text;
    let closed = language.program_of_state(&Entry { source: Source::typed(text), ..entry.clone() }).ok()?;
    language.session().start(&closed).is_ok().then_some(closed)
}

/// The session that the current language's entries so far make in `language`.
fn replayed(context: &mut Context, language: &dyn Language) -> Result<Rc<dyn Session>> {
    let workspace = &context.state.workspaces.current;
    let has_store = workspace.session.stack().is_some() || workspace.session.memory_map().is_some();
    let last_value = [LAST_VALUE.to_owned()];
    let mut session = language.session();
    for (index, kept) in workspace.kept.iter().enumerate() {
        let is_used = workspace.kept.get(index + 1).is_none_or(|next| mentions(language, &next.entry, &last_value));
        if !(kept.declares || has_store || is_used) {
            continue;
        }
        let outcome = session.start(&kept.entry).and_then(|mut machine| {
            machine.finish(&mut RunContext::new(kept.entry.limits, &mut Muted::new(context.output)))?;
            Ok(machine.session())
        });
        session = outcome.map_err(|error| {
            if error.fault == Fault::Interrupted {
                return error;
            }
            let (name, entry) = (language.name(), title(&kept.entry.source));
            let message = format!("the program uses earlier entries, and {entry} fails in {name}: {error}");
            Diagnostic::usage(message).hint("write all that the program needs after the two languages")
        })?;
    }
    Ok(session)
}

pub fn surroundings(context: &mut Context, languages: &[Rc<dyn Language>; 2], entry: Entry) -> Result<Surroundings> {
    let (current, session) = (context.state.language(), session_for(context, &context.state.session(), &entry));
    let empty = languages.each_ref().map(|language| language.session());
    if !uses_names(&*current, &*session, &entry) {
        return Ok(Surroundings { entry, sessions: empty });
    }
    context.output.excuse();
    if let Some(entry) = closed(&*current, &*session, &entry) {
        return Ok(Surroundings { entry, sessions: empty });
    }
    let mut session_in = |language: &Rc<dyn Language>| match context.state.debugger.is_paused() {
        _ if Rc::ptr_eq(language, &current) => Ok(Rc::clone(&session)),
        true => Err(Diagnostic::usage(format!(
            "the program uses the paused run's memory, which {} has not",
            language.name()
        ))),
        false => replayed(context, &**language),
    };
    Ok(Surroundings { sessions: [session_in(&languages[0])?, session_in(&languages[1])?], entry })
}
