//! The notes on an alternative: `binds`, `means` and `maps`.

use indexmap::IndexMap;

use super::outline::Text;
use super::rows::{Word, span_of};
use crate::rule_files::terms::grammar::{Grammar, MapHoles, SortId};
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

    /// The holes on each side of `joiner` in a note such as `binds x1, x2 in e`.
    fn sides(&self, note: &[Word], joiner: &str, example: &str) -> Result<[Vec<usize>; 2]> {
        let malformed = || {
            self.text.mistake_at(&span_of(note), "this note cannot be read").hint(format!("write it as in `{example}`"))
        };
        let middle = note.iter().position(|word| word.text == joiner).ok_or_else(malformed)?;
        let holes = |words: &[Word]| -> Result<Vec<usize>> {
            let hole = |names: &[Word]| match names {
                [name] => self
                    .hole(&name.text)
                    .map_err(|(message, hint)| self.text.mistake_at(&name.span, message).hint(hint)),
                _ => Err(malformed()),
            };
            words.split(|word| word.is(",")).map(hole).collect()
        };
        Ok([holes(&note[1..middle])?, holes(&note[middle + 1..])?])
    }
}

/// Puts each note on its form, and gives the sugar, which can only be read once the grammar is whole.
pub fn apply(grammar: &mut Grammar, alternatives: &[Written]) -> Result<IndexMap<Kind, Vec<SugarText>>> {
    let mut sugar: IndexMap<Kind, Vec<SugarText>> = IndexMap::new();
    for written in alternatives {
        for note in written.notes.chunk_by(|_, next| !starts_note(next)) {
            match &*note[0].text {
                "binds" => binds(grammar, written, note, alternatives)?,
                "maps" => maps(grammar, written, note)?,
                _ => {
                    grammar.forms[written.kind].is_sugar = true;
                    let meaning = written.text.part(note[0].span.end..span_of(note).end);
                    sugar.entry(written.kind).or_default().push(SugarText { form: written.clone(), meaning });
                }
            }
        }
    }
    Ok(sugar)
}

fn binds(grammar: &mut Grammar, written: &Written, note: &[Word], all: &[Written]) -> Result<()> {
    let [binders, scopes] = written.sides(note, "in", "binds x1, x2 in e1, e2")?;
    let is_name = |sort: SortId| grammar.sorts[sort].alternatives.iter().all(|each| grammar.forms[each.kind].is_name);
    for other in std::iter::once(written).chain(all.iter().filter(|other| other.kind == written.kind)) {
        let misfit =
            other.holes().enumerate().find(|(at, hole)| binders.contains(at) && !hole.sort.is_some_and(is_name));
        let Some((_, Word { text: hole, .. })) = misfit else { continue };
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
    let form = &mut grammar.forms[written.kind];
    for binder in binders {
        form.binder_holes |= 1 << binder;
        for &scope in &scopes {
            form.binders[scope].retain(|&known| known != binder);
            form.binders[scope].push(binder);
        }
    }
    if scopes.iter().any(|&scope| form.is_binder(scope)) {
        let error = written.text.mistake_at(&span_of(note), "one hole cannot be both a binder and a scope");
        return Err(error.hint("the names come before `in`, and the holes where they are bound after it"));
    }
    Ok(())
}

fn maps(grammar: &mut Grammar, written: &Written, note: &[Word]) -> Result<()> {
    let [keys, values] = written.sides(note, "to", "maps x to v")?;
    match (&keys[..], &values[..]) {
        (&[key], &[value]) if key != value && written.holes().count() == 3 => {
            grammar.forms[written.kind].map = Some(MapHoles { older: 3 - key - value, key, value });
            Ok(())
        }
        _ => Err(written
            .text
            .mistake_at(&span_of(note), "a map's form has three holes: one key, one value and the older map")
            .hint("write it as in `σ ::= ∅ | σ[x ↦ v]  maps x to v`")),
    }
}
