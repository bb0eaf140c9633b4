//! The forms of judgment, and the ways to cut a text into the parts of one. Whether the parts parse is not asked here.

use super::conditions::SideCondition;
use super::maps::{BINDS, WrittenMap, without_mode};
use super::phrase::Phrase;
use crate::engine::calculus::Mode;
use crate::engine::outline::is_address;
use crate::semantics::{JudgmentKind, Result};

const TURNSTILES: &[&str] = &["⊢", "|-", "|--", "⊦", "├"];
const LONG_ARROWS: &[&str] = &["⟶", "-->", "--->"];
const SHORT_ARROWS: &[&str] = &["→", "->"];
const DOWN_ARROWS: &[&str] = &["⇓", "↓", "==>", "===>", "⟹"];
const DOUBLE_ARROWS: &[&str] = &["⇒", "=>"];
const CASTS: &[&str] = &["⇝", "↝", "~>", "~~>"];

/// Which judgments about types a text states.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// `e : τ`, or `s : Γ′`
    Has,
    /// `e :& τ`
    Location,
    /// `e is bindable as m τ`
    Bindable(Mode),
    /// `m bindex e`
    Binds(Mode),
    /// `τ : type`
    Valid,
    /// `τ ⇝ τ′`
    Cast,
}

pub struct WrittenTyping {
    pub context: WrittenMap,
    pub has_turnstile: bool,
    pub subject: Phrase,
    pub relation: Relation,
    /// Nothing in a goal, and where the relation has no result.
    pub result: Option<Phrase>,
}

/// A term or a value, and a memory.
pub struct WrittenState {
    pub term: Phrase,
    pub memory: WrittenMap,
}

pub struct WrittenEvaluation {
    pub environment: WrittenMap,
    pub before: WrittenState,
    pub after: Option<WrittenState>,
}

pub struct WrittenStep {
    pub before: WrittenState,
    pub after: Option<WrittenState>,
}

/// A side judgment, such as `redex(ref, e)`, put as a claim about a step that rests on it.
pub struct WrittenSide {
    /// Up to its `=`, if it has one.
    pub question: Phrase,
    pub step: WrittenStep,
    /// Whether the step is one of a Search rule.
    pub is_search: bool,
    pub has_result: bool,
}

pub enum Written {
    Typing(WrittenTyping),
    Evaluation(WrittenEvaluation),
    Step(WrittenStep),
    Side(WrittenSide),
    Condition(SideCondition),
}

impl Written {
    pub fn kind(&self) -> Option<JudgmentKind> {
        match self {
            Self::Typing(typing) if typing.relation == Relation::Cast => Some(JudgmentKind::Cast),
            Self::Typing(_) => Some(JudgmentKind::Type),
            Self::Evaluation(_) => Some(JudgmentKind::Eval),
            Self::Step(_) => Some(JudgmentKind::Step),
            Self::Side(_) => Some(JudgmentKind::Side),
            Self::Condition(_) => None,
        }
    }

    pub fn is_goal(&self) -> bool {
        match self {
            Self::Typing(typing) => {
                typing.result.is_none() && !matches!(typing.relation, Relation::Binds(_) | Relation::Valid)
            }
            Self::Evaluation(evaluation) => evaluation.after.is_none(),
            Self::Step(step) => step.after.is_none(),
            Self::Side(side) => side.has_result && side.step.after.is_none(),
            Self::Condition(_) => false,
        }
    }

    /// The context or environment, and the memory, that it starts from.
    pub fn maps(&self) -> (Option<&WrittenMap>, Option<&WrittenMap>) {
        match self {
            Self::Typing(typing) => (Some(&typing.context), None),
            Self::Evaluation(evaluation) => (Some(&evaluation.environment), Some(&evaluation.before.memory)),
            Self::Step(step) => (None, Some(&step.before.memory)),
            Self::Side(_) | Self::Condition(_) => (None, None),
        }
    }
}

impl WrittenState {
    pub fn phrases(&self) -> impl Iterator<Item = &Phrase> {
        self.memory.phrases().chain([&self.term])
    }

    /// `⟨M, e⟩`, `e | a1 = v`, or `e` alone.
    pub fn read(phrase: &Phrase, has_memory: bool) -> Result<Self> {
        let alone = Self { term: phrase.clone(), memory: WrittenMap::default() };
        if let Some((term, cells)) = phrase.cut(&["|"]).filter(|_| has_memory) {
            return Ok(Self { term, memory: WrittenMap::read(&cells)? });
        }
        let (inside, is_certain) = match phrase.bare().inside_angles() {
            Some(inside) => (inside, true),
            None => (phrase.inside(&["("]).unwrap_or_else(|| phrase.part(0..0)), false),
        };
        // The cells of a memory that has no brackets have commas between them too.
        let is_cell = |at: usize| is_address(inside.token(at)) && BINDS.contains(&inside.token(at + 1));
        let Some(comma) = inside.find(&[","]).into_iter().find(|&comma| !(is_cell(0) && is_cell(comma + 1))) else {
            return Ok(if is_certain { Self { term: inside, ..alone } } else { alone });
        };
        let (memory, term) = inside.around(comma);
        let may_be_term = !matches!(memory.token(0), "∅" | "·" | "[");
        if !is_certain && (may_be_term || !has_memory) {
            return Ok(alone);
        }
        Ok(Self { term, memory: WrittenMap::read(&memory)? })
    }

    /// `v, M′`, or `v` alone.
    fn of_result(phrase: &Phrase, has_memory: bool) -> Result<Self> {
        let is_paired = |inside: &Phrase| {
            has_memory && split_memory(inside).is_some_and(|(value, _)| value.find(&["."]).is_empty())
        };
        let pair = phrase.inside_angles().or_else(|| phrase.inside(&["("]));
        let pair = pair.filter(|inside| is_paired(inside) && inside.find(&["=>"]).is_empty());
        let (term, memory) = with_memory(pair.as_ref().unwrap_or(phrase), has_memory);
        Ok(Self { term, memory })
    }
}

/// What comes before the last comma, and the memory that follows it.
fn split_memory(phrase: &Phrase) -> Option<(Phrase, WrittenMap)> {
    let (before, last) = phrase.around(*phrase.find(&[","]).last()?);
    let memory = WrittenMap::read(&last).ok().filter(|_| last.find(BINDS).is_empty() && !last.is_empty())?;
    let has_only_cells = memory.visible().all(|(cell, _)| is_address(cell.name.text()));
    has_only_cells.then_some((before, memory))
}

fn with_memory(phrase: &Phrase, has_memory: bool) -> (Phrase, WrittenMap) {
    split_memory(phrase).filter(|_| has_memory).unwrap_or_else(|| (phrase.clone(), WrittenMap::default()))
}

fn unless_unknown(phrase: Phrase) -> Option<Phrase> {
    Some(phrase).filter(|phrase| !phrase.is_unknown())
}

/// The two sides of the one arrow of a small step.
pub fn sides_of_step(phrase: &Phrase) -> Option<(Phrase, Phrase)> {
    phrase.cut(LONG_ARROWS).or_else(|| phrase.cut(SHORT_ARROWS))
}

/// Each way to read `phrase` as a judgment with a sign of its own, the likeliest first.
pub fn readings(phrase: &Phrase, has_memory: bool) -> Vec<Result<Written>> {
    const MOST_ARROWS: usize = 8;
    let (before, claim) = match &phrase.find(TURNSTILES)[..] {
        [] => (None, phrase.clone()),
        &[at] => (Some(phrase.part(0..at)), phrase.after(at + 1)),
        &[_, second, ..] => return vec![Err(phrase.part(second..second + 1).error("a judgment has only one `⊢`"))],
    };
    let has_turnstile = before.is_some();
    let before = before.unwrap_or_else(|| phrase.part(0..0));
    let evaluation = |at: usize| {
        let (term, result) = claim.around(at);
        if result.is_empty() {
            return Err(result.error("a result is missing here"));
        }
        let (environment, memory) = with_memory(&before, has_memory);
        let after = unless_unknown(result).map(|result| WrittenState::of_result(&result, has_memory)).transpose()?;
        let (environment, before) = (WrittenMap::read(&environment)?, WrittenState { term, memory });
        Ok(Written::Evaluation(WrittenEvaluation { environment, before, after }))
    };
    let step = |(before, after): (Phrase, Phrase)| {
        let after = unless_unknown(after).map(|after| WrittenState::read(&after, has_memory)).transpose()?;
        Ok(Written::Step(WrittenStep { before: WrittenState::read(&before, has_memory)?, after }))
    };
    let typing = |(subject, relation, result): (Phrase, Relation, Option<Phrase>)| {
        let (context, result) = (WrittenMap::read(&before)?, result.and_then(unless_unknown));
        Ok(Written::Typing(WrittenTyping { context, has_turnstile, subject, relation, result }))
    };
    let steps = sides_of_step(&claim).filter(|_| before.is_empty());
    let is_surely_step = !claim.find(LONG_ARROWS).is_empty();
    let mut readings = Vec::from_iter(steps.clone().filter(|_| is_surely_step).map(step));
    readings.extend(claim.find(DOWN_ARROWS).first().copied().map(evaluation));
    if !readings.is_empty() {
        return readings;
    }
    readings.extend(claim.find(&["⇒"]).into_iter().rev().take(MOST_ARROWS).map(evaluation));
    readings.extend(steps.filter(|_| !has_turnstile).map(step));
    readings.extend(typing_parts(&claim).map(typing));
    // Without a turnstile, `x => 1` is a function.
    let arrows = claim.find(&DOUBLE_ARROWS[1..]).into_iter().filter(|_| has_turnstile);
    readings.extend(arrows.rev().take(MOST_ARROWS).map(evaluation));
    readings
}

fn typing_parts(claim: &Phrase) -> Option<(Phrase, Relation, Option<Phrase>)> {
    if let Some((from, to)) = claim.cut(CASTS) {
        return Some((from, Relation::Cast, Some(to)));
    }
    if let Some((subject, result)) = claim.cut(&[":&"]) {
        return Some((subject, Relation::Location, Some(result)));
    }
    if let (Some(mode), rest) = without_mode(claim)
        && rest.token(0) == "bindex"
    {
        return Some((rest.after(1), Relation::Binds(mode), None));
    }
    if let Some(&at) = claim.find(&["bindable"]).last().filter(|&&at| at > 0 && claim.token(at + 1) == "as") {
        let (mode, ty) = without_mode(&claim.after(at + 2));
        let end = at - usize::from(claim.token(at - 1) == "is");
        return Some((claim.part(0..end), Relation::Bindable(mode.unwrap_or(Mode::Const)), Some(ty)));
    }
    let (subject, result) = claim.around(typing_colon(claim)?);
    Some(if result.text() == "type" {
        (subject, Relation::Valid, None)
    } else {
        (subject, Relation::Has, Some(result))
    })
}

/// A type has colons only in brackets, so it is the last; but a statement gives a context, which may have none.
fn typing_colon(claim: &Phrase) -> Option<usize> {
    let mut colons = claim.find(&[":"]);
    if !matches!(claim.token(0), "val" | "var" | "lazy" | "def" | "trait") {
        return colons.pop();
    }
    // In JavaScripty, `var x = …` has no colon after the name.
    let comma = claim.find(&[","]).first().copied().filter(|_| claim.token(2) != "=");
    colons.retain(|&colon| comma.is_none_or(|comma| colon < comma));
    match colons[..] {
        [.., before, last]
            if claim.token(2) != "=" && without_mode(&claim.part(before + 1..last)).1.word().is_some() =>
        {
            Some(before)
        }
        _ => colons.pop(),
    }
}
