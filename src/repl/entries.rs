//! Running entries, and looking at what they have left behind.

use std::collections::HashMap;
use std::rc::Rc;

use super::Repl;
use super::output::Muted;
use super::stepping::Run;
use crate::semantics::{
    Answer, Diagnostic, Entry, Fault, Form, Judgment, Language, Machine, Markup, MemoryMap, Recorder, Result,
    RunContext, Session, Style,
};

/// One language's environment and memory.
pub struct Workspace {
    pub session: Rc<dyn Session>,
    /// The last entry and the session before it, in case the next line adds to its declaration.
    last: Option<(String, Rc<dyn Session>)>,
}

impl Workspace {
    pub fn new(language: &dyn Language) -> Self {
        Self::holding(language.session())
    }

    pub fn holding(session: Rc<dyn Session>) -> Self {
        Self { session, last: None }
    }

    pub fn extended_by(&self, language: &dyn Language, line: &str) -> Option<&(String, Rc<dyn Session>)> {
        self.last.as_ref().filter(|(previous, _)| language.extends(previous, line))
    }
}

pub const RUN_ABANDONED: &str = "The paused run is abandoned.";

pub fn introduction(language: &dyn Language) -> String {
    format!("{}: {}", language.name(), language.summary())
}

/// Whether `machine`, which began in `session`, has declared a name or changed a cell that `:mem` shows.
fn has_effects(session: &dyn Session, machine: &dyn Machine) -> bool {
    let cells = |memory: Option<MemoryMap>| {
        memory.into_iter().flat_map(|memory| memory.cells).map(|used| (used.cell.address, used.cell.text))
    };
    let before: HashMap<String, String> = cells(session.memory_map()).collect();
    !machine.answer(0).declared.is_empty()
        || cells(machine.inspector().memory_map())
            .any(|(address, now)| before.get(&address).is_some_and(|old| *old != now))
}

impl Repl<'_> {
    pub(super) fn evaluate(&mut self, code: &str) -> Result<()> {
        let language = Rc::clone(&self.state.language);
        let extended = self.workspace().extended_by(&*language, code).cloned().filter(|_| !self.is_stepping());
        let (text, session) = extended.map_or_else(
            || (code.to_owned(), self.session()),
            |(previous, before)| (format!("{previous}\n{code}"), before),
        );
        self.run_entry(&*session, &Entry { form: Form::Prompt, ..self.entry(&text) })?;
        if !self.is_stepping() {
            self.workspace().last = Some((text, session));
        }
        Ok(())
    }

    /// Runs an entry to its end. It counts only if it ends well, and not while another run is paused.
    pub(super) fn run_entry(&mut self, session: &dyn Session, entry: &Entry) -> Result<()> {
        const HEAVIEST_KEPT: usize = 64 << 20;
        let mut run = Run::new(session.start(entry)?, None);
        let outcome = run.timeline.run(&[], None, &mut RunContext::new(entry.limits, &mut self.output));
        let machine = run.timeline.machine();
        let outcome = outcome.and_then(|_| machine.verdict(&entry.limits));
        if outcome.is_ok() {
            let answer = machine.answer(Answer::SCREEN_BUDGET);
            self.output.show(|page| page.answer(&answer));
        }
        let fault = outcome.as_ref().err().map(|error| error.fault);
        if self.is_stepping() {
            if fault.is_none() && has_effects(session, machine) {
                self.output.say(Markup::styled(Style::Faint, "(not kept: a run is paused; `:abort` leaves it)"));
            }
            return outcome;
        }
        if fault.is_none() {
            *self.workspace() = Workspace::holding(machine.session());
        }
        // `:back` can walk this entry too, unless that would displace a run that was stepped on purpose.
        let was_stepped = self.state.run.as_ref().is_some_and(Run::was_stepped);
        if fault == Some(Fault::Runtime) || (fault.is_none() && !was_stepped) {
            self.state.run = (machine.weight() <= HEAVIEST_KEPT).then_some(run);
        }
        outcome
    }

    pub(super) fn show_environment(&mut self, _: &str) -> Result<()> {
        let bindings = self.session().bindings();
        if bindings.is_empty() {
            self.output.say("No name is bound.");
        }
        self.output.show(|page| bindings.iter().for_each(|line| page.verbatim(line)));
        Ok(())
    }

    pub(super) fn show_memory(&mut self, _: &str) -> Result<()> {
        let session = self.session();
        let (memory, stack) = match self.paused() {
            Some(machine) => (
                machine.inspector().memory_map(),
                machine.view(&crate::semantics::ViewOptions { items: 50, ..self.state.settings.view() }).stack,
            ),
            None => (session.memory_map(), session.stack()),
        };
        match (memory, stack) {
            (Some(memory), _) => self.output.show(|page| page.memory(&memory)),
            (None, Some(stack)) => self.output.show(|page| page.stack(&stack, true)),
            (None, None) => {
                self.output.say(format!("{} has no memory: nothing in it can change.", self.state.language.name()))
            }
        }
        Ok(())
    }

    pub(super) fn show_type(&mut self, argument: &str) -> Result<()> {
        let entry = self.program(argument)?;
        let typed: Vec<&str> = self
            .registry
            .all()
            .iter()
            .filter(|language| language.has(Judgment::Type))
            .map(|language| language.name())
            .collect();
        self.state
            .language
            .require(Judgment::Type)
            .map_err(|error| error.hint(format!("these have: {}", typed.join(", "))))?;
        let answer = self.session().type_of(&entry, &mut Recorder::off())?;
        self.output.show(|page| page.answer(&answer));
        Ok(())
    }

    pub(super) fn compare(&mut self, argument: &str) -> Result<()> {
        let entry = self.program(argument)?;
        let Some([small, big]) = self.state.language.rival_semantics() else {
            let others = self.registry.all().iter().filter(|language| language.rival_semantics().is_some());
            let hints = others.map(|language| format!("`:lang {}` has both", language.name()));
            return Err(
                Diagnostic::usage(format!("{} has only static scoping", self.state.language.name())).hints(hints)
            );
        };
        self.state.language.check_syntax(&entry)?;
        let session = self.session();
        let by_small_steps = |context: &mut RunContext| {
            let mut machine = session.start(&entry)?;
            machine.finish(context).map(|()| machine.answer(Answer::SCREEN_BUDGET))
        };
        let by_big_steps = |context: &mut RunContext| session.evaluate(&entry, context, &mut Recorder::off());
        let columns = [self.column(small, &by_small_steps)?, self.column(big, &by_big_steps)?];
        self.output.show(|page| page.side_by_side(&columns));
        Ok(())
    }

    /// A heading, then what `run` prints, then its result or its error.
    fn column(&mut self, heading: &str, run: &dyn Fn(&mut RunContext) -> Result<Answer>) -> Result<Vec<String>> {
        let limits = self.limits();
        let mut muted = Muted::new(&mut self.output);
        let ending = match run(&mut RunContext::new(limits, &mut muted)) {
            Ok(answer) => crate::semantics::words::clipped(&answer.value.unwrap_or_default(), 400),
            Err(error) if error.fault == Fault::Interrupted => return Err(error),
            Err(error) => format!("error: {error}"),
        };
        Ok([heading.to_owned()]
            .into_iter()
            .chain(muted.first_lines.into_iter().map(|line| format!("prints: {line}")))
            .chain([ending])
            .collect())
    }

    pub(super) fn switch_language(&mut self, name: &str) -> Result<()> {
        if name.is_empty() {
            let marker =
                |language: &dyn Language| if language.name() == self.state.language.name() { "* " } else { "  " };
            let rows: Vec<_> = self
                .registry
                .all()
                .iter()
                .map(|language| {
                    (format!("{}{}", marker(&**language), language.name()).into(), language.summary().into())
                })
                .collect();
            self.output.show(|page| page.table(&rows));
            return Ok(());
        }
        let language = self.registry.named(name)?;
        self.enter_language(language.clone());
        self.output.say(introduction(&*language));
        Ok(())
    }

    /// A run, a quiz and breakpoints all belong to the language that is left.
    pub(super) fn enter_language(&mut self, language: Rc<dyn Language>) {
        if language.name() != self.state.language.name() {
            self.forget_run();
            self.state.language = language;
        }
    }

    fn forget_run(&mut self) {
        if self.is_stepping() {
            self.output.say(RUN_ABANDONED);
        }
        let state = &mut self.state;
        (state.run, state.quiz) = (None, None);
        state.files.clear();
        state.breakpoints.clear();
    }

    pub(super) fn reset(&mut self, _: &str) -> Result<()> {
        self.forget_run();
        self.state.workspaces.remove(self.state.language.name());
        self.output.say(format!("{} starts afresh.", self.state.language.name()));
        Ok(())
    }
}
