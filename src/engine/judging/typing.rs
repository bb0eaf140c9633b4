//! Judgments about types: the checker's arms run on a conclusion, and their premises are answered from what is written.

use std::collections::BTreeMap;

use super::maps::{WrittenBinding, WrittenMap};
use super::phrase::Phrase;
use super::remarks::{Checked, Finding, Premises, Stop, gives, object};
use super::workspace::{Judging, Workspace, tree_of};
use super::written::{Relation, WrittenTyping};
use crate::engine::builder::{Bindings, Reading, Unit};
use crate::engine::calculus::{BinderId, NodeId, TypeId};
use crate::engine::checker::{Answers, Checker, Question, binding_text, question_text};
use crate::engine::heap::Heap;
use crate::engine::program::Program;
use crate::engine::snapshot::Snapshot;
use crate::engine::type_names::TypeNames;
use crate::semantics::words::quoted;
use crate::semantics::{Comparer, Diagnostic, Fault, Recorder, Result, Rule, Tree};

/// What stands on the right of a typing judgment, where that is not part of its question.
enum Outcome {
    Nothing,
    Type(TypeId),
    Context(Vec<BinderId>),
}

pub struct Typing {
    context: Vec<BinderId>,
    pub unit: Unit,
    question: Question,
    subject: Tree,
    outcome: Outcome,
}

impl Typing {
    pub fn load<C: Judging>(workspace: &mut Workspace<C>, written: &WrittenTyping) -> Result<Self> {
        let WrittenTyping { subject, relation, result, .. } = written;
        if !C::has_relation(&workspace.program, *relation) {
            return Err(subject.error("this language has no judgment of this form"));
        }
        let context = load_context(workspace, &written.context)?;
        let mut scope = Bindings::default();
        for &binder in &context {
            scope.bind(workspace.program[binder].name, binder, 0);
        }
        let unit = match relation {
            Relation::Valid | Relation::Cast => {
                workspace.parse(subject, &scope, Reading::Program, |builder| Ok(builder.into_unit(NodeId(0))))?
            }
            _ => workspace.term(subject, &scope, Reading::Program)?,
        };
        let e = unit.root;
        let given_type = |workspace: &mut Workspace<C>| match result {
            Some(result) => C::read_type(workspace, result),
            None => Err(subject.error("this judgment finds no type, so write one in place of the `?`")),
        };
        let question = match *relation {
            Relation::Has if C::is_statement(&workspace.program, e) => Question::Statement(e),
            Relation::Has => Question::Type(e),
            Relation::Location => Question::Location(e),
            Relation::Bindable(mode) => Question::Bindable(e, mode, given_type(workspace)?),
            Relation::Binds(mode) => Question::Binds(mode, e),
            Relation::Valid => Question::Valid(C::read_type(workspace, subject)?),
            Relation::Cast => Question::Cast(C::read_type(workspace, subject)?, given_type(workspace)?),
        };
        let outcome = match (question, result) {
            (Question::Statement(_), Some(result)) => {
                Outcome::Context(load_context(workspace, &WrittenMap::read(result)?)?)
            }
            (Question::Type(_) | Question::Location(_), Some(result)) => {
                Outcome::Type(C::read_type(workspace, result)?)
            }
            _ => Outcome::Nothing,
        };
        Ok(Self { context, unit, question, subject: subject_tree(&workspace.program, question), outcome })
    }

    pub fn node(&self) -> Option<NodeId> {
        self.question.node()
    }

    fn asks<C: Judging>(&self, program: &Program<C>, question: Question, subject: &Tree) -> bool {
        let same = |first, second| C::are_same_type(program, first, second);
        let is_alike = match (self.question, question) {
            (Question::Type(_), Question::Type(_))
            | (Question::Location(_), Question::Location(_))
            | (Question::Statement(_), Question::Statement(_)) => true,
            (Question::Bindable(_, mode, ty), Question::Bindable(_, other_mode, other)) => {
                mode == other_mode && same(ty, other)
            }
            (Question::Binds(mode, _), Question::Binds(other, _)) => mode == other,
            (Question::Valid(ty), Question::Valid(other)) => same(ty, other),
            (Question::Cast(from, to), Question::Cast(other_from, other_to)) => {
                same(from, other_from) && same(to, other_to)
            }
            _ => false,
        };
        is_alike && (subject.nodes.is_empty() || Comparer::of_programs().same(&self.subject, subject))
    }

    /// Whether `other` is this, which may be a goal.
    pub fn matches<C: Judging>(&self, program: &Program<C>, other: &Self) -> bool {
        let same_outcome = match (&self.outcome, &other.outcome) {
            (Outcome::Nothing, _) => true,
            (&Outcome::Type(ty), &Outcome::Type(other)) => C::are_same_type(program, ty, other),
            (Outcome::Context(context), Outcome::Context(other)) => difference(program, context, other).is_none(),
            _ => false,
        };
        same_outcome
            && other.asks(program, self.question, &self.subject)
            && difference(program, &self.context, &other.context).is_none()
    }

    pub fn derive<C: Judging>(&self, program: &Program<C>, recorder: &mut Recorder) -> Result<()> {
        // Checking finds what some names mean, and a conclusion is written before its premises.
        drop(C::answer(
            &mut Checker::under(program, &self.unit, &mut Recorder::off(), self.context.clone()),
            self.question,
        ));
        C::answer(&mut Checker::under(program, &self.unit, recorder, self.context.clone()), self.question).map(drop)
    }

    pub fn judge<C: Judging>(&self, program: &Program<C>, premises: Premises<Self>, named: Option<Rule>) -> Finding {
        let mut written = WrittenAnswers { program, premises, stop: None };
        let mut recorder = Recorder::off();
        let mut checker = Checker::under(program, &self.unit, &mut recorder, self.context.clone());
        checker.answer_from(&mut written, named);
        let answer = C::answer(&mut checker, self.question);
        let (rule, context) = checker.finish();
        let rule = answer.as_ref().err().and_then(|error| error.rule).or(rule);
        let spell = |ty| C::type_text(program, ty, &mut TypeNames::default());
        let outcome = match (answer, &self.outcome) {
            (Err(error), _) => Err(written.stop.take().unwrap_or_else(|| error.into())),
            (Ok(found), &Outcome::Type(ty)) if !C::are_same_type(program, found, ty) => {
                gives("the type ", &spell(found), &spell(ty))
            }
            (Ok(_), Outcome::Context(given)) if let Some((needed, given)) = difference(program, &context, given) => {
                object(format!("gives a context with {needed} here, but the one written has {given}"))
            }
            (Ok(_), _) => Ok(()),
        };
        Finding::new(rule, outcome, written.premises.unasked())
    }
}

struct WrittenAnswers<'p, C: Judging> {
    program: &'p Program<C>,
    premises: Premises<Typing>,
    stop: Option<Stop>,
}

impl<C: Judging> WrittenAnswers<'_, C> {
    fn premise(&mut self, question: Question, context: &[BinderId]) -> Checked<Typing> {
        let program = self.program;
        let subject = subject_tree(program, question);
        let wanted = || match question {
            Question::Type(_) | Question::Statement(_) => {
                format!("about {}", quoted(&question_text(program, question)))
            }
            _ => format!("that says {}", quoted(&question_text(program, question))),
        };
        let fault = |premise: &Typing| {
            let (needed, given) =
                difference(program, context, &premise.context).filter(|_| !matches!(question, Question::Cast(..)))?;
            Some(format!("needs {needed} in the context of the premise {}, but that has {given}", wanted()))
        };
        self.premises.take(|premise| premise.asks(program, question, &subject), fault, wanted)
    }
}

impl<C: Judging> Answers for WrittenAnswers<'_, C> {
    fn answer(&mut self, question: Question, context: &mut Vec<BinderId>) -> Result<TypeId> {
        let outcome = self.premise(question, context).map(|premise| premise.outcome).map_err(|stop| {
            self.stop = Some(stop);
            Diagnostic::new(Fault::Usage, "a premise is not written")
        });
        Ok(match outcome? {
            Outcome::Type(ty) => ty,
            Outcome::Context(extended) => {
                *context = extended;
                Question::HOLDS
            }
            Outcome::Nothing => Question::HOLDS,
        })
    }
}

fn load_context<C: Judging>(workspace: &mut Workspace<C>, map: &WrittenMap) -> Result<Vec<BinderId>> {
    let load = |(binding, ty): (&WrittenBinding, &Phrase)| {
        let ty = C::read_type(workspace, ty)?;
        Ok(workspace.program.add_binder(binding.name.text(), binding.mode, Some(ty), 0))
    };
    map.visible().map(load).collect()
}

/// The term that `question` is about. It has no nodes if the question is only about types.
fn subject_tree<C: Judging>(program: &Program<C>, question: Question) -> Tree {
    let heap = Heap::default();
    let tree = |node| tree_of(&Snapshot::still(program, &heap), |outline| C::outline_subject(outline, node));
    question.node().map(tree).unwrap_or_default()
}

/// What each of two contexts has for the first name that they disagree on.
fn difference<C: Judging>(program: &Program<C>, first: &[BinderId], second: &[BinderId]) -> Option<(String, String)> {
    let mut names: BTreeMap<&str, [Option<BinderId>; 2]> = BTreeMap::new();
    for (side, context) in [first, second].into_iter().enumerate() {
        for &binder in context {
            names.entry(program.spelling(binder)).or_default()[side] = Some(binder);
        }
    }
    let agree = |first: BinderId, second: BinderId| {
        let types = program[first].ty.get().zip(program[second].ty.get());
        C::mode_in_context(program, program[first].mode) == C::mode_in_context(program, program[second].mode)
            && types.is_some_and(|(first, second)| C::are_same_type(program, first, second))
    };
    let (name, [first, second]) = names
        .into_iter()
        .find(|(_, [first, second])| !first.zip(*second).is_some_and(|(first, second)| agree(first, second)))?;
    let describe = |binder: Option<BinderId>| {
        binder.map_or(format!("no {}", quoted(name)), |binder| quoted(&binding_text(program, binder, 80)))
    };
    Some((describe(first), describe(second)))
}
