//! The notes on an alternative: `binds`, `means` and `maps`.

use indexmap::IndexMap;

use super::dotted::collapsed;
use super::outline::Text;
use super::rows::{Word, span_of};
use crate::rule_files::terms::grammar::{Alternative, Grammar, MapHoles, SortId};
use crate::rule_files::terms::term::Kind;
use crate::semantics::words::{listed, quoted};
use crate::semantics::{Diagnostic, Result};

/// One alternative that is a form.
#[derive(Clone)]
pub struct Written {
    pub text: Text,
    pub sort: SortId,
    pub kind: Kind,
    pub words: Vec<Word>,
    pub notes: Vec<Word>,
}

/// An alternative, and the term after its `means`.
pub struct SugarText {
    pub form: Written,
    pub meaning: Text,
}

/// The notes that hold terms, which can only be read once the grammar is whole.
#[derive(Default)]
pub struct Deferred {
    pub sugar: IndexMap<Kind, Vec<SugarText>>,
    pub defaults: Vec<DefaultText>,
}

/// What a total map gives for a key that it lacks.
pub struct DefaultText {
    pub kind: Kind,
    /// The sort of the map's values.
    pub sort: SortId,
    pub text: Text,
}

/// What a word of a note names.
#[derive(Clone, Copy)]
enum Named {
    Hole(usize),
    /// `x1, …, xn`: a hole that is a sequence, and a hole of its form.
    Column(usize, usize),
    /// `xi`: the same, in one item.
    Item(usize, usize),
}

pub fn starts_note(word: &Word) -> bool {
    ["binds", "means", "maps"].iter().any(|keyword| word.is(keyword))
}

impl Written {
    pub fn holes(&self) -> impl Iterator<Item = &Word> {
        self.words.iter().filter(|word| word.sort.is_some())
    }

    /// Its row in backquotes.
    pub fn shown(&self) -> String {
        let spaced = |word: &Word| format!("{}{}", if word.is_spaced { " " } else { "" }, word.text);
        quoted(self.words.iter().map(spaced).collect::<String>().trim_start())
    }

    pub fn mistake(&self, message: String) -> Diagnostic {
        self.text.mistake_at(&span_of(&self.words), message)
    }

    /// The hole that `name` names, or the message and hint that say why there is not exactly one.
    pub fn hole(&self, name: &str) -> std::result::Result<usize, (String, String)> {
        let found: Vec<usize> =
            self.holes().enumerate().filter(|(_, hole)| hole.text == name).map(|(at, _)| at).collect();
        let (row, holes) = (self.shown(), self.holes().map(|hole| quoted(&hole.text)).collect::<Vec<_>>());
        match found[..] {
            [only] => Ok(only),
            [] if holes.is_empty() => {
                Err((format!("{} is not a hole of {row}", quoted(name)), "it has no holes".to_owned()))
            }
            [] => Err((
                format!("{} is not a hole of {row}", quoted(name)),
                format!("its holes are {}", listed(&holes, "and")),
            )),
            _ => Err((
                format!("`{name}` names {} holes of {row}", found.len()),
                format!("number the holes, as `{name}1` and `{name}2`, and name the one that you mean"),
            )),
        }
    }

    fn named(&self, word: &Word) -> Result<Named> {
        let family = |word: &Word| word.indexed.as_ref().map(|indexed| indexed.family.clone());
        let wanted = word.items.as_ref().map_or(Some(word), |items| items.item.iter().find(|each| each.sort.is_some()));
        let wanted = wanted.and_then(family);
        let in_sequence = self.holes().enumerate().find_map(|(at, hole)| {
            let mut columns = hole.items.as_ref()?.item.iter().filter(|each| each.sort.is_some());
            Some((at, 1 + columns.position(|column| wanted.is_some() && family(column) == wanted)?))
        });
        match (self.hole(&word.text), in_sequence) {
            (_, Some((hole, column))) if word.items.is_some() => Ok(Named::Column(hole, column)),
            (Ok(hole), _) => Ok(Named::Hole(hole)),
            (_, Some((hole, column))) => Ok(Named::Item(hole, column)),
            (Err((message, hint)), None) => Err(self.text.mistake_at(&word.span, message).hint(hint)),
        }
    }

    /// The holes on each side of `joiner` in a note such as `binds x1, x2 in e`.
    fn sides(&self, note: &[Word], joiner: &str, example: &str) -> Result<[Vec<Named>; 2]> {
        let malformed = || {
            self.text.mistake_at(&span_of(note), "this note cannot be read").hint(format!("write it as in `{example}`"))
        };
        let middle = note.iter().position(|word| word.text == joiner).ok_or_else(malformed)?;
        let holes = |words: &[Word]| -> Result<Vec<Named>> {
            let hole = |names: &[Word]| if let [name] = names { self.named(name) } else { Err(malformed()) };
            collapsed(&self.text, words)?.split(|word| word.is(",")).map(hole).collect()
        };
        Ok([holes(&note[1..middle])?, holes(&note[middle + 1..])?])
    }
}

/// Puts each note on its form.
pub fn apply(grammar: &mut Grammar, alternatives: &[Written]) -> Result<Deferred> {
    let mut deferred = Deferred::default();
    for written in alternatives {
        for note in written.notes.chunk_by(|_, next| !starts_note(next)) {
            match &*note[0].text {
                "binds" => binds(grammar, written, note, alternatives)?,
                "maps" => deferred.defaults.extend(maps(grammar, written, note)?),
                _ => {
                    grammar.forms[written.kind].is_sugar = true;
                    let meaning = written.text.part(note[0].span.end..span_of(note).end);
                    deferred.sugar.entry(written.kind).or_default().push(SugarText { form: written.clone(), meaning });
                }
            }
        }
    }
    Ok(deferred)
}

/// The alternative that adds an item to the sequence in a hole of `written`, if that holds one.
fn sequence(grammar: &Grammar, written: &Written, hole: usize) -> Option<Alternative> {
    let alternatives = &grammar.sorts[written.holes().nth(hole)?.sort?].alternatives;
    alternatives.iter().find(|each| grammar.forms[each.kind].list.is_some_and(|list| list.is_sequence)).cloned()
}

fn bind(grammar: &mut Grammar, kind: Kind, binder: usize, scope: usize) {
    let binders = &mut grammar.forms[kind].binders[scope];
    binders.retain(|&known| known != binder);
    binders.push(binder);
}

fn binds(grammar: &mut Grammar, written: &Written, note: &[Word], all: &[Written]) -> Result<()> {
    let [binders, scopes] = written.sides(note, "in", "binds x1, x2 in e1, e2")?;
    let mistake = |message: &str| written.text.mistake_at(&span_of(note), message);
    let mismatch = || {
        mistake("one side of this note is about a single item, and the other is not about that item").hint(
            "write `binds x1, …, xn in e` to bind all the names, or `binds xi in ei` to bind each in its own item",
        )
    };
    for binder in binders {
        let (Named::Hole(hole) | Named::Column(hole, _) | Named::Item(hole, _)) = binder;
        match (binder, sequence(grammar, written, hole)) {
            (_, None) => {
                check_names(grammar, written, note, all, hole)?;
                grammar.forms[written.kind].binder_holes |= 1 << hole;
            }
            (_, Some(items)) => {
                let column = match binder {
                    Named::Column(_, column) | Named::Item(_, column) => Some(column),
                    Named::Hole(_) => items.holes.iter().position(|&sort| grammar.is_names(sort)),
                };
                let column = column.filter(|&column| grammar.is_names(items.holes[column])).ok_or_else(|| {
                    mistake("only a name can be bound, and these items are not always names")
                        .hint("a binder's sort is declared as in `x ::= <name>`; the note reads `binds NAME in SCOPE`")
                })?;
                grammar.forms[items.kind].binder_holes |= 1 << column;
            }
        }
        for &scope in &scopes {
            match (binder, scope) {
                (Named::Item(_, column), Named::Item(own, scope)) if own == hole && scope != column => {
                    let items = sequence(grammar, written, hole).ok_or_else(mismatch)?;
                    bind(grammar, items.kind, column, scope);
                }
                (Named::Item(..), _) | (_, Named::Item(..)) => return Err(mismatch()),
                (_, Named::Hole(scope) | Named::Column(scope, _)) => bind(grammar, written.kind, hole, scope),
            }
        }
    }
    if scopes.iter().any(|scope| matches!(scope, Named::Hole(hole) if grammar.forms[written.kind].is_binder(*hole))) {
        let error = mistake("one hole cannot be both a binder and a scope");
        return Err(error.hint("the names come before `in`, and the holes where they are bound after it"));
    }
    Ok(())
}

/// Fails unless the hole `binder` holds a name in every alternative that has the form of `written`.
fn check_names(grammar: &Grammar, written: &Written, note: &[Word], all: &[Written], binder: usize) -> Result<()> {
    for other in std::iter::once(written).chain(all.iter().filter(|other| other.kind == written.kind)) {
        let misfit = other.holes().nth(binder).filter(|hole| !hole.sort.is_some_and(|sort| grammar.is_names(sort)));
        let Some(Word { text: hole, .. }) = misfit else { continue };
        let error = written.text.mistake_at(
            &span_of(note),
            format!("only a name can be bound, and `{hole}` in {} is not always a name", other.shown()),
        );
        return Err(error.hint(match std::ptr::eq(other, written) {
            true => "a binder's sort is declared as in `x ::= <name>`; the note reads `binds NAME in SCOPE`".to_owned(),
            false => format!(
                "{} and {} are one form, as they have the same terminals; spell one of them another way",
                written.shown(),
                other.shown()
            ),
        }));
    }
    Ok(())
}

fn maps(grammar: &mut Grammar, written: &Written, whole: &[Word]) -> Result<Option<DefaultText>> {
    let (note, default) = whole.split_at(whole.iter().position(|word| word.is("default")).unwrap_or(whole.len()));
    let [keys, values] = written.sides(note, "to", "maps x to v")?;
    match (&keys[..], &values[..]) {
        (&[Named::Hole(key)], &[Named::Hole(value)]) if key != value && written.holes().count() == 3 => {
            grammar.forms[written.kind].map = Some(MapHoles { older: 3 - key - value, key, value });
            let sort = written.holes().nth(value).and_then(|hole| hole.sort).unwrap_or_default();
            let text = default.first().map(|keyword| written.text.part(keyword.span.end..span_of(default).end));
            Ok(text.map(|text| DefaultText { kind: written.kind, sort, text }))
        }
        _ => Err(written
            .text
            .mistake_at(&span_of(note), "a map's form has three holes: one key, one value and the older map")
            .hint("write it as in `σ ::= ∅ | σ[x ↦ v]  maps x to v`")),
    }
}
