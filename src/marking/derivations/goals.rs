//! Goals: deriving one, and the credit that a written tree earns for one.

use std::rc::Rc;

use super::layout::page::define;
use super::marked::{MarkedTree, Standing};
use super::marker::mark;
use super::reader::Reader;
use super::texts::mark_text;
use super::tree::TreeOptions;
use crate::marking::text::typography::as_shown;
use crate::marking::verdict::{Status, Verdict};
use crate::semantics::{
    Derivation, Diagnostic, Entry, Fault, Judgment, Language, Recorder, Result, Role, RunContext, Silence, Source, stem,
};

pub struct Credit {
    /// The nodes that are right, and that the rule below them asks for.
    pub earned: usize,
    pub written: usize,
    /// How many nodes the goal's derivation has.
    pub needed: usize,
    pub verdict: Verdict,
}

impl Credit {
    /// A right tree earns it all, even if it is not the smallest, or uses a part twice.
    pub fn share(&self) -> f64 {
        if self.verdict.status == Status::Correct {
            1.0
        } else {
            self.earned as f64 / self.written.max(self.needed).max(1) as f64
        }
    }
}

/// Reads a goal, which may have lines of `NAME = TERM` above it.
pub(super) fn read_goal(text: &str, reader: &mut Reader) -> Result<Judgment> {
    let text = text.trim();
    let mut outcome = reader.read(text, 0);
    if outcome.is_err() && text.contains('\n') {
        let rest = define(text, reader);
        outcome = reader.read(rest.trim(), 0);
    }
    match outcome?.judgment {
        Judgment { kind: None, .. } => {
            Err(Diagnostic::new(Fault::Syntax, "this is a side condition, and no judgment to derive"))
        }
        goal => Ok(goal),
    }
}

/// The derivation of `goal` and whether it succeeds. One that fails is drawn as far as it goes.
pub fn derive_goal(
    language: &dyn Language,
    goal: &Entry,
    mut recorder: Recorder,
    context: &mut RunContext,
) -> Result<(Derivation, Result<()>)> {
    let mut reader = Reader::new(language, goal.limits)?;
    let goal = read_goal(&goal.source.text, &mut reader)?;
    let outcome = reader.judge.derive(goal, context, &mut recorder);
    concluded(language, recorder, outcome)
}

/// What `recorder` has of an attempt that ended in `outcome`. Only a failure that is the rules' own leaves a tree.
pub fn concluded(language: &dyn Language, recorder: Recorder, outcome: Result<()>) -> Result<(Derivation, Result<()>)> {
    let mut derivation = recorder.finish(outcome.as_ref().err());
    derivation.context_letter = context_letter(language, &derivation);
    match outcome {
        Err(error) if derivation.inferences.is_empty() || !matches!(error.fault, Fault::Type | Fault::Runtime) => {
            Err(error)
        }
        outcome => Ok((derivation, outcome)),
    }
}

/// The metavariable that the derivation's rules have for a context, such as `Γ`, unless they have several.
fn context_letter(language: &dyn Language, derivation: &Derivation) -> Option<String> {
    let mut with_context = derivation.inferences.iter().filter(|each| each.conclusion.context.is_some());
    with_context.find_map(|inference| {
        let pieces = &language.entry(inference.rule?)?.conclusion.pieces;
        match pieces.iter().filter(|(text, _)| !text.trim().is_empty()).collect::<Vec<_>>()[..] {
            [(name, Role::Metavariable), (sign, _), ..] if sign.trim() == "⊢" => Some(stem(name).to_owned()),
            _ => None,
        }
    })
}

/// The nodes of `marked` that earn credit.
fn earned(marked: &MarkedTree) -> usize {
    let mut is_asked: Vec<bool> = marked.marks.iter().map(|mark| mark.is_asked).collect();
    for (index, node) in marked.tree.nodes.iter().enumerate() {
        for &premise in &node.premises {
            is_asked[premise] &= is_asked[index];
        }
    }
    marked.marks.iter().zip(is_asked).filter(|(mark, is_asked)| *is_asked && mark.standing == Standing::Right).count()
}

/// Marks `source` as an answer to `goal`. Fails if the goal cannot be read, or has no derivation.
pub fn credit(source: &Rc<Source>, language: &dyn Language, goal: &str, options: &TreeOptions) -> Result<Credit> {
    let mut reader = Reader::new(language, options.limits)?;
    define(&options.definitions, &mut reader);
    let judgment = read_goal(goal, &mut reader)?;
    let mut recorder = Recorder::to_depth(usize::MAX).within(&options.limits);
    reader.judge.derive(judgment, &mut RunContext::new(options.limits, &mut Silence), &mut recorder)?;
    let needed = recorder.finish(None).size();
    let unearned =
        |error: &Diagnostic| Credit { earned: 0, written: 0, needed, verdict: Verdict::unreadable(0, error) };

    let source = &as_shown(source);
    let text = match mark_text(source, &mut reader, true, options) {
        Ok(text) => text,
        Err(limit) => return Ok(unearned(&limit)),
    };
    let mut answers = Vec::new();
    for found in text.trees {
        answers.push(
            match mark(found.tree, &mut reader, Some((judgment, goal.lines().last().unwrap_or(goal))), options) {
                Ok(marked) => {
                    Credit { earned: earned(&marked), written: marked.size(), needed, verdict: marked.verdict(source) }
                }
                Err(limit) => unearned(&limit),
            },
        );
    }
    answers.extend(text.faults.iter().map(unearned));
    // Of several trees the best is the answer, and the first of those that are equal.
    let best = answers.into_iter().reduce(|best, other| if other.share() > best.share() { other } else { best });
    Ok(best.unwrap_or_else(|| unearned(&Diagnostic::syntax(source.place(0..0), "there is no derivation tree here"))))
}
