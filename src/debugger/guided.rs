//! A run that takes the steps that someone has chosen, where the rules allow several.

use std::rc::Rc;

use crate::semantics::{
    Answer, Choice, Diagnostic, Explainer, Inspector, Machine, Result, Rule, RunContext, Session, State, Tree,
    ViewOptions,
};

/// A choice that has been made.
#[derive(Clone)]
pub(super) struct Chosen {
    /// Its place in the list of choices.
    pub index: usize,
    /// The run just before the step, set to take it.
    pub machine: Rc<dyn Machine>,
}

/// Its forks follow the same choices, so runs stay deterministic.
pub(super) struct Guided {
    machine: Box<dyn Machine>,
    /// In order of their steps.
    chosen: Rc<[Chosen]>,
}

impl Guided {
    pub fn boxed(machine: Box<dyn Machine>, chosen: &Rc<[Chosen]>) -> Box<dyn Machine> {
        let mut guided = Self { machine, chosen: Rc::clone(chosen) };
        guided.follow();
        Box::new(guided)
    }

    fn follow(&mut self) {
        if let Some(chosen) = self.chosen.iter().find(|chosen| chosen.machine.steps() == self.machine.steps()) {
            self.machine = chosen.machine.fork();
        }
    }
}

impl Machine for Guided {
    fn fork(&self) -> Box<dyn Machine> {
        Box::new(Self { machine: self.machine.fork(), chosen: Rc::clone(&self.chosen) })
    }

    fn step(&mut self, context: &mut RunContext) -> Option<Rule> {
        let rule = self.machine.step(context)?;
        self.follow();
        Some(rule)
    }

    fn run_batch(&mut self, context: &mut RunContext) {
        let before = self.steps();
        let next = self.chosen.iter().map(|chosen| chosen.machine.steps()).find(|&step| step > before);
        context.until = context.until.min(next.unwrap_or(u64::MAX));
        self.machine.run_batch(context);
        if self.steps() > before {
            self.follow();
        }
    }

    fn steps(&self) -> u64 {
        self.machine.steps()
    }

    fn ending(&self) -> Option<std::result::Result<(), &Diagnostic>> {
        self.machine.ending()
    }

    fn view(&self, options: &ViewOptions) -> State {
        self.machine.view(options)
    }

    fn answer(&self, budget: usize) -> Answer {
        self.machine.answer(budget)
    }

    fn session(&self) -> Rc<dyn Session> {
        self.machine.session()
    }

    fn choices(&self, context: &mut RunContext) -> Result<Vec<Choice>> {
        self.machine.choices(context)
    }

    fn search_depth(&self) -> usize {
        self.machine.search_depth()
    }

    fn search_rule(&self, level: usize) -> Option<Rule> {
        self.machine.search_rule(level)
    }

    fn written(&self, options: &ViewOptions, output: &[String]) -> Option<String> {
        self.machine.written(options, output)
    }

    fn tree(&self, output: &[String]) -> Option<Tree> {
        self.machine.tree(output)
    }

    fn weight(&self) -> usize {
        self.machine.weight()
    }

    fn inspector(&self) -> &dyn Inspector {
        self.machine.inspector()
    }

    fn explainer(&self) -> &dyn Explainer {
        self.machine.explainer()
    }
}
