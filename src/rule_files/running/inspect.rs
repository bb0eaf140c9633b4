//! The debugger's view of a run, and the explanation of its next step.

use super::machine::RuleMachine;
use crate::rule_files::explain::chain::Chain;
use crate::rule_files::explain::failure::place;
use crate::rule_files::terms::budget::Budget;
use crate::rule_files::terms::equality;
use crate::rule_files::terms::grammar::NUMBER;
use crate::rule_files::terms::print;
use crate::rule_files::terms::term::{Data, Name, Term};
use crate::semantics::{
    BreakCondition, ContextFrame, Derivation, Explainer, Explanation, Goal, Inspector, Limits, Machine, Place, Result,
    RuleEntry, Skip, ViewOptions,
};

impl RuleMachine {
    fn frame(&self, chain: &Chain, level: usize) -> ContextFrame {
        let (rules, id) = (self.rules(), chain.spine[level].record);
        let (record, is_redex) = (&chain.records[id], level + 1 == chain.spine.len());
        let mut inputs = record.inputs.clone();
        if let (false, [hole, path @ ..]) =
            (is_redex, &chain.locations(rules, level, level + usize::from(!is_redex)).0[..])
        {
            let gap = rules.grammar.node(NUMBER, Data::Name(rules.grammar.intern(NUMBER, "□")));
            inputs[*hole] = rules.grammar.with_part(&inputs[*hole], path, gap);
        }
        let row = rules.procedures[record.procedure].input_row();
        ContextFrame {
            title: if is_redex { "redex" } else { chain.rule(rules, id).map_or("", |rule| rule.name) }.to_owned(),
            text: rules.filled_row((row, 0), &inputs, ViewOptions::FOLDED, [None, None]).0,
            place: place(rules, &chain.records, &chain.spine[..=level], &self.setting.source),
            function: None,
        }
    }
}

impl Inspector for RuleMachine {
    fn depth(&self) -> usize {
        self.chain().map_or(0, |chain| chain.spine.len().min(chain.redex.len()) - 1)
    }

    fn context(&self, most: usize) -> Vec<ContextFrame> {
        let frames =
            |chain: &Chain| (0..chain.spine.len()).rev().take(most).map(|level| self.frame(chain, level)).collect();
        self.chain().map(frames).unwrap_or_default()
    }

    fn place(&self) -> Option<Place> {
        let chain = self.chain()?;
        place(self.rules(), &chain.records, &chain.spine, &self.setting.source)
    }

    fn expand(&self, abbreviation: &str) -> Option<String> {
        let (grammar, wanted) = (&self.rules().grammar, abbreviation.trim_matches(['[', ']']));
        let (_, term) = self.setting.named.iter().find(|(name, _)| &*grammar.name_text(*name) == wanted)?;
        Some(print::written(grammar, term, ViewOptions { full_functions: true, ..ViewOptions::EXACT }).text)
    }

    fn holds(&mut self, condition: &mut BreakCondition) -> Result<bool> {
        self.try_condition(condition)
    }

    fn names_of_result(&self) -> Vec<String> {
        let (grammar, Some(result)) = (&self.rules().grammar, self.result()) else { return Vec::new() };
        let is_result = |(name, term): &&(Name, Term)| {
            result.label != Some(*name)
                && equality::equal(grammar, term, result, &mut Budget::new(Limits::default())).unwrap_or(false)
        };
        self.setting.named.iter().filter(is_result).map(|(name, _)| grammar.name_text(*name).to_string()).collect()
    }

    /// A rule file has no notion of a call, so there is none to leave.
    fn goal(&self, skip: Skip) -> Option<Goal> {
        let depth = self.chain().filter(|_| matches!(skip, Skip::Over))?.redex.len();
        Some(Goal { depth, position: None })
    }

    fn has_reached(&self, goal: Goal) -> bool {
        let places = self.last.as_ref().zip(self.chain());
        self.ending().is_some()
            || places.is_none_or(|((last, _), next)| last.get(..goal.depth) != next.redex.get(..goal.depth))
    }
}

impl Explainer for RuleMachine {
    fn explain(&self, _limits: &Limits) -> Option<Explanation> {
        self.chain()?.explanation(self.rules())
    }

    fn derivation(&self, _limits: &Limits) -> Option<(Derivation, usize)> {
        self.chain()?.derivation(self.rules())
    }

    fn why_not(&self, entry: &RuleEntry, limits: &Limits) -> Option<Vec<String>> {
        let rules = self.rules();
        let is_it = |clause: &usize| rules.clauses[*clause].rule == entry.rule;
        let chain = match self.derived() {
            Ok(chain) => chain,
            Err(error) => return Some(vec![format!("{} cannot be tried: {error}.", entry.rule)]),
        };
        let mut sentences = chain.why_not(rules, (0..rules.clauses.len()).find(is_it)?, Budget::new(*limits));
        if chain.records[chain.spine[0].record].outputs.is_none() {
            let how = if self.chain().is_some() { "is stuck" } else { "has ended" };
            sentences.push(format!("No rule applies: the run {how}."));
        }
        Some(sentences)
    }
}
