//! Writes out a line's shorthands, so that only the plain notation has to be compiled.

use super::implied::NUMBER_SETS;
use super::lines::{LineReader, Meaning, Phrase};
use super::outline::Text;
use super::runs::{Segments, Written};
use crate::rule_files::parser::syntax::{Action, Shorthand};
use crate::rule_files::programs::notation::{Notation, Supplied};
use crate::rule_files::solver::code::Procedure;
use crate::rule_files::terms::arithmetic::Operation;
use crate::rule_files::terms::grammar::{Grammar, INTERNAL, SortId};
use crate::rule_files::terms::term::Kind;
use crate::semantics::{Result, Span};

pub struct Longhand<'l> {
    pub grammar: &'l Grammar,
    pub procedures: &'l [Procedure],
    pub notation: &'l Notation,
    pub text: &'l Text,
}

impl<'l> Longhand<'l> {
    pub fn of(reader: &LineReader<'l>, text: &'l Text) -> Self {
        Self { grammar: reader.grammar, procedures: reader.procedures, notation: reader.notation, text }
    }

    fn node(&self, action: Action, kids: Vec<Phrase>, span: &Span) -> Result<Phrase> {
        Phrase::new(Meaning::Action(action), kids, span.clone(), self.text)
    }

    fn truth(&self, holds: bool, span: &Span) -> Result<Phrase> {
        self.node(Action::Form(self.grammar.truths[usize::from(holds)].unwrap_or_default()), Vec::new(), span)
    }

    pub fn not(&self, operand: Phrase, span: &Span) -> Result<Phrase> {
        self.node(Action::Compute(Operation::Either), vec![operand, self.truth(true, span)?], span)
    }

    pub fn written_out(&self, phrase: Phrase) -> Result<Phrase> {
        if let Some(kind) = self.dotted_list(&phrase) {
            return self.sequence(kind, phrase);
        }
        if phrase.action() == Some(Action::Shorthand(Shorthand::Substitution)) {
            return self.substitution(phrase);
        }
        let phrase = phrase.with_kids(self.text, |kid| self.written_out(kid))?;
        let span = &phrase.span;
        match (phrase.action(), &phrase.kids[..]) {
            (Some(Action::Shorthand(Shorthand::Entry)), [key, value, map]) => {
                let found = self.node(Action::LookUp, vec![map.clone(), key.clone()], span)?;
                self.node(Action::Compute(Operation::Equal), vec![found, value.clone()], span)
            }
            (Some(Action::Shorthand(Shorthand::Not)), [operand]) => self.not(operand.clone(), span),
            (Some(Action::Shorthand(Shorthand::Holds)), [value]) => {
                self.node(Action::Compute(Operation::Equal), vec![value.clone(), self.truth(true, span)?], span)
            }
            (Some(action @ (Action::In | Action::NotIn)), [element, set])
                if set.action() == Some(Action::Shorthand(Shorthand::SortOf)) =>
            {
                match self.in_collection(element, &set.kids[0], action, span)? {
                    Some(test) => Ok(test),
                    None => self.of_sort(element, &set.kids[0], action == Action::In, span),
                }
            }
            (Some(Action::Shorthand(Shorthand::ShortForm(id))), holes) => {
                let short = &self.notation.short_forms[id];
                let part = |supplied: &Supplied| match supplied {
                    Supplied::Hole(hole) => Ok(holes[*hole].clone()),
                    Supplied::Constant(term) => {
                        Phrase::new(Meaning::Literal(term.clone()), Vec::new(), span.clone(), self.text)
                    }
                };
                let parts = short.parts.iter().map(part).collect::<Result<_>>()?;
                self.as_step(self.node(Action::Procedure(short.procedure), parts, span)?)
            }
            (Some(Action::Plug), [context, _]) => self.check_context(context).map(|()| phrase.clone()),
            _ => self.as_step(phrase),
        }
    }

    /// A last step of another shape, as the step that it is a part of.
    fn as_step(&self, mut phrase: Phrase) -> Result<Phrase> {
        let Some(Action::Procedure(id)) = phrase.action() else { return Ok(phrase) };
        let Some(last) = self.notation.last_step(id) else { return Ok(phrase) };
        let outputs = phrase.kids.split_off(self.procedures[id].inputs);
        let span = outputs
            .first()
            .zip(outputs.last())
            .map_or(phrase.span.clone(), |(first, last)| first.span.start..last.span.end);
        phrase.kids.push(self.node(Action::Form(last.state), outputs, &span)?);
        phrase.kids.resize(2 * self.procedures[id].inputs, self.node(Action::Form(last.filler), Vec::new(), &span)?);
        self.node(Action::Procedure(last.step), phrase.kids, &phrase.span)
    }

    /// Whether `element` could be a term of `sort`, as far as its outermost form shows.
    fn may_be_of(&self, element: &Phrase, sort: SortId) -> bool {
        let own = &self.grammar.sorts[sort];
        match element.meaning {
            Meaning::Variable(_, other) | Meaning::Member { sort: other, .. } => own.shares >> other & 1 == 1,
            Meaning::Action(Action::Form(kind)) => own.has(kind),
            _ => true,
        }
    }

    /// `x ∈ Γ`, where `Γ` holds things and `x` is not of its sort: a key of a map. Nothing for any other test.
    fn in_collection(&self, element: &Phrase, whole: &Phrase, action: Action, span: &Span) -> Result<Option<Phrase>> {
        let (grammar, Meaning::Variable(name, sort)) = (self.grammar, &whole.meaning) else { return Ok(None) };
        let mut alternatives = grammar.sorts[*sort].alternatives.iter();
        let Some(growth) = alternatives.find(|each| each.holes.iter().filter(|&hole| hole == sort).count() == 1) else {
            return Ok(None);
        };
        if self.may_be_of(element, *sort) {
            return Ok(None);
        }
        if grammar.forms[growth.kind].map.is_some_and(|map| self.may_be_of(element, growth.holes[map.key])) {
            let domain = self.node(Action::Domain, vec![whole.clone()], &whole.span)?;
            return self.node(action, vec![element.clone(), domain], span).map(Some);
        }
        let (element, own) = (&self.text.code[element.span.clone()], &grammar.sorts[*sort].name);
        let message = format!("this asks whether `{element}` is of the sort `{own}`, which it never is");
        Err(self.text.mistake_at(span, message).hint(format!(
            "to look inside `{name}`, give its sort a `maps` note, or declare `relation {element} ∈ {own}` with rules \
             for the newest entry and for the older ones"
        )))
    }

    /// `v ∈ n` is `v = n` for a metavariable that nothing else has.
    fn of_sort(&self, element: &Phrase, sort: &Phrase, is_wanted: bool, span: &Span) -> Result<Phrase> {
        let Meaning::Variable(name, id) = &sort.meaning else { return Ok(sort.clone()) };
        if *name != self.grammar.sorts[*id].name {
            let error = self.text.mistake_at(&sort.span, format!("`{name}` stands for one term, and not for a set"));
            return Err(error.hint(format!(
                "write `{}` for all the terms of its sort, or compare with `=`",
                self.grammar.sorts[*id].name
            )));
        }
        let any = Phrase::new(
            Meaning::Variable(format!("#{name}{}", span.start), *id),
            Vec::new(),
            sort.span.clone(),
            self.text,
        )?;
        let compare = |operation: Operation, left: Phrase, right: Phrase| {
            self.node(Action::Compute(operation), vec![left, right], span)
        };
        let number = |number: u32| {
            Phrase::new(Meaning::Literal(self.grammar.number(number)), Vec::new(), span.clone(), self.text)
        };
        let mut tests =
            vec![compare(if is_wanted { Operation::Equal } else { Operation::Unequal }, element.clone(), any)?];
        let is_implied = self.grammar.sorts[*id].is_hidden;
        if is_implied && self.grammar.has_floats && NUMBER_SETS[..2].contains(&&**name) {
            tests.push(compare(
                Operation::Equal,
                compare(Operation::Remainder, element.clone(), number(1)?)?,
                number(0)?,
            )?);
        }
        if is_implied && name == "ℕ" {
            tests.push(compare(Operation::AtLeast, element.clone(), number(0)?)?);
        }
        match tests.len() {
            1 => Ok(tests.remove(0)),
            _ if is_wanted => self.node(Action::All, tests, span),
            _ => Err(self
                .text
                .mistake_at(span, format!("a term can be outside `{name}` in more than one way"))
                .hint("write a rule for each, with a premise such as `v ∉ ℝ`, `n < 0` or `n mod 1 ≠ 0`")),
        }
    }

    /// Fails unless each alternative of the sort of `context` has the hole once, and is a form that terms have.
    fn check_context(&self, context: &Phrase) -> Result<()> {
        let grammar = self.grammar;
        let Meaning::Variable(_, sort) = context.meaning else { return Ok(()) };
        let name = &grammar.sorts[sort].name;
        for each in grammar.sorts[sort].alternatives.iter().filter(|each| Some(each.kind) != grammar.hole) {
            let form = &grammar.forms[each.kind];
            let mut sorts = each.holes.iter().map(|&hole| &*grammar.sorts[hole].name);
            let mut row = String::new();
            for piece in &form.row {
                row += if piece.is_spaced && !row.is_empty() { " " } else { "" };
                row += if piece.terminal.is_some() { &piece.text } else { sorts.next().unwrap_or_default() };
            }
            let holes = each.holes.iter().filter(|&&hole| hole == sort || grammar.sorts[hole].is_context).count();
            let is_term = grammar
                .sorts
                .iter()
                .enumerate()
                .any(|(id, other)| id != sort && !other.is_context && other.has(each.kind));
            let (fault, hint) = match holes {
                1 if is_term => continue,
                1 => (
                    "is not the shape of any term".to_owned(),
                    "write it with the terminals of the form that it is about".to_owned(),
                ),
                0 => ("has no hole".to_owned(), format!("write `{name}` where the next step is taken")),
                _ => (
                    format!("has {holes} holes"),
                    format!("write `{name}` once, and give each other place its own alternative"),
                ),
            };
            let message = format!("`{name}` is used as an evaluation context, but its alternative `{row}` {fault}");
            return Err(self.text.mistake_at(&context.span, message).hint(hint));
        }
        Ok(())
    }

    /// The hole in which a form has the rest of its list or map.
    fn older(&self, kind: Kind) -> Option<usize> {
        let form = &self.grammar.forms[kind];
        form.list.map(|list| list.older).or(form.map.map(|map| map.older))
    }

    /// The form of the list that `phrase` is, if it has dots.
    fn dotted_list(&self, mut phrase: &Phrase) -> Option<Kind> {
        loop {
            match phrase.action()? {
                Action::Shorthand(Shorthand::Dots(kind)) => return Some(kind),
                Action::Form(kind) => phrase = &phrase.kids[self.older(kind)?],
                _ => return None,
            }
        }
    }

    fn sequence(&self, kind: Kind, whole: Phrase) -> Result<Phrase> {
        let span = whole.span.clone();
        let mut written = Vec::new();
        let mut rest = whole;
        loop {
            let older = match rest.action() {
                Some(Action::Shorthand(Shorthand::Dots(_))) => 0,
                Some(Action::Form(own)) if own == kind => self.older(kind).unwrap_or_default(),
                _ => break,
            };
            let next = rest.kids.remove(older);
            let holes = rest.kids.into_iter().map(|hole| self.written_out(hole)).collect::<Result<Vec<_>>>()?;
            written.insert(0, if holes.is_empty() { Written::Dots } else { Written::Item(holes) });
            rest = next;
        }
        let is_nil = self.grammar.forms[kind].list.is_some_and(|list| rest.action() == Some(Action::Form(list.nil)));
        let mut kids = if is_nil { Vec::new() } else { vec![self.written_out(rest)?] };
        kids.extend(Segments { grammar: self.grammar, text: self.text, span: span.clone() }.of(written)?);
        Phrase::new(Meaning::Sequence(kind), kids, span, self.text)
    }

    /// The segments of a list in a substitution.
    fn listed(&self, mut list: Phrase) -> Result<Vec<Phrase>> {
        let span = list.span.clone();
        let mut written = Vec::new();
        loop {
            let item =
                list.kids.pop_if(|_| matches!(list.meaning, Meaning::Action(Action::Shorthand(Shorthand::Items))));
            let item = item.map(|item| self.written_out(item)).transpose()?;
            written.insert(
                0,
                match item {
                    Some(pair) if pair.action() == Some(Action::Shorthand(Shorthand::Pair)) => Written::Item(pair.kids),
                    Some(item) => Written::Item(vec![item]),
                    None => Written::Dots,
                },
            );
            let Some(older) = list.kids.pop() else { break };
            list = older;
        }
        Segments { grammar: self.grammar, text: self.text, span }.of(written)
    }

    fn substitution(&self, mut phrase: Phrase) -> Result<Phrase> {
        let lists = phrase.kids.split_off(1).into_iter().map(|list| self.listed(list)).collect::<Result<Vec<_>>>()?;
        let mut parts = vec![self.written_out(phrase.kids.remove(0))?];
        let (values, names) = (&lists[0], &lists[lists.len() - 1]);
        let is_run = |segment: &Phrase| matches!(segment.meaning, Meaning::Run { .. });
        if !values.iter().map(is_run).eq(names.iter().map(is_run)) {
            let error = self.text.mistake_at(&phrase.span, "this substitution does not have one value for each name");
            return Err(error.hint("write it as in `[v1, v2/x1, x2]e` or `[v1/x1, v2/x2]e`"));
        }
        for (value, name) in values.iter().zip(names) {
            for (segment, part) in [(value, &value.kids[0]), (name, &name.kids[name.kids.len() - 1])] {
                let span = segment.span.clone();
                let run = || Phrase::new(segment.meaning.clone(), vec![part.clone()], span.clone(), self.text);
                parts.push(match is_run(segment) {
                    true => Phrase::new(Meaning::Sequence(INTERNAL), vec![run()?], span.clone(), self.text)?,
                    false => part.clone(),
                });
            }
        }
        let is_single = values.len() == 1 && !is_run(&values[0]);
        self.node(if is_single { Action::Substitute([0, 1, 2]) } else { Action::SubstituteAll }, parts, &phrase.span)
    }
}
