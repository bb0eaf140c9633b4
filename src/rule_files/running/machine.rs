//! A run by small steps. It is always one step ahead of itself, so that it knows whether it has ended.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::definition::Definition;
use super::fast_path::{HIGH, WORK_BETWEEN_POLLS};
use super::judging::Outcome;
use crate::rule_files::explain::chain::Chain;
use crate::rule_files::explain::failure::failure;
use crate::rule_files::programs::tree::Outliner;
use crate::rule_files::solver::claims::Location;
use crate::rule_files::solver::code::{Rules, Start};
use crate::rule_files::solver::first_answer::Solver;
use crate::rule_files::solver::record::Solution;
use crate::rule_files::solver::tabling::Breadth;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::term::{Name, Node, Term, bytes_of};
use crate::semantics::{
    Answer, Choice, Diagnostic, Explainer, Fault, Inspector, JudgmentKind, Limits, Machine, Markup, Result, Rule,
    RunContext, Session, Source, State, Style, Tree, ViewOptions,
};

/// What does not change during a run.
pub struct Setting {
    pub definition: Rc<Definition>,
    pub source: Rc<Source>,
    pub ty: Option<String>,
    pub named: Vec<(Name, Term)>,
    pub session: Rc<dyn Session>,
    /// The state that the run starts in.
    pub first: Vec<Term>,
    /// The names in it, once they have been asked for.
    pub given_names: OnceCell<FxHashSet<Name>>,
}

impl Setting {
    /// Whether some rule has made `name` up, so that any other would have done.
    fn is_fresh(&self, name: Name) -> bool {
        let rules = &self.definition.rules;
        let given = || self.first.iter().flat_map(Term::parts).filter_map(|part| part.name()).collect();
        rules.invents(rules.grammar.namespace_of(name)) && !self.given_names.get_or_init(given).contains(&name)
    }
}

#[derive(Clone)]
enum Next {
    Step(Solution),
    /// The run is stuck, or has met a limit. That counts only once a step has been tried.
    Halt {
        error: Diagnostic,
        is_found: bool,
    },
    Ended(Result<Outcome>),
}

fn halt(error: Diagnostic) -> Next {
    Next::Halt { error, is_found: false }
}

#[derive(Clone)]
pub struct RuleMachine {
    pub setting: Rc<Setting>,
    pub judgment: usize,
    pub state: Vec<Term>,
    steps: u64,
    /// The work of all steps so far.
    spent: u64,
    /// The memory in the terms that the run has made.
    held_bytes: usize,
    /// That of the state, when it was last weighed.
    weighed_bytes: usize,
    limits: Limits,
    next: Next,
    /// The next step once more, with its derivation kept. A batch has no need of it.
    chain: OnceCell<Result<Rc<Chain>>>,
    /// Where the last single step happened, and where it put its product.
    pub last: Option<(Location, Option<Location>)>,
    /// What the last single step put for names, which a breakpoint's condition may use.
    pub substituted: Vec<(Term, Name)>,
}

impl RuleMachine {
    pub fn new(setting: Setting, limits: Limits) -> Result<Self> {
        let definition = Rc::clone(&setting.definition);
        let solver = &mut Solver::new(&definition.rules, Budget::new(limits), 0);
        let mut machine = Self {
            judgment: definition.start(JudgmentKind::Step)?.judgment,
            state: setting.first.clone(),
            setting: Rc::new(setting),
            steps: 0,
            spent: 0,
            held_bytes: 0,
            weighed_bytes: 0,
            limits,
            next: Next::Step(Solution::default()),
            chain: OnceCell::new(),
            last: None,
            substituted: Vec::new(),
        };
        machine.look_ahead(solver);
        Ok(machine)
    }

    pub fn rules(&self) -> &Rules {
        &self.setting.definition.rules
    }

    fn start(&self) -> Result<&Start> {
        self.setting.definition.start(JudgmentKind::Step)
    }

    pub fn derived(&self) -> Result<&Rc<Chain>> {
        let derive = || Chain::derive(self.rules(), self.judgment, &self.state, Budget::new(self.limits)).map(Rc::new);
        self.chain.get_or_init(derive).as_ref().map_err(Diagnostic::clone)
    }

    /// The next step, or the place where the run is stuck.
    pub fn chain(&self) -> Option<&Chain> {
        match &self.next {
            Next::Halt { error, .. } if error.fault != Fault::Runtime => None,
            Next::Ended(_) => None,
            _ => self.derived().ok().map(Rc::as_ref),
        }
    }

    fn has_step(&self) -> bool {
        matches!(self.next, Next::Step(_))
    }

    fn look_ahead(&mut self, solver: &mut Solver) {
        self.chain.take();
        let next = solver
            .solve(self.judgment, &self.state)
            .and_then(|step| step.map_or_else(|| self.end(solver), |step| Ok(Next::Step(step))));
        self.next = next.unwrap_or_else(halt);
        self.spent = solver.budget.spent();
        self.held_bytes = solver.budget.held_bytes();
    }

    /// What a state comes to when no rule applies to it.
    fn end(&self, solver: &mut Solver) -> Result<Next> {
        let (rules, start, source) = (self.rules(), self.start()?, &self.setting.source);
        let outcome = start.outcome(&self.state, solver)?;
        for term in outcome.iter().flat_map(|outcome| &outcome.result).chain([&self.state[start.program]]) {
            if rules.is_error(term, solver)? {
                return Ok(Next::Ended(Err(rules.error_result(term, source))));
            }
        }
        if let Some(outcome) = outcome {
            return Ok(Next::Ended(Ok(outcome)));
        }
        let chain = self.derived()?;
        let stuck = failure(rules, (&chain.records, &chain.spine), (Fault::Runtime, source), Budget::new(self.limits));
        Ok(halt(stuck.hints(
            (chain.spine.len() == 1).then(|| format!("nor is it a result: the `run` line asks for {}", start.wanted())),
        )))
    }

    /// Takes a step if there is one, and unless `is_single`, more until the context wants control back.
    fn advance(&mut self, context: &mut RunContext, is_single: bool) {
        // The fast path is dear to set up, so it is tried less and less often while it gains little.
        let (mut hurry_at, mut wait) = (self.steps + 2, 1);
        let (definition, before) = (Rc::clone(&self.setting.definition), self.spent);
        self.weigh(&context.limits);
        let budget = Budget::new(context.limits).after(before, self.held_bytes);
        let solver = &mut Solver::new(&definition.rules, budget, 0);
        self.limits = context.limits;
        loop {
            match &mut self.next {
                Next::Step(step) => {
                    self.state = std::mem::take(&mut step.outputs);
                    step.printed.iter().for_each(|line| context.print(&definition.rules.printed(line)));
                }
                Next::Halt { is_found, .. } => return *is_found = true,
                Next::Ended(_) => return,
            }
            self.steps += 1;
            if let Some(fast_path) = &definition.fast_path
                && solver.highest > HIGH
                && (hurry_at..context.until).contains(&self.steps)
            {
                let taken = fast_path.run(&definition.rules, (&mut self.state, self.steps), solver, context);
                self.steps += taken;
                wait = if taken < 8 { (2 * wait).min(1000) } else { 1 };
                hurry_at = self.steps + wait;
            }
            self.look_ahead(solver);
            if self.spent / WORK_BETWEEN_POLLS != before / WORK_BETWEEN_POLLS {
                context.poll_soon();
            }
            if is_single || self.steps >= context.until {
                return;
            }
        }
    }

    /// What checkpoints let go of between steps is still counted as held, so near the limit the state is weighed anew.
    fn weigh(&mut self, limits: &Limits) {
        if self.held_bytes > self.weighed_bytes + limits.memory_bytes() / 2 {
            let next = if let Next::Step(step) = &self.next { &step.outputs[..] } else { &[] };
            self.weighed_bytes = bytes_of(self.state.iter().chain(next));
            self.held_bytes = self.held_bytes.min(self.weighed_bytes);
        }
    }

    /// The run as it is, set to take each step that the state has.
    fn ways(&self, breadth: Breadth, context: &mut RunContext) -> Result<Vec<Choice>> {
        if !self.has_step() {
            return Ok(Vec::new());
        }
        let (rules, mut ways) = (self.rules(), Vec::new());
        let mut solver = Solver::new(rules, Budget::new(context.limits), usize::MAX);
        for (step, records) in solver.steps(self.judgment, &self.state, breadth, &mut |_| context.poll(self.steps))? {
            let mut chain = Chain::of(rules, records, &mut solver.budget)?;
            chain.work = 0;
            let next = Next::Step(step.unwrap_or_default());
            let machine = Self { next, chain: OnceCell::from(Ok(Rc::new(chain))), ..self.clone() };
            ways.push(Choice { machine: Box::new(machine) });
        }
        Ok(ways)
    }

    /// What the run has come to, if it has ended well.
    pub fn result(&self) -> Option<&Term> {
        if let Next::Ended(Ok(outcome)) = &self.next { outcome.result.as_ref() } else { None }
    }

    fn text(&self, options: &ViewOptions) -> (Markup, bool) {
        let (rules, product) = (self.rules(), self.last.as_ref().and_then(|(_, product)| product.as_ref()));
        let row = rules.procedures[self.judgment].input_row();
        rules.filled_row((row, 0), &self.state, *options, [self.chain().map(|chain| &chain.redex), product])
    }
}

impl Machine for RuleMachine {
    fn fork(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn steps(&self) -> u64 {
        self.steps
    }

    fn ending(&self) -> Option<std::result::Result<(), &Diagnostic>> {
        match &self.next {
            Next::Ended(outcome) => Some(outcome.as_ref().map(drop)),
            Next::Halt { error, is_found: true } => Some(Err(error)),
            _ => None,
        }
    }

    fn step(&mut self, context: &mut RunContext) -> Option<Rule> {
        let mut rule = None;
        if self.has_step() {
            match self.derived().map(Rc::clone) {
                Ok(chain) => {
                    rule = chain.rule(self.rules(), chain.spine[chain.spine.len() - 1].record);
                    self.last = Some((chain.redex.clone(), chain.product.clone()));
                    self.substituted = chain.substituted(self.rules());
                    // Keeping a derivation takes about twice as long as finding it.
                    self.spent += 2 * chain.work;
                }
                Err(error) => self.next = halt(error),
            }
        }
        self.advance(context, true);
        rule
    }

    fn run_batch(&mut self, context: &mut RunContext) {
        self.last = None;
        self.substituted.clear();
        self.advance(context, false);
    }

    fn choices(&self, context: &mut RunContext) -> Result<Vec<Choice>> {
        let is_relation = self.rules().procedures[self.judgment].is_relation;
        if is_relation { self.ways(Breadth::Steps, context) } else { Ok(Vec::new()) }
    }

    fn overruled(&self, context: &mut RunContext) -> Result<Vec<Choice>> {
        if self.rules().procedures[self.judgment].is_relation {
            return Ok(Vec::new());
        }
        Ok(self.ways(Breadth::Overruled, context)?.into_iter().skip(1).collect())
    }

    fn search_depth(&self) -> usize {
        self.chain().map_or(0, |chain| chain.judgments.len() - 1)
    }

    fn search_rule(&self, level: usize) -> Option<Rule> {
        let chain = self.chain()?;
        chain.rule(self.rules(), *chain.judgments[..chain.judgments.len() - 1].get(level)?)
    }

    fn view(&self, options: &ViewOptions) -> State {
        let (term, _) = self.text(options);
        let redex = term.marks.iter().find(|(_, style)| *style == Style::Redex).map(|(span, _)| span.clone());
        State { term, redex, memory: None, stack: None }
    }

    fn written(&self, options: &ViewOptions, _output: &[String]) -> Option<String> {
        let row = self.rules().procedures[self.judgment].input_row();
        let (term, is_cut) = self.rules().filled_row((row, 0), &self.state, *options, [None, None]);
        (!is_cut).then_some(term.text)
    }

    fn tree(&self, _output: &[String]) -> Option<Tree> {
        let rules = self.rules();
        let parts = self.state.iter().fold(0usize, |sum, term| sum.saturating_add(term.size as usize));
        if parts > ViewOptions::EXACT.budget {
            return None;
        }
        let is_fresh = |name: Name| self.setting.is_fresh(name);
        let mut outliner = Outliner::of_machine(&rules.grammar, &is_fresh);
        outliner.redex = self.chain().and_then(|chain| chain.redex.split_first());
        outliner.add_state(&rules.procedures[self.judgment], &self.state).ok()?;
        Some(outliner.tree)
    }

    fn weight(&self) -> usize {
        let bytes = |term: &Term| (term.size as usize).saturating_mul(Node::BYTES);
        self.state.iter().map(bytes).fold(0, usize::saturating_add).min(self.held_bytes)
    }

    fn answer(&self, budget: usize) -> Answer {
        let value = match (&self.next, self.start()) {
            (Next::Ended(Ok(outcome)), Ok(start)) => Some(start.text(self.rules(), outcome, budget)),
            _ => None,
        };
        Answer { value, ty: self.setting.ty.clone(), ..Answer::default() }
    }

    fn session(&self) -> Rc<dyn Session> {
        Rc::clone(&self.setting.session)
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
