//! The judge of a language that runs on the engine.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::{Meanings, SideCondition};
use super::evaluation::Evaluation;
use super::phrase::{LEXICON, Phrase};
use super::remarks::{Finding, Premises, is_judgment, misfit, object};
use super::steps::Step;
use super::typing::Typing;
use super::workspace::{Environment, Judging, Workspace};
use super::written::{Written, WrittenEvaluation, WrittenSide, WrittenStep, readings};
use crate::engine::builder::{Reading, Unit};
use crate::engine::outline::is_address;
use crate::engine::program::{Program, Redeclaration};
use crate::engine::type_names::TypeNames;
use crate::semantics::words::{listed, quoted};
use crate::semantics::{
    Claim, Comparer, Diagnostic, Entry, Fault, Judge, Judgment, JudgmentKind, Limits, Recorder, Result, Rule,
    RuleEntry, Ruling, RunContext, Silence, Source, WrittenNode,
};

/// How many forms that are both a value and a redex, such as `-1`, are tried as the redex.
const MOST_AMBIGUITIES: usize = 16;

/// Each node is read afresh into a workspace of its own, so that one slip cannot reach another node.
pub struct TermJudge<C: Judging> {
    tables: Box<dyn Fn() -> C::Tables>,
    rules: &'static [RuleEntry],
    limits: Limits,
    /// Only for asking what the language has.
    blank: Program<C>,
    read: Vec<(Phrase, Written)>,
    /// For each type's name, the judgments that declare it, with the declaration.
    declarations: FxHashMap<String, Vec<(usize, String)>>,
}

impl<C: Judging> TermJudge<C> {
    pub fn boxed(
        tables: impl Fn() -> C::Tables + 'static,
        rules: &'static [RuleEntry],
        limits: &Limits,
    ) -> Box<dyn Judge> {
        let blank = Program::new(tables());
        Box::new(Self {
            tables: Box::new(tables),
            rules,
            limits: *limits,
            blank,
            read: Vec::new(),
            declarations: FxHashMap::default(),
        })
    }

    fn written(&self, judgment: Judgment) -> &Written {
        &self.read[judgment.index].1
    }

    fn entry(&self, rule: Rule) -> Option<&'static RuleEntry> {
        self.rules.iter().find(|entry| entry.rule == rule)
    }

    fn empty_workspace(&self, redeclaration: Redeclaration) -> Workspace<C> {
        Workspace::new((self.tables)(), self.limits, redeclaration)
    }

    /// A workspace for `judgments`, in which each type that they name is as the judgment nearest the first declares it.
    fn workspace(&self, judgments: &[Judgment], redeclaration: Redeclaration) -> Workspace<C> {
        let mut workspace = self.empty_workspace(redeclaration);
        let own = judgments[0].index;
        let implied = match self.written(judgments[0]) {
            Written::Typing(typing) => C::implied_types(&typing.context),
            _ => Vec::new(),
        };
        if self.declarations.is_empty() && implied.is_empty() {
            return workspace;
        }
        let implied: FxHashMap<String, String> = implied.into_iter().collect();
        let declaration = |name: &str| {
            // A derivation numbers a type that is declared again, so it must meet the goal's own only once.
            let declared = self.declarations.get(name).filter(|_| redeclaration != Redeclaration::Numbered);
            let nearest = declared.and_then(|declared| {
                let at = declared.partition_point(|(index, _)| *index < own);
                declared[at.saturating_sub(1)..].iter().take(2).min_by_key(|(index, _)| index.abs_diff(own))
            });
            nearest.map(|(_, text)| text).or(implied.get(name)).cloned()
        };
        let words = judgments.iter().flat_map(|judgment| self.read[judgment.index].0.tokens());
        workspace.declare_types(words, &declaration, &mut FxHashSet::default());
        workspace
    }

    /// Fails unless the parts of `written` parse. Gives the workspace that they were read into.
    fn check_parts(&self, phrase: &Phrase, written: &Written) -> Result<Workspace<C>> {
        if let Some(kind) = written.kind().filter(|&kind| self.rules.iter().all(|entry| entry.judgment != kind)) {
            return Err(phrase.error(format!("this language has no rules for {}", kind.title().to_lowercase())));
        }
        let mut workspace = self.empty_workspace(Redeclaration::Alike);
        let first_free = |workspace: &Workspace<C>, unit: &Unit| {
            let place = workspace.program.place(unit.unbound.first()?.node);
            Some(place.source.text[place.span].to_owned())
        };
        match written {
            Written::Typing(written) => {
                let typing = Typing::load(&mut workspace, written)?;
                if let Some(name) = first_free(&workspace, &typing.unit) {
                    written.context.require_known(&name)?;
                    if !written.has_turnstile {
                        let message = format!("{} is not declared, and the judgment has no context", quoted(&name));
                        return Err(phrase.error(message).hint("write the context before a `⊢` or a `|-`"));
                    }
                }
            }
            Written::Evaluation(written) => {
                workspace.allocate_cells(written.phrases(true));
                let evaluation = Evaluation::load(&mut workspace, written, Reading::Program, true)?;
                first_free(&workspace, &evaluation.unit)
                    .iter()
                    .try_for_each(|name| written.environment.require_known(name))?;
            }
            Written::Step(written) | Written::Side(WrittenSide { step: written, .. }) => {
                let around = prepare_steps(&mut workspace, &[written], true);
                let step = Step::load(&mut workspace, written, &around, None, true)?;
                step.dangling.iter().try_for_each(|address| written.before.memory.require_known(address))?;
                if step.is_only_a_name() {
                    return Err(written.before.term.error(format!("{} is not defined", written.before.term.quoted())));
                }
            }
            Written::Condition(_) => {}
        }
        Ok(workspace)
    }

    fn first_reading(&mut self, phrase: &Phrase) -> Result<Written> {
        let mut first_error = None;
        let side = C::side_judgment(&self.blank, phrase).map(|side| side.map(Written::Side));
        for reading in side.into_iter().chain(readings(phrase, C::has_memory(&self.blank))) {
            match reading.and_then(|written| Ok((self.check_parts(phrase, &written)?, written))) {
                Ok((workspace, written)) => {
                    self.note_declarations(&workspace.program);
                    return Ok(written);
                }
                Err(error) if error.fault == Fault::Limit => return Err(error),
                Err(error) => drop(first_error.get_or_insert(error)),
            }
        }
        SideCondition::read(phrase, self).map(Written::Condition).ok_or_else(|| {
            first_error.unwrap_or_else(|| {
                let is_first = |entry: &&RuleEntry| {
                    self.rules
                        .iter()
                        .find(|first| first.judgment == entry.judgment)
                        .is_some_and(|first| first.rule == entry.rule)
                };
                let forms: Vec<String> =
                    self.rules.iter().filter(is_first).map(|entry| format!("`{}`", entry.conclusion)).collect();
                phrase
                    .error("this is neither a judgment nor a side condition")
                    .hint(format!("judgments look like {}", listed(&forms, "or")))
            })
        })
    }

    fn note_declarations(&mut self, program: &Program<C>) {
        for ty in program.declared_types() {
            let Some(name) = program.declared_name(ty) else { continue };
            let text = C::declaration(program, ty, &mut TypeNames::default());
            self.declarations.entry(program[name].to_owned()).or_default().push((self.read.len(), text));
        }
    }

    /// The premises of `node` that `load` takes. Side conditions and side judgments may stand above any node.
    fn premises<T>(
        &self,
        node: &WrittenNode,
        mut load: impl FnMut(&Written) -> Option<Result<T>>,
    ) -> Result<Premises<T>> {
        let (mut written, mut strays, mut open) = (Vec::new(), Vec::new(), 0);
        for (position, premise) in node.premises.iter().enumerate() {
            match premise.filter(|premise| !premise.is_goal).map(|premise| self.written(premise)) {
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
            if let Written::Evaluation(written) = self.written(judgment) { Some(written) } else { None }
        })
    }

    fn steps(&self, judgments: &[Judgment]) -> Vec<&WrittenStep> {
        let step = |&judgment: &Judgment| match self.written(judgment) {
            Written::Step(step) | Written::Side(WrittenSide { step, .. }) => Some(step),
            _ => None,
        };
        judgments.iter().filter_map(step).collect()
    }

    fn judge_evaluation(&self, node: &WrittenNode, written: &WrittenEvaluation, reading: Reading) -> Result<Finding> {
        let mut workspace = self.empty_workspace(Redeclaration::Alike);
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
        let mut workspace = self.workspace(&judgments, Redeclaration::Alike);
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
        let mut workspace = self.workspace(&[judgment], Redeclaration::Alike);
        let around = prepare_steps(&mut workspace, &[&side.step], true);
        let step = Step::load(&mut workspace, &side.step, &around, None, true)?;
        Ok(step.side_rule(&workspace, side).map(|(rule, result, outcome)| (rule, result, outcome.is_ok())))
    }

    fn ruling(&self, node: &WrittenNode) -> Result<Ruling> {
        let named = node.rule.and_then(|rule| self.entry(rule));
        let is_clean = |ruling: &Ruling| ruling.objection.is_none() && ruling.unasked.is_empty();
        if let Some(entry) = named.filter(|entry| Some(entry.judgment) != node.conclusion.kind) {
            return Finding::new(None, object(misfit(entry, None)), Vec::new()).ruling(named);
        }
        let no_premises = || self.premises::<()>(node, |_| None).map(|premises| premises.unasked());
        match self.written(node.conclusion) {
            Written::Typing(written) => {
                let mut workspace = self.workspace(&Self::judgments(node), Redeclaration::Same);
                // The conclusion comes last, so that its declarations are those in force.
                let premises = self.premises(node, |premise| match premise {
                    Written::Typing(premise) => Some(Typing::load(&mut workspace, premise)),
                    _ => None,
                })?;
                Typing::load(&mut workspace, written)?.judge(&workspace.program, premises, node.rule).ruling(named)
            }
            Written::Evaluation(written) => {
                let ruling = self.judge_evaluation(node, written, Reading::Program)?.ruling(named)?;
                if is_clean(&ruling) || !node.premises.is_empty() || C::has_memory(&self.blank) {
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
        let (environment, memory) = self.written(node.conclusion).maps();
        Self::judgments(node).into_iter().find_map(|judgment| match &self.read[judgment.index] {
            (phrase, Written::Condition(condition)) if !condition.holds(environment, memory, self) => Some(phrase),
            _ => None,
        })
    }

    fn are_alike(&self, goal: Judgment, judgment: Judgment) -> Result<bool> {
        let both = [judgment, goal];
        Ok(match (self.written(goal), self.written(judgment)) {
            (Written::Typing(goal), Written::Typing(other)) => {
                let workspace = &mut self.workspace(&both, Redeclaration::Same);
                let (goal, other) = (Typing::load(workspace, goal)?, Typing::load(workspace, other)?);
                goal.matches(&workspace.program, &other)
            }
            (Written::Evaluation(goal), Written::Evaluation(other)) => {
                let workspace = &mut self.empty_workspace(Redeclaration::Alike);
                workspace.allocate_cells(goal.phrases(true).chain(other.phrases(true)));
                let goal = Evaluation::load(workspace, goal, Reading::Program, true)?;
                let other = Evaluation::load(workspace, other, Reading::Program, true)?;
                goal.matches(workspace, &other)
            }
            (Written::Step(goal), Written::Step(other))
            | (Written::Side(WrittenSide { step: goal, .. }), Written::Side(WrittenSide { step: other, .. })) => {
                let workspace = &mut self.workspace(&both, Redeclaration::Alike);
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
        match self.written(goal) {
            Written::Typing(written) => {
                let mut workspace = self.workspace(&[goal], Redeclaration::Numbered);
                Typing::load(&mut workspace, written)?.derive(&workspace.program, recorder)
            }
            Written::Evaluation(written) => {
                let mut workspace = self.empty_workspace(Redeclaration::Alike);
                workspace.allocate_cells(written.phrases(false));
                Evaluation::load(&mut workspace, written, Reading::Program, false)?.derive(workspace, context, recorder)
            }
            Written::Step(written) => {
                let attempt = |pending: Option<usize>, recorder: &mut Recorder| {
                    let mut workspace = self.empty_workspace(Redeclaration::Alike);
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
        let workspace = &mut self.empty_workspace(Redeclaration::Alike);
        let node = match self.written(conclusion) {
            Written::Typing(written) => Typing::load(workspace, written).ok()?.node()?,
            Written::Evaluation(written) => {
                workspace.term(&written.before.term, &Environment::default().scope, Reading::Program).ok()?.root
            }
            Written::Step(_) | Written::Side(_) | Written::Condition(_) => return None,
        };
        C::repetitions(&workspace.program, node)
    }
}

/// Gives `workspace` what the states of `steps` mention without declaring it.
fn prepare_steps<C: Judging>(workspace: &mut Workspace<C>, steps: &[&WrittenStep], with_results: bool) -> Environment {
    let phrases = || steps.iter().flat_map(|step| step.phrases(with_results));
    workspace.allocate_cells(phrases());
    workspace.surroundings(phrases())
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
        let phrase = Phrase::new(&entry.source, &LEXICON)?;
        let written = self.first_reading(&phrase)?;
        let judgment = Judgment { kind: written.kind(), is_goal: written.is_goal(), index: self.read.len() };
        self.read.push((phrase, written));
        Ok(judgment)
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
        let Some(entry) = self.entry(rule) else { return Vec::new() };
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

pub fn false_condition(rule: Option<Rule>, condition: &Phrase) -> String {
    match rule {
        Some(rule) => format!("{rule} cannot rest on {}, which is false", condition.quoted()),
        None => format!("{} is false", condition.quoted()),
    }
}

impl<C: Judging> Meanings for TermJudge<C> {
    fn calculate(&self, calculation: &Phrase) -> Option<String> {
        <C as Judging>::calculate(calculation, self.limits)
    }

    fn are_same(&self, first: &Phrase, second: &Phrase) -> Option<bool> {
        let workspace = &mut self.empty_workspace(Redeclaration::Same);
        workspace.allocate_cells([first, second].into_iter());
        // Any word could be the name of a type or of a constructor, and then prose would be a side condition.
        let is_known = |phrase: &Phrase| {
            phrase
                .word()
                .is_none_or(|word| C::WORDS.contains(&word) || is_address(word) || self.declarations.contains_key(word))
        };
        if !is_known(first) || !is_known(second) {
            return None;
        }
        let [one, other] = [first, second].map(|phrase| C::read_value(workspace, phrase, false).ok());
        if let Some(values) = one.zip(other) {
            let [one, other] =
                [values.0, values.1].map(|value| workspace.tree(|outline| C::outline_value(outline, value)));
            return Some(Comparer::exact().same(&one, &other));
        }
        let (one, other) = (C::read_type(workspace, first).ok()?, C::read_type(workspace, second).ok()?);
        Some(C::are_same_type(&workspace.program, one, other))
    }

    fn has_quality(&self, subject: &Phrase, quality: &str) -> Option<bool> {
        let workspace = &mut self.empty_workspace(Redeclaration::Same);
        workspace.allocate_cells([subject].into_iter());
        C::has_quality(workspace, subject, quality)
    }
}
