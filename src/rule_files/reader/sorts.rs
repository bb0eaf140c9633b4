//! Makes a grammar from the sorts' declarations.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use super::dotted::collapsed;
use super::merge::Merged;
use super::notes::{self, Deferred, Written};
use super::outline::Text;
use super::rows::{Items, LITERALS, Word, expanded, row, shape, span_of, words};
use super::{implied, precedence};
use crate::rule_files::terms::grammar::{
    ADDRESS, Alternative, Form, Grammar, INTERNAL, ListForm, NUMBER, Piece, STRING, Sort, SortId,
};
use crate::rule_files::terms::term::{Kind, Sorts};
use crate::semantics::Result;
use crate::semantics::words::{nearest, quoted};

/// One bit of a set of sorts is kept for every term.
pub const MOST_SORTS: usize = Sorts::BITS as usize - 1;
const MOST_FORMS: usize = 1000;
/// The hole of an evaluation context, and what else it may be in a sort that is declared a `context`.
const HOLE: &str = "[·]";
pub const DECLARED_HOLES: [&str; 9] = ["[]", "□", "◻", "•", "[•]", "[.]", "[_]", "∘", "_"];

/// An alternative as it was written: its row, and then its notes.
struct Choice<'m> {
    text: &'m Text,
    words: Vec<Word>,
    notes_from: usize,
    is_in_context: bool,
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
        if let [only] = self.row() { only.plain_sort() } else { None }
    }

    fn is_hole(&self) -> bool {
        let joined: String = self.row().iter().map(|word| &*word.text).collect();
        joined.replace('⋅', "·") == HOLE || (self.is_in_context && DECLARED_HOLES.contains(&&*joined))
    }
}

fn choices<'m>(grammar: &Grammar, text: &'m Text, is_in_context: bool) -> Result<Vec<Choice<'m>>> {
    let words = words(grammar, text)?;
    let leading_bar = usize::from(words.first().is_some_and(|first| first.is("|")));
    let mut choices = Vec::new();
    let mut end = leading_bar;
    for words_here in words[leading_bar..].split(|word| word.is("|")) {
        end += words_here.len() + 1;
        if words_here.is_empty() {
            let bar = words.get(end - 1).or(words.last()).map_or(text.place.span.clone(), |bar| bar.span.clone());
            let error = text.mistake_at(&bar, "an alternative is missing here");
            return Err(error.hint("write an empty one as `ε`, and a bar that is a terminal as `\"|\"`"));
        }
        let notes_from = words_here.iter().skip(1).position(notes::starts_note).map_or(words_here.len(), |at| at + 1);
        let row = collapsed(text, &words_here[..notes_from])?;
        let words = [&row[..], &words_here[notes_from..]].concat();
        choices.push(Choice { text, words, notes_from: row.len(), is_in_context });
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

pub fn grammar(merged: &Merged) -> Result<(Grammar, Deferred)> {
    if let Some((_, extra)) = merged.sorts.get_index(MOST_SORTS) {
        return Err(extra.name.mistake(format!("a language has at most {MOST_SORTS} sorts")));
    }
    let mut builder = Builder::default();
    let empty = |name: &String| Sort { name: name.clone(), ..Sort::default() };
    builder.grammar.sorts = merged.sorts.keys().map(empty).collect();
    builder.grammar.forms.resize_with(INTERNAL + 1, Form::default);
    let mut declared: Vec<Vec<Choice>> = Vec::new();
    for sort in merged.sorts.values() {
        let bodies: Result<Vec<_>> =
            sort.bodies.iter().map(|body| choices(&builder.grammar, body, sort.is_context)).collect();
        declared.push(bodies?.into_iter().flatten().collect());
    }
    let closures: Vec<_> = (0..declared.len()).map(|sort| closure(&declared, sort)).collect();
    let terminals = |closure: &IndexSet<SortId>| {
        let own = closure.iter().flat_map(|&sort| &declared[sort]).filter(|choice| choice.included().is_none());
        let sole = |choice: &Choice| match choice.row() {
            [only] if !only.is_literal() && only.sort.is_none() => Some(only.clone()),
            _ => None,
        };
        own.map(sole).collect::<Option<Vec<Word>>>().filter(|terminals| !terminals.is_empty())
    };
    let operators: Vec<Option<Vec<Word>>> = closures.iter().map(terminals).collect();
    let is_name = |choice: &Choice| choice.included().is_some() || choice.row()[0].text.ends_with("<name>");
    builder.are_names = closures.iter().map(|all| all.iter().flat_map(|&sort| &declared[sort]).all(is_name)).collect();
    let is_juxtaposed =
        |choice: &&Choice| choice.row().len() == 2 && choice.row().iter().all(|word| word.plain_sort().is_some());
    let juxtaposed = || declared.iter().flatten().filter(is_juxtaposed);
    builder.has_bare_binder = juxtaposed().any(|choice| choice.words.get(2).is_some_and(|note| note.is("binds")))
        && juxtaposed().any(|choice| !builder.starts_with_name(choice.row()));
    builder.hides_empty = !merged.rule_lines().any(|line| line.as_str().contains('ε'));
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
    grammar.truths = ["false", "true"].map(|word| grammar.form_of(&[Some(grammar.terminal(word)?)]));
    implied::lists(&mut grammar);
    let deferred = notes::apply(&mut grammar, &written)?;
    implied::sets(&mut grammar, merged);
    implied::substituted_values(&mut grammar, merged);
    implied::contexts(&mut grammar);
    if grammar.sorts.len() > MOST_SORTS {
        let message = format!("a language has at most {MOST_SORTS} sorts, and each kind of sequence counts as one");
        return Err(merged.sorts[0].name.mistake(message));
    }
    relate_sorts(&mut grammar);
    precedence::apply(&mut grammar, &merged.precedence, &operators, &written)?;
    merged.nearest.iter().try_for_each(|line| precedence::prefer_nearest(&mut grammar, line))?;
    Ok((grammar, deferred))
}

#[derive(Default)]
struct Builder {
    grammar: Grammar,
    written: Vec<Written>,
    shapes: IndexMap<String, Kind>,
    /// The hidden sort of each sequence, by its form and the sorts of its item's holes.
    sequences: IndexMap<(Kind, Vec<SortId>), SortId>,
    /// For each declared sort, whether it has only names.
    are_names: Vec<bool>,
    /// A binder such as `α q` stands beside an application, so the two are not one form.
    has_bare_binder: bool,
    /// No rule writes `ε`, so it is no terminal that terms are printed with.
    hides_empty: bool,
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
        let text = choice.text;
        let note = choice.words.get(choice.notes_from);
        let plain = match choice.row() {
            [only] if only.plain_sort().is_some() => Some(None),
            [open, inner, close] if open.text == "(" && inner.plain_sort().is_some() && close.text == ")" => {
                return Ok(Vec::new());
            }
            [Word { items: Some(items), .. }] if note.is_none() => {
                // Names are kept apart from other items, since a form may bind them.
                let names: Vec<_> = items.item.iter().map(|word| word.sort.map(|sort| self.are_names[sort])).collect();
                let list = self.sequence(text, &format!("{names:?}"), &choice.row()[0], items)?;
                return Ok(self.grammar.sorts[list].alternatives.clone());
            }
            [only] if only.is_literal() => Some(Some(self.literal(text, only)?)),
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
        for mut words in expanded(choice.row(), operators) {
            let mut outline = if choice.is_hole() { HOLE.to_owned() } else { shape(&words) };
            if self.has_bare_binder && words.iter().all(|word| word.sort.is_some()) && self.starts_with_name(&words) {
                outline.push_str("binder");
            }
            for (at, word) in words.iter_mut().enumerate() {
                if let Some(items) = &word.items {
                    word.sort = Some(self.sequence(text, &format!("{at} of {outline}"), word, items)?);
                }
            }
            let (pieces, holes) = row(&mut self.grammar, text, &words)?;
            let kind = self.form(outline, pieces);
            if choice.is_hole() {
                self.grammar.hole = Some(kind);
            } else if matches!(&words[..], [only] if only.is("ε")) {
                self.grammar.forms[kind].is_empty = true;
                self.grammar.forms[kind].is_silent = self.hides_empty;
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

    fn starts_with_name(&self, row: &[Word]) -> bool {
        row[0].plain_sort().is_some_and(|sort| self.are_names[sort])
    }

    /// The form with this shape. If it is new, it has this row.
    fn form(&mut self, shape: String, row: Vec<Piece>) -> Kind {
        let forms = &mut self.grammar.forms;
        let kind = *self.shapes.entry(shape).or_insert(forms.len());
        if kind == forms.len() {
            let holes = row.iter().filter(|piece| piece.terminal.is_none()).count();
            forms.push(Form { row, binders: vec![Vec::new(); holes], ..Form::default() });
        }
        kind
    }

    /// The hidden sort of a sequence. Those at one `place` have one form, which adds an item to a shorter one.
    fn sequence(&mut self, text: &Text, place: &str, whole: &Word, items: &Items) -> Result<SortId> {
        let nil = self.form(String::new(), Vec::new());
        self.grammar.forms[nil].is_empty = true;
        self.grammar.forms[nil].is_silent = true;
        let older = Word { text: "…".to_owned(), items: None, ..whole.clone() };
        let mut words: Vec<Word> = [older].into_iter().chain(items.separator.clone()).collect();
        words.push(Word { is_spaced: true, ..items.item[0].clone() });
        words.extend_from_slice(&items.item[1..]);
        let (pieces, holes) = row(&mut self.grammar, text, &words)?;
        let kind = self.form(format!("{} at {place}", shape(&words)), pieces);
        let separator = items.separator.is_some().then_some(1);
        self.grammar.forms[kind].list = Some(ListForm { nil, older: 0, separator, is_sequence: true });
        let extended = |older: SortId, item: &[Word]| Alternative {
            kind,
            holes: [older].into_iter().chain(item.iter().filter_map(|word| word.sort)).collect(),
        };
        let hidden = |alternatives| Sort { name: whole.text.clone(), alternatives, is_hidden: true, ..Sort::default() };
        let sorts = &mut self.grammar.sorts;
        let list = *self.sequences.entry((kind, holes[1..].to_vec())).or_insert(sorts.len());
        if list == sorts.len() {
            sorts.push(hidden(vec![Alternative { kind: nil, holes: Vec::new() }, extended(list, &items.item)]));
        }
        let Some([middle, last]) = &items.split else { return Ok(list) };
        sorts.push(hidden(vec![extended(list, middle), extended(sorts.len(), last)]));
        Ok(sorts.len() - 1)
    }

    fn literal(&mut self, text: &Text, word: &Word) -> Result<Kind> {
        Ok(match &*word.text {
            "<string>" => STRING,
            "<address>" => ADDRESS,
            name if name.ends_with("<name>") => {
                let prefix = name.chars().next().filter(|&first| first != '<');
                self.grammar.forms.push(Form { is_name: true, prefix, ..Form::default() });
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
        for Alternative { kind, holes } in sort.running() {
            let form = &mut forms[*kind];
            let holes: Vec<Sorts> = holes.iter().map(|hole| 1 << hole).collect();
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
