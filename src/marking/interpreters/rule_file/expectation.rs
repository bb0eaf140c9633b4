//! What a rule file makes of a program, and by which rules.

use super::results::Value;
use crate::marking::interpreters::comparison::distinct;
use crate::marking::interpreters::reference::{Typing, entry};
use crate::marking::interpreters::testing::course::LIMITS;
use crate::semantics::{
    Answer, Derivation, Entry, Fault, JudgmentKind, Language, Recorder, Result, Rule, RunContext, ViewOptions,
};

/// A rule as it was used once, with the rules of its premises.
pub type Application = (Rule, Vec<Rule>);

#[derive(Default)]
pub struct Expectation {
    /// The result as we print it, or the error's message.
    pub text: String,
    /// Nothing for an error.
    pub value: Option<Value>,
    pub is_ill_typed: bool,
    pub printed: Vec<String>,
    pub applications: Vec<Application>,
    /// The last rule of each small step.
    pub steps: Vec<Rule>,
    /// The rules to look at first: those that should refuse the program, or else those at the root of its run.
    pub leading: Vec<Rule>,
    /// For an ill-typed program, which premise of each rule fails.
    pub premises: Vec<(Rule, String)>,
    /// The programs that it steps to.
    pub later: Vec<String>,
}

impl Expectation {
    /// Nothing if the run is long, or if the rules leave it a choice.
    pub fn of(language: &dyn Language, text: &str) -> Option<Self> {
        let entry = entry(text, &LIMITS);
        let mut expectation = Self::default();
        if language.has(JudgmentKind::Type) {
            let typing = Typing::of(language, &entry);
            expectation.applications.extend(typing.exercised().iter().map(|&rule| (rule, Vec::new())));
            if let Err(error) = typing.outcome {
                expectation.leading = typing.failed.into_iter().rev().collect();
                let is_ill_typed = error.fault == Fault::Type;
                let text = error.message.clone();
                return is_ill_typed.then_some(Self { text, is_ill_typed, premises: typing.premises, ..expectation });
            }
        }
        let outcome = if language.has(JudgmentKind::Step) {
            expectation.by_small_steps(language, &entry)?
        } else {
            expectation.by_big_steps(language, &entry)
        };
        match outcome {
            Ok(answer) => {
                expectation.text = answer.value?;
                expectation.value = Some(Value::of(&expectation.text, language)).filter(Value::is_portable);
                expectation.value.as_ref()?;
            }
            Err(error) if error.fault == Fault::Runtime => expectation.text.clone_from(&error.message),
            Err(_) => return None,
        }
        Some(expectation)
    }

    /// In the order of their first use.
    pub fn rules(&self) -> Vec<Rule> {
        distinct(self.applications.iter().map(|&(rule, _)| rule))
    }

    fn note(&mut self, derivation: &Derivation) {
        let rule_of = |&index: &usize| derivation.inferences[index].rule;
        for inference in &derivation.inferences {
            let premises = inference.premises.iter().filter_map(rule_of).collect();
            self.applications.extend(inference.rule.map(|rule| (rule, premises)));
        }
    }

    fn by_small_steps(&mut self, language: &dyn Language, entry: &Entry) -> Option<Result<Answer>> {
        const MOST_STEPS: u64 = 60;
        const MOST_LATER: usize = 4;
        let mut machine = language.session().start(entry).ok()?;
        let mut printed = Vec::new();
        while machine.ending().is_none() {
            let mut context = RunContext::new(LIMITS, &mut printed);
            if machine.steps() > MOST_STEPS || machine.choices(&mut context).ok()?.len() > 1 {
                return None;
            }
            let derivation = machine.explainer().derivation(&LIMITS);
            let Some(chain) = machine.step_with_chain(&mut context) else { break };
            match derivation {
                Some((derivation, _)) => self.note(&derivation),
                None => self.applications.extend(chain.iter().map(|&rule| (rule, Vec::new()))),
            }
            self.steps.extend(chain.last());
            if self.leading.is_empty() {
                self.leading = chain;
            }
            if self.later.len() < MOST_LATER {
                self.later.push(machine.view(&ViewOptions::DATA).term.text);
            }
        }
        self.printed = printed;
        Some(machine.verdict(&LIMITS).map(|()| machine.answer(Answer::BUDGET)))
    }

    fn by_big_steps(&mut self, language: &dyn Language, entry: &Entry) -> Result<Answer> {
        const DEPTH: usize = 40;
        let mut recorder = Recorder::to_depth(DEPTH);
        let outcome =
            language.session().evaluate(entry, &mut RunContext::new(LIMITS, &mut self.printed), &mut recorder);
        let derivation = recorder.finish(outcome.as_ref().err());
        self.note(&derivation);
        let failed = derivation.inferences.iter().rev().filter(|inference| inference.failed);
        self.leading = distinct(failed.chain(derivation.inferences.first()).filter_map(|inference| inference.rule));
        outcome
    }
}
