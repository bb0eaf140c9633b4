//! Reads what each piece of sugar means, and writes sugar out in rules.

use std::cell::Cell;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::line_errors::read_line;
use super::lines::{DEEPEST, LineReader, Meaning, Phrase};
use super::longhand::Longhand;
use super::notes::SugarText;
use super::outline::Text;
use crate::rule_files::parser::syntax::Action;
use crate::rule_files::terms::term::Kind;
use crate::semantics::Result;
use crate::semantics::words::quoted;

#[derive(Default)]
pub struct Sugar {
    /// What each sugared form means, with no sugar in it.
    pub meanings: IndexMap<Kind, (Phrase, Text)>,
    /// How many fresh names have been numbered.
    fresh: Cell<usize>,
}

impl Sugar {
    pub fn read(reader: &LineReader, texts: &IndexMap<Kind, Vec<SugarText>>) -> Result<Self> {
        let mut written = IndexMap::new();
        for (&kind, notes) in texts {
            let first = meaning(reader, &notes[0])?;
            for other in &notes[1..] {
                if outline(&meaning(reader, other)?, &other.meaning) != outline(&first, &notes[0].meaning) {
                    let (row, earlier) = (other.form.shown(), notes[0].form.shown());
                    let message = format!(
                        "{row} is the same form as {earlier}, which means {}",
                        quoted(notes[0].meaning.as_str())
                    );
                    return Err(other
                        .meaning
                        .mistake(message)
                        .hint("a form has one meaning; spell one of the two another way"));
                }
            }
            written.insert(kind, (first, &notes[0]));
        }
        let mut sugar = Self::default();
        written.keys().try_for_each(|&kind| sugar.settle(kind, &written, &mut Vec::new()))?;
        Ok(sugar)
    }

    /// Writes out the meaning of `kind`, after those of the sugar in it. `open` are the forms that wait for this one.
    fn settle(
        &mut self,
        kind: Kind,
        written: &IndexMap<Kind, (Phrase, &SugarText)>,
        open: &mut Vec<Kind>,
    ) -> Result<()> {
        if self.meanings.contains_key(&kind) {
            return Ok(());
        }
        let (phrase, SugarText { meaning: text, .. }) = &written[&kind];
        open.push(kind);
        for part in phrase.parts() {
            let Some(Action::Form(inner)) = part.action() else { continue };
            let Some((_, SugarText { form, .. })) = written.get(&inner) else { continue };
            if open.contains(&inner) {
                let error = text.mistake_at(
                    &part.span,
                    format!("the sugar {} contains itself, so writing it out would never end", form.shown()),
                );
                return Err(
                    error.hint("leave out `means`, and give the form a rule that unfolds it one step at a time")
                );
            }
            if open.len() > DEEPEST {
                return Err(text.mistake_at(&part.span, format!("sugar is defined by sugar at most {DEEPEST} deep")));
            }
            self.settle(inner, written, open)?;
        }
        open.pop();
        let plain = self.expand(phrase.clone(), text)?;
        self.meanings.insert(kind, (plain, text.clone()));
        Ok(())
    }

    /// `phrase` without sugar.
    pub fn expand(&self, phrase: Phrase, text: &Text) -> Result<Phrase> {
        let meaning = if let Some(Action::Form(kind)) = phrase.action() { self.meanings.get(&kind) } else { None };
        let kids = phrase.kids.into_iter().map(|kid| self.expand(kid, text)).collect::<Result<Vec<_>>>()?;
        let whole = Phrase::new(phrase.meaning, kids, phrase.span, text)?;
        match meaning {
            Some((body, _)) => self.filled(body, &whole, &mut FxHashMap::default(), text),
            None => Ok(whole),
        }
    }

    fn filled(
        &self,
        body: &Phrase,
        form: &Phrase,
        numbers: &mut FxHashMap<usize, usize>,
        text: &Text,
    ) -> Result<Phrase> {
        let meaning = match body.meaning {
            Meaning::Hole(hole) => return Ok(form.kids[hole].clone()),
            Meaning::Fresh(number, sort) => {
                let next = || DEEPEST + self.fresh.replace(self.fresh.get() + 1);
                Meaning::Fresh(*numbers.entry(number).or_insert_with(next), sort)
            }
            ref other => other.clone(),
        };
        let kids = body.kids.iter().map(|kid| self.filled(kid, form, numbers, text)).collect::<Result<_>>()?;
        Phrase::new(meaning, kids, form.span.clone(), text)
    }
}

/// Enough of a meaning to tell it from another.
fn outline(phrase: &Phrase, text: &Text) -> Vec<(Option<Action>, usize, String)> {
    let describe = |part: &Phrase| match part.meaning {
        Meaning::Hole(number) => (None, number, "hole".to_owned()),
        Meaning::Fresh(number, _) => (None, number, "name".to_owned()),
        Meaning::Literal(_) => (None, 0, text.code[part.span.clone()].to_owned()),
        _ => (part.action(), 0, String::new()),
    };
    phrase.parts().map(describe).collect()
}

fn meaning(reader: &LineReader, note: &SugarText) -> Result<Phrase> {
    let phrase = read_line(reader, &note.meaning, note.form.sort)?.phrase;
    let phrase = Longhand::of(reader, &note.meaning).written_out(phrase)?;
    with_holes(reader, phrase, note, &mut IndexMap::new())
}

/// Replaces each metavariable by the hole that it names, or by a fresh name.
fn with_holes(
    reader: &LineReader,
    phrase: Phrase,
    note: &SugarText,
    fresh: &mut IndexMap<String, Phrase>,
) -> Result<Phrase> {
    let (text, span) = (&note.meaning, phrase.span.clone());
    if let Some(Action::Call(_)) = phrase.action() {
        let error = text.mistake_at(&span, "sugar is replaced as a program is read, so it cannot call a function");
        return Err(error.hint("leave out `means`, and give the form a rule that calls it"));
    }
    if matches!(phrase.meaning, Meaning::Run { .. }) {
        let error = text.mistake_at(&span, "sugar cannot take a sequence apart");
        return Err(error.hint("give the sequence a sort, as in `es ::= e1, …, en`, and write `es` on both sides"));
    }
    if phrase.action() == Some(Action::Wildcard) {
        let error = text.mistake_at(&span, "`_` matches anything, but sugar has to build a term");
        return Err(
            error.hint("for a name that nothing uses, write a name's metavariable that is not one of the holes")
        );
    }
    let Meaning::Variable(name, sort) = phrase.meaning else {
        let kids = phrase.kids.into_iter().map(|kid| with_holes(reader, kid, note, fresh)).collect::<Result<_>>()?;
        return Phrase::new(phrase.meaning, kids, span, text);
    };
    let hole = |hole: usize| Phrase::new(Meaning::Hole(hole), Vec::new(), span.clone(), text);
    let grammar = reader.grammar;
    if !grammar.is_names(sort) || note.form.holes().any(|hole| hole.text == name) {
        return hole(note.form.hole(&name).map_err(|(message, hint)| text.mistake_at(&span, message).hint(hint))?);
    }
    if !fresh.contains_key(&name) {
        let avoided =
            (0..note.form.holes().count()).map(hole).chain(fresh.values().cloned().map(Ok)).collect::<Result<_>>()?;
        fresh.insert(name.clone(), Phrase::new(Meaning::Fresh(fresh.len(), sort), avoided, span, text)?);
    }
    Ok(fresh[&name].clone())
}
