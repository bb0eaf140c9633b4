//! A run, which is a configuration and the remaining program, and the session that a run starts from and leaves.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rpds::List;

use super::configuration::Configuration;
use super::inspect::Snapshot;
use super::record_views::RecordViews;
use super::stack_bottom::EXPOSED;
use super::syntax::{Code, Command, Program};
use super::value::Value;
use super::{fast_path, outline, panics, parse, rules, why};
use crate::semantics::{
    Answer, Candidate, Diagnostic, Entry, Explainer, Explanation, Fault, Inspector, Limits, Machine, Rule, RunContext,
    Session, StackView, State, Tree, ViewOptions,
};

/// Steps between checks of the limits. They fall on fixed step numbers, so a run fails at the same step however
/// it is driven.
const AUDIT_INTERVAL: u64 = EXPOSED as u64 / 2;

#[derive(Default)]
pub struct StackSession {
    code: Rc<RefCell<Code>>,
    /// The parts of `code` that its entries wrote. The rest is from entries that failed or were abandoned.
    entries: List<Range<u32>>,
    /// That of a paused run keeps its records, so the links of its closures still lead where they did.
    configuration: Configuration,
}

impl StackSession {
    fn look<T>(&self, at: impl FnOnce(Snapshot) -> T) -> T {
        at(Snapshot { code: &self.code.borrow(), configuration: &self.configuration, program: Program::EMPTY })
    }
}

impl Session for StackSession {
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>, Diagnostic> {
        let code = &mut *self.code.borrow_mut();
        let first = code.reserve(0).0;
        let program = parse::entry(code, entry)?;
        Ok(Box::new(StackMachine {
            code: Rc::clone(&self.code),
            entries: self.entries.push_front(first..code.reserve(0).0),
            configuration: self.configuration.resumed(),
            program,
            steps: 0,
            failure: None,
            views: Rc::default(),
        }))
    }

    fn bindings(&self) -> Vec<String> {
        const BUDGET: usize = 1000;
        self.look(|snapshot| {
            let line = |(name, value)| format!("{} = {}", snapshot.code.name(name), snapshot.value_text(value, BUDGET));
            snapshot.visible().into_iter().map(line).collect()
        })
    }

    fn names(&self) -> Vec<String> {
        self.look(|snapshot| {
            snapshot.visible().into_iter().map(|(name, _)| snapshot.code.name(name).to_owned()).collect()
        })
    }

    fn stack(&self) -> Option<StackView> {
        Some(self.look(|snapshot| snapshot.stack_view(&ViewOptions { items: 50, ..ViewOptions::SCREEN })))
    }
}

#[derive(Clone)]
pub(super) struct StackMachine {
    pub(super) code: Rc<RefCell<Code>>,
    pub(super) entries: List<Range<u32>>,
    /// After a panic, these two stay as they were just before it.
    pub(super) configuration: Configuration,
    pub(super) program: Program,
    pub(super) steps: u64,
    pub(super) failure: Option<Diagnostic>,
    pub(super) views: Rc<RefCell<RecordViews>>,
}

impl StackMachine {
    /// The one loop behind both running and stepping. Goes as far as step `until`, and names the last rule that it used.
    fn advance(&mut self, until: u64, context: &mut RunContext) -> Option<Rule> {
        let code = &*self.code.borrow();
        let configuration = &mut self.configuration;
        let mut program = self.program;
        let mut steps = self.steps;
        let mut fired = None;
        let mut pause = until.min((steps + 1).next_multiple_of(AUDIT_INTERVAL));
        loop {
            let has_slack = steps + fast_path::MOST_STEPS <= pause;
            if has_slack && let Some((rest, taken)) = fast_path::shortcut(configuration, code, program, &context.limits)
            {
                (program, steps) = (rest, steps + taken);
            } else {
                steps += 1;
                match configuration.step(code, program, context) {
                    Ok((rule, rest)) => (fired, program) = (Some(rule), rest),
                    Err(rule) => {
                        let error = panics::diagnose(Snapshot { code, configuration, program }, rule);
                        context.print(&format!("panic: {error}"));
                        (fired, self.failure) = (Some(rule), Some(error));
                        break;
                    }
                }
            }
            if program == Program::EMPTY && !configuration.is_in_call() {
                break;
            }
            if steps < pause.min(context.until) && !configuration.needs_audit {
                continue;
            }
            if configuration.needs_audit {
                context.poll_soon();
            }
            if (configuration.needs_audit || steps.is_multiple_of(AUDIT_INTERVAL))
                && let Err(error) = configuration.audit(&context.limits)
            {
                let place = Snapshot { code, configuration, program }.place();
                self.failure = Some(place.into_iter().fold(error, Diagnostic::at));
                break;
            }
            if steps >= until.min(context.until) {
                break;
            }
            pause = until.min((steps + 1).next_multiple_of(AUDIT_INTERVAL));
        }
        (self.program, self.steps) = (program, steps);
        fired
    }

    pub(super) fn look<T>(&self, at: impl FnOnce(Snapshot) -> T) -> T {
        at(Snapshot { code: &self.code.borrow(), configuration: &self.configuration, program: self.program })
    }

    /// Like [`StackMachine::look`], for questions about a next step.
    pub(super) fn look_ahead<T>(&self, at: impl FnOnce(Snapshot) -> T) -> Option<T> {
        self.ending().is_none().then(|| self.look(at))
    }

    fn has_panicked(&self) -> bool {
        self.failure.as_ref().is_some_and(|error| error.fault == Fault::Runtime)
    }
}

impl Machine for StackMachine {
    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn ending(&self) -> Option<Result<(), &Diagnostic>> {
        let is_done = self.program == Program::EMPTY && !self.configuration.is_in_call();
        self.failure.as_ref().map(Err).or(is_done.then_some(Ok(())))
    }

    fn run_batch(&mut self, context: &mut RunContext) {
        if self.ending().is_none() {
            self.advance(context.until, context);
        }
    }

    fn step(&mut self, context: &mut RunContext) -> Option<Rule> {
        self.ending().is_none().then(|| self.advance(self.steps + 1, context))?
    }

    fn view(&self, options: &ViewOptions) -> State {
        if self.has_panicked() {
            return State { term: "panic".into(), ..State::default() };
        }
        self.look(|snapshot| snapshot.state(options, &mut self.views.borrow_mut()))
    }

    fn written(&self, options: &ViewOptions, output: &[String]) -> Option<String> {
        if self.has_panicked() {
            return Some("panic".to_owned());
        }
        self.look(|snapshot| {
            let mut printer = snapshot.printer(options.budget);
            printer.configuration(output, "∅", self.program);
            (!printer.elided).then_some(printer.text)
        })
    }

    fn tree(&self, output: &[String]) -> Option<Tree> {
        if self.has_panicked() {
            return Some(outline::of_panic());
        }
        outline::of_configuration(&self.code.borrow(), &self.configuration, output, self.program)
    }

    fn weight(&self) -> usize {
        self.configuration.bytes()
    }

    fn answer(&self, _budget: usize) -> Answer {
        let has_finished = matches!(self.ending(), Some(Ok(())));
        Answer {
            stack: has_finished.then(|| self.look(|snapshot| snapshot.stack_view(&ViewOptions::SCREEN))),
            ..Answer::default()
        }
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::new(StackSession {
            code: Rc::clone(&self.code),
            entries: self.entries.clone(),
            configuration: self.configuration.stored(),
        })
    }

    fn inspector(&self) -> &dyn Inspector {
        self
    }

    fn inspector_mut(&mut self) -> Option<&mut dyn Inspector> {
        Some(self)
    }

    fn explainer(&self) -> &dyn Explainer {
        self
    }
}

impl Explainer for StackMachine {
    fn explain(&self, limits: &Limits) -> Option<Explanation> {
        self.look_ahead(|snapshot| why::explain(snapshot, limits))
    }

    fn other_names(&self, _level: usize) -> Vec<Rule> {
        let error = |snapshot: Snapshot| match (snapshot.command(), &snapshot.configuration.stack[..]) {
            (Command::If { .. }, []) => Some(rules::IF_ERR2),
            (Command::If { .. }, [.., top]) if !matches!(top, Value::Boolean(_)) => Some(rules::IF_ERR1),
            _ => None,
        };
        Vec::from_iter(self.look_ahead(error).flatten().and_then(rules::handouts_name))
    }

    fn candidates(&self) -> Vec<Candidate> {
        Vec::from_iter(self.look_ahead(why::candidate))
    }
}
