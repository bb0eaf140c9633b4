//! Derivation trees, recorded by the real checkers and evaluators as they work.

use super::diagnostic::{Diagnostic, Result};
use super::markup::Markup;
use super::rule_name::Rule;
use super::words::grouped;

/// A judgment, `context ⊢ subject relation result`, or a plain fact if it has only a subject.
#[derive(Clone, Debug, Default)]
pub struct Claim {
    pub context: Option<String>,
    pub subject: Markup,
    /// Such as `:` or `⇓`.
    pub relation: &'static str,
    pub result: Markup,
}

impl Claim {
    pub fn new(subject: impl Into<Markup>, relation: &'static str) -> Self {
        Self { subject: subject.into(), relation, ..Self::default() }
    }

    pub fn fact(text: String) -> Self {
        Self::new(text, "")
    }

    pub fn under(self, context: String) -> Self {
        Self { context: Some(context), ..self }
    }

    /// The whole claim on one line.
    pub fn text(&self) -> String {
        let context = self.context.iter().flat_map(|context| [context.as_str(), "⊢"]);
        let parts = context.chain([&self.subject.text, self.relation, &self.result.text]);
        parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

/// One rule application, or a side condition if it has no rule.
#[derive(Clone, Debug)]
pub struct Inference {
    pub rule: Option<Rule>,
    pub conclusion: Claim,
    pub premises: Vec<usize>,
    /// The derivation fails here or above here.
    pub failed: bool,
    /// Its premises lie beyond the depth that was asked for.
    pub cut: bool,
}

/// A tree in pre-order, so the root is first. Flat, so that no depth can overflow the stack.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    pub inferences: Vec<Inference>,
}

impl Derivation {
    /// Adds an inference as the last premise of `parent`.
    pub fn add(&mut self, parent: Option<usize>, rule: Option<Rule>, conclusion: Claim) -> usize {
        let index = self.inferences.len();
        self.inferences.push(Inference { rule, conclusion, premises: Vec::new(), failed: false, cut: false });
        if let Some(parent) = parent {
            self.inferences[parent].premises.push(index);
        }
        index
    }
}

/// Builds a [`Derivation`]. Texts come from closures, so that a recorder that is off costs nothing.
pub struct Recorder {
    derivation: Derivation,
    /// The judgments begun and not concluded, as far as they are recorded.
    open: Vec<usize>,
    /// How many are open beyond the depth asked for.
    hidden: usize,
    /// How many levels to record; 0 when off.
    levels: usize,
    bytes: usize,
    /// Whether no text may be clipped, folded or abbreviated, so that the tree can be read back.
    is_whole: bool,
}

impl Recorder {
    const MOST_INFERENCES: usize = 100_000;
    const MOST_BYTES: usize = 32 << 20;

    pub fn off() -> Self {
        Self { derivation: Derivation::default(), open: Vec::new(), hidden: 0, levels: 0, bytes: 0, is_whole: false }
    }

    /// Records the root and `depth` levels of premises above it.
    pub fn to_depth(depth: usize) -> Self {
        Self { levels: depth.saturating_add(1), ..Self::off() }
    }

    /// The same recorder, asking for every text in full.
    pub fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// How many levels it records.
    pub fn levels(&self) -> usize {
        self.levels
    }

    pub fn is_on(&self) -> bool {
        self.levels > 0
    }

    /// Begins a judgment with its left-hand side.
    pub fn open(&mut self, subject: impl FnOnce() -> Claim) -> Result<()> {
        if self.open.len() == self.levels {
            if let Some(&parent) = self.open.last() {
                self.derivation.inferences[parent].cut = true;
            }
            self.hidden += 1;
            return Ok(());
        }
        let subject = subject();
        self.bytes += subject.subject.text.len() + subject.context.as_ref().map_or(0, String::len);
        if self.derivation.inferences.len() >= Self::MOST_INFERENCES || self.bytes > Self::MOST_BYTES {
            let (count, size) = (grouped(Self::MOST_INFERENCES as u64), Self::MOST_BYTES >> 20);
            let message = format!("the derivation is too large to draw: over {count} judgments or {size} MiB");
            return Err(
                Diagnostic::limit(message).hint("draw less of it with `--depth N`, or `:set depth N` in the REPL")
            );
        }
        let index = self.derivation.add(self.open.last().copied(), None, subject);
        self.open.push(index);
        Ok(())
    }

    /// Names the rule of the judgment in hand.
    pub fn name(&mut self, rule: Rule) {
        if let (0, Some(&index)) = (self.hidden, self.open.last()) {
            self.derivation.inferences[index].rule = Some(rule);
        }
    }

    /// Says of the judgment in hand that no rule derives it, and why it holds all the same.
    pub fn unname(&mut self, remark: &str) {
        if let (0, Some(&index)) = (self.hidden, self.open.last()) {
            self.derivation.inferences[index].rule = None;
            self.derivation.add(Some(index), None, Claim::fact(remark.to_owned()));
        }
    }

    /// Concludes the judgment in hand with its right-hand side.
    pub fn close<R: Into<Markup>>(&mut self, result: impl FnOnce() -> R) {
        if self.hidden > 0 {
            self.hidden -= 1;
        } else if let Some(index) = self.open.pop() {
            let result = result().into();
            self.bytes += result.text.len();
            self.derivation.inferences[index].conclusion.result = result;
        }
    }

    /// The tree so far. After a failure, its last leaf says what was wrong.
    pub fn finish(mut self, failure: Option<&Diagnostic>) -> Derivation {
        for &index in &self.open {
            let inference = &mut self.derivation.inferences[index];
            inference.failed = true;
            let result = &mut inference.conclusion.result.text;
            result.push_str(if result.is_empty() { "?" } else { " ?" });
        }
        if let (Some(failure), Some(&innermost), 0) = (failure, self.open.last(), self.hidden) {
            let rule = &mut self.derivation.inferences[innermost].rule;
            *rule = rule.or(failure.rule);
            let leaf = self.derivation.add(Some(innermost), None, Claim::fact(failure.message.clone()));
            self.derivation.inferences[leaf].failed = true;
        }
        self.derivation
    }
}
