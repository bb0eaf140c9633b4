//! Reads the lines of one rule, or one case of a function, into phrases that are ready to compile.

use rustc_hash::FxHashSet;

use super::computed::Computing;
use super::line_errors::{has_reading, read_line};
use super::lines::{LineReader, Meaning, Phrase, ReadLine};
use super::longhand::Longhand;
use super::outline::{RuleText, Text};
use super::quantifiers::{Piece, pieces};
use super::rule_syntax::Extra;
use super::runs::{index_of, is_alike, numbered_members, reindexed, with_members};
use super::sugar::Sugar;
use crate::rule_files::parser::indices::{Index, Indexed};
use crate::rule_files::parser::syntax::{Action, Shorthand};
use crate::rule_files::solver::code::RuleLine;
use crate::rule_files::terms::arithmetic::Operation;
use crate::semantics::words::quoted;
use crate::semantics::{Diagnostic, Formula, Result, Role};

/// A premise or a conclusion.
pub struct Statement {
    pub phrase: Phrase,
    pub text: Text,
    pub formula: Formula,
}

pub struct Inference {
    pub premises: Vec<Statement>,
    pub conclusion: Statement,
}

impl Statement {
    pub fn line(&self) -> RuleLine {
        RuleLine { place: self.text.place.clone(), formula: self.formula.clone() }
    }
}

pub struct RuleReader<'r> {
    pub lines: LineReader<'r>,
    pub sugar: Sugar,
}

fn names(phrases: &[Phrase]) -> impl Iterator<Item = &str> {
    phrases.iter().flat_map(Phrase::parts).filter_map(|part| match &part.meaning {
        Meaning::Member { family, .. } => Some(&**family),
        _ => part.variable(),
    })
}

/// The index letters that `phrase` has outside runs, and each with the part that has it.
fn letters(phrase: &Phrase) -> impl Iterator<Item = (char, &Phrase)> {
    phrase.parts().flat_map(|part| {
        let indices = match part.meaning {
            Meaning::Member { index, .. } | Meaning::Item { at: index } => [index, None],
            _ => [None, None],
        };
        indices.into_iter().flatten().filter_map(move |index| Some((index.letter?, part)))
    })
}

/// The letters that `phrase` gives a meaning: those of its quantifiers, and the ends of its runs.
fn bound_letters(phrase: &Phrase) -> impl Iterator<Item = char> {
    let own = |part: &Phrase| match part.meaning {
        Meaning::Each { letter, .. } | Meaning::Some { letter, .. } => [Some(letter), None],
        Meaning::Run { from, to } => [from.letter, to.letter],
        _ => [None, None],
    };
    phrase.parts().flat_map(own).flatten()
}

impl RuleReader<'_> {
    /// The statements of a line: itself, or those that `if`, `and` or a comma joins in it.
    pub fn statements(&self, text: &Text, root: Extra) -> Result<Vec<Statement>> {
        let ReadLine { phrase, tokens } = read_line(&self.lines, text, root.id(self.lines.grammar))?;
        let mut pending = vec![phrase];
        let mut parts = Vec::new();
        while let Some(next) = pending.pop() {
            match next.action() {
                Some(Action::All | Action::Shorthand(Shorthand::Provided)) => {
                    pending.extend(next.kids.into_iter().rev())
                }
                _ => parts.push(next),
            }
        }
        let statement = |phrase: Phrase| {
            let text = text.part(phrase.span.clone());
            let formula = self.lines.formula(&text, &tokens, &phrase, &phrase.span);
            let longhand = Longhand::of(&self.lines, &text);
            let phrase = longhand.written_out(self.sugar.expand(phrase, &text)?)?;
            let phrase = Computing { longhand, predicates: &[] }.in_comparison(phrase)?;
            Ok(Statement { phrase, text, formula })
        };
        parts.into_iter().map(statement).collect()
    }

    pub fn is_premise(&self, text: &Text) -> bool {
        has_reading(&self.lines, text, Extra::Premise.id(self.lines.grammar))
    }

    pub fn rule(&self, rule: &RuleText) -> Result<Inference> {
        self.check_name(&rule.name)?;
        let mut premises = self.premises(&rule.premises)?;
        let mut conditions = self.statements(&rule.conclusion, Extra::Conclusion)?;
        let conclusion = conditions.remove(0);
        conditions.extend(self.premises(std::slice::from_ref(&rule.conditions))?);
        premises = self.in_order(&conclusion.phrase, premises, conditions);
        self.with_families(Inference { premises, conclusion })
    }

    pub fn case(&self, text: &Text) -> Result<Inference> {
        let mut premises = self.statements(text, Extra::Case)?;
        let conclusion = premises.remove(0);
        self.with_families(Inference { premises, conclusion })
    }

    /// A name may have spaces, so a condition too close to it would silently become a part of it.
    fn check_name(&self, name: &Text) -> Result<()> {
        let text = name.as_str();
        let is_bracketed = text.starts_with(['(', '[']) && text.ends_with([')', ']']);
        let mut rests = text.match_indices(' ').map(|(at, _)| name.slice(&text[at..])).filter(|_| !is_bracketed);
        let compares = |rest: &Text| {
            rest.as_str().split(['=', '≠', '<', '>', '≤', '≥', '∈', '∉']).filter(|side| !side.is_empty()).count() > 1
        };
        match rests.find(|rest| compares(rest) || self.is_premise(rest)) {
            Some(rest) => Err(rest
                .mistake("this looks like a condition, but it is read as a part of the rule's name")
                .hint(format!(
                    "write {} after the name, or put the whole name in brackets",
                    quoted(&format!("if {}", rest.as_str()))
                ))),
            None => Ok(()),
        }
    }

    fn premises(&self, lines: &[Vec<Text>]) -> Result<Vec<Statement>> {
        let has_lists = self.lines.lexers[1].reads_indices;
        let mut premises = Vec::new();
        let mut line = Vec::new();
        for (index, parts) in lines.iter().enumerate() {
            match has_lists {
                true => line.extend(pieces(parts, &|text| self.is_premise(text))),
                false => line.extend(parts.iter().cloned().map(Piece::Premise)),
            }
            // A quantifier or dots at the end of a line reach into the next.
            let goes_on = matches!(line.last(), Some(Piece::Quantifier(_) | Piece::Dots(_)))
                || lines
                    .get(index + 1)
                    .and_then(|next| next.first())
                    .is_some_and(|next| next.as_str().starts_with(['…', '⋯']) || next.as_str().starts_with("..."));
            if !goes_on || index + 1 == lines.len() {
                let later: Vec<Text> = lines[index..].iter().flatten().cloned().collect();
                premises.extend(self.line(&std::mem::take(&mut line), &later)?);
            }
        }
        Ok(premises)
    }

    /// The premises of one line, whose parts and all after them are `later`.
    fn line(&self, pieces: &[Piece], later: &[Text]) -> Result<Vec<Statement>> {
        let mut premises: Vec<Statement> = Vec::new();
        let mut pieces = pieces.iter();
        while let Some(piece) = pieces.next() {
            match piece {
                Piece::Premise(text) => {
                    let read = self.statements(text, Extra::Premise);
                    premises.extend(read.map_err(|error| self.split_premise(text, later).unwrap_or(error))?);
                }
                Piece::Quantifier(quantifier) => {
                    let covered = self.line(pieces.as_slice(), later)?;
                    if covered.is_empty() {
                        let error = quantifier.text.mistake("no premise follows this");
                        return Err(error
                            .hint("write it before the premises that it is about, as in `for each i   Γ ⊢ ti : Ti`"));
                    }
                    let opening = Formula { pieces: vec![(quantifier.text.as_str().to_owned(), Role::English)] };
                    premises.push(joined(quantifier.meaning(), &quantifier.text, opening, covered)?);
                    break;
                }
                Piece::Dots(dots) => {
                    let last = match pieces.next() {
                        Some(Piece::Premise(text)) => self.statements(text, Extra::Premise)?.pop(),
                        _ => None,
                    };
                    let ranged = self.ranged(premises.pop(), dots, last)?;
                    premises.push(ranged);
                }
            }
        }
        Ok(premises)
    }

    /// `P1 … Pn`, which is `Pi` for each `i`.
    fn ranged(&self, first: Option<Statement>, dots: &Text, last: Option<Statement>) -> Result<Statement> {
        let grammar = self.lines.grammar;
        let unlike = || {
            dots.mistake("these dots do not stand between a first premise and a last that differ only in their index")
                .hint("write them as in `Γ ⊢ t1 : T1   …   Γ ⊢ tn : Tn`, or as `for each i   Γ ⊢ ti : Ti`")
        };
        let (first, mut last) = first.zip(last).ok_or_else(unlike)?;
        let to = index_of(grammar, std::slice::from_ref(&last.phrase))
            .filter(|to| to.letter.is_some())
            .ok_or_else(unlike)?;
        let numbers = first.phrase.parts().filter_map(|part| Indexed::of_word(grammar, part.variable()?));
        let from =
            numbers.map(|own| own.index).find(|&from| is_alike(grammar, [&first.phrase, &last.phrase], [from, to]));
        let from = from.ok_or_else(unlike)?;
        let letter = if [from.letter, to.letter].contains(&Some('i')) { 'k' } else { 'i' };
        let moved = |own: &Indexed| {
            (own.index.letter == to.letter)
                .then(|| Some(Index::of_letter(letter).shifted(own.index.offset - to.offset)))
        };
        last.phrase = reindexed(grammar, &last.text, last.phrase, &moved)?;
        let mut opening = first.formula;
        opening.pieces.extend([" ", "…"].map(|text| (text.to_owned(), Role::Syntax)));
        joined(Meaning::Each { letter, range: Some([from, to]) }, &first.text, opening, vec![last])
    }

    /// The mistake of a premise that has a wide gap in it, if `first` and the next of `parts` are its halves.
    fn split_premise(&self, first: &Text, parts: &[Text]) -> Option<Diagnostic> {
        let rest = parts.iter().filter(|part| part.place.span.start > first.place.span.start).take(3);
        let whole = rest.map(|last| first.through(last)).find(|whole| self.is_premise(whole))?;
        let error = whole.mistake("this is read as two premises, and the first is not whole");
        Some(error.hint("three spaces, a tab or a line break end a premise; close up the gap"))
    }

    /// The inputs of a judgment, or all the parts of another premise.
    fn needed<'p>(&self, premise: &'p Phrase) -> &'p [Phrase] {
        match premise.action() {
            Some(Action::Procedure(id)) => &premise.kids[..self.lines.procedures[id].inputs],
            _ => &premise.kids,
        }
    }

    /// The conditions come last, but for one that names a term which an earlier premise needs.
    fn in_order(
        &self,
        conclusion: &Phrase,
        premises: Vec<Statement>,
        mut conditions: Vec<Statement>,
    ) -> Vec<Statement> {
        let mut known: FxHashSet<String> = names(self.needed(conclusion)).map(str::to_owned).collect();
        let mut ordered = Vec::new();
        let mut pending: Vec<Statement> = premises.into_iter().rev().collect();
        while let Some(next) = pending.pop().or_else(|| (!conditions.is_empty()).then(|| conditions.remove(0))) {
            let is_naming = |phrase: &Phrase| {
                matches!(phrase.action(), Some(Action::Compute(Operation::Equal) | Action::NotIn | Action::IsFresh))
            };
            let needed = &self.needed(&next.phrase)[usize::from(is_naming(&next.phrase))..];
            let gives = |condition: &Statement| {
                is_naming(&condition.phrase)
                    && names(&condition.phrase.kids[..1])
                        .any(|name| !known.contains(name) && names(needed).any(|own| own == name))
            };
            if let Some(at) = conditions.iter().position(gives) {
                pending.extend([next, conditions.remove(at)]);
                continue;
            }
            known.extend(names(&next.phrase.kids).map(str::to_owned));
            ordered.push(next);
        }
        ordered
    }

    fn with_families(&self, Inference { premises, conclusion }: Inference) -> Result<Inference> {
        if !self.lines.lexers[1].reads_indices {
            return Ok(Inference { premises, conclusion });
        }
        let numbered = numbered_members(premises.iter().chain([&conclusion]).map(|each| &each.phrase));
        let convert = |Statement { phrase, text, formula }| {
            Ok(Statement { phrase: with_members(self.lines.grammar, &text, phrase, &numbered)?, text, formula })
        };
        let premises = premises.into_iter().map(convert).collect::<Result<Vec<_>>>()?;
        let conclusion = convert(conclusion)?;
        let mut explained: Vec<char> =
            premises.iter().chain([&conclusion]).flat_map(|each| bound_letters(&each.phrase)).collect();
        explained.extend(letters(&conclusion.phrase).map(|(letter, _)| letter));
        explained.extend(conclusion.phrase.parts().filter_map(|part| part.variable()?.parse::<char>().ok()));
        let outputs = &conclusion.phrase.kids[self.needed(&conclusion.phrase).len()..];
        for premise in &premises {
            // `lj = l` picks the item whose `vj` a later premise or the result has.
            let is_passed_on = |letter: char| {
                let others = premises.iter().filter(|other| !std::ptr::eq(*other, premise)).map(|other| &other.phrase);
                others.chain(outputs).flat_map(letters).any(|(own, _)| own == letter)
            };
            if let Some((letter, part)) =
                letters(&premise.phrase).find(|&(letter, _)| !explained.contains(&letter) && !is_passed_on(letter))
            {
                let error = premise
                    .text
                    .mistake_at(&part.span, format!("nothing says which items the index `{letter}` stands for"));
                return Err(error.hint(format!("write `for each {letter}` or `some {letter}` before the premise")));
            }
        }
        Ok(Inference { premises, conclusion })
    }
}

/// One premise that is `opening` and then all of `covered`.
fn joined(meaning: Meaning, start: &Text, mut opening: Formula, covered: Vec<Statement>) -> Result<Statement> {
    let spans = || covered.iter().map(|each| &each.text).chain([start]).map(|text| text.place.span.clone());
    let span = spans().map(|span| span.start).min().unwrap_or_default()
        ..spans().map(|span| span.end).max().unwrap_or_default();
    let text = start.part(span.clone());
    let mut kids = Vec::new();
    for Statement { phrase, formula, .. } in covered {
        opening.pieces.push((if kids.is_empty() { " " } else { ", " }.to_owned(), Role::Syntax));
        opening.pieces.extend(formula.pieces);
        kids.push(phrase);
    }
    Ok(Statement { phrase: Phrase::new(meaning, kids, span, &text)?, text, formula: opening })
}
