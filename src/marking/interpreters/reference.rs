//! What our own interpreters make of a program, and by which rules.

use super::comparison::distinct;
use crate::semantics::{
    Answer, Derivation, Diagnostic, Entry, Fault, Inference, Language, Limits, Observer, Recorder, Result, Rule,
    RunContext, Source,
};

/// Deeper judgments are not recorded, which keeps a long program's derivation within its limits.
const DEPTH: usize = 40;

pub fn entry(text: &str, limits: &Limits) -> Entry {
    Entry::program(Source::typed(text), *limits)
}

fn rules_of(derivation: &Derivation, only_failed: bool) -> Vec<Rule> {
    let chosen = derivation.inferences.iter().filter(|inference| inference.failed || !only_failed);
    distinct(chosen.filter_map(|inference| inference.rule))
}

/// A premise is known by how many come before it, and a side condition also by the words of its complaint.
fn failing_premises(derivation: &Derivation, error: Option<&Diagnostic>) -> Vec<(Rule, String)> {
    let words = error.iter().flat_map(|error| error.message.split('`').step_by(2));
    // Without plurals, so that it is the same for one argument and for two.
    let complaint: String =
        words.flat_map(str::chars).filter(|&letter| letter.is_alphabetic() && letter != 's').collect();
    let premise = |inference: &Inference| {
        let last = &derivation.inferences[*inference.premises.last()?];
        let is_own = last.rule.is_none();
        Some((inference.rule?, format!("{} {}", inference.premises.len(), if is_own { &complaint } else { "" })))
    };
    derivation.inferences.iter().filter(|inference| inference.failed).filter_map(premise).collect()
}

pub struct Typing {
    pub outcome: Result<String>,
    /// The rule at the root, if the checker got far enough to name it.
    pub root: Option<Rule>,
    /// Root first.
    pub rules: Vec<Rule>,
    /// Those from the root to the premise that fails.
    pub failed: Vec<Rule>,
    /// For each of those, which of its premises fails.
    pub premises: Vec<(Rule, String)>,
}

impl Typing {
    pub fn of(language: &dyn Language, entry: &Entry) -> Self {
        let attempt = |mut recorder: Recorder| {
            let outcome = language.session().type_of(entry, &mut recorder).map(|answer| answer.ty.unwrap_or_default());
            (recorder.finish(outcome.as_ref().err()), outcome)
        };
        let (derivation, outcome) = match attempt(Recorder::to_depth(DEPTH)) {
            (_, Err(error)) if error.fault == Fault::Limit => attempt(Recorder::to_depth(0)),
            whole => whole,
        };
        let refusing = outcome.as_ref().err().and_then(|error| error.rule);
        Self {
            premises: failing_premises(&derivation, outcome.as_ref().err()),
            outcome,
            root: derivation.inferences.first().and_then(|root| root.rule),
            rules: rules_of(&derivation, false),
            failed: distinct(rules_of(&derivation, true).into_iter().chain(refusing)),
        }
    }

    /// The rules that an interpreter has shown right by giving the same outcome.
    pub fn exercised(&self) -> &[Rule] {
        if self.outcome.is_ok() { &self.rules } else { &self.failed }
    }
}

/// Keeps a run's output, within the limit on that.
struct KeptOutput {
    lines: Vec<String>,
    bytes: usize,
    limits: Limits,
}

impl KeptOutput {
    fn new(limits: Limits) -> Self {
        Self { lines: Vec::new(), bytes: 0, limits }
    }
}

impl Observer for KeptOutput {
    fn print(&mut self, line: &str) -> Result<()> {
        self.bytes += line.len() + size_of::<String>();
        self.lines.push(line.to_owned());
        if self.bytes > self.limits.output_bytes() { Err(self.limits.too_much_output()) } else { Ok(()) }
    }
}

/// A whole run.
pub struct Evaluation {
    pub output: Vec<String>,
    pub value: std::result::Result<String, Diagnostic>,
    /// In the order of their first use.
    pub rules: Vec<Rule>,
    /// The last rule of each small step.
    pub steps: Vec<Rule>,
}

impl Evaluation {
    pub fn by_small_steps(language: &dyn Language, entry: &Entry) -> Self {
        /// Later steps are taken without their rules being noted.
        const NOTED: u64 = 2000;
        let (mut output, mut rules, mut steps) = (KeptOutput::new(entry.limits), Vec::new(), Vec::new());
        let mut context = RunContext::new(entry.limits, &mut output);
        let value = language.session().start(entry).and_then(|mut machine| {
            while machine.steps() < NOTED.min(entry.limits.steps)
                && let Some(chain) = machine.step_with_chain(&mut context)
            {
                steps.extend(chain.last());
                rules.extend(distinct(chain));
                context.objection()?;
            }
            machine.finish(&mut context)?;
            Ok(machine.answer(Answer::BUDGET).value.unwrap_or_default())
        });
        Self { output: output.lines, value, rules: distinct(rules), steps }
    }

    pub fn by_big_steps(language: &dyn Language, entry: &Entry) -> Self {
        let (mut output, mut recorder) = (KeptOutput::new(entry.limits), Recorder::to_depth(DEPTH));
        let answer = language.session().evaluate(entry, &mut RunContext::new(entry.limits, &mut output), &mut recorder);
        let rules = rules_of(&recorder.finish(answer.as_ref().err()), false);
        Self {
            output: output.lines,
            value: answer.map(|answer| answer.value.unwrap_or_default()),
            rules,
            steps: Vec::new(),
        }
    }

    /// Whether it ended as a program can: in a value, or in an error of its own.
    pub fn has_ended(&self) -> bool {
        self.value.as_ref().err().is_none_or(|error| error.fault == Fault::Runtime)
    }
}
