//! A rule file's judgments behind the interface that the marker of derivations uses.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::blame::Blame;
use super::node::{NodeCheck, Reach, WrittenPremise};
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::programs::statements::{JudgmentReader, Statement};
use crate::rule_files::reader::compile::Compiler;
use crate::rule_files::reader::lines::Phrase;
use crate::rule_files::reader::outline::Text;
use crate::rule_files::running::definition::Definition;
use crate::rule_files::solver::code::Rules;
use crate::rule_files::solver::strand::Parts;
use crate::rule_files::solver::unknowns;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality;
use crate::rule_files::terms::grammar::{ANY_SORT, row_text};
use crate::rule_files::terms::term::Term;
use crate::semantics::words::quoted;
use crate::semantics::{
    Diagnostic, Entry, Judge, Judgment, JudgmentKind, Limits, Recorder, Result, Rule, Ruling, RunContext, Source,
    WrittenNode,
};

enum Said {
    /// Each `?` among the inputs is an unknown.
    Judgment(usize, Parts),
    Condition {
        holds: bool,
    },
}

/// What `-1` is taken for, where it may be a number or a negation.
#[derive(Clone, Copy)]
enum Signs {
    Negations,
    NumbersInOutputs,
    Numbers,
}

pub struct RuleJudge {
    definition: Rc<Definition>,
    reader: JudgmentReader,
    signing_reader: JudgmentReader,
    /// By index, the judgments that have a `-1`: as `NumbersInOutputs`, and as `Numbers`.
    signed: FxHashMap<usize, [Parts; 2]>,
    limits: Limits,
    /// All that has been read, with its text.
    said: Vec<(Said, Rc<Source>)>,
}

impl RuleJudge {
    pub fn new(definition: Rc<Definition>, limits: Limits) -> Self {
        let (reader, signing_reader) = (definition.judgment_reader(), definition.judgment_reader().signing_numbers());
        Self { reader, signing_reader, signed: FxHashMap::default(), definition, limits, said: Vec::new() }
    }

    fn rules(&self) -> &Rules {
        &self.definition.rules
    }

    fn parts(&self, judgment: Judgment) -> Option<(usize, &Parts)> {
        match &self.said[judgment.index].0 {
            Said::Judgment(procedure, parts) => Some((*procedure, parts)),
            Said::Condition { .. } => None,
        }
    }

    fn parts_as(&self, judgment: Judgment, signs: Signs) -> Option<(usize, &Parts)> {
        let (procedure, parts) = self.parts(judgment)?;
        Some(match (signs, self.signed.get(&judgment.index)) {
            (Signs::NumbersInOutputs, Some([parts, _])) | (Signs::Numbers, Some([_, parts])) => (procedure, parts),
            _ => (procedure, parts),
        })
    }

    /// The other readings of a whole judgment, if it has a `-1`.
    fn signed_readings(&self, entry: &Entry, procedure: usize, parts: &Parts) -> Option<[Parts; 2]> {
        let rules = self.rules();
        let minus = rules.grammar.prefix_minus()?;
        parts.iter().flatten().flat_map(Term::parts).find(|part| part.kind() == minus)?;
        let Ok(Statement::Judgment { parts: signed, .. }) = self.signing_reader.read(rules, entry) else { return None };
        let inputs = rules.procedures[procedure].inputs;
        Some([[&parts[..inputs], signed.get(inputs..)?].concat(), signed])
    }

    /// Whether a side condition is true.
    fn holds(&self, condition: Phrase, entry: &Entry) -> Result<bool> {
        // Whether a name is fresh depends on the node, whose rule sees to that.
        if condition.action() == Some(Action::IsFresh) {
            return Ok(true);
        }
        let (rules, source) = (self.rules(), &entry.source);
        let text = Text { place: source.place(0..source.text.len()), code: source.text[..].into() };
        let premises = [condition];
        let compiler = Compiler::new(&rules.grammar, &text).among(&rules.procedures);
        let clause = compiler.clause((Rule::named(""), usize::MAX), &[], (&premises, &|_| 0), &[], Vec::new())?;
        let check = NodeCheck { rules, conclusion: &Vec::new(), premises: &[], is_ordered: false, assumes_all: false };
        Ok(matches!(check.run(&clause, 0, &mut Budget::new(self.limits))?, Reach::End(_)))
    }

    fn text(&self, judgment: Judgment) -> String {
        quoted(self.said[judgment.index].1.text.trim())
    }

    fn clause_of(&self, rule: Rule) -> Option<usize> {
        let rules = self.rules();
        rules.clauses.iter().position(|clause| clause.rule == rule && !rules.procedures[clause.procedure].is_function)
    }

    /// The rules that could conclude a judgment, in order.
    fn candidates(&self, (procedure, parts): (usize, &Parts)) -> &[usize] {
        let procedure = &self.rules().procedures[procedure];
        let subject = parts[..procedure.inputs].get(procedure.subject).and_then(Option::as_ref);
        &procedure.candidates[subject.map_or(0, |subject| subject.kind())]
    }

    /// Why a rule that has come to its end is not the one for the node, if it is not; with the premises too many.
    fn afterthought(
        &self,
        check: &NodeCheck,
        reach: &Reach,
        budget: &mut Budget,
    ) -> Result<Option<(String, Vec<usize>)>> {
        let (rules, Some(strand)) = (self.rules(), reach.strand()) else { return Ok(None) };
        let unasked: Vec<&WrittenPremise> = check.unused(strand).collect();
        if let Some((procedure, parts)) = unasked.iter().find_map(|premise| premise.judgment) {
            let extra = rules.quote_goal(procedure, parts);
            let positions = unasked.iter().map(|premise| premise.position).collect();
            return Ok(Some((format!("does not ask for the premise {extra}"), positions)));
        }
        let (id, procedure) = (strand.clause.procedure, &rules.procedures[strand.clause.procedure]);
        if procedure.is_relation || procedure.outputs == 0 || check.premises.iter().any(|each| each.judgment.is_none())
        {
            return Ok(None);
        }
        let mut open = check.conclusion.clone();
        open[procedure.inputs..].fill(None);
        let unordered = NodeCheck { is_ordered: false, ..*check };
        for &earlier in self.candidates((id, check.conclusion)).iter().take_while(|&&own| own < strand.clause_id) {
            let clause = &rules.clauses[earlier];
            if let Reach::End(other) = (NodeCheck { conclusion: &open, ..unordered }).run(clause, earlier, budget)? {
                if matches!(unordered.run(clause, earlier, budget)?, Reach::End(_)) {
                    break;
                }
                let outputs: Vec<_> = other.goal[procedure.inputs..].iter().flatten().cloned().collect();
                let given = rules.quote_outputs(id, &outputs);
                let words =
                    format!("does not apply, since {} comes earlier in the file, and gives {given}", clause.rule);
                return Ok(Some((words, Vec::new())));
            }
        }
        Ok(None)
    }

    /// Judges a node by each of `clauses`, until one fits.
    fn ruling(&self, check: &NodeCheck, clauses: &[usize], budget: &mut Budget) -> Result<Option<Ruling>> {
        let rules = self.rules();
        let check = NodeCheck { rules, ..*check };
        let mut nearest = None;
        for &id in clauses {
            let reach = check.run(&rules.clauses[id], id, budget)?;
            let is_whole = matches!(reach, Reach::End(_));
            let afterthought = if is_whole { self.afterthought(&check, &reach, budget)? } else { None };
            if is_whole && afterthought.is_none() {
                return Ok(Some(Ruling { rule: Some(rules.clauses[id].rule), objection: None, unasked: Vec::new() }));
            }
            if nearest.as_ref().is_none_or(|(_, known, _): &(usize, Reach, _)| known.progress() < reach.progress()) {
                nearest = Some((id, reach, afterthought));
            }
        }
        let Some((id, reach, afterthought)) = nearest else { return Ok(None) };
        let clause = &rules.clauses[id];
        let (words, unasked) = match afterthought {
            Some(afterthought) => afterthought,
            None if check.is_ordered
                && matches!(NodeCheck { is_ordered: false, ..check }.run(clause, id, budget)?, Reach::End(_)) =>
            {
                let lines: Vec<String> = self
                    .premise_lines(id)
                    .iter()
                    .map(|&line| quoted(&clause.lines[line].formula.to_string()))
                    .collect();
                (format!("needs just these premises, in this order: {}", lines.join(", ")), Vec::new())
            }
            None => (Blame::new(&check, clause, self.limits).words(&reach), Vec::new()),
        };
        Ok(Some(Ruling { rule: Some(clause.rule), objection: Some(format!("{} {words}", clause.rule)), unasked }))
    }

    fn judge_as(&self, node: &WrittenNode, signs: Signs) -> Result<Ruling> {
        let (rules, budget) = (self.rules(), &mut Budget::new(self.limits));
        let objection = |words: String| Ok(Ruling { rule: node.rule, objection: Some(words), unasked: Vec::new() });
        let Some((procedure, conclusion)) = self.parts_as(node.conclusion, signs) else {
            return objection(format!("{} is a side condition, and no rule concludes one", self.text(node.conclusion)));
        };
        let mut premises = Vec::new();
        for (position, premise) in node.premises.iter().enumerate() {
            if premise.is_none_or(|premise| premise.kind.is_some()) {
                let judgment =
                    premise.filter(|premise| !premise.is_goal).and_then(|premise| self.parts_as(premise, signs));
                premises.push(WrittenPremise { position, judgment });
            }
        }
        // Two judgments may each have a rule of the name that is written.
        let is_meant = |id: &usize| {
            let clause = &rules.clauses[*id];
            clause.procedure == procedure && node.rule.is_some_and(|rule| rule.name == clause.rule.name)
        };
        let clauses = match node.rule {
            Some(_) => (0..rules.clauses.len()).filter(is_meant).collect(),
            None => self.candidates((procedure, conclusion)).to_vec(),
        };
        let check =
            NodeCheck { rules, conclusion, premises: &premises, is_ordered: node.is_ordered, assumes_all: false };
        let Some(mut ruling) = self.ruling(&check, &clauses, budget)? else {
            let row = |procedure: usize| quoted(&row_text(&rules.procedures[procedure].row));
            return objection(match node.rule.and_then(|rule| self.clause_of(rule)).map(|id| &rules.clauses[id]) {
                Some(clause) => {
                    format!("{} is a rule of {}, and this is {}", clause.rule, row(clause.procedure), row(procedure))
                }
                None => format!("no rule's conclusion has the form of {}", rules.quote_goal(procedure, conclusion)),
            });
        };
        let is_false = |premise: &&Judgment| matches!(self.said[premise.index].0, Said::Condition { holds: false });
        if let Some((rule, &condition)) = ruling.rule.zip(node.premises.iter().flatten().find(is_false)) {
            let words = format!("{rule} is given the side condition {}, which is false", self.text(condition));
            ruling.objection.get_or_insert(words);
        }
        Ok(ruling)
    }

    /// The lines of a rule that ask for judgments.
    fn premise_lines(&self, clause: usize) -> Vec<usize> {
        let steps = self.rules().clauses[clause].steps.iter();
        steps.filter(|step| self.rules().is_judgment(&step.test)).map(|step| step.line).collect()
    }
}

impl Judge for RuleJudge {
    fn read(&mut self, entry: &Entry) -> Result<Judgment> {
        let rules = &self.definition.rules;
        let (said, kind, is_goal) = match self.reader.read(rules, entry)? {
            Statement::Judgment { procedure, mut parts } => {
                let (own, is_goal) = (&rules.procedures[procedure], parts.iter().any(Option::is_none));
                for (at, part) in parts[..own.inputs].iter_mut().enumerate() {
                    let sorts = if let [only] = &own.signatures[..] { 1 << only[at] } else { ANY_SORT };
                    part.get_or_insert_with(|| unknowns::unknown(&rules.grammar, at as u32, sorts));
                }
                let signed = self.signed_readings(entry, procedure, &parts).filter(|_| !is_goal);
                self.signed.extend(signed.map(|signed| (self.said.len(), signed)));
                (Said::Judgment(procedure, parts), Some(own.role.unwrap_or(JudgmentKind::Other)), is_goal)
            }
            Statement::Condition(condition) => (Said::Condition { holds: self.holds(condition, entry)? }, None, false),
        };
        self.said.push((said, Rc::clone(&entry.source)));
        Ok(Judgment { kind, is_goal, index: self.said.len() - 1 })
    }

    fn matches(&mut self, goal: Judgment, judgment: Judgment) -> bool {
        let Some(((wanted, goal), (own, parts))) = self.parts(goal).zip(self.parts(judgment)) else { return false };
        let budget = &mut Budget::new(self.limits);
        let fits = |pair: (&Option<Term>, &Option<Term>)| match pair {
            (Some(wanted), Some(part)) => {
                wanted.has_unknowns || equality::equal(&self.rules().grammar, wanted, part, budget).unwrap_or(false)
            }
            (wanted, _) => wanted.is_none(),
        };
        wanted == own && goal.iter().zip(parts).all(fits)
    }

    fn judge(&mut self, node: &WrittenNode) -> Result<Ruling> {
        let ruling = self.judge_as(node, Signs::Negations)?;
        let mut judgments = node.premises.iter().flatten().chain([&node.conclusion]);
        if ruling.objection.is_none() || !judgments.any(|judgment| self.signed.contains_key(&judgment.index)) {
            return Ok(ruling);
        }
        let other = self.judge_as(node, Signs::NumbersInOutputs)?;
        if other.objection.is_none() { Ok(other) } else { self.judge_as(node, Signs::Numbers) }
    }

    fn wanted_premises(&mut self, conclusion: Option<Judgment>, rule: Rule) -> Vec<usize> {
        let (rules, Some(id)) = (self.rules(), self.clause_of(rule)) else { return Vec::new() };
        let clause = &rules.clauses[id];
        let counted = || {
            let mut open = self.parts(conclusion?).filter(|(own, _)| *own == clause.procedure)?.1.clone();
            open[clause.inputs.len()..].fill(None);
            let check = NodeCheck { rules, conclusion: &open, premises: &[], is_ordered: false, assumes_all: true };
            let Reach::End(strand) = check.run(clause, id, &mut Budget::new(self.limits)).ok()? else { return None };
            Some(strand.premises.iter().map(|premise| clause.steps[premise.step].line).collect())
        };
        counted().unwrap_or_else(|| self.premise_lines(id))
    }

    fn refute(&mut self, judgment: Judgment, context: &mut RunContext) -> Result<Option<String>> {
        let mut refutation = None;
        let has_signs = self.signed.contains_key(&judgment.index);
        for signs in
            [Signs::Negations, Signs::NumbersInOutputs, Signs::Numbers].into_iter().take(if has_signs { 3 } else { 1 })
        {
            let Some(parts) = self.parts_as(judgment, signs).filter(|_| !judgment.is_goal) else { break };
            refutation = self.rules().refutation(parts, context)?;
            if refutation.is_none() {
                break;
            }
        }
        Ok(refutation)
    }

    fn derive(&mut self, goal: Judgment, context: &mut RunContext, recorder: &mut Recorder) -> Result<()> {
        let Some(parts) = self.parts(goal) else {
            return Err(Diagnostic::usage(format!("{} is a side condition, and no rule derives one", self.text(goal))));
        };
        self.rules().derive_goal(parts, &self.said[goal.index].1, context, recorder)
    }
}
