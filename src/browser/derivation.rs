//! The derivation that is drawn beside a program's run.

use std::collections::VecDeque;

use serde::Deserialize;
use serde_json::{Value, json};

use super::languages::Program;
use super::outside::Outside;
use crate::documents;
use crate::semantics::{Derivation, JudgmentKind, Language, Result, RunContext};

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
    Ok(nearest_root(&derivation))
}

/// The inferences level by level, until there are as many as a page can usefully show.
fn nearest_root(derivation: &Derivation) -> Value {
    const MOST: usize = 300;
    let mut shown = Vec::new();
    let mut waiting = VecDeque::from([0]);
    while let Some(inference) = waiting.pop_front().and_then(|index| derivation.inferences.get(index)) {
        let first = shown.len() + waiting.len() + 1;
        let fits = first + inference.premises.len() <= MOST || inference.premises.is_empty();
        let premises = if fits { inference.premises.as_slice() } else { &[] };
        waiting.extend(premises);
        shown.push(json!({
            "text": inference.conclusion.text(),
            "rule": inference.rule.map(|rule| rule.name),
            "premises": Vec::from_iter(first..first + premises.len()),
            "hasFailed": inference.failed,
            "isCut": inference.cut || !fits,
        }));
    }
    shown.into()
}
