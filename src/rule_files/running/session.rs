//! What one entry leaves to the next: the terms that `:define` has named, and nothing else.

use std::cell::OnceCell;
use std::rc::Rc;

use super::definition::Definition;
use super::machine::{RuleMachine, Setting};
use crate::rule_files::programs::problems::{Program, check_closed};
use crate::rule_files::solver::code::Start;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::print;
use crate::rule_files::terms::substitution;
use crate::rule_files::terms::term::{Name, Term};
use crate::semantics::words::quoted;
use crate::semantics::{
    Answer, Diagnostic, Entry, Fault, Form, JudgmentKind, Machine, Recorder, Result, RunContext, Session, Silence,
    Source,
};

const TYPE_BUDGET: usize = 20_000;

#[derive(Clone)]
pub struct RuleSession {
    definition: Rc<Definition>,
    /// Oldest first. Each term is as it was defined, without its own label.
    named: Vec<(Name, Term)>,
}

struct Problem {
    program: Program,
    /// The session's definitions, and then the program's own.
    named: Vec<(Name, Term)>,
}

impl RuleSession {
    pub fn new(definition: Rc<Definition>) -> Self {
        Self { definition, named: Vec::new() }
    }

    /// The entry's program, with what every name stands for put in.
    fn problem(&self, entry: &Entry, keeps_places: bool) -> Result<Problem> {
        let (grammar, budget) = (&self.definition.rules.grammar, &mut Budget::new(entry.limits));
        let mut program = self.definition.problem(entry, keeps_places)?;
        let mut named = self.named.clone();
        let mut unfolded = |term: &Term, named: &[(Name, Term)]| {
            named.iter().try_fold(term.clone(), |term, (name, own)| {
                substitution::substitute(grammar, &term, *name, &own.labelled(*name), budget)
            })
        };
        for (name, term) in std::mem::take(&mut program.definitions) {
            let term = unfolded(&term, &named)?;
            named.retain(|&(old, _)| old != name);
            named.push((name, term));
        }
        program.term = unfolded(&program.term, &named)?;
        Ok(Problem { program, named })
    }

    /// The program's type, if the language has types and the program has a context to be typed in.
    fn check(&self, program: &Program, entry: &Entry) -> Result<Option<String>> {
        let typing =
            self.definition.rules.typing.as_ref().filter(|start| !start.needs_context || program.brings_context());
        typing.map(|start| self.typed(start, program, entry, &mut Recorder::off())).transpose()
    }

    fn typed(&self, start: &Start, program: &Program, entry: &Entry, recorder: &mut Recorder) -> Result<String> {
        let (rules, mut silence) = (&self.definition.rules, Silence);
        let context = &mut RunContext::new(entry.limits, &mut silence);
        let inputs = start.first_inputs(rules, program, entry.limits)?;
        let outcome = rules.judge((start, Fault::Type), (&inputs, &entry.source), context, recorder)?;
        Ok(start.text(rules, &outcome, TYPE_BUDGET))
    }

    fn machine(&self, entry: &Entry, checks: bool) -> Result<Box<dyn Machine>> {
        let (rules, start) = (&self.definition.rules, self.definition.start(JudgmentKind::Step)?);
        let Problem { program, named } = self.problem(entry, true)?;
        let setting = Setting {
            definition: Rc::clone(&self.definition),
            source: Rc::clone(&entry.source),
            ty: if checks { self.check(&program, entry)? } else { None },
            named,
            session: Rc::new(self.clone()),
            first: start.first_inputs(rules, &program, entry.limits)?,
            given_names: OnceCell::new(),
        };
        Ok(Box::new(RuleMachine::new(setting, entry.limits)?))
    }

    fn big_step(
        &self,
        entry: &Entry,
        checks: bool,
        context: &mut RunContext,
        recorder: &mut Recorder,
    ) -> Result<Answer> {
        let (rules, start) = (&self.definition.rules, self.definition.start(JudgmentKind::Eval)?);
        let program = self.problem(entry, true)?.program;
        let ty = if checks { self.check(&program, entry)? } else { None };
        let inputs = start.first_inputs(rules, &program, entry.limits)?;
        let outcome = rules.judge((start, Fault::Runtime), (&inputs, &entry.source), context, recorder)?;
        let budget = if entry.form == Form::Prompt { Answer::SCREEN_BUDGET } else { Answer::BUDGET };
        Ok(Answer { value: Some(start.text(rules, &outcome, budget)), ty, ..Answer::default() })
    }
}

impl Session for RuleSession {
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        self.machine(entry, true)
    }

    fn start_unchecked(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        self.machine(entry, false)
    }

    fn type_of(&self, entry: &Entry, recorder: &mut Recorder) -> Result<Answer> {
        let (start, program) = (self.definition.start(JudgmentKind::Type)?, self.problem(entry, true)?.program);
        Ok(Answer { ty: Some(self.typed(start, &program, entry, recorder)?), ..Answer::default() })
    }

    fn evaluate(&self, entry: &Entry, context: &mut RunContext, recorder: &mut Recorder) -> Result<Answer> {
        self.big_step(entry, true, context, recorder)
    }

    fn evaluate_unchecked(&self, entry: &Entry, context: &mut RunContext) -> Result<Answer> {
        self.big_step(entry, false, context, &mut Recorder::off())
    }

    fn define(&self, name: &str, entry: &Entry) -> Result<Rc<dyn Session>> {
        let Definition { rules, programs, name: language, .. } = &*self.definition;
        let grammar = &rules.grammar;
        let Some(namespace) = grammar.namespace(rules.program) else {
            return Err(Diagnostic::usage(format!(
                "no program of {language} is a name, so nothing could use a definition"
            )));
        };
        if !programs.is_name(rules, &Entry::program(Source::typed(name), entry.limits)) {
            return Err(Diagnostic::usage(format!("{} is not a name in {language}", quoted(name))));
        }
        let term = self.problem(entry, false)?.program.term;
        check_closed(rules, &term, &[], entry)
            .map_err(|error| Diagnostic::usage(&error.message).hints(error.hints.clone()))?;
        let (mut session, name) = (self.clone(), grammar.intern(namespace, name));
        session.named.retain(|&(old, _)| old != name);
        session.named.push((name, term));
        Ok(Rc::new(session))
    }

    fn bindings(&self) -> Vec<String> {
        let grammar = &self.definition.rules.grammar;
        self.named
            .iter()
            .map(|(name, term)| format!("{} = {}", grammar.name_text(*name), print::text(grammar, term, 1000)))
            .collect()
    }

    fn names(&self) -> Vec<String> {
        self.named.iter().map(|&(name, _)| self.definition.rules.grammar.name_text(name).to_string()).collect()
    }
}
