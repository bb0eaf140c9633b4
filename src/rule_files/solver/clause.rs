//! What rules and functions are compiled to. Each metavariable is a slot, and each pattern binds a slot only once.

use std::rc::Rc;

use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{Grammar, SortId};
use crate::rule_files::terms::term::{Kind, Sorts, Term};
use crate::semantics::{Formula, Place, Rule, Span};

pub type Slot = usize;
/// For each terminal of an operator, the form that it makes and the terminal as a term.
pub type Operators = Rc<[(Kind, Term)]>;

pub struct Pattern {
    pub shape: Shape,
    pub kids: Vec<Pattern>,
    pub span: Span,
}

pub enum Shape {
    Anything,
    Slot(Slot, Sorts),
    Literal(Term),
    Form(Kind),
    /// Any of these forms, whose operator must match the pattern.
    Operator(Operators, Box<Pattern>),
}

pub struct Expression {
    pub code: Code,
    pub kids: Vec<Expression>,
}

pub enum Code {
    Slot(Slot),
    Constant(Term),
    Build(Kind),
    /// The operator is the last child.
    BuildOperator(Operators),
    /// The operator is the middle child.
    Apply,
    Compute(Operation),
    Negate,
    LookUp,
    /// Of a body, a value and a name.
    Substitute,
    Show,
    ParseNumber,
    /// A name of this sort that is free in no child.
    Fresh(SortId),
    /// Of a body, and then each value and its name. A value and a name may both be gathered lists.
    SubstituteAll,
    /// Adds its second child to the list of values or names that is its first. With no children, the empty one.
    Gather,
    /// Of a context, and what goes in its hole.
    Plug,
    /// What stands for a map of this form inside itself.
    LooseEnd(Kind),
    /// Makes a map of this form, which has its loose end in it, a cycle.
    Knot(Kind),
}

/// An index such as `i` or `n`.
pub type Letter = usize;
/// The terms `t1` to `tn`.
pub type Family = usize;

/// A place in a sequence, counting from 1: a constant, plus each letter times its factor.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Position {
    pub constant: i64,
    pub letters: Vec<(Letter, i64)>,
}

/// What becomes of a member that its family does not have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Absence {
    Fails,
    /// It is an unknown.
    Invented,
    /// Its slot stays empty.
    Ignored,
}

/// A step that only the searching driver can take: it loops, chooses, or deals in unknowns.
pub enum Move {
    /// Matches what the goal says of the outputs, so that the premises need not guess it.
    Expect(Vec<Pattern>),
    /// Goes on at the step `end` unless the slot has a term with no unknowns.
    Guard {
        slot: Slot,
        end: usize,
    },
    Assign(Slot, Expression),
    /// A name or an address that nothing else in the derivation has.
    NewName(Slot, SortId),
    /// Takes `whole` apart, in each way, into a context of this sort and what is in its hole.
    Split {
        whole: Slot,
        sort: SortId,
        context: Slot,
        inner: Slot,
    },
    /// Makes the nodes of a list of this form a family, and counts them. `length` is for a list that is unknown.
    Spread {
        list: Slot,
        form: Kind,
        cells: Family,
        count: Letter,
        length: Option<Position>,
    },
    /// Gives the letter this value, or sees that it has it.
    Solve(Letter, Position),
    /// Gives the letter each value from the first to the last, until the rest of the rule holds.
    Choose(Letter, [Position; 2]),
    /// Gives the letter its next value and empties `locals`; or, after the last, goes on at the step `end`.
    Each {
        letter: Letter,
        range: [Position; 2],
        locals: Vec<Slot>,
        end: usize,
    },
    /// Gives the letter the number in the slot; or, if the slot is empty, puts the letter's value there.
    Number(Letter, Slot),
    /// Goes back to the step that is an [`Each`](Self::Each).
    Again(usize),
    Get {
        family: Family,
        at: Position,
        slot: Slot,
        absence: Absence,
    },
    /// Gives the family this member, or sees that it has it.
    Put {
        family: Family,
        at: Position,
        slot: Slot,
    },
    /// Of a type and a scheme.
    Instance([Expression; 2]),
    /// Of a scheme of this sort, a type and a context.
    Generalise(SortId, [Expression; 3]),
}

pub enum Set {
    Listed(Vec<Expression>),
    Domain(Expression),
    FreeNames(Expression),
}

pub enum Test {
    /// A judgment, or a call of a function.
    Ask {
        procedure: usize,
        inputs: Vec<Expression>,
        outputs: Vec<Pattern>,
    },
    Match(Expression, Pattern),
    /// The value does not match, or one of the slots that it binds differs from its expression.
    Differ(Expression, Pattern, Vec<(Slot, Expression)>),
    /// What a pattern put in the slot equals what stood there.
    Same(Slot, Expression),
    Compare(Operation, Expression, Expression),
    Member {
        element: Expression,
        set: Set,
        is_wanted: bool,
    },
    /// Puts in the slot the least address or name of the sort that is outside the set.
    Fresh(Slot, SortId, Set),
    Print(Expression),
    Move(Move),
}

pub struct Instruction {
    pub test: Test,
    /// Which line it comes from: a premise, or the conclusion, which is last.
    pub line: usize,
    pub span: Span,
}

pub struct RuleLine {
    pub place: Place,
    pub formula: Formula,
}

/// A rule, or a case of a function.
pub struct Clause {
    /// A function's cases have its name.
    pub rule: Rule,
    pub procedure: usize,
    pub inputs: Vec<Pattern>,
    pub steps: Vec<Instruction>,
    /// How many of the steps only finish the matching of the inputs.
    pub matching_steps: usize,
    pub outputs: Vec<Expression>,
    pub slots: usize,
    /// For each slot, the sort of the unknown that it is if it is used before it has a value.
    pub sorts: Vec<Sorts>,
    pub families: usize,
    pub letters: usize,
    /// Each metavariable, with its slot and the number of steps after which it has a value.
    pub variables: Vec<(String, Slot, usize)>,
    pub lines: Vec<RuleLine>,
}

impl Clause {
    pub fn conclusion(&self) -> &RuleLine {
        &self.lines[self.lines.len() - 1]
    }

    /// The judgments and functions that it asks.
    pub fn asked(&self) -> impl Iterator<Item = usize> {
        self.steps
            .iter()
            .filter_map(|step| if let Test::Ask { procedure, .. } = step.test { Some(procedure) } else { None })
    }

    pub fn moves(&self) -> impl Iterator<Item = &Move> {
        self.steps.iter().filter_map(|step| if let Test::Move(own) = &step.test { Some(own) } else { None })
    }

    pub fn is_in_loop(&self, step: usize) -> bool {
        self.steps[..step].iter().any(|own| matches!(own.test, Test::Move(Move::Each { end, .. }) if step < end))
    }

    /// The slot for what is in the hole, if its conclusion takes a context apart.
    pub fn hole_slot(&self) -> Option<Slot> {
        self.steps[..self.matching_steps].iter().find_map(|step| match step.test {
            Test::Move(Move::Split { inner, .. }) => Some(inner),
            _ => None,
        })
    }

    /// Whether it is the rule that gives `E[e] → E[e']` from `e → e'`.
    pub fn is_context_rule(&self) -> bool {
        self.hole_slot().is_some() && self.asked().any(|asked| asked == self.procedure)
    }

    /// A part of one of its lines, as it was written.
    pub fn written(&self, span: &Span) -> &str {
        &self.conclusion().place.source.text[span.clone()]
    }
}

impl Pattern {
    pub fn slot(&self) -> Option<Slot> {
        if let Shape::Slot(slot, _) = self.shape { Some(slot) } else { None }
    }

    /// Whether it could match a term of this form.
    pub fn admits(&self, kind: Kind, grammar: &Grammar) -> bool {
        match &self.shape {
            Shape::Anything => true,
            Shape::Slot(_, sorts) => {
                sorts.leading_zeros() == 0
                    || grammar.forms[kind].signatures.iter().any(|(result, _)| result & sorts != 0)
            }
            Shape::Literal(literal) => literal.kind() == kind,
            Shape::Form(own) => *own == kind,
            Shape::Operator(operators, _) => operators.iter().any(|(own, _)| *own == kind),
        }
    }

    /// The holes that lead to where it binds `slot`.
    pub fn path_to(&self, slot: Slot) -> Option<Vec<usize>> {
        let below = |(hole, kid): (usize, &Self)| Some([vec![hole], kid.path_to(slot)?].concat());
        if self.slot() == Some(slot) { Some(Vec::new()) } else { self.kids.iter().enumerate().find_map(below) }
    }
}

impl Expression {
    pub fn of(code: Code) -> Self {
        Self { code, kids: Vec::new() }
    }

    pub fn slot(&self) -> Option<Slot> {
        if let Code::Slot(slot) = self.code { Some(slot) } else { None }
    }

    /// This and all below it.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(&next.kids)))
    }

    /// The holes that lead to where it puts `slot`, if it only builds on the way.
    pub fn path_to(&self, slot: Slot) -> Option<Vec<usize>> {
        let below = |(hole, kid): (usize, &Self)| Some([vec![hole], kid.path_to(slot)?].concat());
        match self.code {
            Code::Build(_) | Code::BuildOperator(_) => self.kids.iter().enumerate().find_map(below),
            _ => (self.slot() == Some(slot)).then(Vec::new),
        }
    }
}

impl Set {
    pub fn expressions(&self) -> &[Expression] {
        match self {
            Self::Listed(elements) => elements,
            Self::Domain(whole) | Self::FreeNames(whole) => std::slice::from_ref(whole),
        }
    }
}

impl Test {
    /// The sort of the name or address that it makes up, if it does.
    pub fn fresh_sort(&self) -> Option<SortId> {
        if let Self::Fresh(_, sort, _) | Self::Move(Move::NewName(_, sort)) = self { Some(*sort) } else { None }
    }

    /// The expressions that it evaluates.
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Ask { inputs, .. } => inputs.iter().collect(),
            Self::Match(value, _) | Self::Same(_, value) | Self::Print(value) => vec![value],
            Self::Differ(value, _, known) => known.iter().map(|(_, known)| known).chain([value]).collect(),
            Self::Compare(_, left, right) => vec![left, right],
            Self::Member { element, set, .. } => set.expressions().iter().chain([element]).collect(),
            Self::Fresh(_, _, set) => set.expressions().iter().collect(),
            Self::Move(Move::Assign(_, value)) => vec![value],
            Self::Move(Move::Instance(parts)) => parts.iter().collect(),
            Self::Move(Move::Generalise(_, parts)) => parts.iter().collect(),
            Self::Move(_) => Vec::new(),
        }
    }
}

impl Position {
    pub fn constant(constant: i64) -> Self {
        Self { constant, letters: Vec::new() }
    }

    pub fn letter(letter: Letter) -> Self {
        Self { constant: 0, letters: vec![(letter, 1)] }
    }

    pub fn shifted(&self, by: i64) -> Self {
        Self { constant: self.constant + by, letters: self.letters.clone() }
    }

    /// This, plus `other` times `factor`.
    pub fn plus(&self, other: &Self, factor: i64) -> Self {
        let mut sum = self.shifted(factor * other.constant);
        for &(letter, times) in &other.letters {
            match sum.letters.iter_mut().find(|(own, _)| *own == letter) {
                Some((_, own)) => *own += factor * times,
                None => sum.letters.push((letter, factor * times)),
            }
        }
        sum.letters.retain(|&(_, times)| times != 0);
        sum
    }

    pub fn value(&self, letters: &[Option<i64>]) -> Option<i64> {
        self.letters.iter().try_fold(self.constant, |sum, &(letter, factor)| Some(sum + factor * letters[letter]?))
    }
}
