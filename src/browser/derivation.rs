//! The derivation that is drawn beside a program's run.

use std::collections::VecDeque;

use serde::Deserialize;
use serde_json::{Value, json};

use super::languages::Program;
use super::outside::Outside;
use crate::documents;
use crate::semantics::words::clipped;
use crate::semantics::{Claim, Derivation, JudgmentKind, Language, Result, RunContext};

/// As many inferences as a page can usefully show.
const MOST: usize = 300;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum ShownJudgment {
    Type,
    Eval,
}

pub fn derive(
    program: &Program,
    language: &dyn Language,
    shown: ShownJudgment,
    mut outside: &Outside,
) -> Result<Value> {
    /// The page draws a tree by recursion.
    const DEEPEST: usize = 100;
    let judgment = match shown {
        ShownJudgment::Type => JudgmentKind::Type,
        ShownJudgment::Eval => JudgmentKind::Eval,
    };
    let entry = program.entry();
    let depth = program.settings().depth.min(DEEPEST);
    let context = &mut RunContext::new(entry.limits, &mut outside);
    let (derivation, _) = documents::derive(language, &*language.session(), &entry, (Some(judgment), depth), context)?;
    let derivation = if derivation.context_letter.is_some() { derivation.with_named_contexts() } else { derivation };
    let abbreviations = &derivation.abbreviations[..derivation.abbreviations.len().min(MOST)];
    Ok(json!({ "inferences": nearest_root(&derivation), "abbreviations": abbreviations }))
}

/// A long subject is cut short, since its premises show its parts.
fn short_text(claim: &Claim) -> String {
    const LONGEST: usize = 80;
    let subject =
        if claim.relation.is_empty() { claim.subject.text.clone() } else { clipped(&claim.subject.text, LONGEST) };
    Claim { subject: subject.into(), ..claim.clone() }.text()
}

/// The inferences level by level, up to [`MOST`].
fn nearest_root(derivation: &Derivation) -> Value {
    let mut shown = Vec::new();
    let mut waiting = VecDeque::from([0]);
    while let Some(inference) = waiting.pop_front().and_then(|index| derivation.inferences.get(index)) {
        let first = shown.len() + waiting.len() + 1;
        let fits = first + inference.premises.len() <= MOST || inference.premises.is_empty();
        let premises = if fits { inference.premises.as_slice() } else { &[] };
        waiting.extend(premises);
        shown.push(json!({
            "text": short_text(&inference.conclusion),
            "rule": inference.rule.map(|rule| rule.name),
            "premises": Vec::from_iter(first..first + premises.len()),
            "hasFailed": inference.failed,
            "isCut": inference.cut || !fits,
        }));
    }
    shown.into()
}
