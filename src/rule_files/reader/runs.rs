//! Reads the dots in a rule's lists as runs of items, and its indexed metavariables as members of families.

use rustc_hash::FxHashSet;

use super::lines::{Meaning, Phrase};
use super::outline::Text;
use crate::rule_files::parser::indices::{Index, Indexed};
use crate::rule_files::terms::equality::same_head;
use crate::rule_files::terms::grammar::Grammar;
use crate::semantics::{Diagnostic, Result, Span};

/// The index of the item in `v1, …, e, …, en`, which the rule does not name.
const UNNAMED: char = '·';

/// What stands between two separators.
pub enum Written {
    Dots,
    /// A phrase for each hole.
    Item(Vec<Phrase>),
}

pub struct Segments<'s> {
    pub grammar: &'s Grammar,
    pub text: &'s Text,
    /// The whole list.
    pub span: Span,
}

/// An item, and the index of its metavariables.
struct Item {
    holes: Vec<Phrase>,
    index: Option<Index>,
    /// A run stands for it.
    is_in_run: bool,
}

fn indexed(grammar: &Grammar, phrase: &Phrase) -> Option<Indexed> {
    Indexed::of_word(grammar, phrase.variable()?)
}

/// The index that `holes` are about: their first with a letter, or else their first.
pub fn index_of(grammar: &Grammar, holes: &[Phrase]) -> Option<Index> {
    let all = || holes.iter().flat_map(Phrase::parts).filter_map(|part| indexed(grammar, part)).map(|own| own.index);
    all().filter(|index| index.letter.is_some()).max_by_key(|index| index.offset).or_else(|| all().next())
}

/// Whether `last` is `first` but for the index, which goes from `from` to `to`.
pub fn is_alike(grammar: &Grammar, [first, last]: [&Phrase; 2], [from, to]: [Index; 2]) -> bool {
    let is_same = match (&first.meaning, &last.meaning, indexed(grammar, first).zip(indexed(grammar, last))) {
        (.., Some((first, last))) if last.index.letter == to.letter && from != to => {
            first.family == last.family && first.index == from.shifted(last.index.offset - to.offset)
        }
        (Meaning::Variable(first, _), Meaning::Variable(last, _), _) => first == last,
        (Meaning::Literal(first), Meaning::Literal(last), _) => same_head(first, last),
        (Meaning::Action(first), Meaning::Action(last), _) => first == last,
        _ => false,
    };
    let mut kids = first.kids.iter().zip(&last.kids);
    is_same
        && first.kids.len() == last.kids.len()
        && kids.all(|(first, last)| is_alike(grammar, [first, last], [from, to]))
}

/// `phrase`, where each metavariable that `moved` has an answer for is a member with that index.
pub fn reindexed(
    grammar: &Grammar,
    text: &Text,
    phrase: Phrase,
    moved: &dyn Fn(&Indexed) -> Option<Option<Index>>,
) -> Result<Phrase> {
    match indexed(grammar, &phrase).and_then(|own| Some((moved(&own)?, own))) {
        Some((index, Indexed { family, sort, .. })) => {
            Phrase::new(Meaning::Member { family, sort, index }, Vec::new(), phrase.span, text)
        }
        None => phrase.with_kids(text, |kid| reindexed(grammar, text, kid, moved)),
    }
}

impl Segments<'_> {
    fn mistake(&self, message: &str) -> Diagnostic {
        let error = self.text.mistake_at(&self.span, message);
        error.hint("write a whole sequence as `e1, …, en`, and pick out an item as in `v1, …, ej, …, en`")
    }

    fn is_like(&self, first: &Item, last: &Item) -> bool {
        let Some((from, to)) = first.index.zip(last.index) else { return false };
        first.holes.iter().zip(&last.holes).all(|(first, last)| is_alike(self.grammar, [first, last], [from, to]))
    }

    /// The items like `model` from one index to another.
    fn run(&self, model: &Item, from: Index, to: Index) -> Result<Phrase> {
        if model.holes.iter().flat_map(Phrase::parts).any(|part| matches!(part.meaning, Meaning::Sequence(_))) {
            let error = self.text.mistake_at(&self.span, "the items of a sequence cannot have dots of their own");
            return Err(
                error.hint("give the inner sequence a sort, as in `xs ::= x1, …, xn`, and write `xsi` for an item's")
            );
        }
        let own = |member: &Indexed| (Some(member.index) == model.index).then_some(None);
        let holes = model.holes.iter().map(|hole| reindexed(self.grammar, self.text, hole.clone(), &own));
        Phrase::new(Meaning::Run { from, to }, holes.collect::<Result<_>>()?, self.span.clone(), self.text)
    }

    /// The run that the dots between two items stand for. One that it takes in is marked.
    fn between(&self, first: &mut Item, last: &mut Item, is_last_shared: bool) -> Result<Phrase> {
        let pivot = Index::of_letter(UNNAMED);
        let is_first_shared = first.index.is_none_or(|index| index.letter == Some(UNNAMED));
        match (first.index, last.index) {
            (Some(from), to) if is_last_shared && !first.is_in_run => {
                let to = *last.index.insert(to.filter(|to| to.letter.is_some()).unwrap_or(pivot));
                first.is_in_run = true;
                self.run(first, from, to.shifted(-1))
            }
            (_, Some(to)) if to.letter.is_none() => {
                Err(self
                    .mistake("the item after these dots has a number where its index should be a letter, such as `n`"))
            }
            (Some(from), Some(to)) if !is_first_shared && self.is_like(first, last) => {
                first.is_in_run = true;
                last.is_in_run = true;
                self.run(last, from, to)
            }
            (Some(from), Some(to)) if from.letter.is_some() => {
                last.is_in_run = true;
                self.run(last, from.shifted(1), to)
            }
            (Some(from), Some(to)) if !matches!(to.letter, Some('n' | 'm')) => {
                first.is_in_run = true;
                self.run(first, from, to.shifted(-1))
            }
            (Some(_), Some(_)) => {
                Err(self.mistake("the items on the two sides of these dots differ in more than their index"))
            }
            _ => Err(self.mistake("an item beside these dots has no index")),
        }
    }

    /// The items and the runs of a list.
    pub fn of(&self, written: Vec<Written>) -> Result<Vec<Phrase>> {
        let item = |written: Written| match written {
            Written::Item(holes) => Some(Item { index: index_of(self.grammar, &holes), holes, is_in_run: false }),
            Written::Dots => None,
        };
        let mut items: Vec<Option<Item>> = written.into_iter().map(item).collect();
        let is_dots: Vec<bool> = items.iter().map(Option::is_none).collect();
        let has_dots_at = |at: Option<usize>| at.and_then(|at| is_dots.get(at)) == Some(&true);
        let mut runs = vec![None; items.len()];
        for at in (0..items.len()).filter(|&at| is_dots[at]) {
            let Some([Some(first), None, Some(last)]) =
                at.checked_sub(1).and_then(|before| items.get_mut(before..at + 2))
            else {
                return Err(self.mistake("these dots do not stand between two items"));
            };
            runs[at] = Some(match first.index.zip(last.index).filter(|_| has_dots_at(at.checked_sub(2))) {
                Some((from, to)) if !has_dots_at(Some(at + 2)) => {
                    last.is_in_run = true;
                    self.run(last, from.shifted(1), to)?
                }
                _ => self.between(first, last, has_dots_at(Some(at + 2)))?,
            });
        }
        let mut segments = Vec::new();
        for (position, (item, run)) in items.iter().zip(runs).enumerate() {
            segments.extend(run);
            let Some(item) = item.as_ref().filter(|item| !item.is_in_run) else { continue };
            // The `v1` of `v1, v2, …, vn` is the first of its family, but the `e1` of `e1, v1, …, vn` is not.
            let next = items.get(position + 1).and_then(Option::as_ref);
            let leads = item.index == Some(Index::of_number(position as i64 + 1))
                && next.is_some_and(|next| self.leads(item, next));
            let at = item.index.filter(|index| is_dots.contains(&true) && (index.letter.is_some() || leads));
            let own = |member: &Indexed| (Some(member.index) == at).then_some(at);
            let holes = item.holes.iter().map(|hole| reindexed(self.grammar, self.text, hole.clone(), &own));
            let span = item.holes[0].span.start..item.holes[item.holes.len() - 1].span.end.max(item.holes[0].span.end);
            segments.push(Phrase::new(Meaning::Item { at }, holes.collect::<Result<_>>()?, span, self.text)?);
        }
        Ok(segments)
    }

    /// Whether `next` is the item after `item` in the same families.
    fn leads(&self, item: &Item, next: &Item) -> bool {
        let families = |item: &Item| {
            let all = item.holes.iter().flat_map(Phrase::parts).filter_map(|part| indexed(self.grammar, part));
            all.map(|own| own.family).collect::<Vec<_>>()
        };
        next.index == item.index.map(|index| index.shifted(1)) && families(item) == families(next)
    }
}

/// The metavariables with a number that are members of a family in these lines, as `v1` is beside `v1, …, vn`.
pub fn numbered_members<'p>(lines: impl Iterator<Item = &'p Phrase>) -> FxHashSet<(String, Index)> {
    let mut found = FxHashSet::default();
    for segment in lines.flat_map(Phrase::parts) {
        let (Meaning::Run { from: first, .. } | Meaning::Item { at: Some(first) }) = segment.meaning else { continue };
        for part in segment.parts() {
            if let Meaning::Member { family, .. } = &part.meaning {
                found.insert((family.clone(), first));
            }
        }
    }
    found
}

/// `line`, where each metavariable with an index letter, and each of `numbered`, is a member of its family.
pub fn with_members(
    grammar: &Grammar,
    text: &Text,
    line: Phrase,
    numbered: &FxHashSet<(String, Index)>,
) -> Result<Phrase> {
    let is_member = |own: &Indexed| own.index.letter.is_some() || numbered.contains(&(own.family.clone(), own.index));
    reindexed(grammar, text, line, &|own| is_member(own).then_some(Some(own.index)))
}
