//! Programs to test a student's interpreter with. Whoever asks for them sifts them.

use std::ops::ControlFlow;

use super::enumeration::{Enumeration, LARGEST};
use super::sampler::Sampler;
use crate::rule_files::running::definition::Definition;
use crate::rule_files::terms::print;
use crate::rule_files::terms::term::Term;
use crate::semantics::{Rule, ViewOptions};

pub struct TestPrograms<'d> {
    definition: &'d Definition,
    sampler: Sampler<'d>,
    last: Option<Term>,
}

impl<'d> TestPrograms<'d> {
    pub fn new(definition: &'d Definition, seed: u64) -> Self {
        Self { definition, sampler: Sampler::new(&definition.rules, seed), last: None }
    }

    fn text(&self, program: &Term) -> String {
        print::result_text(&self.definition.rules.grammar, program, ViewOptions::DATA)
    }

    /// At most `count` programs, from the smallest up.
    pub fn smallest(&self, count: usize) -> Vec<String> {
        let programs = Enumeration::new(&self.definition.rules);
        let mut texts = Vec::new();
        let mut visits = 0;
        let _ = (1..LARGEST / 2).try_for_each(|size| {
            programs.each_program(size, &mut |program| {
                texts.extend(program.map(|program| self.text(&program)));
                visits += 1;
                if texts.len() < count && visits < 100 * count {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            })
        });
        texts
    }

    /// A random program, with the shape of the conclusion of `rule` if that is about whole programs.
    pub fn draw(&mut self, rule: Option<Rule>) -> Option<String> {
        let rules = &self.definition.rules;
        let clause = rules.clauses.iter().find(|clause| Some(clause.rule) == rule);
        let pattern = clause.and_then(|clause| clause.inputs.get(rules.procedures[clause.procedure].subject));
        let size = 3 + self.sampler.below(15);
        let aimed = pattern.and_then(|pattern| self.sampler.sample_like(pattern, rules.program));
        self.last = aimed.or_else(|| self.sampler.sample(rules.program, size)).filter(|program| program.size < 40);
        self.last.as_ref().map(|program| self.text(program))
    }

    /// Makes the last program that was drawn a part of later ones, if it is small.
    pub fn build_on_last(&mut self) {
        if let Some(program) = self.last.take().filter(|program| program.size < 13) {
            self.sampler.stock(program);
        }
    }
}
