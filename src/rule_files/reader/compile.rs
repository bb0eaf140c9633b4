//! Compiles the lines of a rule, and finds the metavariables that are used before they have a value.

mod knots;
mod matching;
mod sequences;

use indexmap::IndexMap;

use super::lines::{Meaning, Phrase};
use super::outline::Text;
use super::rule_syntax::operator_forms;
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::solver::code::{
    Clause, Code, Expression, Family, Instruction, Letter, Operators, Pattern, Position, Procedure, RuleLine, Set,
    Shape, Slot, Test,
};
use crate::rule_files::terms::grammar::{ANY_SORT, Grammar, SortId};
use crate::rule_files::terms::maps;
use crate::rule_files::terms::term::{Data, Sorts, Term};
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Diagnostic, Result, Rule, Span};

/// A part of a pattern that is only put in a slot at first, and then compared with its value.
pub type Known<'p> = (Slot, &'p Phrase);

pub struct Compiler<'c> {
    pub(super) grammar: &'c Grammar,
    pub(super) text: &'c Text,
    pub(super) procedures: &'c [Procedure],
    /// A metavariable with no value is an unknown, and no mistake.
    pub(super) is_relation: bool,
    /// The inputs of a premise are in hand.
    pub(super) is_asking: bool,
    /// The lines that come after the one in hand.
    later: &'c [Phrase],
    /// The whole rule.
    phrases: Vec<Phrase>,
    line: usize,
    /// Each metavariable's slot, and how many steps come before it has a value.
    pub(super) variables: IndexMap<String, (Slot, usize)>,
    /// The slots of metavariables to which the goal's outputs may have given a value.
    expected: IndexMap<String, Slot>,
    /// For each slot, its sort.
    sorts: Vec<Sorts>,
    pub(super) steps: Vec<Instruction>,
    indices: Indices,
}

/// What is known of a rule's sequences.
#[derive(Default)]
struct Indices {
    /// Each with the first and the last index that it has.
    families: IndexMap<String, (Family, [Position; 2])>,
    family_count: usize,
    /// Those that have a value.
    letters: IndexMap<char, Letter>,
    letter_count: usize,
    /// The loops around the step in hand, each with its range.
    loops: Vec<(Letter, [Position; 2])>,
    /// The letter that goes through the run in hand.
    run: Option<Letter>,
    /// Members such as `lj` that were matched before their family.
    waiting: Vec<(Slot, Phrase)>,
}

/// The name under which a metavariable or a fresh name of sugar is kept.
pub fn key(phrase: &Phrase) -> Option<(String, SortId)> {
    match &phrase.meaning {
        Meaning::Variable(name, sort) => Some((name.clone(), *sort)),
        Meaning::Fresh(number, sort) => Some((format!("#{number}"), *sort)),
        _ => None,
    }
}

impl<'c> Compiler<'c> {
    pub fn new(grammar: &'c Grammar, text: &'c Text) -> Self {
        Self {
            grammar,
            text,
            procedures: &[],
            is_relation: false,
            is_asking: false,
            later: &[],
            phrases: Vec::new(),
            line: 0,
            variables: IndexMap::new(),
            expected: IndexMap::new(),
            sorts: Vec::new(),
            steps: Vec::new(),
            indices: Indices::default(),
        }
    }

    /// The same, for a rule of one of `procedures`.
    pub fn among(self, procedures: &'c [Procedure]) -> Self {
        Self { procedures, ..self }
    }

    pub fn clause(
        mut self,
        (rule, procedure): (Rule, usize),
        inputs: &[Phrase],
        (premises, counts): (&'c [Phrase], &dyn Fn(usize) -> usize),
        outputs: &[Phrase],
        lines: Vec<RuleLine>,
    ) -> Result<Clause> {
        (self.line, self.later) = (premises.len(), premises);
        self.is_relation = self.procedures.get(procedure).is_some_and(|own| own.is_relation);
        self.phrases = [inputs, premises, outputs].concat();
        let mut known = Vec::new();
        let patterns = self.patterns(inputs, &mut known)?;
        self.compare_known(inputs, known)?;
        self.place_waiting_members()?;
        let matching_steps = self.steps.len();
        if self.is_relation {
            self.expect(outputs)?;
        }
        for (index, premise) in premises.iter().enumerate() {
            (self.line, self.later) = (index, &premises[index + 1..]);
            self.premise(premise, counts)?;
            self.place_waiting_members()?;
        }
        self.line = premises.len();
        if let Some((_, member)) = self.indices.waiting.first() {
            return Err(self.without_family(member));
        }
        let outputs = self.expressions(outputs)?;
        let variables = self.variables.into_iter().map(|(name, (slot, from))| (name, slot, from)).collect();
        Ok(Clause {
            rule,
            procedure,
            inputs: patterns,
            steps: self.steps,
            matching_steps,
            outputs,
            slots: self.sorts.len(),
            sorts: self.sorts,
            families: self.indices.family_count,
            letters: self.indices.letter_count,
            variables,
            lines,
        })
    }

    pub(super) fn slot(&mut self) -> Slot {
        self.slot_of(ANY_SORT)
    }

    fn slot_of(&mut self, sorts: Sorts) -> Slot {
        self.sorts.push(sorts);
        self.sorts.len() - 1
    }

    /// The slot of a new metavariable, which has a value after `steps` more steps.
    pub(super) fn define(&mut self, name: String, sort: SortId, steps: usize) -> Slot {
        let slot = self.expected.get(&name).copied().unwrap_or_else(|| self.slot_of(1 << sort));
        self.variables.insert(name, (slot, self.steps.len() + steps));
        slot
    }

    /// Whether the rule has the metavariable `name` outside `phrase` too.
    pub(super) fn is_used_outside(&self, name: &str, phrase: &Phrase) -> bool {
        let count = |whole: &Phrase| whole.parts().filter(|part| part.variable() == Some(name)).count();
        self.phrases.iter().map(count).sum::<usize>() > count(phrase)
    }

    pub(super) fn add(&mut self, test: Test, span: &Span) {
        self.steps.push(Instruction { test, line: self.line, span: span.clone() });
    }

    /// The first metavariable or `_` in `phrase` that has no value.
    pub(super) fn unknown<'p>(&self, phrase: &'p Phrase) -> Option<&'p Phrase> {
        let is_new = |name: &str| !self.variables.contains_key(name);
        phrase.parts().find(|part| match &part.meaning {
            Meaning::Variable(name, _) => is_new(name),
            Meaning::Member { family, .. } => !self.indices.families.contains_key(family),
            Meaning::Run { from, to } => !self.is_known(*from) || !self.is_known(*to),
            _ => part.action() == Some(Action::Wildcard),
        })
    }

    pub(super) fn written(&self, phrase: &Phrase) -> String {
        quoted(&self.text.code[phrase.span.clone()])
    }

    fn without_value(&self, phrase: &Phrase) -> Diagnostic {
        let Meaning::Variable(name, sort) = &phrase.meaning else {
            let error = self.text.mistake_at(&phrase.span, "`_` matches anything, but here a term has to be built");
            return error.hint("write a metavariable that has a value");
        };
        let is_later = self.later.iter().flat_map(Phrase::parts).any(|part| part.variable() == Some(name));
        let is_alike = |other: &&String| {
            self.grammar.sort_of(other).is_some_and(|own| self.grammar.sorts[*sort].shares >> own & 1 == 1)
        };
        let alike: Vec<String> = self
            .variables
            .keys()
            .filter(|other| !other.starts_with('#'))
            .filter(is_alike)
            .map(|other| quoted(other))
            .collect();
        self.text
            .mistake_at(&phrase.span, format!("`{name}` is used before it has a value"))
            .hints(is_later.then(|| "premises are taken in order: if a later one gives it its value, put that one first".to_owned()))
            .hints((!alike.is_empty() && !is_later).then(|| format!("did you mean {}?", listed(&alike, "or"))))
            .hints((!is_later).then(|| "a metavariable gets its value from the conclusion's inputs, a premise's outputs or `=`; a rule cannot guess one".to_owned()))
            .hints((self.is_asking && !is_later).then(|| "to have it found by unification, write `relation` in place of `judgment`".to_owned()))
    }

    fn operators(&self, sort: SortId, position: usize, length: usize) -> Operators {
        let forms = operator_forms(self.grammar, sort, position, length).unwrap_or_default();
        forms.into_iter().map(|(own, form)| (form, self.grammar.node(own, Data::Nothing))).collect()
    }

    pub(super) fn patterns<'p>(&mut self, phrases: &'p [Phrase], known: &mut Vec<Known<'p>>) -> Result<Vec<Pattern>> {
        phrases.iter().map(|phrase| self.pattern(phrase, known)).collect()
    }

    pub(super) fn pattern<'p>(&mut self, phrase: &'p Phrase, known: &mut Vec<Known<'p>>) -> Result<Pattern> {
        let mut kids = Vec::new();
        let shape = match (&phrase.meaning, key(phrase)) {
            (_, Some((name, sort))) if !self.variables.contains_key(&name) => {
                Shape::Slot(self.define(name, sort, 0), 1 << sort)
            }
            (&Meaning::Member { sort, .. }, _) => {
                let slot = self.slot_of(1 << sort);
                known.push((slot, phrase));
                Shape::Slot(slot, 1 << sort)
            }
            (Meaning::Literal(literal), _) => Shape::Literal(literal.clone()),
            (Meaning::Action(Action::Wildcard), _) => Shape::Anything,
            (&Meaning::Action(Action::Form(kind)), _) if self.grammar.forms[kind].map.is_none() => {
                kids = self.patterns(&phrase.kids, known)?;
                Shape::Form(kind)
            }
            (&Meaning::Action(Action::OperatorForm { sort, position, length }), _) => {
                kids = self.patterns(&phrase.kids, known)?;
                Shape::Operator(self.operators(sort, position, length), Box::new(kids.remove(position)))
            }
            _ => {
                let slot = self.slot();
                known.push((slot, phrase));
                Shape::Slot(slot, ANY_SORT)
            }
        };
        Ok(Pattern { shape, kids, span: phrase.span.clone() })
    }

    /// The value of a part of a pattern that is not taken apart.
    pub(super) fn known(&mut self, phrase: &Phrase) -> Result<Expression> {
        let Some(unknown) = self.unknown(phrase).filter(|_| key(phrase).is_none() && !self.is_relation) else {
            return self.expression(phrase);
        };
        let (whole, part) = (self.written(phrase), self.written(unknown));
        Err(match phrase.action() {
            Some(Action::Form(_)) => self
                .text
                .mistake_at(&phrase.span, format!("a map cannot be taken apart: {whole} is to be matched here, and {part} has no value yet"))
                .hint("match the whole map with one metavariable, and look a key up in a premise, as in `σ(x) = v`"),
            _ => self
                .text
                .mistake_at(&phrase.span, format!("a computation cannot be run backwards: {whole} is to be matched here, and {part} has no value yet"))
                .hint("match a new metavariable here, and compute from it in a premise, as in `n1 = n - 1`"),
        })
    }

    /// The steps that finish the matching of `phrases`.
    pub(super) fn compare_known(&mut self, phrases: &[Phrase], known: Vec<Known>) -> Result<()> {
        self.finish_matching(known)?;
        // The name that sugar binds matches any name which the sugar's holes do not use.
        for fresh in phrases.iter().flat_map(Phrase::parts).filter(|part| matches!(part.meaning, Meaning::Fresh(..))) {
            for part in fresh
                .parts()
                .filter(|part| part.variable().is_some() && self.unknown(part).is_none())
                .collect::<Vec<_>>()
            {
                let (element, set) = (self.expression(fresh)?, Set::FreeNames(self.expression(part)?));
                self.add(Test::Member { element, set, is_wanted: false }, &fresh.span);
            }
        }
        Ok(())
    }

    pub(super) fn expressions(&mut self, phrases: &[Phrase]) -> Result<Vec<Expression>> {
        phrases.iter().map(|phrase| self.expression(phrase)).collect()
    }

    /// Calls of functions become steps of their own, so that evaluating an expression never has to wait.
    pub fn expression(&mut self, phrase: &Phrase) -> Result<Expression> {
        if let Some(&(slot, _)) = key(phrase).and_then(|(name, _)| self.variables.get(&name)) {
            return Ok(Expression::of(Code::Slot(slot)));
        }
        if let Some(number) = self.index_as_number(phrase) {
            return Ok(number);
        }
        match &phrase.meaning {
            Meaning::Variable(name, sort) if self.is_relation => {
                return Ok(Expression::of(Code::Slot(self.define(name.clone(), *sort, 0))));
            }
            Meaning::Member { .. } => return self.member(phrase),
            &Meaning::Sequence(form) => return self.sequence(form, phrase),
            _ => {}
        }
        let mut kids = self.expressions(&phrase.kids)?;
        let code = match phrase.meaning {
            Meaning::Hole(hole) => Code::Slot(hole),
            Meaning::Literal(ref literal) => Code::Constant(literal.clone()),
            Meaning::Fresh(_, sort) => Code::Fresh(sort),
            Meaning::Action(Action::Form(kind)) if kids.is_empty() => {
                Code::Constant(self.grammar.node(kind, Data::Nothing))
            }
            Meaning::Action(Action::Form(kind)) => Code::Build(kind),
            Meaning::Action(Action::OperatorForm { sort, position, length }) => {
                kids[position..].rotate_left(1);
                Code::BuildOperator(self.operators(sort, position, length))
            }
            Meaning::Action(Action::Substitute(order)) => {
                let mut parts: Vec<_> = kids.into_iter().map(Some).collect();
                kids = order.iter().filter_map(|&at| parts[usize::from(at)].take()).collect();
                Code::Substitute
            }
            Meaning::Action(Action::Call(procedure)) => {
                let slot = self.slot();
                let result =
                    Pattern { shape: Shape::Slot(slot, ANY_SORT), kids: Vec::new(), span: phrase.span.clone() };
                self.add(
                    Test::Ask { procedure, inputs: std::mem::take(&mut kids), outputs: vec![result] },
                    &phrase.span,
                );
                Code::Slot(slot)
            }
            Meaning::Action(Action::Apply) => Code::Apply,
            Meaning::Action(Action::Compute(operation)) => Code::Compute(operation),
            Meaning::Action(Action::Negate) => Code::Negate,
            Meaning::Action(Action::LookUp) => {
                kids.extend(self.default_of(&phrase.kids[0]).map(|default| Expression::of(Code::Constant(default))));
                Code::LookUp
            }
            Meaning::Action(Action::SubstituteAll) => Code::SubstituteAll,
            Meaning::Action(Action::Plug) => Code::Plug,
            Meaning::Action(Action::Wildcard) if self.is_relation => Code::Slot(self.slot()),
            Meaning::Action(Action::Show) => Code::Show,
            Meaning::Action(Action::ParseNumber) => Code::ParseNumber,
            _ => return Err(self.without_value(phrase)),
        };
        Ok(Expression { code, kids })
    }

    /// What the map `phrase` gives for a key that it lacks, if it is total.
    fn default_of(&self, phrase: &Phrase) -> Option<Term> {
        let grammar = self.grammar;
        let default = match phrase.meaning {
            Meaning::Variable(_, sort) | Meaning::Member { sort, .. } => maps::default_of(grammar, sort),
            Meaning::Action(Action::Call(id)) => {
                maps::default_of(grammar, *self.procedures.get(id)?.signatures[0].last()?)
            }
            Meaning::Action(Action::Form(kind)) | Meaning::Sequence(kind) => maps::default_for(grammar, kind),
            _ => None,
        };
        default.cloned()
    }
}
