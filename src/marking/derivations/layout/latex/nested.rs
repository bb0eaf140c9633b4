//! Trees whose premises are arguments: `\frac`, mathpartir's `\inferrule`, and the `\infer` of proof.sty.

use super::document::{Document, INFERENCES};
use crate::marking::derivations::formulas::command;
use crate::marking::derivations::layout::cells::Cutter;
use crate::marking::derivations::layout::forest::Forest;
use crate::marking::derivations::layout::labels::{Label, labelled};
use crate::marking::derivations::layout::lines::trimmed;
use crate::marking::derivations::reader::Reader;
use crate::marking::derivations::signs::{is_remark, part_name, undressed};
use crate::marking::derivations::tree::{TextNode, is_placeholder};
use crate::semantics::Span;

const GAPS: [&str; 9] = ["quad", "qquad", "and", "cr", "hfill", "enspace", "hspace", "hskip", "noalign"];

/// One command with its arguments.
pub struct Inference {
    premises: Span,
    conclusion: Span,
    label: String,
    /// Whether its `\infer` is mathpartir's, which takes the premises first.
    has_premises_first: bool,
    /// It has no bar, so what stands on top only says how it is derived.
    is_barless: bool,
    pub end: usize,
}

enum Piece {
    Inference(Inference),
    Text(Span),
    /// The end of a row of an array.
    RowEnd,
}

/// The values of mathpartir's `[right=T-Var, left=…]`, or all of a plain label.
pub fn label_in(document: &Document, span: &Span) -> String {
    let text = document.plain(span);
    let keys = ["right", "left", "lab", "name", "right label", "left label"];
    let mut values = Vec::new();
    for option in text.split(',') {
        match option.split_once('=').map(|(key, value)| (key.trim().to_lowercase(), value)) {
            Some((key, value)) if keys.contains(&key.as_str()) => values.push(value),
            Some((key, _)) if ["width", "sep", "vdots", "leftskip", "rightskip", "vskip"].contains(&key.as_str()) => {}
            _ => values.push(option),
        }
    }
    values.join(",") + " "
}

impl Inference {
    /// Reads the command at `start`. Where nothing else shows the order of `\infer`, `is_mathpartir` does.
    pub fn at(document: &Document, start: usize, is_mathpartir: bool) -> Option<Self> {
        let name = command(&document.text[start..]).filter(|name| INFERENCES.contains(name))?;
        let mut at = start + 1 + name.len();
        let is_starred = document.text[at..].starts_with('*');
        at += usize::from(is_starred || document.text[at..].starts_with('='));
        let option = document.optional(&mut at);
        let first = document.group(&mut at)?;
        let second = document.group(&mut at)?;
        let mut label = option.as_ref().map(|option| label_in(document, option)).unwrap_or_default();
        if name == "inference" {
            label += &document.optional(&mut at).map(|option| document.plain(&option)).unwrap_or_default();
        }
        let is_above = |span: &Span| document.has_structure(span) || span.len() < 8 && document.plain(span).is_empty();
        let has_keys = option.is_some_and(|option| document.text[option].to_lowercase().contains("right="));
        let has_premises_first = match name {
            "infer" | "Infer" if is_above(&first) != is_above(&second) => is_above(&first),
            "infer" | "Infer" => has_keys || is_mathpartir,
            _ => name != "deduce",
        };
        let is_barless = ["deduce", "stackrel", "overset"].contains(&name) || (is_starred && !has_premises_first);
        let (premises, conclusion) = if has_premises_first { (first, second) } else { (second, first) };
        let has_premises_first = if name.eq_ignore_ascii_case("infer") { has_premises_first } else { is_mathpartir };
        Some(Self { premises, conclusion, label, has_premises_first, is_barless, end: at })
    }
}

/// Cuts `span` at its gaps and inferences, looking into the groups that have any.
fn pieces(document: &Document, span: &Span, is_mathpartir: bool, reader: &mut Reader) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut arrays = 0;
    let mut start = span.start;
    let mut at = span.start;
    while at < span.end {
        let rest = &document.text[at..span.end];
        let name = command(rest);
        let mut end = at + name.map_or(rest.chars().next().map_or(1, char::len_utf8), |name| 1 + name.len());
        let inference = Inference::at(document, at, is_mathpartir);
        let mut piece = None;
        let is_gap = match (name, inference) {
            // A label on an arrow is set in the same way.
            (_, Some(inference))
                if inference.is_barless && !reader.reads(&document.plain(&inference.conclusion), 0) =>
            {
                false
            }
            (_, Some(inference)) => {
                end = inference.end;
                piece = Some(Piece::Inference(inference));
                true
            }
            (Some(name @ ("begin" | "end")), _) => {
                arrays += if name == "begin" { 1 } else { -1 };
                if document.group(&mut end).is_some_and(|kind| ["array", "tabular"].contains(&&document.text[kind]))
                    && name == "begin"
                {
                    document.optional(&mut end);
                    document.group(&mut end);
                }
                true
            }
            (Some(name), _) if ["hspace", "noalign"].contains(&name) => {
                end += usize::from(document.text[end..].starts_with('*'));
                document.group(&mut end);
                true
            }
            (Some(name), _) => GAPS.contains(&name),
            _ if rest.starts_with("\\\\") => {
                end = at + 2;
                if document.text[end..]
                    .strip_prefix('[')
                    .is_some_and(|length| length.starts_with(|next: char| next.is_ascii_digit()))
                {
                    document.optional(&mut end);
                }
                piece = (arrays > 0).then_some(Piece::RowEnd);
                true
            }
            _ if rest.starts_with("&&") || rest.starts_with('\\') => {
                end += rest[1..].chars().next().map_or(0, char::len_utf8);
                false
            }
            _ if rest.starts_with('{') => {
                let mut after = at;
                let is_plain = document.group(&mut after).is_some_and(|inside| !document.has_structure(&inside));
                end = if is_plain { after } else { end };
                !is_plain
            }
            _ => rest.starts_with(['&', '}']),
        };
        end = end.min(span.end);
        if is_gap {
            pieces.extend((start < at).then_some(Piece::Text(start..at)));
            pieces.extend(piece);
            start = end;
        }
        at = end;
    }
    pieces.extend((start < span.end).then_some(Piece::Text(start..span.end)));
    pieces
}

pub struct Builder<'b, 'l> {
    pub document: &'b Document,
    pub forest: &'b mut Forest,
    pub reader: &'b mut Reader<'l>,
}

/// An inference whose node has been made, and whose premises have not been read.
type Unread = (usize, Inference);

impl Builder<'_, '_> {
    pub fn leaf(&mut self, span: &Span) -> TextNode {
        TextNode::new(self.document.plain(span), self.document.origin(&trimmed(&self.document.text, span.clone())))
    }

    /// The premises in `span`, with all that stands above them.
    pub fn read(&mut self, span: &Span, is_mathpartir: bool) -> Vec<usize> {
        let mut unread = Vec::new();
        let premises = self.row(span, is_mathpartir, &mut unread);
        self.finish(unread);
        premises
    }

    /// The tree of `inference`, with `label` for the words around it.
    pub fn tree(&mut self, mut inference: Inference, label: &str) -> usize {
        let node = self.leaf(&inference.conclusion);
        let root = self.forest.add(node);
        inference.label += label;
        self.finish(vec![(root, inference)]);
        root
    }

    fn finish(&mut self, mut unread: Vec<Unread>) {
        while let Some((node, inference)) = unread.pop() {
            let premises = self.row(&inference.premises, inference.has_premises_first, &mut unread);
            self.conclude(node, premises, &inference.label, inference.is_barless);
        }
    }

    /// Gives `node` its premises and its label. With no bar, a name above it is that of its own derivation.
    pub fn conclude(&mut self, node: usize, premises: Vec<usize>, label: &str, is_barless: bool) {
        let part = premises.iter().find_map(|&premise| part_name(&self.forest.nodes[premise].text));
        match part.filter(|_| is_barless) {
            Some(part) if is_placeholder(&self.forest.nodes[node].text) => {
                self.forest.nodes[node].text = format!("({part})")
            }
            Some(part) => self.forest.nodes[node].cites = Some(part),
            None => self.forest.nodes[node].premises = premises,
        }
        Label::read(label, self.forest.nodes[node].span.start, self.reader).apply(self.forest, node);
    }

    /// Makes a node for each premise in `span`.
    fn row(&mut self, span: &Span, is_mathpartir: bool, unread: &mut Vec<Unread>) -> Vec<usize> {
        let mut premises = Vec::new();
        let mut texts: Vec<TextNode> = Vec::new();
        let mut label_before = String::new();
        let mut is_after_bar = false;
        let mut cited = None;
        for piece in pieces(self.document, span, is_mathpartir, self.reader) {
            match piece {
                Piece::Inference(mut inference) => {
                    premises.extend(self.judgments(std::mem::take(&mut texts)));
                    inference.label += &std::mem::take(&mut label_before);
                    let node = self.leaf(&inference.conclusion);
                    premises.push(self.forest.add(node));
                    is_after_bar = inference.label.trim().is_empty();
                    unread.push((premises[premises.len() - 1], inference));
                }
                Piece::RowEnd => {
                    cited = texts.pop_if(|above| part_name(&above.text).is_some() || above.is_open()).or(cited)
                }
                Piece::Text(span) => {
                    let mut node = self.leaf(&span);
                    if node.text.chars().all(|next| ", ;".contains(next)) {
                        continue;
                    }
                    let is_read = self.reader.reads(&node.text, node.span.start);
                    let label = Label::read(if is_read { "" } else { &node.text }, node.span.start, self.reader);
                    let is_label = label.rule.is_some()
                        && !label.has_remark
                        && (label.is_known || part_name(&node.text).is_none());
                    match unread.last_mut().filter(|_| is_after_bar) {
                        Some((_, inference)) if is_label => inference.label += &node.text,
                        None if is_label && texts.is_empty() => label_before = node.text,
                        _ => {
                            match cited.take().filter(|_| is_read) {
                                Some(above) if above.is_open() => node.premises.push(self.forest.add(above)),
                                above => node.cites = above.and_then(|above| part_name(&above.text)),
                            }
                            texts.push(node);
                        }
                    }
                    is_after_bar = false;
                }
            }
        }
        premises.extend(self.judgments(texts.into_iter().chain(cited).collect()));
        premises
    }

    /// Nodes for `texts`, which are joined or cut where the language says that the gaps mislead.
    fn judgments(&mut self, texts: Vec<TextNode>) -> Vec<usize> {
        let mut row = String::new();
        let mut cells = Vec::new();
        for node in &texts {
            cells.push(row.len()..row.len() + node.text.len());
            row.extend([node.text.as_str(), "   "]);
        }
        let at = texts.first().map_or(0, |node| node.span.start);
        let mut nodes = Vec::new();
        for span in (Cutter { text: &row, at, reader: self.reader }).judgments(&cells) {
            let own = &texts[cells.partition_point(|cell| cell.start <= span.start).saturating_sub(1)];
            let text = &row[span];
            let found = labelled(text, at, self.reader);
            let label = Label::read(if found.is_read { "" } else { text }, at, self.reader);
            if let Some(&left) = nodes.last().filter(|_| label.is_known && !label.has_remark) {
                label.apply(self.forest, left);
            } else if found.is_read || part_name(text).is_some() || !is_remark(text) {
                nodes.push(
                    self.forest.add(TextNode { text: undressed(&text[found.judgment]).to_owned(), ..own.clone() }),
                );
                found.label.apply(self.forest, nodes[nodes.len() - 1]);
            }
        }
        nodes
    }
}
