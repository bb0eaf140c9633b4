//! Turns what the searching driver has kept into the questions that explanations are made from.

use rustc_hash::FxHashMap;

use super::record::Question;
use super::strand::Strand;
use super::table::TableId;
use super::tabling::Tabling;
use super::unknowns::{Unifier, unknowns_in};
use crate::rule_files::terms::grammar::INTERNAL;
use crate::rule_files::terms::term::{Data, FreeNames, Term, unknown_text};
use crate::semantics::Result;

pub enum Subject {
    /// An answer, and what its parts have come to be. They have no unknowns.
    Answer(usize, Vec<Term>),
    Failure(TableId),
}

/// A question whose premises are still to be recorded.
struct Open {
    question: Question,
    /// Each after the step that asked it, the next one last.
    premises: Vec<(usize, Subject)>,
    /// The step of the question below that asked it.
    step: usize,
    levels: usize,
    /// Its answer, if the same question serves wherever that is used.
    shared: Option<usize>,
}

impl<'r> Tabling<'r> {
    /// An answer's parts, with type variables for the unknowns that are left.
    pub fn finished(&mut self, answer: usize) -> Result<Vec<Term>> {
        let (grammar, parts) = (self.shared.grammar(), &self.answers[answer].parts);
        let mut unifier = Unifier::default();
        for unknown in parts.iter().flat_map(unknowns_in) {
            if unifier.current(unknown).unknown().is_some() {
                unifier.settle(unknown, self.shared.names.type_variable(grammar, unknown));
            }
        }
        parts.iter().map(|part| unifier.resolved(grammar, part, &mut self.shared.budget)).collect()
    }

    /// The derivation to this many `levels`, or the way that came nearest to one. The root is last.
    pub fn questions(&mut self, root: Subject, levels: usize) -> Result<Vec<Question>> {
        let mut questions = Vec::new();
        let mut recorded: FxHashMap<(usize, usize), usize> = FxHashMap::default();
        let mut open = Vec::from_iter(self.open(root, 0, levels)?);
        while let Some(top) = open.last_mut() {
            self.shared.budget.spend(2)?;
            let (step, id) = if let Some((step, subject)) = top.premises.pop() {
                let levels = if top.levels == usize::MAX { top.levels } else { top.levels.saturating_sub(1) };
                match subject {
                    Subject::Answer(..) if levels == 0 => continue,
                    Subject::Answer(answer, _) if let Some(&id) = recorded.get(&(answer, levels)) => (step, id),
                    _ => {
                        open.extend(self.open(subject, step, levels)?);
                        continue;
                    }
                }
            } else {
                let Some(done) = open.pop() else { break };
                recorded.extend(done.shared.map(|answer| ((answer, done.levels), questions.len())));
                self.shared.budget.other_bytes += 3 * size_of::<Question>();
                questions.push(done.question);
                (done.step, questions.len() - 1)
            };
            if let Some(attempt) = open.last_mut().and_then(|below| below.question.attempt.as_mut()) {
                attempt.premises.push((step, id));
            }
        }
        Ok(questions)
    }

    fn open(&mut self, subject: Subject, step: usize, levels: usize) -> Result<Option<Open>> {
        let rules = self.shared.rules;
        let (question, mut premises, shared) = match subject {
            Subject::Answer(answer, mut parts) => {
                let Some(mut strand) = self.answers[answer].proof.as_deref().cloned() else { return Ok(None) };
                let is_shared = self.answers[answer].parts.iter().all(|part| !part.has_unknowns);
                self.specialise(&mut strand, &parts)?;
                let procedure = strand.clause.procedure;
                let outputs = Some(parts.split_off(rules.procedures[procedure].inputs));
                let question =
                    Question { procedure, inputs: parts, wanted: Vec::new(), outputs, attempt: Some(strand.attempt()) };
                (question, self.premises(&strand)?, is_shared.then_some(answer))
            }
            Subject::Failure(id) => {
                let (goal, nearest) = (self.tables[id].goal.clone(), self.tables[id].nearest.as_deref());
                let nearest = nearest.map(|nearest| (nearest.strand.clone(), nearest.unanswered));
                let mut premises = Vec::new();
                if let Some((strand, unanswered)) = &nearest {
                    premises = self.premises(strand)?;
                    premises.extend(unanswered.map(|asked| (strand.step, Subject::Failure(asked))));
                }
                let (inputs, wanted) = goal.parts.0.split_at(rules.procedures[goal.procedure].inputs);
                let question = Question {
                    procedure: goal.procedure,
                    inputs: inputs.iter().flatten().cloned().collect(),
                    wanted: wanted.to_vec(),
                    outputs: None,
                    attempt: nearest.map(|(strand, _)| strand.attempt()),
                };
                (question, premises, None)
            }
        };
        premises.reverse();
        Ok(Some(Open { question, premises, step, levels, shared }))
    }

    /// Makes a strand's conclusion `parts`, and fills in the unknowns that this leaves.
    fn specialise(&mut self, strand: &mut Strand<'r>, parts: &[Term]) -> Result<()> {
        if strand.unifier.count == 0 {
            return Ok(());
        }
        let grammar = self.shared.grammar();
        for (own, part) in strand.goal.iter().flatten().zip(parts).filter(|(own, _)| own.has_unknowns) {
            strand.unifier.unify(grammar, own, part, &mut self.shared.budget)?;
        }
        strand.update(&mut self.shared)?;
        let left: Vec<Term> =
            strand.terms_mut().flat_map(|term| unknowns_in(term).cloned().collect::<Vec<_>>()).collect();
        for unknown in left {
            if strand.unifier.current(&unknown).unknown().is_some() {
                strand.unifier.settle(&unknown, self.shared.names.filler(grammar, &unknown));
            }
        }
        strand.update(&mut self.shared)
    }

    /// The judgments that a strand has derived. The unknowns of one that failed keep their names.
    fn premises(&mut self, strand: &Strand) -> Result<Vec<(usize, Subject)>> {
        let grammar = self.shared.grammar();
        let mut unifier = Unifier::default();
        let mut premises = Vec::new();
        for premise in &strand.premises {
            for unknown in premise.parts.iter().flat_map(unknowns_in) {
                let name = grammar.intern(INTERNAL, &unknown_text(unknown.unknown().unwrap_or_default()));
                unifier.settle(unknown, Term::new(INTERNAL, unknown.sorts, FreeNames::default(), Data::Name(name)));
            }
            let parts = premise.parts.iter().map(|part| unifier.resolved(grammar, part, &mut self.shared.budget));
            premises.push((premise.step, Subject::Answer(premise.answer, parts.collect::<Result<_>>()?)));
        }
        Ok(premises)
    }
}
