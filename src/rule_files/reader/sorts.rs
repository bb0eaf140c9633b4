//! Makes a grammar from the sorts' declarations.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use super::merge::Merged;
use super::notes::{self, SugarText, Written};
use super::outline::Text;
use super::precedence;
use super::rows::{LITERALS, Word, expanded, row, span_of, words};
use crate::rule_files::terms::grammar::{
    ADDRESS, Alternative, Form, Grammar, INTERNAL, NUMBER, STRING, Sort, SortId, Terminal,
};
use crate::rule_files::terms::term::{Kind, Sorts};
use crate::semantics::Result;
use crate::semantics::words::{nearest, quoted};

/// One bit of a set of sorts is kept for every term.
const MOST_SORTS: usize = Sorts::BITS as usize - 1;
const MOST_FORMS: usize = 1000;

/// An alternative as it was written: its row, and then its notes.
struct Choice<'m> {
    text: &'m Text,
    words: Vec<Word>,
    notes_from: usize,
}

impl Choice<'_> {
    fn row(&self) -> &[Word] {
        &self.words[..self.notes_from]
    }

    /// How many more brackets it opens than it closes.
    fn unclosed(&self) -> isize {
        let count =
            |brackets: [&str; 4]| self.row().iter().filter(|word| brackets.iter().any(|each| word.is(each))).count();
        if self.row().len() > 1 {
            count(["(", "[", "{", "⟨"]) as isize - count([")", "]", "}", "⟩"]) as isize
        } else {
            0
        }
    }

    fn included(&self) -> Option<SortId> {
        if let [only] = self.row() { only.sort } else { None }
    }
}

fn choices<'m>(grammar: &Grammar, text: &'m Text) -> Result<Vec<Choice<'m>>> {
    let words = words(grammar, text)?;
    let leading_bar = usize::from(words.first().is_some_and(|first| first.is("|")));
    let (mut choices, mut end) = (Vec::new(), leading_bar);
    for words_here in words[leading_bar..].split(|word| word.is("|")) {
        end += words_here.len() + 1;
        if words_here.is_empty() {
            let bar = words.get(end - 1).or(words.last()).map_or(text.place.span.clone(), |bar| bar.span.clone());
            let error = text.mistake_at(&bar, "an alternative is missing here, and none can be empty");
            return Err(error.hint("write a list as `es ::= e | e, es`, and a bar that is a terminal as `\"|\"`"));
        }
        if let Some(dots) = words_here.iter().find(|word| word.is("...") || word.is("…")) {
            let error = text
                .mistake_at(&dots.span, "`...` can only come first, where it stands for the sort's old alternatives");
            return Err(error.hint("for `e1, …, en`, declare a sort of lists: `es ::= e | e, es`"));
        }
        let notes_from = words_here.iter().skip(1).position(notes::starts_note).map_or(words_here.len(), |at| at + 1);
        choices.push(Choice { text, words: words_here.to_vec(), notes_from });
    }
    match choices.windows(2).find(|pair| pair[0].unclosed() > 0 && pair[1].unclosed() < 0) {
        Some(pair) => {
            let between = span_of(&pair[0].words).end..span_of(&pair[1].words).start;
            let error = text.part(between).mistake("this `|` starts a new alternative, but it stands between brackets");
            Err(error.hint(
                "write `\"|\"` for a bar that is part of the form; rules and programs then have it without quotes",
            ))
        }
        None => Ok(choices),
    }
}

/// `sort` and the sorts that it includes.
fn closure(declared: &[Vec<Choice>], sort: SortId) -> IndexSet<SortId> {
    let mut found = IndexSet::from([sort]);
    for index in 0.. {
        let Some(&sort) = found.get_index(index) else { break };
        found.extend(declared[sort].iter().filter_map(Choice::included));
    }
    found
}

pub fn grammar(merged: &Merged) -> Result<(Grammar, IndexMap<Kind, Vec<SugarText>>)> {
    if let Some((_, extra)) = merged.sorts.get_index(MOST_SORTS) {
        return Err(extra.name.mistake(format!("a language has at most {MOST_SORTS} sorts")));
    }
    let mut builder = Builder::default();
    let empty = |name: &String| Sort { name: name.clone(), ..Sort::default() };
    builder.grammar.sorts = merged.sorts.keys().map(empty).collect();
    builder.grammar.forms.resize_with(INTERNAL + 1, Form::default);
    let mut declared: Vec<Vec<Choice>> = Vec::new();
    for sort in merged.sorts.values() {
        let bodies: Result<Vec<_>> = sort.bodies.iter().map(|body| choices(&builder.grammar, body)).collect();
        declared.push(bodies?.into_iter().flatten().collect());
    }
    let closures: Vec<_> = (0..declared.len()).map(|sort| closure(&declared, sort)).collect();
    let terminals = |closure: &IndexSet<SortId>| {
        let own = closure.iter().flat_map(|&sort| &declared[sort]).filter(|choice| choice.included().is_none());
        let sole = |choice: &Choice| match choice.row() {
            [only] if !LITERALS.iter().any(|literal| only.is(literal)) => Some(only.clone()),
            _ => None,
        };
        own.map(sole).collect::<Option<Vec<Word>>>().filter(|terminals| !terminals.is_empty())
    };
    let operators: Vec<Option<Vec<Word>>> = closures.iter().map(terminals).collect();
    let mut own: Vec<Vec<Alternative>> = vec![Vec::new(); declared.len()];
    for (sort, choices) in declared.iter().enumerate() {
        for choice in choices {
            own[sort].extend(builder.alternatives(sort, choice, &operators)?);
        }
    }
    let Builder { mut grammar, written, .. } = builder;
    for (sort, closure) in grammar.sorts.iter_mut().zip(&closures) {
        let all: IndexSet<&Alternative> = closure.iter().flat_map(|&included| &own[included]).collect();
        sort.alternatives = all.into_iter().cloned().collect();
    }
    let sugar = notes::apply(&mut grammar, &written)?;
    relate_sorts(&mut grammar);
    precedence::apply(&mut grammar, &merged.precedence, &operators, &written)?;
    grammar.truths = ["false", "true"].map(|word| grammar.form_of(&[Some(grammar.terminal(word)?)]));
    Ok((grammar, sugar))
}

#[derive(Default)]
struct Builder {
    grammar: Grammar,
    written: Vec<Written>,
    shapes: IndexMap<Vec<Option<Terminal>>, Kind>,
    /// The kind of number that has been declared.
    number: Option<String>,
}

impl Builder {
    fn alternatives(
        &mut self,
        sort: SortId,
        choice: &Choice,
        operators: &[Option<Vec<Word>>],
    ) -> Result<Vec<Alternative>> {
        let (text, note) = (choice.text, choice.words.get(choice.notes_from));
        let plain = match choice.row() {
            [only] if only.sort.is_some() => Some(None),
            [open, inner, close] if open.text == "(" && inner.sort.is_some() && close.text == ")" => {
                return Ok(Vec::new());
            }
            [only] if LITERALS.iter().any(|literal| only.is(literal)) => Some(Some(self.literal(text, only)?)),
            [open, word, close]
                if open.is("<") && close.is(">") && word.sort.is_none() && !word.is_spaced && !close.is_spaced =>
            {
                let literal = format!("<{}>", word.text);
                let hint = nearest(&literal, LITERALS).map_or_else(
                    || format!("there are {}", LITERALS.join(", ")),
                    |near| format!("did you mean `{near}`?"),
                );
                return Err(text
                    .mistake_at(&span_of(choice.row()), format!("there is no {}", quoted(&literal)))
                    .hint(hint));
            }
            _ => None,
        };
        match (plain, note) {
            (Some(_), Some(note)) => {
                let error = text.mistake_at(
                    &note.span,
                    format!("`{}` is a note on a form, and this alternative is none", note.text),
                );
                return Err(error.hint("a note comes straight after the row that it is about, before the next `|`"));
            }
            (Some(kind), None) => {
                return Ok(kind.map(|kind| Alternative { kind, holes: Vec::new() }).into_iter().collect());
            }
            (None, _) => {}
        }
        let mut alternatives = Vec::new();
        for words in expanded(choice.row(), operators) {
            let (pieces, holes) = row(&mut self.grammar, text, &words)?;
            let forms = &mut self.grammar.forms;
            let kind = *self.shapes.entry(pieces.iter().map(|piece| piece.terminal).collect()).or_insert(forms.len());
            if kind == forms.len() {
                forms.push(Form { row: pieces, binders: vec![Vec::new(); holes.len()], ..Form::default() });
            }
            if self.written.len() == MOST_FORMS {
                return Err(
                    text.mistake_at(&span_of(&words), format!("a language has at most {MOST_FORMS} alternatives"))
                );
            }
            let notes = choice.words[choice.notes_from..].to_vec();
            self.written.push(Written { text: text.clone(), sort, kind, words, notes });
            alternatives.push(Alternative { kind, holes });
        }
        Ok(alternatives)
    }

    fn literal(&mut self, text: &Text, word: &Word) -> Result<Kind> {
        Ok(match &*word.text {
            "<string>" => STRING,
            "<address>" => ADDRESS,
            "<name>" => {
                self.grammar.forms.push(Form { is_name: true, ..Form::default() });
                self.grammar.forms.len() - 1
            }
            number if self.number.get_or_insert_with(|| number.to_owned()) != number => {
                let error = text.mistake_at(
                    &word.span,
                    "a language has one kind of number, and this has `<integer>` and `<float>`",
                );
                return Err(error.hint("keep one of them"));
            }
            number => {
                self.grammar.has_floats = number == "<float>";
                NUMBER
            }
        })
    }
}

/// Works out which terms have which sorts, and which metavariables can stand in which holes.
fn relate_sorts(grammar: &mut Grammar) {
    let Grammar { sorts, forms, .. } = grammar;
    let mut kinds: Vec<BTreeSet<Kind>> = vec![BTreeSet::new(); sorts.len()];
    for (id, sort) in sorts.iter().enumerate() {
        for Alternative { kind, holes } in &sort.alternatives {
            let (form, holes) = (&mut forms[*kind], holes.iter().map(|hole| 1 << hole).collect::<Vec<Sorts>>());
            if form.is_sugar {
                continue;
            }
            kinds[id].insert(*kind);
            match form.signatures.iter_mut().find(|(_, known)| *known == holes) {
                Some((result, _)) => *result |= 1 << id,
                None => form.signatures.push((1 << id, holes)),
            }
        }
    }
    for (id, sort) in sorts.iter_mut().enumerate() {
        for (other, theirs) in
            kinds.iter().enumerate().filter(|&(other, theirs)| other == id || !theirs.is_disjoint(&kinds[id]))
        {
            sort.shares |= 1 << other;
            sort.takes |= Sorts::from(theirs.is_subset(&kinds[id])) << other;
        }
    }
}
