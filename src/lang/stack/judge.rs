//! Written steps. Each rule is an axiom, so a node is judged by taking its step.

use super::loading::Loaded;
use super::syntax::Program;
use super::value::wrapped;
use super::{outline, rules, tree, why};
use crate::engine::judging::{
    self, Finding, Meanings, Phrase, SideCondition, check_result, false_condition, gives, object, sides_of_step,
};
use crate::semantics::{
    Claim, Comparer, Diagnostic, Entry, Fault, Judge, Judgment, JudgmentKind, Lexicon, Limits, Recorder, Result, Rule,
    RuleEntry, Ruling, RunContext, Source, Tree, ViewOptions, WrittenNode, with_stack,
};

/// In this language `//` and `/*` are two commands each, and `'` is no quote.
const LEXICON: Lexicon =
    Lexicon { line_comment: None, block_comment: ("\0", "\0"), quotes: &['"'], raw_strings: true, ..judging::LEXICON };

enum Written {
    /// With nothing after the arrow if it is a goal.
    Step {
        before: Phrase,
        after: Option<Phrase>,
    },
    /// `fetch(E, x) = v` or `fetch(E, x) ≠ ⊥`, about the environment of the node's conclusion.
    Fetch {
        name: Phrase,
        value: Phrase,
        is_equal: bool,
    },
    Condition(SideCondition),
}

pub struct StackJudge {
    rules: &'static [RuleEntry],
    limits: Limits,
    read: Vec<(Phrase, Written)>,
}

/// A step that has been taken.
struct Taken {
    rule: Rule,
    /// Nothing after a panic.
    after: Option<Loaded>,
}

fn text_of(state: Option<&Loaded>, budget: usize) -> String {
    let Some(state) = state else { return outline::PANIC.to_owned() };
    state.snapshot().text(budget, |printer| printer.configuration(&state.output, "∅", state.program))
}

fn tree_of(state: Option<&Loaded>) -> Result<Tree> {
    let Some(state) = state else { return Ok(outline::of_panic()) };
    let tree = outline::of_configuration(&state.code, &state.configuration, &state.output, state.program);
    tree.ok_or_else(|| Diagnostic::limit("the configuration is too large to compare"))
}

impl StackJudge {
    pub fn new(rules: &'static [RuleEntry], limits: Limits) -> Self {
        Self { rules, limits, read: Vec::new() }
    }

    fn load(&self, state: &Phrase) -> Result<Option<Loaded>> {
        state.bare().parsed(self.limits, Loaded::read)
    }

    fn tree(&self, state: &Phrase) -> Result<Tree> {
        state.bare().parsed(self.limits, tree::of_state)
    }

    fn take_step(&self, before: &Phrase) -> Result<Taken> {
        let is_running = |state: &Loaded| state.program != Program::EMPTY || state.configuration.is_in_call();
        let has_ended =
            || Diagnostic::new(Fault::Runtime, format!("{} has ended, so it takes no step", before.quoted()));
        let mut state = self.load(before)?.filter(is_running).ok_or_else(has_ended)?;
        let context = &mut RunContext::new(self.limits, &mut state.output);
        Ok(match state.configuration.step(&state.code, state.program, context) {
            Ok((rule, program)) => Taken { rule, after: Some(Loaded { program, ..state }) },
            Err(rule) => Taken { rule, after: None },
        })
    }

    fn written(&self, phrase: &Phrase) -> Result<Written> {
        if let Some((before, after)) = sides_of_step(phrase) {
            // A program alone can be any words at all, so prose must not pass for one.
            let is_name =
                |word: &str| word.starts_with(|first: char| first.is_ascii_lowercase()) && word != outline::PANIC;
            if after.is_empty() || before.tokens().all(is_name) {
                return Err(phrase.error("a step has a configuration on each side of its arrow"));
            }
            let after = Some(after).filter(|after| !after.is_unknown());
            self.load(&before)?;
            after.iter().try_for_each(|after| self.tree(after).map(drop))?;
            return Ok(Written::Step { before, after });
        }
        let fetch = || {
            let sign = *phrase.find(&["=", "≠", "!="]).first()?;
            let (call, value) = phrase.around(sign);
            let (_, arguments) = call.last_brackets(&["("]).filter(|(function, _)| function.text() == "fetch")?;
            let name = arguments.split(&[","]).pop().filter(|name| name.word().is_some())?;
            Some(Written::Fetch { name, value, is_equal: phrase.token(sign) == "=" })
        };
        fetch().or_else(|| SideCondition::read(phrase, self).map(Written::Condition)).ok_or_else(|| {
            phrase
                .error("this is neither a judgment nor a side condition")
                .hint("a judgment looks like `⟨S, E, T, P⟩ ⟶ ⟨S′, E′, T′, P′⟩`")
        })
    }

    fn holds(&self, condition: &Written, conclusion: &Written) -> bool {
        match (condition, conclusion) {
            (Written::Condition(condition), _) => condition.holds(None, None, self),
            (Written::Fetch { name, value, is_equal }, Written::Step { before, .. })
                if let Ok(Some(state)) = self.load(before) =>
            {
                let found = state.code.symbol(name.text()).and_then(|name| state.configuration.look_up(name).ok());
                let text = found.map(|(value, _)| state.snapshot().value_text(value, ViewOptions::EXACT.budget));
                let is_it = match text.map(Phrase::made) {
                    Some(found) => found.is_ok_and(|found| self.are_same(&found, value) == Some(true)),
                    None => value.text() == "⊥",
                };
                is_it == *is_equal
            }
            (Written::Fetch { .. } | Written::Step { .. }, _) => true,
        }
    }

    fn finding(&self, before: &Phrase, after: Option<&Phrase>, unasked: Vec<usize>) -> Result<Finding> {
        let taken = match self.take_step(before) {
            Ok(taken) => taken,
            Err(error) => return Ok(Finding::new(None, Err(error.into()), unasked)),
        };
        let found = tree_of(taken.after.as_ref())?;
        let outcome = match after {
            Some(after) if !Comparer::exact().same(&self.tree(after)?, &found) => {
                gives("", &text_of(taken.after.as_ref(), ViewOptions::BRIEF.budget), after.text())
            }
            _ => Ok(()),
        };
        let state = self.load(before)?;
        let candidate = state.map(|state| why::candidate(state.snapshot()));
        Ok(Finding {
            also: Vec::from_iter(rules::handouts_name(taken.rule)),
            candidate,
            ..Finding::new(Some(taken.rule), outcome, unasked)
        })
    }

    fn derive_step(&self, before: &Phrase, recorder: &mut Recorder) -> Result<()> {
        let budget = if recorder.is_whole() { usize::MAX } else { ViewOptions::SCREEN.budget };
        let state = self.load(before)?;
        recorder.open(|| Claim::new(text_of(state.as_ref(), budget), "⟶"))?;
        let taken = self.take_step(before)?;
        recorder.name(taken.rule);
        recorder.close(|| text_of(taken.after.as_ref(), budget));
        Ok(())
    }
}

impl Judge for StackJudge {
    fn read(&mut self, entry: &Entry) -> Result<Judgment> {
        let phrase = Phrase::new(&entry.source, &LEXICON)?;
        let written = self.written(&phrase)?;
        let kind = matches!(written, Written::Step { .. }).then_some(JudgmentKind::Step);
        let is_goal = matches!(written, Written::Step { after: None, .. });
        self.read.push((phrase, written));
        Ok(Judgment { kind, is_goal, index: self.read.len() - 1 })
    }

    fn matches(&mut self, goal: Judgment, judgment: Judgment) -> bool {
        let (Written::Step { before, after }, Written::Step { before: other_before, after: other_after }) =
            (&self.read[goal.index].1, &self.read[judgment.index].1)
        else {
            return false;
        };
        let whole = |state: &Phrase| tree_of(self.load(state).ok()?.as_ref()).ok();
        let same = |trees: Option<(Tree, Tree)>| trees.is_some_and(|(own, other)| Comparer::exact().same(&own, &other));
        let same_result = |after: &Phrase| {
            same(self.tree(after).ok().zip(other_after.as_ref().and_then(|other| self.tree(other).ok())))
        };
        same(whole(before).zip(whole(other_before))) && after.as_ref().is_none_or(same_result)
    }

    fn judge(&mut self, node: &WrittenNode) -> Result<Ruling> {
        let conclusion = &self.read[node.conclusion.index].1;
        let is_judgment = |&position: &usize| node.premises[position].is_some_and(|premise| premise.kind.is_some());
        let unasked = (0..node.premises.len()).filter(is_judgment).collect();
        let finding = match conclusion {
            Written::Step { before, after } => self.finding(before, after.as_ref(), unasked)?,
            _ if node.rule.is_some() => {
                Finding::new(None, object("concludes a step, and this is a side condition".to_owned()), unasked)
            }
            _ => Finding::new(None, Ok(()), unasked),
        };
        let mut ruling = finding.ruling(self.rules.iter().find(|entry| Some(entry.rule) == node.rule))?;
        let mut written =
            node.premises.iter().flatten().chain([&node.conclusion]).map(|judgment| &self.read[judgment.index]);
        if let (None, Some((phrase, _))) =
            (&ruling.objection, written.find(|(_, condition)| !self.holds(condition, conclusion)))
        {
            ruling.objection = Some(false_condition(ruling.rule, phrase));
        }
        Ok(ruling)
    }

    fn wanted_premises(&mut self, _conclusion: Option<Judgment>, _rule: Rule) -> Vec<usize> {
        Vec::new()
    }

    fn derive(&mut self, goal: Judgment, context: &mut RunContext, recorder: &mut Recorder) -> Result<()> {
        let Written::Step { before, .. } = &self.read[goal.index].1 else {
            return Err(Diagnostic::usage("this is a side condition, which no rule derives"));
        };
        self.derive_step(before, recorder)?;
        if goal.is_goal {
            return Ok(());
        }
        let mut root = Recorder::to_depth(0).whole();
        self.derive_step(before, &mut root)?;
        check_result(self, goal, context.limits, root)
    }
}

impl Meanings for StackJudge {
    /// The rules write their arithmetic as mathematics does, with the operator in the middle.
    fn calculate(&self, calculation: &Phrase) -> Option<String> {
        let phrase = calculation.bare();
        let integer = |part: &Phrase| with_stack(|| self.calculate(part))?.parse::<i64>().ok();
        let boolean = |part: &Phrase| with_stack(|| self.calculate(part))?.parse::<bool>().ok();
        let levels: [&[&str]; 5] = [&["∨", "||"], &["∧", "&&"], &["<", "="], &["+"], &["*", "×", "/"]];
        let Some(at) = levels.iter().find_map(|signs| phrase.find(signs).pop()) else {
            return match (phrase.token(0), phrase.len()) {
                ("¬" | "~", _) => Some((!boolean(&phrase.after(1))?).to_string()),
                (truth @ ("True" | "False" | "true" | "false"), 1) => Some(truth.to_lowercase()),
                _ => phrase.text().parse::<i64>().ok().map(|integer| integer.to_string()),
            };
        };
        let (left, right) = phrase.around(at);
        Some(match phrase.token(at) {
            "∨" | "||" => (boolean(&left)? | boolean(&right)?).to_string(),
            "∧" | "&&" => (boolean(&left)? & boolean(&right)?).to_string(),
            "<" => (integer(&left)? < integer(&right)?).to_string(),
            "=" => (integer(&left)? == integer(&right)?).to_string(),
            "+" => wrapped(integer(&left)?.wrapping_add(integer(&right)?)).to_string(),
            "/" => wrapped(integer(&left)?.checked_div(integer(&right)?)?).to_string(),
            _ => wrapped(integer(&left)?.wrapping_mul(integer(&right)?)).to_string(),
        })
    }

    fn are_same(&self, first: &Phrase, second: &Phrase) -> Option<bool> {
        let tree = |value: &Phrase| {
            let state = Phrase::new(&Source::typed(format!("⟨{} :: ∅, ∅, ∅, ε⟩", value.text())), &LEXICON);
            self.tree(&state.ok()?).ok()
        };
        Some(Comparer::exact().same(&tree(first)?, &tree(second)?))
    }

    fn has_quality(&self, subject: &Phrase, quality: &str) -> Option<bool> {
        self.are_same(subject, subject)?;
        let (is_closure, is_boolean) = (subject.token(0) == "[", matches!(subject.text(), "True" | "False"));
        match quality {
            "ℤ" | "Z" | "integer" => Some(!is_closure && !is_boolean),
            "𝔹" | "B" | "boolean" => Some(is_boolean),
            "ℂ" | "C" | "closure" => Some(is_closure),
            _ => None,
        }
    }
}
