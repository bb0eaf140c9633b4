//! Finds the trees of a LaTeX document. Those of bussproofs and ebproof are written premises first, onto a stack.

use super::document::Document;
use super::nested::{Builder, Inference, label_in};
use crate::marking::derivations::formulas::command;
use crate::marking::derivations::layout::forest::Forest;
use crate::marking::derivations::layout::labels::Label;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::part_name;
use crate::marking::derivations::tree::TextNode;
use crate::marking::text::rewrite::head;
use crate::semantics::Span;
use crate::semantics::words::counted;

/// Each of bussproofs' commands, with its number of premises.
#[rustfmt::skip]
const ARITIES: [(&str, usize); 9] = [
    ("UnaryInf", 1), ("BinaryInf", 2), ("TrinaryInf", 3), ("QuaternaryInf", 4), ("QuinaryInf", 5),
    ("UI", 1), ("BI", 2), ("TI", 3), ("TernaryInf", 3),
];

struct Scanner<'s, 'l> {
    builder: Builder<'s, 'l>,
    /// Whether `\infer` is mathpartir's, where its arguments do not say.
    is_mathpartir: bool,
    /// What each item on the stack stands for: no premise, one, or several in one box.
    stack: Vec<Vec<usize>>,
    /// The label for the next bar.
    label: String,
    is_barless: bool,
    /// The first node and the extent of the tree in hand.
    first: usize,
    extent: Option<Span>,
    has_fault: bool,
}

pub fn read(document: &Document, forest: &mut Forest, reader: &mut Reader) {
    let text = &document.text;
    let is_mathpartir = text.contains("mathpar") && !text.contains("{proof}");
    let first = forest.nodes.len();
    let builder = Builder { document, forest, reader };
    let mut scanner = Scanner {
        builder,
        is_mathpartir,
        stack: Vec::new(),
        label: String::new(),
        is_barless: false,
        first,
        extent: None,
        has_fault: false,
    };
    let mut at = 0;
    while let Some(skipped) = text[at..].find('\\') {
        at = scanner.command(at + skipped);
    }
    scanner.end_tree();
}

impl Scanner<'_, '_> {
    /// Reads the command at `start`, and gives its end.
    fn command(&mut self, start: usize) -> usize {
        let document = self.builder.document;
        let Some(name) = command(&document.text[start..]) else {
            return document.text.ceil_char_boundary(start + 2);
        };
        let mut at = start + 1 + name.len();
        let arity = ARITIES.iter().find(|(own, _)| *own == name.strip_suffix('C').unwrap_or(name));
        match name {
            "AxiomC" | "Axiom" | "AXC" | "AX" | "hypo" | "Hypo" => {
                let Some(span) = self.formula(&mut at) else { return at };
                let premises = self.builder.read(&span, self.is_mathpartir);
                self.stack.push(premises);
            }
            "RightLabel" | "LeftLabel" | "RL" | "LL" => {
                self.label += &document.group(&mut at).map(|label| document.plain(&label) + " ").unwrap_or_default();
            }
            "noLine" => self.is_barless = true,
            "ellipsis" | "Ellipsis" => {
                let above = document.group(&mut at).map(|span| self.builder.read(&span, false));
                self.stack.extend(above.filter(|_| self.stack.is_empty()));
                self.is_barless = true;
                self.infer(1, start, &mut at);
            }
            "DisplayProof" | "DP" => self.end_tree(),
            "end" if document.text[at..].starts_with("{prooftree") => self.end_tree(),
            "sltree" => return self.own_part(start, at),
            _ if let Some(&(_, arity)) = arity => self.infer(arity, start, &mut at),
            "infer" | "Infer" if let Some(arity) = self.arity(&mut at) => {
                self.label += &document.optional(&mut at).map(|label| label_in(document, &label)).unwrap_or_default();
                self.infer(arity, start, &mut at);
            }
            "stackrel" | "overset" => return at,
            _ => {
                return Inference::at(document, start, self.is_mathpartir)
                    .map_or(at, |found| self.nested(start, found));
            }
        }
        if !self.stack.is_empty() {
            self.extent = Some(self.extent.as_ref().map_or(start, |extent| extent.start)..at);
        }
        at
    }

    /// The number after ebproof's `\infer`, which may come after options.
    fn arity(&mut self, at: &mut usize) -> Option<usize> {
        let document = self.builder.document;
        let mut end = *at;
        let options = document.optional(&mut end);
        let digit = document.after_space(end);
        let number = document.group(&mut end).unwrap_or_else(|| {
            end = document.text.ceil_char_boundary(digit + 1);
            digit..end
        });
        let arity = document.text[number].parse().ok()?;
        self.is_barless |= options.is_some_and(|options| document.text[options].contains("no rule"));
        *at = end;
        Some(arity)
    }

    /// An argument in braces, or between dollars.
    fn formula(&self, at: &mut usize) -> Option<Span> {
        let document = self.builder.document;
        document.group(at).or_else(|| {
            let start = document.after_space(*at) + 1;
            let length = document.text[start - 1..].strip_prefix('$')?.find('$')?;
            *at = start + length + 1;
            Some(start..start + length)
        })
    }

    fn infer(&mut self, arity: usize, start: usize, at: &mut usize) {
        let command = self.builder.document.origin(&(start..*at));
        let Some(span) = self.formula(at) else {
            return self.fault(command, "this needs its conclusion in braces".to_owned());
        };
        let Some(kept) = self.stack.len().checked_sub(arity) else {
            return self
                .fault(command, format!("this takes {}, but has {}", counted(arity, "premise"), self.stack.len()));
        };
        let premises = self.stack.split_off(kept).concat();
        let node = self.builder.leaf(&span);
        let node = self.builder.forest.add(node);
        self.builder.conclude(node, premises, &std::mem::take(&mut self.label), std::mem::take(&mut self.is_barless));
        self.stack.push(vec![node]);
    }

    fn fault(&mut self, span: Span, message: String) {
        if !std::mem::replace(&mut self.has_fault, true) {
            self.builder.forest.faults.push((span, message));
        }
    }

    fn end_tree(&mut self) {
        let stack = std::mem::take(&mut self.stack);
        let Some(extent) = self.extent.take().map(|extent| self.builder.document.origin(&extent)) else { return };
        let forest = &mut *self.builder.forest;
        let unused =
            stack[..stack.len().saturating_sub(1)].iter().flatten().next().map(|&node| forest.nodes[node].span.clone());
        forest.taken.push(extent);
        if let Some(span) = unused {
            self.fault(span, "no inference takes this as a premise".to_owned());
        }
        if !std::mem::take(&mut self.has_fault) {
            stack.into_iter().flatten().for_each(|root| self.builder.forest.plant(root));
        }
        self.first = self.builder.forest.nodes.len();
    }

    /// A tree that is one command. Its name may stand after it, or before it.
    fn nested(&mut self, start: usize, inference: Inference) -> usize {
        self.end_tree();
        let document = self.builder.document;
        let text = &document.text;
        let end = inference.end;
        let edges = ["$", "\\]", "\\[", "\\\\", "\\end", "\\begin", "\n\n", "\\and", "frac", "\\infer", "\\item"];
        let after =
            edges.iter().fold(head(&text[end..], 200), |rest, edge| rest.split(edge).next().unwrap_or_default());
        let before = &text[text.ceil_char_boundary(start.saturating_sub(80))..start];
        let before = edges.iter().fold(before, |rest, edge| rest.rsplit(edge).next().unwrap_or_default());
        let words = [end..end + after.len(), start - before.len()..start].map(|span| document.plain(&span));
        let is_label = |words: &&String| {
            let label = Label::read(words.trim_end_matches([' ', '=', '\\']), start, self.builder.reader);
            !label.has_remark && (label.rule.is_some() || !label.parts.is_empty() || words.starts_with('('))
        };
        let label: Vec<&str> =
            words.iter().filter(is_label).map(|words| words.trim_end_matches([' ', '=', '\\'])).collect();
        let root = self.builder.tree(inference, &label.join(" "));
        let Builder { forest, reader, .. } = &mut self.builder;
        let TextNode { text, span, .. } = &forest.nodes[root];
        // A fraction may be just that.
        if reader.judgment(text, span.start).is_some_and(|read| read.kind.is_some())
            || forest.is_derivation(self.first, reader)
        {
            forest.plant(root);
            forest.taken.push(document.origin(&(start..end)));
        } else {
            forest.nodes.truncate(self.first);
        }
        self.first = forest.nodes.len();
        end
    }

    /// `\sltree{NAME:}{TREE}`, as `derive` writes it. A name may also stand for several premises.
    fn own_part(&mut self, start: usize, mut at: usize) -> usize {
        let document = self.builder.document;
        let (Some(heading), Some(body)) = (document.group(&mut at), document.group(&mut at)) else { return at };
        let name = document.plain(&heading).split([':', ',']).next().and_then(part_name);
        let roots = self.builder.read(&body, true);
        let forest = &mut *self.builder.forest;
        if let [root] = roots[..] {
            forest.nodes[root].name = name;
            forest.plant(root);
        } else if let Some(name) = name {
            for node in 0..forest.nodes.len() {
                let is_batch = |&premise: &usize| forest.nodes[premise].text == name;
                if let Some(position) = forest.nodes[node].premises.iter().position(is_batch) {
                    forest.nodes[node].premises.splice(position..=position, roots.iter().copied());
                }
            }
        }
        forest.taken.push(document.origin(&(start..at)));
        self.first = forest.nodes.len();
        at
    }
}
