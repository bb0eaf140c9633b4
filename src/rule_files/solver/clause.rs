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
}

pub struct Instruction {
    pub test: Test,
    /// Which line it comes from: a premise, or the conclusion, which is last.
    pub line: usize,
    pub span: Span,
}

pub struct Line {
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
    /// Each metavariable, with its slot and the number of steps after which it has a value.
    pub variables: Vec<(String, Slot, usize)>,
    pub lines: Vec<Line>,
}

impl Clause {
    pub fn conclusion(&self) -> &Line {
        &self.lines[self.lines.len() - 1]
    }

    /// The judgments and functions that it asks.
    pub fn asked(&self) -> impl Iterator<Item = usize> {
        self.steps
            .iter()
            .filter_map(|step| if let Test::Ask { procedure, .. } = step.test { Some(procedure) } else { None })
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
        if let Self::Fresh(_, sort, _) = self { Some(*sort) } else { None }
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
        }
    }
}
