//! Derivation trees, recorded by the real checkers and evaluators as they work.

use indexmap::IndexMap;

use super::diagnostic::{Diagnostic, Result};
use super::formula::lowered;
use super::limits::Limits;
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
        self.text_with("⊢")
    }

    pub fn text_with(&self, turnstile: &str) -> String {
        let context = self.context.iter().flat_map(|context| [context.as_str(), turnstile]);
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
    /// In a student's tree, which of the mistakes is here, counted from 1.
    pub mistake: Option<usize>,
}

impl Inference {
    pub fn is_side_condition(&self) -> bool {
        self.rule.is_none() && self.premises.is_empty() && !self.cut
    }

    pub fn rule_name(&self) -> &'static str {
        self.rule.map_or("?", |rule| rule.name)
    }
}

/// A tree in pre-order, so the root is first. Flat, so that no depth can overflow the stack.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    pub inferences: Vec<Inference>,
    /// Each name that its texts use, with what it stands for.
    pub abbreviations: Vec<(String, String)>,
    /// The metavariable that its rules have for a context, such as `Γ`.
    pub context_letter: Option<String>,
    /// No formatter may fold or clip it, since it is to be read back.
    pub is_whole: bool,
}

impl Derivation {
    /// Adds an inference as the last premise of `parent`.
    pub fn add(&mut self, parent: Option<usize>, rule: Option<Rule>, conclusion: Claim) -> usize {
        let index = self.inferences.len();
        let premises = Vec::new();
        self.inferences.push(Inference { rule, conclusion, premises, failed: false, cut: false, mistake: None });
        if let Some(parent) = parent {
            self.inferences[parent].premises.push(index);
        }
        index
    }

    /// How many judgments it has, without the side conditions.
    pub fn size(&self) -> usize {
        self.inferences.iter().filter(|inference| !inference.is_side_condition()).count()
    }

    /// For each inference, how many lie between it and the root, that one included.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.inferences.len()];
        for (index, inference) in self.inferences.iter().enumerate() {
            inference.premises.iter().for_each(|&premise| depths[premise] = depths[index] + 1);
        }
        depths
    }

    /// The same with names for the long contexts that recur, as a handout would give. In full they leave no room.
    pub fn with_named_contexts(&self) -> Self {
        const LONGEST_UNNAMED: usize = 24;
        let mut uses: IndexMap<&str, usize> = IndexMap::new();
        for context in self.inferences.iter().filter_map(|inference| inference.conclusion.context.as_deref()) {
            *uses.entry(context).or_default() += 1;
        }
        uses.retain(|context, count| *count > 1 && context.chars().count() > LONGEST_UNNAMED);

        let name = |index: usize| format!("{}{}", self.context_letter.as_deref().unwrap_or("C"), lowered(index + 1));
        let mut short = self.clone();
        for context in short.inferences.iter_mut().filter_map(|inference| inference.conclusion.context.as_mut()) {
            if let Some(index) = uses.get_index_of(context.as_str()) {
                *context = name(index);
            }
        }
        short.abbreviations.extend(uses.into_keys().enumerate().map(|(index, long)| (name(index), long.to_owned())));
        short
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
    /// How many times the usual bounds it may hold.
    scale: usize,
}

impl Recorder {
    const MOST_INFERENCES: usize = 100_000;
    const MOST_BYTES: usize = 32 << 20;

    pub fn off() -> Self {
        Self { derivation: Derivation::default(), open: Vec::new(), hidden: 0, levels: 0, bytes: 0, scale: 1 }
    }

    /// Records the root and `depth` levels of premises above it.
    pub fn to_depth(depth: usize) -> Self {
        Self { levels: depth.saturating_add(1), ..Self::off() }
    }

    /// The same recorder, asking for every text in full.
    pub fn whole(mut self) -> Self {
        self.derivation.is_whole = true;
        self
    }

    /// The same recorder, with bounds that rise with the limit on output.
    pub fn within(self, limits: &Limits) -> Self {
        Self { scale: (limits.output_bytes() / Limits::default().output_bytes()).max(1), ..self }
    }

    /// Whether no text may be clipped, folded or abbreviated, so that the tree can be read back.
    pub fn is_whole(&self) -> bool {
        self.derivation.is_whole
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
        let most_inferences = Self::MOST_INFERENCES.saturating_mul(self.scale);
        let most_bytes = Self::MOST_BYTES.saturating_mul(self.scale);
        if self.derivation.inferences.len() >= most_inferences || self.bytes > most_bytes {
            let (count, size) = (grouped(most_inferences as u64), most_bytes >> 20);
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
