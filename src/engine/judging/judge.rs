//! The judge of a language that runs on the engine.

use super::evaluation::Evaluation;
use super::phrase::Phrase;
use super::remarks::{Finding, Premises, false_condition, is_judgment, misfit, object};
use super::steps::{Step, prepare_steps};
use super::typing::Typing;
use super::work::Work;
use super::workspace::{Environment, Judging};
use super::written::{Written, WrittenEvaluation, WrittenSide, WrittenStep};
use crate::engine::builder::Reading;
use crate::engine::program::Redeclaration;
use crate::semantics::words::quoted;
use crate::semantics::{
    Claim, Diagnostic, Entry, Fault, Judge, Judgment, JudgmentKind, Limits, Recorder, Result, Rule, RuleEntry, Ruling,
    RunContext, Silence, Source, WrittenNode,
};

/// How many forms that are both a value and a redex, such as `-1`, are tried as the redex.
const MOST_AMBIGUITIES: usize = 16;

pub struct TermJudge<C: Judging> {
    work: Work<C>,
}

impl<C: Judging> TermJudge<C> {
    pub fn boxed(
        tables: impl Fn() -> C::Tables + 'static,
        rules: &'static [RuleEntry],
        limits: &Limits,
    ) -> Box<dyn Judge> {
        Box::new(Self { work: Work::new(Box::new(tables), rules, *limits) })
    }

    /// Of two rules with one name, the one of the judgment `kind` is meant.
    fn entry(&self, rule: Rule, kind: Option<JudgmentKind>) -> Option<&'static RuleEntry> {
        let alike = self.work.rules.iter().filter(|entry| entry.rule.name == rule.name);
        alike.min_by_key(|entry| (Some(entry.judgment) != kind, entry.rule != rule))
    }

    /// The premises of `node` that `load` takes. Side conditions and side judgments may stand above any node.
    fn premises<T>(
        &self,
        node: &WrittenNode,
        mut load: impl FnMut(&Written) -> Option<Result<T>>,
    ) -> Result<Premises<T>> {
        let mut written = Vec::new();
        let mut strays = Vec::new();
        let mut open = 0;
        for (position, premise) in node.premises.iter().enumerate() {
            match premise.filter(|premise| !premise.is_goal).map(|premise| self.work.written(premise)) {
                None => open += 1,
                Some(Written::Condition(_) | Written::Side(_)) => {}
                Some(premise) => match load(premise) {
                    Some(loaded) => written.push((position, loaded?)),
                    None => strays.push(position),
                },
            }
        }
        Ok(Premises::new(written, strays, open, node.is_ordered))
    }

    fn judgments(node: &WrittenNode) -> Vec<Judgment> {
        [node.conclusion].into_iter().chain(node.premises.iter().flatten().copied()).collect()
    }

    fn evaluations(&self, judgments: &[Judgment]) -> impl Iterator<Item = &WrittenEvaluation> {
        judgments.iter().filter_map(|&judgment| {
            if let Written::Evaluation(written) = self.work.written(judgment) { Some(written) } else { None }
        })
    }

    fn steps(&self, judgments: &[Judgment]) -> Vec<&WrittenStep> {
        let step = |&judgment: &Judgment| match self.work.written(judgment) {
            Written::Step(step) | Written::Side(WrittenSide { step, .. }) => Some(step),
            _ => None,
        };
        judgments.iter().filter_map(step).collect()
    }

    fn judge_evaluation(&self, node: &WrittenNode, written: &WrittenEvaluation, reading: Reading) -> Result<Finding> {
        let mut workspace = self.work.empty_workspace(Redeclaration::Alike);
        workspace.allocate_cells(self.evaluations(&Self::judgments(node)).flat_map(|written| written.phrases(true)));
        let premises = self.premises(node, |premise| match premise {
            Written::Evaluation(premise) => Some(Evaluation::load(&mut workspace, premise, Reading::Program, true)),
            _ => None,
        })?;
        Ok(Evaluation::load(&mut workspace, written, reading, true)?.judge(workspace, premises))
    }

    /// Also gives the number of ambiguous forms in the conclusion's term.
    fn judge_step(
        &self,
        node: &WrittenNode,
        written: &WrittenStep,
        pending: Option<usize>,
    ) -> Result<(Finding, usize)> {
        let judgments = Self::judgments(node);
        let mut workspace = self.work.workspace(&judgments, Redeclaration::Alike);
        let around = prepare_steps(&mut workspace, &self.steps(&judgments), true);
        let premises = self.premises(node, |premise| match premise {
            Written::Step(premise) => Some(Step::load(&mut workspace, premise, &around, None, true)),
            _ => None,
        })?;
        let step = Step::load(&mut workspace, written, &around, pending, true)?;
        Ok((step.judge(&workspace, premises), step.ambiguities))
    }

    /// The rule of a side judgment, its result, and whether that is the one written. Nothing if no rule derives it.
    fn side_rule(&self, judgment: Judgment, side: &WrittenSide) -> Result<Option<(Rule, String, bool)>> {
        let mut workspace = self.work.workspace(&[judgment], Redeclaration::Alike);
        let around = prepare_steps(&mut workspace, &[&side.step], true);
        let step = Step::load(&mut workspace, &side.step, &around, None, true)?;
        Ok(step.side_rule(&workspace, side).map(|(rule, result, outcome)| (rule, result, outcome.is_ok())))
    }

    fn ruling(&self, node: &WrittenNode) -> Result<Ruling> {
        let named = node.rule.and_then(|rule| self.entry(rule, node.conclusion.kind));
        let is_clean = |ruling: &Ruling| ruling.objection.is_none() && ruling.unasked.is_empty();
        if let Some(entry) = named.filter(|entry| Some(entry.judgment) != node.conclusion.kind) {
            return Finding::new(None, object(misfit(entry, None)), Vec::new()).ruling(named);
        }
        let no_premises = || self.premises::<()>(node, |_| None).map(|premises| premises.unasked());
        match self.work.written(node.conclusion) {
            Written::Typing(written) => {
                let mut workspace = self.work.workspace(&Self::judgments(node), Redeclaration::Same);
                // The conclusion comes last, so that its declarations are those in force.
                let premises = self.premises(node, |premise| match premise {
                    Written::Typing(premise) => Some(Typing::load(&mut workspace, premise)),
                    _ => None,
                })?;
                Typing::load(&mut workspace, written)?
                    .judge(&workspace.program, premises, named.map(|entry| entry.rule))
                    .ruling(named)
            }
            Written::Evaluation(written) => {
                let ruling = self.judge_evaluation(node, written, Reading::Program)?.ruling(named)?;
                if is_clean(&ruling) || !node.premises.is_empty() || self.work.has_memory() {
                    return Ok(ruling);
                }
                // `-1` is a value too.
                let other = self.judge_evaluation(node, written, Reading::RUNNABLE)?.ruling(named)?;
                Ok(if is_clean(&other) { other } else { ruling })
            }
            Written::Step(written) => {
                let (finding, ambiguities) = self.judge_step(node, written, None)?;
                let ruling = finding.ruling(named)?;
                for pending in (0..ambiguities.min(MOST_AMBIGUITIES)).filter(|_| !is_clean(&ruling)) {
                    let other = self.judge_step(node, written, Some(pending))?.0.ruling(named)?;
                    if is_clean(&other) {
                        return Ok(other);
                    }
                }
                Ok(ruling)
            }
            Written::Side(side) => {
                let (rule, outcome) = match self.side_rule(node.conclusion, side)? {
                    Some((rule, _, true)) => (Some(rule), Ok(())),
                    Some((rule, result, false)) => {
                        (Some(rule), object(format!("gives {} for {}", quoted(&result), side.question.quoted())))
                    }
                    None => (None, object(format!("does not apply: {} does not hold", side.question.quoted()))),
                };
                Finding::new(rule, outcome, no_premises()?).ruling(named)
            }
            Written::Condition(_) => Ok(Ruling { rule: None, objection: None, unasked: no_premises()? }),
        }
    }

    /// The first side condition in `node` that is false.
    fn false_condition(&self, node: &WrittenNode) -> Option<&Phrase> {
        let (environment, memory) = self.work.written(node.conclusion).maps();
        let is_false = |&judgment: &Judgment| match self.work.written(judgment) {
            Written::Condition(condition) => !condition.holds(environment, memory, &self.work),
            _ => false,
        };
        Self::judgments(node).into_iter().find(is_false).map(|judgment| self.work.phrase(judgment))
    }

    fn are_alike(&self, goal: Judgment, judgment: Judgment) -> Result<bool> {
        let both = [judgment, goal];
        Ok(match (self.work.written(goal), self.work.written(judgment)) {
            (Written::Typing(goal), Written::Typing(other)) => {
                let workspace = &mut self.work.workspace(&both, Redeclaration::Same);
                let (goal, other) = (Typing::load(workspace, goal)?, Typing::load(workspace, other)?);
                goal.matches(&workspace.program, &other)
            }
            (Written::Evaluation(goal), Written::Evaluation(other)) => {
                let workspace = &mut self.work.empty_workspace(Redeclaration::Alike);
                workspace.allocate_cells(goal.phrases(true).chain(other.phrases(true)));
                let goal = Evaluation::load(workspace, goal, Reading::Program, true)?;
                let other = Evaluation::load(workspace, other, Reading::Program, true)?;
                goal.matches(workspace, &other)
            }
            (Written::Step(goal), Written::Step(other))
            | (Written::Side(WrittenSide { step: goal, .. }), Written::Side(WrittenSide { step: other, .. })) => {
                let workspace = &mut self.work.workspace(&both, Redeclaration::Alike);
                let around = prepare_steps(workspace, &[goal, other], true);
                let goal = Step::load(workspace, goal, &around, None, true)?;
                let other = Step::load(workspace, other, &around, None, true)?;
                goal.matches(workspace, &other)
            }
            _ => false,
        })
    }

    /// Derives what `goal` asks, whatever result it gives.
    fn derive_question(&self, goal: Judgment, context: &mut RunContext, recorder: &mut Recorder) -> Result<()> {
        match self.work.written(goal) {
            Written::Typing(written) => {
                let mut workspace = self.work.workspace(&[goal], Redeclaration::Numbered);
                Typing::load(&mut workspace, written)?.derive(&workspace.program, recorder)
            }
            Written::Evaluation(written) => {
                let mut workspace = self.work.empty_workspace(Redeclaration::Alike);
                workspace.allocate_cells(written.phrases(false));
                Evaluation::load(&mut workspace, written, Reading::Program, false)?.derive(workspace, context, recorder)
            }
            Written::Step(written) => {
                let attempt = |pending: Option<usize>, recorder: &mut Recorder| {
                    let mut workspace = self.work.empty_workspace(Redeclaration::Alike);
                    let around = prepare_steps(&mut workspace, &[written], false);
                    Step::load(&mut workspace, written, &around, pending, false)?.derive(&workspace, recorder)
                };
                // `-1` is a number, unless the term then has no step.
                let pending =
                    [None, Some(0)].into_iter().find(|&pending| attempt(pending, &mut Recorder::off()).is_ok());
                attempt(pending.flatten(), recorder)
            }
            Written::Side(side) => {
                recorder
                    .open(|| Claim::new(side.question.text().to_owned(), if side.has_result { "=" } else { "" }))?;
                let no_rule = || Diagnostic::new(Fault::Runtime, format!("no rule derives {}", side.question.quoted()));
                let (rule, result, _) = self.side_rule(goal, side)?.ok_or_else(no_rule)?;
                recorder.name(rule);
                recorder.close(|| if side.has_result { result } else { String::new() });
                Ok(())
            }
            Written::Condition(_) => Err(Diagnostic::usage("this is a side condition, which no rule derives")),
        }
    }

    /// How many times a rule about `conclusion` repeats its premise "for each i".
    fn repetitions(&self, conclusion: Judgment) -> Option<usize> {
        let workspace = &mut self.work.empty_workspace(Redeclaration::Alike);
        let node = match self.work.written(conclusion) {
            Written::Typing(written) => Typing::load(workspace, written).ok()?.node()?,
            Written::Evaluation(written) => {
                workspace.term(&written.before.term, &Environment::default().scope, Reading::Program).ok()?.root
            }
            Written::Step(_) | Written::Side(_) | Written::Condition(_) => return None,
        };
        C::repetitions(&workspace.program, node)
    }
}

/// Fails unless what `derive` concludes is `goal`, whose result was given.
pub fn check_result(judge: &mut dyn Judge, goal: Judgment, limits: Limits, derived: Recorder) -> Result<()> {
    let derivation = derived.finish(None);
    let Some(root) = derivation.inferences.first() else { return Ok(()) };
    let found = judge.read(&Entry::program(Source::typed(root.conclusion.text()), limits))?;
    if judge.matches(goal, found) {
        return Ok(());
    }
    let fault = if goal.kind == Some(JudgmentKind::Type) { Fault::Type } else { Fault::Runtime };
    let error = Diagnostic::new(
        fault,
        format!("the rules give {}, which is not the goal's result", quoted(&root.conclusion.result.text)),
    );
    Err(root.rule.into_iter().fold(error, Diagnostic::by))
}

impl<C: Judging> Judge for TermJudge<C> {
    fn read(&mut self, entry: &Entry) -> Result<Judgment> {
        self.work.read(entry)
    }

    fn matches(&mut self, goal: Judgment, judgment: Judgment) -> bool {
        self.are_alike(goal, judgment).unwrap_or(false)
    }

    fn judge(&mut self, node: &WrittenNode) -> Result<Ruling> {
        let mut ruling = match self.ruling(node) {
            Err(error) if error.fault != Fault::Limit => {
                Finding::new(node.rule, Err(error.into()), Vec::new()).ruling(None)?
            }
            ruling => ruling?,
        };
        if let (None, Some(condition)) = (&ruling.objection, self.false_condition(node)) {
            ruling.objection = Some(false_condition(ruling.rule, condition));
        }
        Ok(ruling)
    }

    fn wanted_premises(&mut self, conclusion: Option<Judgment>, rule: Rule) -> Vec<usize> {
        let Some(entry) = self.entry(rule, conclusion.and_then(|conclusion| conclusion.kind)) else {
            return Vec::new();
        };
        let count = conclusion.and_then(|conclusion| self.repetitions(conclusion)).unwrap_or(1);
        let texts: Vec<String> = entry.premises.iter().map(ToString::to_string).collect();
        let is_gap = |index: Option<usize>| index.and_then(|index| texts.get(index)).is_some_and(|text| text == "…");
        let times = |index: usize| match texts[index].contains(" for ") || is_gap(Some(index + 1)) {
            _ if !is_judgment(&entry.premises[index]) || is_gap(index.checked_sub(1)) => 0,
            true => count * texts[index].matches('⊢').count(),
            false => 1,
        };
        (0..texts.len()).flat_map(|index| std::iter::repeat_n(index, times(index))).collect()
    }

    fn derive(&mut self, goal: Judgment, context: &mut RunContext, recorder: &mut Recorder) -> Result<()> {
        self.derive_question(goal, context, recorder)?;
        if goal.is_goal {
            return Ok(());
        }
        let mut root = Recorder::to_depth(0).whole();
        self.derive_question(goal, &mut RunContext::new(context.limits, &mut Silence), &mut root)?;
        check_result(self, goal, context.limits, root)
    }
}
