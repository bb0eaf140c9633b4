//! LaTeX with its braces paired, so that a group of any size is passed in one step.

use rustc_hash::FxHashMap;

use super::macros::Macros;
use crate::marking::derivations::abbreviations::Abbreviation;
use crate::marking::derivations::formulas::{self, command};
use crate::marking::text::rewrite::Rewritten;
use crate::semantics::{Diagnostic, Limits, Result, Span};

/// The commands that take premises and a conclusion.
#[rustfmt::skip]
pub const INFERENCES: [&str; 11] = [
    "frac", "dfrac", "cfrac", "tfrac", "infer", "Infer", "inferrule", "inference", "deduce", "stackrel", "overset",
];

pub struct Document {
    pub text: String,
    origins: Vec<u32>,
    macros: Macros,
    /// For each opening brace, its partner.
    closers: FxHashMap<usize, usize>,
    /// Where each inference and each array starts.
    structures: Vec<usize>,
}

impl Document {
    /// Nothing, unless `source` has a command that makes a tree.
    pub fn of(source: &str, limits: &Limits) -> Result<Option<Self>> {
        let builds = |name: &str| INFERENCES[..9].contains(&name) || name.starts_with("Axiom") || name == "AXC";
        if !source.match_indices('\\').any(|(at, _)| command(&source[at..]).is_some_and(builds)) {
            return Ok(None);
        }
        let mut macros = Macros::default();
        let left = macros.learn(source);
        let Rewritten { text, origins } = macros
            .expanded(left, 100 * source.len().min(limits.source_bytes() / 100) + 100_000)
            .ok_or_else(|| Diagnostic::limit("the document's macros grow too large; does one of them use itself?"))?;
        let mut document = Self { text, origins, macros, closers: FxHashMap::default(), structures: Vec::new() };
        let mut open = Vec::new();
        let mut is_escaped = false;
        for (at, next) in document.text.bytes().enumerate() {
            match next {
                _ if is_escaped => {}
                b'{' => open.push(at),
                b'}' => document.closers.extend(open.pop().map(|opener| (opener, at))),
                b'\\' => {
                    let is_structure = |name| INFERENCES.contains(&name) || name == "begin";
                    document.structures.extend(command(&document.text[at..]).is_some_and(is_structure).then_some(at));
                }
                _ => {}
            }
            is_escaped = next == b'\\' && !is_escaped;
        }
        Ok(Some(document))
    }

    /// Where `span` lies in the file.
    pub fn origin(&self, span: &Span) -> Span {
        let start = self.origins[span.start] as usize;
        start..start.max(self.origins[span.end] as usize)
    }

    pub fn plain(&self, span: &Span) -> String {
        formulas::plain(&self.text[span.clone()])
    }

    /// What a piece of the file sets.
    pub fn set(&self, latex: &str) -> String {
        let expanded = self.macros.expanded(Rewritten::unchanged(latex), 100_000);
        formulas::plain(expanded.as_ref().map_or(latex, |expanded| &expanded.text))
    }

    pub fn has_structure(&self, span: &Span) -> bool {
        let next = self.structures.partition_point(|&at| at < span.start);
        self.structures.get(next).is_some_and(|&at| at < span.end)
    }

    pub fn after_space(&self, at: usize) -> usize {
        self.text.len() - self.text[at..].trim_start().len()
    }

    /// The inside of the group that comes next. `at` is moved past it.
    pub fn group(&self, at: &mut usize) -> Option<Span> {
        let opener = self.after_space(*at);
        let closer = *self.closers.get(&opener)?;
        *at = closer + 1;
        Some(opener + 1..closer)
    }

    /// The same for an argument in square brackets.
    pub fn optional(&self, at: &mut usize) -> Option<Span> {
        const LONGEST: usize = 1000;
        let opener = self.after_space(*at);
        let bytes = self.text.as_bytes();
        let mut end = opener;
        let mut depth = 0;
        while bytes.get(opener) == Some(&b'[') && end - opener < LONGEST {
            match bytes.get(end)? {
                b'[' => depth += 1,
                b']' if depth == 1 => {
                    *at = end + 1;
                    return Some(opener + 1..end);
                }
                b']' => depth -= 1,
                _ => end = self.closers.get(&end).copied().unwrap_or(end),
            }
            end += 1;
        }
        None
    }

    /// The contexts that steplab's own LaTeX has named.
    pub fn abbreviations(&self) -> impl Iterator<Item = Abbreviation> {
        self.text.match_indices("\\slwhere").filter_map(|(start, name)| {
            let mut at = start + name.len();
            let name = self.plain(&self.group(&mut at)?);
            let text = self.plain(&self.group(&mut at)?);
            Some(Abbreviation { name, text, span: self.origin(&(start..at)), is_below: false })
        })
    }
}
