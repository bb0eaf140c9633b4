//! Judgments as data: what a language offers to the marker of derivations.

use super::derivation::Recorder;
use super::diagnostic::Result;
use super::entry::Entry;
use super::rule::JudgmentKind;
use super::rule_name::Rule;
use super::run_context::RunContext;

/// A judgment, a goal or a side condition that a [`Judge`] has read. The judge keeps its form and its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Judgment {
    /// Nothing for a side condition, such as `5 = 2 + 3`.
    pub kind: Option<JudgmentKind>,
    /// Whether it has a `?` for a part that is to be found.
    pub is_goal: bool,
    /// Only the judge that read it can use this.
    pub index: usize,
}

/// One node of a derivation, as it was written.
pub struct WrittenNode<'w> {
    pub conclusion: Judgment,
    /// With none, any rule that fits will do.
    pub rule: Option<Rule>,
    /// Judgments and side conditions, in the order written. Nothing stands for an open premise, which fits any.
    pub premises: &'w [Option<Judgment>],
    /// Whether the premises must stand in the rule's order.
    pub is_ordered: bool,
}

/// Whether a node is an instance of its rule.
pub struct Ruling {
    /// The rule that was named, or else the one that fits or comes nearest.
    pub rule: Option<Rule>,
    /// Why it is no instance: the rule, the part that does not fit, what is there and what the rule needs.
    pub objection: Option<String>,
    /// The written premises, by position, that the rule does not ask for.
    pub unasked: Vec<usize>,
}

/// Reads, judges and derives one language's judgments. One judge serves one piece of work.
pub trait Judge {
    /// Reads the whole of `entry`, in any of its spellings.
    fn read(&mut self, entry: &Entry) -> Result<Judgment>;

    /// Whether `judgment` is `goal`, in which a `?` stands for anything.
    fn matches(&mut self, goal: Judgment, judgment: Judgment) -> bool;

    /// Judges one node alone, and never searches. Fails only at a limit.
    fn judge(&mut self, node: &WrittenNode) -> Result<Ruling>;

    /// For each judgment that must stand above `conclusion` under `rule`, its position in the rule's statement. One
    /// "for each i" comes once for each, or once if `conclusion` is absent or does not say. Nothing is derived.
    #[cfg_attr(not(target_family = "wasm"), allow(dead_code, reason = "the site's editors use it"))]
    fn wanted_premises(&mut self, conclusion: Option<Judgment>, rule: Rule) -> Vec<usize>;

    /// Why `judgment` is false although every node above it is right, as it can be where the first rule wins.
    fn refute(&mut self, _judgment: Judgment, _context: &mut RunContext) -> Result<Option<String>> {
        Ok(None)
    }

    /// Derives `goal` into `recorder`, in words that [`Judge::read`] takes back. The error says where the attempt fails.
    fn derive(&mut self, goal: Judgment, context: &mut RunContext, recorder: &mut Recorder) -> Result<()>;
}
