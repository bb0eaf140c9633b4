//! Smaller programs that may show the same fault. The cuts follow a program's tree, so they serve any language.

use super::entry::Entry;
use super::language::Language;
use super::lexicon::{Brackets, Token};
use super::limits::Limits;
use super::source::{Source, Span};
use super::tree::{Leaf, Tree, TreeId};

/// The texts that one cut makes of the program `text`, shortest first. Not all of them are programs.
///
/// A cut keeps one part alone, puts one of its own parts or of the `atoms` in its place, drops some of its parts or
/// words, or puts a declared term for its name.
pub fn cuts(language: &dyn Language, text: &str, atoms: &[&str], limits: &Limits) -> Vec<String> {
    let Ok(tree) = language.parse_tree(&Entry::program(Source::typed(text), *limits)) else { return Vec::new() };
    let tokens: Vec<Token> = language.lexicon().code_tokens(text).collect();
    let mut cutter = Cutter { text, partners: partners(language, &tokens), tokens, tree: &tree, texts: Vec::new() };
    for id in 0..tree.nodes.len() {
        cutter.replace(id, atoms);
        cutter.drop_parts(id, atoms);
        cutter.drop_words(id);
        cutter.inline(id);
    }
    let mut texts = cutter.texts;
    texts.retain(|own| !own.is_empty() && own.len() < text.len());
    texts.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    texts.dedup();
    texts
}

/// For each token, the index of the bracket that goes with it, or else its own.
fn partners(language: &dyn Language, tokens: &[Token]) -> Vec<usize> {
    let mut partners: Vec<usize> = (0..tokens.len()).collect();
    let mut brackets = Brackets::default();
    let mut openers = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        brackets.feed(language.lexicon(), token);
        while openers.len() > brackets.open.len()
            && let Some(opener) = openers.pop()
        {
            partners[opener] = index;
            partners[index] = opener;
        }
        openers.resize(brackets.open.len(), index);
    }
    partners
}

/// Some of the tokens, by index.
type Run = std::ops::Range<usize>;

struct Cutter<'c> {
    text: &'c str,
    tokens: Vec<Token<'c>>,
    partners: Vec<usize>,
    tree: &'c Tree,
    texts: Vec<String>,
}

impl<'c> Cutter<'c> {
    /// The tokens of a node and of all below it, with both ends of every bracket.
    fn run(&self, id: TreeId) -> Run {
        let spans = self.below(id).into_iter().map(|part| &self.tree[part].span).filter(|span| !span.is_empty());
        let Some(span) = spans.cloned().reduce(|all, own| all.start.min(own.start)..all.end.max(own.end)) else {
            return 0..0;
        };
        let start = self.tokens.partition_point(|token| token.end() <= span.start);
        let end = self.tokens.partition_point(|token| token.start < span.end).max(start);
        self.partners[start..end].iter().fold(start..end, |run, &own| run.start.min(own)..run.end.max(own + 1))
    }

    /// The same with the brackets that only group it.
    fn grouped_run(&self, id: TreeId) -> Run {
        let mut run = self.run(id);
        while run.start > 0 && self.partners[run.start - 1] == run.end && self.tokens[run.start - 1].text == "(" {
            run = run.start - 1..run.end + 1;
        }
        run
    }

    /// The node and all below it, itself first.
    fn below(&self, id: TreeId) -> Vec<TreeId> {
        let mut all = vec![id];
        let mut next = 0;
        while let Some(&own) = all.get(next) {
            all.extend(&self.tree[own].children);
            next += 1;
        }
        all
    }

    fn span(&self, run: &Run) -> Span {
        if run.is_empty() { 0..0 } else { self.tokens[run.start].start..self.tokens[run.end - 1].end() }
    }

    fn words(&self, run: &Run) -> &'c str {
        &self.text[self.span(run)]
    }

    fn put(&mut self, run: &Run, new: &str) {
        if run.is_empty() {
            return;
        }
        let span = self.span(run);
        let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
        let after = if new.is_empty() && before.ends_with(' ') { after.trim_start() } else { after };
        self.texts.push([before, new, after].concat().trim().to_owned());
    }

    fn replace(&mut self, id: TreeId, atoms: &[&str]) {
        let (run, grouped) = (self.run(id), self.grouped_run(id));
        self.texts.push(self.words(&run).to_owned());
        self.put(&grouped, self.words(&run));
        let mut parts: Vec<&str> = atoms.to_vec();
        for child in self.tree[id].children.clone() {
            for part in [child].into_iter().chain(self.tree[child].children.iter().copied()) {
                parts.extend([self.words(&self.run(part)), self.words(&self.grouped_run(part))]);
            }
        }
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            self.put(&run, part);
            self.put(&grouped, part);
        }
    }

    /// Drops each run of neighbouring children, with what separates it from the one before or from the one after.
    fn drop_parts(&mut self, id: TreeId, atoms: &[&str]) {
        /// A longer run is tried only at either end.
        const MOST: usize = 4;
        let mut runs: Vec<Run> = self.tree[id].children.iter().map(|&child| self.grouped_run(child)).collect();
        runs.retain(|run| !run.is_empty());
        for first in 0..runs.len() {
            for last in (first..runs.len()).filter(|last| last - first < MOST || first == 0 || last + 1 == runs.len()) {
                let whole = runs[first].start..runs[last].end;
                for new in [""].iter().chain(atoms.first()) {
                    self.put(&whole, new);
                }
                self.texts.push(self.words(&whole).to_owned());
                if let Some(next) = runs.get(last + 1) {
                    self.put(&(whole.start..next.start), "");
                }
                if let Some(previous) = first.checked_sub(1) {
                    self.put(&(runs[previous].end..whole.end), "");
                }
            }
        }
    }

    /// Drops a few words that are the node's own, such as a function's name or an annotation.
    fn drop_words(&mut self, id: TreeId) {
        const MOST: usize = 4;
        let run = self.run(id);
        let parts: Vec<Run> = self.tree[id].children.iter().map(|&child| self.run(child)).collect();
        // A child that has its parent's span has none of its own.
        let is_own = |at: usize| parts.iter().all(|part| *part == run || !part.contains(&at));
        for start in run.clone().filter(|&at| is_own(at)) {
            for end in (start + 1..=run.end).take(MOST).take_while(|&end| is_own(end - 1)) {
                if self.partners[start..end].iter().all(|partner| (start..end).contains(partner)) {
                    self.put(&(start..end), "");
                }
            }
        }
    }

    /// Makes `let x = e1; e2` into `e2` with `e1` for `x`.
    fn inline(&mut self, id: TreeId) {
        let node = &self.tree[id];
        let [.., value, scope] = node.children[..] else { return };
        let is_use =
            |own: &TreeId| matches!(self.tree[*own].leaf, Some(Leaf::Bound(_))) && self.tree[*own].label == node.remark;
        let mut uses: Vec<Span> =
            self.below(scope).into_iter().filter(is_use).map(|own| self.span(&self.run(own))).collect();
        uses.retain(|span| !span.is_empty());
        if uses.is_empty() {
            return;
        }
        uses.sort_by_key(|span| span.start);
        uses.dedup();
        let words = self.words(&self.run(value));
        let value = if self.tree[value].children.is_empty() { words.to_owned() } else { format!("({words})") };
        let whole = self.span(&self.run(scope));
        let mut text = String::new();
        let mut from = whole.start;
        for span in uses {
            text.extend([&self.text[from..span.start.max(from)], &value]);
            from = span.end.max(from);
        }
        text += &self.text[from..whole.end.max(from)];
        self.put(&self.run(id), &text);
    }
}
