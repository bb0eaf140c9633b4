//! A derivation as it was written: texts and names of rules, before any language has read them.

use rustc_hash::FxHashMap;

use crate::semantics::{Claim, Derivation, Limits, Rule, Span, words::interned};

#[derive(Clone)]
pub struct TreeOptions {
    pub limits: Limits,
    /// Whether every node must name its rule.
    pub requires_rules: bool,
    /// Lines of `NAME = TERM` that hold besides the text's own.
    pub definitions: String,
}

impl TreeOptions {
    pub fn new(limits: Limits) -> Self {
        Self { limits, requires_rules: false, definitions: String::new() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct TextNode {
    /// A judgment, a side condition, the name of a part, or a sign that the node is open.
    pub text: String,
    pub rule: Option<String>,
    pub premises: Vec<usize>,
    /// What the part that ends here is called, such as `D1`.
    pub name: Option<String>,
    /// For a leaf that uses a part a second time, that part.
    pub repeats: Option<usize>,
    /// The part that a leaf says it is derived by.
    pub cites: Option<String>,
    /// Where the text stands in its file.
    pub span: Span,
    /// Where a remark on the node belongs, if not at its text.
    pub anchor: Option<Span>,
}

impl TextNode {
    pub fn new(text: impl Into<String>, span: Span) -> Self {
        Self { text: text.into(), span, ..Self::default() }
    }

    /// Whether it stands for something that is still to be written.
    pub fn is_open(&self) -> bool {
        is_placeholder(&self.text)
    }
}

pub fn is_placeholder(text: &str) -> bool {
    let is_dots = text.len() > 1 && text.chars().all(|next| ". ·".contains(next));
    is_dots || text.chars().all(|next| "?…⋮⋯︙ ".contains(next)) || text.eq_ignore_ascii_case("todo")
}

/// In pre-order, so the root is first. Flat, so that no depth can overflow the stack.
#[derive(Clone, Debug, Default)]
pub struct TextTree {
    pub nodes: Vec<TextNode>,
    /// Each name that its texts use, with what it stands for.
    pub abbreviations: Vec<(String, String)>,
    /// Premises must stand in the rule's order, and rules be named letter for letter.
    pub is_strict: bool,
}

impl TextTree {
    /// Adds a node as the last premise of `parent`.
    #[cfg(target_family = "wasm")]
    pub fn add(&mut self, parent: Option<usize>, text: impl Into<String>, rule: Option<String>) -> usize {
        self.push(parent, TextNode { rule, ..TextNode::new(text, 0..0) })
    }

    pub(super) fn push(&mut self, parent: Option<usize>, node: TextNode) -> usize {
        let index = self.nodes.len();
        self.nodes.push(node);
        if let Some(parent) = parent {
            self.nodes[parent].premises.push(index);
        }
        index
    }

    /// Makes each leaf whose text is the name of a part stand for that part.
    pub(super) fn resolve_names(&mut self) {
        let nodes = self.nodes.iter().enumerate();
        let parts: FxHashMap<String, usize> = nodes.filter_map(|(at, node)| Some((node.name.clone()?, at))).collect();
        for (index, node) in self.nodes.iter_mut().enumerate() {
            if node.premises.is_empty() && node.repeats.is_none() {
                node.repeats = parts.get(node.text.trim()).copied().filter(|&part| part != index);
            }
        }
    }

    /// What a node says, even if it only names the part that says so.
    pub(super) fn text_of(&self, index: usize) -> &str {
        &self.nodes[self.nodes[index].repeats.unwrap_or(index)].text
    }

    /// The tree as it stands, for a formatter. A part that is used twice is written once, and then only concluded.
    pub fn derivation(&self) -> Derivation {
        let mut tree = self.clone();
        tree.resolve_names();
        let mut derivation =
            Derivation { abbreviations: self.abbreviations.clone(), is_whole: true, ..Derivation::default() };
        for (index, node) in tree.nodes.iter().enumerate() {
            let text = tree.text_of(index);
            let claim = Claim::fact(if text.trim().is_empty() { "?" } else { text }.to_owned());
            let rule = node.rule.as_deref().map(|name| Rule::named(interned(name)));
            derivation.add(None, rule, claim);
            derivation.inferences[index].premises.clone_from(&node.premises);
        }
        derivation
    }
}
